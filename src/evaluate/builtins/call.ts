/** A call of a built-in: folded, modelled, or left to run time with what is known of its result. */
import type { types as t } from '@babel/core';
import * as b from '../../residual/build';
import { isPure } from '../../residual/effects';
import { at, note, variableOf } from '../../residual/notes';
import { blameFor, runsOnce } from '../state/blame';
import { callCode, escapeCall, ignoresReceiver, type Apply, type Call } from '../state/calls';
import type { Context } from '../state/context';
import { escapeMembers } from '../state/escape';
import { builtinCode, elementsOf, noteWrite, rely } from '../state/objects';
import { after, again, constant, discard, hold, known } from '../state/operands';
import { Abandon } from '../state/plan';
import { isNullish, typeOf } from '../state/questions';
import { RegExpShape } from '../state/shapes';
import {
  isOpaque,
  isTracked,
  isTrackedArray,
  originOf,
  primitive,
  unknown,
  UNKNOWN,
  type Result,
  type Value,
} from '../state/values';
import { guarded } from './fold';
import { hoistWork, roundRecipe, withRecipe } from './hoisting';
import { BUILTINS, FACTS, type Builtin } from './table';

const NOT_EXACT = 'on these values it may throw, vary by engine, or need what is not evaluated';

/** `onLeft` is told if the call stays, before its operands escape. */
export function callBuiltin(ctx: Context, call: Call, path: string, apply: Apply, onLeft: () => void): Result {
  const builtin = BUILTINS.get(path) ?? {};
  const isMethod = path.includes('.prototype.');
  // `Array.from` builds whatever its receiver constructs.
  const hasOddReceiver =
    !isMethod &&
    call.receiver !== undefined &&
    /^\w*Array\./.test(path) &&
    !(call.receiver.value.kind === 'builtin' && call.method);
  const operands = [...(isMethod ? [call.receiver ?? constant(undefined)] : []), ...call.args];
  const values = operands.map(({ value }) => value);
  if (builtin.subject === 'changes') noteWrite(ctx, values[0]);
  if (!hasOddReceiver && !call.args.some(({ spread }) => spread)) {
    const result = path.startsWith('Function.')
      ? redirect(ctx, call, path, apply)
      : (fold(ctx, call, path, builtin, operands) ?? model(ctx, call, builtin, apply));
    if (result) return result;
  }
  // `Boolean(x)` as a test is `x`.
  const [only, other] = call.args;
  if (path === 'Boolean' && call.want === 'test' && only && !other && !only.spread && !call.receiver)
    return after([call.callee], only);
  if (
    path === 'Math.pow' &&
    only &&
    call.args.length === 2 &&
    !only.spread &&
    other?.value.kind === 'primitive' &&
    other.value.value === 1 &&
    isPure(other.code) &&
    !call.receiver &&
    only.value.kind === 'unknown'
  )
    return after([call.callee], { value: unknown('number'), code: b.unary('+', only.code) });
  const rounded =
    /^Math\.(ceil|floor|trunc)$/.test(path) &&
    only &&
    !other &&
    !only.spread &&
    !call.receiver &&
    roundRecipe(path, only.value);
  if (rounded) return after([call.callee, only], constant(rounded.value));
  const isArithmetic =
    path.startsWith('Math.') &&
    builtin.total &&
    !call.receiver &&
    isPure(call.callee.code) &&
    !call.args.some(({ spread }) => spread);
  const callee = isArithmetic ? builtinCode(ctx, path) : undefined;
  const hoisted =
    callee &&
    hoistWork(ctx, path.slice('Math.'.length), path, call.args, () =>
      note(
        b.call(
          callee,
          call.args.map(({ code }) => code),
        ),
        { pure: true },
      ),
    );
  if (hoisted) return { value: unknown('number', blameFor(ctx, values, call.node)), code: hoisted };
  if (!builtin.model && !builtin.varies && values.every(({ kind }) => kind === 'primitive'))
    ctx.decide('left', call.node, NOT_EXACT);
  onLeft();

  const blame = FACTS.get(path)?.varies ? undefined : blameFor(ctx, values, call.node);
  const [subject] = values;
  const pattern =
    subject?.kind === 'object' && subject.shape instanceof RegExpShape ? subject.shape.literal : undefined;
  if (pattern && isMethod && call.receiver)
    call.receiver.code = reachablePattern(ctx, call.receiver, path) ?? call.receiver.code;
  // `test` moves the position of a pattern that has `g`.
  if (onlyReads(builtin, isMethod) && !(pattern?.flags.includes('g') && subject && !isOpaque(subject))) {
    // The first operand is the one that it reads.
    if (values[0]) escapeMembers(ctx, values[0]);
    escapeCall(ctx, { ...call, receiver: isMethod ? undefined : call.receiver, args: operands.slice(1) });
  } else if (builtin.takesPattern && typeOf(subject ?? UNKNOWN) === 'string' && isPattern(values[1]))
    escapeCall(ctx, { ...call, args: call.args.slice(1) });
  else escapeCall(ctx, call);
  const pure = builtin.total && values.every((value) => typeOf(value) === 'number');
  const result = unknown(builtin.returns, blame);
  return {
    value: isArithmetic ? withRecipe(ctx, result, path, call.args) : result,
    code: note(callCode(call), { pure }),
  };
}

