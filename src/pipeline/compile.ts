/** Compiles one file for Babel: runs the pipeline, mends Babel's scope data, and reports. */
import fs from 'node:fs';
import type { BabelFile, NodePath, types as t } from '@babel/core';
import { languageOf } from '../analysis/scope';
import { MACRO, MAY_USE_API, RUNTIME } from '../api-names';
import { SpecializeError } from '../diagnostics/errors';
import { acceptedBy } from '../diagnostics/ignore';
import { Reporter } from '../diagnostics/reporter';
import { keepPragmas, shieldComparisons } from '../emit/printing';
import type { Decision } from '../evaluate/state/journal';
import type { DecisionDetail, Host } from '../host';
import type { Metadata, Variant } from '../metadata';
import { replaceDefined } from '../modules/forms/defined';
import { keepPromises } from '../modules/forms/promises';
import { Graph } from '../modules/graph';
import { Libraries } from '../modules/libraries';
import type { Parse } from '../modules/read';
import { recordSources } from '../modules/source-map';
import { unlistedPackageAt } from '../modules/unlisted';
import type { Settings } from '../options';
import { GraphBarrels } from '../requests/barrels';
import { byPath, definitionsIn } from '../syntax/defined';
import { looksLikeModule } from '../syntax/shapes';
import { useTypes, type Types } from '../syntax/tree';
import { missFor } from './faults';
import { FileRun, type Listener } from './file-run';
import { buildFile, compileFile } from './steps';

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

const SILENT: Listener = { compiled() {}, missed() {}, misused() {} };

export function compile(job: Job): void {
  const { file, program, settings, host, parse } = job;
  if (file.code && !(host.modules ? MAY_USE_API.test(file.code) : file.code.includes(job.macro ? MACRO : RUNTIME)))
    return;
  useTypes(job.types);
  const filename = file.opts.filename ?? undefined;
  // Resolvers give real paths.
  const real = host.modules && filename && fs.existsSync(filename) ? fs.realpathSync(filename) : filename;
  // A variant that another module exports can be a template too, so that module's own calls are compiled first.
  const prepare = (other: t.Program, name: string): void => {
    const blind = new Graph(undefined, undefined, name);
    new FileRun(other, blind, [RUNTIME, MACRO], settings.limits, SILENT, new GraphBarrels(blind, true)).guard(
      compileFile,
    );
  };
  const definitions = new Map([...byPath(host.definitions ?? new Map()), ...settings.define]);
  const graph = new Graph(
    host.modules,
    parse && { parse, prepare, definitions },
    real,
    job.modulesRemedy,
    new Libraries(settings.libraries, file.opts.cwd ?? undefined),
    !looksLikeModule(program.node),
  );

  const ownFile = program.node.loc?.filename;
  const fileOf = ({ loc }: t.Node): string | undefined => (loc?.filename === ownFile ? undefined : loc?.filename);
  const parentOf = (node: t.Node): t.Node | undefined =>
    (graph.modules.get(node.loc?.filename ?? '') ?? run).analysis?.usage(node)?.parent;
  const isAccepted = acceptedBy(file.ast.comments ?? [], file.code ?? '', parentOf);
  const reporter: Reporter = new Reporter(
    {
      filename,
      cwd: file.opts.cwd ?? process.cwd(),
      textOf: (other) => (other ? graph.modules.get(other)?.text : file.code),
      fileOf,
      parentOf,
      unlistedAt: (node) => {
        const { analysis } = graph.modules.get(node.loc?.filename ?? '') ?? run;
        return analysis && unlistedPackageAt(node, analysis, graph);
      },
      isAccepted: (call) => !fileOf(call) && isAccepted(call),
    },
    settings.limits,
  );
  const variants: Variant[] = [];
  const sources = job.macro ? [MACRO, RUNTIME] : [RUNTIME];
  const run: FileRun = new FileRun(
    program.node,
    graph,
    sources,
    settings.limits,
    listenerFor(reporter, variants, host),
  );
  try {
    const restore = replaceDefined(program.node, real, file.code ? definitionsIn(file.code, definitions) : definitions);
    const usesApi = run.guard(buildFile);
    restore();
    if (!usesApi) return;
    keepPromises(program.node, real);
    if (run.analysis && languageOf(run.analysis) !== 'javascript') shieldComparisons(program.node);
    keepPragmas(file.ast);
    const texts = [...graph.modules].flatMap(([name, module]) => (module ? [[name, module.text] as const] : []));
    if (real && texts.length > 0) recordSources(program.node, real, new Map(texts));
    // Walking the new code costs as much as all the rest of Babel's work.
    if (isLastReader(job)) program.skip();
    else refreshScopes(program);
  } catch (error) {
    if (error instanceof SpecializeError) throw error;
    const call = run.firstCall ?? program.node;
    const fault = { ...missFor(error), code: 'internal-error', name: 'fatal', remedy: undefined } as const;
    const { code, message, loc } = reporter.describe(fault, { call, template: '', variant: '' });
    throw new SpecializeError(code, message, loc);
  }
  publish(job, reporter, variants);
}

