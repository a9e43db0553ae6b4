/** Array and object literals, and lists of arguments. */
import type { types as t } from '@babel/core';
import { inheritsMark } from '../../../analysis/marks';
import * as b from '../../../residual/build';
import { isPure } from '../../../residual/effects';
import { addComments, at, note, noteOf } from '../../../residual/notes';
import { hasAccessor, isAnonymous, isPrototypeSetter, staticKey, unwrap } from '../../../syntax/shapes';
import { toArgument } from '../../state/calls';
import type { Context } from '../../state/context';
import type { Env } from '../../state/environment';
import { escape, escapeMembers, use } from '../../state/escape';
import { elementsOf, keysOf, keysToCopy, markUnchanging, mayGainKeys, newObject, take } from '../../state/objects';
import { discard, hold, insist, Operands, toMember, type Operand, type Want } from '../../state/operands';
import { Abandon } from '../../state/plan';
import { isPlain } from '../../state/questions';
import { ArrayShape, GetterShape, prototypeOf, Shape, type Key } from '../../state/shapes';
import {
  isTracked,
  isTrackedArray,
  SOME_OBJECT,
  UNKNOWN,
  type Member,
  type ObjectValue,
  type Result,
  type Value,
} from '../../state/values';
import { makeClosure } from '../functions/closures';
import { fuseSpread } from '../functions/generators';
import { noteLoop } from '../misses/stays';
import { symbolOf } from '../objects/members';
import { evaluate, evaluateInPlace } from './index';

/** Up to this many members get variables of their own, so that the literal can disappear. */
const MAX_HELD = 64;

/** Evaluates one item of a list. A known array that is spread gives its elements. */
export function evaluateItem(ctx: Context, node: t.Node, env: Env, want: Want): Operand[] {
  return node.type === 'SpreadElement'
    ? expand(ctx, fuseSpread(ctx, node.argument, env) ?? evaluate(ctx, node.argument, env, 'held'))
    : [evaluate(ctx, node, env, want)];
}

/** `...source`. */
export function expand(ctx: Context, source: Result): Operand[] {
  if (isTracked(source.value) || source.value.kind === 'primitive') {
    const elements = ctx.attempt(() => elementsOf(ctx, hold(ctx, source)));
    if (!(elements instanceof Abandon)) return elements;
  }
  if (!isTracked(source.value)) noteLoop(ctx, source.value, ctx.here, ctx.here);
  escapeIterated(ctx, source);
  return [{ value: UNKNOWN, code: source.code, spread: true }];
}

/** Iterating an array only reads it. Any other object brings its own iterator. */
export function escapeIterated(ctx: Context, { value }: Result): void {
  if (isTrackedArray(value)) escapeMembers(ctx, value);
  else escape(ctx, value);
}

export function evaluateArray(ctx: Context, node: t.ArrayExpression, env: Env, want: Want): Result {
  const holds = want === 'held' && !ctx.at.plain && node.elements.length <= MAX_HELD;
  const operands = new Operands(ctx);
  const items: { operand: Operand | null; source: t.Node }[] = [];
  for (const element of node.elements) {
    if (!element) {
      items.push({ operand: null, source: node });
      continue;
    }
    const added = operands.addAll(() =>
      evaluateItem(ctx, element, env, holds ? 'held' : 'value').map((item) =>
        holds && !item.spread ? hold(ctx, item) : item,
      ),
    );
    for (const operand of added) items.push({ operand, source: element });
  }
  const code = b.array(items.map(({ operand }) => operand && toArgument(operand)));
  if (operands.items.some(({ spread }) => spread)) {
    for (const item of operands.items) use(ctx, item);
    return { value: SOME_OBJECT, code };
  }
  const members = new Map<string, Member>();
  items.forEach(({ operand, source }, i) => operand && members.set(String(i), toMember(ctx, operand, source)));
  return { value: newObject(ctx, node, new ArrayShape(members, items.length)), code };
}

/** One property of a literal that is being built. */
interface Entry {
  /** Nothing if it makes the object's shape unknown. */
  key: Key | undefined;
  value: Result;
  source: t.Node;
  /** Nothing if the entry before it is a spread that brings it. */
  build?(): t.ObjectExpression['properties'][number];
}

