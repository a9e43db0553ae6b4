/** Models of the string methods that give arrays or take regular expressions, and of `JSON.parse`. */
import type { types as t } from '@babel/core';
import * as b from '../../residual/build';
import { note } from '../../residual/notes';
import { concatenate } from '../state/algebra';
import type { Invocation, Model } from '../state/calls';
import type { Context } from '../state/context';
import { use } from '../state/escape';
import { builtinCode, keysOf, makeArray, makeObject, memberOf, newObject, rely } from '../state/objects';
import { constant, hold, insist, known } from '../state/operands';
import { Abandon } from '../state/plan';
import { ExtendedArrayShape, RegExpShape, Shape } from '../state/shapes';
import {
  isArrayValue,
  isOpaque,
  isTracked,
  originOf,
  primitive,
  UNKNOWN,
  type Member,
  type ObjectValue,
  type Result,
  type Value,
} from '../state/values';
import { guarded } from './fold';
import { callbackOf } from './iteration';
import { endsSoon } from './matching';

function textOf(result: Result | undefined): string {
  const value = result?.value;
  insist(value?.kind === 'primitive' && typeof value.value === 'string');
  return value.value;
}

/** What to search `text` for. Case folding varies by engine, and so does whether U+180E is a space. */
function patternFor({ ctx }: Invocation, text: string, result: Result | undefined): RegExp | string {
  const value = result?.value;
  const shape = value?.kind === 'object' && (isOpaque(value) || !value.escaped) ? value.shape : undefined;
  const regexp = shape instanceof RegExpShape && shape.literal;
  if (!regexp) return textOf(result);
  if (value?.kind === 'object' && !isOpaque(value)) rely(ctx, value);
  insist(
    !(regexp.flags.includes('i') ? /[^ -~\t\n\r]/ : /\u180e/).test(text + regexp.pattern) &&
      /^[gimsu]*$/.test(regexp.flags),
    'only the flags `gimsu` are matched, and `i` only on ASCII',
  );
  let compiled: RegExp | undefined;
  try {
    if (endsSoon(regexp, text, () => ctx.tick())) compiled = new RegExp(regexp.pattern, regexp.flags);
  } catch (error) {
    if (error instanceof Abandon) throw error;
    // Syntax that this Node does not know is left to the engine that runs it.
  }
  insist(compiled);
  return compiled;
}

function derived({ self, args }: Invocation, value: string | number | boolean | null | undefined): Result {
  return known(primitive(value, originOf([self, ...args].map((item) => item.value))));
}

function listOf(invocation: Invocation, texts: (string | undefined)[]): Result {
  insist(texts.length <= invocation.ctx.limits.unroll);
  const items = texts.map((text) => derived(invocation, text));
  return makeArray(invocation.ctx, invocation.node, items);
}

export function split(invocation: Invocation): Result {
  const text = textOf(invocation.self);
  const [separator, count = constant(undefined)] = invocation.args;
  const limit = count.value;
  insist(limit.kind === 'primitive' && (limit.value === undefined || typeof limit.value === 'number'));
  return listOf(invocation, text.split(patternFor(invocation, text, separator), limit.value));
}

export function match(invocation: Invocation): Result {
  const text = textOf(invocation.self);
  const pattern = patternFor(invocation, text, invocation.args[0]);
  insist(pattern instanceof RegExp);
  const found = text.match(pattern);
  return found && pattern.global ? listOf(invocation, [...found]) : matchOf(invocation, found);
}

export function test(invocation: Invocation): Result {
  const text = textOf(invocation.args[0]);
  const pattern = patternFor(invocation, text, invocation.self);
  insist(pattern instanceof RegExp && !pattern.global);
  return derived(invocation, pattern.test(text));
}

