/** Finds the loops whose iterations a variant has written out. One that ran zero times is merely pruned. */
import { types as t } from '@babel/core';
import type { DecisionDetail } from '../../host';
import { groupBy } from './collections';
import { byPosition, placeKey, type Locate, type Place } from './places';
import type { Remains } from './remains';

/** A loop, or a call such as `forEach`. */
export interface Unrolled {
  text: string;
  loc: Place;
}

/** The variants of one call share its `decisions`, which cover this many `combinations` of flags. */
export function findUnrolled(
  decisions: DecisionDetail[],
  variants: Remains[],
  combinations: number,
  locate: Locate,
): Map<Remains, Unrolled[]> {
  const found = new Map(variants.map((variant): [Remains, Unrolled[]] => [variant, []]));
  for (const group of groupBy(decisions, ({ loc }) => placeKey(locate(loc))).values()) {
    const first = group.find(({ verdict }) => verdict === 'unrolled');
    if (!first) continue;
    const loc = locate(first.loc);
    const runs = countRuns(group);
    const gone = variants.filter((variant) => !variant.at(loc).some(isStillLoop));
    // An unknown callback takes no decision, but leaves its calls.
    const written = gone.filter((variant) =>
      runs > 0 ? variant.hasPartOf(loc) : variant.at(loc).some((node) => t.isCallExpression(node)),
    );
    // A loop that was worked out whole leaves no code to tell by: it is certain only if it ran for every combination.
    const isEverywhere = written.length === 0 && runs >= combinations;
    for (const variant of isEverywhere ? gone : written) found.get(variant)?.push({ text: first.subject, loc });
  }
  for (const loops of found.values())
    loops.sort((a, b) => a.loc.file.localeCompare(b.loc.file, 'en') || byPosition(a.loc, b.loc));
  return found;
}

/** How often it was unrolled to one iteration or more, given the decisions at its place. */
function countRuns(decisions: DecisionDetail[]): number {
  const unrolled = decisions.filter(({ verdict }) => verdict === 'unrolled');
  const counts = unrolled.flatMap(({ reason }) => /\bruns (once|\d+)/.exec(reason)?.[1] ?? []);
  if (counts.length > 0) return counts.filter((count) => count !== '0').length;
  // `forEach` and its kin give no count, but each call of the callback is a decision at the same place.
  return Math.min(unrolled.length, decisions.length - unrolled.length);
}

/** Iterations take their loop's range too, as a block or as calls of the callback. Those do not start with its array. */
function isStillLoop(node: t.Node): boolean {
  if (!t.isCallExpression(node) && !t.isOptionalCallExpression(node)) return t.isLoop(node);
  const { callee, loc } = node;
  const isMethod = t.isMemberExpression(callee) || t.isOptionalMemberExpression(callee);
  return isMethod && callee.loc?.start.line === loc?.start.line && callee.loc?.start.column === loc?.start.column;
}
