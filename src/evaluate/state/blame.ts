/**
 * Why a value that derives only from constants and fixed arguments is not known.
 *
 * An operation on such values that is not folded gives another, with the same blame or, if they were all known, a new
 * one. So whatever the evaluator has not learned yet can be traced to its cause. One run-time operand ends the chain.
 * Blame is for messages alone: no code depends on it.
 */
import type { types as t } from '@babel/core';
import type { Definition } from '../../analysis/definitions';
import { memberName } from '../../analysis/members';
import { isAssignedByMethods, writesThrough } from '../../analysis/state';
import type { Miss, Stay } from '../../diagnostics/catalogue';
import { WHY, type Why } from '../../diagnostics/causes';
import { isMember } from '../../syntax/shapes';
import type { Context } from './context';
import { RegExpShape } from './shapes';
import { hasIdentity, isArrayValue, isTracked, type ObjectValue, type Value } from './values';

/** What an author may expect of the value. `walk/misses/` says which uses of each are misses. */
export type Nature =
  /** Data that is written out in the source. */
  | 'data'
  /** Made from constants by a built-in, like a `Set` or a number. */
  | 'built-in'
  /** Made from constants by code that is not read. */
  | 'unseen'
  /** One of several known objects, by a run-time choice. */
  | 'chosen'
  /** A fixed argument that is known only at run time, and one that is a parameter of the code around the call. */
  | 'held'
  | 'parameter'
  /** These two are no fault in themselves: a standard global that has no model, and an import that is not read. */
  | 'standard'
  | 'import';

export interface Blame extends Pick<Miss, 'code' | 'cause' | 'detail' | 'remedy'> {
  nature: Nature;
  /** The syntax that made the first unknown value, and the keys that lead from there to this one, as `.a.b`. */
  root: t.Node;
  path: string;
  /** The fixed argument that it derives from, if any. */
  origin?: t.Node;
  /** The class of the value at `root`, or the class that it is. */
  type?: Definition;
  /** For an import: why it is not read, unless it is the host's own. */
  whyUnread?: () => Why;
}

/** Work that is left in the code, though it rests on nothing from run time. */
export interface Leftover extends Stay {
  blame: Blame;
  /** It is still there after tidying if some code has the position of one of these. */
  marks: t.Node['loc'][];
  /** It is a miss only if nothing else has come of the variant's fixed arguments. */
  isWeak?: boolean;
}

/** The values that an expression has been made from so far. Those of abandoned attempts stay: they tell what it reads. */
export interface Inputs {
  values: Value[];
  /** How often something outside the evaluated code was read that is no constant. */
  runTimeReads: number;
}

/** What a value that needs nothing from run time derives from. */
export interface Source {
  origin?: t.Node;
  blame?: Blame;
}

/** Nested literals are looked into this far. */
const MAX_DEPTH = 3;
const MAX_MEMBERS = 64;

/** The code around the call and the initializers of constants run once, however often a variant does. */
export function runsOnce(ctx: Context): boolean {
  return ctx.at.activation.node === undefined;
}

export function newBlame(code: Blame['code'], nature: Nature, root: t.Node, more?: Partial<Blame>): Blame {
  return { code, nature, root, cause: root, path: '', ...more };
}

export function isFault(blame: Blame | undefined): blame is Blame & { nature: Exclude<Nature, 'standard' | 'import'> } {
  return !!blame && blame.nature !== 'standard' && blame.nature !== 'import';
}

/** Nothing if the value may depend on run time. */
export function sourceOf(ctx: Context, value: Value, depth = 0): Source | undefined {
  if (value.kind === 'primitive') return value;
  if (value.kind === 'unknown') {
    const { blame } = value;
    return blame && (blame.nature !== 'import' || runsOnce(ctx)) ? { origin: blame.origin, blame } : undefined;
  }
  if (!hasIdentity(value)) return {};
  const origin = ctx.request.fixed.get(value);
  const isShared = value.sealed || value.birth.activation.node === undefined;
  if (value.kind === 'function') return isShared ? { origin } : undefined;
  if (value.escaped && !value.immutable) {
    const blame = isShared ? blameForChange(ctx, value, value.escaped) : undefined;
    return blame && { origin, blame };
  }
  if (isShared && origin && isArrayValue(value) && value.shape.size < value.shape.length)
    return {
      origin,
      blame: newBlame('not-folded', 'built-in', value.site, { origin, ...WHY.holes }),
    };
  if (isShared) return { origin };
  const { shape, volatile } = value;
  // An empty literal is there to be filled, unless it is an operand.
  const { start, end } = ctx.here;
  const isOperand =
    (value.site.start ?? -1) > (start ?? 0) &&
    (value.site.end ?? 0) <= (end ?? 0) &&
    ctx.here.type.endsWith('Expression');
  const isPlain = !volatile && (shape.size > 0 || isOperand) && shape.size <= MAX_MEMBERS && depth < MAX_DEPTH;
  return isPlain ? sourceOfAll(ctx, shape.values(), depth + 1) : undefined;
}

