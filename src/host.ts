/** What the plugin hands to, and asks of, whatever runs it: plain Babel, the macro, a bundler or `explain`. */
import type { ParserOptions, types as t } from '@babel/core';
import type { Diagnostic, Location, Variant } from './metadata';

export type * from './metadata';

/** Plugins of Babel's parser. */
export type Syntax = NonNullable<ParserOptions['plugins']>;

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

/** Work that a miss leaves to run time. */
export interface StayDetail {
  kind: 'branch' | 'loop' | 'look-up' | 'method call' | 'call';
  /** A branch's test, a loop's test or subject, or the whole of a look-up or call. */
  loc: Location;
  /** The call of the API whose variants have it. */
  call: Location;
}

export interface DiagnosticDetail extends Diagnostic {
  cause: string;
  remedy: string;
  /** The calls that it concerns, equal to the `loc` of their variants. */
  calls: Location[];
  stays: StayDetail[];
}

/** One line of `explain --trace`. */
export interface DecisionDetail {
  verdict: 'unrolled' | 'split' | 'kept' | 'inlined' | 'helper' | 'variant' | 'left' | 'given up';
  /** The loop, call or object, as source text. */
  subject: string;
  reason: string;
  loc: Location;
}

/** Why nothing is taken from a module. */
export interface Refusal {
  /** Completes the words "it comes from './x.js', which". */
  reason: string;
  remedy: string;
}

/** Access to the files that the compiled file imports. */
export interface Modules {
  /** The absolute path that `specifier` means in `importer`. Nothing, or the reason, if it is not to be read. */
  resolve(specifier: string, importer: string, isRequire?: boolean): string | Refusal | undefined;
  /** Whether a file of a library may be imported by its path, with its private names. See `modules/private-names.ts`. */
  reach?(filename: string): true | Refusal;
  /** Told of every file whose text the output depends on. */
  depend(filename: string): void;
  /** A file as the host will load it, given its text on disk. By default, that text. */
  load?(filename: string, text: string): string | Refusal;
  /** What the host is known to parse a file with, beyond what its name implies. */
  syntaxOf?(filename: string): Syntax;
  /** Those of the compiled file. See `modules/boundaries.ts`. */
  markings?: ReadonlySet<string>;
}

export interface Host {
  /** Receives each miss under `onMissed: 'warn'`, in place of the console. */
  warn?(diagnostic: DiagnosticDetail): void;
  /** Receives each miss that a `specialize-ignore` comment accepts. */
  onAccepted?(diagnostic: DiagnosticDetail): void;
  onVariant?(variant: VariantDetail): void;
  /** Receives the decisions behind each compiled call, in order. They are recorded only if this is there. */
  onDecisions?(call: Location, decisions: DecisionDetail[]): void;
  modules?: Modules;
  /** What the host itself replaces in the files of this build, by name or path. See `syntax/defined.ts`. */
  definitions?: ReadonlyMap<string, string | undefined>;
}
