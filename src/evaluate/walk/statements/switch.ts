/** `switch`. Cases that cannot match go. If the matching one is known, only the statements that it runs are left. */
import type { types as t } from '@babel/core';
import { isPure } from '../../../residual/effects';
import { at, note } from '../../../residual/notes';
import { blameFor } from '../../state/blame';
import type { Context, State } from '../../state/context';
import { childEnv, scopeOf, withExit, type Env } from '../../state/environment';
import { escape } from '../../state/escape';
import {
  breakable,
  inArm,
  inBlock,
  joinStates,
  jumpStates,
  meet,
  newTarget,
  withTargets,
  type Arm,
} from '../../state/flow';
import { discard } from '../../state/operands';
import { isIdentical } from '../../state/questions';
import { unknown, type Result } from '../../state/values';
import { hoist, leaveScope } from '../bindings/scopes';
import { evaluate, evaluateInPlace } from '../expressions';
import { bodyLike, evaluateList, keepComments } from './index';

/** A case whose test is evaluated. `state` is there if it can match. */
interface Tested {
  test: Result;
  state: State | undefined;
}

export function evaluateSwitch(ctx: Context, node: t.SwitchStatement, outer: Env): boolean {
  const subject = evaluate(ctx, node.discriminant, outer);
  const rollback = ctx.checkpoint();
  const decided = subject.value.kind === 'unknown' ? undefined : evaluateDecided(ctx, node, subject, outer);
  if (decided !== undefined) return decided;
  rollback();
  return evaluateKept(ctx, node, subject, outer);
}

/** Nothing if some test is left to run time. */
function evaluateDecided(ctx: Context, node: t.SwitchStatement, subject: Result, outer: Env): boolean | undefined {
  discard(ctx, subject);
  const breakTo = newTarget('cases');
  let isDecided = true;
  const completes = breakable(ctx, breakTo, () => {
    const env = hoist(ctx, childEnv(ctx, outer, scopeOf(node, outer)));
    let first = node.cases.findIndex(({ test }) => {
      if (!test) return false;
      const result = evaluate(ctx, test, env);
      const matches = isIdentical(subject.value, result.value);
      isDecided = matches !== undefined;
      discard(ctx, result);
      return matches !== false;
    });
    if (!isDecided) return false;
    ctx.record('decided');
    if (first < 0) first = node.cases.findIndex(({ test }) => !test);
    const body = first < 0 ? [] : node.cases.slice(first).flatMap(({ consequent }) => consequent);
    const reachesEnd = evaluateList(ctx, body, withExit(env, { labels: [], kind: 'switch', breakTo }));
    leaveScope(ctx, env);
    return reachesEnd;
  });
  return isDecided ? completes : undefined;
}

function evaluateKept(ctx: Context, node: t.SwitchStatement, subject: Result, outer: Env): boolean {
  const env = childEnv(ctx, outer, scopeOf(node, outer));
  for (const cell of env.cells.values()) cell.mayBeSkipped = true;
  const functions = inBlock(ctx, () => hoist(ctx, env)).statements;
  escape(ctx, subject.value);

  const tested = new Map<t.SwitchCase, Tested>();
  let unmatched: State | undefined = ctx.at.state;
  for (const item of node.cases) {
    const source = item.test;
    if (!source || !unmatched) continue;
    const { outcome: test, state }: Arm<Result> = inArm(ctx, () => evaluateInPlace(ctx, source, env), unmatched);
    escape(ctx, test.value);
    const matches = isIdentical(subject.value, test.value);
    if (matches !== false || !isPure(test.code))
      tested.set(item, { test, state: matches === false ? undefined : state });
    unmatched = matches ? undefined : state;
  }
  const tests = [...tested.values()].map(({ test }) => test.value);
  const blame = blameFor(ctx, [subject.value, ...tests], node.discriminant);
  ctx.fork({ value: unknown(undefined, blame), code: subject.code }, node.discriminant);

  const breakTo = newTarget('cases');
  const bodyEnv = withExit(env, { labels: [], kind: 'switch', breakTo });
  const cases: t.SwitchCase[] = [];
  let falling: State | undefined;
  withTargets(ctx, [breakTo], () =>
    node.cases.forEach((item, i) => {
      const entry = item.test ? tested.get(item)?.state : unmatched;
      const state = joinStates(ctx, [entry, falling]);
      const arm = state && inArm(ctx, () => evaluateList(ctx, item.consequent, bodyEnv), state);
      falling = arm?.outcome ? arm.state : undefined;
      const [only, ...more] = item.consequent;
      const statements = arm?.statements ?? [];
      const consequent =
        only?.type === 'BlockStatement' && more.length === 0 ? [bodyLike(only, statements)] : statements;
      // A case that is reached only by falling through becomes the end of the one before.
      if (!entry && !tested.has(item)) return void cases.at(-1)?.consequent.push(...consequent);
      cases.push(at(item, { type: item.type, test: tested.get(item)?.test.code ?? null, consequent }));
      keepComments(item, node.cases[i - 1], i === node.cases.length - 1, cases.slice(-1));
    }),
  );
  cases[0]?.consequent.unshift(...functions);
  ctx.emit(at(node, note({ type: node.type, discriminant: subject.code, cases }, { label: breakTo.label })));
  leaveScope(ctx, env);
  const missed = node.cases.some(({ test }) => !test) ? undefined : unmatched;
  return meet(ctx, [...jumpStates(breakTo), falling, missed]);
}
