/** Run-time branches and jumps: evaluating each path apart, and joining what is known where they meet. */
import type { types as t } from '@babel/core';
import * as b from '../../residual/build';
import { noteOf, type Block } from '../../residual/notes';
import type { Context, State, Target } from './context';
import type { Cell } from './environment';
import { join } from './escape';
import { UNKNOWN, type Value } from './values';

export interface Arm<T> {
  statements: t.Statement[];
  state: State;
  outcome: T;
}

/** Evaluates into a statement list of its own. */
export function inBlock<T>(ctx: Context, body: () => T): { statements: t.Statement[]; outcome: T } {
  const outer = ctx.at.block;
  const block = (ctx.at.block = ctx.newBlock());
  const outcome = body();
  block.open = false;
  ctx.at.block = outer;
  return { statements: block.statements, outcome };
}

/** Evaluates code that may or may not run, starting from `state`. The current state is left as it was. */
export function inArm<T>(ctx: Context, body: () => T, state = ctx.at.state): Arm<T> {
  const { arm, state: before } = ctx.at;
  ctx.at.arm = {};
  ctx.at.state = state;
  const { statements, outcome } = inBlock(ctx, body);
  const after = ctx.at.state;
  ctx.at.arm = arm;
  ctx.at.state = before;
  return { statements, state: after, outcome };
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

export function joinStates(ctx: Context, states: readonly State[]): State | undefined {
  const [first, ...others] = new Set(states);
  if (!first || others.length === 0) return first;
  const joined = new Map<Cell, Value>();
  for (const state of states) {
    for (const cell of state.keys()) {
      if (joined.has(cell)) continue;
      joined.set(
        cell,
        others.reduce((value, other) => join(ctx, value, valueIn(other, cell)), valueIn(first, cell)),
      );
    }
  }
  return joined;
}

/** Goes on from the point where these paths meet. Says whether there is any. */
export function meet(ctx: Context, states: readonly State[]): boolean {
  const joined = joinStates(ctx, states);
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
  const { targets } = ctx.at;
  ctx.at.targets = [...targets, ...added];
  const outcome = body();
  ctx.at.targets = targets;
  return outcome;
}

/**
 * Evaluates statements that can jump to their own end, and says whether that end is reached.
 * They become a labelled block only if a jump is left to run time.
 */
export function breakable(ctx: Context, target: Target, body: () => boolean): boolean {
  const outer = ctx.at.block;
  const block: Block = (ctx.at.block = ctx.newBlock());
  const completes = withTargets(ctx, [target], body);
  ctx.at.block = outer;
  const { statements } = block;
  const last = statements.at(-1);
  const onlyAtEnd = target.jumps.length === 1 && last?.type === 'BreakStatement' && noteOf(last).label === target.label;
  if (onlyAtEnd) statements.pop();
  if (onlyAtEnd || target.jumps.length === 0) {
    block.mergedInto = outer;
    for (const statement of statements) ctx.emit(statement);
  } else {
    block.open = false;
    ctx.emit(b.labelled(target.label, statements));
  }
  return meet(ctx, completes ? [...jumpStates(target), ctx.at.state] : jumpStates(target));
}
