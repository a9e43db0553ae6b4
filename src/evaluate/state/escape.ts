/**
 * Giving up knowledge.
 *
 * The invariant of the whole evaluator: an object or function that flows into anything unknown *escapes*. From then
 * on unknown code may change the object, or call the function. Escape is not tied to a path: once it has happened in
 * one branch it holds for everything evaluated later, which is safe because loops are evaluated to a fixed point.
 */
import type { types as t } from '@babel/core';
import { blameForChoice } from './blame';
import type { Context } from './context';
import type { Cell } from './environment';
import { generalize, isSame } from './questions';
import { ClassShape, GetterShape, InstanceShape, TypedShape } from './shapes';
import { hasIdentity, type ObjectValue, type Result, type UnknownValue, type Value } from './values';

export function escape(ctx: Context, value: Value, where = ctx.here): void {
  if (hasIdentity(value) && value.sealed) return void ctx.journal.exposures.push({ value, where });
  if (value.kind === 'function') {
    if (value.escaped) return;
    ctx.journal.set(value, 'escaped', true);
    ctx.journal.losses.push({ birth: value.birth, repeat: () => escape(ctx, value, where) });
    value.hole?.fill();
  } else if (value.kind === 'object') {
    if (value.escaped) return;
    if (value.shape instanceof InstanceShape) escape(ctx, value.shape.type, where);
    ctx.journal.set(value, 'escaped', where);
    if (!value.immutable) ctx.decide('given up', where, 'it is not followed through {here}', value.site);
    ctx.journal.losses.push({ birth: value.birth, repeat: () => escape(ctx, value, where) });
    if (value.birth.activation === ctx.at.activation) ctx.record('operationKept', value.shape.size);
    if (value.assumed && !value.immutable) ctx.journal.refutations.push((plan) => plan.escaping.set(value.site, where));
    ctx.request.asked.get(value)?.add(ANY_KEY);
    for (const member of value.shape.values()) escape(ctx, member, where);
  }
}

/** For code that reads from an object, at keys that are not known, but neither keeps nor changes it. */
export function escapeMembers(ctx: Context, value: Value, where = ctx.here): void {
  // A key may name a getter, the `constructor` or a `buffer`.
  if (
    value.kind !== 'object' ||
    [InstanceShape, ClassShape, GetterShape, TypedShape].some((kind) => value.shape instanceof kind)
  )
    return escape(ctx, value, where);
  ctx.request.asked.get(value)?.add(ANY_KEY);
  if (value.sealed) ctx.journal.exposures.push({ value, where, onlyMembers: true });
  else for (const member of value.shape.values()) escape(ctx, member, where);
}

/** In `Request.asked`: every key may have been read. */
export const ANY_KEY = '\0';

/** The code of a result, for use by something that is not evaluated. */
export function use(ctx: Context, result: Result): t.Expression {
  escape(ctx, result.value);
  return result.code;
}

/** The value of something that is `a` on one path and `b` on another. */
export function join(ctx: Context, a: Value, b: Value): Value {
  if (isSame(a, b)) return generalize(a, b);
  const blame = blameForChoice(ctx, [a, b], ctx.here);
  escape(ctx, a);
  escape(ctx, b);
  return blame ? { ...(generalize(a, b) as UnknownValue), blame } : generalize(a, b);
}

/** One key of an object may be assigned at any time from now on. */
export function loseKey(ctx: Context, object: ObjectValue, key: string, where = ctx.here): void {
  if (object.volatile?.has(key)) return;
  ctx.decide('given up', where, `only its \`${key}\`, which {here} may assign`, object.site);
  ctx.journal.set(object, 'volatile', new Map(object.volatile).set(key, where));
  ctx.journal.losses.push({ birth: object.birth, repeat: () => loseKey(ctx, object, key, where) });
  if (object.assumed) {
    ctx.journal.refutations.push(({ volatileKeys }) =>
      volatileKeys.set(object.site, new Set(volatileKeys.get(object.site)).add(key)),
    );
  }
  const member = object.shape.get(key);
  if (member) escape(ctx, member.value);
}

/** A closure will read the variable at run time. */
export function expose(ctx: Context, cell: Cell): void {
  if (cell.exposed) return;
  ctx.journal.set(cell, 'exposed', true);
  ctx.journal.losses.push({ birth: cell.birth, repeat: () => expose(ctx, cell) });
  for (const value of cell.held) escape(ctx, value);
}

/** The variable may be assigned at any time from now on. */
export function loseCell(ctx: Context, cell: Cell): void {
  if (cell.variable.volatile) return;
  ctx.journal.set(cell.variable, 'volatile', true);
  ctx.journal.losses.push({ birth: cell.birth, repeat: () => loseCell(ctx, cell) });
  refuteCell(ctx, cell);
  expose(ctx, cell);
}

export function refuteCell(ctx: Context, cell: Cell): void {
  if (cell.assumed) ctx.journal.refutations.push((plan) => plan.mutable.add(cell.binding));
}
