/** Models of the array methods that change their receiver. The call stays, as a store that may turn out to be dead. */
import * as b from '../../residual/build';
import { note } from '../../residual/notes';
import type { Invocation } from '../state/calls';
import type { Context } from '../state/context';
import { canChange, changeMember, elementsOf, makeArray, take } from '../state/objects';
import { again, constant, insist, toMember } from '../state/operands';
import { isTrackedArray, type ArrayValue, type Result } from '../state/values';
import { denseElements, position } from './arrays';
import { sortedElements } from './sorting';

function changeable(ctx: Context, { value }: Result): ArrayValue {
  insist(
    isTrackedArray(value) && canChange(ctx, value) && !value.volatile,
    'the change is not sure to happen just once',
  );
  return value;
}

/** Records that the array holds `items` from position `from` on, and emits the call that makes it so. */
function store({ ctx, self, args }: Invocation, method: string, from: number, items: readonly Result[]): void {
  const array = changeable(ctx, self);
  const length = from + items.length;
  for (let i = from; i < Math.max(length, array.shape.length); i++) {
    const item = items[i - from];
    changeMember(ctx, array, String(i), item && toMember(ctx, item, item.code));
  }
  ctx.journal.set(array.shape, 'length', length);
  const given = args.map((item) => again(item).code);
  const code = b.call(b.member(again(self).code, method), given);
  ctx.emit(b.statement(note(code, { store: true })));
}

/** Applies the host's own method to the list of elements, which it only moves about. */
function rearrange<T>(
  invocation: Invocation,
  method: string,
  change: (items: Result[]) => T,
  items = denseElements(invocation.ctx, invocation.self),
): T {
  const outcome = change(items);
  store(invocation, method, 0, items);
  return outcome;
}

export function push(invocation: Invocation): Result {
  const array = changeable(invocation.ctx, invocation.self);
  store(invocation, 'push', array.shape.length, invocation.args);
  return constant(array.shape.length);
}

export function pop(invocation: Invocation): Result {
  const { ctx, self } = invocation;
  const { length } = changeable(ctx, self).shape;
  if (length === 0) return constant(undefined);
  const last = take(ctx, self, length - 1);
  store(invocation, 'pop', length - 1, []);
  return last;
}

export function shift(invocation: Invocation): Result {
  return rearrange(invocation, 'shift', (items) => items.shift()) ?? constant(undefined);
}

export function unshift(invocation: Invocation): Result {
  return constant(rearrange(invocation, 'unshift', (items) => items.unshift(...invocation.args)));
}

export function reverse(invocation: Invocation): Result {
  rearrange(invocation, 'reverse', (items) => items.reverse());
  return again(invocation.self);
}

export function splice(invocation: Invocation): Result {
  const { ctx, node, args } = invocation;
  const [start, count, ...added] = args;
  insist(start);
  const removed = rearrange(invocation, 'splice', (items) =>
    items.splice(position(start) ?? 0, count ? (position(count) ?? 0) : Infinity, ...added),
  );
  return makeArray(ctx, node, removed);
}

export function fill(invocation: Invocation): Result {
  const { ctx, self, args } = invocation;
  const [value = constant(undefined), ...range] = args;
  insist(range.length === 0);
  rearrange(invocation, 'fill', (items) => items.fill(value), elementsOf(ctx, self));
  return again(self);
}

export function sort(invocation: Invocation): Result {
  store(invocation, 'sort', 0, sortedElements(invocation));
  return again(invocation.self);
}
