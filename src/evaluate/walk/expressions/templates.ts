/** Template literals. */
import type { types as t } from '@babel/core';
import { concatenate } from '../../state/algebra';
import type { Context } from '../../state/context';
import type { Env } from '../../state/environment';
import { use } from '../../state/escape';
import { expressionOnly, hold, isShort, Operands } from '../../state/operands';
import { isPlain } from '../../state/questions';
import type { Result } from '../../state/values';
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
