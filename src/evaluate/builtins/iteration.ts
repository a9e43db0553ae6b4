/** Models of the array functions that take a callback. Each is an unrolled loop of calls to it. */
import { factsOf } from '../../analysis/functions';
import * as b from '../../residual/build';
import { negate } from '../../residual/effects';
import { at } from '../../residual/notes';
import { paramsOf } from '../../syntax/shapes';
import { ignoresReceiver, type Invocation, type Model } from '../state/calls';
import { isChoice, offerSplit } from '../state/choices';
import { join, use } from '../state/escape';
import { breakable, inArm, jumpTo, newTarget } from '../state/flow';
import { elementsOf, makeArray, take } from '../state/objects';
import {
  again,
  assignTemporary,
  constant,
  declareTemporary,
  discard,
  hold,
  insist,
  resultVariable,
  type Want,
} from '../state/operands';
import { truthiness } from '../state/questions';
import { BuiltinShape } from '../state/shapes';
import { isTracked, isTrackedArray, SOME_OBJECT, type Result, type Value } from '../state/values';
import { dense, flattened } from './arrays';

type Callback = (args: Result[], want: Want) => Result;

export function callbackOf({ ctx, node, apply }: Invocation, callee?: Result, thisArgument?: Result): Callback {
  insist(callee && (callee.value.kind === 'function' || callee.value.kind === 'builtin'));
  const { value } = callee;
  insist(!thisArgument || ignoresReceiver(value));
  const count = argumentsSeen(value);
  return (args, want) => {
    ctx.tick();
    ctx.checkSize();
    return apply(ctx, { node, callee: again(callee), args: args.slice(0, count).map(again), want, isCallback: true });
  };
}

/** Passing the index and the array to a callback that cannot see them would only make the array escape. */
function argumentsSeen(callback: Value): number {
  if (callback.kind === 'builtin')
    return /^(Number|String|Boolean|Math\.(abs|ceil|floor|round|sqrt|trunc))$/.test(callback.path) ? 1 : Infinity;
  if (callback.kind !== 'function') return Infinity;
  const { argumentsUses, obstacle } = factsOf(callback.node, callback.env.scope.analysis);
  const params = paramsOf(callback.node);
  return argumentsUses.length > 0 || obstacle || params.at(-1)?.type === 'RestElement' ? Infinity : params.length;
}

/** The receiver's elements, each read just before it is used, since a callback may have changed it. */
function* elements({ ctx, self }: Invocation, backwards = false): Generator<[Result, Result]> {
  const { length } = dense(ctx, self);
  if (self.value.kind === 'object' && ctx.request.fixed.has(self.value)) ctx.budget.fixedReads++;
  if (length > ctx.limits.unroll) throw ctx.overBudget('unroll');
  for (let n = 0; n < length; n++) {
    insist(dense(ctx, self).length === length);
    const index = backwards ? length - 1 - n : n;
    yield [take(ctx, self, index), constant(index)];
  }
}

/** Each element with the callback's result for it. */
function* results(invocation: Invocation, want: Want, backwards = false): Generator<[Result, Result, Result]> {
  const callback = callbackOf(invocation, invocation.args[0], invocation.args[1]);
  for (const [item, index] of elements(invocation, backwards))
    yield [callback([item, index, invocation.self], want), item, index];
}

export function forEach(invocation: Invocation): Result {
  for (const [result] of results(invocation, 'effect')) discard(invocation.ctx, result);
  return constant(undefined);
}

export function map(invocation: Invocation): Result {
  const { ctx, node } = invocation;
  const items = Array.from(results(invocation, 'held'), ([result]) => hold(ctx, result));
  return makeArray(ctx, node, items);
}

export function flatMap(invocation: Invocation): Result {
  const { ctx, node } = invocation;
  const lists = Array.from(results(invocation, 'held'), ([result]) => flattened(ctx, hold(ctx, result)));
  return makeArray(ctx, node, lists.flat());
}

export function filter(invocation: Invocation): Result {
  const { ctx, node } = invocation;
  const kept: Result[] = [];
  let output: Result | undefined;
  for (const [test, item] of results(invocation, 'test')) {
    const truthy = truthiness(test.value);
    if (truthy !== undefined) discard(ctx, test);
    if (truthy === false) continue;
    if (truthy && !output) {
      kept.push(again(item));
      continue;
    }
    output ??= hold(ctx, { value: SOME_OBJECT, code: use(ctx, makeArray(ctx, node, kept)) }, 'kept');
    const push = b.statement(at(node, b.call(b.member(again(output).code, 'push'), [use(ctx, again(item))])));
    if (!truthy) ctx.fork(test, node);
    ctx.emit(truthy ? push : at(node, b.branch(test.code, [push])));
  }
  return output ?? makeArray(ctx, node, kept);
}