function replacing(invocation: Invocation, all: boolean): Result {
  const { ctx, node, args } = invocation;
  const text = textOf(invocation.self);
  const pattern = patternFor(invocation, text, args[0]);
  insist(!all || typeof pattern === 'string' || pattern.global);
  const run = (replacement: string): string =>
    all ? text.replaceAll(pattern, replacement) : text.replace(pattern, replacement);
  if (args[1]?.value.kind === 'primitive') {
    // Each `$'` can repeat the whole string.
    insist(!/\$['`]/.test(textOf(args[1])));
    const replaced = run(textOf(args[1]));
    insist(replaced.length <= ctx.limits.valueSize);
    return derived(invocation, replaced);
  }
  const matches: (string | number | undefined)[][] = [];
  run(((...found: (string | number | undefined)[]) => String(matches.push(found))) as unknown as string);
  // Named groups come as one more argument, an object.
  insist(matches.length <= ctx.limits.unroll && matches.every((found) => typeof found.at(-1) === 'string'));
  const callback = callbackOf(invocation, args[1]);
  let end = 0;
  const parts = matches.flatMap((found) => {
    const before = text.slice(end, Number(found.at(-2)));
    end += before.length + String(found[0]).length;
    const given = found.map((item) => derived(invocation, item));
    const result = callback(given, 'value');
    use(ctx, result);
    // Each result is converted before the next call.
    return [before, hold(ctx, concatenate(ctx, [result], node))];
  });
  return concatenate(ctx, [...parts, text.slice(end)], node);
}

export const replace: Model = (invocation) => replacing(invocation, false);
export const replaceAll: Model = (invocation) => replacing(invocation, true);

export function exec(invocation: Invocation): Result {
  const text = textOf(invocation.args[0]);
  const pattern = patternFor(invocation, text, invocation.self);
  insist(pattern instanceof RegExp && !pattern.global);
  return matchOf(invocation, pattern.exec(text));
}

export function matchAll(invocation: Invocation): Result {
  const { ctx, node, self, args, isIteratedAtOnce } = invocation;
  const text = textOf(self);
  const pattern = patternFor(invocation, text, args[0]);
  insist(isIteratedAtOnce && pattern instanceof RegExp && pattern.global);
  const matches = [...text.matchAll(pattern)];
  insist(matches.length <= ctx.limits.unroll);
  return makeArray(
    ctx,
    node,
    matches.map((found) => hold(ctx, matchOf(invocation, found))),
  );
}

export function search(invocation: Invocation): Result {
  const text = textOf(invocation.self);
  const pattern = patternFor(invocation, text, invocation.args[0]);
  insist(pattern instanceof RegExp);
  return derived(invocation, text.search(pattern));
}

/** The array of a match, with the properties that the engine adds. */
function matchOf(invocation: Invocation, found: RegExpMatchArray | null): Result {
  const { ctx, node } = invocation;
  if (!found) return derived(invocation, null);
  const member = (text: string | number | undefined): Member => ({ value: derived(invocation, text).value });
  const groups = found.groups && Object.entries<string | undefined>(found.groups);
  const named =
    groups &&
    newObject(ctx, node, new Shape(primitive(null), new Map(groups.map(([key, text]) => [key, member(text)]))));
  const extras = new Map([
    ['index', member(found.index)],
    ['input', member(found.input)],
    ['groups', named ? { value: named } : member(undefined)],
  ]);
  const shape = new ExtendedArrayShape(
    new Map(Array.from(found, (text, i) => [String(i), member(text)])),
    found.length,
    extras,
  );
  const groupsCode = groups
    ? b.object([
        { ...b.property('key', b.literal(null)), key: b.name('__proto__') },
        ...groups.map(([key, text]) => b.property(key, b.literal(text))),
      ])
    : b.literal(undefined);
  const properties = [
    b.property('index', b.literal(found.index)),
    b.property('input', b.literal(found.input)),
    b.property('groups', groupsCode),
  ];
  const assign = builtinCode(ctx, 'Object.assign');
  insist(assign);
  const code = b.call(assign, [b.array(Array.from(found, (text) => b.literal(text))), b.object(properties)]);
  return { value: newObject(ctx, node, shape), code: note(code, { pure: true, fresh: true }) };
}

/** `new RegExp(text, flags)`, for held arguments. */
export function makeRegExp(ctx: Context, node: t.Node, [source, options]: Result[]): ObjectValue {
  const literal = { pattern: textOf(source), flags: options ? textOf(options) : '' };
  insist(/^[gimsu]*$/.test(literal.flags));
  try {
    new RegExp(literal.pattern, literal.flags);
  } catch {
    insist(false, 'it throws');
  }
  return newObject(ctx, node, new RegExpShape(literal, false));
}

export function parse(invocation: Invocation): Result {
  const { ctx, node, args } = invocation;
  const text = textOf(args[0]);
  insist(args.length === 1 && text.length <= ctx.limits.valueSize);
  const build = (data: unknown): Result => {
    ctx.tick();
    if (typeof data !== 'object' || data === null) return derived(invocation, data as string);
    return Array.isArray(data)
      ? makeArray(ctx, node, data.map(build))
      : makeObject(
          ctx,
          node,
          Object.entries(data).map(([key, item]) => [key, build(item)]),
        );
  };
  let data: unknown;
  try {
    data = JSON.parse(text);
  } catch {
    insist(false, 'it throws');
  }
  return build(data);
}

export function stringify({ ctx, args }: Invocation): Result {
  const [only, other] = args;
  insist(only && !other && isTracked(only.value));
  const dataOf = (value: Value, depth: number): unknown => {
    ctx.tick();
    if (value.kind === 'primitive') return value.value;
    insist(isTracked(value) && value.shape.isOrdinary && depth < ctx.limits.depth && !value.shape.has('toJSON'));
    const entries = keysOf(ctx, value).map(
      (key) => [key, dataOf(memberOf(ctx, value, key)?.value ?? UNKNOWN, depth + 1)] as const,
    );
    return Object.assign(
      isArrayValue(value) ? new Array<unknown>(value.shape.length) : (Object.create(null) as object),
      Object.fromEntries(entries),
    );
  };
  const data = dataOf(only.value, 0);
  const folded = guarded(() => JSON.stringify(data), ctx.limits.valueSize);
  insist(folded);
  return known(primitive(folded.value, ctx.request.fixed.get(only.value)));
}
