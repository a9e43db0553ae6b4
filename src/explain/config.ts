/** Takes two things from the project's Babel config: the syntax, and this plugin's options. None of its transforms run. */
import * as babel from '@babel/core';
import type { ParserOptions, TransformOptions, types as t } from '@babel/core';
import { codeOf, messageOf, PlainError } from './failure';

export interface Config {
  /** Set if the config lists this plugin, itself or through a preset. */
  plugin?: { options: object; dirname: string };
  /** What the config gives to this package's macro. */
  macroOptions?: object;
  /** Parses text in the syntax of the file. */
  parse(text: string, options?: ParserOptions): t.File;
}

interface LoadedPlugin {
  key: string;
  options: Record<string, object | undefined>;
}

type LoadedOptions = Omit<TransformOptions, 'plugins'> & { plugins: LoadedPlugin[] };
type Syntax = NonNullable<ParserOptions['plugins']>;

/** Babel has had this since 7.8, but its types do not say so. The config may be an ES module. */
const { loadOptionsAsync } = babel as unknown as {
  loadOptionsAsync(options: TransformOptions): Promise<LoadedOptions | null>;
};

const NO_CONFIG = { configFile: false, babelrc: false } as const;

export async function loadConfig(filename: string, configFile: string | false | undefined): Promise<Config> {
  const search: TransformOptions = {
    filename,
    caller: { name: 'babel-plugin-specialize', supportsStaticESM: true, supportsDynamicImport: true },
    ...(configFile === false ? NO_CONFIG : { configFile, rootMode: 'upward-optional' }),
  };
  let partial, loaded;
  try {
    partial = await babel.loadPartialConfigAsync(search);
    // A file that the config ignores is explained as if there were no config.
    loaded = partial?.hasFilesystemConfig() ? await loadOptionsAsync(partial.options) : null;
  } catch (error) {
    const [cause] = messageOf(error).split('\nRequire stack:');
    throw new PlainError(`The Babel config does not load: ${cause}\nMend it, or pass --no-config.`, 'bad-config');
  }

  const own = loaded?.plugins.find(({ key }) => key === 'specialize');
  const items = (partial?.options.plugins ?? []) as babel.ConfigItem[];
  const dirname = items.find(({ options }) => options === own?.options)?.dirname ?? loaded?.root ?? process.cwd();
  const base = (loaded ?? { ...NO_CONFIG, filename, sourceType: sourceTypeOf(filename) }) as TransformOptions;
  return {
    plugin: own && { options: own.options, dirname },
    macroOptions: loaded?.plugins.find(({ key }) => key === 'macros')?.options.specialize,
    parse: parser(base, filename),
  };
}

function sourceTypeOf(filename: string): TransformOptions['sourceType'] {
  return /\.m[jt]s$/.test(filename) ? 'module' : filename.endsWith('.cjs') ? 'script' : 'unambiguous';
}

function parser(base: TransformOptions, filename: string): Config['parse'] {
  // Neither proposal takes all that the other does: `export @sealed class` and decorated parameters.
  const [legacy, standard] = (['decorators-legacy', 'decorators'] as const).map((decorators) => [
    ...(base.plugins ?? []),
    { manipulateOptions: (_: unknown, options: ParserOptions) => completeSyntax(options, filename, decorators) },
  ]);
  return (text, options) => {
    const parserOpts = { allowReturnOutsideFunction: true, ...base.parserOpts, ...options };
    const attempt = (plugins: unknown): t.File =>
      babel.parseSync(text, { ...base, plugins: plugins as babel.PluginItem[], parserOpts }) as t.File;
    try {
      return attempt(legacy);
    } catch (error) {
      if (codeOf(error) !== 'BABEL_PARSE_ERROR' || !text.includes('@')) throw error;
      try {
        return attempt(standard);
      } catch (other) {
        // The attempt that got further had the right dialect.
        throw offsetOf(other) > offsetOf(error) ? other : error;
      }
    }
  };
}

function offsetOf(error: unknown): number {
  return (error as { pos?: number }).pos ?? 0;
}

/** Adds what the extension implies and the config leaves out: many projects build TypeScript with another tool. */
function completeSyntax(options: ParserOptions, filename: string, decorators: Syntax[number]): void {
  const plugins = (options.plugins ??= []);
  const has = (...names: string[]): boolean =>
    plugins.some((plugin) => names.includes(Array.isArray(plugin) ? plugin[0] : plugin));
  const isTypeScript = /\.([cm]?ts|tsx)$/.test(filename);

  if (isTypeScript && has('flow'))
    plugins.splice(0, Infinity, ...plugins.filter((plugin) => ![plugin].flat().includes('flow')));
  if (!has('typescript', 'flow')) plugins.push(isTypeScript ? 'typescript' : 'flow');
  // In a .ts file, `<T>x` is a cast.
  if (!/\.[cm]?ts$/.test(filename)) plugins.push('jsx');
  if (!has('decorators', 'decorators-legacy')) plugins.push(decorators, 'decoratorAutoAccessors');
  if (babel.version.startsWith('7.')) {
    plugins.push('explicitResourceManagement');
    if (!has('importAttributes', 'importAssertions'))
      plugins.push(['importAttributes', { deprecatedAssertSyntax: true }]);
  }
}
