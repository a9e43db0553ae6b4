import { __, specialize } from 'babel-plugin-specialize/runtime';
import { typeOf } from './type-of';

interface Order {
  id: number;
}
interface Types {
  string: string;
  number: number;
}
interface Schema<Output> {
  output?: Output;
  kind: string;
}
type OutputOf<Given extends Schema<unknown>> = NonNullable<Given['output']>;

declare function matches(flags: { strict: boolean }, value: unknown, depth?: number): value is Order;
declare function isAround(strict: boolean, value: unknown): value is Order;
declare function isIn(value: unknown, list: string[]): value is string;
declare function isPresent<Item>(strict: boolean, value: Item | undefined): value is Item;
declare function hasType<Name extends keyof Types>(value: unknown, name: Name): value is Types[Name];
declare function is<const Given extends Schema<unknown>>(schema: Given, input: unknown): input is OutputOf<Given>;
declare function parse<const Given extends Schema<unknown>>(schema: Given, input: unknown): OutputOf<Given>;
declare function read<Name extends keyof Types>(name: Name, from: Types): Types[Name];
declare function pick<Item>(end: 'first' | 'last', items: Item[]): Item;
declare const order: Schema<Order>;
declare const maybe: string | undefined;

// Predicates are kept.
typeOf(specialize(matches, { strict: true })).is<(value: unknown, depth?: number) => value is Order>();
typeOf(specialize(isIn, __, ['a'])).is<(value: unknown) => value is string>();
typeOf(specialize.each(isAround, { exact: true }).exact).is<(value: unknown) => value is Order>();
typeOf(specialize.select(isAround, [true, false])(true)).is<(value: unknown) => value is Order>();
typeOf(specialize.select(matches, { strict: [true, false] })({ strict: true })).is<
  (value: unknown, depth?: number) => value is Order
>();
if (specialize(isPresent, true)(maybe)) typeOf(maybe).is<string>();

// The fixed argument instantiates a generic template.
typeOf(specialize(is, order)).is<(value: unknown) => value is Order>();
typeOf(specialize(hasType, __, 'number')).is<(value: unknown) => value is number>();
typeOf(specialize(parse, order)).is<(input: unknown) => Order>();
typeOf(specialize(read, 'string')).is<(from: Types) => string>();
typeOf(specialize.each(parse, { order }).order).is<(input: unknown) => Order>();
typeOf(specialize.select(read, ['string'])('string')).is<(from: Types) => string>();
typeOf(specialize.each(is, { order }).order).is<(value: unknown) => boolean>();

// A type parameter that only the variant's arguments decide is named once.
typeOf(specialize.each(pick<string>, ['first']).first).is<(items: string[]) => string>();
typeOf(specialize.select(pick, ['first', 'last'])<number>('last')).is<(items: number[]) => number>();

// @ts-expect-error: misspelt, for a guard
specialize(matches, { strict: true, depht: 1 });
// @ts-expect-error: misspelt, in a table
specialize.each(matches, { loose: { strict: false, depht: 1 } });
// @ts-expect-error: no schema
specialize(is, 5);
// @ts-expect-error: not one of the names
specialize(read, 'boolean');
// @ts-expect-error: not one of the union, for a generic template
specialize(pick, 'middle');

// Neither a template without types nor a value that can be left out changes what a variant takes.
declare function isText(trim: boolean, value?: unknown): value is string;
typeOf(specialize(isText, true)).is<(value?: unknown) => value is string>();
typeOf(specialize(JSON.parse('null'), 1)()).is<unknown>();
typeOf(specialize.each(JSON.parse('null'), ['a']).a()).is<unknown>();
typeOf(specialize.each(JSON.parse('null'), { a: 1 }).a()).is<unknown>();
typeOf(specialize.select(JSON.parse('null'), { on: [true, false] })({ on: true })()).is<unknown>();
