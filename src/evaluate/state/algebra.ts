/** Operations on values that are partly known, by the few rules that hold for `NaN`, `-0`, strings and `valueOf` too. */
import type { types as t } from '@babel/core';
import * as b from '../../residual/build';
import { isPure, negate } from '../../residual/effects';
import { at, note, noteOf } from '../../residual/notes';
import { blameFor } from './blame';
import type { Context } from './context';
import { after, known } from './operands';
import { isPlain, typeOf } from './questions';
import { originOf, primitive, unknown, type Result } from './values';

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
    if ((operator === '+' || operator === '-') && typeof y === 'number' && y !== 0 && noteOf(inner).addsZero)
      return withOperands(operator, (inner as t.BinaryExpression).left as t.Expression, right.code);
  }
  // Both throw for a bigint.
  if (operator === '**' && y === 1 && left.value.kind === 'unknown')
    return leftType === 'number' ? inner : b.unary('+', inner);
  if (operator === '**' && y === 0 && left.value.kind === 'unknown')
    return b.sequence([note(b.unary('+', inner), { pure: leftType === 'number' }), b.literal(1)]);
  if (leftType === 'boolean' && typeof y === 'boolean' && (operator === '===' || operator === '!==')) {
    return y === (operator === '===') ? inner : negate(inner, false);
  }
  if (operator === '*' && x === 1 && rightType === 'number') return right.code;
  if (operator === '+') {
    if (x === '' && rightType === 'string') return right.code;
    if (y === '' && leftType === 'string') return inner;
  }
  return operator === '+' && leftType === 'number' && Object.is(y, 0) ? note(code, { addsZero: true }) : code;
}

/** The parts converted to strings and joined, in order. */
export function concatenate(ctx: Context, parts: readonly (string | Result)[], node: t.Node): Result {
  const results = parts.filter((part) => typeof part !== 'string');
  const values = results.map(({ value }) => value);
  const textOf = (part: string | Result): string | undefined =>
    typeof part === 'string' ? part : part.value.kind === 'primitive' ? String(part.value.value) : undefined;
  const texts = parts.map(textOf);
  const fits = texts.reduce((size, text) => size + (text?.length ?? 0), 0) <= ctx.limits.valueSize;
  if (fits && !texts.includes(undefined)) return after(results, known(primitive(texts.join(''), originOf(values))));

  const pieces = parts.map((part, i) =>
    typeof part === 'string' ? part : ((fits && isPure(part.code) ? texts[i] : undefined) ?? part.code),
  );
  const value = { ...unknown('string', blameFor(ctx, values, node)), truthy: texts.some(Boolean) || undefined };
  return { value, code: note(b.template(pieces), { pure: values.every(isPlain) }) };
}
