/** Models of the `Object` functions. */
import type { types as t } from '@babel/core';
import * as b from '../../residual/build';
import { note, noteOf, variableOf, type Variable } from '../../residual/notes';
import { runsOnce } from '../state/blame';
import type { Invocation, Model } from '../state/calls';
import {
  builtinCode,
  canChange,
  elementsOf,
  hasOwn as hasOwnKey,
  keysOf,
  keysToCopy,
  makeArray,
  makeObject,
  mayGain,
  newObject,
  rely,
  take,
  writeKnown,
} from '../state/objects';
import { after, again, constant, hold, insist, known } from '../state/operands';
import { isNullish, truthiness, typeOf } from '../state/questions';
import { BuiltinShape, Shape, SymbolShape } from '../state/shapes';
import {
  isArrayValue,
  isInstance,
  isTracked,
  isTrackedArray,
  primitive,
  unknown,
  UNKNOWN,
  type ObjectValue,
  type Result,
} from '../state/values';
import { freezeOrder } from './collections';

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

export function keys(invocation: Invocation): Result {
  const { ctx, node, args } = invocation;
  const value = args[0]?.value;
  if (value?.kind !== 'primitive' || isNullish(value)) return listOf(invocation, (key) => key);
  const { length } = typeof value.value === 'string' ? value.value : '';
  insist(length <= ctx.limits.unroll);
  return makeArray(
    ctx,
    node,
    Array.from({ length }, (_, i) => known(primitive(String(i), value.origin))),
  );
}

export const values: Model = (invocation) => listOf(invocation, (_, member) => member());

/** Of a plain object, these are the enumerable ones. */
export function ownKeys(invocation: Invocation): Result {
  const { value } = subject(invocation);
  insist(value.shape.isOrdinary && !isArrayValue(value));
  return keys(invocation);
}

export function getOwnPropertyNames(invocation: Invocation): Result {
  insist(subject(invocation).value.shape.constructor === Shape);
  return keys(invocation);
}

/** A symbol has no name here, so each is taken from the real list. */
export function getOwnPropertySymbols(invocation: Invocation): Result {
  const { ctx, node, code } = invocation;
  const { value } = subject(invocation);
  insist(value.shape.constructor === Shape && runsOnce(ctx));
  rely(ctx, value);
  const list = hold(ctx, { value: UNKNOWN, code: note(code(), { pure: true }) });
  const symbols = value.shape.hidden().map(([key], i) => ({
    value: newObject(ctx, node, new SymbolShape(key)),
    code: note(b.member(again(list).code, String(i)), { pure: true }),
  }));
  return makeArray(
    ctx,
    node,
    symbols.map((item) => hold(ctx, item)),
  );
}

export function makeSymbol({ ctx, node, args, code }: Invocation, key?: symbol): Result {
  insist(args.every(({ value }) => value.kind === 'primitive'));
  return { value: newObject(ctx, node, new SymbolShape(key)), code: note(code(), { pure: true }) };
}

const REGISTRY = new Map<string, symbol>();

export function registeredSymbol(invocation: Invocation): Result {
  const name = invocation.args[0]?.value;
  insist(name?.kind === 'primitive' && typeof name.value === 'string');
  if (!REGISTRY.has(name.value)) REGISTRY.set(name.value, Symbol());
  return makeSymbol(invocation, REGISTRY.get(name.value));
}

export function entries(invocation: Invocation): Result {
  const { ctx, node } = invocation;
  return listOf(invocation, (key, member) => hold(ctx, makeArray(ctx, node, [key, member()])));
}

export function hasOwn(invocation: Invocation): Result {
  const key = invocation.args[1]?.value;
  const { value } = subject(invocation);
  if (key?.kind === 'unknown') return compareOwnKeys(invocation, value);
  insist(
    key?.kind === 'primitive' &&
      !mayGain(invocation.ctx, value, String(key.value)) &&
      !(value.shape instanceof BuiltinShape) &&
      !(isInstance(value) && value.shape.doubtful.has(String(key.value))),
  );
  return constant(hasOwnKey(invocation.ctx, subject(invocation).value, String(key.value)));
}

const MAX_COMPARED = 12;

/** A string is compared with each key. Anything else is asked of the object, as it was. */
function compareOwnKeys({ ctx, args }: Invocation, object: ObjectValue): Result {
  const [owner, key] = args as [Result, Result];
  insist(
    object.shape.isOrdinary &&
      !isArrayValue(object) &&
      object.shape.size <= MAX_COMPARED &&
      !runsOnce(ctx) &&
      args.length <= 2,
  );
  const tests = keysOf(ctx, object).map((name): t.Expression =>
    note(b.binary('===', again(key).code, b.literal(name)), { pure: true }),
  );
  insist(tests.length > 0);
  ctx.record('operationKept', tests.length);
  const found = tests.reduce((all, test) => b.logical('||', all, test));
  if (typeOf(key.value) === 'string') return { value: unknown('boolean'), code: found };
  const isText = b.binary('===', b.unary('typeof', again(key).code), b.literal('string'));
  const ask = builtinCode(ctx, 'Object.prototype.hasOwnProperty.call');
  insist(ask);
  return {
    value: unknown('boolean'),
    code: b.conditional(isText, found, b.call(ask, [again(owner).code, again(key).code])),
  };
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
  const { ctx, args } = invocation;
  if (args.length === 1 && args[0]?.value.kind === 'object' && !args[0].value.shape.isOpaque) return again(args[0]);
  const target = subject(invocation);
  insist(canChange(ctx, target.value));
  for (const source of invocation.args.slice(1)) {
    const { value } = source;
    if (value.kind === 'primitive' && typeof value.value !== 'string') continue;
    insist(isTracked(value) && value.shape.size <= ctx.limits.unroll);
    for (const key of keysToCopy(ctx, value)) {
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
  if (args.length === 1 && value.shape.isPlain && !value.immutable && !canChange(ctx, value) && !ctx.isRequest) {
    // It may or may not be frozen from here on, so no change to it is certain.
    freezeOrder(ctx, value);
    return { value, code: note(invocation.code(), { pure: true }) };
  }
  // Inner state can change in a frozen object too.
  insist(args.length === 1 && !(value.shape instanceof BuiltinShape) && (value.immutable || canChange(ctx, value)));
  if (!value.sealed) ctx.journal.set(value, 'immutable', true);
  if (invocation.want === 'effect' && !value.sealed && variableOf(code)?.kind === 'local') {
    (variableOf(code) as Variable).frozen = true;
    ctx.emit(b.statement(note(invocation.code(), { store: true })));
    return constant(undefined);
  }
  // Freezing a literal can be dropped along with the literal.
  const pure =
    (!ctx.isRequest && !value.sealed) ||
    /^(Object|Array)Expression$/.test(code.type) ||
    (code.type === 'CallExpression' && noteOf(code).pure);
  return { value, code: note(invocation.code(), { pure }) };
}

export function toBoolean({ args }: Invocation): Result {
  const truthy = truthiness(args[0]?.value ?? primitive(undefined));
  insist(truthy !== undefined);
  return after(args, constant(truthy));
}
