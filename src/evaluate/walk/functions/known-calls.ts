/**
 * A call of a known function is inlined, becomes a helper or the variant itself, or is left. `legality.ts` says what may
 * be done and `profit.ts` what should be. This measures, and has it done.
 */
import type { types as t } from '@babel/core';
import { factsOf, makesLiteral, type FunctionFacts } from '../../../analysis/functions';
import { listsVisitedBy } from '../../../analysis/lists';
import { steersCode } from '../../../analysis/steering';
import { notFollowedSince, WHY, type Why } from '../../../diagnostics/causes';
import * as b from '../../../residual/build';
import { isPure } from '../../../residual/effects';
import { note } from '../../../residual/notes';
import type { Blame, Leftover } from '../../state/blame';
import { callCode, escapeCall, isCostlyToLeave, type Call } from '../../state/calls';
import type { Context } from '../../state/context';
import { since } from '../../state/measurements';
import { known } from '../../state/operands';
import { Abandon, Outline, reasonOf } from '../../state/plan';
import { enterCall, keyOf, withoutGeneralized } from '../../state/recursion';
import { isInLibrary } from '../../state/surroundings';
import {
  closesOverConstants,
  hasIdentity,
  hasLocals,
  isArrayValue,
  isClass,
  isInstance,
  isTracked,
  isTrackedArray,
  originOf,
  primitive,
  UNKNOWN,
  type FunctionValue,
  type ObjectValue,
  type Result,
  type Value,
} from '../../state/values';
import { noteClosure } from '../misses/handover';
import { symbolOf } from '../objects/members';
import { isWorthTrying, judgeCall, type Prospect } from '../profit';
import { inlineGenerator } from './generators';
import { callHelper, callOwnVariant } from './helpers';
import { inline } from './inline';
import { isMakerOfKept, mayBeHelper, whyNotFollowed, whyNotInlined } from './legality';
import { buildsReport, loansOf } from './loans';
import { callMemoized } from './memos';

type OnLeft = (obstacle?: Why, isHelper?: boolean) => void;

/** What calls of a library's functions with known primitives have come to, where that was a primitive and no code. */
const answers = new WeakMap<FunctionValue, Map<string, { value: b.Primitive; decisions: number }>>();

/** A library asks `isArray(value)` and the like at every turn, so the answers are kept. */
export function followCall(ctx: Context, call: Call, fn: FunctionValue, onLeft: OnLeft): Result | undefined {
  const values = call.args.map(({ value }) => value);
  const isQuestion =
    !!fn.sealed &&
    call.want !== 'effect' &&
    !ctx.at.memo &&
    values.length > 0 &&
    values.every(({ kind }) => kind === 'primitive') &&
    !call.receiver &&
    isInLibrary(fn.node, ctx.constants.surroundings) &&
    [call.callee, ...call.args].every(({ code }) => isPure(code));
  if (!isQuestion) return follow(ctx, call, fn, onLeft);
  const key = call.want + keyOf(ctx, fn, values);
  const answer = answers.get(fn)?.get(key);
  if (answer) return (ctx.record('decided', answer.decisions), known(primitive(answer.value, originOf(values))));
  const { statements } = ctx.at.block;
  const [length, decisions, losses] = [statements.length, ctx.measured.decisions, ctx.journal.exposures.length];
  const result = follow(ctx, call, fn, onLeft);
  if (
    result?.value.kind === 'primitive' &&
    !hasLocals(fn) &&
    isPure(result.code) &&
    statements.length === length &&
    ctx.journal.exposures.length === losses
  )
    answers.set(
      fn,
      (answers.get(fn) ?? new Map()).set(key, {
        value: result.value.value,
        decisions: ctx.measured.decisions - decisions,
      }),
    );
  return result;
}

