/**
 * The pipeline for one program: find calls -> read arguments -> evaluate -> tidy -> name -> place -> remove what is
 * unused. It runs again for as long as one call's output is another's input.
 */
import path from 'node:path';
import type { types as t } from '@babel/core';
import { analyse } from '../analysis/analyse';
import type { Analysis } from '../analysis/scope';
import { Timing } from '../analysis/timing';
import { MACRO, RUNTIME } from '../api-names';
import { Misuse, type Miss } from '../diagnostics/catalogue';
import { SpecializeError } from '../diagnostics/errors';
import type { Subject } from '../diagnostics/reporter';
import { Edits } from '../emit/edits';
import { Linker } from '../emit/linker';
import { place } from '../emit/place';
import { findUnused, removeUnused, type Round, type Unused } from '../emit/unused';
import { Abandon } from '../evaluate/state/context';
import { Constants, type Lessons } from '../evaluate/walk/bindings/constants';
import type { Graph } from '../modules/graph';
import { mentionsOf } from '../modules/importers';
import type { Limits } from '../options';
import { withImportRemedy } from '../requests/arguments';
import { GraphBarrels } from '../requests/barrels';
import { ApiUses, type Barrels } from '../requests/find';
import { readyCalls } from '../requests/order';
import { siteOf, type Site } from '../requests/site';
import { at } from '../residual/notes';
import { isTypeOnly, unwrap, type Call } from '../syntax/shapes';
import { likelyCalls, mentionsOfPackage, missFor } from './faults';
import { compileCall, type Compiled, type FileState } from './steps';

export interface Listener {
  compiled(site: Site, compiled: Compiled): void;
  missed(miss: Miss, subject: Subject): void;
  /** May throw, to fail the build. */
  misused(misuse: Misuse, subject: Subject): void;
}

/** What a round will do to the tree, which is untouched until then. */
interface Draft extends Round {
  edits: Edits;
  linker: Linker;
  /** What to tell the listener, if the draft is used. */
  reports: (() => void)[];
  /** Another round is needed. */
  isUnfinished: boolean;
}

const MAX_ROUNDS = 32;
/** Each draft only adds to the lessons, so this is reached only by code built to reach it. */
const MAX_DRAFTS = 8;

export class Rounds {
  analysis: Analysis | undefined;
  /** To name in the message, if the build has to fail. */
  firstCall: t.Node | undefined;
  /** Calls that stay calls. */
  private readonly left = new Set<t.Node>();
  private readonly lessons: Lessons = { writes: new Map(), globals: new Set(), isOutdated: false };
  private readonly barrels: Barrels;
  /** The tree is half changed, so a fault cannot be survived. */
  private isEditing = false;

  /** `isBlind`: the file is compiled only to be read, with a graph that sees no other. */
  constructor(
    private readonly program: t.Program,
    private readonly graph: Graph,
    private readonly limits: Limits,
    private readonly listener: Listener,
    isBlind = false,
  ) {
    this.barrels = new GraphBarrels(graph, isBlind);
  }

  /** `sources` are the module names that mean the API. Says whether the program imports any of it. */
  run(sources: readonly string[]): boolean {
    const wasModule = looksLikeModule(this.program);
    try {
      if (!this.runRounds(sources)) return false;
    } catch (error) {
      if (this.isEditing || error instanceof SpecializeError) throw error;
      const calls = likelyCalls(this.program, sources);
      if (calls.length === 0) return false;
      for (const call of calls) if (!this.left.has(call)) this.listener.missed(missFor(error), bare(call));
    }
    // With no import or export left, a bundler would run the file as a sloppy script.
    if (wasModule && !looksLikeModule(this.program))
      this.program.body.push({ type: 'ExportNamedDeclaration', specifiers: [] });
    // Whatever is left needs the run-time implementation.
    for (const source of sources.includes(MACRO) ? mentionsOfPackage(this.program, [MACRO]) : [])
      Object.assign(source, { value: RUNTIME, extra: undefined });
    return true;
  }

  private runRounds(sources: readonly string[]): boolean {
    const findUses = (): ApiUses =>
      new ApiUses((this.analysis = analyse(this.program, this.graph.filename)), sources, this.barrels);
    let uses = findUses();
    if (uses.sources.length === 0) return false;
    [this.firstCall] = [...uses.calls.keys(), ...uses.sources];
    for (let count = 1, isLast = false; this.runRound(uses, isLast); count++) {
      const before = uses.calls.size;
      uses = findUses();
      // A template with two calls of itself doubles their number each time.
      const isMultiplying = count > 1 && uses.calls.size > Math.max(before, this.limits.variants);
      isLast ||= isMultiplying || count + 1 === MAX_ROUNDS;
    }
    for (const node of uses.indirect) this.listener.missed({ code: 'indirect-use', node }, bare(node));
    for (const node of uses.hidden) this.listener.missed({ code: 'dynamic-scope', node }, bare(node));
    for (const { node, isFindable } of uses.exports) {
      if (isFindable && this.isReadByImporters()) continue;
      this.listener.missed(
        {
          code: 'indirect-use',
          node,
          detail: 'is passed on to files that cannot see what it is',
          remedy: isFindable ? UNREAD : RENAMED,
        },
        bare(node),
      );
    }
    return true;
  }

  private isReadByImporters(): boolean {
    const { filename } = this.graph;
    return filename !== undefined && this.graph.resolve(`./${path.basename(filename)}`, filename) === filename;
  }