export function evaluateObject(ctx: Context, node: t.ObjectExpression, env: Env, want: Want): Result {
  const holds = want === 'held' && !ctx.at.plain && node.properties.length <= MAX_HELD;
  const operands = new Operands(ctx);
  const entries: Entry[] = [];
  let prototype = prototypeOf('Object');
  // How V8 orders an accessor among the other keys depends on the spreads and computed keys beside it, so those stay.
  const keepsOrder = hasAccessor(node);
  const names = node.properties.map((item) =>
    item.type === 'SpreadElement' || item.computed ? undefined : staticKey(item),
  );
  const followsGetters = keepsOrder && !names.includes(undefined) && new Set(names).size === names.length;
  // After a spread or key that can run code, nothing may be moved ahead of the literal.
  let blocked = false;
  const next = (source: t.Node, name?: string): Result =>
    operands.add(() => {
      const result = blocked ? evaluateInPlace(ctx, source, env) : evaluate(ctx, source, env, holds ? 'held' : 'value');
      // A computed key has turned out to be known.
      if (name !== undefined && isAnonymous(unwrap(source)) && noteOf(result.code).name === undefined)
        note(result.code, { name });
      return holds && !blocked && name !== undefined ? hold(ctx, result, name) : { ...result, name };
    });

  for (const item of node.properties) {
    if (item.type === 'SpreadElement') {
      const source = next(item.argument, '');
      const copied = blocked || keepsOrder ? undefined : spreadKnown(ctx, source, operands);
      if (copied) {
        for (const [key, value] of copied)
          entries.push({ key, value, source: item, build: () => b.property(key, value.code) });
      } else if (!blocked && !keepsOrder && hasSymbols(source.value)) {
        // A symbol may have no name here, so the spread stays.
        const { shape } = source.value;
        const copy = (): t.SpreadElement => at(item, note(b.spread(source.code), { pure: true }));
        [...keysOf(ctx, source.value), ...shape.hidden().map(([key]) => key)].forEach((key, i) => {
          const member = { value: shape.get(key)?.value as Value, code: b.name('') };
          entries.push({ key, value: member, source: item, build: i === 0 ? copy : undefined });
        });
        blocked = true;
      } else {
        escapeMembers(ctx, source.value);
        blocked = true;
        entries.push({ key: undefined, value: source, source: item, build: () => at(item, b.spread(source.code)) });
      }
      continue;
    }
    const computed = item.computed ? next(item.key) : undefined;
    const knownKey =
      computed?.value.kind === 'primitive' && isPure(computed.code) ? String(computed.value.value) : undefined;
    const key = computed ? knownKey : staticKey(item);
    const symbol = computed && isPure(computed.code) ? symbolOf(computed.value) : undefined;
    if (computed && key === undefined) {
      use(ctx, computed);
      // An anonymous function is named by the key, so it has to stay in place.
      blocked ||=
        (!symbol && !isPlain(computed.value)) || (item.type === 'ObjectProperty' && isAnonymous(unwrap(item.value)));
    }
    const keyOf = (): WrittenKey =>
      key === undefined || (computed && keepsOrder)
        ? { key: (computed as Result).code, computed: true }
        : keyAsWritten(item, key);

    if (item.type === 'ObjectMethod') {
      const { value, code } = makeClosure(ctx, item, env);
      const build = (): t.ObjectMethod => withComments(item, Object.assign(code as t.ObjectMethod, keyOf()));
      const method = { value, code: b.name('') };
      entries.push({
        key: item.kind === 'method' || (item.kind === 'get' && followsGetters) ? (key ?? symbol) : undefined,
        value: method,
        source: item,
        build,
      });
      continue;
    }
    const value = next(item.value, key);
    const setsPrototype = isPrototypeSetter(item);
    if (setsPrototype && value.value.kind === 'primitive' && value.value.value === null) prototype = value.value;
    const build = (): t.ObjectProperty =>
      withComments(item, at(item, { type: 'ObjectProperty', ...keyOf(), value: value.code, shorthand: false }));
    const isUnknown = setsPrototype && prototype.kind !== 'primitive';
    entries.push({
      key: isUnknown ? undefined : (key ?? symbol),
      value,
      source: setsPrototype ? item : item.value,
      build,
    });
  }

  const code = b.object(
    entries.flatMap(({ key, build }) =>
      !build ? [] : typeof key === 'symbol' ? note(build(), { hasPlainKey: true }) : build(),
    ),
  );
  if (entries.some(({ key }) => key === undefined)) {
    for (const entry of entries)
      if (entry.source.type !== 'SpreadElement' || entry.key !== undefined) use(ctx, entry.value);
    ctx.decide('given up', node, 'it has a setter, a prototype, or a key or spread that is not known');
    return { value: { ...SOME_OBJECT, stateful: false }, code };
  }
  const members = new Map<Key, Member>();
  for (const { key, value, source } of entries) {
    const accessor = source.type === 'ObjectMethod' && source.kind === 'get' ? source.kind : undefined;
    if (!isPrototypeSetter(source)) members.set(key as Key, { ...toMember(ctx, value, source), accessor });
  }
  return { value: newObject(ctx, node, new (keepsOrder ? GetterShape : Shape)(prototype, members)), code };
}

