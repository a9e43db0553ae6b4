/** Readable names for variants, helpers and the flags in them. */
import { isIdentifierName } from '../syntax/shapes';
import { hostTypes } from '../syntax/tree';
import type { Primitive } from './build';

const MAX_PART = 24;

/** Valid as a variable in any code, and not a name that literals are spelled with. */
export function isBindable(name: string): boolean {
  return (
    isIdentifierName(name) &&
    hostTypes().isValidIdentifier(name) &&
    !/^(arguments|eval|undefined|NaN|Infinity|await|let|yield)$/.test(name)
  );
}

export function capitalize(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** Any text as part of an identifier: `'top left'` gives `topLeft`. */
export function toWord(text: string): string {
  const words = text.split(/[^\p{ID_Continue}$]+/u).filter(Boolean);
  return words.map((word, i) => (i === 0 ? word : capitalize(word))).join('');
}

export function toBindable(text: string, fallback: string): string {
  const word = toWord(text) || fallback;
  return isBindable(word) ? word : `_${word}`;
}

export function describeValue(value: Primitive): string {
  if (Object.is(value, -0)) return 'minus0';
  const text =
    typeof value === 'number' || typeof value === 'bigint'
      ? show(value).replace(/^-/, 'minus').replace(/[-.]/g, '_')
      : String(value);
  return [...toWord(text)].slice(0, MAX_PART).join('');
}

/** `walls`, `noWalls`, `dragLinear`. */
export function describeFlag(key: string, value: Primitive): string {
  const word = describeValue(key);
  if (typeof value === 'boolean') return value ? word : `no${capitalize(word)}`;
  return word + capitalize(describeValue(value));
}

export function variantName(template: string, parts: readonly string[]): string {
  return toBindable([template || 'variant', ...parts.filter(Boolean)].join('_'), 'variant');
}

/** A value as the chooser's error shows it. */
export function show(value: Primitive): string {
  return typeof value === 'string' ? JSON.stringify(value) : typeof value === 'bigint' ? `${value}n` : String(value);
}

/** `base`, or else the first of `base2`, `base3`, ... that is free. `counts` spares starting from 2 each time. */
export function uniqueName(base: string, isFree: (name: string) => boolean, counts?: Map<string, number>): string {
  const stem = /\d$/.test(base) ? `${base}_` : base;
  let count = counts?.get(base) ?? 1;
  while (!isFree(count === 1 ? base : stem + count)) count++;
  if (count > 1) counts?.set(base, count);
  return count === 1 ? base : stem + count;
}