function fold(ctx: Context, call: Call, path: string, { folds }: Builtin, operands: Result[]): Result | undefined {
  const values = operands.map(({ value }) => value);
  if (!folds || !values.every((value) => value.kind === 'primitive')) return undefined;
  const primitives = values.map(({ value }) => value);
  if (!folds(primitives, ctx.limits.valueSize)) return undefined;
  const host = path
    .split('.')
    .reduce<unknown>((owner, key) => (owner as Record<string, unknown>)[key], globalThis) as () => unknown;
  const self = path.includes('.prototype.') ? primitives.shift() : undefined;
  const folded = guarded(() => Reflect.apply(host, self, primitives), ctx.limits.valueSize);
  return folded && after([call.callee, call.receiver, ...call.args], known(primitive(folded.value, originOf(values))));
}

function model(ctx: Context, call: Call, builtin: Builtin, apply: Apply): Result | undefined {
  const evaluate = builtin.model;
  const data = [call.receiver, call.args[0]].some(
    (item) => item && item.value.kind !== 'unknown' && item.value.kind !== 'builtin',
  );
  if (
    !evaluate ||
    (builtin.raw
      ? !isPure(call.callee.code) ||
        (!!call.receiver && !(call.receiver.value.kind === 'builtin' && call.method && isPure(call.receiver.code)))
      : !data)
  )
    return undefined;
  const { node, want } = call;
  const outcome = ctx.attemptUnrolling(node, () => {
    if (builtin.calls === 'each' || builtin.calls === 'fold') ctx.decide('unrolled', node, 'its array is known');
    if (!builtin.raw) discard(ctx, call.callee);
    const self = call.receiver ? hold(ctx, call.receiver) : constant(undefined);
    const args = builtin.raw ? call.args : call.args.map((item) => hold(ctx, item));
    const { isIteratedAtOnce, analysis } = call;
    const code = (): t.CallExpression => callCode(builtin.raw ? call : { ...call, args: args.map(again) });
    return evaluate({ ctx, node, self, args, want, code, apply, isIteratedAtOnce, analysis });
  });
  if (!(outcome instanceof Abandon)) return outcome;
  const isOpen = call.args.some(({ value }) => value.kind === 'unknown');
  if (data) ctx.decide('left', node, outcome.reason ?? (isOpen ? 'an argument is not known' : NOT_EXACT));
  return undefined;
}

/** `f.call(self, ...args)` and `f.apply(self, args)` are calls of `f`. */
function redirect(ctx: Context, call: Call, path: string, apply: Apply): Result | undefined {
  const { node, receiver: callee, want } = call;
  if (!callee || !call.method) return undefined;
  const [self = constant(undefined), ...rest] = call.args;
  const callWith = (fn: Result, receiver: Result, args: Result[]): Result => {
    const isDropped =
      isPure(receiver.code) &&
      (ignoresReceiver(fn.value) || (receiver.value.kind === 'primitive' && receiver.value.value === undefined));
    const keepsMember = ignoresReceiver(fn.value);
    return apply(ctx, { node, callee: fn, receiver: isDropped ? undefined : receiver, keepsMember, args, want });
  };
  if (path.endsWith('.call')) return callWith(callee, self, rest);
  const [list = constant(undefined), ...extra] = rest;
  if (extra.length > 0 || !(isTrackedArray(list.value) || isNullish(list.value))) return undefined;
  const outcome = ctx.attempt(() => {
    const [fn, receiver, array] = [callee, self, list].map((item) => hold(ctx, item)) as [Result, Result, Result];
    return callWith(fn, receiver, isNullish(array.value) ? [] : elementsOf(ctx, array));
  });
  return outcome instanceof Abandon ? undefined : outcome;
}

/** It neither keeps nor changes its subject, though it may hand out the members. An array converts by its members. */
function onlyReads({ subject, calls, gives }: Builtin, isMethod: boolean): boolean {
  return (
    !calls &&
    gives !== 'itself' &&
    (subject === 'looks' || (isMethod && (subject === 'searches' || subject === 'converts')))
  );
}

function isPattern(value: Value | undefined): boolean {
  return value?.kind === 'object' && value.shape instanceof RegExpShape;
}

/** A constant pattern that keeps no position answers as a literal does. That spares a variant the way to it. */
function reachablePattern(ctx: Context, { value, code }: Result, path: string): t.Expression | undefined {
  const isConstant =
    isTracked(value) &&
    (value.sealed || !value.birth.activation.node) &&
    !runsOnce(ctx) &&
    path.startsWith('RegExp.') &&
    isPure(code) &&
    variableOf(code)?.kind !== 'outer';
  const site = isConstant && value.site;
  if (site) rely(ctx, value);
  return site && site.type === 'RegExpLiteral' && !site.flags.includes('g')
    ? at(site, { type: site.type, pattern: site.pattern, flags: site.flags })
    : undefined;
}