function hasSymbols(value: Value): value is ObjectValue {
  return (
    isTracked(value) &&
    value.shape.constructor === Shape &&
    !value.volatile &&
    value.shape.hidden().length > 0 &&
    !mayGainKeys(value)
  );
}

type WrittenKey = Pick<t.ObjectProperty, 'key' | 'computed'>;

function keyAsWritten(item: t.ObjectMember, key: string): WrittenKey {
  const written = isPrototypeSetter(item) ? { key: b.name(key), computed: false } : b.property(key, b.name(''));
  return { key: at(item.key, written.key), computed: written.computed };
}

function withComments<T extends t.Node>(source: t.Node, node: T): T {
  if (source.leadingComments || source.trailingComments) {
    const sameLine = (comment: t.Comment): boolean => comment.loc?.start.line === source.loc?.end.line;
    addComments(node, [
      { leading: source.leadingComments ?? [], trailing: source.trailingComments?.filter(sameLine) ?? [] },
    ]);
  }
  return node;
}

/** The properties that `...source` copies, if they are known. `source` is the last of the operands. */
function spreadKnown(ctx: Context, source: Result, operands: Operands): [string, Result][] | undefined {
  const { value } = source;
  const isEmpty = value.kind === 'primitive' && typeof value.value !== 'string';
  if (!isEmpty && !isTracked(value)) return undefined;
  const entries = ctx.attempt(() => {
    const keys = isTracked(value) ? keysToCopy(ctx, value) : [];
    insist(keys.length <= ctx.limits.unroll);
    const members = operands.addAll(() => {
      // Emitting anything moves `source` to a temporary too, so its code is first taken out of play.
      const { code } = source;
      ctx.journal.set(source, 'code', b.literal(undefined));
      if (isEmpty) discard(ctx, { value, code });
      const held = isEmpty ? source : hold(ctx, { value, code });
      return keys.map((key) => take(ctx, held, key));
    });
    return keys.map((key, i): [string, Result] => [key, members[i] as Result]);
  });
  return entries instanceof Abandon ? undefined : entries;
}

/** `as const` covers the literal and those written inside it, but not objects that it only mentions. */
export function trustLiteral(ctx: Context, object: ObjectValue, literal: t.Node, env: Env): void {
  ctx.constants.proofs.findWritesAt(env.scope.analysis, literal, object);
  mark(ctx, object, literal);
}

function mark(ctx: Context, object: ObjectValue, literal: t.Node): void {
  if (object.sealed || object.site !== literal) return;
  markUnchanging(ctx, object, ctx.constants.surroundings.lessons.writes.get(literal));
  for (const [, { value, source }] of object.shape.entries()) {
    if (value.kind === 'object' && source && inheritsMark(source)) mark(ctx, value, unwrap(source));
  }
}
