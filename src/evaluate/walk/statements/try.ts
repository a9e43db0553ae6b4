/** `try`. An exception can leave the block after any of its assignments, so the handlers allow for each of them. */
import type { types as t } from '@babel/core';
import { at } from '../../../residual/notes';
import type { Context, State } from '../../state/context';
import { childEnv, scopeOf, type Env } from '../../state/environment';
import { join } from '../../state/escape';
import { inArm, meet, valueIn } from '../../state/flow';
import { keepPattern } from '../bindings/patterns';
import { bodyLike, evaluateScope } from './index';

export function evaluateTry(ctx: Context, node: t.TryStatement, env: Env): boolean {
  const { state: before, targets, tryTime } = ctx.at;
  const start = { time: ++ctx.clock, writes: ctx.journal.writes.length };
  const anyMoment = (): State => {
    const state = new Map(before);
    for (const [cell, value] of ctx.journal.writes.slice(start.writes)) {
      if (cell.birth.time < start.time) state.set(cell, join(ctx, valueIn(state, cell), value));
    }
    return state;
  };
  const run = (block: t.BlockStatement, scope = env): boolean => evaluateScope(ctx, block, block.body, scope);

  ctx.at.tryTime = start.time;
  ctx.record('tryKept');
  const arms = [inArm(ctx, () => run(node.block))];
  const statement: t.TryStatement = at(node, {
    type: node.type,
    block: bodyLike(node.block, arms[0]?.statements ?? []),
  });
  const { handler, finalizer } = node;
  if (handler) {
    let param: t.CatchClause['param'];
    const runHandler = (): boolean => {
      const scope = childEnv(ctx, env, scopeOf(handler, env));
      param = handler.param && (keepPattern(ctx, handler.param, scope, 'let') as t.Identifier);
      return run(handler.body, scope);
    };
    const arm = inArm(ctx, runHandler, anyMoment());
    arms.push(arm);
    statement.handler = at(handler, { type: handler.type, param, body: bodyLike(handler.body, arm.statements) });
  }
  ctx.at.tryTime = tryTime;
  let ends = arms.filter(({ outcome }) => outcome).map(({ state }) => state);
  if (finalizer) {
    const leaving = targets.flatMap(({ jumps }) => jumps.filter(({ time }) => time > start.time));
    const arm = inArm(ctx, () => run(finalizer), anyMoment());
    statement.finalizer = bodyLike(finalizer, arm.statements);
    for (const jump of leaving) jump.state = arm.state;
    ends = arm.outcome && ends.length > 0 ? [arm.state] : [];
  }
  ctx.emit(statement);
  return meet(ctx, ends);
}
