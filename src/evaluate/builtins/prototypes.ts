/** What plain objects and arrays inherit. The lists are written out, so that output does not vary with the Node version. */
import type { ObjectValue } from '../state/values';

const words = (text: string): string[] => text.trim().split(/\s+/);

const OBJECT = new Set(
  words(`constructor hasOwnProperty isPrototypeOf propertyIsEnumerable toLocaleString toString valueOf __proto__
    __defineGetter__ __defineSetter__ __lookupGetter__ __lookupSetter__`),
);

const MUTATORS = new Set(words('copyWithin fill pop push reverse shift sort splice unshift'));

const ARRAY = new Set([
  ...MUTATORS,
  ...words(`at concat entries every filter find findIndex findLast findLastIndex flat flatMap forEach includes indexOf join
    keys lastIndexOf length map reduce reduceRight slice some toReversed toSorted toSpliced values with`),
]);

export function isInherited(prototype: ObjectValue['prototype'], key: string): boolean {
  return prototype !== 'null' && (OBJECT.has(key) || (prototype === 'Array' && ARRAY.has(key)));
}

export function isMutator(key: string | undefined): boolean {
  return key !== undefined && MUTATORS.has(key);
}

export function isCallable(path: string): boolean {
  return path !== 'Math' && path !== 'JSON' && !path.endsWith('.prototype');
}

/** `[] instanceof parseInt` throws, for want of a `prototype`. */
export function isConstructor(path: string): boolean {
  return isCallable(path) && /^[A-Z]\w*$/.test(path);
}

/** `Number.parseFloat === parseFloat`. No other function in the table has two paths. */
export function isSameBuiltin(a: string, b: string): boolean {
  const [x, y] = [a, b].map((path) => path.replace(/^Number\.parse/, 'parse'));
  return x === y;
}
