/** The adapter for esbuild, which has no transforms: a file belongs to the plugin that loads it. */
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import type { Loader, OnLoadArgs, OnLoadResult, PartialMessage, Plugin, PluginBuild } from 'esbuild';
import { MAY_USE_API, RUNTIME } from '../../api-names';
import type { Refusal, Syntax } from '../../host';
import { Libraries } from '../../modules/libraries';
import type { Options } from '../../options';
import { COMPONENT, EXTERNAL, leftAlone, NOT_A_FILE, notCode, SCRIPT, type Bundler } from '../core/bundler';
import { libraryText, LOADED_BY_ANOTHER } from '../core/libraries';
import { isLowering, needsItsCompiler } from '../core/lowering';
import { changedBy, givesAgain, isJson } from '../core/replay';
import { transform, withInlineMap } from '../core/transform';
import { setUpBunRuntime } from './bun';
import { definedBy, loaderOf, objectionTo } from './esbuild-options';
import { OtherPlugins, type Loaded } from './esbuild-plugins';

const CODE = /^[jt]sx?$/;

const TAKEN =
  'a plugin that is listed before `specialize()` loads it.\nList `specialize()` first: that plugin will still run.';

function textOf({ contents }: Loaded): string | undefined {
  return typeof contents === 'string' ? contents : contents && Buffer.from(contents).toString();
}

function syntaxFor(loader: Loader): Syntax {
  return loader === 'ts' ? ['typescript'] : loader === 'tsx' ? ['typescript', 'jsx'] : [];
}

class Esbuild {
  /** The files that have been offered to this plugin. */
  readonly offered = new Set<string>();
  private readonly libraries: Libraries;

  constructor(
    private readonly build: PluginBuild,
    private readonly others: OtherPlugins,
    private readonly options: Options,
  ) {
    this.libraries = new Libraries(options.libraries ?? []);
  }

  async onLoad(args: OnLoadArgs): Promise<OnLoadResult | undefined> {
    this.offered.add(args.path);
    const onDisk = await readFile(args.path, 'utf8').catch(() => '');
    if (args.with?.type) return undefined;
    const changed = this.libraries.rootOf(args.path) && libraryText(args.path, args.suffix, onDisk);
    if (changed && CODE.test(this.loaderOf(args.path)))
      return (await this.others.loadLater(args)) ?? { contents: changed, loader: this.loaderOf(args.path) };
    if (!MAY_USE_API.test(onDisk)) return undefined;
    // Taking the file must not keep a later plugin from it.
    const theirs = await this.others.loadLater(args);
    let code = (theirs && textOf(theirs)) ?? onDisk;
    let loader = this.loaderOf(args.path, theirs);
    delete theirs?.isIncomplete;
    if (!CODE.test(loader)) return theirs;
    // If all that it did was to take the types away, esbuild can do that afterwards.
    const usual = this.loaderOf(args.path);
    const isUntyped = /^tsx?$/.test(usual) && /^jsx?$/.test(loader);
    if (isUntyped && isLowering(args.path, onDisk, code) && !needsItsCompiler(args.path, onDisk))
      [code, loader] = [onDisk, usual];

    const warnings: PartialMessage[] = [...(theirs?.warnings ?? [])];
    const watchFiles = [...(theirs?.watchFiles ?? [])];
    const result = { ...theirs, pluginName: 'specialize', warnings, watchFiles };
    const bundler = this.bundler(watchFiles, warnings, (file) => (file === args.path ? loader : this.loaderOf(file)));
    try {
      const output = await transform({ filename: args.path, code }, this.options, bundler);
      // Without contents, esbuild reads the file itself.
      if (!output) return result;
      return { resolveDir: path.dirname(args.path), ...result, contents: withInlineMap(output), loader };
    } catch (error) {
      // Not thrown: esbuild would forget the files to watch.
      return { ...result, errors: [{ text: error instanceof Error ? error.message : String(error) }] };
    }
  }

