import { API, adapt, createBundlerPlugin, type Context } from './bundler-plugin';
import { defineAdapter, type RollupLikePlugin } from './entry-point';
import { resolve } from './rollup-like';

type DefineCacheKey = (generate: (file: { sourceCode: string }) => false | undefined) => void;

interface Vitest {
  defineCacheKeyGenerator?: DefineCacheKey;
  experimental_defineCacheKeyGenerator?: DefineCacheKey;
}

/** Vitest's `fsModuleCache` keys a file by its own text alone. */
function configureVitest(vitest: Vitest): void {
  const define = vitest.defineCacheKeyGenerator ?? vitest.experimental_defineCacheKeyGenerator;
  define?.(({ sourceCode }) => (sourceCode.includes(API) ? false : undefined));
}

export = defineAdapter<RollupLikePlugin>((options) => {
  let cacheDir = '';
  let isServing = false;

  function configResolved(config: { cacheDir: string; command: string }): void {
    cacheDir = `${config.cacheDir}/`;
    isServing = config.command === 'serve';
  }

  async function resolveSource(context: Context, specifier: string, importer: string): Promise<string | undefined> {
    const id = await resolve(context, specifier, importer);
    // A pre-bundled package is not read. Its bundle may not be written yet, and code taken from its source would
    // import a second copy of its modules. The dev server marks every other file of a package with a version.
    return id?.startsWith(cacheDir) ? undefined : id?.replace(/\?v=\w+$/, '');
  }

  function depend(context: Context, filename: string): void {
    context.addWatchFile(filename);
    // When a file changes, the dev server keeps the compiled code of the modules that import it, and only updates the
    // URL in the import. Under a second name, which nothing imports, the file counts as an input of the transform.
    if (isServing) context.addWatchFile(`${filename}?specialize`);
  }

  return adapt('vite', () => ({
    ...createBundlerPlugin(options, { resolve: resolveSource, depend }),
    vite: { configResolved, configureVitest },
  }));
});
