/**
 * Arrays and plain objects whose shape is known.
 *
 * A change is followed only if it is certain to happen, exactly once, in the function that made the object. Any other
 * change gives up the key or the object. So an object has one shape at a time, and paths need no copies of the heap.
 */
import type { types as t } from '@babel/core';
import * as b from '../../residual/build';
import { note, noteOf } from '../../residual/notes';
import { isArrayIndex } from '../../syntax/shapes';
import { blameAsFixed, blameAt, blameForChange, runsOnce } from './blame';
import type { Context } from './context';
import { ANY_KEY, escape, loseKey } from './escape';
import { after, again, directCode, hold, insist, known, toMember } from './operands';
import {
  ArrayShape,
  BuiltinShape,
  CollectionShape,
  ExtendedArrayShape,
  GetterShape,
  InstanceShape,
  prototypeOf,
  Shape,
  TypedShape,
  type Key,
} from './shapes';
import { isInLibrary, type Writes } from './surroundings';
import {
  hasIdentity,
  isArrayValue,
  isInstance,
  isTracked,
  isTrackedArray,
  primitive,
  unknown,
  UNKNOWN,
  type ArrayValue,
  type Member,
  type ObjectValue,
  type Result,
  type Value,
} from './values';

export function newObject(ctx: Context, site: t.Node, shape: Shape): ObjectValue {
  // Nothing can happen to an opaque object that would change what is known of it.
  const sealed = shape.isOpaque;
  const object: ObjectValue = { kind: 'object', id: ctx.newId(), shape, site, birth: ctx.birth(), sealed };
  const where = ctx.plan.escaping.get(site);
  if (where) escape(ctx, object, where);
  for (const key of ctx.plan.volatileKeys.get(site) ?? []) {
    if (shape.has(key)) loseKey(ctx, object, key);
    else escape(ctx, object);
  }
  return object;
}

/** A new array literal. `null` is a hole. */
export function makeArray(ctx: Context, site: t.Node, items: readonly (Result | null)[]): Result {
  const members = new Map<string, Member>();
  items.forEach((item, i) => item && members.set(String(i), toMember(ctx, item, item.code)));
  return {
    value: newObject(ctx, site, new ArrayShape(members, items.length)),
    code: b.array(items.map((item) => item && item.code)),
  };
}

export function makeObject(ctx: Context, site: t.Node, entries: readonly [string, Result][]): Result {
  const members = new Map(entries.map(([key, item]) => [key, toMember(ctx, item, item.code)]));
  return {
    value: newObject(ctx, site, new Shape(prototypeOf('Object'), members)),
    code: b.object(entries.map(([key, item]) => b.property(key, item.code))),
  };
}

/** Notes that code depends on the object's present contents. */
export function rely(ctx: Context, object: ObjectValue): void {
  if (!object.assumed && !object.sealed && object.birth.activation !== ctx.at.activation)
    ctx.journal.set(object, 'assumed', true);
  ctx.record('lookedUp');
}

/** Own enumerable keys, in the language's order. */
export function keysOf(ctx: Context, object: ObjectValue): string[] {
  const { shape } = object;
  insist(!(shape instanceof InstanceShape && shape.doubtful.size > 0), 'its keys depend on how its class is compiled');
  insist(!(shape instanceof BuiltinShape || shape instanceof ExtendedArrayShape || shape instanceof GetterShape));
  insist(!mayGainKeys(object) || runsOnce(ctx), 'its library may give it more keys');
  rely(ctx, object);
  ctx.request.asked.get(object)?.add(ANY_KEY);
  return object.shape.keys();
}

/** The same, for a copy, which would take the symbols too. For use inside an attempt. */
export function keysToCopy(ctx: Context, object: ObjectValue): string[] {
  insist(
    object.shape.hidden().every(([key]) => key.description !== undefined),
    'it has a symbol for a key',
  );
  return keysOf(ctx, object);
}

export function hasOwn(ctx: Context, object: ObjectValue, key: string): boolean {
  rely(ctx, object);
  ctx.request.asked.get(object)?.add(key);
  return object.shape.has(key) || (key === 'length' && isArrayValue(object));
}

/** Whether a list of an object's keys may go out of date: its library's users configure it, or have been handed it. */
export function mayGainKeys({ library, site }: ObjectValue): boolean {
  const isRecord = site.type !== 'ObjectExpression' || site.properties.length > 0;
  return library?.openness === 'settings' || (library?.openness === 'out' && isRecord);
}

/** Whether an object's library may give it a key that it does not have yet. `formats.mine = check` registers a format. */
export function mayGain(ctx: Context, { library, shape }: ObjectValue, key: string): boolean {
  if (!library || library.openness === 'closed' || shape.has(key) || shape.inherits(key)) return false;
  return (
    (library.openness === 'settings' && /^[a-z]./.test(key)) || !!ctx.constants.assignmentIn(library.filename, key)
  );
}

