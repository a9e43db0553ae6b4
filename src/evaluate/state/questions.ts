/** What can be told of a value without running anything. An answer of `undefined` means that only run time can tell. */
import { ClassShape, InheritedShape, SymbolShape } from './shapes';
import { blameOf, hasIdentity, type Type, type Value } from './values';

export function typeOf(value: Value): Type | undefined {
  if (value.kind === 'unknown') return value.type;
  if (value.kind !== 'primitive') return 'object';
  const type = typeof value.value;
  return type === 'number' || type === 'bigint' || type === 'string' || type === 'boolean' ? type : 'primitive';
}

/** A primitive other than a symbol: converting it runs no code. */
export function isPlain(value: Value): boolean {
  const type = typeOf(value);
  return type !== undefined && type !== 'object';
}

export function truthiness(value: Value): boolean | undefined {
  if (value.kind === 'primitive') return Boolean(value.value);
  return value.kind === 'unknown' ? value.truthy : true;
}

export function isNullish(value: Value): boolean | undefined {
  if (value.kind === 'primitive') return value.value === null || value.value === undefined;
  if (value.kind !== 'unknown') return false;
  return value.truthy || (value.type && value.type !== 'primitive') ? false : undefined;
}

export function isUndefined(value: Value): boolean | undefined {
  if (value.kind === 'primitive') return value.value === undefined;
  return value.kind === 'unknown' && value.defined ? false : isNullish(value);
}

/** Whether two values say the same thing. */
export function isSame(a: Value, b: Value): boolean {
  if (a === b) return true;
  if (a.kind === 'primitive' && b.kind === 'primitive') return Object.is(a.value, b.value);
  if (a.kind === 'builtin' && b.kind === 'builtin') return a.path === b.path;
  if (a.kind !== 'unknown' || b.kind !== 'unknown') return false;
  return (
    a.type === b.type &&
    a.truthy === b.truthy &&
    !a.defined === !b.defined &&
    a.lacking === b.lacking &&
    a.recipe === b.recipe &&
    a.isTypeOfObject === b.isTypeOfObject
  );
}

/** What is true of both values. Objects and functions that this loses sight of must be made to escape. */
export function generalize(a: Value, b: Value): Value {
  if (isSame(a, b)) return a.kind === 'unknown' && a.blame !== blameOf(b) ? { ...a, blame: undefined } : a;
  const truthy = truthiness(a) === truthiness(b) ? truthiness(a) : undefined;
  const [x, y] = [typeOf(a), typeOf(b)];
  const numeric = [x, y].every((type) => type === 'number' || type === 'bigint' || type === 'numeric');
  const type = x === y ? x : numeric ? 'numeric' : isPlain(a) && isPlain(b) ? 'primitive' : undefined;
  return { kind: 'unknown', type, truthy };
}

export function typeName(value: Value): string | undefined {
  switch (value.kind) {
    case 'primitive':
      return typeof value.value;
    case 'function':
      return 'function';
    case 'builtin':
      return isCallable(value.path) ? 'function' : 'object';
    case 'object':
      if (value.shape instanceof InheritedShape) return undefined;
      return value.shape instanceof ClassShape ? 'function' : value.shape instanceof SymbolShape ? 'symbol' : 'object';
    case 'unknown':
      return ['number', 'bigint', 'string', 'boolean'].find((name) => name === value.type);
    default:
      return 'object';
  }
}

/** `x === y`. */
export function isIdentical(x: Value, y: Value): boolean | undefined {
  if (x.kind === 'primitive' && y.kind === 'primitive') return x.value === y.value;
  if (excludes(x, y) || excludes(y, x)) return false;
  if (
    [x, y].some((value) => value.kind === 'object' && value.shape instanceof InheritedShape) &&
    [x, y].some(({ kind }) => kind === 'builtin')
  )
    return undefined;
  if (x.kind === 'object' && y.kind === 'object' && x.shape instanceof SymbolShape && y.shape instanceof SymbolShape)
    return x.shape.key === y.shape.key;
  if (hasIdentity(x) && hasIdentity(y) && x.kind === y.kind) {
    return [x, y].some((value) => value.kind === 'object' && value.anonymous) ? undefined : x === y;
  }
  if (x.kind === 'builtin' && y.kind === 'builtin') return isSameBuiltin(x.path, y.path);
  if (x.kind !== 'unknown' && y.kind !== 'unknown') return x.kind === y.kind ? undefined : false;
  if ((isNullish(x) && isNullish(y) === false) || (isNullish(y) && isNullish(x) === false)) return false;
  const [p, q] = [typeName(x), typeName(y)];
  if (p && q && p !== q) return false;
  return (isPlain(x) && typeOf(y) === 'object') || (isPlain(y) && typeOf(x) === 'object') ? false : undefined;
}

function excludes(x: Value, y: Value): boolean {
  return (
    x.kind === 'unknown' &&
    !!x.isTypeOfObject &&
    y.kind === 'primitive' &&
    /^(bigint|boolean|number|string)$/.test(String(y.value))
  );
}

export function isCallable(path: string): boolean {
  return !/^(JSON|Math|Reflect|globalThis)$/.test(path) && !path.endsWith('.prototype');
}

/** `Number.parseFloat === parseFloat`. No other function in the table has two paths. */
function isSameBuiltin(a: string, b: string): boolean {
  const [x, y] = [a, b].map((path) => path.replace(/^Number\.parse/, 'parse'));
  return x === y;
}
