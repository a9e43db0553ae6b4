/** What the plugin hands to, and asks of, whatever runs it: plain Babel, the macro, a bundler or `explain`. */
import type { types as t } from '@babel/core';
import type { Diagnostic, Location, Variant } from './metadata';

export type * from './metadata';

export interface VariantDetail extends Variant {
  /** The fixed arguments as source text. Combinations of `select` that share the variant have an entry each. */
  flags: string[];
  /** The template, as parsed. */
  source: t.Function;
  /** The variant. The `loc` of each node in it is that of the source text it came from. */
  code: t.Function;
  /** The helpers and held values that the variant uses. */
  support: t.Statement[];
}

export interface DiagnosticDetail extends Diagnostic {
  cause: string;
  remedy: string;
  /** The calls that it concerns, equal to the `loc` of their variants. */
  calls: Location[];
}

/** Access to the files that the compiled file imports. */
export interface Modules {
  /** The absolute path that `specifier` means in `importer`, or nothing if it is not to be read. */
  resolve(specifier: string, importer: string): string | undefined;
  /** Told of every file whose text the output depends on. */
  depend(filename: string): void;
}

export interface Host {
  /** Receives each miss under `onMissed: 'warn'`, in place of the console. */
  warn?(diagnostic: DiagnosticDetail): void;
  onVariant?(variant: VariantDetail): void;
  modules?: Modules;
}
