/**
 * Splits a run-time choice among known things into cases, and evaluates what depends on it in each.
 *
 *     const mode = MODES[name];   ->   switch (name) {
 *     return mode.fast ? x : -x;         case 'a': return x;
 *                                        case 'b': return -x;
 *                                        default: { const mode = MODES[name]; return mode.fast ? x : -x; }
 *                                      }
 */
import type { types as t } from '@babel/core';
import { dependents } from '../../../analysis/leading';
import * as b from '../../../residual/build';
import { isPure, negate } from '../../../residual/effects';
import { at, note, noteOf, variableOf } from '../../../residual/notes';
import { isSameCode } from '../../../residual/tidy/cases';
import { staticKey, unwrap } from '../../../syntax/shapes';
import { methodOf } from '../../builtins/globals';
import { MAX_CASES, type Split } from '../../state/choices';
import type { Context, State } from '../../state/context';
import { childEnv, type Env } from '../../state/environment';
import { breakable, inArm, jumpTo, meet, newTarget } from '../../state/flow';
import { since } from '../../state/measurements';
import { mayGainKeys } from '../../state/objects';
import { constant, hold, insist, known } from '../../state/operands';
import { Abandon, reasonOf } from '../../state/plan';
import { isNullish, isSame, truthiness } from '../../state/questions';
import { isArrayValue, isTracked, primitive, type Result } from '../../state/values';
import { leaveScope } from '../bindings/scopes';
import { evaluate } from '../expressions';
import { judgeSplit } from '../profit';
import { casesOfEntries, casesOfKeys, quietly } from './keys';

/** Evaluates the statements that depend on the choice, with this result for it. Says whether their end is reached. */
export type Rest = (result: Result) => boolean;

/**
 * If the first of `nodes` is to be split: how many of them that has evaluated, and whether their end is reached.
 * `run` evaluates some of them as they are. With `isNeeded`, it is not asked whether the split pays.
 */
export function splitCases(
  ctx: Context,
  nodes: readonly t.Node[],
  env: Env,
  run: (count: number, env: Env) => boolean,
  isNeeded = false,
): { count: number; completes: boolean } | undefined {
  for (const split of ctx.plan.splits.get(nodes[0] as t.Node) ?? []) {
    const isDone = [...(env.given?.keys() ?? [])].some((node) => env.scope.analysis.contains(node, split.node));
    if (isDone || ctx.plan.unsplit.has(split.node) || ctx.at.plain) continue;
    const { count = 0, names = [] } = dependents(nodes, env.scope.analysis, split.keeps) ?? {};
    let cases = 0;
    const given = new Map(env.given);
    const rest: Rest = (result) => {
      insist(++cases <= 2 * MAX_CASES, 'it has too many cases');
      // Each case has variables of its own.
      const inner = childEnv(ctx, env, env.scope, env.frame, names);
      inner.given = new Map(given).set(split.node, result);
      const completes = ctx.within({ inCase: true }, () => run(count, inner));
      leaveScope(ctx, inner);
      ctx.checkSize();
      return completes;
    };
    const outcome = ctx.attempt(() => {
      insist(count > 0, 'what follows it cannot be repeated');
      for (const node of split.held) if (!given.has(node)) given.set(node, hold(ctx, evaluate(ctx, node, env)));
      const [before, position] = [{ ...ctx.measured }, ctx.journal.decisions.length];
      const { completes, hasFunctions = false } = SPLITS[split.kind](ctx, split, env, rest);
      const objection = judgeSplit(
        { ...since(before, ctx.measured), cases: split.table ? cases : 0, isUseful: hasFunctions || !!split.isWanted },
        ctx.limits,
      );
      if (objection && !isNeeded) throw new Unprofitable(undefined, objection);
      ctx.decide('split', split.node, `it has ${cases} cases`, split.node, position);
      return completes;
    });
    if (!(outcome instanceof Abandon)) return { count, completes: outcome };
    if (outcome instanceof NoChoice) continue;
    ctx.plan.unsplit.add(split.node);
    ctx.decide('kept', split.node, reasonOf(outcome));
  }
  return undefined;
}

class Unprofitable extends Abandon {}
/** This time round there is nothing to choose. */
class NoChoice extends Abandon {}

interface Outcome {
  completes: boolean;
  hasFunctions?: boolean;
}

const SPLITS: Record<Split['kind'], (ctx: Context, split: Split, env: Env, rest: Rest) => Outcome> = {
  key: splitKey,
  entry: splitKey,
  test: splitTest,
  call: splitCall,
  fallback: splitFallback,
};

/** Gives the check that what the statement evaluates first has no effect, and is the same after the choice as before. */
function watchEarlier(ctx: Context, { earlier, tested }: Split, env: Env): () => void {
  // Nothing that the choice does can assign to a local that is written here: `leadOf` has seen to that.
  const isLocal = ({ code }: Result, i: number): boolean =>
    unwrap(earlier[i] as t.Node).type === 'Identifier' &&
    variableOf(code)?.kind === 'local' &&
    !variableOf(code)?.volatile;
  const look = (): Result[] => {
    const rollback = ctx.checkpoint();
    const count = ctx.at.block.statements.length;
    const results = earlier.map((node) => lookAt(ctx, node, env));
    const isQuiet =
      ctx.at.block.statements.length === count &&
      results.every((result, i) => {
        const { value, code } = result;
        const isSteady = value.kind !== 'unknown' || noteOf(code).constant || noteOf(code).steady || isLocal(result, i);
        return isPure(code) && isSteady && !(tested.includes(earlier[i] as t.Node) && isNullish(value) !== false);
      });
    rollback();
    if (!isQuiet) throw new NoChoice();
    return results;
  };
  const before = look();
  const isUnchanged = ({ value, code }: Result, i: number): boolean =>
    isSame(value, (before[i] as Result).value) && (value.kind !== 'unknown' || isSameCode(code, before[i]?.code));
  return () => insist(look().every(isUnchanged));
}

