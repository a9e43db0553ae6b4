import { __, specialize } from 'babel-plugin-specialize/runtime';
import { typeOf } from './type-of';

interface Flags {
  sum?: boolean;
  product?: boolean;
  walls?: { kind: 'bounce' | 'clamp'; loss?: number };
}
declare function equation(flags: Flags, a: number, b: string): bigint;
declare function parse(text: string, radix: number, flags: Flags): number;
declare function pad(side: 'left' | 'right', text: string, width?: number, fill?: string): string;
declare function log(level: number, label: string, ...parts: boolean[]): void;
declare function total(...terms: number[]): number;
declare function map(change: (item: number) => string, items: number[]): string[];

// The assertion itself can fail.
// @ts-expect-error: the result differs
typeOf(specialize(equation, {})).is<(a: number, b: string) => number>();
// @ts-expect-error: `width` is optional
typeOf(specialize(pad, 'left')).is<(text: string, width: number, fill?: string) => string>();

// Leading parameters.
typeOf(specialize(equation)).is<typeof equation>();
typeOf(specialize(equation, { sum: true })).is<(a: number, b: string) => bigint>();
typeOf(specialize(equation, { walls: { kind: 'clamp' } }, 1)).is<(b: string) => bigint>();
typeOf(specialize(equation, {}, 1, 'b')).is<() => bigint>();
typeOf(specialize(specialize(equation, {}), 1)).is<(b: string) => bigint>();

// Optional and rest parameters.
typeOf(specialize(pad, 'left')).is<(text: string, width?: number, fill?: string) => string>();
typeOf(specialize(pad, 'left', 'a', undefined)).is<(fill?: string) => string>();
typeOf(specialize(log, 1)).is<(label: string, ...parts: boolean[]) => void>();
typeOf(specialize(log, 1, 'a', true, false)).is<(...parts: boolean[]) => void>();
typeOf(specialize(total, 1, 2)).is<(...terms: number[]) => number>();

// Open positions.
typeOf(specialize(parse, __, __, { sum: true })).is<(text: string, radix: number) => number>();
typeOf(specialize(parse, __, 10)).is<(text: string, flags: Flags) => number>();
typeOf(specialize(parse, 'a', __, {})).is<(radix: number) => number>();
typeOf(specialize(pad, 'left', __, __, '0')).is<(text: string, width?: number) => string>();
typeOf(specialize(log, __, 'a')).is<(level: number, ...parts: boolean[]) => void>();
typeOf(specialize(total, 1, __, __)).is<(...terms: number[]) => number>();
// Left out, it would reach the template as `undefined`.
typeOf(specialize(total, __, 1)).is<(first: number, ...terms: number[]) => number>();

// `__` is told apart from values whose types include it.
declare function inspect(value: unknown, depth: number): string;
declare const symbol: symbol;
typeOf(specialize(inspect, __, 1)).is<(value: unknown) => string>();
typeOf(specialize(inspect, symbol)).is<(depth: number) => string>();
typeOf(specialize(inspect, JSON.parse('1'))).is<(depth: number) => string>();
typeOf(specialize(inspect, 1 as unknown)).is<(depth: number) => string>();

// Spread arguments.
declare const pair: [Flags, number];
declare const numbers: number[];
typeOf(specialize(equation, ...pair)).is<(b: string) => bigint>();
typeOf(specialize(total, ...numbers)).is<(...terms: number[]) => number>();
// @ts-expect-error: which parameters remain depends on the array's length
specialize((a: number, b: number) => a + b, ...numbers);

// `this`.
declare function method(this: Date, utc: boolean, offset: number): string;
const local = specialize(method, false);
typeOf(local).is<(this: Date, offset: number) => string>();
local.call(new Date(), 1);
// @ts-expect-error: no `this`
local(1);

// Kinds of template.
typeOf(specialize((by: number, x: number) => x * by, 2)).is<(x: number) => number>();
typeOf(specialize(async (x: number) => x, 2)).is<() => Promise<number>>();
declare function count(step: number): Generator<number, void>;
typeOf(specialize(count, 2)).is<() => Generator<number, void>>();
declare function last<Item>(strict: boolean, items: Item[]): Item;
typeOf(specialize(last, true)(['a'])).is<string>();
declare function apply<Item>(change: (item: Item) => Item, item: Item): Item;
typeOf(specialize(apply<number>, (item) => item + 1)).is<(item: number) => number>();

// Fixed arguments are typed by the parameter that they fill.
typeOf(
  specialize(map, (item) => {
    typeOf(item).is<number>();
    return item.toFixed();
  }),
).is<(items: number[]) => string[]>();
typeOf(specialize(map, __, [1, 2])).is<(change: (item: number) => string) => string[]>();
declare function visit(root: object, onKey: (key: string) => void): void;
typeOf(specialize(visit, __, (key) => typeOf(key).is<string>())).is<(root: object) => void>();
declare function sort(options: { by: (item: string) => number; order: 1 | -1 }, items: string[]): void;
typeOf(specialize(sort, { by: (item) => item.length, order: -1 })).is<(items: string[]) => void>();
declare function pipe(first: (text: string) => number, second: (size: number) => boolean, text: string): boolean;
typeOf(
  specialize(
    pipe,
    (text) => text.length,
    (size) => size > 1,
  ),
).is<(text: string) => boolean>();

// Inside a generic function.
export function inject<Driver, Rest extends unknown[]>(
  query: (driver: Driver, ...rest: Rest) => string,
  driver: Driver,
): (...rest: Rest) => string {
  return specialize(query, driver);
}

// Mistakes.
// @ts-expect-error: misspelt, beside a flag that exists
specialize(equation, { sum: true, prodcut: true });
// @ts-expect-error: misspelt, in a nested object
specialize(equation, { walls: { kind: 'clamp', los: 1 } });
// @ts-expect-error: misspelt, after open positions
specialize(parse, __, __, { sum: true, prodcut: true });
// @ts-expect-error: wrong type
specialize(equation, { sum: 'yes' });
// @ts-expect-error: not one of the union
specialize(pad, 'centre');
// @ts-expect-error: wrong position
specialize(parse, __, { sum: true });
// @ts-expect-error: a required parameter
specialize(pad, undefined);
// @ts-expect-error: wrong type for the rest parameter
specialize(log, 1, 'a', 'b');
// @ts-expect-error: more arguments than parameters
specialize(equation, {}, 1, 'b', 2);
// @ts-expect-error: wrong result
specialize(map, (item) => item);
// @ts-expect-error: not a function
specialize({}, 1);
// @ts-expect-error: no template
specialize();
// @ts-expect-error: a variant is not a constructor
new (specialize(total, 1))();

typeOf(specialize.constant(new Map([['a', 1]]))).is<Map<string, number>>();

typeOf(specialize.compiled).is<boolean>();
// @ts-expect-error: read-only
specialize.compiled = true;
