/**
 * Unrolls a loop whose every test is known.
 *
 *     for (const axis of ['x', 'y']) sum += p[axis];   ->   sum += p.x; sum += p.y;
 */
import type { types as t } from '@babel/core';
import * as b from '../../../residual/build';
import { negate } from '../../../residual/effects';
import { at } from '../../../residual/notes';
import { staticKey, targetsOf, unwrap } from '../../../syntax/shapes';
import { freezeOrder } from '../../builtins/collections';
import { runsOnce } from '../../state/blame';
import type { Context, Target } from '../../state/context';
import { childEnv, scopeOf, withExit, type Env } from '../../state/environment';
import { breakable, inArm, jumpTo, newTarget } from '../../state/flow';
import { since } from '../../state/measurements';
import { elementsOf, hasOwn, keysOf, lengthOf, makeArray, take } from '../../state/objects';
import { constant, discard, hold, insist, known } from '../../state/operands';
import { Abandon, reasonOf } from '../../state/plan';
import { isNullish, truthiness } from '../../state/questions';
import { BuiltinShape } from '../../state/shapes';
import { isInstance, isTracked, isTrackedArray, primitive, type Result, type Value } from '../../state/values';
import { bindPattern } from '../bindings/patterns';
import { leaveScope } from '../bindings/scopes';
import { evaluate } from '../expressions';
import { isMissing, throwNow } from '../expressions/references';
import { fuseLoop } from '../functions/generators';
import { noteLoop } from '../misses/stays';
import { judgeLoop } from '../profit';
import { evaluateDeclaration, evaluateList } from './index';
import { nextIteration, type EachLoop } from './loops';

const UNKNOWN_DATA = 'it does not go through a known array, object or string';

/** Prepares iteration `index`, and gives its environment, or nothing if the loop is over. */
type Step = (index: number) => Env | undefined;

/**
 * Says whether the unrolled loop's end is reached. If it is not unrolled, gives the evaluated subject
 * of a `for-in` or `for-of`, and nothing for other loops.
 */
export function unrollLoop(
  ctx: Context,
  node: t.Loop,
  env: Env,
  labels: readonly string[],
): boolean | Result | undefined {
  const run = (begin: (exit: Target) => Step): boolean | undefined => {
    const unroll = (target = newTarget(labels[0] ?? 'loop')): boolean =>
      breakable(ctx, target, () => iterate(ctx, node, env, labels, target, begin(target)));
    const outcome = env.frame.longLoops?.get(node) ?? ctx.attemptUnrolling(node, unroll);
    return outcome instanceof Abandon ? void ctx.decide('kept', node, reasonOf(outcome)) : outcome;
  };
  if (node.type !== 'ForInStatement' && node.type !== 'ForOfStatement') {
    let stopper: Value | undefined;
    const outcome = run((exit) => testedSteps(ctx, node, env, exit, (value) => (stopper = value)));
    if (outcome === undefined && stopper && node.test) noteLoop(ctx, stopper, node.test, node);
    return outcome;
  }

  if (usesOwnName(node, env)) throw new Abandon({ code: 'unsupported-syntax', node: node.right });
  const fused = node.type === 'ForOfStatement' ? fuseLoop(ctx, node, env, labels) : undefined;
  if (fused !== undefined) return fused;
  const iterator = node.type === 'ForOfStatement' ? arrayIterator(node.right) : undefined;
  if (iterator) {
    const outcome = run(() => {
      const array = evaluate(ctx, iterator.array, env, 'held');
      insist(isTrackedArray(array.value), UNKNOWN_DATA);
      return eachSteps(ctx, node, array, env, iterator.kind);
    });
    if (outcome !== undefined) return outcome;
  }
  const subject = evaluate(ctx, node.right, env, 'held');
  if (node.type === 'ForOfStatement' && isMissing(ctx, subject.value))
    return (throwNow(ctx, b.array([b.spread(subject.code)])), false);
  if (subject.value.kind === 'unknown') ctx.decide('kept', node, UNKNOWN_DATA);
  const outcome =
    subject.value.kind === 'unknown' ? undefined : run(() => eachSteps(ctx, node, subject, env, 'values'));
  if (outcome === undefined && !(node.type === 'ForOfStatement' && node.await))
    noteLoop(ctx, subject.value, node.right, node);
  return outcome ?? subject;
}

