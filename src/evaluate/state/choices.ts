/**
 * Where a run-time choice would lose sight of known things, the evaluator asks to go on once for each of them instead.
 * That is written into the plan, and `walk/statements/cases.ts` does it on the next run.
 */
import type { types as t } from '@babel/core';
import { leadOf, type Lead } from '../../analysis/leading';
import type { Analysis, Binding } from '../../analysis/scope';
import { runsOnce } from './blame';
import type { Context } from './context';
import { isSame } from './questions';
import { hasIdentity, isTracked, type Result, type Value } from './values';

export interface Split extends Lead {
  /** What is evaluated ahead: the key into `table`, a test, a call with several ways out, or the left of `||`. */
  node: t.Node;
  kind: 'key' | 'entry' | 'test' | 'call' | 'fallback';
  table?: t.Node;
  /** Something has asked for it, so it need not show that it pays. */
  isWanted?: boolean;
  /** For the test of an `if`: the variables that stay known only if it fails. */
  keeps?: Binding[];
}

/** What follows a call, to be evaluated at each of its ways out. */
export interface Continuation {
  node: t.Node;
  run(result: Result): void;
}

/** What is done with each value that a generator yields. It says whether the generator goes on. */
export interface Consumer {
  node: t.Node;
  take(item: Result): boolean;
  isFused?: boolean;
  /** The generator can come to its end. */
  completes?: boolean;
}

type Offer = Pick<Split, 'node' | 'kind' | 'table' | 'isWanted' | 'keeps'>;

export const MAX_CASES = 32;
const MAX_ON_DEMAND = 8;
const MAX_RESTARTS = 8;

/** Whether these are different things, of which some are constants that the evaluator could use. */
export function isChoice(ctx: Context, options: readonly Value[], mayBeLocal = false): boolean {
  const [first] = options;
  const isConstant = (value: Value): boolean =>
    hasIdentity(value) &&
    (value.kind === 'function' || (isTracked(value) && value.shape.size > 0)) &&
    (mayBeLocal || !!value.sealed || ctx.request.fixed.has(value) || isMadeOfFixed(value));
  // A result or none, as a parser gives: only one case has much to follow it.
  mayBeLocal ||= options.filter(({ kind }) => kind !== 'primitive').length === 1;
  return (
    options.length <= MAX_CASES &&
    options.some(isConstant) &&
    (options.length === 1 || options.some((value) => !isSame(value, first as Value)))
  );
}

/** A new list or record of what was worked out from the fixed arguments, such as the parts of a parsed path. */
export function isMadeOfFixed(value: Value, depth = 0): boolean {
  const members = isTracked(value) && !value.volatile && depth < 2 ? value.shape.values() : [];
  const isDerived = (member: Value): boolean =>
    member.kind === 'primitive' ? !!member.origin : isMadeOfFixed(member, depth + 1);
  return members.some(isDerived) && members.every((member) => member.kind === 'primitive' || isDerived(member));
}

export function offerSplit(ctx: Context, analysis: Analysis, offer: Offer): void {
  const { plan } = ctx;
  if (runsOnce(ctx) || !ctx.isRequest || plan.offered.has(offer.node) || plan.splitRuns >= MAX_RESTARTS) return;
  plan.offered.add(offer.node);
  const lead = leadOf(offer.node, analysis);
  if (!lead) return;
  plan.splits.set(lead.host, [...(plan.splits.get(lead.host) ?? []), { ...lead, ...offer }]);
  ctx.hasNewSplits = true;
}

/** A choice among primitives is split only if its result turns out to be a key into known data, or a method's receiver. */
export function splitOnDemand(
  ctx: Context,
  analysis: Analysis,
  value: Value,
  options: readonly Value[],
  offer: Offer,
): Value {
  const isFew = options.length > 1 && options.length <= MAX_ON_DEMAND;
  if (
    value.kind !== 'unknown' ||
    !isFew ||
    !options.every((item) => item.kind === 'primitive' || (item.kind === 'unknown' && item.offerSplit))
  )
    return value;
  const offerAll = (): void => {
    offerSplit(ctx, analysis, { ...offer, isWanted: true });
    for (const item of options) if (item.kind === 'unknown') item.offerSplit?.();
  };
  return { ...value, offerSplit: offerAll };
}