/** A built-in method of what is known is sure to be there, and is not read for that. */
function lookAt(ctx: Context, node: t.Node, env: Env): Result {
  const key = node.type === 'MemberExpression' && node.object.type !== 'Super' ? staticKey(node) : undefined;
  const owner = key === undefined ? undefined : evaluate(ctx, (node as t.MemberExpression).object, env);
  const isInherited = owner && key !== undefined && !(owner.value.kind === 'object' && owner.value.shape.has(key));
  const method = isInherited && isPure(owner.code) ? methodOf(ctx, owner.value, key) : undefined;
  return owner && method ? owner : evaluate(ctx, node, env);
}

export function branch(ctx: Context, node: t.Node, test: t.Expression, yes: () => boolean, no: () => boolean): boolean {
  ctx.record('branchKept');
  const arms = [inArm(ctx, yes), inArm(ctx, no)] as const;
  ctx.emit(at(node, b.branch(test, arms[0].statements, arms[1].statements)));
  return meet(
    ctx,
    arms.map(({ outcome, state }) => outcome && state),
  );
}

function splitTest(ctx: Context, split: Split, env: Env, rest: Rest): Outcome {
  const check = watchEarlier(ctx, split, env);
  const test = evaluate(ctx, split.node, env, 'test');
  if (truthiness(test.value) !== undefined) throw new NoChoice();
  check();
  ctx.noteTest(test, split.node);
  // What escapes on one path is lost to all that are evaluated after it.
  const isTrue = !split.keeps;
  return {
    completes: branch(
      ctx,
      split.node,
      isTrue ? test.code : negate(test.code, true),
      () => rest(constant(isTrue)),
      () => rest(constant(!isTrue)),
    ),
  };
}

function splitFallback(ctx: Context, split: Split, env: Env, rest: Rest): Outcome {
  const check = watchEarlier(ctx, split, env);
  const { value, code } = hold(ctx, evaluate(ctx, split.node, env));
  if (value.kind !== 'unknown' || value.truthy !== undefined) throw new NoChoice();
  check();
  const given = { value: { ...value, truthy: true }, code };
  return {
    completes: branch(
      ctx,
      split.node,
      negate(b.copy(code), true),
      () => rest(constant(false)),
      () => rest(given),
    ),
  };
}

function splitCall(ctx: Context, split: Split, env: Env, rest: Rest): Outcome {
  const check = watchEarlier(ctx, split, env);
  const done = newTarget('found');
  const { calls, frugal, tryTime } = ctx.at;
  const progress = { size: 0, exits: 0 };
  const run = (result: Result): void => {
    insist(ctx.at.tryTime === tryTime);
    const held = hold(ctx, result);
    const { size } = ctx.measured;
    if (ctx.within({ calls, frugal, continuation: undefined }, () => (check(), rest(held)))) jumpTo(ctx, done);
    // It is no part of the callee, whose size decides whether that is inlined.
    ctx.journal.set(progress, 'size', progress.size + ctx.measured.size - size);
    ctx.journal.set(progress, 'exits', progress.exits + 1);
    ctx.measured.size = size;
  };
  const completes = breakable(ctx, done, () => {
    ctx.within({ continuation: { node: split.node, run } }, () => evaluate(ctx, split.node, env, 'held'));
    if (progress.exits < 2) throw new NoChoice();
    return false;
  });
  ctx.measured.size += progress.size;
  return { completes };
}

function splitKey(ctx: Context, split: Split, env: Env, rest: Rest): Outcome {
  const { node } = split;
  const check = watchEarlier(ctx, split, env);
  const given = evaluate(ctx, node, env);
  if (given.value.kind !== 'unknown') throw new NoChoice();
  ctx.noteTest(given, node);
  const key = hold(ctx, given, '');
  check();
  const rollback = ctx.checkpoint();
  const table = evaluate(ctx, split.table as t.Node, env).value;
  rollback();
  if (!isTracked(table) || table.volatile || mayGainKeys(table)) throw new NoChoice();
  const { subject, cases, otherwise } =
    split.kind === 'key' ? casesOfKeys(ctx, node, table, key, rest) : casesOfEntries(ctx, table, key, rest);
  insist(cases.length <= MAX_CASES, 'it has too many cases');

  ctx.record('branchKept');
  const label = { name: 'cases' };
  const ends: (State | false)[] = [];
  const arm = (tests: (t.Expression | null)[], body: () => boolean): t.SwitchCase[] => {
    const { statements, outcome, state } = inArm(ctx, body);
    ends.push(outcome && state);
    if (outcome) statements.push(b.jump('BreakStatement', label));
    return tests.map((test, i) =>
      at(node, { type: 'SwitchCase', test, consequent: i === tests.length - 1 ? [b.block(statements)] : [] }),
    );
  };
  const arms = cases.flatMap((values) =>
    arm(values.map(b.literal), () =>
      quietly(ctx, isArrayValue(table) && values[0] === 'length', () => rest(known(primitive(values[0])))),
    ),
  );
  arms.push(...arm([null], otherwise));
  ctx.emit(at(node, note({ type: 'SwitchStatement', discriminant: subject, cases: arms }, { label, isSplit: true })));
  return { completes: meet(ctx, ends), hasFunctions: table.shape.values().some(({ kind }) => kind === 'function') };
}