/** `onLeft` is told if the function's own code is to run, with what stopped the following if that hides what is known. */
function follow(ctx: Context, original: Call, fn: FunctionValue, onLeft: OnLeft): Result | undefined {
  const facts = factsOf(fn.node, fn.env.scope.analysis);
  const leave = (reason: string, obstacle?: Why): undefined => {
    ctx.decide('left', original.node, reason, subjectOf(original));
    return void onLeft(obstacle);
  };
  const memoized = callMemoized(ctx, original, fn);
  if (memoized) return memoized;
  const objection = whyNotFollowed(ctx, original, fn, facts);
  const recursive =
    objection !== WHY.spread && ctx.at.consumer?.node !== original.node && callOwnVariant(ctx, original, fn);
  if (recursive) return recursive;
  if (objection) return leave(`it ${objection.detail}`, objection);

  if (isMakerOfKept(ctx, fn) && !original.args.some(({ value }) => isPartOfConstant(ctx, value)))
    return leave('it would make the closure that calls it, again and again');
  const { consumer } = ctx.at;
  if (consumer?.node === original.node && fn.node.generator && !original.isCallback && !original.isGetter)
    return inlineGenerator(ctx, original, fn, consumer);

  const call = withoutGeneralized(ctx, original, fn);
  const prospect = prospectOf(ctx, call, fn, facts);
  if (!isWorthTrying(prospect, ctx.limits)) return leave('nothing that is known could decide anything in it');

  const visited = prospect.reports ? new Set<t.Node>() : ctx.at.visited;
  const values = call.args.map(({ value }) => value);
  const key = keyOf(ctx, fn, call.receiver && facts.usesThis ? [call.receiver.value, ...values] : values);
  const shared = ctx.plan.outlined.get(key) ?? (ctx.request.helpers.has(key) ? 'it has been made already' : undefined);
  const reason = shared ?? whyNotInlined(ctx, call, fn, facts);
  let outcome = reason
    ? new Abandon(undefined, reason)
    : ctx.attempt(() => ctx.within({ visited }, () => tryInlining(ctx, call, fn, key, prospect)), key);
  if (!(outcome instanceof Abandon)) return outcome;
  if (outcome instanceof Outline) ctx.plan.outlined.set(key, reasonOf(outcome));
  if (prospect.mayBeHelper && !(outcome instanceof Unprofitable)) {
    const why = reasonOf(outcome);
    outcome = ctx.attempt(
      () => (ctx.decide('helper', call.node, why, subjectOf(call)), callHelper(ctx, call, fn, key)),
    );
    // What a helper is not told of, it still works through.
    if (!(outcome instanceof Abandon)) return (onLeft(undefined, true), outcome);
  }
  if (outcome.miss?.code === 'over-budget' && prospect.isInformed)
    ctx.journal.misses.push({ ...outcome.miss, node: call.node });
  if (!(outcome instanceof Unprofitable)) return leave(reasonOf(outcome), notFollowedSince(reasonOf(outcome)));
  if (prospect.reports && visited) {
    ctx.decide('left', original.node, reasonOf(outcome), subjectOf(original));
    escapeCall(ctx, call);
    return { value: UNKNOWN, code: note(callCode(call), { loans: loansOf(fn, visited) }) };
  }
  if (!noteClosure(ctx, call.node, fn))
    for (const leftover of outcome.leftovers) ctx.leave({ ...leftover, marks: [call.node.loc] });
  for (const blame of outcome.state) ctx.journal.state.push(blame);
  return void ctx.decide('left', original.node, reasonOf(outcome), subjectOf(original));
}

/** The function stays as it is, so what the attempt would have left is left too. */
class Unprofitable extends Abandon {
  constructor(
    reason: string,
    readonly leftovers: Leftover[],
    readonly state: Blame[],
  ) {
    super(undefined, reason);
  }
}

/** A callback's call is not in the source, so the trace shows the callback. */
function subjectOf({ node, callee: { value }, isCallback }: Call): t.Node {
  return isCallback && value.kind === 'function' ? value.node : node;
}

function tryInlining(ctx: Context, call: Call, fn: FunctionValue, key: string, prospect: Prospect): Result {
  const values = [...call.args, ...(call.receiver && isInstance(call.receiver.value) ? [call.receiver] : [])].map(
    ({ value }) => value,
  );
  const { decisions, leftovers, state } = ctx.journal;
  const [position, left, changed] = [decisions.length, leftovers.length, state.length];
  return enterCall(ctx, { fn, args: values, key, kind: 'inline' }, () => {
    const before = { ...ctx.measured };
    // The callee is measured by itself, as it would be in a helper.
    [ctx.measured.size, ctx.at.frugal] = [0, false];
    const result = inline(ctx, call, fn);
    [ctx.measured.size, ctx.at.frugal] = [ctx.measured.size + before.size, prospect.isShortOfRoom];
    const gained = since(before, ctx.measured);
    const isResultKnown = isKnown(result.value) && call.want !== 'effect';
    const trial = {
      isResultKnown,
      isResultUsed: call.want !== 'effect',
      standsAlone: gained.loops > 0 && standsAlone(ctx, fn, values),
      ...gained,
    };
    const { verdict, reason, isSizeable, isWorthSharing } = judgeCall(prospect, trial, ctx.limits);
    if (verdict !== 'inlined')
      throw verdict === 'helper'
        ? new Outline(key, reason)
        : new Unprofitable(reason, leftovers.slice(left), state.slice(changed));
    if (isSizeable) ctx.checkSize();
    if (prospect.reports) ctx.journal.set(ctx.request, 'reportsInlined', ctx.request.reportsInlined + 1);
    // The second copy makes all of them one helper, on the next run.
    if (isWorthSharing && ctx.request.inlined.has(key))
      ctx.journal.refutations.push((plan) => plan.outlined.set(key, 'the same call is made several times'));
    else if (isWorthSharing) ctx.journal.add(ctx.request.inlined, key);
    ctx.decide(verdict, call.node, reason, subjectOf(call), position);
    return result;
  });
}

