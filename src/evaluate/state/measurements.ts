/** The walk says what happened. This is the one place that says what that counts as, for `walk/profit.ts` to judge. */

export const NOTHING_MEASURED = {
  /** Run-time operations in the current function, and in the variant's others. */
  size: 0,
  otherSize: 0,
  /** Places from which what follows is no longer sure to run. */
  forks: 0,
  loops: 0,
  /** What was settled at build time, and how much of that only looked a member up. */
  decisions: 0,
  lookups: 0,
  /** Uses of known data by a key that is not written out. */
  dataReads: 0,
  /** Changes to what is known, without which a loop cannot come to a known end. */
  progress: 0,
};

export type Measurements = typeof NOTHING_MEASURED;

/** What a loop or a `try` adds to a size: code with one is not small. */
const HEAVY = 15;

export const EVENTS = {
  operationKept: (m, count) => (m.size += count),
  branchKept: (m) => (m.forks++, m.size++),
  loopKept: (m) => (m.forks++, m.loops++, (m.size += HEAVY)),
  tryKept: (m) => (m.forks++, (m.size += HEAVY)),
  functionKept: (m) => m.forks++,
  /** A branch, a loop, a key, a check of type or a call has been settled. */
  decided: (m, count) => (m.decisions += count),
  lookedUp: (m) => (m.decisions++, m.lookups++),
  dataRead: (m) => m.dataReads++,

  variableChanged: (m) => m.progress++,
  dataChanged: (m) => (m.progress++, m.dataReads++, m.size++),
} satisfies Record<string, (measured: Measurements, count: number) => unknown>;

/** What has been added since `before`. */
export function since(before: Measurements, now: Measurements): Measurements {
  const gained = { ...now };
  for (const key of Object.keys(gained) as (keyof Measurements)[]) gained[key] -= before[key];
  return gained;
}
