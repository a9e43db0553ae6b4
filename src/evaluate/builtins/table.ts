/** The built-in functions that the evaluator knows. To add one, add a row. */
import type { types as t } from '@babel/core';
import type { Primitive } from '../../residual/build';
import type { Context } from '../state/context';
import { isExactPower } from '../state/fold';
import type { Want } from '../state/operands';
import type { Result, Type } from '../state/values';
import * as arrays from './arrays';
import * as iteration from './iteration';
import * as mutators from './mutators';
import * as objects from './objects';
import * as sorting from './sorting';
import * as text from './text';

/** A call to be modelled. The receiver and the arguments are held, unless the row says `raw`. */
export interface Invocation {
  ctx: Context;
  node: t.Node;
  self: Result;
  args: Result[];
  want: Want;
  /** The call as it would be left to run time. */
  code(): t.CallExpression;
}

export interface Builtin {
  /** Whether the host's own function is exact, and quick, on these primitives. The receiver of a method is first. */
  folds?: (operands: Primitive[], maxSize: number) => boolean;
  /** Evaluates the call on known data. It may give up by throwing `Abandon`. */
  model?: (invocation: Invocation) => Result;
  raw?: boolean;
  /** If it is left to run time: the type of its result. */
  returns?: Type;
  /** It neither keeps nor changes its receiver and arguments, though it may hand out their members. */
  reads?: boolean;
  /** It has no effects and cannot throw, given numbers. */
  total?: boolean;
  /** It gives another answer each time, so failing to fold it is no miss. */
  varies?: boolean;
}

const always = (): boolean => true;
/** Past 20 digits, engines may round differently. */
const shortText = (operands: Primitive[]): boolean =>
  operands.every((item) => typeof item !== 'string' || item.length <= 20);
/** Case mapping follows the engine's version of Unicode. */
const ascii = ([first]: Primitive[]): boolean => /^[ -~\s]*$/.test(String(first));
const bounded = ([first, count]: Primitive[], maxSize: number): boolean =>
  Number(count) * Math.max(1, String(first).length) <= maxSize ** 2;

function rows(owner: string, names: string, builtin: Builtin): [string, Builtin][] {
  return names.split(' ').map((name) => [owner ? `${owner}.${name}` : name, builtin]);
}

// Models are reached through their modules when called, since those modules and this one import each other.
type Model = NonNullable<Builtin['model']>;
function modelled<K extends string>(
  owner: string,
  module: Record<NoInfer<K>, Model>,
  table: Record<K, Builtin>,
): [string, Builtin][] {
  return (Object.keys(table) as K[]).map((name) => [
    `${owner}.${name}`,
    { ...table[name], model: (invocation) => module[name](invocation) },
  ]);
}

