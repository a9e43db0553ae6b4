/** All that the plugin knows about built-in functions. To add one, add a row. */
import type { types as t } from '@babel/core';
import type { Primitive } from '../../residual/build';
import { isMember, staticKey, unwrap } from '../../syntax/shapes';
import type { Model } from '../state/calls';
import type { Type } from '../state/values';
import * as arrays from './arrays';
import * as collections from './collections';
import { isExactPower } from './fold';
import * as iteration from './iteration';
import * as mutators from './mutators';
import * as objects from './objects';
import * as sorting from './sorting';
import * as text from './text';

export interface Builtin {
  /** Whether the host's own function is exact, and quick, on these primitives. The receiver of a method is first. */
  folds?: (operands: Primitive[], maxSize: number) => boolean;
  model?: Model;
  /** The model gets the arguments as they are, not held. */
  raw?: boolean;
  /** If it is left to run time: the type of its result. */
  returns?: Type;
  /** What it does to its *subject*: the receiver of a method, or else the first argument. With none, anything. */
  subject?: 'looks' | 'searches' | 'compares' | 'converts' | 'iterates' | 'asks if frozen' | 'changes';
  /** What of the subject is in its result. `results` are those of its callback, and `parts` is anything inside. */
  gives?: 'itself' | 'element' | 'copy' | 'pairs' | 'results' | 'parts' | 'keys';
  /** How it calls its callback, which it does not keep. With `other`, that is the second argument. */
  calls?: 'each' | 'fold' | 'compare' | 'other';
  /** Its arguments go into its receiver or, if it does not change that, into its result. */
  stores?: boolean;
  /** A string's method that takes a regular expression, and does not keep it. */
  takesPattern?: boolean;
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

type Row = [path: string, builtin: Builtin];

function rows(owner: string, names: string, builtin: Builtin): Row[] {
  return names.split(' ').map((name) => [owner ? `${owner}.${name}` : name, builtin]);
}

function modelled<K extends string>(owner: string, models: Record<K, Model>, names: K[], builtin: Builtin): Row[] {
  return names.map((name) => [`${owner}.${name}`, { ...builtin, model: models[name] }]);
}

export const ARRAY = 'Array.prototype';
export const STRING = 'String.prototype';
const NUMERIC: Builtin = { returns: 'number', total: true };
const VISITS: Builtin = { subject: 'looks', calls: 'each' };

/** The functions that the evaluator knows by name. */
export const BUILTINS: ReadonlyMap<string, Builtin> = new Map([
  ...rows('Math', 'abs ceil clz32 floor fround imul max min round sign sqrt trunc', { ...NUMERIC, folds: always }),
  ...rows('Math', 'pow', { ...NUMERIC, folds: ([base, exponent]) => isExactPower(base, exponent) }),
  // Engines differ in the last digit of these.
  ...rows('Math', 'acos acosh asin asinh atan atan2 atanh cos cosh sin sinh tan tanh', NUMERIC),
  ...rows('Math', 'cbrt exp expm1 hypot log log10 log1p log2', NUMERIC),
  ...rows('Math', 'random', { returns: 'number', varies: true }),

  ...rows('Number', 'isFinite isInteger isNaN isSafeInteger', { folds: always, returns: 'boolean', total: true }),
  ...rows('', 'isFinite isNaN', { folds: always, returns: 'boolean', total: true }),
  ...rows('', 'parseFloat Number.parseFloat', { ...NUMERIC, folds: shortText }),
  ...rows('', 'Number', { ...NUMERIC, folds: shortText, subject: 'converts' }),
  ...rows('', 'parseInt Number.parseInt', { ...NUMERIC, folds: ([first]) => String(first).length <= 10 }),
  ...rows('', 'BigInt', { folds: always, returns: 'bigint' }),
  ...rows('', 'String', { folds: always, returns: 'string', total: true, subject: 'converts' }),
  ['Boolean', { model: objects.toBoolean, raw: true, returns: 'boolean', total: true, subject: 'looks' }],
  ...rows('Number.prototype', 'toFixed', { folds: always, returns: 'string' }),
  ...rows('Number.prototype', 'toString', {
    folds: ([value, radix]) => radix === undefined || Number.isSafeInteger(value),
    returns: 'string',
  }),
  ...rows('', 'decodeURIComponent encodeURI encodeURIComponent', { folds: always, returns: 'string' }),
  ...rows('Date', 'UTC', { folds: (args) => args.length > 1 && args.every(Number.isInteger), returns: 'number' }),
  ...modelled('JSON', text, ['stringify'], { folds: always, subject: 'converts', calls: 'other' }),

  ...rows('String', 'fromCharCode fromCodePoint', { folds: always, returns: 'string' }),
  ...rows(STRING, 'charAt concat slice substr substring toString', { folds: always, returns: 'string' }),
  ...rows(STRING, 'trim trimEnd trimStart', { folds: always, returns: 'string' }),
  ...rows(STRING, 'toLowerCase toUpperCase', { folds: ascii, returns: 'string' }),
  ...rows(STRING, 'padEnd padStart repeat', { folds: bounded, returns: 'string' }),
  ...rows(STRING, 'charCodeAt indexOf lastIndexOf', { folds: always, returns: 'number' }),
  ...rows(STRING, 'endsWith includes startsWith', { folds: always, returns: 'boolean' }),
  ...rows(STRING, 'at codePointAt', { folds: always }),
  ...rows(STRING, 'localeCompare normalize toLocaleLowerCase toLocaleUpperCase', {}),
  ...modelled(STRING, text, ['match', 'matchAll', 'search'], { takesPattern: true }),
  ...modelled(STRING, text, ['split'], { takesPattern: true, gives: 'keys' }),
  ...modelled(STRING, text, ['replace', 'replaceAll'], { takesPattern: true, calls: 'other' }),
  ...modelled('RegExp.prototype', text, ['test'], { subject: 'looks', returns: 'boolean' }),
  ...modelled('RegExp.prototype', text, ['exec'], { subject: 'looks' }),
  ...modelled('JSON', text, ['parse'], {}),
  ...(['Map', 'Set'] as const).flatMap((name) => {
    const [owner, models] = [`${name}.prototype`, collections.modelsOf(name)];
    return [
      ...modelled(owner, models, ['has'], { subject: 'looks', returns: 'boolean' }),
      ...modelled(owner, models, name === 'Map' ? ['get'] : [], { subject: 'looks', gives: 'element' }),
      ...modelled(owner, models, ['keys', 'values', 'entries'], {}),
      ...modelled(owner, models, ['forEach'], { calls: 'each' }),
      ...rows(owner, name === 'Map' ? 'set' : 'add', { subject: 'changes', stores: true, model: models.store }),
    ];
  }),
  ...[...collections.ELEMENT_SIZES.keys()].flatMap((name) =>
    rows(name, 'of', { model: collections.typedOf(name), raw: true }),
  ),
  ['Symbol', { model: objects.makeSymbol, raw: true }],
  ['Symbol.for', { model: objects.registeredSymbol, raw: true }],

  ...modelled('Object', objects, ['keys'], { subject: 'looks', gives: 'keys' }),
  ...modelled('Object', objects, ['getOwnPropertyNames', 'getOwnPropertySymbols'], { subject: 'looks', gives: 'keys' }),
  ...rows('Reflect', 'ownKeys', {
    subject: 'looks',
    gives: 'keys',
    model: objects.ownKeys,
  }),
  ...modelled('Object', objects, ['values'], { subject: 'looks', gives: 'copy' }),
  ...modelled('Object', objects, ['entries'], { subject: 'looks', gives: 'pairs' }),
  ...modelled('Object', objects, ['fromEntries'], { subject: 'looks', gives: 'parts' }),
  ...modelled('Object', objects, ['hasOwn'], { subject: 'looks', returns: 'boolean' }),
  ...modelled('Object', objects, ['assign'], { subject: 'changes' }),
  ...modelled('Object', objects, ['create'], { raw: true }),
  ...modelled('Object', objects, ['freeze'], { raw: true, subject: 'looks', gives: 'itself' }),
  ...rows('Object', 'is', { folds: always, returns: 'boolean', total: true, subject: 'compares' }),
  ...modelled('Object.prototype', objects, ['hasOwnProperty'], { subject: 'looks', returns: 'boolean' }),

  ['Array', { model: arrays.construct, raw: true }],
  ...modelled('Array', arrays, ['isArray'], { raw: true, subject: 'looks', returns: 'boolean' }),
  ...modelled('Array', arrays, ['of'], { gives: 'copy', stores: true }),
  ...modelled('Array', iteration, ['from'], { subject: 'iterates', gives: 'copy', calls: 'other' }),
  ...modelled(ARRAY, arrays, ['at'], { subject: 'looks', gives: 'element' }),
  ...modelled(ARRAY, arrays, ['slice', 'toReversed'], { subject: 'looks', gives: 'copy' }),
  ...modelled(ARRAY, arrays, ['concat'], { subject: 'iterates', gives: 'copy', stores: true }),
  ...modelled(ARRAY, arrays, ['flat'], { gives: 'copy' }),
  ...modelled(ARRAY, arrays, ['includes'], { subject: 'searches', returns: 'boolean' }),
  ...modelled(ARRAY, arrays, ['indexOf'], { subject: 'searches', returns: 'number' }),
  ...modelled(ARRAY, arrays, ['join'], { subject: 'converts', returns: 'string' }),
  ...modelled(ARRAY, sorting, ['toSorted'], { gives: 'copy', calls: 'compare' }),
  ...modelled(ARRAY, mutators, ['sort'], { subject: 'changes', gives: 'itself', calls: 'compare' }),
  ...modelled(ARRAY, mutators, ['reverse'], { subject: 'changes', gives: 'itself' }),
  ...modelled(ARRAY, mutators, ['pop', 'shift'], { subject: 'changes', gives: 'element' }),
  ...modelled(ARRAY, mutators, ['push', 'unshift'], { subject: 'changes', stores: true }),
  ...modelled(ARRAY, mutators, ['splice'], { subject: 'changes', stores: true, gives: 'copy' }),
  ...modelled(ARRAY, mutators, ['fill'], { subject: 'changes', stores: true, gives: 'itself' }),
  ...modelled(ARRAY, iteration, ['forEach'], VISITS),
  ...modelled(ARRAY, iteration, ['every', 'some'], { ...VISITS, returns: 'boolean' }),
  ...modelled(ARRAY, iteration, ['findIndex', 'findLastIndex'], { ...VISITS, returns: 'number' }),
  ...modelled(ARRAY, iteration, ['find', 'findLast'], { ...VISITS, gives: 'element' }),
  ...modelled(ARRAY, iteration, ['filter'], { ...VISITS, gives: 'copy' }),
  ...modelled(ARRAY, iteration, ['flatMap', 'map'], { ...VISITS, gives: 'results' }),
  ...modelled(ARRAY, iteration, ['reduce', 'reduceRight'], { subject: 'looks', calls: 'fold' }),

  // These two are redirected to their receiver.
  ...rows('Function.prototype', 'apply call', {}),
]);

/** With those that are never evaluated, but that the proofs have to know. */
export const FACTS: ReadonlyMap<string, Builtin> = new Map([
  ...BUILTINS,
  ...rows(ARRAY, 'keys hasOwnProperty', { subject: 'looks' }),
  ...rows(ARRAY, 'toSpliced with', { gives: 'copy', stores: true }),
  ...rows('Number.prototype', 'toExponential toLocaleString toPrecision', {}),
  ...rows(ARRAY, 'values', { subject: 'looks', gives: 'copy' }),
  ...rows(ARRAY, 'entries', { subject: 'looks', gives: 'pairs' }),
  ...rows(ARRAY, 'lastIndexOf', { subject: 'searches' }),
  ...rows(ARRAY, 'copyWithin', { subject: 'changes', gives: 'itself' }),

  ...rows('RegExp.prototype', 'flags source', { subject: 'looks' }),
  ...rows('', 'Map.prototype.size Set.prototype.size Object.prototype.hasOwnProperty.call', { subject: 'looks' }),

  ...rows('', 'Date Date.now', { varies: true }),
  ...rows('Object', 'isFrozen', { subject: 'asks if frozen' }),
  ...rows('Object', 'preventExtensions seal', { gives: 'itself' }),
  ...rows('Object', 'defineProperties defineProperty setPrototypeOf', { subject: 'changes' }),
  ...rows('Reflect', 'defineProperty deleteProperty set setPrototypeOf', { subject: 'changes' }),
]);

/** What a member expression is, if its object has one of these prototypes. */
export function factsAt(source: t.Node, ...owners: string[]): Builtin | undefined {
  const member = unwrap(source);
  return isMember(member) ? owners.map((owner) => FACTS.get(`${owner}.${staticKey(member)}`)).find(Boolean) : undefined;
}
