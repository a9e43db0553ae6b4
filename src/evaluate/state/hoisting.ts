/**
 * Arithmetic on constants that cannot be folded exactly runs once, where the variant is made.
 *
 *     (x) => x * Math.cos(2)   ->   const cos = Math.cos(2); (x) => x * cos
 */
import type { types as t } from '@babel/core';
import * as b from '../../residual/build';
import { at, noteOf, variableOf, type Variable } from '../../residual/notes';
import { runsOnce } from './blame';
import type { Context } from './context';
import { declareTemporary } from './operands';
import type { Result } from './values';

/** `operation` must be pure on numbers. Gives the code that stands for it, if its operands are known numbers or hoisted. */
export function hoistWork(
  ctx: Context,
  name: string,
  operation: string,
  operands: readonly Result[],
  build: () => t.Expression,
): t.Expression | undefined {
  const { hoisted, home } = ctx.request;
  if (runsOnce(ctx) || !ctx.isRequest || operands.length === 0) return undefined;
  const parts = operands.map(({ value, code }) => {
    if (!noteOf(code).constant) return undefined;
    return value.kind === 'primitive' && typeof value.value === 'number'
      ? `${Object.is(value.value, -0) ? '-0' : value.value}`
      : variableOf(code)?.hoistedAs;
  });
  if (parts.includes(undefined)) return undefined;
  const key = `${operation}(${parts.join()})`;
  let variable = hoisted.get(key);
  if (!variable) {
    const made: Variable = (variable = {
      name,
      kind: 'local',
      synthetic: true,
      block: ctx.siteBlock,
      hoistedAs: `#${hoisted.size}`,
    });
    ctx.journal.put(hoisted, key, made);
    const declaration = declareTemporary(made, 'const', at(ctx.here, build()));
    home.push(declaration);
    ctx.journal.onRollback(() => home.splice(home.indexOf(declaration), 1));
  }
  return b.mention(variable, true);
}
