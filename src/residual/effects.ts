/** What residual expressions do, apart from giving a value. The default is "has effects". */
import type { types as t } from '@babel/core';
import * as b from './build';
import { at, note, noteOf, variableOf } from './notes';

/**
 * The operands of a node whose own operation has no effect, in order of evaluation.
 * Nothing for any other node, and for those that evaluate an operand only sometimes.
 */
export function pureOperands(node: t.Node): t.Node[] | undefined {
  const { pure, constant } = noteOf(node);
  if (constant) return [];
  switch (node.type) {
    case 'FunctionExpression':
    case 'ArrowFunctionExpression':
    case 'RegExpLiteral':
      return [];
    case 'SequenceExpression':
      return node.expressions;
    case 'ArrayExpression':
      return node.elements.filter((item) => item !== null);
    case 'ObjectExpression':
      return node.properties;
    case 'ObjectMethod':
      return hasPlainKey(node) ? [] : undefined;
    case 'ObjectProperty':
      return hasPlainKey(node) ? [node.value] : undefined;
    case 'UnaryExpression':
      return pure || node.operator === '!' || node.operator === 'void' ? [node.argument] : undefined;
  }
  if (!pure) return undefined;
  switch (node.type) {
    case 'BinaryExpression':
      return [node.left, node.right];
    case 'MemberExpression':
      return node.computed ? [node.object, node.property] : [node.object];
    case 'CallExpression':
    case 'NewExpression':
      return [node.callee, ...node.arguments];
    case 'TemplateLiteral':
      return node.expressions;
    case 'SpreadElement':
      return [node.argument];
    default:
      return [];
  }
}

/** Any other key may have effects, or be an object whose `toString` has. */
function hasPlainKey(node: t.ObjectMember): boolean {
  const { computed, key } = node;
  return !computed || !!noteOf(node).hasPlainKey || /^(String|Numeric|BigInt|Boolean|Null)Literal$/.test(key.type);
}

export function isPure(node: t.Node): boolean {
  if (node.type === 'LogicalExpression') return isPure(node.right) && isPure(node.left);
  if (node.type === 'ConditionalExpression') return [node.test, node.consequent, node.alternate].every(isPure);
  return pureOperands(node)?.every(isPure) ?? false;
}

/** Pure, and unaffected by whatever runs before it. It may still make a new object each time. */
export function isMovable(node: t.Node): boolean {
  if (noteOf(node).constant) return true;
  if (/^(Identifier|ThisExpression|MemberExpression|SpreadElement|(Call|New)Expression)$/.test(node.type)) return false;
  return pureOperands(node)?.every(isMovable) ?? false;
}

/** What must still be evaluated if the value of `node` is not needed. */
export function effectsOf(node: t.Expression): t.Expression[] {
  return splitEffects(node, effectsOf, (kept) => kept);
}

type Effects = (node: t.Expression) => t.Expression[];

/** One step of that. `inner` does the same for an operand, and `keep` gets each part whose value is needed. */
export function splitEffects(node: t.Expression, inner: Effects, keep: (node: t.Node) => t.Node): t.Expression[] {
  if (node.type !== 'LogicalExpression' && node.type !== 'ConditionalExpression')
    return separableOperands(node)?.flatMap((item) => inner(item)) ?? [keep(node) as t.Expression];
  const [test, ...arms] = testAndArms(node);
  const [yes = [], no = []] = arms.map((arm) => inner(arm));
  if (yes.length + no.length === 0) return inner(test);
  const kept = keep(test) as t.Expression;
  if (yes.length > 0 && no.length > 0) return [at(node, b.conditional(kept, b.sequence(yes), b.sequence(no)))];
  const operator = node.type === 'LogicalExpression' ? node.operator : yes.length > 0 ? '&&' : '||';
  return [at(node, b.logical(operator, kept, b.sequence([...yes, ...no])))];
}

export function testAndArms(node: t.LogicalExpression | t.ConditionalExpression): [t.Expression, ...t.Expression[]] {
  return node.type === 'LogicalExpression' ? [node.left, node.right] : [node.test, node.consequent, node.alternate];
}

/** Like `pureOperands`, but only if each can stand as an expression of its own. */
export function separableOperands(node: t.Node): t.Expression[] | undefined {
  const operands: t.Expression[] = [];
  const direct = pureOperands(node);
  if (!direct) return undefined;
  for (const operand of direct) {
    if (operand.type === 'SpreadElement' || operand.type === 'ObjectProperty' || operand.type === 'ObjectMethod') {
      const inner = separableOperands(operand);
      if (!inner) return undefined;
      operands.push(...inner);
    } else operands.push(operand as t.Expression);
  }
  return operands;
}

const OPPOSITE: Partial<Record<string, t.BinaryExpression['operator']>> = {
  '===': '!==',
  '!==': '===',
  '==': '!=',
  '!=': '==',
};
const COMPARISONS = new Set(['===', '!==', '==', '!=', '<', '<=', '>', '>=', 'in', 'instanceof']);

export function isComparison(operator: string): boolean {
  return COMPARISONS.has(operator);
}

export function isBoolean(node: t.Node): boolean {
  if (node.type === 'LogicalExpression') return isBoolean(node.right) && isBoolean(node.left);
  if (node.type === 'BinaryExpression') return isComparison(node.operator);
  return node.type === 'BooleanLiteral' || (node.type === 'UnaryExpression' && node.operator === '!');
}

function negatesNeatly(node: t.Node): boolean {
  if (node.type === 'LogicalExpression')
    return node.operator !== '??' && (negatesNeatly(node.left) || negatesNeatly(node.right));
  return node.type === 'BinaryExpression'
    ? node.operator in OPPOSITE
    : node.type === 'UnaryExpression' && node.operator === '!';
}

/** `!node`. With `asTest`, only its truthiness has to be right. `a < b` never becomes `a >= b`: think of NaN. */
export function negate(node: t.Expression, asTest: boolean): t.Expression {
  if (node.type === 'BooleanLiteral') return at(node, b.literal(!node.value));
  if (node.type === 'UnaryExpression' && node.operator === '!' && (asTest || isBoolean(node.argument)))
    return node.argument;
  const opposite = node.type === 'BinaryExpression' && OPPOSITE[node.operator];
  if (opposite) return { ...node, operator: opposite };
  if (node.type === 'LogicalExpression' && negatesNeatly(node)) {
    return at(
      node,
      b.logical(node.operator === '&&' ? '||' : '&&', negate(node.left, asTest), negate(node.right, asTest)),
    );
  }
  return at(node, note(b.unary('!', node), { pure: true }));
}

/** Whether control never reaches the end of these statements. */
export function exits(statements: readonly t.Statement[]): boolean {
  const last = statements.at(-1);
  switch (last?.type) {
    case 'ReturnStatement':
    case 'ThrowStatement':
    case 'BreakStatement':
    case 'ContinueStatement':
      return true;
    case 'BlockStatement':
      return exits(last.body);
    case 'IfStatement':
      return !!last.alternate && exits([last.consequent]) && exits([last.alternate]);
    default:
      return false;
  }
}

/** `x = x + y` as `x += y`. */
export function asCompound(code: t.Expression): t.Expression {
  if (code.type !== 'AssignmentExpression' || code.operator !== '=' || code.right.type !== 'BinaryExpression')
    return code;
  const { left, right } = code;
  const variable = variableOf(left);
  if (!variable || variable !== variableOf(right.left) || isComparison(right.operator)) return code;
  return note({ ...code, operator: `${right.operator}=`, right: right.right }, { quiet: noteOf(right).pure });
}