  private loaderOf(filename: string, theirs?: Loaded): Loader {
    const loader = theirs?.contents === undefined ? 'default' : (theirs.loader ?? 'js');
    return loader === 'default' ? loaderOf(this.build.initialOptions, filename) : loader;
  }

  private async load(args: OnLoadArgs, text: string, watchFiles: string[]): Promise<string | Refusal> {
    const theirs = await this.others.load(args).catch(() => null);
    if (theirs === null) return changedBy('a plugin');
    watchFiles.push(...(theirs?.watchFiles ?? []));
    const loader = this.loaderOf(args.path, theirs);
    const isData = args.path.endsWith('.json');
    if (isData ? loader !== 'json' : !CODE.test(loader)) return notCode(loader);
    const code = theirs && textOf(theirs);
    if (!theirs || code === undefined || isLowering(args.path, text, code, /babel/.test(theirs.pluginName)))
      return text;
    const isMoved = theirs.resolveDir !== undefined && theirs.resolveDir !== path.dirname(args.path);
    if (theirs.isIncomplete || isMoved || (isData && !isJson(code))) return changedBy(theirs.pluginName);
    const isSteady = await givesAgain(() => this.others.load(args).then((again) => again && textOf(again)), code);
    return isSteady ? code : changedBy(theirs.pluginName);
  }

  private bundler(watchFiles: string[], warnings: PartialMessage[], loaderFor: (filename: string) => Loader): Bundler {
    const { initialOptions } = this.build;
    return {
      resolve: async (specifier, importer, isRequire) => {
        const from = { importer, resolveDir: path.dirname(importer), namespace: 'file' };
        const found = await this.build.resolve(specifier, {
          ...from,
          kind: isRequire ? 'require-call' : 'import-statement',
        });
        if (found.errors.length > 0) return undefined;
        if (found.external) return EXTERNAL;
        if (found.namespace !== 'file' || found.suffix) return NOT_A_FILE;
        const args = {
          path: found.path,
          namespace: 'file',
          suffix: '',
          pluginData: found.pluginData as unknown,
          with: {},
        };
        return {
          id: found.path,
          load: (text) => this.load(args, text, watchFiles),
          whyNotReached: async () => ((await this.others.load(args)) ? LOADED_BY_ANOTHER : undefined),
        };
      },
      depend: (filename) => watchFiles.push(filename),
      warn: ({ code, message }) => warnings.push({ id: code, text: message }),
      dropsIn: () => initialOptions,
      // Bun has the same interface, and a `NODE_ENV` of its own.
      defined: definedBy(initialOptions, 'version' in this.build.esbuild),
      syntaxOf: (filename) => syntaxFor(loaderFor(filename)),
      objection: (texts) => objectionTo(initialOptions, texts),
    };
  }
}

export function createPlugin(options: Options): Plugin {
  const plugin: Plugin = {
    name: 'specialize',
    setup(build) {
      if (!('initialOptions' in build)) return setUpBunRuntime(build, options);
      const adapter = new Esbuild(build, new OtherPlugins(build, plugin), options);
      build.onLoad({ filter: /\.([cm]?[jt]sx?|vue|svelte)$/, namespace: 'file' }, (args) => adapter.onLoad(args));

      // A file that never came here shows when it imports the runtime.
      const taken = new Set<string>();
      build.onResolve({ filter: new RegExp(`^${RUNTIME}$`) }, ({ importer, namespace }) => {
        if (
          namespace === 'file' &&
          (SCRIPT.test(importer) || COMPONENT.test(importer)) &&
          !adapter.offered.has(importer)
        )
          taken.add(importer);
        return undefined;
      });
      build.onEnd(() => {
        const messages = [...taken].map((file) => ({ text: leftAlone(file, TAKEN).message }));
        taken.clear();
        return options.onMissed === 'ignore'
          ? {}
          : { [options.onMissed === 'error' ? 'errors' : 'warnings']: messages };
      });
    },
  };
  return plugin;
}
