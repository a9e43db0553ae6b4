/**
 * The pipeline for one program: find calls -> read arguments -> evaluate -> tidy -> name -> place -> remove what is
 * unused. It runs again for as long as one call's output is another's input.
 */
import type { types as t } from '@babel/core';
import { analyse } from './analysis/analyse';
import type { Analysis } from './analysis/scope';
import { Timing } from './analysis/timing';
import { MACRO, RUNTIME } from './api-names';
import { withImportRemedy } from './calls/arguments';
import { compileCall, type Compiled, type FileState } from './calls/compile-call';
import { ApiUses } from './calls/find';
import { readyCalls } from './calls/order';
import { siteOf, type Site } from './calls/site';
import { Misuse, type Miss } from './diagnostics/catalogue';
import type { Subject } from './diagnostics/reporter';
import { Edits } from './emit/edits';
import { place } from './emit/place';
import { removeUnused, type Round } from './emit/unused';
import { Constants } from './evaluate/constants';
import { Abandon } from './evaluate/context';
import type { Graph } from './modules/graph';
import { Linker } from './modules/linker';
import type { Limits } from './options';
import { at } from './syntax/residual';
import { isTypeOnly, unwrap, type Call } from './syntax/shapes';

export interface Listener {
  compiled(site: Site, compiled: Compiled): void;
  missed(miss: Miss, subject: Subject): void;
  /** May throw, to fail the build. */
  misused(misuse: Misuse, subject: Subject): void;
}

const MAX_ROUNDS = 32;

export class Rounds {
  analysis: Analysis;
  /** Calls that stay calls. */
  private readonly left = new Set<t.Node>();

  constructor(
    private readonly program: t.Program,
    private readonly graph: Graph,
    private readonly limits: Limits,
    private readonly listener: Listener,
  ) {
    this.analysis = analyse(program, graph.filename);
  }

  /** `sources` are the module names that mean the API. Says whether the program imports any of them. */
  run(sources: readonly string[]): boolean {
    let uses = new ApiUses(this.analysis, sources);
    if (uses.sources.length === 0) return false;
    const wasModule = looksLikeModule(this.program);
    for (let count = 1, isLast = false; this.runRound(uses, isLast); count++) {
      const before = uses.calls.size;
      this.analysis = analyse(this.program, this.graph.filename);
      uses = new ApiUses(this.analysis, sources);
      // A template with two calls of itself doubles their number each time.
      const isMultiplying = count > 1 && uses.calls.size > Math.max(before, this.limits.variants);
      isLast ||= isMultiplying || count + 1 === MAX_ROUNDS;
    }
    // With no import or export left, a bundler would run the file as a sloppy script.
    if (wasModule && !looksLikeModule(this.program))
      this.program.body.push({ type: 'ExportNamedDeclaration', specifiers: [] });
    for (const node of uses.indirect) this.listener.missed({ code: 'indirect-use', node }, bare(node));
    for (const node of uses.hidden) this.listener.missed({ code: 'dynamic-scope', node }, bare(node));
    // Whatever is left needs the run-time implementation.
    for (const source of uses.sources)
      if (source.value === MACRO) Object.assign(source, { value: RUNTIME, extra: undefined });
    return true;
  }

  /** Says whether there is more to do. */
  private runRound(uses: ApiUses, isLast: boolean): boolean {
    const { analysis, limits, graph } = this;
    const timing = new Timing((node) => uses.calls.has(node));
    const constants = new Constants({
      limits,
      timing,
      modules: graph,
      apiCall: (node) => uses.calls.get(unwrap(node)),
      holdsApiCall: (node) => uses.holders.has(node),
    });
    const round: Round = { analysis, uses, constants, edits: new Edits(analysis), replaced: new Map() };
    for (const node of uses.compiled) {
      round.edits.replace(node, at(node, { type: 'BooleanLiteral', value: true }));
      round.replaced.set(node, new Set());
    }
    // Templates and flags may depend on `specialize.compiled`, so that has a round of its own.
    const isUnfinished = uses.compiled.length > 0 || this.compileCalls(round, isLast);
    removeUnused(round);
    round.edits.apply();
    return isUnfinished;
  }

  private compileCalls({ analysis, uses, constants, edits, replaced }: Round, isLast: boolean): boolean {
    const pending = inSourceOrder([...uses.calls.keys()].filter((call) => !this.left.has(call)) as Call[]);
    if (isLast) {
      for (const call of pending) this.listener.missed({ code: 'over-budget', limit: 'depth' }, bare(call));
      return false;
    }
    const file: FileState = {
      uses,
      constants,
      linker: new Linker(this.graph, analysis),
      taken: new Set(analysis.names),
    };
    const ready = readyCalls(pending, analysis).map((call) =>
      siteOf(call, uses.calls.get(call) ?? 'specialize', analysis),
    );
    let copiesCalls = false;
    // Every call is compiled before any is placed, since each may read any part of the tree.
    for (const [site, compiled] of ready.map((item) => [item, this.compileSite(item, file)] as const)) {
      if (!compiled) {
        this.left.add(site.call);
        continue;
      }
      place(site, compiled, edits);
      replaced.set(site.call, compiled.mentions);
      copiesCalls ||= mentionsApi(compiled, uses);
    }
    file.linker.addImports(edits, uses.quote);
    return ready.length < pending.length || copiesCalls || file.linker.importsApi;
  }

  private compileSite(site: Site, file: FileState): Compiled | undefined {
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
    const missed = (miss: Miss): void =>
      this.listener.missed(withImportRemedy(miss, site, file.constants.surroundings), subject);
    if (compiled instanceof Abandon)
      return void missed(compiled.miss ?? { code: 'internal-error', detail: 'it gave up without a reason' });
    if (site.kind === 'specialize') subject.variant ||= compiled.variants[0]?.name ?? '';
    compiled.misses.forEach(missed);
    this.listener.compiled(site, compiled);
    return compiled;
  }
}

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

function missFor(error: unknown): Miss {
  if (error instanceof RangeError && /call stack/.test(error.message)) {
    return { code: 'over-budget', limit: 'depth', remedy: 'Nest the code less deeply.' };
  }
  if (process.env.SPECIALIZE_DEBUG) throw error;
  return { code: 'internal-error', detail: error instanceof Error ? error.message : String(error) };
}
