/** The pipeline for one file: find calls -> read arguments -> evaluate -> tidy -> name -> place -> remove what is unused. */
import fs from 'node:fs';
import type { BabelFile, NodePath, types as t } from '@babel/core';
import { analyse } from './analysis/analyse';
import type { Analysis } from './analysis/scope';
import { Timing } from './analysis/timing';
import { compileCall, type Compiled, type FileState } from './calls/compile-call';
import { ApiUses, MACRO, RUNTIME } from './calls/find';
import { readyCalls } from './calls/order';
import { siteOf, type Site } from './calls/site';
import { Misuse, type Miss } from './diagnostics/catalogue';
import { SpecializeError } from './diagnostics/errors';
import { Reporter, type Subject } from './diagnostics/reporter';
import { Edits } from './emit/edits';
import { place } from './emit/place';
import { removeUnused, type Round } from './emit/unused';
import { Constants } from './evaluate/constants';
import { Abandon } from './evaluate/context';
import type { Host, Metadata } from './host';
import { Graph } from './modules/graph';
import type { Parse } from './modules/read';
import { recordSources } from './modules/source-map';
import { Linker } from './modules/linker';
import type { Settings } from './options';
import * as b from './syntax/build';
import { at, dropNote } from './syntax/residual';
import { staticKey, unwrap, type Call } from './syntax/shapes';
import { useTypes, type Types } from './syntax/tree';

export interface Job {
  program: NodePath<t.Program>;
  file: BabelFile;
  types: Types;
  settings: Settings;
  host: Host;
  /** The host Babel's parser, for other modules. */
  parse?: Parse;
  /** What to tell a user who needs another module read, if `host.modules` is missing. */
  modulesRemedy?: string;
  /** Treat `babel-plugin-specialize/macro` as the API. */
  macro?: boolean;
}

/** Each round compiles the calls whose templates the one before has made. */
const MAX_ROUNDS = 32;

export function compile(job: Job): void {
  const { code } = job.file;
  if (code && !code.includes(job.macro ? MACRO : RUNTIME)) return;
  useTypes(job.types);
  new FileCompiler(job).run();
}

class FileCompiler {
  private readonly reporter: Reporter;
  private readonly variants: Metadata['variants'] = [];
  /** Calls that stay calls. */
  private readonly left = new Set<t.Node>();
  private readonly filename: string | undefined;
  private readonly graph: Graph;
  private analysis: Analysis;

  constructor(private readonly job: Job) {
    const { file, program, settings } = job;
    this.filename = file.opts.filename ?? undefined;
    // Resolvers give real paths.
    const real =
      job.host.modules && this.filename && fs.existsSync(this.filename)
        ? fs.realpathSync(this.filename)
        : this.filename;
    this.graph = new Graph(job.host.modules, job.parse, real, job.modulesRemedy);
    this.analysis = analyse(program.node, real);
    const ownFile = program.node.loc?.filename;
    this.reporter = new Reporter(
      {
        filename: this.filename,
        cwd: file.opts.cwd ?? process.cwd(),
        textOf: (other) => (other ? this.graph.modules.get(other)?.text : file.code),
        fileOf: ({ loc }) => (loc?.filename === ownFile ? undefined : loc?.filename),
        keyOf: (node) => {
          const { parent } = (
            this.graph.modules.get(node.loc?.filename ?? '') ?? { analysis: this.analysis }
          ).analysis.usage(node);
          return parent.type === 'ObjectProperty' ? staticKey(parent) : undefined;
        },
      },
      settings.limits,
    );
  }

  run(): void {
    const sources = this.job.macro ? [MACRO, RUNTIME] : [RUNTIME];
    let uses = new ApiUses(this.analysis, sources);
    if (uses.sources.length === 0) return;
    for (let round = 1; this.compileRound(uses, round === MAX_ROUNDS); round++) {
      this.analysis = analyse(this.job.program.node, this.graph.filename);
      uses = new ApiUses(this.analysis, sources);
    }
    const subject = (call: t.Node): Subject => ({ call, template: '', variant: '' });
    for (const node of uses.indirect) this.reporter.report({ code: 'indirect-use', node }, subject(node));
    for (const node of uses.hidden) this.reporter.report({ code: 'dynamic-scope', node }, subject(node));
    // Whatever is left needs the run-time implementation.
    for (const source of uses.sources)
      if (source.value === MACRO) Object.assign(source, { value: RUNTIME, extra: undefined });
    const texts = new Map(
      [...this.graph.modules].flatMap(([name, module]) => (module ? [[name, module.text] as const] : [])),
    );
    if (texts.size > 0 && this.graph.filename) recordSources(this.job.program.node, this.graph.filename, texts);
    this.refreshScopes();
    this.publish();
  }

