/** The few identities that hold for every value, `NaN`, `-0`, strings and `valueOf` included. */
import type { types as t } from '@babel/core';
import * as b from '../../residual/build';
import { negate } from '../../residual/effects';
import { at, note, noteOf } from '../../residual/notes';
import { typeOf, type Result } from './values';

function literalOf({ value, code }: Result): b.Primitive {
  return value.kind === 'primitive' && noteOf(code).constant ? value.value : undefined;
}

export function simplifyArithmetic(code: t.BinaryExpression, left: Result, right: Result): t.Expression {
  const { operator } = code;
  const [x, y] = [literalOf(left), literalOf(right)];
  const [leftType, rightType] = [typeOf(left.value), typeOf(right.value)];
  const inner = left.code;
  const withOperands = (newOperator: t.BinaryExpression['operator'], p: t.Expression, q: t.Expression): t.Expression =>
    note(b.binary(newOperator, p, q), { pure: noteOf(code).pure });

  if (leftType === 'number') {
    // `n + 0` is not `n`, because `-0 + 0` is 0.
    if (((operator === '*' || operator === '/') && y === 1) || (operator === '-' && Object.is(y, 0))) return inner;
    if (operator === '+' && typeof y === 'number' && y < 0)
      return withOperands('-', inner, at(right.code, b.literal(-y)));
    // ...but the sign of a zero is lost anyway in `n + 0 - 1`.
    if ((operator === '+' || operator === '-') && typeof y === 'number' && y !== 0 && isNumberPlusZero(inner)) {
      return withOperands(operator, inner.left as t.Expression, right.code);
    }
  }
  if (leftType === 'boolean' && typeof y === 'boolean' && (operator === '===' || operator === '!==')) {
    return y === (operator === '===') ? inner : negate(inner, false);
  }
  if (operator === '*' && x === 1 && rightType === 'number') return right.code;
  if (operator === '+') {
    if (x === '' && rightType === 'string') return right.code;
    if (y === '' && leftType === 'string') return inner;
  }
  if (operator === '+' && leftType === 'number' && Object.is(y, 0)) numberPlusZero.add(code);
  return code;
}

const numberPlusZero = new WeakSet<t.Node>();

function isNumberPlusZero(node: t.Node): node is t.BinaryExpression {
  return numberPlusZero.has(node);
}
