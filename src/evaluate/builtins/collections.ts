/** Models of `Set`, `Map` and the typed arrays. */
import type { types as t } from '@babel/core';
import * as b from '../../residual/build';
import { isPure } from '../../residual/effects';
import { note } from '../../residual/notes';
import { runsOnce } from '../state/blame';
import type { Invocation, Model } from '../state/calls';
import { isChoice, offerSplit } from '../state/choices';
import type { Context } from '../state/context';
import {
  canChange,
  changeMember,
  contentsOf,
  elementsOf,
  entryPart,
  makeArray,
  markFixed,
  newObject,
  rely,
  take,
  type Listing,
} from '../state/objects';
import { again, constant, discard, hold, insist, isShort, known, toMember } from '../state/operands';
import { isIdentical } from '../state/questions';
import { CollectionShape, prototypeOf, TableShape, TypedShape } from '../state/shapes';
import {
  isTracked,
  isTrackedArray,
  primitive,
  unknown,
  type Member,
  type ObjectValue,
  type PrimitiveValue,
  type Result,
  type Value,
} from '../state/values';
import { includes } from './arrays';
import { callbackOf } from './iteration';

type Collection = ObjectValue & { shape: CollectionShape };

/** Up to this many comparisons are faster than hashing. */
const MAX_COMPARED = 12;

function collectionOf({ ctx, self: { value } }: Invocation, className?: string): Collection {
  insist(
    isTracked(value) &&
      value.shape instanceof CollectionShape &&
      (className ?? value.shape.className) === value.shape.className,
  );
  rely(ctx, value);
  return value as ObjectValue as Collection;
}

function rowOf({ shape }: Collection, key: Value): [symbol, symbol] | undefined {
  return shape.rows.find(([slot]) => {
    const other = shape.get(slot)?.value as Value;
    const isSame =
      other.kind === 'primitive' && key.kind === 'primitive'
        ? [other.value].includes(key.value)
        : isIdentical(other, key);
    insist(isSame !== undefined);
    return isSame;
  });
}

function put(ctx: Context, collection: Collection, key: Result, value: Result | undefined): void {
  const { shape } = collection;
  insist(key.value.kind !== 'unknown' && shape.rows.length < ctx.limits.unroll);
  let row = rowOf(collection, key.value);
  if (!row) {
    const slot = Symbol('key');
    row = [slot, value ? Symbol('value') : slot];
    // `-0` is stored as 0.
    const stored = key.value.kind === 'primitive' && key.value.value === 0 ? constant(0) : key;
    changeMember(ctx, collection, slot, toMember(ctx, stored, key.code));
    ctx.journal.set(shape, 'rows', [...shape.rows, row]);
  }
  if (value) changeMember(ctx, collection, row[1], toMember(ctx, value, value.code));
}

/** `new Set(list)` and `new Map(pairs)`, for held arguments. */
export function makeCollection(ctx: Context, node: t.Node, className: string, [source]: Result[]): ObjectValue {
  const collection = newObject(ctx, node, new CollectionShape(prototypeOf(className))) as Collection;
  insist(!collection.escaped);
  const { size } = ctx.measured;
  for (const item of source ? elementsOf(ctx, source) : []) {
    if (className === 'Set') put(ctx, collection, item, undefined);
    else put(ctx, collection, (insist(isTrackedArray(item.value)), take(ctx, item, 0)), take(ctx, item, 1));
  }
  ctx.measured.size = size;
  return collection;
}

export function makeTypedArray(ctx: Context, node: t.Node, className: string, [source]: Result[]): ObjectValue {
  insist(source && isTrackedArray(source.value) && !className.startsWith('Big'));
  const numbers = elementsOf(ctx, source).map(
    ({ value }) => (insist(value.kind === 'primitive' && typeof value.value === 'number'), value.value),
  );
  const Typed = (globalThis as unknown as Record<string, typeof Float64Array>)[className] as typeof Float64Array;
  return newObject(ctx, node, new TypedShape(className, [...new Typed(numbers)]));
}

/** `Uint8Array.of(1, 2)`. */
export function typedOf(className: string): Model {
  return ({ ctx, node, args, code }) => {
    insist(args.every((item) => isPure(item.code)));
    return {
      value: makeTypedArray(ctx, node, className, [makeArray(ctx, node, args.map(again))]),
      code: note(code(), { pure: true, fresh: true }),
    };
  };
}

