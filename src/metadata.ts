/** The plugin's limits, and what it returns as data. These types are public, so they depend on no other package. */

export interface Position {
  /** From 1. */
  line: number;
  /** From 0. */
  column: number;
}

export interface Location {
  start: Position;
  end: Position;
  /** Set when the location is in another file than the one being compiled. */
  filename?: string;
}

export interface Diagnostic {
  code: string;
  /** Complete and ready to print: file, position, code, cause, code frames and remedy. */
  message: string;
  loc: Location;
}

export interface Variant {
  name: string;
  /** The template's name. */
  template: string;
  /** The call that made the variant. */
  loc: Location;
}

/** `result.metadata.specialize`. */
export interface Metadata {
  variants: Variant[];
  diagnostics: Diagnostic[];
}

/** Sizes count the operations that are left to run time. */
export interface Limits {
  /** Variants from one call. */
  variants: number;
  /** Evaluation steps spent on unrolling and inlining, per variant. */
  effort: number;
  /** Iterations of one unrolled loop. */
  unroll: number;
  /** Calls followed inside one another. */
  depth: number;
  /** Size of one inlined call. A larger one becomes a helper. */
  inlineSize: number;
  /** Size up to which one function may grow by unrolling and inlining. */
  functionSize: number;
  /** Size of a variant together with its helpers. */
  outputSize: number;
  /** Characters in a folded string, or digits in a folded bigint. */
  valueSize: number;
}
