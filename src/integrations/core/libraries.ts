/** What a bundler loads in place of a module of a listed library. See `modules/private-names.ts`. */
import path from 'node:path';
import { parseSync, types } from '@babel/core';
import type { Refusal } from '../../host';
import { facadeOf, isInner, privateNamesOf, withPrivateNames } from '../../modules/private-names';
import { READABLE, readModule } from '../../modules/read';
import { useTypes } from '../../syntax/tree';

const READER = { parse: parseSync, prepare() {} };

/** Nothing if the module is to be left as it is. `query` is that of the request. */
export function libraryText(filename: string, query: string, text: string): string | undefined {
  useTypes(types);
  // Such a module is read with its calls compiled, and is never changed.
  if (text.includes('babel-plugin-specialize/') || !READABLE.test(filename)) return undefined;
  const module = readModule({ filename, onDisk: text, text, syntax: [] }, READER);
  if (!module || privateNamesOf(module).names.size === 0) return undefined;
  return module.commonJs || isInner(query) ? withPrivateNames(module) : facadeOf(module);
}

export const LOADED_BY_ANOTHER: Refusal = {
  reason: 'another plugin loads or changes',
  remedy: 'Keep that plugin off the package.',
};

/** Maps each word of a text to itself, so that a trace names the library's file and not the module that was made of it. */
export function lineMap(filename: string, text: string): object {
  const digits = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
  const encode = (step: number, rest = step < 0 ? (-step << 1) | 1 : step << 1): string =>
    rest < 32 ? digits.charAt(rest) : digits.charAt((rest & 31) | 32) + encode(0, rest >> 5);
  const last = { line: 0, column: 0 };
  const lines = text.split(/\r\n?|\n/).map((content, line) => {
    const segments = [...content.matchAll(/[\w$]+/g)].map(({ index }, i) => {
      const segment = [i === 0 ? index : index - last.column, 0, line - last.line, index - last.column].map((step) =>
        encode(step),
      );
      Object.assign(last, { line, column: index });
      return segment.join('');
    });
    return segments.join(',');
  });
  return {
    version: 3,
    sources: [path.basename(filename)],
    sourcesContent: [text],
    names: [],
    mappings: lines.join(';'),
  };
}
