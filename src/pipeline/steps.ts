/**
 * The pipeline: every step, in order. A step that finds an earlier one to have been wrong writes down what it learned and
 * throws `Restart`. `untilSettled` is the one place that starts again, and the steps that can ask for it are marked.
 */
import { analyse } from '../analysis/analyse';
import { assemble, checkComplete, choosePlacement, shareAndChoose, toCompiled } from '../emit/assemble';
import { bindNames, claimNames } from '../emit/bind-names';
import { restoreBlocks } from '../emit/blocks';
import type { Compiled, FileState, Remote } from '../emit/draft';
import { besideTemplate } from '../emit/factory';
import { restoreFunctionNames } from '../emit/function-names';
import { Hygiene } from '../emit/hygiene';
import { findUnused, removeUnused } from '../emit/unused';
import { Context } from '../evaluate/state/context';
import { Abandon, Plan, Restart, untilSettled } from '../evaluate/state/plan';
import { Request } from '../evaluate/state/request';
import { carry } from '../requests/carry';
import { ApiUses } from '../requests/find';
import { evaluateRequest } from '../requests/requests';
import type { Site } from '../requests/site';
import { tidy } from '../residual/tidy';
import { dropLoopBlocks, expandLoops } from './expand';
import { reportLeftovers, type FileRun } from './file-run';
import { Round, type Seen } from './round';
import { wrapMissedCalls } from './wrap';

/** For the file that is being built. One that is only read keeps its missed calls, which the proofs understand. */
export function buildFile(file: FileRun): boolean {
  const usesApi = compileFile(file);
  if (usesApi) wrapMissedCalls(file);
  return usesApi;
}

/** Compiles the calls of one file. Says whether it uses the API. */
export function compileFile(file: FileRun): boolean {
  const outcome = untilSettled(() => {
    const analysis = (file.analysis = analyse(file.program, file.graph.filename));
    const uses = new ApiUses(analysis, file.sources, file.barrels);
    if (uses.sources.length === 0 && !file.firstCall) return false;

    const isFirst = !file.isExpanded && uses.promises.length === 0;
    file.isExpanded ||= isFirst;
    // Restarts if it has changed the file.
    if (isFirst && expandLoops(file, uses, (site, state) => compileCall(site, state, { name: '' })))
      throw new Restart();

    const round = new Round(file, uses);
    for (const site of round.readySites()) round.add(site, (seen) => compileCall(site, round, seen));
    // Restarts if a later call has shown an earlier one to be wrong. Nothing has been changed yet.
    round.checkLessons();
    const unused = round.survive(() => findUnused(round));
    round.commit((edits) => {
      round.linker.addImports(edits, uses.quote, round.taken);
      removeUnused(unused ?? new Map(), analysis, edits, file.graph);
      edits.apply();
    });
    // One call's output may be another's input.
    if (round.isUnfinished) throw new Restart();
    reportLeftovers(file, uses);
    dropLoopBlocks(file);
    return true;
  }, Infinity);
  return outcome === true;
}

/** At the call if its code can stand there, and otherwise beside its template. */
function compileCall(site: Site, file: FileState, seen: Seen): Compiled | Abandon {
  const here = compileAt(site, file, seen, undefined);
  const isOutOfReach = here instanceof Abandon && here.miss?.code === 'out-of-reach';
  const remote = isOutOfReach && seen.template && besideTemplate(seen.template, site);
  const there = remote ? compileAt(site, file, seen, remote) : here;
  return there instanceof Abandon ? here : there;
}

function compileAt(site: Site, file: FileState, seen: Seen, remote: Remote | undefined): Compiled | Abandon {
  const plan = new Plan();
  const moment = { analysis: site.analysis, node: site.call, deferred: false };
  return untilSettled(() => {
    const ctx = new Context(file.constants, plan, moment, new Request((remote ?? site).scope, !!remote));
    // Restarts if an argument of a recursion keeps changing.
    const outcome = evaluateRequest(ctx, site, file.uses, (template, name) => Object.assign(seen, { template, name }));
    // Restarts if something cannot be copied from its module after all.
    carry(ctx);
    // Restarts if something that a closure relied on was changed later.
    ctx.checkAssumptions();

    const draft = assemble({ ctx, site, outcome, file, remote });
    tidy(draft.root);
    // Restarts if a function that was never evaluated is still there.
    checkComplete(draft);
    shareAndChoose(draft);
    const placement = choosePlacement(draft);
    restoreBlocks(draft.root);

    const hygiene = new Hygiene(draft.root);
    // Restarts if inlined code cannot reach a name, or needs a copy of another module's.
    const links = bindNames(draft, hygiene, placement.isHoisted);
    restoreFunctionNames(draft.root, hygiene.mentions, placement.inferred);
    const compiled = toCompiled(draft, placement, hygiene, links.reused);
    claimNames(draft, hygiene, links, placement.isHoisted);
    return compiled;
  });
}
