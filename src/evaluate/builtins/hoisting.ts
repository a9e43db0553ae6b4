/**
 * Arithmetic on constants that cannot be folded exactly runs once, where the variant is made.
 *
 *     (x) => x * Math.cos(2)   ->   const cos = Math.cos(2); (x) => x * cos
 */
import type { types as t } from '@babel/core';
import * as b from '../../residual/build';
import { at, note, noteOf, variableOf, type Variable } from '../../residual/notes';
import { runsOnce } from '../state/blame';
import type { Context } from '../state/context';
import { builtinCode } from '../state/objects';
import { declareTemporary, insist } from '../state/operands';
import { OBJECT_KEYS } from '../state/shapes';
import type { Recipe, Result, UnknownValue, Value } from '../state/values';

/** `operation` must be pure on numbers. Gives the code that stands for it, if its operands are known numbers or hoisted. */
export function hoistWork(
  ctx: Context,
  name: string,
  operation: string,
  operands: readonly Result[],
  build: () => t.Expression,
): t.Expression | undefined {
  if (runsOnce(ctx) || !ctx.request.variant || operands.length === 0) return undefined;
  const parts = operands.map(({ value, code }) => {
    if (!noteOf(code).constant) return undefined;
    return value.kind === 'primitive' && typeof value.value === 'number'
      ? `${Object.is(value.value, -0) ? '-0' : value.value}`
      : variableOf(code)?.hoistedAs;
  });
  if (parts.includes(undefined)) return undefined;
  return hoist(ctx, name, `${operation}(${parts.join()})`, build);
}

const MAX_RECIPE = 32;

/** Notes how a number in a constant was made: a variant cannot name the variable of a closure that holds it. */
export function withRecipe(
  ctx: Context,
  value: UnknownValue,
  operation: string,
  inputs: readonly Result[],
): UnknownValue {
  const operands = inputs.flatMap(({ value: item }) =>
    item.kind === 'unknown'
      ? (item.recipe ?? [])
      : item.kind === 'primitive' && typeof item.value === 'number'
        ? item.value
        : [],
  );
  const size = operands.reduce<number>((sum, item) => sum + (typeof item === 'number' ? 0 : item.size), 1);
  const isWhole = runsOnce(ctx) && value.type === 'number' && operands.length === inputs.length && size <= MAX_RECIPE;
  return isWhole && inputs.length > 0 ? { ...value, recipe: { operation, operands, size } } : value;
}

export function followRecipe(ctx: Context, name: string, recipe: Recipe): t.Expression | undefined {
  const math = builtinCode(ctx, 'Math');
  if (!math || !ctx.request.variant) return undefined;
  const build = (part: number | Recipe): t.Expression => {
    if (typeof part === 'number') return b.literal(part);
    const [operands, [, key]] = [part.operands.map(build), part.operation.split('.')];
    const [x, y] = operands as [t.Expression, t.Expression | undefined];
    const code = key
      ? b.call(note(b.member(b.copy(math), key), { constant: true }), operands)
      : y
        ? b.binary(part.operation as '+', x, y)
        : b.unary('-', x);
    return note(code, { pure: true });
  };
  return hoist(
    ctx,
    name,
    JSON.stringify(recipe, (_, item: unknown) =>
      Object.is(item, -0) ? '-0' : typeof item === 'number' ? String(item) : item,
    ),
    () => build(recipe),
  );
}

/** A function that converts a key as a look-up does, and leaves one of the usual type as it is. */
export function keyConverter(ctx: Context, usual: 'number' | 'string'): t.Expression {
  const ownKeys = builtinCode(ctx, 'Reflect.ownKeys');
  insist(ownKeys);
  return hoist(ctx, usual === 'string' ? 'toKey' : 'toIndex', usual, () => {
    const key: Variable = { name: 'key', kind: 'local' };
    const isUsual = b.binary('===', b.unary('typeof', b.mention(key)), b.literal(usual));
    const holder = b.object([{ ...b.property('', b.literal(0)), key: b.mention(key), computed: true }]);
    const converted = b.member(b.call(ownKeys, [holder]), '0');
    const arrow = b.arrow([b.id(key)], [b.returns(b.conditional(isUsual, b.mention(key), converted))]);
    return Object.assign(arrow, { expression: true });
  });
}

/** `key in {}` as a function of comparisons, which is many times faster for a key that is not found. */
export function inheritanceTest(ctx: Context): t.Expression {
  return hoist(ctx, 'isInherited', 'in', () => {
    const key: Variable = { name: 'key', kind: 'local' };
    const tests = [...OBJECT_KEYS].map((name): t.Expression => b.binary('===', b.mention(key), b.literal(name)));
    const shortest = Math.min(...[...OBJECT_KEYS].map(({ length }) => length));
    const isLong = b.binary('>=', b.member(b.mention(key), 'length'), b.literal(shortest));
    const arrow = b.arrow(
      [b.id(key)],
      [
        b.returns(
          b.logical(
            '&&',
            isLong,
            tests.reduce((all, test) => b.logical('||', all, test)),
          ),
        ),
      ],
    );
    return Object.assign(arrow, { expression: true });
  });
}

function hoist(ctx: Context, name: string, key: string, build: () => t.Expression): t.Expression {
  const { hoisted, home, variant } = ctx.request;
  // A closure among the arguments may run before what stands with the variants.
  insist(variant);
  let variable = hoisted.get(key);
  if (!variable) {
    variable = { name, kind: 'local', synthetic: true, block: ctx.siteBlock, hoistedAs: `#${hoisted.size}` };
    ctx.journal.put(hoisted, key, variable);
    const declaration = declareTemporary(variable, 'const', at(ctx.here, build()));
    home.push(declaration);
    ctx.journal.onRollback(() => home.splice(home.indexOf(declaration), 1));
  }
  return b.mention(variable, true);
}

/** Engines differ in the last digit of `Math.log2(6)`, but not in `Math.ceil` of it. */
export function roundRecipe(path: string, value: Value): { value: number } | undefined {
  const recipe = value.kind === 'unknown' ? value.recipe : undefined;
  if (recipe?.size !== 1 || !/^Math\.log(2|10)?$/.test(recipe.operation) || typeof recipe.operands[0] !== 'number')
    return undefined;
  const run = (name: string, x: number): number => Math[name.slice('Math.'.length) as 'log'](x);
  const logarithm = run(recipe.operation, recipe.operands[0]);
  return Math.abs(logarithm - Math.round(logarithm)) > 1e-6 ? { value: run(path, logarithm) } : undefined;
}