function iterate(
  ctx: Context,
  node: t.Loop,
  outer: Env,
  labels: readonly string[],
  breakTo: Target,
  step: Step,
): boolean {
  const [start, position] = [{ ...ctx.measured }, ctx.journal.decisions.length];
  const isOverData = node.type === 'ForInStatement' || node.type === 'ForOfStatement';
  const sizes = new Set<number>();
  let [count, goesOn, last] = [0, true, { size: 0, progress: -1 }];
  for (let env = step(0); env; env = goesOn ? step(count) : undefined) {
    const gained = since(start, ctx.measured);
    const now = { ...gained, size: gained.size + gained.otherSize };
    if (count > 1) sizes.add(now.size - last.size);
    const shape = { isOverData, hasProgressed: now.progress !== last.progress, iterationsDiffer: sizes.size > 1 };
    const objection = judgeLoop({ count, runsOnce: ctx.at.activation === ctx.site, ...now, ...shape }, ctx.limits);
    if (objection) {
      const reason = objection.limit ? ctx.overBudget(objection.limit) : new Abandon(undefined, objection.reason);
      (outer.frame.longLoops ??= new Map()).set(node, reason);
      throw reason;
    }
    if (now.size > 0) ctx.checkSize();
    last = now;

    const target = newTarget('iteration');
    const bodyEnv = withExit(env, { labels, kind: 'loop', breakTo, continueTo: { target, type: 'BreakStatement' } });
    goesOn = breakable(ctx, target, () => evaluateList(ctx, [node.body], bodyEnv));
    if (isOverData) leaveScope(ctx, env);
    count++;
  }
  ctx.record('decided');
  ctx.decide('unrolled', node, `it runs ${count === 1 ? 'once' : `${count} times`}`, node, position);
  return goesOn;
}

function testedSteps(
  ctx: Context,
  node: Exclude<t.Loop, EachLoop>,
  outer: Env,
  exit: Target,
  onUnknown: (test: Value) => void,
): Step {
  let env = outer;
  const head = node.type === 'ForStatement' ? node : undefined;
  if (head) {
    env = childEnv(ctx, outer, scopeOf(head, outer));
    insist(!(head.init?.type === 'VariableDeclaration' && head.init.kind.endsWith('using')));
    if (head.init?.type === 'VariableDeclaration') evaluateDeclaration(ctx, head.init, env);
    else if (head.init) discard(ctx, evaluate(ctx, head.init, env, 'effect'));
  }
  const { dataReads } = ctx.measured;
  const copies = [...env.cells.keys()].some(({ kind, captured }) => head && kind === 'let' && captured);
  return (index) => {
    if (copies) env = nextIteration(ctx, env);
    if (index > 0 && head?.update) discard(ctx, evaluate(ctx, head.update, env, 'effect'));
    if (!node.test || (index === 0 && node.type === 'DoWhileStatement')) return env;
    const parts = conjunctsOf(node.test);
    let [isBounded, stopper]: [boolean, Value | undefined] = [false, undefined];
    for (const part of parts) {
      const test = evaluate(ctx, part, env, 'test');
      const truthy = truthiness(test.value);
      if (truthy !== undefined) discard(ctx, test);
      if (truthy === false) return undefined;
      isBounded ||=
        !!truthy && (parts.length === 1 || (part.type === 'BinaryExpression' && /^[<>]/.test(part.operator)));
      if (truthy) continue;
      // `while (object && i < path.length)` may end early, but its known part says when it ends at the latest.
      stopper ??= test.value;
      if (parts.length === 1 || runsOnce(ctx)) break;
      ctx.fork(test, part);
      ctx.emit(at(part, b.branch(negate(test.code, true), inArm(ctx, () => jumpTo(ctx, exit)).statements)));
    }
    const isKnown = !stopper || (isBounded && !runsOnce(ctx) && (index < 2 || ctx.measured.dataReads > dataReads));
    if (stopper && !isKnown) onUnknown(stopper);
    insist(isKnown, 'its test is not known');
    return env;
  };
}

