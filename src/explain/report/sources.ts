/** The files that the page quotes. Each is parsed for it once, apart from the tree that the plugin has changed. */
import type { types as t } from '@babel/core';
import { readFileSync } from 'node:fs';
import { relative } from 'node:path';
import { loadConfig } from './config';
import { fileProblem, PlainError } from './failure';
import { highlight, type Listing } from './listing';

export interface Source extends Listing {
  filename: string;
  ast: t.File;
  /** The offset of each line. */
  lineStarts: number[];
}

export function displayName(filename: string): string {
  return relative(process.cwd(), filename).replaceAll('\\', '/') || '.';
}

export function readText(filename: string): string {
  try {
    const bytes = readFileSync(filename);
    if (/^(fffe|feff)/.test(bytes.toString('hex', 0, 2))) throw new Error('it is UTF-16, and Babel reads UTF-8');
    // Lines and columns stay as they were.
    return bytes.toString().replace(/\r\n?/g, '\n');
  } catch (error) {
    throw new PlainError(`Cannot read ${displayName(filename)}: ${fileProblem(error)}.`, 'unreadable');
  }
}

export class Sources {
  readonly #sources = new Map<string, Source>();

  constructor(readonly configFile: string | false | undefined) {}

  async load(filename: string): Promise<Source> {
    let source = this.#sources.get(filename);
    if (!source) {
      const text = readText(filename);
      const ast = (await loadConfig(filename, this.configFile)).parse(text, { tokens: true });
      const lineStarts = [0, ...Array.from(text.matchAll(/[\n\u2028\u2029]/g), ({ index }) => index + 1)];
      source = { filename, ast, lineStarts, ...highlight(text, ast) };
      this.#sources.set(filename, source);
    }
    return source;
  }
}
