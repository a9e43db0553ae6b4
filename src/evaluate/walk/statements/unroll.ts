/**
 * Unrolls a loop whose every test is known.
 *
 *     for (const axis of ['x', 'y']) sum += p[axis];   ->   sum += p.x; sum += p.y;
 */
import type { types as t } from '@babel/core';
import { staticKey, targetsOf, unwrap } from '../../../syntax/shapes';
import { Abandon, type Context, type Target } from '../../state/context';
import { childEnv, scopeOf, withExit, type Env } from '../../state/environment';
import { breakable, newTarget } from '../../state/flow';
import { elementsOf, hasOwn, keysOf, lengthOf, makeArray, take } from '../../state/objects';
import { constant, discard, hold, insist, known } from '../../state/operands';
import { isNullish, isTracked, isTrackedArray, primitive, truthiness, type Result } from '../../state/values';
import { bindPattern } from '../bindings/patterns';
import { leaveScope } from '../bindings/scopes';
import { evaluate } from '../expressions';
import { evaluateDeclaration, evaluateList } from './index';
import { nextIteration, type EachLoop } from './loops';

/** A loop that only counts gains little from unrolling, and V8 can do that itself. */
const MAX_COUNTING = 16;
/** A loop that only looks values up by index is faster as a loop past this share of `limits.unroll`. */
const LOOKUP_SHARE = 1 / 4;
/** A loop that leaves no code behind may run this many times `limits.unroll`. */
const FREE_FACTOR = 16;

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
  const run = (begin: () => Step): boolean | undefined => {
    if (env.frame.longLoops?.has(node)) return undefined;
    const reads = ctx.fixedReads;
    const outcome = ctx.attemptUnrolling(() => {
      const breakTo = newTarget(labels[0] ?? 'loop');
      return breakable(ctx, breakTo, () => iterate(ctx, node, env, labels, breakTo, begin()));
    });
    if (!(outcome instanceof Abandon)) return outcome;
    if (outcome.miss?.code === 'over-budget' && ctx.fixedReads > reads) ctx.misses.push({ ...outcome.miss, node });
    return undefined;
  };
  if (node.type !== 'ForInStatement' && node.type !== 'ForOfStatement') return run(() => testedSteps(ctx, node, env));

  if (usesOwnName(node, env)) throw new Abandon({ code: 'unsupported-syntax', node: node.right });
  const iterator = node.type === 'ForOfStatement' ? arrayIterator(node.right) : undefined;
  if (iterator) {
    const outcome = run(() => {
      const array = evaluate(ctx, iterator.array, env, 'held');
      insist(isTrackedArray(array.value));
      return eachSteps(ctx, node, array, env, iterator.kind);
    });
    if (outcome !== undefined) return outcome;
  }
  const subject = evaluate(ctx, node.right, env, 'held');
  return (
    (subject.value.kind === 'unknown' ? undefined : run(() => eachSteps(ctx, node, subject, env, 'values'))) ?? subject
  );
}

function iterate(
  ctx: Context,
  node: t.Loop,
  outer: Env,
  labels: readonly string[],
  breakTo: Target,
  step: Step,
): boolean {
  const start = { size: ctx.at.size + ctx.at.otherSize, dataReads: ctx.dataReads, pruned: ctx.decisions - ctx.lookups };
  const isEach = node.type === 'ForInStatement' || node.type === 'ForOfStatement';
  const sizes = new Set<number>();
  let last = { size: start.size, progress: -1 };
  const giveUp = (reason: Abandon): never => {
    (outer.frame.longLoops ??= new Set()).add(node);
    throw reason;
  };
  for (let index = 0; ; index++) {
    const env = step(index);
    if (!env) break;
    const size = ctx.at.size + ctx.at.otherSize;
    if (index > 1) sizes.add(size - last.size);
    // Nothing known has changed, so nothing known will end it.
    if (!isEach && ctx.progress === last.progress) giveUp(new Abandon());
    last = { size, progress: ctx.progress };
    const followsData = isEach || ctx.dataReads > start.dataReads || sizes.size > 1;
    const isFree = size === start.size;
    if (!isFree && !followsData && (index >= MAX_COUNTING || size - start.size > ctx.limits.inlineSize))
      giveUp(new Abandon());
    const onlyLooksUp =
      !isEach && !isFree && ctx.at.activation !== ctx.site && ctx.decisions - ctx.lookups === start.pruned;
    if (onlyLooksUp && index >= Math.max(MAX_COUNTING, ctx.limits.unroll * LOOKUP_SHARE)) giveUp(new Abandon());
    if (index >= ctx.limits.unroll * (isFree ? FREE_FACTOR : 1))
      giveUp(followsData ? ctx.overBudget('unroll') : new Abandon());
    if (!isFree) ctx.checkSize();

    const target = newTarget('iteration');
    const bodyEnv = withExit(env, { labels, kind: 'loop', breakTo, continueTo: { target, type: 'BreakStatement' } });
    const goesOn = breakable(ctx, target, () => evaluateList(ctx, [node.body], bodyEnv));
    if (isEach) leaveScope(ctx, env);
    if (!goesOn) {
      ctx.decisions++;
      return false;
    }
  }
  ctx.decisions++;
  return true;
}

function testedSteps(ctx: Context, node: Exclude<t.Loop, EachLoop>, outer: Env): Step {
  let env = outer;
  const head = node.type === 'ForStatement' ? node : undefined;
  if (head) {
    env = childEnv(ctx, outer, scopeOf(head, outer));
    insist(!(head.init?.type === 'VariableDeclaration' && head.init.kind.endsWith('using')));
    if (head.init?.type === 'VariableDeclaration') evaluateDeclaration(ctx, head.init, env);
    else if (head.init) discard(ctx, evaluate(ctx, head.init, env, 'effect'));
  }
  const copies = [...env.cells.keys()].some(({ kind, captured }) => head && kind === 'let' && captured);
  return (index) => {
    if (copies) env = nextIteration(ctx, env);
    if (index > 0 && head?.update) discard(ctx, evaluate(ctx, head.update, env, 'effect'));
    if (!node.test || (index === 0 && node.type === 'DoWhileStatement')) return env;
    const test = evaluate(ctx, node.test, env, 'test');
    const truthy = truthiness(test.value);
    insist(truthy !== undefined);
    discard(ctx, test);
    return truthy ? env : undefined;
  };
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
  insist(isTracked(value));
  const keys = keysOf(ctx, value);
  const origin = ctx.fixed.get(value);
  if (origin) ctx.fixedReads++;
  return (index) => {
    // Engines differ on keys that are added or deleted meanwhile.
    insist(isTracked(value) && value.members.size === keys.length);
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
  if (value.kind === 'primitive') {
    const letters = elementsOf(ctx, subject);
    return (index) => letters[index];
  }
  return (index) => {
    insist(isTrackedArray(value));
    if (index >= lengthOf(ctx, value)) return undefined;
    if (kind === 'keys') return constant(index);
    const item = take(ctx, subject, index);
    return kind === 'values' ? item : makeArray(ctx, node, [constant(index), item]);
  };
}
