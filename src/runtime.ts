/**
 * The law as plain code, so that the same source runs without the plugin. What the plugin emits must behave as
 * this file does. It ships to browsers: it imports only types, and stays under 1 KB minified and gzipped.
 */
import type { Specialize } from './api';

// A user's declaration files can only name what this entry point exports.
export type * from './api';

type Template = (...args: unknown[]) => unknown;

/** A tree of the variants made so far, with a level per flag and a branch per position in that flag's list. */
interface Memo {
  [position: number]: Memo;
  variant?: Template;
}

/** Leaves a position open: `specialize(f, __, true)` fixes only the second parameter. */
// Registered, so that two copies of this file in one program agree.
export const __: unique symbol = Symbol.for('babel-plugin-specialize.__');

function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'bigint') return `${value}n`;
  // `String(value)` would run the object's own code.
  if (typeof value === 'function') return 'a function';
  return typeof value === 'object' && value ? 'an object' : String(value);
}

function checkTemplate(template: unknown): void {
  if (typeof template !== 'function') throw new TypeError(`template is ${show(template)}, but must be a function`);
}

function checkTable(table: unknown): void {
  if (typeof table !== 'object' || !table)
    throw new TypeError(`table is ${show(table)}, but must be an array or an object`);
}

/** `shape` has an `x` for each position of `fixed` that is fixed, and a `_` for each that the caller fills. */
function makeVariant(template: Template, name: string, fixed: unknown[], shape = 'x'): Template {
  const [a, b, c] = fixed.filter((_, index) => shape[index] === 'x');
  // The usual shapes are written out, so that an engine passes the arguments on without collecting them. It does best
  // with a plain call that spreads nothing, and next with the built-in `call`: `template.call` may be something else.
  // A method has a `this` of its own but, unlike a `function`, is not a constructor.
  const shapes: Record<string, Template> & { any: Template } = {
    x(...rest) {
      if (this === undefined && rest.length === 1) return template(a, rest[0]);
      if (this === undefined && rest.length === 2) return template(a, rest[0], rest[1]);
      if (this === undefined && rest.length === 3) return template(a, rest[0], rest[1], rest[2]);
      return Function.prototype.call.call(template, this, a, ...rest);
    },
    xx(...rest) {
      if (this === undefined && rest.length === 1) return template(a, b, rest[0]);
      if (this === undefined && rest.length === 2) return template(a, b, rest[0], rest[1]);
      return Function.prototype.call.call(template, this, a, b, ...rest);
    },
    xxx(...rest) {
      if (this === undefined && rest.length === 1) return template(a, b, c, rest[0]);
      return Function.prototype.call.call(template, this, a, b, c, ...rest);
    },
    _x(p, ...rest) {
      if (this === undefined && rest.length === 0) return template(p, a);
      return Function.prototype.call.call(template, this, p, a, ...rest);
    },
    _xx(p, ...rest) {
      return Function.prototype.call.call(template, this, p, a, b, ...rest);
    },
    x_x(p, ...rest) {
      return Function.prototype.call.call(template, this, a, p, b, ...rest);
    },
    __x(p, q, ...rest) {
      if (this === undefined && rest.length === 0) return template(p, q, a);
      return Function.prototype.call.call(template, this, p, q, a, ...rest);
    },
    __xx(p, q, ...rest) {
      return Function.prototype.call.call(template, this, p, q, a, b, ...rest);
    },
    ___x(p, q, r, ...rest) {
      if (this === undefined && rest.length === 0) return template(p, q, r, a);
      return Function.prototype.call.call(template, this, p, q, r, a, ...rest);
    },
    any(...rest) {
      const leading = fixed.map((value, index) => (shape[index] === 'x' ? value : rest.shift()));
      return Function.prototype.call.call(template, this, ...leading, ...rest);
    },
  };
  const variant = shapes[shape] ?? shapes.any;
  const taken = fixed.filter((_, index) => shape[index] === 'x' && index < template.length).length;
  return Object.defineProperties(variant, { name: { value: name }, length: { value: template.length - taken } });
}

function one(template: Template, ...fixed: unknown[]): Template {
  checkTemplate(template);
  // `specialize(f, 1, __)()` must not pass an `undefined`: `arguments.length` would show it.
  while (fixed[fixed.length - 1] === __) fixed.pop();
  const shape = fixed.map((value) => (value === __ ? '_' : 'x')).join('');
  return makeVariant(template, template.name, fixed, shape);
}

function each(template: Template, table: object): Record<string, Template> {
  checkTemplate(template);
  checkTable(table);
  const entries = Array.isArray(table)
    ? Array.from(table, (item: unknown) => [String(item), item] as const)
    : Object.entries<unknown>(table as Record<string, unknown>);
  // Unlike assignment, `fromEntries` makes `__proto__` an own property.
  return Object.fromEntries(entries.map(([key, value]) => [key, makeVariant(template, key, [value])]));
}

function select(template: Template, table: object): (choice: unknown) => Template {
  checkTemplate(template);
  checkTable(table);
  const isList = Array.isArray(table);
  const flags = Object.entries(isList ? { value: table } : table).map(([key, list]: [string, unknown]) => {
    if (!Array.isArray(list) || !list.length) throw new TypeError(`${key} must have a list of at least one value`);
    return [key, [...(list as unknown[])]] as const;
  });
  const root: Memo = {};

  return (choice) => {
    const values = flags.map(([key]) => (isList ? choice : (choice as Record<string, unknown>)[key]));
    let memo = root;
    const entries = flags.map(([key, allowed], index) => {
      const value = values[index];
      // `indexOf` would miss `NaN`.
      const position = allowed.findIndex((item) => [item].includes(value));
      if (position < 0) {
        throw new RangeError(`${key} is ${show(value)}, but must be one of ${allowed.map(show).join(', ')}`);
      }
      memo = memo[position] ??= {};
      // The list's own value: `-0` matches `0`, but the template can tell them apart.
      return [key, allowed[position]] as const;
    });
    const chosen = Object.fromEntries(entries);
    return (memo.variant ??= makeVariant(template, template.name, [isList ? chosen.value : chosen]));
  };
}

/** Makes a variant of a template, with some of its parameters fixed. */
export const specialize = Object.assign(one, {
  each,
  select,
  constant: (value: unknown) => value,
  compiled: false,
}) as unknown as Specialize;
