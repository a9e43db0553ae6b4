/**
 * Whether another file may change the exports of a CommonJS module, which are an object like any other. It goes by the
 * text alone, since the file that does so need not be one that can be read as a module.
 */
import path from 'node:path';
import { readText } from './libraries';
import { resolveModule } from './resolve';

const REQUIRE =
  /(?:([\w$]+|\})\s*=\s*|([\w$.]+\(\s*))?\brequire\(\s*(['"])([^'"]+)\3\s*\)(\s*\[|\s*\.\s*[\w$]+\s*(?:[-+*|&?]{0,2}=(?!=)|\+\+|--)|\s*\.)?/g;
const MAX_FILES = 500;

/** The files whose exports a text may assign to, or hands to a function. */
export function patchedBy(filename: string, text: string): string[] {
  return [...text.matchAll(REQUIRE)].flatMap(([, name, call, , source = '', after = '']) => {
    const word = name?.replaceAll('$', '\\$');
    const isMisused = (): boolean =>
      new RegExp(
        `(?<![\\w$.])${word}\\s*(\\[[^\\]]*\\]|\\.\\s*[\\w$]+)\\s*([-+*|&?]{0,2}=(?!=)|\\+\\+|--)|delete\\s+${word}\\b|[\\w$]\\(\\s*${word}\\s*,`,
      ).test(text);
    const isPatch = after
      ? !after.trim().endsWith('.')
      : call
        ? !/^(__exportStar|__import|_interop|tslib)/.test(call)
        : !!name && name !== '}' && name !== 'exports' && isMisused();
    return (isPatch && resolveModule(source, filename)) || [];
  });
}

/** The same for a file of the project, and for all that it loads by a relative path. */
export function patchedFrom(start: string, depend: (filename: string) => void): Set<string> {
  const [files, patched] = [new Set([start]), new Set<string>()];
  for (const file of files) {
    const text = readText(file) ?? '';
    if (file !== start) depend(file);
    for (const target of patchedBy(file, text)) patched.add(target);
    for (const [, source = ''] of files.size < MAX_FILES
      ? text.matchAll(/(?:from|import|require\()\s*['"](\.[^'"]*)/g)
      : []) {
      const next = resolveModule(source, file);
      if (next && path.extname(next) !== '.json') files.add(next);
    }
  }
  return patched;
}