export function lengthOf(ctx: Context, array: ArrayValue): number {
  rely(ctx, array);
  return array.shape.length;
}

/** What `object[key]` is. Nothing if it is inherited. */
export function memberOf(ctx: Context, object: ObjectValue, key: string): Member | undefined {
  const origin = ctx.request.fixed.get(object);
  if (origin) ctx.budget.fixedReads++;
  if (mayGain(ctx, object, key)) return { value: UNKNOWN };
  if (!hasOwn(ctx, object, key)) {
    const inner = innerMember(object.shape, key);
    if (inner) return { value: primitive(inner.value, origin) };
    const method = isInstance(object) ? object.shape.type.shape.method(key) : undefined;
    if (method && !method.accessor) return method;
    return object.shape.inherits(key) ? undefined : { value: primitive(undefined, origin) };
  }
  const member = object.shape.get(key);
  if (!member) return { value: primitive((object as ArrayValue).shape.length, origin) };
  if (member.accessor) return undefined;
  const assignment = object.volatile?.get(key);
  if (assignment) return { value: unknown(undefined, blameAt(blameForChange(ctx, object, assignment), key)) };
  if (member.value.kind === 'object' && !isArrayIndex(key)) ctx.constants.labels.set(member.value, key);
  return origin ? { ...member, value: markFixed(ctx, member, member.source ?? origin) } : member;
}

function innerMember(shape: Shape, key: string): { value: b.Primitive } | undefined {
  if (shape instanceof CollectionShape) return key === 'size' ? { value: shape.rows.length } : undefined;
  if (!(shape instanceof TypedShape)) return undefined;
  return key === 'length'
    ? { value: shape.numbers.length }
    : isArrayIndex(key)
      ? { value: shape.numbers[Number(key)] }
      : undefined;
}

/** Takes the author's word that an object does not change, but for the writes to it that have been seen. */
export function markUnchanging(ctx: Context, object: ObjectValue, { any, keys }: Writes = {}): void {
  if (any) return;
  for (const [key, write] of keys ?? []) loseKey(ctx, object, key, write);
  ctx.journal.set(object, 'immutable', true);
  ctx.journal.set(object, 'marked', true);
}

/** A write that the evaluator meets wins over a mark, even if the search of the source did not find it. */
export function noteWrite(ctx: Context, object: Value | undefined, key?: string): void {
  if (object?.kind !== 'object' || !object.marked) return;
  const isAssigned = key !== undefined && object.shape.has(key);
  ctx.constants.proofs.noteWrites(object, isAssigned ? { keys: new Map([[key, ctx.here]]) } : { any: ctx.here });
}

/** Tags a value as coming from the fixed arguments, so that failing to use it can be reported. */
export function markFixed(ctx: Context, { value }: Member, source: t.Node): Member['value'] {
  if (value.kind === 'primitive') return primitive(value.value, source);
  if (value.kind === 'unknown')
    return value.stateful && !value.blame ? value : { ...value, blame: blameAsFixed(value.blame, source) };
  if (hasIdentity(value) && !ctx.request.fixed.has(value)) {
    ctx.journal.put(ctx.request.fixed, value, source);
    if (value.kind === 'object' && !isArrayValue(value)) ctx.request.asked.set(value, new Set());
  }
  return value;
}

/** `object[key]` for a tracked object. Nothing if the key is inherited. */
export function readKnown(ctx: Context, object: Result, key: string): Result | undefined {
  const member = isTracked(object.value) && memberOf(ctx, object.value, key);
  if (!member) return undefined;
  const code =
    directCode(ctx, member) ?? (member.value.kind === 'builtin' ? builtinCode(ctx, member.value.path) : undefined);
  if (code) return after([object], { value: member.value, code });
  const { assumed, immutable, sealed, volatile } = object.value as ObjectValue;
  const steady = (assumed || immutable) && !volatile?.has(key) && !mayGain(ctx, object.value as ObjectValue, key);
  // A path is repeated in each copy of a call of the API, where a temporary would hide the data from the proofs.
  // In a library's code it is mostly needed on the way to an error, and is then read only there.
  const { surroundings } = ctx.constants;
  const isRepeated =
    surroundings.isExpanding ||
    (hasIdentity(member.value) && !!ctx.request.variant && isInLibrary(ctx.here, surroundings));
  const constant = (isRepeated && sealed && steady && noteOf(object.code).constant) || undefined;
  return { value: member.value, code: note(b.member(object.code, key), { pure: true, steady, constant }) };
}

/** `Math.max`, so that a table of built-ins need not stay. Nothing if the file has a `Math` of its own. */
export function builtinCode(ctx: Context, path: string): t.Expression | undefined {
  const [root = '', ...keys] = path.split('.');
  const { analysis, node } = ctx.moment;
  if (analysis.scopeAround(node).lookup(root) || ctx.request.isRemote) return undefined;
  const global: t.Expression = b.mention(ctx.request.variableFor(root), true);
  return keys.reduce<t.Expression>((owner, key) => note(b.member(owner, key), { constant: true }), global);
}

