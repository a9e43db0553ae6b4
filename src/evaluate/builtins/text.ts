/** Models of the string methods that give arrays or take regular expressions, and of lookups in constant tables. */
import type { types as t } from '@babel/core';
import { parseRegExpLiteral, visitRegExpAST } from '@eslint-community/regexpp';
import { concatenate } from '../state/algebra';
import type { Invocation, Model } from '../state/calls';
import { use } from '../state/escape';
import { makeArray } from '../state/objects';
import { constant, hold, insist, known } from '../state/operands';
import { RegExpShape, TableShape } from '../state/shapes';
import { primitive, type Result } from '../state/values';
import { callbackOf } from './iteration';

const MAX_STEPS = 1e7;

function textOf(result: Result | undefined): string {
  const value = result?.value;
  insist(value?.kind === 'primitive' && typeof value.value === 'string');
  return value.value;
}

/**
 * An upper bound on the backtracking of a pattern, so that a build cannot hang on one.
 * A repeated group can take exponential time, and is not tried at all.
 */
function stepsFor({ pattern, flags }: t.RegExpLiteral, length: number): number {
  let steps = length + 1;
  const branch = ({ alternatives }: { alternatives: unknown[] }): void => void (steps *= alternatives.length);
  visitRegExpAST(parseRegExpLiteral(`/${pattern}/${flags}`), {
    onPatternEnter: branch,
    onGroupEnter: branch,
    onCapturingGroupEnter: branch,
    onAssertionEnter: (node) => 'alternatives' in node && branch(node),
    onQuantifierEnter: ({ max, element }) =>
      (steps *= max <= 1 ? 2 : 'alternatives' in element ? Infinity : length + 1),
    // Unicode properties vary by engine.
    onCharacterSetEnter: ({ kind }) => kind === 'property' && (steps = Infinity),
  });
  return steps;
}

/** What to search `text` for. Case folding varies by engine, so only ASCII is matched. */
function patternFor(text: string, result: Result | undefined): RegExp | string {
  const shape = result?.value.kind === 'object' ? result.value.shape : undefined;
  const regexp = shape instanceof RegExpShape && shape.literal;
  if (!regexp) return textOf(result);
  insist(
    /^[ -~\t\n\r]*$/.test(text + regexp.pattern) && /^[gimsu]*$/.test(regexp.flags),
    'only ASCII, with the flags `gimsu`, is matched',
  );
  let compiled: RegExp | undefined;
  try {
    if (stepsFor(regexp, text.length) <= MAX_STEPS) compiled = new RegExp(regexp.pattern, regexp.flags);
  } catch {
    // Syntax that this Node does not know is left to the engine that runs it.
  }
  insist(compiled);
  return compiled;
}

function derived({ self, args }: Invocation, value: string | number | boolean | null | undefined): Result {
  const source = [self, ...args].find((item) => item.value.kind === 'primitive')?.value;
  return known(primitive(value, source?.kind === 'primitive' ? source.origin : undefined));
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
  return listOf(invocation, text.split(patternFor(text, separator), limit.value));
}

export function match(invocation: Invocation): Result {
  const text = textOf(invocation.self);
  const pattern = patternFor(text, invocation.args[0]);
  insist(pattern instanceof RegExp);
  const found = text.match(pattern);
  // Without `g`, the array also has `index` and `groups`.
  insist(!found || pattern.global, 'a match is evaluated only with the flag `g`');
  return found ? listOf(invocation, [...found]) : derived(invocation, null);
}

export function test(invocation: Invocation): Result {
  const text = textOf(invocation.args[0]);
  const pattern = patternFor(text, invocation.self);
  insist(pattern instanceof RegExp && !pattern.global);
  return derived(invocation, pattern.test(text));
}

function replacing(invocation: Invocation, all: boolean): Result {
  const { ctx, node, args } = invocation;
  const text = textOf(invocation.self);
  const pattern = patternFor(text, args[0]);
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

function lookUp({ self, args }: Invocation): { found: boolean; value: Result } {
  const table = self.value.kind === 'object' && self.value.shape;
  const key = args[0]?.value;
  insist(table instanceof TableShape && key?.kind === 'primitive');
  return { found: table.rows.has(key.value), value: known(primitive(table.rows.get(key.value), key.origin)) };
}

export const has: Model = (invocation) => derived(invocation, lookUp(invocation).found);
export const get: Model = (invocation) => lookUp(invocation).value;
