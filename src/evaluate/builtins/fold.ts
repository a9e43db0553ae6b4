/** Operators on primitives. Nothing is folded that would throw, depend on the engine, or be huge. */
import type { types as t } from '@babel/core';
import * as b from '../../residual/build';
import type { Primitive } from '../../residual/build';
import { at, noteOf } from '../../residual/notes';

/** `undefined` if the operation is left to run time. */
export type Folded = { value: Primitive } | undefined;

// The host's operators are exact on every primitive. `number` only satisfies the type checker.
const BINARY: Partial<Record<string, (a: number, b: number) => Primitive>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '**': (a, b) => a ** b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
  '>>>': (a, b) => a >>> b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '==': (a, b) => a == b,
  '!=': (a, b) => a != b,
  '===': (a, b) => a === b,
  '!==': (a, b) => a !== b,
};

const UNARY: Partial<Record<string, (a: number) => Primitive>> = {
  '-': (a) => -a,
  '+': (a) => +a,
  '~': (a) => ~a,
};

export function foldBinary(operator: string, left: Primitive, right: Primitive, maxSize: number): Folded {
  const apply = BINARY[operator];
  if (!apply) return undefined;
  if (typeof left === 'bigint' && typeof right === 'bigint') {
    const bits = Math.abs(Number(right)) * (operator === '**' ? left.toString(2).length : 1);
    if (['**', '<<', '>>'].includes(operator) && bits > 4 * maxSize) return undefined;
  } else if (operator === '**' && !isExactPower(left, right)) return undefined;
  return guarded(() => apply(left as number, right as number), maxSize);
}

export function foldUnary(operator: string, operand: Primitive, maxSize: number): Folded {
  const apply = UNARY[operator];
  return apply && guarded(() => apply(operand as number), maxSize);
}

/** Runs a built-in operation, and accepts only a primitive of modest size. */
export function guarded(operation: () => unknown, maxSize: number): Folded {
  let value: unknown;
  try {
    value = operation();
  } catch {
    return undefined;
  }
  if (typeof value === 'string' || typeof value === 'bigint')
    return String(value).length <= maxSize ? { value } : undefined;
  return typeof value === 'number' || typeof value === 'boolean' || value === undefined || value === null
    ? { value }
    : undefined;
}

/** Engines may round `**` differently, but they agree where no rounding is needed. */
export function isExactPower(base: Primitive, exponent: Primitive): boolean {
  if (typeof base !== 'number' || typeof exponent !== 'number' || !Number.isInteger(exponent)) return false;
  if (exponent === 0 || exponent === 1 || (base === 2 && Math.abs(exponent) <= 1022)) return true;
  const power = base ** exponent;
  if (!Number.isInteger(base) || exponent < 0 || exponent > 64 || !Number.isSafeInteger(power)) return false;
  return BigInt(base) ** BigInt(exponent) === BigInt(power);
}

/** `(c ? 1 : 0) * 2` is `c ? 2 : 0`. Nothing unless `code` is a choice among numbers that all fold. */
export function foldArms(code: t.Expression, fold: (arm: Primitive) => Folded): t.Expression | undefined {
  const foldArm = (arm: t.Expression): t.Expression | undefined => {
    const [sign, digits] = arm.type === 'UnaryExpression' && arm.operator === '-' ? [-1, arm.argument] : [1, arm];
    const folded = digits.type === 'NumericLiteral' ? fold(sign * digits.value) : undefined;
    return folded ? at(arm, b.literal(folded.value)) : foldArms(arm, fold);
  };
  if (code.type !== 'ConditionalExpression' || noteOf(code).comments) return undefined;
  const [yes, no] = [foldArm(code.consequent), foldArm(code.alternate)];
  return yes && no && at(code, b.conditional(code.test, yes, no));
}
