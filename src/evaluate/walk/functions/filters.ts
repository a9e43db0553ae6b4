/**
 * Fuses `filter` on known objects with what takes its result at once, since the array between them would lose sight of them.
 *
 *   rules.filter((rule) => rule.fits(x)).map((rule) => rule.name)  ->  const kept = []; if (x > 1) kept.push('big'); ...
 */
import type { types as t } from '@babel/core';
import { factsOf } from '../../../analysis/functions';
import * as b from '../../../residual/build';
import {
  isFunction,
  paramsOf,
  staticKey,
  unwrap,
  type Call as CallNode,
  type Member as MemberNode,
} from '../../../syntax/shapes';
import { someNode } from '../../../syntax/tree';
import { denseElements } from '../../builtins/arrays';
import { freezeOrder } from '../../builtins/collections';
import { runsOnce } from '../../state/blame';
import type { Consumer } from '../../state/choices';
import type { Context } from '../../state/context';
import type { Env } from '../../state/environment';
import { use } from '../../state/escape';
import {
  again,
  assignTemporary,
  constant,
  declareTemporary,
  discard,
  hold,
  insist,
  temporary,
  type Want,
} from '../../state/operands';
import { Abandon } from '../../state/plan';
import { truthiness } from '../../state/questions';
import { hasIdentity, isTracked, UNKNOWN, type ObjectValue, type Result } from '../../state/values';
import { evaluate } from '../expressions';
import { branch } from '../statements/cases';
import { applyCall } from './calls';
import { collect } from './generators';

/** `list.filter(test)`, for a list that is cheap to evaluate a second time. */
export function asFilter(source: t.Node): { list: t.Node; test: t.Node } | undefined {
  const node = unwrap(source);
  if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression' || staticKey(node.callee) !== 'filter')
    return undefined;
  const [test, other] = node.arguments;
  const list = node.callee.object;
  const isCheap = list.type !== 'Super' && !someNode(list, isFunction);
  return test && !other && test.type !== 'SpreadElement' && isCheap ? { list, test } : undefined;
}

/** Runs every test, then `between`, and then `take` under each. Says whether the end is reached. For use inside an attempt. */
export function runFilter(ctx: Context, node: t.Node, env: Env, take: Consumer['take'], between?: () => void): boolean {
  const parts = asFilter(node);
  insist(parts && !runsOnce(ctx));
  const list = hold(ctx, evaluate(ctx, parts.list, env, 'held'));
  const items = denseElements(ctx, list);
  insist(items.some(({ value }) => hasIdentity(value) && (value.kind === 'function' || isTracked(value))));
  // The elements have been read already, so a change to the list means evaluating again.
  freezeOrder(ctx, list.value as ObjectValue);
  const test = hold(ctx, evaluate(ctx, parts.test, env));
  insist(test.value.kind === 'function');
  const verdicts = items.map((item, i) => {
    const args = [again(item), constant(i), again(list)];
    const verdict = hold(
      ctx,
      applyCall(ctx, { node, callee: again(test), args, want: 'test', isCallback: true }),
      'isKept',
    );
    insist(isTracked(list.value) && !list.value.volatile);
    ctx.checkSize();
    return verdict;
  });
  between?.();
  ctx.decide('unrolled', node, 'its array is known');
  ctx.record('decided');
  return items.every((item, i) => {
    const verdict = verdicts[i] as Result;
    const truthy = truthiness(verdict.value);
    ctx.checkSize();
    if (truthy !== undefined) return !truthy || take(again(item));
    ctx.noteTest(verdict, node);
    return branch(
      ctx,
      node,
      verdict.code,
      () => take(again(item)),
      () => true,
    );
  });
}

/** `map`, `forEach` or `reduce` on the result of such a filter, with a callback that asks for no index. */
export function fuseFilter(ctx: Context, node: CallNode, method: MemberNode, env: Env): Result | undefined {
  const key = node.type === 'CallExpression' && method.type === 'MemberExpression' ? staticKey(method) : undefined;
  const count = key === 'reduce' ? 2 : 1;
  if (
    !/^(forEach|map|reduce)$/.test(key ?? '') ||
    node.arguments.length !== count ||
    ctx.at.plain ||
    !asFilter(method.object)
  )
    return undefined;
  const [source, start] = node.arguments as [t.Node, t.Node | undefined];
  if (
    [source, start].some((item) => item?.type === 'SpreadElement') ||
    !(isFunction(unwrap(source)) || unwrap(source).type === 'Identifier')
  )
    return undefined;
  const readCallback = (): Result => {
    const callback = hold(ctx, evaluate(ctx, source, env));
    const fn = callback.value;
    insist(
      fn.kind === 'function' && paramsOf(fn.node).length <= count && fn.node.params.at(-1)?.type !== 'RestElement',
    );
    insist(factsOf(fn.node, fn.env.scope.analysis).argumentsUses.length === 0);
    return callback;
  };
  const outcome = ctx.attempt((): Result => {
    // A first look, before the work of the tests is spent.
    const rollback = ctx.checkpoint();
    let callback = readCallback();
    rollback();
    const total = temporary(ctx, 'total');
    const readArguments = (): void => {
      callback = readCallback();
      if (start) ctx.emit(declareTemporary(total, 'let', use(ctx, evaluate(ctx, start, env))));
    };
    const call = (args: Result[], want: Want): Result =>
      applyCall(ctx, { node, callee: again(callback), args, want, isCallback: true });
    const run = (each: (item: Result) => void): boolean =>
      runFilter(ctx, method.object, env, (item) => (each(item), true), readArguments);
    if (key === 'forEach') return (run((item) => discard(ctx, call([item], 'effect'))), constant(undefined));
    if (!start) return collect(ctx, node, (push) => run((item) => push(call([item], 'value'))));

    run((item) =>
      ctx.emit(assignTemporary(total, use(ctx, call([{ value: UNKNOWN, code: b.mention(total) }, item], 'value')))),
    );
    return { value: UNKNOWN, code: b.mention(total, true) };
  });
  return outcome instanceof Abandon ? undefined : outcome;
}
