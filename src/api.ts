/** The types of the API. Nothing here exists at run time. They are exact from TypeScript 5.4. */
import type { __ } from './runtime';

/** The type of `__`. */
export type Open = typeof __;

/** What `select` can list. */
export type Primitive = string | number | bigint | boolean | symbol | null | undefined;

// `any` is assignable to `Open`, but is a fixed argument like any other.
type IsOpen<Value> = 0 extends 1 & Value ? false : [Value] extends [Open] ? true : false;

/** The first parameter, still in a tuple, so that it keeps its name and stays optional if it was. */
type Head<Params extends unknown[]> = '0' extends keyof Params
  ? Params extends [...infer First extends [unknown?], ...unknown[]]
    ? First
    : [Params[0]]
  : [Params[0]];

/** All but the first parameter. A rest parameter is never used up. */
type Tail<Params extends unknown[]> = ((...args: Params) => void) extends (first: never, ...rest: infer Rest) => void
  ? Rest
  : never;

type WithoutTrailingOpen<Fixed extends readonly unknown[]> = Fixed extends readonly [...infer Others, infer Last]
  ? IsOpen<Last> extends true
    ? WithoutTrailingOpen<Others>
    : Fixed
  : Fixed;

/** The parameters of the variant: `Remaining<[a: A, b: B, c: C], [Open, B]>` is `[a: A, c: C]`. */
export type Remaining<Params extends unknown[], Fixed extends readonly unknown[]> =
  WithoutTrailingOpen<Fixed> extends readonly [infer First, ...infer Others]
    ? IsOpen<First> extends true
      ? [...Head<Params>, ...Remaining<Tail<Params>, Others>]
      : Remaining<Tail<Params>, Others>
    : Params;

/** The type of the parameter at a position such as `'2'`; `never` if the template takes nothing there. */
type At<Params extends unknown[], Position> = Position extends `${number}` & keyof Params
  ? Params[Position]
  : number extends Params['length']
    ? RestOf<Params>
    : never;

type RestOf<Params extends unknown[]> = '0' extends keyof Params ? RestOf<Tail<Params>> : Params[number];

/**
 * What the fixed arguments must be. `Fixed` only records where the `__`s are: the others are checked against the
 * template's own parameter types, since an inferred type would accept a misspelt flag as an extra key.
 */
type Arguments<Params extends unknown[], Fixed extends readonly unknown[]> = {
  [Position in keyof Fixed]: IsOpen<Fixed[Position]> extends true ? Fixed[Position] : At<Params, Position>;
};

// Stands in for `Fixed` when every argument is a callback that still waits for its parameter types.
type Unknowns<Params extends unknown[]> = { [Position in keyof Params]?: unknown };

/** `{ drag: ['none', 'linear'] }` allows `{ drag: 'none' | 'linear' }`. */
export type Combination<Table> = {
  -readonly [Key in keyof Table]: Table[Key] extends readonly (infer Value)[] ? Value : never;
};

/** What a chooser takes. A flag that lists `undefined` can be left out. */
export type Choice<Flags> = Flatten<
  { [Key in keyof Flags as undefined extends Flags[Key] ? never : Key]: Flags[Key] } & {
    [Key in keyof Flags as undefined extends Flags[Key] ? Key : never]?: Flags[Key];
  }
>;

// The `& {}` makes an editor show the keys rather than this alias.
type Flatten<Shape> = { [Key in keyof Shape]: Shape[Key] } & {};

type KeysOfAny<Union> = Union extends unknown ? keyof Union : never;

type NotEmpty<List> = List extends readonly [] ? 'a list needs at least one value' : unknown;

type ListOf<Value, Given> = readonly (Value & Primitive)[] & NotEmpty<Given>;

/**
 * The table itself if every combination suits the template. Otherwise the table that the template calls for, so
 * that the error points at the key or value at fault.
 */
type TableFor<Flags, Table> = [Combination<Table>, keyof Table, Table] extends [
  Flags,
  unknown extends Flags ? string | number : KeysOfAny<Flags>,
  { [Key in keyof Table]: ListOf<unknown, Table[Key]> },
]
  ? Table
  : unknown extends Flags
    ? Expected<Record<keyof Table, unknown>, Table>
    : Expected<Extract<Flags, object>, Table>;

type Expected<Flags, Table> = {
  [Key in keyof Flags]: ListOf<Flags[Key], Key extends keyof Table ? Table[Key] : unknown>;
};

/** `NoInfer`, for versions that lack it. */
type Checked<Type> = [Type][Type extends unknown ? 0 : never];

