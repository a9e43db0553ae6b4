/**
 * Drops a test that the next one covers, as inlining a check of type after a check of presence leaves it.
 *
 *     if (x === undefined) return false; if (typeof x !== 'number') return false;   ->   the second alone
 */
import type { types as t } from '@babel/core';
import { staticKey } from '../../syntax/shapes';
import * as b from '../build';
import { isPure } from '../effects';
import { addComments, at, noteOf, variableOf, type Variable } from '../notes';
import { bodyOf, isJump, type Usages } from './usage';

function localOf(node: t.Node | undefined): Variable | undefined {
  const variable = node?.type === 'Identifier' && isPure(node) ? variableOf(node) : undefined;
  return variable?.kind === 'local' ? variable : undefined;
}

/** The `x` of `x === undefined`. */
function absentIn(test: t.Node): Variable | undefined {
  if (test.type !== 'BinaryExpression' || test.operator !== '===') return undefined;
  const { right } = test;
  const isUndefined = right.type === 'Identifier' && right.name === 'undefined' && !variableOf(right);
  return isUndefined ? localOf(test.left) : undefined;
}

/** Whether a test is true, with no effect, while the variable is `undefined`. */
function holdsIfAbsent(test: t.Node, variable: Variable): boolean {
  if (test.type === 'LogicalExpression') return test.operator === '||' && holdsIfAbsent(test.left, variable);
  if (test.type === 'BinaryExpression') {
    const { left, right } = test;
    const isTypeOf =
      left.type === 'UnaryExpression' && left.operator === 'typeof' && localOf(left.argument) === variable;
    return test.operator === '!==' && isTypeOf && right.type === 'StringLiteral' && right.value !== 'undefined';
  }
  const call = test.type === 'UnaryExpression' && test.operator === '!' ? test.argument : undefined;
  if (call?.type !== 'CallExpression' || call.callee.type !== 'MemberExpression') return false;
  const owner = variableOf(call.callee.object);
  const isArrayTest = owner?.kind === 'global' && owner.name === 'Array' && staticKey(call.callee) === 'isArray';
  return isArrayTest && call.arguments.length === 1 && localOf(call.arguments[0]) === variable;
}

function isSameExit([first, ...more]: t.Statement[], [second]: t.Statement[]): boolean {
  if (!first || more.length > 0 || first.type !== second?.type || noteOf(first).comments) return false;
  if (first.type !== 'ReturnStatement') return isJump(first) && noteOf(first).label === noteOf(second).label;
  const [x, y] = [first.argument, (second as t.ReturnStatement).argument];
  if (x?.type === 'BooleanLiteral') return y?.type === x.type && y.value === x.value;
  return x?.type === y?.type && (!x || x.type === 'NullLiteral');
}

/** Whether `guard` can go, given that `next` runs if its test fails. If so, the caller removes it. */
export function isCovered(guard: t.IfStatement, next: t.Statement | undefined, usages: Usages): boolean {
  const variable = absentIn(guard.test);
  if (!variable || next?.type !== 'IfStatement' || !holdsIfAbsent(next.test, variable)) return false;
  if (!isSameExit(bodyOf(guard.consequent), bodyOf(next.consequent))) return false;
  usages.of(variable).reads--;
  addComments(next, noteOf(guard).comments);
  return true;
}

/** The same within one test: `x === undefined || typeof x !== 'number' || ...`. */
export function withoutCovered(test: t.Expression, usages: Usages): t.Expression {
  if (test.type !== 'LogicalExpression' || test.operator !== '||') return test;
  const variable = absentIn(test.left);
  if (!variable || !holdsIfAbsent(test.right, variable)) {
    test.left = withoutCovered(test.left, usages);
    return test;
  }
  usages.of(variable).reads--;
  usages.changed = true;
  return test.right;
}

/** Where only its truthiness counts, `a ? true : b` is `a || b`, and `a && true` and `!!a` are `a`. */
export function asTest(node: t.Expression): t.Expression {
  const is = (item: t.Node, value: boolean): boolean => item.type === 'BooleanLiteral' && item.value === value;
  if (noteOf(node).comments) return node;
  if (node.type === 'ConditionalExpression' && is(node.consequent, true))
    return asTest(at(node, b.logical('||', node.test, node.alternate)));
  if (node.type === 'ConditionalExpression' && is(node.alternate, false))
    return asTest(at(node, b.logical('&&', node.test, node.consequent)));
  if (
    node.type === 'UnaryExpression' &&
    node.operator === '!' &&
    node.argument.type === 'UnaryExpression' &&
    node.argument.operator === '!'
  )
    return asTest(node.argument.argument);
  if (node.type !== 'LogicalExpression' || node.operator === '??') return node;
  Object.assign(node, { left: asTest(node.left), right: asTest(node.right) });
  return is(node.right, node.operator === '&&') ? node.left : node;
}
