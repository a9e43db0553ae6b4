/**
 * Fuses `filter` on known objects with what takes its result at once, since the array between them would lose sight of them.
 *
 *   rules.filter((rule) => rule.fits(x)).map((rule) => rule.name)  ->  const kept = []; if (x > 1) kept.push('big'); ...
 */
import type { types as t } from '@babel/core';
import { factsOf } from '../../../analysis/functions';
import * as b from '../../../residual/build';
import { note } from '../../../residual/notes';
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
import { bindingOf, cellOf, lookup, type Env, type Selection } from '../../state/environment';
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
import { hasIdentity, isTracked, UNKNOWN, unknown, type ObjectValue, type Result } from '../../state/values';
import { evaluate } from '../expressions';
import { branch } from '../statements/cases';
import { applyCall } from './calls';
import { collect } from './generators';

/** `list.filter(test)`, for a list that is cheap to evaluate a second time. */
function asFilter(source: t.Node): { list: t.Node; test: t.Node } | undefined {
  const node = unwrap(source);
  if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression' || staticKey(node.callee) !== 'filter')
    return undefined;
  const [test, other] = node.arguments;
  const list = node.callee.object;
  const isCheap = list.type !== 'Super' && !someNode(list, isFunction);
  return test && !other && test.type !== 'SpreadElement' && isCheap ? { list, test } : undefined;
}

/** Whether a node is such a filter, or a name that stands for one. */
export function isFilter(source: t.Node, env: Env): boolean {
  return !!asFilter(source) || !!selectionAt(source, env);
}

function selectionAt(source: t.Node, env: Env): Selection | undefined {
  return lookup(bindingOf(unwrap(source), env), env).cell?.selection;
}

/** Runs every test. For use inside an attempt. */
function select(ctx: Context, node: t.Node, env: Env): Selection {
  const parts = asFilter(node);
  insist(parts && !runsOnce(ctx));
  const list = hold(ctx, evaluate(ctx, parts.list, env, 'held'));
  const items = denseElements(ctx, list);
  insist(items.some(({ value }) => hasIdentity(value) && (value.kind === 'function' || isTracked(value))));
  // The elements have been read already, so a change to the list means evaluating again.
  freezeOrder(ctx, list.value as ObjectValue);
  const test = hold(ctx, evaluate(ctx, parts.test, env));
  insist(test.value.kind === 'function');
  const selection = items.map((item, i) => {
    const args = [again(item), constant(i), again(list)];
    const verdict = hold(
      ctx,
      applyCall(ctx, { node, callee: again(test), args, want: 'test', isCallback: true }),
      'isKept',
    );
    insist(isTracked(list.value) && !list.value.volatile);
    ctx.checkSize();
    return { item, verdict };
  });
  ctx.decide('unrolled', node, 'its array is known');
  ctx.record('decided');
  return selection;
}

/** Runs every test, then `between`, and then `take` under each. Says whether the end is reached. For use inside an attempt. */
export function runFilter(ctx: Context, node: t.Node, env: Env, take: Consumer['take'], between?: () => void): boolean {
  const selection = selectionAt(node, env) ?? select(ctx, node, env);
  between?.();
  return selection.every(({ item, verdict }) => {
    const truthy = truthiness(verdict.value);
    ctx.checkSize();
    if (truthy !== undefined) return !truthy || take(again(item));
    ctx.noteTest(verdict, node);
    return branch(
      ctx,
      node,
      again(verdict).code,
      () => take(again(item)),
      () => true,
    );
  });
}

/**
 * Runs only the tests of `const kept = list.filter(test)`, if each use of `kept` looks as if it can be fused. Says whether it has.
 * Should one read it after all, `readCell` has the evaluation start again.
 */
export function declareFilter(ctx: Context, node: t.VariableDeclarator, env: Env): boolean {
  const { analysis } = env.scope;
  const binding = bindingOf(node.id, env);
  const isFusible = (use: t.Node): boolean => {
    const { parent } = analysis.usage(use);
    const isLater = (use.start ?? 0) > (node.end ?? Infinity);
    return (
      isLater &&
      (parent.type === 'ForOfStatement' ||
        (parent.type === 'MemberExpression' &&
          /^(forEach|length|map|reduce)$/.test(staticKey(parent) ?? '') &&
          !analysis.isTarget(parent)))
    );
  };
  if (
    !node.init ||
    binding?.kind !== 'const' ||
    binding.captured ||
    binding.scope.watched ||
    binding.scope.node.type === 'SwitchStatement' ||
    ctx.plan.unsplit.has(node)
  )
    return false;
  if (!asFilter(node.init) || !binding.references.every(isFusible)) return false;
  const selection = ctx.attempt(() => {
    const found = select(ctx, node.init as t.Node, env);
    insist(found.some(({ verdict }) => truthiness(verdict.value) === undefined));
    return found;
  });
  if (!(selection instanceof Abandon)) ctx.journal.set(cellOf(node.id, env), 'selection', selection);
  return !(selection instanceof Abandon);
}

/** `kept.length`, for such a name. */
export function countSelection(node: MemberNode, env: Env): Result | undefined {
  const selection = staticKey(node) === 'length' ? selectionAt(node.object, env) : undefined;
  const counts = selection?.map(({ verdict }): t.Expression =>
    b.conditional(again(verdict).code, b.literal(1), b.literal(0)),
  );
  return (
    counts && {
      value: unknown('number'),
      code: counts.reduce((sum, count) => note(b.binary('+', sum, count), { pure: true })),
    }
  );
}

/** `map`, `forEach` or `reduce` on the result of such a filter, with a callback that asks for no index. */
export function fuseFilter(ctx: Context, node: CallNode, method: MemberNode, env: Env): Result | undefined {
  const key = node.type === 'CallExpression' && method.type === 'MemberExpression' ? staticKey(method) : undefined;
  const count = key === 'reduce' ? 2 : 1;
  if (
    !/^(forEach|map|reduce)$/.test(key ?? '') ||
    node.arguments.length !== count ||
    ctx.at.plain ||
    !isFilter(method.object, env)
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
