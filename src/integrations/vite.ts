import { MAY_USE_API } from '../api-names';
import type { Refusal } from '../host';
import { isInstalled } from '../modules/libraries';
import type { Defines } from '../syntax/defined';
import { notCode } from './core/bundler';
import type { Drops } from './core/dropped';
import { defineAdapter, type RollupLikePlugin } from './core/entry-point';
import { definedByVite, type DefiningConfig } from './hosts/definitions';
import type { Context, Plugin } from './hosts/rollup-hooks';
import { flatten, RollupLike, type InputOptions } from './hosts/rollup-like';

type DefineCacheKey = (generate: (file: { sourceCode: string }) => false | undefined) => void;

interface Vitest {
  defineCacheKeyGenerator?: DefineCacheKey;
  experimental_defineCacheKeyGenerator?: DefineCacheKey;
}

interface Config extends DefiningConfig {
  cacheDir: string;
  isWorker: boolean;
  plugins: Plugin[];
  /** Only under Vitest. */
  test?: { server?: { deps?: { inline?: unknown } } };
  assetsInclude(filename: string): boolean;
  /** Vite 7 compiles with esbuild, and Vite 8 with Oxc. */
  esbuild?: Drops | false;
  oxc?: unknown;
  build: { lib?: unknown; rolldownOptions?: InputOptions };
}

/** The names of Vite's own plugins. Some from elsewhere are named alike, but the user lists those. */
const BUILT_IN = /^(vite:|native:|alias$)/;

const PRE_BUNDLED: Refusal = {
  reason: 'the dev server has pre-bundled',
  remedy: 'List the package in `optimizeDeps.exclude`.',
};

const RUN_BY_NODE: Refusal = {
  reason: 'the server leaves to Node',
  remedy: 'List the package in `ssr.noExternal` or, under Vitest, in `test.server.deps.inline`.',
};

class Vite extends RollupLike {
  private config: Config | undefined;

  configResolved(config: Config): void {
    this.config = config;
    if (config.command === 'build') this.input = config.build.rolldownOptions ?? {};
    // The config of a worker has plugins of its own.
    if (config.isWorker || !this.listed.some(({ name }) => name === 'specialize'))
      this.listed = config.plugins.filter(({ name }) => !BUILT_IN.test(name));
    config.plugins.splice(0, Infinity, ...this.withLaterTurns(config.plugins));
  }

  protected override pluginsOf({ environment }: Context): Plugin[] {
    const plugins = environment?.plugins ?? this.config?.plugins ?? [];
    return plugins.filter((plugin) => !BUILT_IN.test(plugin.name) || this.positionOf(plugin) >= 0);
  }

  protected override dropsIn(filename: string): Drops {
    if (!this.config || 'oxc' in this.config) return super.dropsIn(filename);
    // The dev server has no need of esbuild for plain JavaScript.
    const isCompiled = this.config.command === 'build' || /\.(m?ts|[jt]sx)$/.test(filename);
    return (isCompiled && this.config.esbuild) || {};
  }

  protected override definedIn({ environment }: Context): Defines {
    return this.config ? definedByVite(this.config, environment?.config) : new Map();
  }

  protected override refusalOf(filename: string): Refusal | undefined {
    return this.config?.assetsInclude(filename) ? notCode('asset') : super.refusalOf(filename);
  }

  // A pre-bundled package is not read. Its bundle may not be written yet, and code taken from its source would
  // import a second copy of its modules. The dev server marks every other file of a package with a version.
  protected override fileOf(id: string): string | Refusal {
    return id.startsWith(`${this.config?.cacheDir}/`) ? PRE_BUNDLED : id.replace(/\?v=\w+$/, '');
  }

  // Node would load the package as it is on disk, beside the instance that a variant imports from.
  protected override async whyNotReached(
    context: Context,
    filename: string,
    text: string,
  ): Promise<Refusal | undefined> {
    const { command, test } = this.config ?? {};
    const { consumer, resolve } = context.environment?.config ?? {};
    const name = this.libraries.packageOf(filename)?.name;
    const lists = (item: unknown): boolean =>
      item === true ||
      item === name ||
      (item instanceof RegExp && [name, filename].some((text) => text?.search(item) !== -1));
    const isInlined = [resolve?.noExternal, test?.server?.deps?.inline].flat().some(lists);
    const isLeft = command === 'serve' && (consumer !== 'client' || !!test) && isInstalled(filename) && !isInlined;
    return isLeft ? RUN_BY_NODE : super.whyNotReached(context, filename, text);
  }

  protected override depend(context: Context, filename: string): void {
    context.addWatchFile(filename);
    // When a file changes, the dev server keeps the compiled code of the modules that import it, and only updates the
    // URL in the import. Under a second name, which nothing imports, the file counts as an input of the transform.
    if (this.config?.command === 'serve') context.addWatchFile(`${filename}?specialize`);
  }
}

/** Vitest's `fsModuleCache` keys a file by its own text alone. */
function configureVitest(vitest: Vitest): void {
  const define = vitest.defineCacheKeyGenerator ?? vitest.experimental_defineCacheKeyGenerator;
  define?.(({ sourceCode }) => (MAY_USE_API.test(sourceCode) ? false : undefined));
}

export = defineAdapter<RollupLikePlugin>((options) => {
  const adapter = new Vite(options);
  return {
    name: 'specialize',
    enforce: 'pre',
    config: async ({ plugins }: InputOptions) => void (adapter.listed = await flatten(plugins)),
    configResolved: (config: Config) => adapter.configResolved(config),
    configureVitest,
    ...adapter.libraryHooks(),
    transform: adapter.earlyHook(),
  };
});