function conjunctsOf(source: t.Node): t.Node[] {
  const node = unwrap(source);
  return node.type === 'LogicalExpression' && node.operator === '&&'
    ? [...conjunctsOf(node.left), ...conjunctsOf(node.right)]
    : [source];
}

/** `for (const x of x)` reads the new `x`, in a dead zone that exists only for that purpose. */
function usesOwnName(node: EachLoop, env: Env): boolean {
  const { analysis } = env.scope;
  return [...scopeOf(node, env).bindings.values()].some(({ references }) =>
    references.some((item) => analysis.contains(node.right, item)),
  );
}

type Yield = 'keys' | 'values' | 'entries';

function arrayIterator(subject: t.Node): { array: t.Node; kind: Yield } | undefined {
  const call = unwrap(subject);
  const callee = call.type === 'CallExpression' && call.arguments.length === 0 ? unwrap(call.callee) : undefined;
  if (callee?.type !== 'MemberExpression' || callee.object.type === 'Super') return undefined;
  const kind = staticKey(callee);
  return kind === 'keys' || kind === 'values' || kind === 'entries' ? { array: callee.object, kind } : undefined;
}

function eachSteps(ctx: Context, node: EachLoop, subject: Result, outer: Env, kind: Yield): Step {
  const { left } = node;
  const declaration = left.type === 'VariableDeclaration' ? left : undefined;
  const pattern = declaration?.declarations[0]?.id ?? left;
  const mode = declaration?.kind ?? 'assign';
  insist(mode === 'const' || mode === 'let' || mode === 'var' || mode === 'assign');
  insist(
    !(node.type === 'ForOfStatement' && node.await) && targetsOf(pattern).every(({ type }) => type === 'Identifier'),
  );
  const next =
    node.type === 'ForInStatement'
      ? keySource(ctx, hold(ctx, subject))
      : elementSource(ctx, node, hold(ctx, subject), kind);
  return (index) => {
    const item = next(index);
    if (!item) return undefined;
    const env = childEnv(ctx, outer, scopeOf(node, outer));
    bindPattern(ctx, pattern, item, env, mode);
    return env;
  };
}

function keySource(ctx: Context, { value }: Result): (index: number) => Result | undefined {
  if (isNullish(value)) return () => undefined;
  // Some compilers make methods enumerable.
  insist(isTracked(value) && !isInstance(value), UNKNOWN_DATA);
  const keys = keysOf(ctx, value);
  const origin = ctx.request.fixed.get(value);
  if (origin) ctx.budget.fixedReads++;
  return (index) => {
    // Engines differ on keys that are added or deleted meanwhile.
    insist(isTracked(value) && value.shape.size === keys.length);
    const key = keys[index];
    if (key === undefined) return undefined;
    insist(hasOwn(ctx, value, key));
    return known(primitive(key, origin));
  };
}

function elementSource(
  ctx: Context,
  node: t.Node,
  subject: Result,
  kind: Yield,
): (index: number) => Result | undefined {
  const { value } = subject;
  if (value.kind === 'primitive' || (isTracked(value) && value.shape instanceof BuiltinShape)) {
    const items = elementsOf(ctx, subject);
    if (value.kind === 'object') freezeOrder(ctx, value);
    return (index) => (insist(value.kind === 'primitive' || isTracked(value)), items[index]);
  }
  return (index) => {
    insist(isTrackedArray(value), UNKNOWN_DATA);
    if (index >= lengthOf(ctx, value)) return undefined;
    if (kind === 'keys') return constant(index);
    const item = take(ctx, subject, index);
    return kind === 'values' ? item : makeArray(ctx, node, [constant(index), item]);
  };
}
