/** Models of the `Object` functions. */
import * as b from '../../residual/build';
import { note, noteOf } from '../../residual/notes';
import type { Invocation, Model } from '../state/calls';
import {
  canChange,
  elementsOf,
  hasOwn as hasOwnKey,
  keysOf,
  makeArray,
  makeObject,
  newObject,
  take,
  writeKnown,
} from '../state/objects';
import { after, again, constant, hold, insist, known } from '../state/operands';
import { truthiness } from '../state/questions';
import { Shape } from '../state/shapes';
import { isTracked, isTrackedArray, primitive, type ObjectValue, type Result } from '../state/values';

function subject({ args: [first] }: Invocation): Result & { value: ObjectValue } {
  insist(first && isTracked(first.value));
  return first as Result & { value: ObjectValue };
}

function listOf(invocation: Invocation, item: (key: Result, member: () => Result) => Result): Result {
  const { ctx, node } = invocation;
  const object = subject(invocation);
  const origin = ctx.request.fixed.get(object.value);
  if (origin) ctx.budget.fixedReads++;
  const all = keysOf(ctx, object.value);
  if (all.length > ctx.limits.unroll) throw ctx.overBudget('unroll');
  const items = all.map((key) => item(known(primitive(key, origin)), () => take(ctx, object, key)));
  return makeArray(ctx, node, items);
}

export const keys: Model = (invocation) => listOf(invocation, (key) => key);
export const values: Model = (invocation) => listOf(invocation, (_, member) => member());

export function entries(invocation: Invocation): Result {
  const { ctx, node } = invocation;
  return listOf(invocation, (key, member) => hold(ctx, makeArray(ctx, node, [key, member()])));
}

export function hasOwn(invocation: Invocation): Result {
  const key = invocation.args[1]?.value;
  insist(key?.kind === 'primitive');
  return constant(hasOwnKey(invocation.ctx, subject(invocation).value, String(key.value)));
}

export function hasOwnProperty(invocation: Invocation): Result {
  return hasOwn({ ...invocation, args: [invocation.self, ...invocation.args] });
}

export function fromEntries(invocation: Invocation): Result {
  const { ctx, node } = invocation;
  const pairs = elementsOf(ctx, subject(invocation)).map((pair): [string, Result] => {
    insist(isTrackedArray(pair.value));
    const key = take(ctx, pair, 0).value;
    insist(key.kind === 'primitive');
    return [String(key.value), take(ctx, pair, 1)];
  });
  return makeObject(ctx, node, pairs);
}

export function assign(invocation: Invocation): Result {
  const { ctx } = invocation;
  const target = subject(invocation);
  insist(canChange(ctx, target.value));
  for (const source of invocation.args.slice(1)) {
    const { value } = source;
    if (value.kind === 'primitive' && typeof value.value !== 'string') continue;
    insist(isTracked(value) && value.shape.size <= ctx.limits.unroll);
    for (const key of keysOf(ctx, value)) {
      const member = take(ctx, source, key);
      insist(writeKnown(ctx, target.value, key, member));
      ctx.emit(b.statement(note(b.assign(b.member(again(target).code, key), member.code), { store: true })));
    }
  }
  return again(target);
}

export function create({ ctx, node, args, code }: Invocation): Result {
  const [prototype] = args;
  insist(args.length === 1 && prototype?.value.kind === 'primitive' && prototype.value.value === null);
  return { value: newObject(ctx, node, new Shape(prototype.value)), code: note(code(), { pure: true, fresh: true }) };
}

export function freeze(invocation: Invocation): Result {
  const { ctx, args } = invocation;
  const [first] = args;
  if (first?.value.kind === 'primitive' && args.length === 1) return first;
  const { value, code } = subject(invocation);
  insist(args.length === 1 && (value.immutable || canChange(ctx, value)));
  if (!value.sealed) ctx.journal.set(value, 'immutable', true);
  // Freezing a literal can be dropped along with the literal.
  const pure = /^(Object|Array)Expression$/.test(code.type) || (code.type === 'CallExpression' && noteOf(code).pure);
  return { value, code: note(invocation.code(), { pure }) };
}

export function toBoolean({ args }: Invocation): Result {
  const truthy = truthiness(args[0]?.value ?? primitive(undefined));
  insist(truthy !== undefined);
  return after(args, constant(truthy));
}
