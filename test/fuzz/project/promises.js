// Generated code changes whatever it can reach, and so at times breaks the promise of `as const` or of an enum.
// Such a project shows nothing about the plugin. This makes a copy that notices, through the probe's `promised`.
const { parseSync, traverse } = require('@babel/core');
const { syntaxOf, withInsertions } = require('./text');

const isMark = (comment) => comment.value.includes('@type {const}');

/** The literals that a mark on `path` covers: not what is behind a name, a call or a cast. */
function covered(path) {
  if (path.isParenthesizedExpression() || path.isTSSatisfiesExpression()) return covered(path.get('expression'));
  if (path.isSpreadElement()) return covered(path.get('argument'));
  if (path.isObjectProperty()) return covered(path.get('value'));
  if (path.isObjectExpression()) return [path, ...path.get('properties').flatMap(covered)];
  return path.isArrayExpression() ? [path, ...path.get('elements').flatMap(covered)] : [];
}

/** The keys that the same file assigns as `name.key`. A write that the plugin can see wins over the mark. */
function visiblyWritten({ parent, scope }) {
  const references = (parent.type === 'VariableDeclarator' && scope.getBinding(parent.id.name)?.referencePaths) || [];
  const isWritten = (member) =>
    (member.key === 'left' && member.parentPath.isAssignmentExpression()) || member.parentPath.isUpdateExpression();
  return references
    .map(({ parentPath }) => parentPath)
    .filter((member) => member.isMemberExpression({ computed: false }) && isWritten(member))
    .map(({ node }) => node.property.name);
}

function watchFile(name, text) {
  const parserOpts = { plugins: syntaxOf(name), createParenthesizedExpressions: true };
  const insertions = [];
  function watch(mark) {
    covered(mark.get('expression')).forEach(({ node }, index) => {
      const exceptions = index === 0 ? visiblyWritten(mark).map((key) => `, '${key}'`) : [];
      insertions.push([node.start, 'promised('], [node.end, `${exceptions.join('')})`]);
    });
  }
  traverse(parseSync(text, { babelrc: false, configFile: false, parserOpts }), {
    TSAsExpression: (path) => void (path.node.typeAnnotation.typeName?.name === 'const' && watch(path)),
    ParenthesizedExpression: (path) => void (path.node.leadingComments?.some(isMark) && watch(path)),
    TSEnumDeclaration: ({ node }) => void (node.const || insertions.push([node.end, ` promised(${node.id.name});`])),
  });
  return insertions;
}

const watchPromises = (project) => withInsertions(project, watchFile);

module.exports = { watchPromises };