  /** Says whether there is more to do. */
  private compileRound(uses: ApiUses, isLast: boolean): boolean {
    const { analysis } = this;
    const apiCall = (node: t.Node): ReturnType<ApiUses['calls']['get']> => uses.calls.get(unwrap(node));
    const timing = new Timing((node) => uses.calls.has(node));
    const round: Round = { analysis, uses, timing, edits: new Edits(analysis), replaced: new Map() };
    let isUnfinished = true;
    if (uses.compiled.length > 0) {
      for (const node of uses.compiled) {
        const literal = at(node, b.literal(true));
        dropNote(literal);
        round.edits.replace(node, literal);
        round.replaced.set(node, new Set());
      }
    } else {
      const { limits } = this.job.settings;
      const constants = new Constants({
        limits,
        timing,
        apiCall,
        modules: this.graph,
      });
      const file: FileState = {
        uses,
        constants,
        linker: new Linker(this.graph, analysis),
        taken: new Set(analysis.names),
      };
      const pending = inSourceOrder([...uses.calls.keys()].filter((call) => !this.left.has(call)) as Call[]);
      const ready = isLast ? [] : readyCalls(pending, analysis);
      const done = ready
        .map((call) => siteOf(call, uses.calls.get(call) ?? 'specialize', analysis))
        .map((site) => ({ site, compiled: this.compileSite(site, file) }));
      for (const { site, compiled } of done) {
        if (!compiled) this.left.add(site.call);
        else {
          place(site, compiled, round.edits);
          round.replaced.set(site.call, compiled.mentions);
        }
      }
      if (isLast)
        for (const call of pending)
          this.reporter.report({ code: 'over-budget', limit: 'depth' }, { call, template: '', variant: '' });
      const copiesCalls = done.some(({ compiled }) =>
        [...(compiled?.mentions ?? [])].some((binding) => uses.bindings.has(binding)),
      );
      file.linker.addImports(round.edits);
      isUnfinished = !isLast && (ready.length < pending.length || copiesCalls || file.linker.importsApi);
    }
    removeUnused(round);
    round.edits.apply();
    return isUnfinished;
  }

  private compileSite(site: Site, file: FileState): Compiled | undefined {
    const subject: Subject = { call: site.call, template: '', variant: site.name };
    let compiled: Compiled | Abandon;
    try {
      compiled = compileCall(site, file, (name) => (subject.template = name));
    } catch (error) {
      if (error instanceof Misuse) {
        const { code, message, loc } = this.reporter.describe(error.problem, subject);
        throw new SpecializeError(code, message, loc);
      }
      compiled = new Abandon(missFor(error));
    }
    if (compiled instanceof Abandon)
      return void this.reporter.report(
        compiled.miss ?? { code: 'internal-error', detail: 'it gave up without a reason' },
        subject,
      );

    subject.variant ||= site.kind === 'specialize' ? (compiled.variants[0]?.name ?? '') : '';
    for (const miss of compiled.misses) this.reporter.report(miss, subject);
    const { templateName, template } = compiled.outcome;
    for (const { name, node, flags } of compiled.variants) {
      const variant = { name, template: templateName, loc: this.reporter.locate(site.call) };
      this.variants.push(variant);
      this.job.host.onVariant?.({
        ...variant,
        flags: flags.map((items) =>
          items.map((item) => (typeof item === 'string' ? item : this.reporter.text(item))).join(', '),
        ),
        source: template.fn.node,
        code: node,
        support: compiled.support,
      });
    }
    return compiled;
  }

  /** Later plugins trust Babel's scope data: the TypeScript preset deletes the imports that it calls unused. */
  private refreshScopes(): void {
    const { program } = this.job;
    // Before 7.27, crawling again adds to what the inner scopes already hold.
    if (!/resetScope/.test(String(program.scope.crawl))) {
      program.traverse({
        Scopable: ({ scope }) =>
          void Object.assign(scope, { bindings: Object.create(null), references: Object.create(null) }),
      });
    }
    program.scope.crawl();
  }

  private publish(): void {
    const { file, settings, host } = this.job;
    const { diagnostics } = this.reporter;
    const earlier = (file.metadata as { specialize?: Metadata }).specialize;
    const specialize: Metadata = {
      variants: [...(earlier?.variants ?? []), ...this.variants],
      diagnostics: [
        ...(earlier?.diagnostics ?? []),
        ...diagnostics.map(({ code, message, loc }) => ({ code, message, loc })),
      ],
    };
    Object.assign(file.metadata, { specialize });
    const [first] = diagnostics;
    if (first && settings.onMissed === 'error')
      throw new SpecializeError(first.code, diagnostics.map(({ message }) => message).join('\n\n'), first.loc);
    if (settings.onMissed !== 'warn') return;
    for (const diagnostic of diagnostics) {
      if (host.warn) host.warn(diagnostic);
      else console.warn(diagnostic.message);
    }
  }
}

function inSourceOrder(calls: Call[]): Call[] {
  const position = ({ loc }: t.Node): number => (loc ? loc.start.line * 2 ** 26 + loc.start.column : 0);
  return calls.sort((x, y) => position(x) - position(y));
}

function missFor(error: unknown): Miss {
  if (error instanceof RangeError && /call stack/.test(error.message))
    return { code: 'over-budget', limit: 'depth', remedy: 'Nest the code less deeply.' };
  if (process.env.SPECIALIZE_DEBUG) throw error;
  return { code: 'internal-error', detail: error instanceof Error ? error.message : String(error) };
}