function fold(invocation: Invocation, backwards: boolean): Result {
  const { ctx, self, args } = invocation;
  const callback = callbackOf(invocation, args[0]);
  let total = args[1];
  for (const [item, index] of elements(invocation, backwards)) {
    total = total ? hold(ctx, callback([total, item, index, self], 'held')) : item;
  }
  insist(total);
  return again(total);
}

export const reduce: Model = (invocation) => fold(invocation, false);
export const reduceRight: Model = (invocation) => fold(invocation, true);

/** Stops at the first element for which the callback's truthiness is `stopAt`. */
function search(
  invocation: Invocation,
  stopAt: boolean,
  found: (item: Result, index: Result) => Result,
  otherwise: b.Primitive,
  backwards = false,
): Result {
  const { ctx, node } = invocation;
  const variable = resultVariable(ctx, 'found');
  const target = newTarget('search');
  const { statements } = ctx.at.block;
  const start = statements.length;
  const early: Value[] = [];
  const onward = ctx.at.continuation?.node === node ? ctx.at.continuation : undefined;
  let last = constant(otherwise);
  breakable(ctx, target, () => {
    for (const [test, item, index] of results(invocation, 'test', backwards)) {
      const truthy = truthiness(test.value);
      const outcome = again(found(item, index));
      if (truthy !== undefined) {
        discard(ctx, test);
        if (truthy !== stopAt) continue;
        last = outcome;
        break;
      }
      ctx.fork(test, node);
      early.push(outcome.value);
      const arm = inArm(ctx, () => {
        if (onward) return onward.run(outcome);
        ctx.emit(assignTemporary(variable, outcome.code));
        jumpTo(ctx, target);
      });
      ctx.emit(at(node, b.branch(stopAt ? test.code : negate(test.code, true), arm.statements)));
    }
    if (onward) onward.run(last);
    else if (early.length > 0) ctx.emit(assignTemporary(variable, last.code));
    return true;
  });
  if (onward) return constant(undefined);
  if (early.length === 0) return last;
  const { analysis } = invocation;
  if (analysis && isChoice(ctx, [...early, last.value], true)) offerSplit(ctx, analysis, { node, kind: 'call' });
  statements.splice(start, 0, declareTemporary(variable, 'let', null));
  return { value: early.reduce((all, value) => join(ctx, all, value), last.value), code: b.mention(variable, true) };
}

export const some: Model = (invocation) => search(invocation, true, () => constant(true), false);
export const every: Model = (invocation) => search(invocation, false, () => constant(false), true);
export const find: Model = (invocation) => search(invocation, true, (item) => item, undefined);
export const findIndex: Model = (invocation) => search(invocation, true, (_, index) => index, -1);
export const findLast: Model = (invocation) => search(invocation, true, (item) => item, undefined, true);
export const findLastIndex: Model = (invocation) => search(invocation, true, (_, index) => index, -1, true);

export function from(invocation: Invocation): Result {
  const { ctx, node, args } = invocation;
  const [source, mapper, thisArgument] = args;
  insist(source);
  const callback = mapper && callbackOf(invocation, mapper, thisArgument);
  const { value } = source;
  const isListed = value.kind === 'primitive' || (isTracked(value) && value.shape instanceof BuiltinShape);
  const letters = isListed ? elementsOf(ctx, source) : undefined;
  // A callback could change the collection.
  insist(!isListed || !callback || value.kind !== 'object' || value.sealed);
  const length = letters?.length ?? lengthFor(take(ctx, source, 'length').value);
  if (length > ctx.limits.unroll) throw ctx.overBudget('unroll');
  const items: Result[] = [];
  for (let i = 0; i < length; i++) {
    const item = letters?.[i] ?? take(ctx, source, i);
    items.push(callback ? hold(ctx, callback([item, constant(i)], 'held')) : item);
    insist(letters || (isTrackedArray(value) ? value.shape.length === length : isTracked(value)));
  }
  return makeArray(ctx, node, items);
}

function lengthFor(value: Value): number {
  insist(
    value.kind === 'primitive' && typeof value.value === 'number' && Number.isInteger(value.value) && value.value >= 0,
  );
  return value.value;
}
