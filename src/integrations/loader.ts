/** A loader in webpack's style, for Turbopack and other hosts that take no plugins. */
import path from 'node:path';
import { MAY_USE_API } from '../api-names';
import type { Refusal } from '../host';
import { readOptions, type Options } from '../options';
import type { Bundler } from './core/bundler';
import { NODE_ENV } from './core/defined';
import { definedByWebpack } from './hosts/definitions';
import { transform, type Output } from './core/transform';
import { bundlerOf, warningsOf } from './hosts/webpack-like';
import type { LoaderContext } from './hosts/webpack-loaders';

type Resolve = (folder: string, specifier: string) => Promise<string | false | undefined>;
type Context = LoaderContext & { getResolve(options: object): Resolve };

const NOT_LOADED: Refusal = {
  reason: 'only a bundler adapter can give access to',
  remedy: 'Build with webpack or Rspack and the adapter, or accept this with `// specialize-ignore`.',
};

/** Where the host has only the public part of a loader's context, other files are read as they are on disk. */
function plainBundler(context: Context, isRspack: boolean): Bundler {
  return {
    async resolve(specifier, importer, isRequire) {
      const resolve = context.getResolve({ dependencyType: isRequire ? 'commonjs' : 'esm' });
      const id = await resolve(path.dirname(importer), specifier).catch(() => undefined);
      return id ? { id, load: (text) => Promise.resolve(text) } : undefined;
    },
    defined: isRspack ? definedByWebpack(context) : new Map([[NODE_ENV, undefined]]),
    cachesByMention: isRspack,
    depend: (filename) => context.addDependency(filename),
    warn: warningsOf(context),
  };
}

async function compile(context: Context, code: string, map: unknown): Promise<Output | undefined> {
  const options = context.getOptions() as Options;
  readOptions(options);
  const compiler = context._compiler as { webpack?: object; rspack?: object } | undefined;
  const host =
    compiler?.webpack && !compiler.rspack ? bundlerOf(context, 'webpack') : plainBundler(context, !!compiler?.rspack);
  // Nothing says that the loader is also applied to the files of a library.
  const resolve: Bundler['resolve'] = async (...args) => {
    const found = await host.resolve(...args);
    return found && 'id' in found ? { ...found, whyNotReached: () => Promise.resolve(NOT_LOADED) } : found;
  };
  const inputMap = (typeof map === 'string' ? JSON.parse(map) : map) as object | null | undefined;
  return transform({ filename: context.resourcePath, code, map: inputMap ?? undefined }, options, { ...host, resolve });
}

function loader(this: unknown, code: string, map?: unknown, meta?: unknown): void {
  const context = this as Context;
  const done = context.async();
  if (!MAY_USE_API.test(code)) return done(null, code, map, meta);
  compile(context, code, map).then(
    (output) => (output ? done(null, output.code, output.map) : done(null, code, map, meta)),
    done,
  );
}

export = loader;
