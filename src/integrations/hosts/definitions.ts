/** What Vite, webpack and Rspack replace in the files of a build. */
import { isObjectText, type Defines } from '../../syntax/defined';
import { NODE_ENV } from '../core/defined';
import type { Context } from './rollup-hooks';
import type { LoaderContext } from './webpack-loaders';

type Entry = readonly [path: string, text: string | undefined];

export interface DefiningConfig {
  command: string;
  mode: string;
  env: Record<string, unknown>;
  define?: object;
  build: { lib?: unknown };
  test?: object;
}

export function definedByVite(
  config: DefiningConfig,
  environment?: NonNullable<Context['environment']>['config'],
): Defines {
  const given = Object.entries(environment?.define ?? config.define ?? {}).map(([path, value]): Entry => [
    path,
    typeof value === 'string' ? value : JSON.stringify(value),
  ]);
  // Vitest makes variables of them, which a test can change.
  if (config.test || !environment) return new Map(given.map(([path]) => [path, undefined]));
  const isServer = environment.consumer === 'server';
  // The dev server makes one object for all the uses of a name, which could then be changed.
  const certain = given.map(([path, text]): Entry => [
    path,
    config.command === 'serve' && isObjectText(text) ? undefined : text,
  ]);
  const isReplaced = config.command === 'build' ? !config.build.lib && !environment.keepProcessEnv : !isServer;
  const mode: Entry[] = isReplaced ? [[NODE_ENV, JSON.stringify(process.env.NODE_ENV || config.mode)]] : [];
  const env = Object.entries(config.env).map(([key, value]): Entry => [
    `import.meta.env.${key}`,
    JSON.stringify(value),
  ]);
  return new Map([...mode, ...env, ...certain, ['import.meta.env.SSR', String(isServer)]]);
}

/** Rspack's plugins keep their arguments under another name. */
type Plugin = { name?: string; definitions?: object; _args?: object[] } | undefined | false;

/** An object defines a path for each of its keys. */
function flatten(definitions: object, prefix = ''): Entry[] {
  return Object.entries(definitions).flatMap(([key, value]: [string, unknown]): Entry[] => {
    const path = prefix + key;
    if (Object(value) !== value)
      return [[path, typeof value === 'bigint' || Object.is(value, -0) ? undefined : String(value)]];
    const isPlain = Object.getPrototypeOf(value) === Object.prototype;
    return [[path, undefined], ...(isPlain ? flatten(value as object, `${path}.`) : [])];
  });
}

/** `DefinePlugin`, `ProvidePlugin` and `mode`. A name with two values has none. */
export function definedByWebpack({ _compiler: compiler, _compilation: compilation }: LoaderContext): Defines {
  type Options = { plugins: Plugin[]; optimization: { nodeEnv?: string | false } };
  const { plugins, optimization } = (compiler as { options: Options }).options;
  const entries = plugins.flatMap((plugin): Entry[] => {
    if (!plugin) return [];
    const name = plugin.name ?? plugin.constructor.name;
    const isNative = /^(Define|Provide)Plugin$/.test(name);
    const given = flatten(plugin.definitions ?? (isNative ? plugin._args?.[0] : undefined) ?? {});
    if (name === 'EnvironmentPlugin') return [[NODE_ENV, undefined]];
    return name === 'DefinePlugin' ? given : given.map(([path]) => [path, undefined]);
  });
  if (optimization.nodeEnv) entries.push([NODE_ENV, JSON.stringify(optimization.nodeEnv)]);
  const all = new Map<string, string | undefined>();
  for (const [path, text] of entries) {
    // A plugin may apply a `DefinePlugin` of its own, which only the compilation knows of.
    const actual = compilation?.valueCacheVersions?.get(`webpack/DefinePlugin ${path}`) ?? text;
    all.set(path, actual === text && (!all.has(path) || all.get(path) === text) ? text : undefined);
  }
  return all;
}
