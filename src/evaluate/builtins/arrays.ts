/** Models of the array functions that take no callback. */
import type { types as t } from '@babel/core';
import * as b from '../../residual/build';
import { isPure } from '../../residual/effects';
import { note } from '../../residual/notes';
import { concatenate } from '../state/algebra';
import type { Invocation } from '../state/calls';
import type { Context } from '../state/context';
import { use } from '../state/escape';
import { elementsOf, lengthOf, makeArray, newObject, take } from '../state/objects';
import { after, again, constant, insist } from '../state/operands';
import { isIdentical, isNullish, isPlain } from '../state/questions';
import { ArrayShape } from '../state/shapes';
import {
  blameOf,
  isArrayValue,
  isTracked,
  isTrackedArray,
  primitive,
  unknown,
  UNKNOWN,
  type Result,
} from '../state/values';

/** Beyond this many comparisons, searching the array is no slower. */
const MAX_COMPARISONS = 32;

/** The shape behind a result, if it has no holes: most methods skip them. */
export function dense(ctx: Context, { value }: Result): ArrayShape {
  insist(isTrackedArray(value) && value.shape.size === lengthOf(ctx, value));
  return value.shape;
}

export function denseElements(ctx: Context, array: Result): Result[] {
  if (dense(ctx, array).length > ctx.limits.unroll) {
    if (array.value.kind === 'object' && ctx.request.fixed.has(array.value)) ctx.budget.fixedReads++;
    throw ctx.overBudget('unroll');
  }
  return elementsOf(ctx, array);
}

/** A position in an array. Absent arguments are `undefined`. */
export function position(argument: Result | undefined): number | undefined {
  const value = argument?.value ?? primitive(undefined);
  insist(value.kind === 'primitive' && (value.value === undefined || typeof value.value === 'number'));
  return value.value;
}

export function isArray({ args }: Invocation): Result {
  const value = args[0]?.value ?? primitive(undefined);
  insist(value.kind === 'unknown' ? isPlain(value) : value.kind !== 'builtin' || value.path !== 'Array.prototype');
  return after(args, constant(isArrayValue(value)));
}

export function of({ ctx, node, args }: Invocation): Result {
  return makeArray(ctx, node, args);
}

export function at({ ctx, self, args }: Invocation): Result {
  const { length } = dense(ctx, self);
  const index = Math.trunc(position(args[0]) ?? 0) || 0;
  return index < -length || index >= length ? constant(undefined) : take(ctx, self, index < 0 ? index + length : index);
}

export function slice({ ctx, node, self, args }: Invocation): Result {
  return makeArray(ctx, node, denseElements(ctx, self).slice(position(args[0]), position(args[1])));
}

/** What `concat` and `flatMap` make of one item. An unknown object might be an array. */
export function flattened(ctx: Context, item: Result): Result[] {
  if (isTrackedArray(item.value)) return denseElements(ctx, item);
  insist(isPlain(item.value) || isTracked(item.value));
  return [again(item)];
}

export function flat({ ctx, node, self, args }: Invocation): Result {
  const flatten = (items: Result[], depth: number): Result[] => {
    if (depth < 1 || !items.some(({ value }) => !isPlain(value) && (!isTracked(value) || isTrackedArray(value))))
      return items;
    // Data can be cyclic.
    ctx.tick();
    const flatter = items.flatMap((item) => flattened(ctx, item));
    insist(flatter.length <= ctx.limits.unroll);
    return flatten(flatter, depth - 1);
  };
  const depth = position(args[0]) ?? 1;
  return makeArray(ctx, node, flatten(denseElements(ctx, self), depth || 0));
}

export function toReversed({ ctx, node, self }: Invocation): Result {
  return makeArray(ctx, node, denseElements(ctx, self).reverse());
}

export function concat({ ctx, node, self, args }: Invocation): Result {
  const items = [...denseElements(ctx, self), ...args.flatMap((item) => flattened(ctx, item))];
  insist(items.length <= ctx.limits.unroll);
  return makeArray(ctx, node, items);
}

