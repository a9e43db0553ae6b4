// Finds a test of constant data in generated code, by reading that code alone. It shares nothing with the evaluator.
const babel = require('@babel/core');

const CHANGES = /^(add|clear|copyWithin|delete|fill|pop|push|reverse|set|shift|sort|splice|unshift)$/;
const PURE_OWNERS = /^(Math|Number|String)$/;

/** `name.a[0]`, with the outermost member. */
function chainFrom(path) {
  let at = path;
  while (at.key === 'object') at = at.parentPath;
  return at;
}

/** Whether a mention only reads a member, and lets nothing get hold of it but an operator or a test. */
function onlyReads(reference) {
  const chain = chainFrom(reference);
  if (chain.key === 'callee') return chain !== reference && !CHANGES.test(chain.node.property.name ?? 'set');
  const { parent, key } = chain;
  return /^(test|discriminant)$/.test(key) || parent.type === 'BinaryExpression' || parent.operator === '!';
}

function isLiteralData(path) {
  if (path.isObjectExpression())
    return path
      .get('properties')
      .every((item) => item.isObjectProperty({ computed: false }) && isLiteralData(item.get('value')));
  if (path.isArrayExpression()) return path.get('elements').every((item) => item.node && isLiteralData(item));
  return /^(String|Numeric|Boolean|Null)Literal$/.test(path.type);
}

/** Data that is written out, and that the compiled program only reads. */
function isData(path) {
  const binding = path.scope.getBinding(path.node.name);
  if (binding?.kind !== 'const' || !binding.path.get('id').isIdentifier() || !binding.path.node.init) return false;
  // Whether it is initialized yet is a question for run time.
  const isEarlier = binding.scope.path.isProgram() && binding.path.node.end < path.node.start;
  const init = binding.path.get('init');
  const hasMembers = (init.node.properties ?? init.node.elements)?.length > 0;
  return isEarlier && hasMembers && isLiteralData(init) && binding.referencePaths.every(onlyReads);
}

/** Gives how much constant data or unfolded work an expression has, or `NaN` if it depends on anything else. */
function weigh(path) {
  const sum = (paths) => paths.reduce((total, item) => total + weigh(item), 0);
  if (isLiteralData(path)) return 0;
  if (path.isIdentifier()) return isData(path) ? 1 : NaN;
  if (path.isMemberExpression())
    return sum([path.get('object'), ...(path.node.computed ? [path.get('property')] : [])]);
  if (path.isUnaryExpression()) return path.node.operator === 'delete' ? NaN : weigh(path.get('argument'));
  if (path.isBinaryExpression() || path.isLogicalExpression()) return sum([path.get('left'), path.get('right')]);
  if (!path.isCallExpression() || !path.get('callee').isMemberExpression({ computed: false })) return NaN;
  const { object, property } = path.node.callee;
  // What is changed is state.
  if (CHANGES.test(property.name)) return NaN;
  const isPure = PURE_OWNERS.test(object.name) && !path.scope.getBinding(object.name) && property.name !== 'random';
  return 1 + (isPure ? 0 : weigh(path.get('callee.object'))) + sum(path.get('arguments'));
}

/** The text of the first such test in the functions that have these names, if there is any. */
function findConstantTest(code, names, options) {
  let found;
  const ast = babel.parseSync(code, options);
  const nameOf = ({ node, parent }) =>
    String(node.id?.name ?? parent.id?.name ?? parent.key?.name ?? parent.key?.value ?? parent.left?.name);
  // A variant may have the name of another function.
  const counts = new Map();
  babel.traverse(ast, { Function: (path) => void counts.set(nameOf(path), (counts.get(nameOf(path)) ?? 0) + 1) });
  const check = (test) => {
    const isInVariant = test.findParent(
      (path) => path.isFunction() && names.has(nameOf(path)) && counts.get(nameOf(path)) === 1,
    );
    const isCold = test.findParent((path) => path.isThrowStatement());
    if (isInVariant && !isCold && weigh(test) > 0) found ??= code.slice(test.node.start, test.node.end);
  };
  babel.traverse(ast, {
    'IfStatement|ConditionalExpression|WhileStatement': (path) => check(path.get('test')),
    LogicalExpression: (path) => check(path.get('left')),
    SwitchStatement: (path) =>
      path.node.cases.some(({ test }) => test) &&
      path.get('cases').every(({ node }) => !node.test || /^(String|Numeric)Literal$/.test(node.test.type)) &&
      check(path.get('discriminant')),
  });
  return found;
}

module.exports = { findConstantTest };
