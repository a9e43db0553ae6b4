// Makes a copy of a project that means the same, but that two faults of the hosts do not touch.
const { parseSync, traverse } = require('@babel/core');
const { syntaxOf, withInsertions } = require('./text');

function shieldsIn(name, text) {
  const insertions = [];
  traverse(parseSync(text, { babelrc: false, configFile: false, parserOpts: { plugins: syntaxOf(name) } }), {
    // Babel takes the name of a local type for a use of an import of that name, and so loads its module.
    'TSTypeAliasDeclaration|TSInterfaceDeclaration'({ node, scope }) {
      if (scope.getBinding(node.id.name)?.kind === 'module') insertions.push([node.id.end, '$type']);
    },
    // esbuild folds `m = (() => 0) || 0` to `m = () => 0`, which gives the function a name that the language does not.
    'ArrowFunctionExpression|FunctionExpression|ClassExpression'({ node, parent }) {
      if (/^(Logical|Conditional)Expression$/.test(parent.type)) insertions.push([node.start, '['], [node.end, '][0]']);
    },
  });
  return insertions;
}

const withoutQuirks = (project) => withInsertions(project, shieldsIn);

module.exports = { withoutQuirks };
