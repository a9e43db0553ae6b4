/** Takes two things from the project's Babel config: the syntax, and this plugin's options. None of its transforms run. */
import * as babel from '@babel/core';
import type { ParserOptions, TransformOptions, types as t } from '@babel/core';
import { parseSource, type Syntax } from '../../modules/parse';
import { messageOf, PlainError } from './failure';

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
  /** `adjust` has the last word on the parser's options, after the config's own plugins. */
  function parse(text: string, options: ParserOptions | undefined, adjust: (options: ParserOptions) => void): t.File {
    const last = { manipulateOptions: (_: unknown, parserOpts: ParserOptions) => adjust(parserOpts) };
    const parserOpts = { allowReturnOutsideFunction: true, ...base.parserOpts, ...options };
    return babel.parseSync(text, { ...base, plugins: [...(base.plugins ?? []), last], parserOpts }) as t.File;
  }

  let given: Syntax | undefined;
  return (text, options) => {
    if (!given) parse('', undefined, ({ plugins = [] }) => (given = [...plugins]));
    // The extension may imply more than the config says: many projects build TypeScript with another tool.
    const attempt = (code: string, chosen: ParserOptions): t.File =>
      parse(code, options, (parserOpts) => Object.assign(parserOpts, chosen));
    return parseSource(attempt, filename, text, given);
  };
}
