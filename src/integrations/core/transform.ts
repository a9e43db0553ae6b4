/**
 * Compiles one file for a bundler. Types and JSX are parsed and printed back: lowering them stays the bundler's job.
 *
 * The core asks for imports synchronously, and bundlers answer asynchronously. So the file is compiled, the questions
 * that it asked are answered, and it is compiled again, until it has gone by no wrong answer.
 */
import {
  transformSync,
  version,
  type BabelFile,
  type BabelFileResult,
  type ParserOptions,
  type PluginItem,
  type types as t,
} from '@babel/core';
import { MACRO, RUNTIME } from '../../api-names';
import { SpecializeError } from '../../diagnostics/errors';
import type { Host, Modules } from '../../host';
import { isOwnedByCompiler } from '../../modules/boundaries';
import { parseSource } from '../../modules/parse';
import type { Options } from '../../options';
import { createPlugin, type Plugin } from '../../plugin';
import type { Defines } from '../../syntax/defined';
import { COMPONENT, leftAlone, type Bundler, type Warning } from './bundler';
import { readComponent } from './components';
import { clashWithDefined, mentionOfDefined } from './defined';
import { withoutDropped } from './dropped';
import { Imports } from './imports';
import { reprinting } from './reprint';
import { babelOptions } from './tree';

export interface Output {
  code: string;
  map: NonNullable<BabelFileResult['map']>;
}

export interface Input {
  filename: string;
  code: string;
  /** The text that the source map is to show, if `code` has replacements in it. */
  original?: string;
  /** The map of `code`, where the host leaves it to each step to compose them. */
  map?: object | boolean;
}

interface Pass {
  outcome: { result: BabelFileResult | null } | { error: unknown };
  warnings: Warning[];
}

type Parser = (code: string, options: ParserOptions) => t.File;

export function runPass(
  { filename, code, map }: Input,
  options: Options,
  modules: Modules,
  definitions?: Defines,
): Pass {
  const warnings: Warning[] = [];
  const host: Host = { warn: ({ code, message }) => warnings.push({ code, message }), modules, definitions };
  const parserOverride = (text: string, base: ParserOptions, parse: Parser): t.File =>
    parseSource(
      (source, chosen) => parse(source, { ...base, ...chosen }),
      filename,
      text,
      modules.syntaxOf?.(filename),
    );
  const pre = (file: BabelFile): void => {
    reprinting.pre(file);
    if (COMPONENT.test(filename) || isOwnedByCompiler(filename)) readComponent(file.ast.program, filename);
  };
  const plugin: Plugin = (...args) => ({ ...createPlugin(host)(...args), ...reprinting, pre, parserOverride });
  const keyword = /['"]\s*assert\s*\{/.test(code) ? 'assert' : 'with';
  try {
    const result = transformSync(code, {
      ...babelOptions(filename),
      sourceFileName: filename,
      compact: false,
      sourceMaps: true,
      // Babel takes `false` here, though its types do not say so.
      inputSourceMap: (map ?? false) as never,
      generatorOpts: version.startsWith('7.') ? { importAttributesKeyword: keyword } : {},
      plugins: [[plugin, options] as PluginItem],
    });
    return { warnings, outcome: { result } };
  } catch (error) {
    // Under `onMissed: 'error'`, an import that is not resolved yet throws.
    return { warnings, outcome: { error } };
  }
}

/** Gives nothing for a file that turns out not to use the API, or that has to be left as it is. */
export async function transform(input: Input, options: Options, bundler: Bundler): Promise<Output | undefined> {
  const { filename } = input;
  const imports = new Imports(bundler, options);
  const code = withoutDropped(filename, input.code, bundler.dropsIn?.(filename) ?? {}, imports.syntaxOf(filename));
  let pass: Pass;
  do pass = runPass({ ...input, code }, options, imports, bundler.defined);
  while (await imports.settle());

  // Also after an error, or if the API is not used: the edit that changes that may be in one of these files.
  for (const dependency of imports.dependencies) bundler.depend(dependency);
  return conclude(pass, { original: input.code, ...input, code }, options, bundler, imports.texts);
}

/** For a host that takes only text. */
export function withInlineMap({ code, map }: { code: string; map: object }): string {
  const encoded = Buffer.from(JSON.stringify(map)).toString('base64');
  return `${code}\n//# sourceMappingURL=data:application/json;charset=utf-8;base64,${encoded}`;
}

/** Reports what a pass has found, and gives its output. `read` has the texts of the other files. */
export function conclude(
  pass: Pass,
  { filename, code, original = code }: Input,
  options: Options,
  bundler: Omit<Bundler, 'resolve' | 'depend'>,
  read: [string, string][] = [],
): Output | undefined {
  if ('error' in pass.outcome) {
    const { error } = pass.outcome;
    if (error instanceof SpecializeError) {
      // Some bundlers print the stack. For a mistake in the source, Babel's frames would only bury the message.
      throw Object.assign(error, { stack: error.message });
    }
    // The bundler may know more syntax than Babel does. If the fault is real, it will say so.
    const cause = String(error instanceof Error ? error.message : error).replace(`${filename}: `, '');
    const isNamed = code.includes(RUNTIME) || code.includes(MACRO);
    if (isNamed && options.onMissed !== 'ignore') bundler.warn(leftAlone(filename, `Babel cannot read it: ${cause}`));
    return undefined;
  }

  const { result } = pass.outcome;
  if (!result?.map || !result.metadata || !('specialize' in result.metadata)) return undefined;
  const texts = new Map([[filename, code], ...read]);
  const objection =
    clashWithDefined([...bundler.defined.keys()], filename, texts, result.code ?? '') ?? bundler.objection?.(texts);
  const warnings = objection ? [leftAlone(filename, objection)] : pass.warnings;
  if (objection && options.onMissed === 'error')
    throw new SpecializeError('unsupported-syntax', warnings[0]?.message ?? '');
  if (options.onMissed !== 'ignore') for (const warning of warnings) bundler.warn(warning);
  if (objection) return undefined;
  const sourcesContent = result.map.sourcesContent?.map((text) => (text === code ? original : text));
  const mentions = bundler.cachesByMention ? mentionOfDefined(bundler.defined, texts) : '';
  return { code: (result.code ?? '') + mentions, map: { ...result.map, sourcesContent } };
}
