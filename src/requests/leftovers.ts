/** Turns what is left of the constants in a call's finished code into misses: one for each cause. */
import type { types as t } from '@babel/core';
import type { Miss, Stay } from '../diagnostics/catalogue';
import type { Blame, Leftover } from '../evaluate/state/blame';
import type { Context } from '../evaluate/state/context';
import { walk } from '../syntax/tree';

export function findLeftovers({ journal, plan }: Context, code: t.Node): Miss[] {
  if (journal.leftovers.length === 0) return [];
  const isThere = positionsIn(code);
  const changed = new Map<t.Node, Set<string>>();
  for (const { root, path } of journal.state) changed.set(root, (changed.get(root) ?? new Set<string>()).add(path));
  const isState = ({ root, path }: Blame): boolean =>
    [...(changed.get(root) ?? [])].some((prefix) => `${path}.`.startsWith(`${prefix}.`));
  const explained = new Set([...plan.misses, ...journal.misses].map(({ node }) => node));

  const byCause = new Map<t.Node, Leftover[]>();
  for (const item of journal.leftovers) {
    const cause = item.blame.cause ?? item.blame.root;
    if (explained.has(cause) || isState(item.blame) || !item.marks.some(isThere)) continue;
    if (!byCause.get(cause)?.push(item)) byCause.set(cause, [item]);
  }
  return [...byCause.values()].map(toMiss);
}

/** A test says most about what was lost, so it is shown first. */
const ORDER: Stay['kind'][] = ['branch', 'loop', 'method call', 'call', 'look-up'];

function toMiss(leftovers: Leftover[]): Miss {
  const rank = ({ kind, isWeak }: Leftover): number => (isWeak ? ORDER.length : ORDER.indexOf(kind));
  const sorted = leftovers.toSorted((x, y) => rank(x) - rank(y));
  const { code, origin, root, path, cause, detail, remedy } = (sorted[0] as Leftover).blame;
  const stays = new Map<t.Node, Stay>();
  for (const { kind, node } of sorted) if (!stays.has(node)) stays.set(node, { kind, node });
  return {
    code,
    node: origin ?? root,
    data: root,
    name: code === 'unknown-flag' ? /^\.(?!length)(\w+)$/.exec(path)?.[1] : undefined,
    cause,
    detail,
    remedy,
    stays: [...stays.values()],
  };
}

/** What only builds the value for a `throw` runs at most once, and is not looked at. */
function positionsIn(code: t.Node): (loc: t.Node['loc']) => boolean {
  const ends = new Map<object, Set<object>>();
  walk(code, ({ loc, type }) => {
    if (loc) ends.set(loc.start, (ends.get(loc.start) ?? new Set<object>()).add(loc.end));
    return type !== 'ThrowStatement';
  });
  // A tree that another tool has made may have no positions.
  return (loc) => !loc || ends.get(loc.start)?.has(loc.end) === true;
}
