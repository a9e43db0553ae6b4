/**
 * Arrays and plain objects whose shape is known.
 *
 * A change is followed only if it is certain to happen, exactly once, in the function that made the object. Any other
 * change gives up the key or the object. So an object has one shape at a time, and paths need no copies of the heap.
 */
import type { types as t } from '@babel/core';
import * as b from '../../residual/build';
import { note } from '../../residual/notes';
import { isArrayIndex, isCall, isMember, staticKey, unwrap } from '../../syntax/shapes';
import { isInherited, isMutator } from '../builtins/prototypes';
import type { Context } from './context';
import { ANY_KEY, escape, loseKey } from './escape';
import { after, again, directCode, hold, insist, known, toMember } from './operands';
import {
  hasIdentity,
  isTracked,
  primitive,
  unknown,
  type Blame,
  type Member,
  type ObjectValue,
  type Result,
  type Value,
} from './values';

export function newObject(
  ctx: Context,
  site: t.Node,
  prototype: ObjectValue['prototype'],
  members: Map<string, Member>,
  length = 0,
): ObjectValue {
  const object: ObjectValue = { kind: 'object', id: ctx.newId(), prototype, members, length, site, birth: ctx.birth() };
  const where = ctx.plan.escaping.get(site);
  if (where) escape(ctx, object, where);
  for (const key of ctx.plan.volatileKeys.get(site) ?? []) {
    if (members.has(key)) loseKey(ctx, object, key);
    else escape(ctx, object);
  }
  return object;
}

/** A new array literal. `null` is a hole. */
export function makeArray(ctx: Context, site: t.Node, items: readonly (Result | null)[]): Result {
  const members = new Map<string, Member>();
  items.forEach((item, i) => item && members.set(String(i), toMember(ctx, item, item.code)));
  return {
    value: newObject(ctx, site, 'Array', members, items.length),
    code: b.array(items.map((item) => item && item.code)),
  };
}

export function makeObject(ctx: Context, site: t.Node, entries: readonly [string, Result][]): Result {
  const members = new Map(entries.map(([key, item]) => [key, toMember(ctx, item, item.code)]));
  return {
    value: newObject(ctx, site, 'Object', members),
    code: b.object(entries.map(([key, item]) => b.property(key, item.code))),
  };
}

/** Notes that code depends on the object's present contents. */
export function rely(ctx: Context, object: ObjectValue): void {
  if (!object.assumed && !object.sealed && object.birth.activation !== ctx.at.activation)
    ctx.set(object, 'assumed', true);
  ctx.decisions++;
  ctx.lookups++;
}

/** Own enumerable keys, in the language's order. */
export function keysOf(ctx: Context, object: ObjectValue): string[] {
  rely(ctx, object);
  ctx.asked.get(object)?.add(ANY_KEY);
  const keys = [...object.members.keys()];
  const indexes = keys.filter(isArrayIndex).sort((x, y) => Number(x) - Number(y));
  return indexes.length > 0 ? [...indexes, ...keys.filter((key) => !isArrayIndex(key))] : keys;
}

export function hasOwn(ctx: Context, object: ObjectValue, key: string): boolean {
  rely(ctx, object);
  ctx.asked.get(object)?.add(key);
  return object.members.has(key) || (key === 'length' && object.prototype === 'Array');
}

export function lengthOf(ctx: Context, array: ObjectValue): number {
  rely(ctx, array);
  return array.length;
}

/** What `object[key]` is. Nothing if it is inherited. */
export function memberOf(ctx: Context, object: ObjectValue, key: string): Member | undefined {
  const origin = ctx.fixed.get(object);
  if (origin) ctx.fixedReads++;
  if (!hasOwn(ctx, object, key)) {
    return isInherited(object.prototype, key) ? undefined : { value: primitive(undefined, origin) };
  }
  const member = object.members.get(key);
  if (!member) return { value: primitive(object.length, origin) };
  const assignment = object.volatile?.get(key);
  if (assignment) return { value: unknown(undefined, blameForChange(ctx, object, assignment)) };
  if (member.value.kind === 'object' && !isArrayIndex(key)) member.value.label = key;
  return origin ? { ...member, value: markFixed(ctx, member, member.source ?? origin) } : member;
}

/** Why part of a fixed object is not known. One that the template itself changes is state, not flags, and no miss. */
export function blameForChange(ctx: Context, object: ObjectValue, place: t.Node): Blame | undefined {
  const node = ctx.fixed.get(object);
  const template = ctx.variant?.fn;
  const writes = ctx.constants.surroundings.lessons.writes.get(object.site);
  const cause = writes?.any ?? place;
  const isOwn = !object.sealed || template?.env.scope.analysis.contains(template.node, cause);
  const isState = isOwn && (isMutation(cause) || [...(object.volatile?.values() ?? [])].includes(cause));
  if (!node || isState) return undefined;
  if (writes) return { code: 'changeable-data', node, cause, remedy: WRITTEN };
  return object.isUntraced ? { code: 'over-budget', node, remedy: UNTRACED } : { code: 'changeable-data', node, cause };
}