function listenerFor(reporter: Reporter, variants: Variant[], host: Host): Listener {
  return {
    isTraced: !!host.onDecisions,
    missed: (miss, subject) => reporter.report(miss, subject),
    misused({ problem }, subject) {
      const { code, message, loc } = reporter.describe(problem, subject);
      throw new SpecializeError(code, message, loc);
    },
    compiled({ call }, { template, templateName, support, variants: made, decisions }) {
      const detail = ({ node, subject, verdict, reason }: Decision): DecisionDetail => ({
        verdict,
        reason: reason.replace('{here}', () => `\`${reporter.quote(node)}\``),
        loc: reporter.locate(node),
        subject: reporter.sketch(subject),
      });
      host.onDecisions?.(reporter.locate(call), decisions.map(detail));
      const text = (flag: t.Node | string): string => (typeof flag === 'string' ? flag : reporter.text(flag));
      for (const { name, node, flags } of made) {
        const variant = { name, template: templateName, loc: reporter.locate(call) };
        variants.push(variant);
        host.onVariant?.({
          ...variant,
          flags: flags.map((items) => items.map(text).join(', ')),
          source: template,
          code: node,
          support,
        });
      }
    },
  };
}

/** Whether nothing but the printer will see the tree, as under the bundler adapters. */
function isLastReader({ file: { opts }, macro }: Job): boolean {
  const isKept = opts.ast || opts.cloneInputAst === false;
  return !macro && !isKept && opts.plugins?.length === 1 && !opts.presets?.length;
}

/** Later plugins trust Babel's scope data: the TypeScript preset deletes the imports that it calls unused. */
function refreshScopes(program: NodePath<t.Program>): void {
  // In older versions of @babel/traverse, crawling again adds to what the inner scopes already hold.
  if (!/resetScope/.test(String(program.scope.crawl))) {
    program.traverse({
      Scopable: ({ scope }) =>
        void Object.assign(scope, { bindings: Object.create(null), references: Object.create(null) }),
    });
  }
  program.scope.crawl();
}

function publish({ file, settings, host }: Job, { diagnostics, accepted }: Reporter, variants: Variant[]): void {
  for (const diagnostic of accepted) host.onAccepted?.(diagnostic);
  // The macro and the plugin can both run on one file.
  const earlier = (file.metadata as { specialize?: Metadata }).specialize;
  const specialize: Metadata = {
    variants: [...(earlier?.variants ?? []), ...variants],
    diagnostics: [
      ...(earlier?.diagnostics ?? []),
      ...diagnostics.map(({ code, message, loc }) => ({ code, message, loc })),
    ],
  };
  Object.assign(file.metadata, { specialize });
  const [first] = diagnostics;
  if (first && settings.onMissed === 'error') {
    throw new SpecializeError(first.code, diagnostics.map(({ message }) => message).join('\n\n'), first.loc);
  }
  if (settings.onMissed !== 'warn') return;
  for (const diagnostic of diagnostics) {
    if (host.warn) host.warn(diagnostic);
    else console.warn(diagnostic.message);
  }
}
