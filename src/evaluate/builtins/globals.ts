/** Finding built-ins by name. */
import type { Context } from '../state/context';
import { isCallable, typeOf } from '../state/questions';
import { isClass, isInstance, isOpaque, isTracked, primitive, type Value } from '../state/values';
import { ELEMENT_SIZES } from './collections';
import { BUILTINS } from './table';

/** Schemas use constructors as names of types, so each is known at least for what it is. */
const GLOBALS = new Set([
  ...['Array', 'BigInt', 'Boolean', 'JSON', 'Math', 'Number', 'Object', 'String'],
  ...['Error', 'RangeError', 'SyntaxError', 'TypeError', 'Map', 'Set', 'RegExp', 'Date', 'Promise'],
  ...['Function', 'Reflect', 'Symbol', 'globalThis', ...ELEMENT_SIZES.keys()],
]);

const ofNumber = (key: keyof NumberConstructor): [string, number] => [`Number.${key}`, Number(Number[key])];
const CONSTANTS = new Map<string, number | undefined>([
  ['undefined', undefined],
  ['NaN', NaN],
  ['Infinity', Infinity],
  ...[...ELEMENT_SIZES].map(([name, size]) => [`${name}.BYTES_PER_ELEMENT`, size] as const),
  ...(['E', 'LN10', 'LN2', 'LOG10E', 'LOG2E', 'PI', 'SQRT1_2', 'SQRT2'] as const).map(
    (key) => [`Math.${key}`, Math[key]] as const,
  ),
  ...(['EPSILON', 'MAX_SAFE_INTEGER', 'MAX_VALUE', 'MIN_SAFE_INTEGER'] as const).map(ofNumber),
  ...(['NaN', 'NEGATIVE_INFINITY', 'POSITIVE_INFINITY'] as const).map(ofNumber),
]);

export function builtinAt(path: string): Value | undefined {
  if (CONSTANTS.has(path)) return primitive(CONSTANTS.get(path));
  const exists = GLOBALS.has(path) || BUILTINS.has(path) || /^(Array|Object|String)\.prototype$/.test(path);
  return exists ? { kind: 'builtin', path } : undefined;
}

export function builtinMember(path: string, key: string): Value | undefined {
  // `globalThis.BigInt` is as often a test for the feature.
  if (path === 'globalThis') return /\.|^Big/.test(key) ? undefined : builtinAt(key);
  if (key === 'name' && isCallable(path)) return primitive(path.split('.').at(-1));
  return key.includes('.') ? undefined : builtinAt(`${path}.${key}`);
}

/** The built-in that `receiver.key(...)` calls, where the receiver has no such key of its own. */
export function methodOf(ctx: Context, receiver: Value, key: string): Value | undefined {
  if (receiver.kind === 'builtin') {
    return (
      builtinMember(receiver.path, key) ??
      (BUILTINS.has(receiver.path) ? builtinMember('Function.prototype', key) : undefined)
    );
  }
  if (receiver.kind === 'function') {
    const method = builtinMember('Function.prototype', key);
    // Code that is out of sight may have given it a `call` of its own.
    return method && !(receiver.sealed ? !receiver.home && ctx.constants.proofs.isTampered(receiver) : receiver.escaped)
      ? method
      : undefined;
  }
  if (receiver.kind === 'object') {
    const { prototype } = receiver.shape;
    if (isClass(receiver) || (isInstance(receiver) && receiver.shape.type.shape.method(key))) return undefined;
    if (prototype.kind !== 'builtin' || !(isTracked(receiver) || isOpaque(receiver))) return undefined;
    return builtinMember(prototype.path, key) ?? builtinMember('Object.prototype', key);
  }
  const type = typeOf(receiver);
  return type === 'string' || type === 'number'
    ? builtinMember(`${type === 'string' ? 'String' : 'Number'}.prototype`, key)
    : undefined;
}

/** `[] instanceof parseInt` throws, for want of a `prototype`. */
export function isConstructor(path: string): boolean {
  return isCallable(path) && /^[A-Z]\w*$/.test(path);
}
