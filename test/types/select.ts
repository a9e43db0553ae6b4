import { specialize } from 'babel-plugin-specialize/runtime';
import { typeOf } from './type-of';

interface Model {
  drag: 'none' | 'linear' | 'quadratic';
  walls?: boolean;
  size?: number;
  tags?: string[];
}
declare function advance(model: Model, x: number[], dt?: number): void;
declare function dot(size: number, a: number[]): number;
type Step = (x: number[], dt?: number) => void;

// Tables.
const choose = specialize.select(advance, { drag: ['none', 'linear'], walls: [true, false], size: [2, 3] });
typeOf(choose).is<(flags: { drag: 'none' | 'linear'; walls: boolean; size: 2 | 3 }) => Step>();
typeOf(specialize.select(advance, { drag: ['none'] })).is<(flags: { drag: 'none' }) => Step>();
typeOf(specialize.select(advance, { drag: ['none'], walls: [true, undefined] })).is<
  (flags: { drag: 'none'; walls?: true }) => Step
>();
const table = { drag: ['none', 'quadratic'] } as const;
typeOf(specialize.select(advance, table)).is<(flags: { drag: 'none' | 'quadratic' }) => Step>();
declare const sizes: number[];
typeOf(specialize.select(advance, { drag: ['none'], size: sizes })).is<
  (flags: { drag: 'none'; size: number }) => Step
>();
declare function draw(shape: { kind: 'dot' } | { kind: 'line'; dashed?: boolean }): void;
typeOf(specialize.select(draw, { kind: ['dot', 'line'] })).is<(flags: { kind: 'dot' | 'line' }) => () => void>();
declare function inspect(value: unknown): string;
typeOf(specialize.select(inspect, { deep: [1, 'all'] })).is<(flags: { deep: 1 | 'all' }) => () => string>();

// The chooser ignores other keys.
declare const node: { id: string; drag: 'none'; walls: boolean; size: 2 };
typeOf(choose(node)).is<Step>();

// Lists.
typeOf(specialize.select(dot, [2, 3, 4])).is<(value: 2 | 3 | 4) => (a: number[]) => number>();
typeOf(specialize.select(dot, sizes)).is<(value: number) => (a: number[]) => number>();
typeOf(specialize.select(inspect, [true, 'true', null, 1n])).is<(value: true | 'true' | null | 1n) => () => string>();

// `this`.
declare function method(this: Date, utc: boolean): string;
typeOf(specialize.select(method, [true, false])).is<(value: boolean) => (this: Date) => string>();

// Mistakes in the table.
// @ts-expect-error: misspelt flag
specialize.select(advance, { drag: ['none'], wals: [true] });
// @ts-expect-error: misspelt value
specialize.select(advance, { drag: ['none', 'linaer'] });
// @ts-expect-error: the template needs `drag`
specialize.select(advance, { walls: [true] });
// @ts-expect-error: not a list
specialize.select(advance, { drag: 'none' });
// @ts-expect-error: an empty list
specialize.select(advance, { drag: ['none'], walls: [] });
// @ts-expect-error: not a primitive
specialize.select(advance, { drag: ['none'], tags: [['a']] });
// @ts-expect-error: wrong type
specialize.select(dot, [2, '3']);
// @ts-expect-error: an empty list
specialize.select(dot, []);
// @ts-expect-error: not a primitive
specialize.select(inspect, [{}]);
// @ts-expect-error: the template takes a number, not flags
specialize.select(dot, { size: [2] });

// Mistakes in the choice.
// @ts-expect-error: the template allows it, but the table does not
choose({ drag: 'quadratic', walls: true, size: 2 });
// @ts-expect-error: a flag is missing
choose({ drag: 'none', walls: true });
// @ts-expect-error: not in the list
specialize.select(dot, [2, 3])(4);
