/** What an evaluation can ask about the file around it. */
import type { types as t } from '@babel/core';
import type { Definition, Imports } from '../../analysis/definitions';
import type { Enclosure } from '../../analysis/enclosure';
import type { Analysis, Binding } from '../../analysis/scope';
import type { Timing } from '../../analysis/timing';
import type { Miss } from '../../diagnostics/catalogue';
import type { Limits } from '../../metadata';
import type { Context } from './context';
import type { FunctionValue, ObjectValue, Value } from './values';

/** Which function of the API a call is, if any. */
export type ApiCall = (node: t.Node) => 'specialize' | 'each' | 'select' | undefined;

/** The names that one declaration binds, with their values. */
export type Declared = ReadonlyMap<Binding, Value>;

/** The writes that have been seen to the objects that one piece of syntax makes. */
export interface Writes {
  /** One that may add, remove or change any key. */
  any?: t.Node;
  keys?: ReadonlyMap<string, t.Node>;
}

/** Where a copy would differ from the original. */
export interface Identity {
  /** Unknown code gets hold of it here, or asks whether it is frozen. */
  shown?: t.Node;
  /** It is compared here, which goes wrong if a copy gets to one of `callees` as it is in its own module. */
  compared?: t.Node;
  callees: ReadonlySet<Binding>;
}

/** What compiling a file's calls has shown, which may prove earlier ones wrong. */
export interface Lessons {
  /** By the syntax that makes the objects. */
  writes: Map<t.Node, Writes>;
  /** The globals that generated code mentions, which no new declaration may hide. */
  globals: Set<string>;
  /** What may not be presumed, each with the place where it gets out of sight, and how many rounds that has cost. */
  distrusted: Map<t.Node, t.Node>;
  failures: number;
  /** The calls have to be compiled again. */
  isOutdated: boolean;
}

/** The other files. `modules/graph.ts` describes each. */
export interface Modules extends Imports {
  whyNotImported(binding: Binding): Partial<Miss>;
  isCyclic(binding: Binding): boolean;
  isInCycle(module: Analysis, importer: Analysis): boolean;
  libraryOf(filename: string | undefined): string | undefined;
  siblingsOf(filename: string | undefined, test: (text: string) => boolean): Analysis[];
  snapshotOf(table: Binding): Binding | undefined;
}

/** Statements that have been evaluated with the declaration of a name, so that its uses in them are accounted for. */
export interface Evaluated {
  binding: Binding;
  code: readonly t.Node[];
}

/** Whether a piece of source is in a listed library. */
export function isInLibrary({ loc }: t.Node, { modules }: Surroundings): boolean {
  return !!modules.libraryOf(loc?.filename);
}

export interface Surroundings {
  limits: Limits;
  timing: Timing;
  lessons: Lessons;
  /** Decisions are to be recorded. */
  isTraced: boolean;
  enclosure(): Enclosure;
  apiCall: ApiCall;
  holdsApiCall(node: t.Node): boolean;
  /** This round only makes copies of calls of the API. */
  isExpanding: boolean;
  /** It holds a call of the API that this round is there to make copies of. */
  isExpanded(node: t.Node): boolean;

  modules: Modules;
  /** This file, and those that have been read. */
  analyses(): Analysis[];
  /** The mentions of an export in the other files that have been read. */
  mentionsOf(binding: Binding): Definition[];
}

/** The values that are declared outside the evaluated code. `walk/bindings/constants.ts` finds them. */
export interface Constants {
  readonly surroundings: Surroundings;
  readonly proofs: Proofs;
  /** For each object, the key that it was last read under, for naming helpers. */
  readonly labels: WeakMap<ObjectValue, string | undefined>;
  lastId: number;
  /** `isReady`: it is out of its dead zone. `isFinal`: it will not be assigned again. */
  read(ctx: Context, binding: Binding): { value: Value; isReady: boolean; isFinal: boolean };
  /** Notes an assignment to a variable that is declared outside the evaluated code. */
  assign(ctx: Context, binding: Binding, value: Value): void;
  isKnownClass(binding: Binding): boolean;
  /** What a call of a library makes, where it is written in an argument of the API. `isInert`: it does nothing else. */
  madeBy(call: t.Node, analysis: Analysis): { value: Value; isInert: boolean } | undefined;
  /** Where the library that this file is in may assign a member of that name, of whatever object it is given. */
  assignmentIn(filename: string, key: string): t.Node | undefined;
  /** Whether a class is followed only because `specialize.constant` may cover it. */
  isHoped(type: t.Node): boolean;
  exported(module: Analysis, name: string): Value | undefined;
  /** The same data, for a use at which the author has marked it as never changing. */
  trust(value: Value): Value;
  /** The same for the argument of `specialize.constant`, at `node`. */
  promise(ctx: Context, node: t.Node, analysis: Analysis, value: Value): Value;
}

/** What following data through the source can tell. `proofs/constancy.ts` describes each. */
export interface Proofs {
  findChangesAt(analysis: Analysis, argument: t.Node, object: ObjectValue): void;
  findWritesAt(analysis: Analysis, literal: t.Node, object: ObjectValue, evaluated?: Evaluated): void;
  noteWrites(object: ObjectValue, writes: Writes): void;
  isMutation(node: t.Node): boolean;
  isTampered(fn: FunctionValue): boolean;
  identityOf(declared: Declared): Identity;
  originOf(value: ObjectValue | FunctionValue): Declared | undefined;
}
