/** What the core asks of each bundler. */
import path from 'node:path';
import type { Refusal, Syntax } from '../../host';
import type { Defines } from '../../syntax/defined';
import type { Drops } from './dropped';

/** Also `main.ts?worker_file` and `App.vue?vue&type=script&lang.ts`. */
export const SCRIPT = /^[^?]*\.[cm]?[jt]sx?(\?|$)|[?&]lang\.[jt]sx?$/;

/** A file whose script is compiled after its framework has made a module of it. */
export const COMPONENT = /^[^?]*\.(vue|svelte)$/;

export interface Warning {
  code: string;
  message: string;
}

/** A module as the bundler has resolved it. */
export interface Resolved {
  id: string;
  /** What will process it, if that can depend on the importer. */
  pipeline?: string;
  /** Its code as the bundler will load it, given the text on disk. */
  load(text: string): Promise<string | Refusal>;
  /** For a module of a library: why the bundler will not load it as `libraryText` has it. */
  whyNotReached?(text: string): Promise<Refusal | undefined>;
}

export interface Bundler {
  /** Nothing if the import is not found. */
  resolve(specifier: string, importer: string, isRequire: boolean): Promise<Resolved | Refusal | undefined>;
  depend(filename: string): void;
  warn(warning: Warning): void;
  dropsIn?(filename: string): Drops;
  /** The global names and paths that it replaces, as by `define`, with their values where those are certain. */
  defined: Defines;
  /** It rebuilds a module after a change to a definition only if that module mentions the name. */
  cachesByMention?: boolean;
  syntaxOf?(filename: string): Syntax;
  /** Why the compiled file must be left as it is, given its text and that of the files that were read for it. */
  objection?(texts: ReadonlyMap<string, string>): string | undefined;
}

export const EXTERNAL: Refusal = {
  reason: 'is external to the bundle',
  remedy: 'Bundle that module, or move what the variant needs into the project.',
};

export const NOT_A_FILE: Refusal = {
  reason: 'is a virtual module, or has a loader or a query',
  remedy: 'Import a plain file.',
};

export function notCode(type: string): Refusal {
  return { reason: `the bundler loads as \`${type}\``, remedy: 'Pass its value as an ordinary argument.' };
}

export function leftAlone(filename: string, cause: string): Warning {
  const file = path.relative(process.cwd(), filename).replaceAll(path.sep, '/');
  const code = 'unsupported-syntax';
  return { code, message: `${file} ${code}: the calls in this file are left to run time, because ${cause}` };
}