function prospectOf(ctx: Context, call: Call, fn: FunctionValue, facts: FunctionFacts): Prospect {
  const { analysis } = facts.scope;
  const informs = ({ value }: Result, i: number): boolean =>
    value.kind === 'primitive' ? value.origin !== undefined || steersCode(fn.node, i, analysis) : isKnown(value);
  const isExpanded = ctx.constants.surroundings.isExpanded(fn.node);
  const isInformed =
    isExpanded ||
    call.args.some(informs) ||
    closesOverConstants(fn) ||
    !!call.isGetter ||
    (!!ctx.request.variant &&
      listsVisitedBy(fn.node, analysis).some((name) => isTrackedArray(ctx.constants.read(ctx, name).value))) ||
    (facts.usesThis && (isTracked(call.receiver?.value) || isClass(call.receiver?.value)));
  const isNamed =
    fn.node.type === 'FunctionDeclaration' || analysis.usage(fn.node).parent.type === 'VariableDeclarator';
  const isLocal = fn.birth.activation === ctx.at.activation && !fn.sealed;
  const isOfLibrary = !!ctx.request.variant && isInLibrary(fn.node, ctx.constants.surroundings);
  const runsOnce = ctx.at.activation === ctx.site;
  return {
    isInformed,
    isConstant: call.args.every(({ value }) => value.kind !== 'unknown'),
    role: call.isCallback || ctx.request.fixed.has(fn) || !isNamed ? 'callback' : isLocal ? 'local' : 'other',
    takesCallback: isLocal && call.args.some(({ value }) => value.kind === 'function'),
    sourceSize: facts.size,
    makesLiteral: call.want !== 'effect' && makesLiteral(fn.node),
    runsOnce,
    mayBeHelper: isInformed && !isExpanded && !runsOnce && mayBeHelper(ctx, call, fn, facts),
    isShortOfRoom: ctx.at.frugal,
    reportsInlined: ctx.request.reportsInlined,
    reports:
      isOfLibrary &&
      call.want === 'effect' &&
      !ctx.at.visited &&
      !hasLocals(fn) &&
      !call.receiver &&
      ctx.at.arm !== ctx.at.calls?.arm &&
      buildsReport(fn.node),
    isWhole: isOfLibrary && ctx.measured.forks - (ctx.request.variant?.forks ?? 0) <= 1 && ctx.measured.otherSize === 0,
    fillsLocal:
      isOfLibrary &&
      call.args.some(
        ({ value }) =>
          value.kind === 'object' &&
          !isArrayValue(value) &&
          value.shape.size > 0 &&
          value.birth.activation === ctx.at.activation &&
          !value.sealed,
      ),
    isCostlyToLeave: isExpanded || isCostlyToLeave(call, fn),
  };
}

/** A recursion that goes down into constant data comes to an end by itself. */
function isPartOfConstant(ctx: Context, value: Value): boolean {
  return (
    value.kind === 'object' &&
    isTracked(value) &&
    !isArrayValue(value) &&
    (!!value.sealed || ctx.request.fixed.has(value) || value.birth.time < (ctx.at.kept[0]?.birth.time ?? 0))
  );
}

function isKnown(value: Value): boolean {
  return value.kind === 'object'
    ? isTracked(value) || isClass(value) || !!symbolOf(value)
    : value.kind !== 'unknown' || !!value.recipe;
}

function standsAlone(ctx: Context, fn: FunctionValue, args: readonly Value[]): boolean {
  for (let call = ctx.at.calls?.parent; call; call = call.parent) if (call.fn === fn) return false;
  const isLocal = (value: Value): boolean => hasIdentity(value) && !value.sealed && value.birth.activation !== ctx.site;
  const isFlat = (value: ObjectValue): boolean =>
    value.shape.values().every(({ kind }) => kind === 'primitive') && !isArrayValue(value);
  const isShared = (value: Value): boolean =>
    isLocal(value) && !(value.kind === 'object' && (value.escaped || isFlat(value)));
  return !isLocal(fn) && !args.some(isShared);
}
