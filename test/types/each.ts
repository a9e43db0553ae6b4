import { specialize } from 'babel-plugin-specialize/runtime';
import { typeOf } from './type-of';

declare function move(step: number, from: number, limit?: number): string;
declare function read(axis: 'x' | 'y' | 'z', point: object): number;
declare function label(text: string): string;
declare function route(options: { method: 'GET' | 'PUT'; retry?: boolean }, path: string): void;
type Move = (from: number, limit?: number) => string;
type Read = (point: object) => number;

// Tables.
typeOf(specialize.each(move, { up: 1, down: -1 })).is<{ up: Move; down: Move }>();
typeOf(specialize.each(read, { 'a b': 'x', 2: 'y' })).is<{ 'a b': Read; 2: Read }>();
typeOf(specialize.each(route, { get: { method: 'GET', retry: true }, put: { method: 'PUT' } })).is<{
  get: (path: string) => void;
  put: (path: string) => void;
}>();
declare const steps: Readonly<{ small: number; large: number }>;
typeOf(specialize.each(move, steps)).is<{ small: Move; large: Move }>();
enum Axis {
  Across = 'across',
  Along = 'along',
}
typeOf(specialize.each(label, Axis)).is<{ Across: () => string; Along: () => string }>();
declare function fold(combine: (a: number, b: number) => number, items: number[]): number;
typeOf(specialize.each(fold, { sum: (a, b) => a + b })).is<{ sum: (items: number[]) => number }>();

// Lists.
typeOf(specialize.each(read, ['x', 'y'])).is<{ x: Read; y: Read }>();
typeOf(specialize.each(label, ['a', 'b'])).is<{ a: () => string; b: () => string }>();
typeOf(specialize.each(move, [2, 3])).is<{ 2: Move; 3: Move }>();
const axes = ['x', 'z'] as const;
typeOf(specialize.each(read, axes)).is<{ x: Read; z: Read }>();
declare const labels: string[];
typeOf(specialize.each(label, labels)).is<{ [key: string]: () => string }>();

// `this`.
declare function method(this: Date, utc: boolean): string;
typeOf(specialize.each(method, { utc: true })).is<{ utc: (this: Date) => string }>();

// Mistakes.
// @ts-expect-error: no such variant
specialize.each(move, { up: 1 }).down(0);
// @ts-expect-error: wrong type
specialize.each(move, { up: '1' });
// @ts-expect-error: not one of the union
specialize.each(read, ['x', 'w']);
// @ts-expect-error: misspelt flag
specialize.each(route, { get: { method: 'GET', retyr: true } });
// @ts-expect-error: only strings and numbers can be keys
specialize.each(method, [true]);
// @ts-expect-error: the same, where the template would take anything
specialize.each((value: unknown) => value, [true]);
// @ts-expect-error: no table
specialize.each(move);