/** The models of one class, which no other class's methods may be lent to. */
export function modelsOf(className: 'Map' | 'Set'): Record<'has' | 'get' | 'store' | 'forEach' | Listing, Model> {
  const table = ({ self: { value }, args: [key] }: Invocation): [TableShape, b.Primitive] | undefined => {
    if (value.kind !== 'object' || !(value.shape instanceof TableShape)) return undefined;
    insist(key?.value.kind === 'primitive' && value.shape.className === className);
    return [value.shape, key.value.value];
  };
  const answer = ({ args: [key] }: Invocation, value: b.Primitive): Result =>
    known(primitive(value, key?.value.kind === 'primitive' ? key.value.origin : undefined));

  const listing =
    (kind: Listing): Model =>
    (invocation) => {
      const { ctx, node, self, isIteratedAtOnce } = invocation;
      // An iterator is used up, and sees later changes. An array does neither.
      insist(isIteratedAtOnce);
      freezeOrder(ctx, collectionOf(invocation, className));
      return makeArray(ctx, node, contentsOf(ctx, self, kind));
    };
  return {
    has(invocation) {
      const {
        ctx,
        node,
        self,
        args: [key = constant(undefined)],
      } = invocation;
      const found = table(invocation);
      if (found) return answer(invocation, found[0].rows.has(found[1]));
      const collection = collectionOf(invocation, className);
      if (key.value.kind !== 'unknown') return answer(invocation, !!rowOf(collection, key.value));
      const keys = collection.shape.rows.length <= MAX_COMPARED ? contentsOf(ctx, self, 'keys') : undefined;
      insist(keys?.every(({ value }) => value.kind === 'primitive'));
      return includes({ ...invocation, self: hold(ctx, makeArray(ctx, node, keys ?? [])), args: [key] });
    },
    get(invocation) {
      const {
        ctx,
        self,
        args: [key = constant(undefined)],
      } = invocation;
      const found = table(invocation);
      if (found) return answer(invocation, found[0].rows.get(found[1]));
      const collection = collectionOf(invocation, className);
      if (key.value.kind === 'unknown' && key.value.lacking?.table === collection) return constant(undefined);
      const compared = key.value.kind === 'unknown' && compareKeys(invocation, collection, key);
      if (compared) return compared;
      if (key.value.kind === 'unknown') offerEntries(invocation, collection);
      const row = rowOf(collection, key.value);
      ctx.record('decided');
      return row ? entryPart(ctx, self, row, 1) : answer(invocation, undefined);
    },
    store(invocation) {
      const { ctx, self, args } = invocation;
      const collection = collectionOf(invocation, className);
      const [key = constant(undefined), value = constant(undefined)] = args;
      insist(canChange(ctx, collection), 'the change is not sure to happen just once');
      put(ctx, collection, key, className === 'Map' ? value : undefined);
      const code = b.call(
        b.member(again(self).code, className === 'Map' ? 'set' : 'add'),
        args.map((item) => again(item).code),
      );
      ctx.emit(b.statement(note(code, { store: true })));
      return again(self);
    },
    forEach(invocation) {
      const { ctx, self, args } = invocation;
      const collection = collectionOf(invocation, className);
      const callback = callbackOf(invocation, args[0], args[1]);
      freezeOrder(ctx, collection);
      for (const row of collection.shape.rows) {
        insist(isTracked(collection));
        discard(ctx, callback([entryPart(ctx, self, row, 1), entryPart(ctx, self, row, 0), self], 'effect'));
      }
      return constant(undefined);
    },
    keys: listing('keys'),
    values: listing('values'),
    entries: listing('entries'),
  };
}

/** `key === 'a' ? 1 : key === 'b' ? 2 : undefined`, for a small map of primitives. */
function compareKeys({ ctx }: Invocation, { shape }: Collection, key: Result): Result | undefined {
  const isPlain = (value: Value): boolean => value.kind === 'primitive' && isShort(value) && !Number.isNaN(value.value);
  if (runsOnce(ctx) || shape.rows.length > MAX_COMPARED / 2 || !shape.values().every(isPlain)) return undefined;
  const literalAt = (slot: symbol): t.Expression => b.literal((shape.get(slot)?.value as PrimitiveValue).value);
  const choose = (rest: t.Expression, [own, value]: [symbol, symbol]): t.Expression =>
    b.conditional(note(b.binary('===', again(key).code, literalAt(own)), { pure: true }), literalAt(value), rest);
  ctx.record('operationKept', shape.rows.length);
  return { value: unknown('primitive'), code: shape.rows.reduceRight(choose, b.literal(undefined)) };
}

function offerEntries({ ctx, node, analysis }: Invocation, collection: Collection): void {
  const origin = ctx.request.fixed.get(collection);
  const options = collection.shape.rows
    .map(([, slot]) => collection.shape.get(slot) as Member)
    .map((member) => (origin ? markFixed(ctx, member, origin) : member.value));
  const [key] = node.type === 'CallExpression' ? node.arguments : [];
  if (analysis && key && 'callee' in node && node.callee.type === 'MemberExpression' && isChoice(ctx, options))
    offerSplit(ctx, analysis, { node: key, kind: 'entry', table: node.callee.object });
}

/** A loop relies on the entries as they are now, so a change to them means evaluating again. */
export function freezeOrder(ctx: Context, collection: ObjectValue): void {
  if (!collection.sealed && !collection.assumed) ctx.journal.set(collection, 'assumed', true);
}

export const ELEMENT_SIZES = new Map<string, number>([
  ...['Int8', 'Uint8', 'Uint8Clamped'].map((type) => [`${type}Array`, 1] as const),
  ...['Int16', 'Uint16'].map((type) => [`${type}Array`, 2] as const),
  ...['Int32', 'Uint32', 'Float32'].map((type) => [`${type}Array`, 4] as const),
  ...['Float64', 'BigInt64', 'BigUint64'].map((type) => [`${type}Array`, 8] as const),
]);
