/**
 * Whether inlining and unrolling pay. These are pure functions of what was measured: what *may* be done is decided
 * before, and how to do it is elsewhere. `docs/benchmarks.md` has the figures behind the numbers.
 */
import type { Limits } from '../../metadata';
import type { Measurements } from '../state/measurements';

/** A callback that leaves at most this many operations is inlined, though nothing is known of its arguments. */
const SMALL_CALLBACK = 30;
/** The same for a function that the template declares and names, which its author expects to find again. */
const SMALL_LOCAL = 12;
/** A call reports one fault at a time, so the more places there are to find one, the less their speed matters. */
const MAX_REPORTS = 24;
/** Source nodes beyond which a function is not tried in the hope that it shrinks that far. */
const LARGE_SOURCE = 400;
/** A loop that only counts gains little from unrolling, and V8 can do that itself. */
const MAX_COUNTING = 16;
/** A loop that only looks values up by index is faster as a loop past this share of `limits.unroll`. */
const LOOKUP_SHARE = 1 / 4;
/** A loop that leaves no code behind may run this many times `limits.unroll`. */
const FREE_FACTOR = 16;

/** What is known of a call before it is tried. */
export interface Prospect {
  /** Some argument is known, and could decide something. */
  isInformed: boolean;
  /** No argument is unknown. */
  isConstant: boolean;
  role: 'callback' | 'local' | 'other';
  /** It only puts its arguments into a literal, which may then never have to be made. */
  makesLiteral: boolean;
  /** It is a local function that is given a known one, which it could then call directly. */
  takesCallback: boolean;
  sourceSize: number;
  /** It is in an argument of the API, and so runs once. */
  runsOnce: boolean;
  mayBeHelper: boolean;
  /** To leave it would lose all that it closes over, or all that is known of a class. */
  isCostlyToLeave: boolean;
  isShortOfRoom: boolean;
  /** It is a library's, is called for its effect on a path that may not run, and starts by building a record or a message. */
  reports: boolean;
  reportsInlined: number;
  /** It is a library's, and is given an object that need never be made if it is inlined. */
  fillsLocal: boolean;
  /** It is a library's, and is all that its caller has done so far. */
  isWhole: boolean;
}

/** What inlining it came to. */
export interface Trial extends Pick<Measurements, 'size' | 'decisions' | 'loops' | 'progress'> {
  isResultKnown: boolean;
  isResultUsed: boolean;
  /** It is not one step of an interpreter, and shares no local data with its caller. */
  standsAlone: boolean;
}

/** The size below which a call is inlined for its size alone. */
function allowance({ role, sourceSize }: Prospect, { inlineSize }: Limits): number {
  if (sourceSize > LARGE_SOURCE || role === 'other') return 0;
  return Math.min(role === 'callback' ? SMALL_CALLBACK : SMALL_LOCAL, inlineSize);
}

export function isWorthTrying(prospect: Prospect, limits: Limits): boolean {
  return prospect.isInformed || prospect.isConstant || prospect.makesLiteral || allowance(prospect, limits) > 0;
}

export interface CallVerdict {
  verdict: 'inlined' | 'helper' | 'left';
  reason: string;
  /** It is large enough to be held to the limits, and even to be shared if it turns up again. */
  isSizeable?: boolean;
  isWorthSharing?: boolean;
}

