/** The books of one pass over a file: what its calls have become. The tree is untouched until it is committed. */
import type { types as t } from '@babel/core';
import type { Definition } from '../analysis/definitions';
import { Enclosure } from '../analysis/enclosure';
import type { Analysis, Binding } from '../analysis/scope';
import { Timing } from '../analysis/timing';
import { Misuse, type Miss } from '../diagnostics/catalogue';
import { WHY } from '../diagnostics/causes';
import type { Subject } from '../diagnostics/reporter';
import type { Compiled, FileState } from '../emit/draft';
import { Edits } from '../emit/edits';
import { Linker } from '../emit/linker';
import { place } from '../emit/place';
import type { Replacements } from '../emit/unused';
import { Abandon, Restart } from '../evaluate/state/plan';
import { FileConstants } from '../evaluate/walk/bindings/constants';
import type { Template } from '../evaluate/walk/functions/variant';
import { mentionsOf } from '../modules/importers';
import { withImportRemedy } from '../requests/arguments';
import type { ApiUses } from '../requests/find';
import { readyCalls } from '../requests/order';
import { unwrapPromises } from '../requests/promises';
import { siteOf, type Site } from '../requests/site';
import { at } from '../residual/notes';
import { unwrap, type Call } from '../syntax/shapes';
import { missFor } from './faults';
import { bare, type FileRun } from './file-run';

/** How far a call got, for its diagnostics. */
export interface Seen {
  template?: Template;
  name: string;
}

/** These are reached only by code built to reach them. */
const MAX_ROUNDS = 32;
const MAX_DISCARDED = 8;

export class Round implements FileState, Replacements {
  readonly analysis: Analysis;
  readonly constants: FileConstants;
  readonly linker: Linker;
  readonly taken: Set<string>;
  readonly replaced = new Map<t.Node, ReadonlySet<Binding>>();
  readonly templates = new Set<t.Node>();
  /** Another round is needed. */
  isUnfinished = false;
  private readonly reserved: ReadonlySet<string>;
  private readonly edits: Edits;
  private ready: ReadonlySet<t.Node> = new Set();
  private enclosure: Enclosure | undefined;
  /** What to tell the listener, if the round is committed. */
  private readonly reports: (() => void)[] = [];

  constructor(
    private readonly file: FileRun,
    readonly uses: ApiUses,
    expanded: readonly t.Node[] = [],
  ) {
    const { limits, graph, lessons, listener } = file;
    const analysis = (this.analysis = uses.analysis);
    file.firstCall ??= [...uses.calls.keys(), ...uses.sources][0];
    lessons.isOutdated = false;
    const isExpanded = (node: t.Node): boolean => expanded.some((call) => analysis.contains(node, call));
    const mentions = new Map<Binding, { found: Definition[]; files: number }>();
    this.constants = new FileConstants({
      limits,
      lessons,
      isTraced: !!listener.isTraced,
      timing: new Timing((node) => uses.calls.has(node)),
      modules: graph,
      enclosure: () => (this.enclosure ??= new Enclosure(analysis, this.ready)),
      analyses: () => [analysis, ...[...graph.modules.values()].flatMap((module) => module?.analysis ?? [])],
      mentionsOf(binding) {
        // Reading more files may bring more.
        if (mentions.get(binding)?.files !== graph.modules.size)
          mentions.set(binding, { found: mentionsOf(binding, graph, analysis), files: graph.modules.size });
        return mentions.get(binding)?.found ?? [];
      },
      apiCall: (node) => uses.calls.get(unwrap(node)),
      holdsApiCall: (node) => uses.holders.has(node) && !isExpanded(node),
      isExpanded,
      isExpanding: expanded.length > 0,
    });
    this.linker = new Linker(graph, analysis);
    this.edits = new Edits(analysis);
    this.reserved = new Set([...analysis.names, ...lessons.globals]);
    this.taken = new Set(this.reserved);
  }

