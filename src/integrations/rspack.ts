import path from 'node:path';
import { adapt, createBundlerPlugin, type Context } from './bundler-plugin';
import { defineAdapter, type WebpackLikePlugin } from './entry-point';

interface Native {
  compiler: { options: { externals?: unknown; plugins: ({ name?: string } | undefined)[] } };
  loaderContext: { getResolve(options: object): (directory: string, request: string) => Promise<string | false> };
}

// Rspack lends out only its resolver, which knows nothing of replaced and external modules. Where there may be
// some, a miss is better than the wrong file.
async function resolve(context: Context, specifier: string, importer: string): Promise<string | undefined> {
  const { compiler, loaderContext } = context.getNativeBuildContext?.() as Native;
  if (compiler.options.plugins.some((plugin) => plugin?.name === 'NormalModuleReplacementPlugin')) return undefined;
  const resolver = loaderContext.getResolve({ dependencyType: 'esm' });
  // An import that cannot be resolved is Rspack's to report.
  const filename = await resolver(path.dirname(importer), specifier).catch(() => undefined);
  if (!filename) return undefined;
  return compiler.options.externals && filename.split(path.sep).includes('node_modules') ? undefined : filename;
}

export = defineAdapter<WebpackLikePlugin>((options) =>
  adapt('rspack', () => createBundlerPlugin(options, { resolve })),
);
