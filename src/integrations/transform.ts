/**
 * Compiles one file for a bundler. Types and JSX are parsed and printed back: lowering them stays the bundler's job.
 *
 * The core asks for imports synchronously, and bundlers answer asynchronously. So the file is compiled, the imports
 * that were asked for are resolved, and it is compiled again, until it asks for nothing new.
 */
import { transformSync, type BabelFileResult, type ParserOptions } from '@babel/core';
import type { DiagnosticDetail, Host } from '../host';
import type { Options } from '../options';
import { createPlugin } from '../plugin';

export interface Bundler {
  /** The file on disk that an import means, or nothing if the bundler would not take its code from there. */
  resolve(specifier: string, importer: string): Promise<string | undefined>;
  depend(filename: string): void;
  warn(diagnostic: DiagnosticDetail): void;
}

export interface Output {
  code: string;
  map: NonNullable<BabelFileResult['map']>;
}

interface Pass {
  outcome: { result: BabelFileResult | null } | { error: unknown };
  unresolved: Map<string, { specifier: string; importer: string }>;
  dependencies: Set<string>;
  warnings: DiagnosticDetail[];
}

type Resolutions = Map<string, string | undefined>;

function parserOptions(filename: string, code: string): ParserOptions {
  const isTypeScript = /\.[cm]?tsx?$/.test(filename);
  const plugins: ParserOptions['plugins'] = ['importAttributes', 'decoratorAutoAccessors'];
  // Only the standard syntax has `export @sealed class`, and only the legacy syntax has decorators on parameters.
  plugins.push(/\bexport\s+(default\s+)?@/.test(code) ? 'decorators' : 'decorators-legacy');
  if (isTypeScript) plugins.push('typescript');
  else if (/@flow\b/.test(code)) plugins.push('flow');
  // In a .ts file, `<T>x` is a cast.
  if (!isTypeScript || filename.endsWith('x')) plugins.push('jsx');
  return { plugins, allowReturnOutsideFunction: true };
}

function runPass(code: string, filename: string, options: Options, resolutions: Resolutions): Pass {
  const found: Omit<Pass, 'outcome'> = { unresolved: new Map(), dependencies: new Set(), warnings: [] };
  const host: Host = {
    warn: (diagnostic) => found.warnings.push(diagnostic),
    modules: {
      resolve(specifier, importer) {
        const key = `${importer}\0${specifier}`;
        if (!resolutions.has(key)) found.unresolved.set(key, { specifier, importer });
        return resolutions.get(key);
      },
      depend: (dependency) => found.dependencies.add(dependency),
    },
  };
  try {
    const result = transformSync(code, {
      filename,
      sourceFileName: filename,
      babelrc: false,
      configFile: false,
      browserslistConfigFile: false,
      compact: false,
      sourceMaps: true,
      // The bundler composes the maps. Babel takes `false` here, though its types do not say so.
      inputSourceMap: false as never,
      sourceType: /\.m[jt]s$/.test(filename) ? 'module' : 'unambiguous',
      parserOpts: parserOptions(filename, code),
      plugins: [[createPlugin(host), options]],
    });
    return { ...found, outcome: { result } };
  } catch (error) {
    // Under `onMissed: 'error'`, an import that is not resolved yet throws.
    return { ...found, outcome: { error } };
  }
}

/** Gives nothing for a file that only mentions the API. */
export async function transform(
  code: string,
  filename: string,
  options: Options,
  bundler: Bundler,
): Promise<Output | undefined> {
  const resolutions: Resolutions = new Map();
  let pass = runPass(code, filename, options, resolutions);
  while (pass.unresolved.size > 0) {
    await Promise.all(
      Array.from(pass.unresolved, async ([key, { specifier, importer }]) => {
        resolutions.set(key, await bundler.resolve(specifier, importer));
      }),
    );
    pass = runPass(code, filename, options, resolutions);
  }

  // Also after an error: the edit that mends it may be in one of these files.
  for (const dependency of pass.dependencies) bundler.depend(dependency);
  if ('error' in pass.outcome) throw pass.outcome.error;
  for (const warning of pass.warnings) bundler.warn(warning);

  const { result } = pass.outcome;
  if (!result?.map || !result.metadata || !('specialize' in result.metadata)) return undefined;
  return { code: result.code ?? '', map: result.map };
}