/**
 * An argument from which a generic template gets its type arguments. `Declared` is the parameter's type after that.
 * The argument is checked against it, since an inferred type would accept a misspelt flag as an extra key.
 */
type Instantiating<Given, Declared> =
  IsOpen<Given> extends true ? never : [Declared] extends [never] ? Given : Checked<Declared>;

/** A generic guard comes to `unknown` in a table, and would then narrow to `never` where it fails. */
type Guard<This, Value, Narrowed extends Value, Rest extends unknown[]> =
  NonNullable<unknown> extends Narrowed
    ? (this: This, value: Value, ...rest: Rest) => boolean
    : (this: This, value: Value, ...rest: Rest) => value is Narrowed;

/** Only `any` is assignable to this. A template of that type would otherwise pass for a type guard. */
interface Untyped {
  readonly 'a template of type any': never;
}

type Loose = (...rest: unknown[]) => unknown;

export interface Specialize {
  (template: Untyped, ...fixed: unknown[]): Loose;

  /** Makes a variant of a type guard whose value can be left out. */
  <This, First, Value, Narrowed extends Value | undefined, Rest extends unknown[]>(
    template: ((this: This, first: First, value?: Value, ...rest: Rest) => value is Narrowed) &
      ((this: never, first: never) => boolean),
    first: Checked<First>,
  ): (this: This, value?: Value, ...rest: Rest) => value is Narrowed;

  /** Makes a variant of a type guard, with its first parameter fixed. */
  <This, First, Value, Narrowed extends Value, Rest extends unknown[]>(
    template: (this: This, first: First, value: Value, ...rest: Rest) => value is Narrowed,
    first: Checked<First>,
  ): (this: This, value: Value, ...rest: Rest) => value is Narrowed;

  /** Makes a variant of a type guard whose value comes first. */
  <This, Second, Value, Narrowed extends Value, Rest extends unknown[]>(
    template: (this: This, value: Value, second: Second, ...rest: Rest) => value is Narrowed,
    open: Open,
    second: Checked<Second>,
  ): (this: This, value: Value, ...rest: Rest) => value is Narrowed;

  /**
   * Makes a variant of `template` with its first parameter fixed.
   *
   * @example
   * const shifted = specialize(equation, { sum: true });
   */
  // Apart from the next signature, which cannot tell whether a value of a generic type is `__`.
  <This, Params extends unknown[], Result>(
    template: (this: This, ...args: Params) => Result,
    first: Params[0],
  ): (this: This, ...rest: Tail<Params>) => Result;

  /**
   * Makes a variant of a generic type guard, whose first argument decides what it narrows to.
   *
   * @example
   * const isOrder = specialize(v.is, Order);
   */
  <This, const Given, Value, Narrowed extends Value, Rest extends unknown[], Declared = never>(
    template: (this: This, first: Given | Declared, value: Value, ...rest: Rest) => value is Narrowed,
    first: Instantiating<Given, Declared>,
  ): (this: This, value: Value, ...rest: Rest) => value is Narrowed;

  /** The same for one whose value comes first. */
  <This, const Given, Value, Narrowed extends Value, Rest extends unknown[], Declared = never>(
    template: (this: This, value: Value, second: Given | Declared, ...rest: Rest) => value is Narrowed,
    open: Open,
    second: Instantiating<Given, Declared>,
  ): (this: This, value: Value, ...rest: Rest) => value is Narrowed;

  /**
   * Makes a variant of a generic template, whose first argument decides its types.
   *
   * @example
   * const parseOrder = specialize(v.parse, Order);
   */
  <This, const Given, Rest extends unknown[], Result, Declared = never>(
    template: (this: This, first: Given | Declared, ...rest: Rest) => Result,
    first: Instantiating<Given, Declared>,
  ): (this: This, ...rest: Rest) => Result;

  /**
   * Makes a variant of `template` with its leading parameters fixed. `__` leaves a position open.
   *
   * @example
   * const parseStrictly = specialize(parse, __, true);
   */
  <This, Params extends unknown[], Result, const Fixed extends readonly unknown[] = Unknowns<Params>>(
    template: (this: This, ...args: Params) => Result,
    ...fixed: Arguments<Params, Fixed>
  ): (this: This, ...rest: Remaining<Params, Fixed>) => Result;

  each<const Key extends string | number>(
    template: Untyped,
    table: readonly Key[] | { readonly [Name in Key]: unknown },
  ): { [Name in Key]: Loose };

  /** Makes a variant of a type guard per item. */
  each<This, First, Value, Narrowed extends Value, Rest extends unknown[], const Key extends First & (string | number)>(
    template: (this: This, first: First, value: Value, ...rest: Rest) => value is Narrowed,
    keys: readonly Key[],
  ): { [Name in Key]: Guard<This, Value, Narrowed, Rest> };

