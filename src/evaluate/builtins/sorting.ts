/**
 * Sorting known data. Which pairs a comparator sees depends on the engine, but every engine gives the same stable order
 * if the comparator has no effect and is consistent. So it is tried on every pair.
 */
import { isPure } from '../../residual/effects';
import type { Invocation } from '../state/calls';
import type { Context } from '../state/context';
import { inBlock } from '../state/flow';
import { makeArray } from '../state/objects';
import { insist } from '../state/operands';
import type { Result } from '../state/values';
import { denseElements } from './arrays';
import { callbackOf } from './iteration';

const MAX_COMPARED = 32;

export function sortedElements(invocation: Invocation): Result[] {
  const items = denseElements(invocation.ctx, invocation.self);
  // `undefined` goes last, and is not compared.
  insist(
    items.every(({ value }) => value.kind !== 'unknown' && (value.kind !== 'primitive' || value.value !== undefined)),
  );
  if (invocation.args.length === 0) {
    return items.sort((x, y) => (textOf(x) < textOf(y) ? -1 : Number(textOf(x) > textOf(y))));
  }
  insist(items.length <= MAX_COMPARED);
  const comparator = callbackOf(invocation, invocation.args[0]);
  const signs = items.map((x) => items.map((y) => signOf(invocation.ctx, () => comparator([x, y], 'value'))));
  const ranks = signs.map((row) => row.filter((sign) => sign > 0).length);
  const byRank = (i: number, j: number): number => Math.sign(Number(ranks[i]) - Number(ranks[j]));
  insist(signs.every((row, i) => row.every((sign, j) => i === j || sign === byRank(i, j))));
  return [...items.keys()].sort(byRank).map((i) => items[i] as Result);
}

function textOf({ value }: Result): string {
  insist(value.kind === 'primitive');
  return String(value.value);
}

function signOf(ctx: Context, compare: () => Result): number {
  const { statements, outcome } = inBlock(ctx, compare);
  const { value, code } = outcome;
  insist(statements.length === 0 && isPure(code) && value.kind === 'primitive' && typeof value.value === 'number');
  return Math.sign(value.value) || 0;
}

export function toSorted(invocation: Invocation): Result {
  return makeArray(invocation.ctx, invocation.node, sortedElements(invocation));
}
