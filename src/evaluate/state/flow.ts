/** Run-time branches and jumps: evaluating each path apart, and joining what is known where they meet. */
import type { types as t } from '@babel/core';
import { isBlockLocal } from '../../analysis/vars';
import * as b from '../../residual/build';
import { noteOf } from '../../residual/notes';
import type { Context, State, Target } from './context';
import type { Cell } from './environment';
import { join } from './escape';
import { generalize } from './questions';
import { UNKNOWN, type Value } from './values';

export interface Arm<T> {
  statements: t.Statement[];
  state: State;
  outcome: T;
}

/** Evaluates into a statement list of its own. */
export function inBlock<T>(ctx: Context, body: () => T): { statements: t.Statement[]; outcome: T } {
  const block = ctx.newBlock();
  const outcome = ctx.within({ block }, body);
  block.open = false;
  return { statements: block.statements, outcome };
}

/** Evaluates code that may or may not run, starting from `state`. The current state is left as it was. */
export function inArm<T>(ctx: Context, body: () => T, state = ctx.at.state): Arm<T> {
  return ctx.within({ arm: {}, state }, () => Object.assign(inBlock(ctx, body), { state: ctx.at.state }));
}

/** Evaluates an expression that may or may not run, and that emits no statements. */
export function perhaps<T>(ctx: Context, body: () => T): T {
  const { state, outcome } = inArm(ctx, body);
  meet(ctx, [ctx.at.state, state]);
  return outcome;
}

export function valueIn(state: State, cell: Cell): Value {
  return state.get(cell) ?? cell.value ?? UNKNOWN;
}

/** The state at the end of a path, if that is reached. */
type Path = State | undefined | false;

export function joinStates(ctx: Context, paths: readonly Path[]): State | undefined {
  const states = paths.filter((path) => !!path);
  const [first, ...others] = new Set(states);
  if (!first || others.length === 0) return first;
  const joined = new Map<Cell, Value>();
  for (const state of states) {
    for (const cell of state.keys()) {
      if (joined.has(cell)) continue;
      // Where its values differ, such a variable is never read again, so nothing gets out of sight.
      const add = (value: Value, other: State): Value =>
        isBlockLocal(cell.binding) ? generalize(value, valueIn(other, cell)) : join(ctx, value, valueIn(other, cell));
      joined.set(cell, others.reduce(add, valueIn(first, cell)));
    }
  }
  return joined;
}

/** Goes on from the point where these paths meet. Says whether there is any. */
export function meet(ctx: Context, paths: readonly Path[]): boolean {
  const joined = joinStates(ctx, paths);
  if (joined) ctx.at.state = joined;
  return joined !== undefined;
}

export function newTarget(name: string): Target {
  return { label: { name }, jumps: [] };
}

export function jumpStates(target: Target): State[] {
  return target.jumps.map(({ state }) => state);
}

export function jumpTo(
  ctx: Context,
  target: Target,
  type: 'BreakStatement' | 'ContinueStatement' = 'BreakStatement',
): t.Statement {
  const statement = b.jump(type, target.label);
  target.jumps.push({ state: ctx.at.state, time: ++ctx.clock, lastClosure: ctx.lastClosure });
  ctx.journal.onRollback(() => target.jumps.pop());
  ctx.emit(statement);
  return statement;
}

export function withTargets<T>(ctx: Context, added: readonly Target[], body: () => T): T {
  return ctx.within({ targets: [...ctx.at.targets, ...added] }, body);
}

/**
 * Evaluates statements that can jump to their own end, and says whether that end is reached.
 * They become a labelled block only if a jump is left to run time.
 */
export function breakable(ctx: Context, target: Target, body: () => boolean): boolean {
  const block = ctx.newBlock();
  const completes = ctx.within({ block, targets: [...ctx.at.targets, target] }, body);
  const { statements } = block;
  const last = statements.at(-1);
  const onlyAtEnd = target.jumps.length === 1 && last?.type === 'BreakStatement' && noteOf(last).label === target.label;
  if (onlyAtEnd) statements.pop();
  if (onlyAtEnd || target.jumps.length === 0) {
    block.mergedInto = ctx.at.block;
    for (const statement of statements) ctx.emit(statement);
  } else {
    block.open = false;
    ctx.emit(b.labelled(target.label, statements));
  }
  return meet(ctx, [...jumpStates(target), completes && ctx.at.state]);
}