const WRITTEN = 'A write that can be seen wins over the mark. Let that code change a copy, or keep the flags apart.';
const UNTRACED = 'Its uses were too many to follow. If it never changes, mark it `as const`, or raise `limits.effort`.';

/** A write that the evaluator meets wins over a mark, even if the search of the source did not find it. */
export function noteWrite(ctx: Context, object: Value | undefined, key?: string): void {
  if (object?.kind !== 'object' || !object.marked) return;
  const isAssigned = key !== undefined && object.members.has(key);
  ctx.constants.tracing.noteWrites(object, isAssigned ? { keys: new Map([[key, ctx.here]]) } : { any: ctx.here });
}

function isMutation(node: t.Node): boolean {
  if (!isCall(node))
    return (
      /^(Update|Unary)Expression$/.test(node.type) || (node.type === 'AssignmentExpression' && isMember(node.left))
    );
  const callee = unwrap(node.callee);
  return isMember(callee) && isMutator(staticKey(callee));
}

/** Tags a value as coming from the fixed arguments, so that failing to use it can be reported. */
export function markFixed(ctx: Context, { value }: Member, source: t.Node): Member['value'] {
  if (value.kind === 'primitive') return primitive(value.value, source);
  if (value.kind === 'unknown')
    return value.stateful ? value : { ...value, blame: { code: 'unknown-flag', node: source } };
  if (hasIdentity(value) && !ctx.fixed.has(value)) {
    ctx.fixed.set(value, source);
    if (value.kind === 'object' && value.prototype !== 'Array') ctx.asked.set(value, new Set());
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
  const { assumed, immutable, volatile } = object.value as ObjectValue;
  const steady = (assumed || immutable) && !volatile?.has(key);
  return { value: member.value, code: note(b.member(object.code, key), { pure: true, steady }) };
}

/** `Math.max`, so that a table of built-ins need not stay. Nothing if the file has a `Math` of its own. */
export function builtinCode(ctx: Context, path: string): t.Expression | undefined {
  const [root = '', ...keys] = path.split('.');
  const { analysis, node } = ctx.moment;
  if (analysis.scopeAround(node).lookup(root) || ctx.remote) return undefined;
  const global: t.Expression = b.mention(ctx.constants.variableFor(ctx, root, undefined), true);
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
  insist(isTracked(value) && value.prototype === 'Array');
  const length = Math.min(to, lengthOf(ctx, value)) - from;
  insist(length <= ctx.limits.unroll);
  return Array.from({ length }, (_, i) => take(ctx, array, from + i));
}

/** Whether a change made here can be followed. */
export function canChange(ctx: Context, object: ObjectValue): boolean {
  return !object.escaped && !object.sealed && !object.immutable && !object.assumed && ctx.isCertain(object.birth);
}

/** Records a certain change. `undefined` removes the key. */
export function changeMember(ctx: Context, object: ObjectValue, key: string, member: Member | undefined): void {
  const { members } = object;
  const old = members.get(key);
  // Putting a deleted key back would change the order of keys.
  if (!member && object.prototype !== 'Array')
    ctx.set(object, 'members', new Map([...members].filter(([other]) => other !== key)));
  else {
    ctx.onRollback(() => (old ? members.set(key, old) : members.delete(key)));
    if (member) members.set(key, member);
    else members.delete(key);
  }
  if (member && object.volatile?.has(key)) escape(ctx, member.value);
  ctx.progress++;
  ctx.dataReads++;
  ctx.at.size++;
}

/** Records `object[key] = result`, and says whether the change is followed. */
export function writeKnown(ctx: Context, object: ObjectValue, key: string, result: Result): boolean {
  const exists = object.members.has(key);
  const isArray = object.prototype === 'Array';
  const isOrdinary = isArray ? isArrayIndex(key) : key !== '__proto__';
  if (isOrdinary && canChange(ctx, object)) {
    changeMember(ctx, object, key, toMember(ctx, result, result.code));
    if (isArray && Number(key) >= object.length) ctx.set(object, 'length', Number(key) + 1);
    return true;
  }
  escape(ctx, result.value);
  if (exists && !object.escaped && !object.sealed && !object.immutable) loseKey(ctx, object, key);
  else escape(ctx, object);
  return false;
}