export function sourceOfAll(ctx: Context, values: readonly Value[], depth = 0): Source | undefined {
  const all: Source = {};
  for (const value of values) {
    const source = sourceOf(ctx, value, depth);
    if (!source) return undefined;
    all.origin ??= source.origin;
    if (!isFault(all.blame)) all.blame = isFault(source.blame) ? source.blame : (all.blame ?? source.blame);
  }
  return all;
}

/** The blame for the result of an operation that was not folded. */
export function blameFor(ctx: Context, operands: readonly Value[], operation: t.Node): Blame | undefined {
  const source = sourceOfAll(ctx, operands);
  return source && blameFrom(source, operation);
}

export function blameFrom({ origin, blame }: Source, operation: t.Node): Blame {
  if (isFault(blame)) return blame.origin || !origin ? blame : { ...blame, origin };
  if (blame?.nature === 'import') return blame;
  // `typeof BigInt` and `Array.prototype.flat` ask about the engine.
  const isName =
    !origin &&
    (!!blame || isMember(operation) || (operation.type === 'UnaryExpression' && operation.operator === 'typeof'));
  return newBlame('not-folded', isName ? 'standard' : 'built-in', operation, { origin });
}

/** The blame for a member of a value. Nothing if the member is state. */
export function blameAt(blame: Blame | undefined, key: string | undefined): Blame | undefined {
  if (!isFault(blame) || key === undefined) return blame;
  const isState = blame.path === '' && (key === 'lastIndex' || (!!blame.type && isAssignedByMethods(blame.type, key)));
  return isState ? undefined : { ...blame, path: `${blame.path}.${key}` };
}

/** Why the members of a value are not known. */
export function blameOfMembers(ctx: Context, value: Value): Blame | undefined {
  return isTracked(value) ? undefined : value.kind === 'unknown' ? value.blame : sourceOf(ctx, value)?.blame;
}

/** Why part of a constant object is not known. One that is there to be changed is state, not flags, and no miss. */
export function blameForChange(ctx: Context, object: ObjectValue, place: t.Node): Blame | undefined {
  const { request, constants } = ctx;
  const origin = request.fixed.get(object);
  // A library's settings, registries and caches are meant to stay live.
  if (object.library)
    return origin && !object.immutable
      ? newBlame('changeable-data', 'data', object.site, { origin, cause: place, ...WHY.library })
      : undefined;
  const template = request.variant?.fn;
  const writes = constants.surroundings.lessons.writes.get(object.site);
  const names = [...(constants.proofs.originOf(object)?.keys() ?? [])];
  const seen = names.flatMap(writesThrough);
  const isBuiltUp = seen.length > 0 && seen.every(({ isLater }) => !isLater);
  const { shape } = object;
  const isEmpty = shape instanceof RegExpShape ? shape.literal.flags.includes('g') : shape.size === 0;
  const cause = writes?.any ?? place;
  const isWrite = constants.proofs.isMutation(cause) || [...(object.volatile?.values() ?? [])].includes(cause);
  const isOwn = !object.sealed || template?.env.scope.analysis.contains(template.node, cause);
  // After `options.last = x`, the other keys are still flags. The walk marks that one as state.
  const addsKey =
    place === object.escaped && cause.type === 'AssignmentExpression' && memberName(cause.left) !== undefined;
  const isState = origin
    ? isOwn && isWrite && !addsKey
    : !object.sealed || ((isWrite || seen.length > 0 || isEmpty) && !isBuiltUp);
  if (isState) return undefined;

  const blame = newBlame('changeable-data', 'data', object.site, { origin, cause });
  if (object.isUntraced && !writes) return { ...blame, code: 'over-budget', cause: undefined, ...WHY.untraced };
  if (!isWrite && !writes && seen.length === 0) return isEmpty ? { ...blame, nature: 'held' } : blame;
  // To read what other code changes is no miss. To branch on it is.
  return {
    ...blame,
    nature: isBuiltUp ? 'data' : 'held',
    ...(isBuiltUp ? WHY.builtUp : WHY.written),
  };
}

/** The blame for an unknown value in the fixed argument at `origin`. */
export function blameAsFixed(blame: Blame | undefined, origin: t.Node): Blame {
  if (isFault(blame) && blame.code !== 'unknown-flag') return { ...blame, origin };
  const { type, detail, remedy = blame?.whyUnread?.().remedy } = blame ?? {};
  const nature = blame?.nature === 'parameter' ? 'parameter' : 'held';
  return newBlame('unknown-flag', nature, origin, { origin, cause: undefined, type, detail, remedy });
}

/** `a` on one path and `b` on another, or any member of a table. Known objects are lost by that. */
export function blameForChoice(ctx: Context, options: readonly Value[], choice: t.Node): Blame | undefined {
  let origin: t.Node | undefined;
  for (const value of options) {
    if (value.kind === 'unknown' && value.blame?.nature === 'chosen') return value.blame;
    if (value.kind === 'object' && value.shape.size > 0) origin ??= ctx.request.fixed.get(value);
  }
  return origin && newBlame('run-time-choice', 'chosen', choice, { origin });
}