export function join({ ctx, node, self, args }: Invocation): Result {
  const separator = args[0]?.value ?? primitive(undefined);
  insist(separator.kind === 'primitive');
  const parts = denseElements(ctx, self).flatMap((item, i) => {
    const nullish = isNullish(item.value);
    const part =
      nullish === undefined
        ? {
            value: isPlain(item.value) ? unknown('primitive') : UNKNOWN,
            code: b.logical('??', use(ctx, item), b.literal('')),
          }
        : item;
    // Converting an object that is known may change the array.
    insist(item.value.kind === 'unknown' || isPlain(item.value));
    return [i === 0 ? '' : separator.value === undefined ? ',' : String(separator.value), nullish ? '' : part];
  });
  return concatenate(ctx, parts, node);
}

/** The comparisons that a search leaves to run time, and the position of the first sure match. */
function search(
  { ctx, self, args }: Invocation,
  findsNaN: boolean,
): { tests: [number, t.Expression][]; found: number } {
  const [sought = constant(undefined), from] = args;
  insist(!from);
  const isNaN = ({ value }: Result): boolean => value.kind === 'primitive' && Number.isNaN(value.value);
  const tests: [number, t.Expression][] = [];
  const found = denseElements(ctx, self).findIndex((item, i) => {
    const same = findsNaN && isNaN(item) && isNaN(sought) ? true : isIdentical(item.value, sought.value);
    if (same !== undefined) return same;
    insist(!findsNaN || item.value.kind !== 'unknown' || sought.value.kind !== 'unknown');
    const [p, q] = isNaN(item) ? [sought, sought] : isNaN(sought) ? [item, item] : [sought, item];
    if (p !== q || findsNaN) tests.push([i, b.binary(p === q ? '!==' : '===', use(ctx, again(p)), use(ctx, again(q)))]);
    return false;
  });
  insist(tests.length <= MAX_COMPARISONS);
  ctx.record('operationKept', tests.length);
  return { tests, found };
}

export function includes(invocation: Invocation): Result {
  const [only, other] = invocation.args;
  const { value: list } = invocation.self;
  // A schema asks this of each of its keys, and no element needs code for that.
  if (
    only?.value.kind === 'primitive' &&
    !other &&
    isTrackedArray(list) &&
    !list.volatile &&
    dense(invocation.ctx, invocation.self).length <= invocation.ctx.limits.unroll
  ) {
    const items = list.shape.values().flatMap((item) => (item.kind === 'primitive' ? [item.value] : []));
    if (items.length === list.shape.length) return constant(items.includes(only.value.value));
  }
  const { tests, found } = search(invocation, true);
  if (found >= 0 || tests.length === 0) return constant(found >= 0);
  const code = tests.map(([, test]) => test).reduce((all, test) => b.logical('||', all, test));
  const sought = invocation.args[0]?.value;
  return { value: unknown('boolean', sought && blameOf(sought)), code };
}

export function indexOf(invocation: Invocation): Result {
  const { tests, found } = search(invocation, false);
  if (tests.length === 0) return constant(found);
  insist(tests.length <= MAX_COMPARISONS / 4);
  return {
    value: unknown('number'),
    code: tests.reduceRight((rest, [i, test]) => b.conditional(test, b.literal(i), rest), b.literal(found)),
  };
}

/** `new Array(3)` and `Array(3)`. Its code stays as it is: engines allocate it differently from a literal. */
export function allocate(ctx: Context, node: t.Node, args: readonly Result[], code: t.Expression): Result | undefined {
  const [first, other] = args;
  const length = first?.value.kind === 'primitive' && isPure(first.code) && !other ? first.value.value : undefined;
  if (typeof length !== 'number' || !Number.isInteger(length) || length < 0 || length > ctx.limits.unroll)
    return undefined;
  return {
    value: newObject(ctx, node, new ArrayShape(new Map(), Math.abs(length))),
    code: note(code, { pure: true, fresh: true }),
  };
}

export function construct({ ctx, node, args, code }: Invocation): Result {
  const result = allocate(ctx, node, args, code());
  insist(result);
  return result;
}