export function judgeCall(prospect: Prospect, trial: Trial, limits: Limits): CallVerdict {
  const { isInformed, runsOnce, mayBeHelper, isShortOfRoom } = prospect;
  const { size, isResultKnown } = trial;
  const isSmall = size <= SMALL_LOCAL;
  let reason: string | undefined;
  if (isResultKnown && (runsOnce || isInformed || isSmall)) reason = 'what it returns is known';
  else if (runsOnce)
    reason =
      size === 0
        ? 'it leaves no code'
        : trial.progress > 0 && trial.loops === 0 && !trial.isResultUsed
          ? 'it changes known data'
          : undefined;
  else if (isInformed && trial.decisions > 0) reason = 'its known arguments decide something in it';
  else if ((isInformed && isSmall) || size < allowance(prospect, limits)) reason = 'it is small';
  if (!reason && prospect.takesCallback && !runsOnce) reason = 'it is given a known function';
  if (!reason && prospect.isCostlyToLeave && !runsOnce) reason = 'it works on constants that only it can reach';
  if (!reason) return { verdict: 'left', reason: runsOnce ? 'it runs only once' : 'inlining it decides nothing' };

  if (prospect.reports && (prospect.reportsInlined >= MAX_REPORTS || isShortOfRoom) && trial.loops === 0)
    return { verdict: 'left', reason: 'it builds a report, which costs more than all that it decides' };
  const room = prospect.isWhole
    ? Infinity
    : prospect.fillsLocal
      ? Math.max(limits.inlineSize, limits.functionSize / 2)
      : limits.inlineSize;
  if (mayBeHelper && size > (isShortOfRoom ? Math.min(SMALL_LOCAL, limits.inlineSize) : room))
    return { verdict: 'helper', reason: `its ${size} operations are too many to inline` };
  const isWorthSharing = mayBeHelper && size > SMALL_CALLBACK && !isResultKnown;
  if (isWorthSharing && trial.loops > 0 && trial.standsAlone && !prospect.fillsLocal)
    return { verdict: 'helper', reason: 'it has a loop of its own, so inlining would gain nothing' };
  return {
    verdict: 'inlined',
    reason,
    isSizeable: !isSmall,
    isWorthSharing: isWorthSharing && !prospect.fillsLocal && !prospect.reports,
  };
}

/** What the iterations of a loop have come to so far. */
export interface Unrolling extends Pick<Measurements, 'size' | 'decisions' | 'lookups' | 'dataReads'> {
  count: number;
  /** It is a `for-in` or `for-of`. */
  isOverData: boolean;
  /** The last iteration changed something that is known. */
  hasProgressed: boolean;
  iterationsDiffer: boolean;
  runsOnce: boolean;
}

/** Why to keep the loop after all, or nothing to unroll one more iteration. */
export function judgeLoop(loop: Unrolling, limits: Limits): { reason: string; limit?: 'unroll' } | undefined {
  const { count, size, isOverData } = loop;
  if (!isOverData && !loop.hasProgressed) return { reason: 'nothing that is known will end it' };
  const followsData = isOverData || loop.dataReads > 0 || loop.iterationsDiffer;
  const onlyCounts = { reason: `it reads no known data, and is large or runs over ${MAX_COUNTING} times` };
  if (size > 0 && !followsData && (count >= MAX_COUNTING || size > limits.inlineSize)) return onlyCounts;
  const onlyLooksUp = !isOverData && size > 0 && !loop.runsOnce && loop.decisions === loop.lookups;
  if (onlyLooksUp && count >= Math.max(MAX_COUNTING, limits.unroll * LOOKUP_SHARE))
    return { reason: `it only indexes a table, over ${count} times` };
  if (count < limits.unroll * (size === 0 ? FREE_FACTOR : 1)) return undefined;
  return followsData ? { reason: '`limits.unroll` ran out', limit: 'unroll' } : onlyCounts;
}

/** What the cases of a run-time choice have come to. */
export interface Cases extends Pick<Measurements, 'size' | 'decisions' | 'lookups'> {
  /** How many cases have decided a key, which is no gain yet. */
  cases: number;
  /** It is among functions, which a case can call directly, or among primitives that known work is done with. */
  isUseful: boolean;
}

/** Why to leave the choice as it is, if it should be.  */
export function judgeSplit({ size, decisions, lookups, cases, isUseful }: Cases, limits: Limits): string | undefined {
  if (size > limits.functionSize / 2) return `its cases come to ${size} operations`;
  return isUseful || decisions - lookups > cases ? undefined : 'its cases would decide nothing';
}
