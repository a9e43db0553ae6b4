/** Template literals, and other joins of known and unknown text. */
import type { types as t } from '@babel/core';
import * as b from '../../../residual/build';
import { isPure } from '../../../residual/effects';
import { note } from '../../../residual/notes';
import type { Context } from '../../state/context';
import type { Env } from '../../state/environment';
import { use } from '../../state/escape';
import { after, expressionOnly, hold, isShort, known, Operands } from '../../state/operands';
import { blameFor, isPlain, originOf, primitive, unknown, type Result } from '../../state/values';
import { evaluate } from './index';

export function evaluateTemplate(ctx: Context, node: t.TemplateLiteral, env: Env): Result {
  const operands = new Operands(ctx);
  const parts: (string | Result)[] = [];
  node.quasis.forEach((quasi, i) => {
    parts.push(quasi.value.cooked ?? '');
    const expression = node.expressions[i];
    if (!expression) return;
    // Each part is converted before the next is evaluated. A conversion that can run code must not be overtaken.
    const mayRunCode = operands.items.some(({ value }) => !isPlain(value));
    const next = (): Result => evaluate(ctx, expression, env);
    const part = operands.add(() => {
      const result = mayRunCode ? expressionOnly(ctx, next) : next();
      return result.value.kind === 'primitive' && isShort(result.value) && !mayRunCode && !ctx.at.plain
        ? hold(ctx, result)
        : result;
    });
    use(ctx, part);
    parts.push(part);
  });
  return concatenate(ctx, parts, node);
}

/** The parts converted to strings and joined, in order. */
export function concatenate(ctx: Context, parts: readonly (string | Result)[], node: t.Node): Result {
  const results = parts.filter((part) => typeof part !== 'string');
  const values = results.map(({ value }) => value);
  const textOf = (part: string | Result): string | undefined =>
    typeof part === 'string' ? part : part.value.kind === 'primitive' ? String(part.value.value) : undefined;
  const texts = parts.map(textOf);
  const fits = texts.reduce((size, text) => size + (text?.length ?? 0), 0) <= ctx.limits.valueSize;
  if (fits && !texts.includes(undefined)) return after(results, known(primitive(texts.join(''), originOf(values))));

  const pieces = parts.map((part, i) =>
    typeof part === 'string' ? part : ((fits && isPure(part.code) ? texts[i] : undefined) ?? part.code),
  );
  const value = { ...unknown('string', blameFor(values, node)), truthy: texts.some(Boolean) || undefined };
  return { value, code: note(b.template(pieces), { pure: values.every(isPlain) }) };
}
