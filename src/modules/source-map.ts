/** Babel maps nodes from other files to those files, but by absolute path and without their text. This mends both. */
import path from 'node:path';
import type { GeneratorOptions, types as t } from '@babel/core';

interface RawMap {
  sources: string[];
  sourcesContent?: (string | null)[];
}

type Generate = (ast: t.File, options: GeneratorOptions, code: string) => { code: string; map: RawMap | null };

const inlined = new WeakMap<t.Program, { filename: string; texts: ReadonlyMap<string, string> }>();

export function recordSources(program: t.Program, filename: string, texts: ReadonlyMap<string, string>): void {
  inlined.set(program, { filename, texts });
}

/** Babel's `generatorOverride` hook. It does nothing for a file that holds no code from another. */
export function generatorOverride(
  ast: t.File,
  options: GeneratorOptions,
  code: string,
  generate: Generate,
): ReturnType<Generate> | undefined {
  const record = inlined.get(ast.program);
  if (!record || !options.sourceMaps) return undefined;
  // The generator would trace every position through an input map, whichever file it is in. Babel's own merge does not.
  const { code: output, map } = generate(ast, { ...options, inputSourceMap: undefined } as GeneratorOptions, code);
  if (!map) return { code: output, map };
  const folder = path.posix.dirname(toPosix(options.sourceFileName ?? ''));
  const sourcesContent = map.sources.map((source, i) => record.texts.get(source) ?? map.sourcesContent?.[i] ?? null);
  const sources = map.sources.map((source) =>
    record.texts.has(source)
      ? path.posix.join(folder, toPosix(path.relative(path.dirname(record.filename), source)))
      : source,
  );
  return { code: output, map: { ...map, sources, sourcesContent } };
}

function toPosix(file: string): string {
  return file.replaceAll(path.sep, '/');
}
