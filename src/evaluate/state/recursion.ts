/**
 * Keeps evaluation finite when functions call themselves.
 *
 * Under a run-time condition, a call with the same known arguments as one in progress is tied off as a helper. One
 * that goes down into known data must end. Any other argument that keeps changing is *generalized*: treated as
 * unknown in all calls of that function, on the next run.
 */
import { steersCode } from '../../analysis/steering';
import type { Call } from './calls';
import type { Context } from './context';
import { escape } from './escape';
import { Outline, Restart } from './plan';
import { isSame, typeOf } from './questions';
import {
  closesOverConstants,
  isArrayValue,
  isTracked,
  unknown,
  type FunctionValue,
  type ObjectValue,
  type Value,
} from './values';

export interface CallRecord {
  fn: FunctionValue;
  args: readonly Value[];
  key: string;
  kind: 'inline' | 'helper' | 'variant';
  forks: number;
  /** The run-time branch that it starts in. */
  arm: object;
  time: number;
  depth: number;
  /** On the outermost call of a function: inner calls of it that were not bound to end. */
  risks: number;
  parent: CallRecord | undefined;
}

/** An object made at run time is passed to a helper by its shape, so that equal ones share the helper. */
export function isPassedByShape(ctx: Context, value: Value): value is ObjectValue & { local: true } {
  return (
    isTracked(value) &&
    !value.sealed &&
    !value.volatile &&
    value.birth.activation !== ctx.site &&
    !ctx.request.fixed.has(value) &&
    value.shape.isOrdinary
  );
}

export function keyOf(ctx: Context, fn: FunctionValue, args: readonly Value[]): string {
  const describe = (value: Value): string => {
    if (value.kind === 'primitive')
      return `${typeof value.value} ${Object.is(value.value, -0) ? '-0' : JSON.stringify(String(value.value))}`;
    if (value.kind === 'builtin') return value.path;
    return value.kind === 'function' || isTracked(value) ? `#${value.id}` : '?';
  };
  const shapeOf = (value: ObjectValue): string => {
    const members = value.shape.entries().map(([key, member]) => `${JSON.stringify(key)}:${describe(member.value)}`);
    return `${isArrayValue(value) ? value.shape.length : value.shape.className}{${members.join()}}`;
  };
  return `${fn.id}(${args.map((value) => (isPassedByShape(ctx, value) ? shapeOf(value) : describe(value))).join()})`;
}

export function withoutGeneralized(ctx: Context, call: Call, fn: FunctionValue): Call {
  const positions = ctx.plan.generalized.get(fn.node);
  if (!positions) return call;
  const args = call.args.map((item, i) => {
    if (!positions.has(i)) return item;
    escape(ctx, item.value);
    return { value: unknown(typeOf(item.value)), code: item.code };
  });
  return { ...call, args };
}

export function enterCall<T>(ctx: Context, call: Pick<CallRecord, 'fn' | 'args' | 'key' | 'kind'>, body: () => T): T {
  const parent = ctx.at.calls;
  const depth = (parent?.depth ?? 0) + 1;
  const record: CallRecord = {
    forks: ctx.measured.forks,
    arm: ctx.at.arm,
    time: ++ctx.clock,
    depth,
    risks: 0,
    parent,
    ...call,
  };
  const earlier: CallRecord[] = [];
  for (let item = parent; item; item = item.parent) if (isSameFunction(item.fn, call.fn)) earlier.push(item);
  if (earlier.length > 0) checkRecursion(ctx, record, earlier);
  if (record.depth > ctx.limits.depth) throw ctx.overBudget('depth');
  return ctx.within({ calls: record }, body);
}

/** There are only so many closures that constants hold, so each counts as a function of its own. */
function isSameFunction(x: FunctionValue, y: FunctionValue): boolean {
  return x.node === y.node && (x === y || !closesOverConstants(x) || !closesOverConstants(y));
}

/** `earlier` lists the calls of the same function that are in progress, innermost first. */
function checkRecursion(ctx: Context, call: CallRecord, earlier: CallRecord[]): void {
  const [nearest, outermost] = [earlier[0], earlier.at(-1)] as [CallRecord, CallRecord];
  const isConditional = ctx.measured.forks > nearest.forks;
  const tooDeep = call.depth > ctx.limits.depth;
  const twin = earlier.findLast(({ key, kind }) => key === call.key && kind === 'inline');
  if (twin && (ctx.measured.forks > twin.forks || tooDeep))
    throw new Outline(call.key, 'it calls itself with the same known arguments');
  if ((!isConditional && !tooDeep) || descends(call, earlier)) return;

  const changed = call.args.flatMap((value, i) => {
    const before = nearest.args[i];
    return before && !isSame(value, before) && (value.kind !== 'unknown' || before.kind !== 'unknown') ? [i] : [];
  });
  const analysis = call.fn.env.scope.analysis;
  const isIdle = (i: number): boolean => {
    const values = [call.args[i], nearest.args[i]] as Value[];
    // Like the `0` that a quicksort starts from.
    if (values.some(({ kind }) => kind === 'unknown'))
      return values.some((value) => value.kind === 'primitive' && typeof value.value === 'number');
    return values.every(({ kind }) => kind === 'primitive') && !steersCode(call.fn.node, i, analysis);
  };
  const isEndless = tooDeep || ++outermost.risks > ctx.limits.depth;
  const known = ctx.plan.generalized.get(call.fn.node);
  const positions = (isEndless ? changed : changed.filter(isIdle)).filter((i) => !known?.has(i));
  if (positions.length === 0) return;
  ctx.plan.generalized.set(call.fn.node, new Set([...(known ?? []), ...positions]));
  if (!isConditional) ctx.plan.misses.push({ code: 'over-budget', node: ctx.here, limit: 'depth' });
  throw new Restart();
}

/** Whether some argument is known data that no call in progress has had, and that is no larger than theirs. */
function descends({ args }: CallRecord, earlier: CallRecord[]): boolean {
  const start = earlier.at(-1)?.time ?? 0;
  return args.some((value, i) => {
    if (value.kind !== 'function' && !isTracked(value)) return false;
    const before = earlier[0]?.args[i];
    const isShorter =
      value.kind === 'object' &&
      isArrayValue(before) &&
      (isArrayValue(value) ? value.shape.length : 0) < before.shape.length;
    return (
      (value.sealed || value.birth.time < start || isShorter) && earlier.every((record) => record.args[i] !== value)
    );
  });
}
