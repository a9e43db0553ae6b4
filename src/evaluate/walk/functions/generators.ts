/**
 * Fuses a generator with the `for-of` or spread that consumes it: its body is inlined, with the consumer's at each `yield`.
 *
 *     for (const id of ids(world)) use(id);   ->   for (let id = 0; id < world.size; id++) if (world.alive[id]) use(id);
 *
 * Leaving the consumer then leaves the generator's loops, which closes their iterators as closing the generator would.
 */
import type { types as t } from '@babel/core';
import { Definitions } from '../../../analysis/definitions';
import { factsOf } from '../../../analysis/functions';
import * as b from '../../../residual/build';
import { at } from '../../../residual/notes';
import { isFunction, targetsOf, unwrap } from '../../../syntax/shapes';
import { someNode, walk } from '../../../syntax/tree';
import type { Call } from '../../state/calls';
import type { Consumer } from '../../state/choices';
import type { Context } from '../../state/context';
import { childEnv, scopeOf, withExit, type Env } from '../../state/environment';
import { escape, use } from '../../state/escape';
import { breakable, newTarget } from '../../state/flow';
import { canChange, makeArray } from '../../state/objects';
import { again, discard, hold, insist } from '../../state/operands';
import { Abandon, reasonOf } from '../../state/plan';
import { enterCall } from '../../state/recursion';
import { isTracked, isTrackedArray, UNKNOWN, type FunctionValue, type Result } from '../../state/values';
import { bindPattern } from '../bindings/patterns';
import { leaveScope } from '../bindings/scopes';
import { evaluate } from '../expressions';
import { evaluateList } from '../statements';
import { applyCall } from './calls';
import { isFilter, runFilter } from './filters';
import { inline } from './inline';
import { changesMode } from './legality';

/** Nothing if the loop is not over a generator or a `filter` that can be fused. Otherwise whether its end is reached. */
export function fuseLoop(
  ctx: Context,
  node: t.ForOfStatement,
  outer: Env,
  labels: readonly string[],
): boolean | undefined {
  const { left } = node;
  const pattern = left.type === 'VariableDeclaration' ? left.declarations[0]?.id : undefined;
  const kind = left.type === 'VariableDeclaration' ? left.kind : undefined;
  if (
    node.await ||
    !pattern ||
    (kind !== 'const' && kind !== 'let') ||
    !targetsOf(pattern).every(({ type }) => type === 'Identifier')
  )
    return undefined;
  const breakTo = newTarget(labels[0] ?? 'loop');
  const take = (item: Result): boolean => {
    const env = childEnv(ctx, outer, scopeOf(node, outer));
    bindPattern(ctx, pattern, item, env, kind);
    const target = newTarget('iteration');
    const bodyEnv = withExit(env, { labels, kind: 'loop', breakTo, continueTo: { target, type: 'BreakStatement' } });
    const goesOn = breakable(ctx, target, () => evaluateList(ctx, [node.body], bodyEnv));
    leaveScope(ctx, env);
    return goesOn;
  };
  return fuse(ctx, node.right, outer, (run) => breakable(ctx, breakTo, () => run(take)));
}

/** The array that spreading a generator gives. */
export function fuseSpread(ctx: Context, node: t.Node, env: Env): Result | undefined {
  return isFilter(node, env)
    ? undefined
    : fuse(ctx, node, env, (run) => collect(ctx, node, (push) => run((item) => (push(item), true))));
}

/** An array of what `fill` pushes. */
export function collect(ctx: Context, node: t.Node, fill: (push: (item: Result) => void) => unknown): Result {
  const list = hold(ctx, makeArray(ctx, node, []), 'items');
  fill((item) => {
    if (!(isTracked(list.value) && canChange(ctx, list.value))) {
      escape(ctx, list.value);
      return ctx.emit(b.statement(at(node, b.call(b.member(again(list).code, 'push'), [use(ctx, item)]))));
    }
    const [receiver, held] = [again(list), hold(ctx, item)];
    const callee: Result = { value: { kind: 'builtin', path: 'Array.prototype.push' }, code: b.literal(undefined) };
    const method = (): t.Expression => b.member(receiver.code, 'push');
    discard(ctx, applyCall(ctx, { node, callee, receiver, method, args: [held], want: 'effect' }));
  });
  return isTrackedArray(list.value) ? list : { value: UNKNOWN, code: list.code };
}

function fuse<T>(
  ctx: Context,
  source: t.Node,
  env: Env,
  consume: (run: (take: Consumer['take']) => boolean) => T,
): T | undefined {
  const node = unwrap(source);
  if (ctx.at.plain) return undefined;
  if (isFilter(node, env)) {
    const filtered = ctx.attempt(() => consume((take) => runFilter(ctx, node, env, take)));
    return filtered instanceof Abandon ? undefined : filtered;
  }
  if (node.type !== 'CallExpression') return undefined;
  const callees = new Definitions(ctx.constants.surroundings.modules).functionsAt(node.callee, env.scope.analysis);
  if (!callees.some(({ fn }) => fn.generator)) return undefined;
  const { calls } = ctx.at;
  const outcome = ctx.attempt(() =>
    consume((take) => {
      const consumer: Consumer = { node, take: (item) => ctx.within({ calls }, () => (ctx.checkSize(), take(item))) };
      ctx.within({ consumer }, () => evaluate(ctx, node, env, 'effect'));
      insist(consumer.isFused, 'its generator cannot be fused with it');
      ctx.checkSize();
      return consumer.completes === true;
    }),
  );
  return outcome instanceof Abandon ? void ctx.decide('kept', node, reasonOf(outcome)) : outcome;
}

/** Inlines a generator that is called for a consumer. For use inside an attempt. */
export function inlineGenerator(ctx: Context, call: Call, fn: FunctionValue, consumer: Consumer): Result {
  const facts = factsOf(fn.node, fn.env.scope.analysis);
  insist(
    !fn.node.async && !changesMode(ctx, call, facts) && yieldsPlainly(fn),
    'it yields inside an expression or a `try`',
  );
  ctx.decide('inlined', call.node, 'it is fused with what consumes it');
  ctx.record('decided');
  const args = call.args.map(({ value }) => value);
  let returns: Env['frame']['returns'];
  const begin = ({ frame }: Env): void => void ((frame.consumer = consumer), (returns = frame.returns));
  const result = ctx.within({ consumer: undefined }, () =>
    enterCall(ctx, { fn, args, key: '', kind: 'helper' }, () => inline(ctx, { ...call, want: 'effect' }, fn, begin)),
  );
  Object.assign(consumer, { isFused: true, completes: !!returns?.sites.length });
  return result;
}

/** A `catch` would get the consumer's errors, and closing ignores those of a `finally`. */
function yieldsPlainly({ node: fn }: FunctionValue): boolean {
  let isPlain = true;
  walk(fn.body, (node, parent) => {
    if (node.type === 'TryStatement' && someNode(node, ({ type }) => type === 'YieldExpression')) isPlain = false;
    if (node.type === 'YieldExpression' && (node.delegate || parent?.type !== 'ExpressionStatement')) isPlain = false;
    return !isFunction(node) || ('computed' in node && !!node.computed);
  });
  return isPlain;
}
