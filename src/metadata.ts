/** What the plugin returns as data. These types are public, so they depend on no other package. */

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