  /** The calls to compile now. Templates and flags may depend on `specialize.compiled` and `specialize.constant`, so those go first, alone. */
  readySites(): Site[] {
    const { analysis, uses, file } = this;
    for (const node of uses.compiled) {
      this.edits.replace(node, at(node, { type: 'BooleanLiteral', value: true }));
      this.replaced.set(node, new Set());
    }
    for (const [call, value] of unwrapPromises(uses.promises, analysis)) this.edits.replace(call, value);
    for (const { callee } of uses.promises) this.replaced.set(callee, new Set());
    this.isUnfinished = uses.compiled.length + uses.promises.length > 0;
    if (this.isUnfinished) return [];

    const pending = inSourceOrder([...uses.calls.keys()].filter((call) => !file.left.has(call)) as Call[]);
    // A template with two calls of itself doubles their number each time.
    const isMultiplying =
      file.history.length > 1 && uses.calls.size > Math.max(file.history.at(-1) ?? 0, file.limits.variants);
    if (isMultiplying || file.history.length + 1 >= MAX_ROUNDS || file.discarded >= MAX_DISCARDED) {
      for (const call of pending) this.miss({ code: 'over-budget', limit: 'depth' }, bare(call));
      return [];
    }
    const ready = readyCalls(pending, analysis);
    this.ready = new Set(ready);
    this.isUnfinished = ready.length < pending.length;
    const sites = ready.map((call) => siteOf(call, uses.calls.get(call) ?? 'specialize', analysis));
    // The copies from a loop are told apart by their flags.
    return sites.map((site) => (file.unrolled.has(site.call.loc) ? { ...site, name: '', isCopy: true } : site));
  }

  add(site: Site, compile: (seen: Seen) => Compiled | Abandon): void {
    const { listener, left } = this.file;
    const seen: Seen = { name: '' };
    let outcome: Compiled | Abandon;
    try {
      outcome = compile(seen);
    } catch (error) {
      const isGuarded = error instanceof Misuse && this.file.copied.has(site.call.loc);
      if (error instanceof Misuse && !isGuarded)
        listener.misused(error, { call: site.call, template: seen.name, variant: site.name });
      outcome = new Abandon(
        isGuarded ? { code: 'indirect-use', ...WHY.guarded } : error instanceof Misuse ? undefined : missFor(error),
      );
    }
    const copiesCalls = !(outcome instanceof Abandon) && mentionsApi(outcome, this.uses);
    // Its variant would hold this very call again, and the template would double in each round.
    if (copiesCalls && this.analysis.contains((outcome as Compiled).template, site.call))
      outcome = new Abandon({ code: 'over-budget', limit: 'depth', remedy: 'Move this call out of its own template.' });

    const compiled = outcome instanceof Abandon ? undefined : outcome;
    const variant = site.name || (site.kind === 'specialize' && compiled?.variants[0]?.name) || '';
    const reason = (outcome instanceof Abandon && outcome.miss) || NO_REASON;
    for (const miss of compiled?.misses ?? [reason])
      this.miss(withImportRemedy(miss, site, this.constants.surroundings), {
        call: site.call,
        template: seen.name,
        variant,
      });
    this.reports.push(() => (compiled ? listener.compiled(site, compiled) : left.set(site.call, reason)));
    this.constants.presumptions.expose(compiled?.exposures ?? [{ code: site.call, where: site.call }]);
    if (!compiled) return;
    place(site, compiled, this.edits);
    this.replaced.set(site.call, compiled.mentions);
    this.templates.add(compiled.template);
    this.isUnfinished ||= copiesCalls;
  }

  checkLessons(): void {
    const { lessons } = this.file;
    this.constants.checkPresumptions();
    // One call may have declared a name that another needs as a global.
    const hidesGlobal = [...lessons.globals].some((name) => this.taken.has(name) && !this.reserved.has(name));
    if (!lessons.isOutdated && !hidesGlobal) return;
    this.file.discarded++;
    throw new Restart();
  }

  /** Runs a step that the calls can do without. */
  survive<T>(step: () => T): T | undefined {
    try {
      return step();
    } catch (error) {
      const miss: Miss = { ...missFor(error), code: 'internal-error', name: 'unused' };
      return void this.replaced.forEach((_, call) => this.miss(miss, bare(call)));
    }
  }

  commit(edit: (edits: Edits) => void): void {
    const { file } = this;
    this.isUnfinished ||= this.linker.importsApi;
    file.isEditing = true;
    edit(this.edits);
    Object.assign(file, { isEditing: false, discarded: 0 }).history.push(this.uses.calls.size);
    for (const report of this.reports) report();
  }

  private miss(miss: Miss, subject: Subject): void {
    this.reports.push(() => this.file.listener.missed(miss, subject));
  }
}

const NO_REASON: Miss = { code: 'internal-error', detail: 'it gave up without a reason' };

function mentionsApi({ mentions }: Compiled, uses: ApiUses): boolean {
  return [...mentions].some((binding) => uses.bindings.has(binding));
}

export function inSourceOrder(calls: Call[]): Call[] {
  const position = ({ loc }: t.Node): number => (loc ? loc.start.line * 2 ** 26 + loc.start.column : 0);
  return calls.sort((x, y) => position(x) - position(y));
}