export const BUILTINS: ReadonlyMap<string, Builtin> = new Map([
  ...rows('Math', 'abs ceil clz32 floor fround imul max min round sign sqrt trunc', {
    folds: always,
    returns: 'number',
    total: true,
  }),
  ...rows('Math', 'pow', { folds: ([base, exponent]) => isExactPower(base, exponent), returns: 'number', total: true }),
  // Engines differ in the last digit of these.
  ...rows(
    'Math',
    'acos acosh asin asinh atan atan2 atanh cbrt cos cosh exp expm1 hypot log log10 log1p log2 sin sinh tan tanh',
    {
      returns: 'number',
      total: true,
    },
  ),
  ...rows('Math', 'random', { returns: 'number', varies: true }),

  ...rows('Number', 'isFinite isInteger isNaN isSafeInteger', { folds: always, returns: 'boolean', total: true }),
  ...rows('', 'isFinite isNaN', { folds: always, returns: 'boolean', total: true }),
  ...rows('', 'Number parseFloat Number.parseFloat', { folds: shortText, returns: 'number', total: true }),
  ...rows('', 'parseInt Number.parseInt', {
    folds: ([first]) => String(first).length <= 10,
    returns: 'number',
    total: true,
  }),
  ...rows('', 'BigInt', { folds: always, returns: 'bigint' }),
  ...rows('', 'String', { folds: always, returns: 'string', total: true }),
  ['Boolean', { model: (invocation) => objects.toBoolean(invocation), raw: true, returns: 'boolean', total: true }],
  ...rows('Number.prototype', 'toFixed', { folds: always, returns: 'string' }),
  ...rows('Number.prototype', 'toString', {
    folds: ([value, radix]) => radix === undefined || Number.isSafeInteger(value),
    returns: 'string',
  }),
  ...rows('', 'decodeURIComponent encodeURIComponent', { folds: always, returns: 'string' }),
  ...rows('JSON', 'stringify', { folds: always }),

  ...rows('String', 'fromCharCode fromCodePoint', { folds: always, returns: 'string' }),
  ...rows('String.prototype', 'charAt concat slice substr substring toString trim trimEnd trimStart', {
    folds: always,
    returns: 'string',
  }),
  ...rows('String.prototype', 'toLowerCase toUpperCase', { folds: ascii, returns: 'string' }),
  ...rows('String.prototype', 'padEnd padStart repeat', { folds: bounded, returns: 'string' }),
  ...rows('String.prototype', 'charCodeAt indexOf lastIndexOf', { folds: always, returns: 'number' }),
  ...rows('String.prototype', 'endsWith includes startsWith', { folds: always, returns: 'boolean' }),
  ...rows('String.prototype', 'at codePointAt', { folds: always }),
  ...rows('String.prototype', 'localeCompare normalize toLocaleLowerCase toLocaleUpperCase', {}),
  ...modelled('String.prototype', text, { match: {}, replace: {}, replaceAll: {}, split: {} }),
  ...modelled('RegExp.prototype', text, { test: { returns: 'boolean' } }),
  ...modelled('Set.prototype', text, { has: { returns: 'boolean' } }),
  ...modelled('Map.prototype', text, { get: {}, has: { returns: 'boolean' } }),

  ...modelled('Object', objects, {
    keys: { reads: true },
    values: { reads: true },
    entries: { reads: true },
    hasOwn: { reads: true, returns: 'boolean' },
    fromEntries: { reads: true },
    assign: {},
    create: { raw: true },
    freeze: { raw: true },
  }),
  ...rows('Object', 'is', { folds: always, returns: 'boolean', total: true }),
  ...modelled('Object.prototype', objects, { hasOwnProperty: { reads: true, returns: 'boolean' } }),

  ['Array', { model: (invocation) => arrays.construct(invocation), raw: true }],
  ...modelled('Array', arrays, { isArray: { raw: true, returns: 'boolean' }, of: {} }),
  ...modelled('Array', iteration, { from: {} }),
  ...modelled('Array.prototype', arrays, {
    at: { reads: true },
    concat: {},
    flat: {},
    includes: { reads: true, returns: 'boolean' },
    indexOf: { reads: true, returns: 'number' },
    join: { reads: true, returns: 'string' },
    slice: { reads: true },
    toReversed: { reads: true },
  }),
  ...modelled('Array.prototype', sorting, { toSorted: {} }),
  ...modelled('Array.prototype', mutators, {
    fill: {},
    pop: {},
    push: {},
    reverse: {},
    shift: {},
    sort: {},
    splice: {},
    unshift: {},
  }),
  ...modelled('Array.prototype', iteration, {
    every: { returns: 'boolean' },
    filter: {},
    find: {},
    findIndex: { returns: 'number' },
    findLast: {},
    findLastIndex: { returns: 'number' },
    flatMap: {},
    forEach: {},
    map: {},
    reduce: {},
    reduceRight: {},
    some: { returns: 'boolean' },
  }),

  // These two are redirected to their receiver.
  ...rows('Function.prototype', 'apply call', {}),
]);
