/** Notes the loops and look-ups that stay though they rest on constants alone. `Context.fork` notes the branches. */
import type { types as t } from '@babel/core';
import { WHY } from '../../../diagnostics/causes';
import {
  blameAt,
  blameFrom,
  blameOfMembers,
  isFault,
  newBlame,
  runsOnce,
  sourceOf,
  type Blame,
} from '../../state/blame';
import type { Context } from '../../state/context';
import type { Env } from '../../state/environment';
import { valueIn } from '../../state/flow';
import type { Value } from '../../state/values';

/** The variant changes this value, or its member `key`. It was held for that, and none of its uses is a miss. */
export function markState(ctx: Context, value: Value | undefined, key?: string): void {
  const blame = value && !runsOnce(ctx) ? blameAt(blameOfMembers(ctx, value), key) : undefined;
  // The parts of what a built-in makes may depend on each other, as a `URL`'s do.
  if (isFault(blame))
    ctx.journal.state.push(
      blame.nature === 'built-in' ? { ...blame, path: blame.path.replace(/(\.\w+)+$/, '') } : blame,
    );
}

/** `isOfTable`: the object is known, and the key is not. */
export function noteLookUp(ctx: Context, blame: Blame, node: t.Node, code: t.Node, isOfTable = false): void {
  const counts = blame.nature === 'data' || (isOfTable && blame.nature !== 'parameter' && blame.nature !== 'chosen');
  if (counts && blame.origin) ctx.leave({ kind: 'look-up', node, blame, marks: [node.loc, code.loc] });
}

/** A loop stays, and `value` is its subject or a test that stopped its unrolling. */
export function noteLoop(ctx: Context, value: Value, node: t.Node, loop: t.Node): void {
  const source = sourceOf(ctx, value);
  const blame = source && (source.blame || source.origin) ? blameFrom(source, loop) : undefined;
  if (blame && blame.nature !== 'parameter') ctx.leave({ kind: 'loop', node, blame, marks: [loop.loc] });
}

/** A fixed argument goes into `holder`, a rest parameter or `arguments`, among run-time ones. */
export function noteHidden(ctx: Context, value: Value, holder: t.Node): void {
  const { origin, blame: earlier } = sourceOf(ctx, value) ?? {};
  const blame = newBlame('not-folded', 'data', holder, { origin, ...WHY.mixed });
  if (origin && !earlier)
    ctx.journal.leftovers.push({ kind: 'look-up', node: holder, blame, marks: [holder.loc], isWeak: true });
}

/** What a loop assigns to depends on how often it has run. This changes nothing that the evaluator acts on. */
export function dropBlame(ctx: Context, loop: t.Node, from: Env): void {
  const { analysis } = from.scope;
  for (let env: Env | undefined = from; env; env = env.parent) {
    for (const cell of env.cells.values()) {
      const value = valueIn(ctx.at.state, cell);
      if (
        value.kind !== 'unknown' ||
        !value.blame ||
        !cell.binding.writes.some((write) => analysis.contains(loop, write))
      )
        continue;
      if (ctx.at.state.has(cell)) ctx.at.state = new Map(ctx.at.state).set(cell, { ...value, blame: undefined });
      else ctx.journal.set(cell, 'value', { ...value, blame: undefined });
    }
  }
}
