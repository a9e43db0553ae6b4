/**
 * Which variable each binding stands for, in one evaluation of a scope.
 *
 * Environments are keyed by binding, never by name. A scope that is evaluated twice, by unrolling or inlining, gets
 * new cells and new residual variables each time.
 */
import type { types as t } from '@babel/core';
import type { Binding, Scope } from '../../analysis/scope';
import type { Variable } from '../../residual/notes';
import { walk } from '../../syntax/tree';
import type { Blame } from './blame';
import type { Consumer, Continuation } from './choices';
import type { Birth, Context, Target } from './context';
import type { Want } from './operands';
import type { Abandon } from './plan';
import type { ClassValue, FunctionValue, Result, Value } from './values';

export interface Cell {
  binding: Binding;
  variable: Variable;
  birth: Birth;
  /** Its value on every path that `State` says nothing about. Nothing while in the dead zone. */
  value: Value | undefined;
  /** Constant code that stands in for the variable, which is then never declared. */
  alias?: t.Expression;
  /** It is initialized and will not be assigned again. */
  constant?: boolean;
  /** It has been assigned on only some paths. */
  conditional?: boolean;
  /** A closure reads it at run time, so whatever it holds escapes. */
  exposed?: boolean;
  /** A closure has relied on its value. */
  assumed?: boolean;
  mentioned?: boolean;
  /** Why the fixed argument in it is not known, once it is volatile. */
  blame?: Blame;
  /** For a function declaration: its source and its residual form. */
  declaration?: { source: t.Node; code: t.FunctionDeclaration };
  /** A jump, or another case of a `switch`, may lead past its declaration. */
  mayBeSkipped?: boolean;
  /** It stands for the result of a `filter`, which has not been made. */
  selection?: Selection;
  /** The objects and functions that it has held on any path. */
  held: Value[];
}

/** The items of a known list, each with whether a `filter` keeps it. All are held. */
export type Selection = readonly { item: Result; verdict: Result }[];

/** One evaluation of a function's body. */
export interface Frame {
  node: t.Function | undefined;
  /** `own` is a function that stays where it was written. The code of the others has moved. */
  role: 'own' | 'variant' | 'inline' | 'helper';
  /** The frame that the function was made in. */
  parent: Frame | undefined;
  returns?: ReturnPoint;
  /** It was inlined, and that is over. */
  hasReturned?: boolean;
  /** For a generator that is fused with its consumer. */
  consumer?: Consumer;
  /** For a member of a known class: that class and, in its constructor, what `super(...)` does. */
  home?: ClassValue;
  callSuper?: (args: Result[], env: Env) => void;
  /** Loops found too long to unroll. */
  longLoops?: Map<t.Node, Abandon>;
  /** For a variant: the fixed arguments that its `arguments` lacks. */
  hiddenArguments?: readonly Result[];
  /** And those that its rest parameter lacks. */
  hiddenRest?: readonly Result[];
}

/** A statement that `break` or `continue` can name. */
export interface Exit {
  labels: readonly string[];
  kind: 'loop' | 'switch' | 'block';
  breakTo: Target;
  continueTo?: { target: Target; type: 'BreakStatement' | 'ContinueStatement' };
  outer: Exit | undefined;
}

export interface Env {
  scope: Scope;
  cells: Map<Binding, Cell>;
  parent: Env | undefined;
  frame: Frame;
  exits: Exit | undefined;
  /** Expressions that have been evaluated ahead of their statement, in one case of a split. */
  given?: ReadonlyMap<t.Node, Result>;
}

/** The environment of code outside any evaluated function: all its bindings are outer ones. */
export function outerEnv(scope: Scope): Env {
  const frame: Frame = { node: undefined, role: 'own', parent: undefined };
  return { scope, cells: new Map(), parent: undefined, frame, exits: undefined };
}

export function childEnv(
  ctx: Context,
  parent: Env,
  scope: Scope,
  frame = parent.frame,
  names: Iterable<Binding> = scope.bindings.values(),
): Env {
  const env: Env = { scope, cells: new Map(), parent, frame, exits: frame === parent.frame ? parent.exits : undefined };
  for (const binding of names) {
    if (binding.kind === 'context' && binding.references.length === 0) continue;
    const variable: Variable = { name: binding.name, kind: binding.kind === 'context' ? 'context' : 'local', binding };
    if (binding.kind === 'context' && binding.name.startsWith('#')) variable.exact = true;
    if (scope.analysis.hasJsx && binding.references.some(({ type }) => type === 'JSXIdentifier')) variable.tag = true;
    if (frame.role === 'inline') variable.isInlined = true;
    if (binding.isJsxFactory) Object.assign(variable, { tag: true, pinned: true });
    env.cells.set(binding, { binding, variable, birth: ctx.birth(), value: undefined, held: [] });
  }
  return env;
}

export function withExit(env: Env, exit: Omit<Exit, 'outer'>): Env {
  return { ...env, exits: { ...exit, outer: env.exits } };
}

export function bindingOf(node: t.Node, env: Env): Binding | undefined {
  return env.scope.analysis.bindings.get(node);
}

export function scopeOf(node: t.Node, env: Env): Scope {
  return env.scope.analysis.scopes.get(node) as Scope;
}

export interface Found {
  cell: Cell | undefined;
  /** The innermost moved function that the mention reaches out of. */
  movedBy: t.Function | undefined;
}

export function lookup(binding: Binding | undefined, from: Env): Found {
  let movedBy: t.Function | undefined;
  for (let env: Env | undefined = from; env; env = env.parent) {
    const cell = binding && env.cells.get(binding);
    if (cell) return { cell, movedBy };
    const frame: Frame = env.frame;
    if (env.parent?.frame !== frame && (frame.role === 'inline' || frame.role === 'helper')) movedBy ??= frame.node;
  }
  return { cell: undefined, movedBy };
}

/** The cell of a name that is being declared. */
export function cellOf(id: t.Node, env: Env): Cell {
  return lookup(bindingOf(id, env), env).cell as Cell;
}

export interface ReturnPoint {
  target: Target;
  variable: Variable;
  want: Want;
  /** What follows the call, if it is evaluated at each `return`, and how many loops had been kept at the start. */
  onward?: { continuation: Continuation; loops: number };
  sites: { result: Result; assignment: t.Statement | undefined; jump: t.Statement }[];
}

/** The values that a function closes over, on any path. */
export function capturedBy({ node, env }: FunctionValue): Value[] {
  const found: Value[] = [];
  walk(node, (item) => {
    const { cell } = lookup(env.scope.analysis.bindings.get(item), env);
    if (cell) for (const value of [cell.value, ...cell.held]) if (value) found.push(value);
  });
  return found;
}
