/**
 * What the evaluator knows about a run-time value.
 *
 * A value is an annotation on code, never a substitute for it: every expression yields residual code that really
 * computes the value, objects included. Identity therefore takes care of itself, forgetting is always safe, and the
 * tidier removes what knowledge has made unnecessary.
 */
import type { types as t } from '@babel/core';
import type { Analysis, Binding } from '../../analysis/scope';
import type { Primitive } from '../../residual/build';
import type { Block } from '../../residual/notes';
import type { Blame } from './blame';
import type { Birth } from './context';
import type { Env } from './environment';
import { ArrayShape, ClassShape, InstanceShape, type Shape } from './shapes';

export type Value = PrimitiveValue | ObjectValue | FunctionValue | BuiltinValue | NamespaceValue | UnknownValue;

export interface PrimitiveValue {
  kind: 'primitive';
  value: Primitive;
  /** The fixed argument that it derives from. */
  origin?: t.Node;
}

/** A value with, where there is one, constant code for it. */
export interface Member {
  value: Value;
  code?: t.Expression;
  /** The value is a getter, or the member has a setter alone. */
  accessor?: 'get' | 'set';

  /** A private method, which cannot be assigned. */
  isMethod?: boolean;
  /** Where it was written, for diagnostics. */
  source?: t.Node;
}

/** An object, whose shape is believed for as long as every change to it is one that the evaluator has seen. */
export interface ObjectValue {
  kind: 'object';
  id: string;
  shape: Shape;
  /** The syntax that made it. */
  site: t.Node;
  birth: Birth;
  /** Where unknown code got hold of it. */
  escaped?: t.Node;
  /** Keys that exist but may be assigned at any time, each with a place where it is. */
  volatile?: ReadonlyMap<string, t.Node>;
  /** Another function has relied on its members, so a later change means evaluating again. */
  assumed?: boolean;
  /** Frozen, marked `as const`, or proved never to change: it stays known though it escapes. */
  immutable?: boolean;
  /** It is immutable on its author's word alone. */
  marked?: boolean;

  /**
   * A listed library has made it, in this file, and only what that library does to it counts. If it is not `closed`, code
   * that is not read may hand it to any of the library's functions: one of its constants, or what a user has let `out`.
   */
  library?: { filename: string; openness: 'closed' | 'shared' | 'settings' | 'out' };
  /** For a library's table that its functions may change: a name for a copy of it as `shape` has it. */
  snapshot?: Binding;
  /** The temporary that it was first put in. */
  holder?: t.Expression;
  /** It counts as escaped because its uses were too many to follow. */
  isUntraced?: boolean;
  /** A constant of the file, shared by all evaluations, which must not alter this record. */
  sealed?: boolean;
  /** Stands for any of several objects of the same shape, so its identity is not known. */
  anonymous?: boolean;
}

export type ArrayValue = ObjectValue & { shape: ArrayShape };

export type ClassValue = ObjectValue & { shape: ClassShape };

export interface FunctionValue {
  kind: 'function';
  id: string;
  node: t.Function;
  env: Env;
  birth: Birth;
  /** The block that its residual function is in, and the way to give that a body once the value escapes. */
  hole?: { block: Block; fill(): void };
  escaped?: boolean;
  sealed?: boolean;
  /** A constant that only a closure's variable leads to. */
  isCaptured?: boolean;
  /** For a member of a known class: that class. */
  home?: ClassValue;
  /** A constant that unknown code got hold of while it was being made. */
  leaked?: boolean;
}

export interface BuiltinValue {
  kind: 'builtin';
  /** `Math`, `Math.max`, `Array.prototype.map`. */
  path: string;
}

export interface NamespaceValue {
  kind: 'namespace';
  module: Analysis;
}

/** `numeric` is a number or a bigint. `object` includes functions. */
export type Type = 'number' | 'bigint' | 'numeric' | 'string' | 'boolean' | 'primitive' | 'object';

export interface UnknownValue {
  kind: 'unknown';
  type?: Type;
  truthy?: boolean;
  /** It is not `undefined`, though it may be `null`. */
  defined?: boolean;
  /** It derives only from constants and fixed arguments, and this is why it is not known. */
  blame?: Blame;
  /** It is a key that `table` does not have of its own. With `isAbsent`, it does not inherit it either. */
  lacking?: { table: ObjectValue; isAbsent: boolean };
  /** It is a number that depends on nothing but the engine, and this works it out again. */
  recipe?: Recipe;
  /** It is one of a few known primitives. This asks for a split that would tell which. */
  offerSplit?: () => void;
  /** It is the `typeof` of something that is not plain. */
  isTypeOfObject?: boolean;
  /** Made to hold state, like a `new Map()`: nobody expects its members to be known. */
  stateful?: boolean;
}

/** `operation` is an operator or a function of `Math`. */
export interface Recipe {
  operation: string;
  operands: readonly (number | Recipe)[];
  size: number;
}

export interface Result {
  value: Value;
  code: t.Expression;
}

export const UNKNOWN: UnknownValue = { kind: 'unknown' };
export const UNDEFINED: PrimitiveValue = { kind: 'primitive', value: undefined };
export const SOME_OBJECT: UnknownValue = { kind: 'unknown', type: 'object', truthy: true, stateful: true };

export function primitive(value: Primitive, origin?: t.Node): PrimitiveValue {
  return { kind: 'primitive', value, origin };
}

export function unknown(type?: Type, blame?: Blame): UnknownValue {
  return type || blame ? { kind: 'unknown', type, blame } : UNKNOWN;
}

export function hasIdentity(value: Value): value is ObjectValue | FunctionValue {
  return value.kind === 'object' || value.kind === 'function';
}

/** Whether a function closes over variables of the code that was evaluated to make it. */
export function hasLocals({ env }: FunctionValue): boolean {
  return env.parent !== undefined || env.cells.size > 0;
}

/** Whether an object's shape, and its members but for the volatile ones, are known. */
export function isTracked(value: Value | undefined): value is ObjectValue & { tracked: true } {
  return value?.kind === 'object' && !value.shape.isOpaque && (!value.escaped || value.immutable === true);
}

export function isArrayValue(value: Value | undefined): value is ArrayValue {
  return value?.kind === 'object' && value.shape instanceof ArrayShape;
}

export function isTrackedArray(value: Value | undefined): value is ArrayValue & { tracked: true } {
  return isTracked(value) && isArrayValue(value);
}

export function isOpaque(value: Value): boolean {
  return value.kind === 'object' && value.shape.isOpaque;
}

export function blameOf(value: Value): Blame | undefined {
  return value.kind === 'unknown' ? value.blame : undefined;
}

export function originOf(values: readonly Value[]): t.Node | undefined {
  for (const value of values) if (value.kind === 'primitive' && value.origin) return value.origin;
  return undefined;
}

export function isClass(value: Value | undefined): value is ClassValue {
  return value?.kind === 'object' && value.shape instanceof ClassShape;
}

export function isInstance(value: Value | undefined): value is ObjectValue & { shape: InstanceShape } {
  return value?.kind === 'object' && value.shape instanceof InstanceShape;
}

/** A variant cannot name the variables of a closure that a constant holds, so only following it gets at what is in them. */
export function closesOverConstants(fn: FunctionValue): boolean {
  return !!fn.sealed && (hasLocals(fn) || !!fn.isCaptured);
}
