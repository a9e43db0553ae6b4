// esbuild folds `m = (() => 0) || 0` to `m = () => 0`, which gives the function a name that the language does not.
// This makes a copy of a project that means the same, and in which it cannot.
const { parseSync, traverse } = require('@babel/core');
const { syntaxOf, withInsertions } = require('./text');

function shieldsIn(name, text) {
  const insertions = [];
  traverse(parseSync(text, { babelrc: false, configFile: false, parserOpts: { plugins: syntaxOf(name) } }), {
    'ArrowFunctionExpression|FunctionExpression|ClassExpression'({ node, parent }) {
      if (/^(Logical|Conditional)Expression$/.test(parent.type)) insertions.push([node.start, '['], [node.end, '][0]']);
    },
  });
  return insertions;
}

const shieldAnonymous = (project) => withInsertions(project, shieldsIn);

module.exports = { shieldAnonymous };