  /** Makes a variant of a type guard per key. */
  each<This, First, Value, Narrowed extends Value, Rest extends unknown[], Key extends string | number>(
    template: (this: This, first: First, value: Value, ...rest: Rest) => value is Narrowed,
    table: { readonly [Name in Key]: Checked<First> },
  ): { [Name in Key]: Guard<This, Value, Narrowed, Rest> };

  /**
   * Makes a variant per item, keyed and named by it, with the item as first argument.
   *
   * @example
   * const { x, y } = specialize.each(readAxis, ['x', 'y']);
   */
  each<This, Params extends unknown[], Result, const Key extends Params[0] & (string | number)>(
    template: (this: This, ...args: Params) => Result,
    keys: readonly Key[],
  ): { [Name in Key]: (this: This, ...rest: Tail<Params>) => Result };

  /** Makes a variant per key, of a template whose types may depend on the key's value. */
  each<This, Given, Rest extends unknown[], Result, Key extends string | number, Declared = never>(
    template: (this: This, first: Given | Declared, ...rest: Rest) => Result,
    table: { readonly [Name in Key]: Instantiating<Given, Declared> },
  ): { [Name in Key]: (this: This, ...rest: Rest) => Result };

  /**
   * Makes a variant per key, named by it, with the key's value as first argument.
   *
   * @example
   * const { up, down } = specialize.each(move, { up: 1, down: -1 });
   */
  each<This, Params extends unknown[], Result, Key extends string | number>(
    template: (this: This, ...args: Params) => Result,
    table: { readonly [Name in Key]: Params[0] },
  ): { [Name in Key]: (this: This, ...rest: Tail<Params>) => Result };

  select<const Table extends object>(
    template: Untyped,
    table: Table,
  ): (choice: Table extends readonly (infer Value)[] ? Value : Choice<Combination<Table>>) => Loose;

  /** Makes a variant of a type guard per value. */
  select<
    This,
    First,
    Value,
    Narrowed extends Value,
    Rest extends unknown[],
    const List extends readonly (First & Primitive)[],
  >(
    template: (this: This, first: First, value: Value, ...rest: Rest) => value is Narrowed,
    list: List & NotEmpty<List>,
  ): (value: List[number]) => (this: This, value: Value, ...rest: Rest) => value is Narrowed;

  /** Makes a variant of a type guard per combination of flags. */
  select<This, First, Value, Narrowed extends Value, Rest extends unknown[], const Table extends object>(
    template: (this: This, first: First, value: Value, ...rest: Rest) => value is Narrowed,
    table: TableFor<Checked<First>, Table>,
  ): (flags: Choice<Combination<Table>>) => (this: This, value: Value, ...rest: Rest) => value is Narrowed;

  /**
   * Makes a variant per value, and returns a chooser that picks one at run time.
   * The chooser throws a `RangeError` for a value outside the list.
   *
   * @example
   * const dot = specialize.select(dotProduct, [2, 3, 4])(dimensions);
   */
  select<This, Params extends unknown[], Result, const List extends readonly (Params[0] & Primitive)[]>(
    template: (this: This, ...args: Params) => Result,
    list: List & NotEmpty<List>,
  ): (value: List[number]) => (this: This, ...rest: Tail<Params>) => Result;

  /** Makes a variant per value, of a generic template whose first argument decides its types. */
  select<This, const Given extends Primitive, Rest extends unknown[], Result>(
    template: (this: This, first: Given, ...rest: Rest) => Result,
    list: readonly [Given, ...Given[]],
  ): (value: Given) => (this: This, ...rest: Rest) => Result;

  /**
   * Makes a variant per combination of flags, and returns a chooser that picks one at run time.
   * The chooser ignores other keys, and throws a `RangeError` for a value outside its list.
   *
   * @example
   * const step = specialize.select(advance, { drag: ['none', 'linear'], walls: [true, false] })(config);
   */
  select<This, Params extends unknown[], Result, const Table extends object>(
    template: (this: This, ...args: Params) => Result,
    table: TableFor<Params[0], Table>,
  ): (flags: Choice<Combination<Table>>) => (this: This, ...rest: Tail<Params>) => Result;

  /**
   * Gives `value` back, and promises that nothing reachable from it changes afterwards, its classes' methods included.
   *
   * @example
   * export const Signup = specialize.constant(object({ name: string().min(1) }));
   */
  constant<Value>(value: Value): Value;

  /** `true` in code that the plugin compiled, `false` otherwise. */
  readonly compiled: boolean;
}