  /** Says whether there is more to do. */
  private runRound(uses: ApiUses, isLast: boolean): boolean {
    let draft = this.draft(uses, isLast);
    for (let count = 1; this.lessons.isOutdated; count++) draft = this.draft(uses, isLast || count === MAX_DRAFTS);
    const { analysis, edits, linker, reports } = draft;
    let unused: Unused = new Map();
    try {
      unused = findUnused(draft);
    } catch (error) {
      const miss: Miss = { ...missFor(error), code: 'internal-error', name: 'unused' };
      for (const call of draft.replaced.keys()) reports.push(() => this.listener.missed(miss, bare(call)));
    }
    this.isEditing = true;
    linker.addImports(edits, uses.quote);
    removeUnused(unused, analysis, edits);
    edits.apply();
    this.isEditing = false;
    for (const report of reports) report();
    return draft.isUnfinished;
  }

  private draft(uses: ApiUses, isLast: boolean): Draft {
    const { limits, graph, lessons } = this;
    const { analysis } = uses;
    lessons.isOutdated = false;
    const constants = new Constants({
      limits,
      lessons,
      timing: new Timing((node) => uses.calls.has(node)),
      modules: {
        imported: (binding) => graph.imported(binding),
        exported: (module, name) => graph.exported(module, name),
        whyNotImported: (binding) => graph.whyNotImported(binding),
        mentionsOf: (binding) => mentionsOf(binding, graph, analysis),
      },
      apiCall: (node) => uses.calls.get(unwrap(node)),
      holdsApiCall: (node) => uses.holders.has(node),
    });
    const draft: Draft = {
      analysis,
      uses,
      constants,
      replaced: new Map(),
      templates: new Set(),
      edits: new Edits(analysis),
      linker: new Linker(graph, analysis),
      reports: [],
      // Templates and flags may depend on `specialize.compiled`, so that has a round of its own.
      isUnfinished: uses.compiled.length > 0,
    };
    for (const node of uses.compiled) {
      draft.edits.replace(node, at(node, { type: 'BooleanLiteral', value: true }));
      draft.replaced.set(node, new Set());
    }
    if (!draft.isUnfinished) this.compileCalls(draft, isLast);
    return draft;
  }

  private compileCalls(draft: Draft, isLast: boolean): void {
    const { analysis, uses, constants, linker, reports } = draft;
    const { globals } = this.lessons;
    const pending = inSourceOrder([...uses.calls.keys()].filter((call) => !this.left.has(call)) as Call[]);
    if (isLast) {
      for (const call of pending)
        reports.push(() => this.listener.missed({ code: 'over-budget', limit: 'depth' }, bare(call)));
      return;
    }
    const reserved = new Set([...analysis.names, ...globals]);
    const file: FileState = { uses, constants, linker, taken: new Set(reserved) };
    const ready = readyCalls(pending, analysis);
    draft.isUnfinished = ready.length < pending.length;
    for (const call of ready) {
      const site = siteOf(call, uses.calls.get(call) ?? 'specialize', analysis);
      const compiled = this.compileSite(site, file, reports);
      if (!compiled) {
        reports.push(() => this.left.add(call));
        continue;
      }
      place(site, compiled, draft.edits);
      draft.replaced.set(call, compiled.mentions);
      draft.templates.add(compiled.template);
      draft.isUnfinished ||= mentionsApi(compiled, uses);
    }
    draft.isUnfinished ||= linker.importsApi;
    // One call has declared a name that another needs as a global.
    this.lessons.isOutdated ||= [...globals].some((name) => file.taken.has(name) && !reserved.has(name));
  }

  private compileSite(site: Site, file: FileState, reports: Draft['reports']): Compiled | undefined {
    const subject: Subject = { call: site.call, template: '', variant: site.name };
    let compiled: Compiled | Abandon;
    try {
      compiled = compileCall(site, file, (name) => (subject.template = name));
    } catch (error) {
      if (error instanceof Misuse) return void this.listener.misused(error, subject);
      compiled = new Abandon(missFor(error));
    }
    // Its variant would hold this very call again, and the template would double in each round.
    if (
      !(compiled instanceof Abandon) &&
      site.analysis.contains(compiled.template, site.call) &&
      mentionsApi(compiled, file.uses)
    ) {
      compiled = new Abandon({
        code: 'over-budget',
        limit: 'depth',
        remedy: 'Move this call out of its own template.',
      });
    }
    const missed = (miss: Miss): void => {
      const told = withImportRemedy(miss, site, file.constants.surroundings);
      reports.push(() => this.listener.missed(told, subject));
    };
    if (compiled instanceof Abandon)
      return void missed(compiled.miss ?? { code: 'internal-error', detail: 'it gave up without a reason' });
    const done = compiled;
    if (site.kind === 'specialize') subject.variant ||= done.variants[0]?.name ?? '';
    done.misses.forEach(missed);
    reports.push(() => this.listener.compiled(site, done));
    return done;
  }
}

const RENAMED = 'Export it under the name `specialize`, or import it from the package wherever it is used.';
const UNREAD =
  'List this file in the `modules` option, or use a bundler adapter, or import the API from the package wherever it is used.';

function mentionsApi({ mentions }: Compiled, uses: ApiUses): boolean {
  return [...mentions].some((binding) => uses.bindings.has(binding));
}

function looksLikeModule({ body }: t.Program): boolean {
  return body.some((node) => /^(Import|Export)/.test(node.type) && !isTypeOnly(node));
}

function bare(call: t.Node): Subject {
  return { call, template: '', variant: '' };
}

function inSourceOrder(calls: Call[]): Call[] {
  const position = ({ loc }: t.Node): number => (loc ? loc.start.line * 2 ** 26 + loc.start.column : 0);
  return calls.sort((x, y) => position(x) - position(y));
}