/** A member of a held object, itself held. For use inside an attempt. */
export function take(ctx: Context, object: Result, key: string | number): Result {
  const result = readKnown(ctx, again(object), String(key));
  insist(result);
  return hold(ctx, result);
}

/** The elements of a held array. A hole reads as `undefined`. For use inside an attempt. */
export function elementsOf(ctx: Context, array: Result, from = 0, to = Infinity): Result[] {
  const { value } = array;
  if (value.kind === 'primitive' && typeof value.value === 'string') {
    insist(value.value.length <= ctx.limits.unroll);
    return [...value.value].slice(from, to).map((letter) => known(primitive(letter, value.origin)));
  }
  if (isTracked(value) && value.shape instanceof BuiltinShape) return contentsOf(ctx, array).slice(from, to);
  insist(isTrackedArray(value));
  const length = Math.min(to, lengthOf(ctx, value)) - from;
  insist(length <= ctx.limits.unroll);
  return Array.from({ length }, (_, i) => take(ctx, array, from + i));
}

export type Listing = 'keys' | 'values' | 'entries';

/** What iterating a held collection or typed array gives now. For use inside an attempt. */
export function contentsOf(ctx: Context, held: Result, listing?: Listing): Result[] {
  const { value } = held;
  insist(isTracked(value));
  const { shape } = value;
  const origin = ctx.request.fixed.get(value);
  const count =
    shape instanceof TypedShape ? shape.numbers.length : shape instanceof CollectionShape ? shape.rows.length : NaN;
  insist(count >= 0);
  if (origin) ctx.budget.fixedReads++;
  if (count > ctx.limits.unroll) throw ctx.overBudget('unroll');
  rely(ctx, value);
  if (shape instanceof TypedShape) return shape.numbers.map((item) => known(primitive(item, origin)));
  const kind = listing ?? (shape.className === 'Map' ? 'entries' : 'values');
  return (shape as CollectionShape).rows.map((row) => {
    const part = (i: 0 | 1): Result => entryPart(ctx, held, row, i);
    return kind === 'entries' ? hold(ctx, makeArray(ctx, ctx.here, [part(0), part(1)])) : part(kind === 'keys' ? 0 : 1);
  });
}

/** An entry's key or value, held. Only a `Map` has a quick way to one that has no name. */
export function entryPart(
  ctx: Context,
  { value: owner, code }: Result,
  row: readonly [symbol, symbol],
  part: 0 | 1,
): Result {
  const object = owner as ObjectValue;
  const [key, member] = [row[0], row[part]].map((slot) => object.shape.get(slot)) as [Member, Member];
  const origin = ctx.request.fixed.get(object);
  const value = origin ? markFixed(ctx, member, member.source ?? origin) : member.value;
  const direct =
    value.kind === 'primitive'
      ? b.literal(value.value)
      : value.kind === 'builtin'
        ? builtinCode(ctx, value.path)
        : directCode(ctx, member);
  if (direct) return { value, code: direct };
  insist(key !== member && key.value.kind === 'primitive', 'what it holds cannot be named');
  const read = b.call(note(b.member(b.copy(code), 'get'), { pure: true }), [b.literal(key.value.value)]);
  return hold(ctx, { value, code: note(read, { pure: true }) });
}

/** Whether a change made here can be followed. */
export function canChange(ctx: Context, object: ObjectValue): boolean {
  return !object.escaped && !object.sealed && !object.immutable && !object.assumed && ctx.isCertain(object.birth);
}

/** Records a certain change. `undefined` removes the key. */
export function changeMember(ctx: Context, object: ObjectValue, key: Key, member: Member | undefined): void {
  ctx.journal.onRollback(object.shape.set(key, member));
  if (member && typeof key === 'string' && object.volatile?.has(key)) escape(ctx, member.value);
  ctx.record('dataChanged');
}

/** Records `object[key] = result`, and says whether the change is followed. */
export function writeKnown(ctx: Context, object: ObjectValue, key: string, result: Result): boolean {
  const exists = object.shape.has(key) && !object.shape.get(key)?.accessor;
  const { shape } = object;
  const isOrdinary =
    shape instanceof BuiltinShape || shape.get(key)?.accessor
      ? false
      : shape instanceof ArrayShape
        ? isArrayIndex(key)
        : key !== '__proto__' && (exists || !(isInstance(object) && object.shape.type.shape.method(key)?.accessor));
  if (isOrdinary && canChange(ctx, object)) {
    changeMember(ctx, object, key, toMember(ctx, result, result.code));
    if (shape instanceof ArrayShape && Number(key) >= shape.length) ctx.journal.set(shape, 'length', Number(key) + 1);
    return true;
  }
  escape(ctx, result.value);
  if (exists && !object.escaped && !object.sealed && !object.immutable && !(shape instanceof ExtendedArrayShape))
    loseKey(ctx, object, key);
  else escape(ctx, object);
  return false;
}
