/**
 * The last step: each call that was missed gets a wrapper in place of the run-time implementation. Until now it has
 * stayed a call of the API, which a later round may copy into a variant and compile there after all.
 */
import type { types as t } from '@babel/core';
import { analyse } from '../analysis/analyse';
import { buildWrappers, placeWrapper } from '../emit/place-wrappers';
import { findUnused, removeUnused } from '../emit/unused';
import { untilSettled } from '../evaluate/state/plan';
import { ApiUses } from '../requests/find';
import { readMissed } from '../requests/missed';
import { siteOf } from '../requests/site';
import type { Call } from '../syntax/shapes';
import { missFor } from './faults';
import { bare, type FileRun } from './file-run';
import { inSourceOrder, Round } from './round';

export function wrapMissedCalls(file: FileRun): void {
  // After a fault, nothing that the plugin has found out about a call is trusted.
  const calls = [...file.left].flatMap(([call, { code }]) => (code === 'internal-error' ? [] : [call as Call]));
  if (calls.length === 0) return;
  const faults = new Map<t.Node, unknown>();
  try {
    untilSettled(() => wrap(file, inSourceOrder(calls), faults));
  } catch (error) {
    if (file.isEditing) throw error;
    for (const call of calls) faults.set(call, error);
  }
  for (const [call, error] of faults) {
    const miss = missFor(error);
    // Code that is nested too deeply has had its miss.
    if (miss.code === 'internal-error') file.listener.missed(miss, bare(call));
  }
}

function wrap(file: FileRun, calls: readonly Call[], faults: Map<t.Node, unknown>): void {
  const analysis = (file.analysis = analyse(file.program, file.graph.filename));
  const uses = new ApiUses(analysis, file.sources, file.barrels);
  const round = new Round(file, uses);
  const [first, ...others] = calls.flatMap((call) => {
    const kind = uses.calls.get(call);
    try {
      return (kind && readMissed(siteOf(call, kind, analysis), uses, round.constants)) ?? [];
    } catch (error) {
      faults.set(call, error);
      return [];
    }
  });
  // Restarts if one call has shown that another's table can change.
  round.checkLessons();
  if (!first) return;
  const wrapped = buildWrappers([first, ...others], round);
  for (const { missed } of wrapped)
    for (const node of [missed.site.call.callee, ...missed.gaps]) round.replaced.set(node, new Set());
  const unused = findUnused(round);
  round.commit((edits) => {
    for (const item of wrapped) placeWrapper(item, edits);
    removeUnused(unused, analysis, edits, file.graph);
    edits.apply();
  });
}
