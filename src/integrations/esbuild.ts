import path from 'node:path';
import type { Loader, PluginBuild } from 'esbuild';
import { adapt, createBundlerPlugin, type Context } from './bundler-plugin';
import { defineAdapter, type EsbuildPlugin } from './entry-point';

async function resolve(context: Context, specifier: string, importer: string): Promise<string | undefined> {
  const { build } = context.getNativeBuildContext?.() as { build: PluginBuild };
  const resolveDir = path.dirname(importer);
  const found = await build.resolve(specifier, { importer, resolveDir, namespace: 'file', kind: 'import-statement' });
  return found.external || found.namespace !== 'file' ? undefined : found.path + found.suffix;
}

export = defineAdapter<EsbuildPlugin>((options) => {
  let loaders: Record<string, Loader> = {};

  /** The project's own choice first, such as `{ '.js': 'jsx' }`. */
  function loader(_code: string, filename: string): Loader {
    const extension = path.extname(filename);
    return loaders[extension] ?? (extension.replace(/^\.[cm]?/, '') as Loader);
  }

  return adapt('esbuild', () => ({
    ...createBundlerPlugin(options, { resolve }),
    esbuild: { onLoadFilter: /\.[cm]?[jt]sx?$/, config: (build) => void (loaders = build.loader ?? {}), loader },
  }));
});
