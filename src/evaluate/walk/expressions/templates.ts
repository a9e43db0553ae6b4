/** Template literals. */
import type { types as t } from '@babel/core';
import * as b from '../../../residual/build';
import { unwrap } from '../../../syntax/shapes';
import { concatenate } from '../../state/algebra';
import { runsOnce } from '../../state/blame';
import type { Context } from '../../state/context';
import type { Env } from '../../state/environment';
import { use } from '../../state/escape';
import { newObject } from '../../state/objects';
import { expressionOnly, hold, insist, isShort, Operands, type Want } from '../../state/operands';
import { Abandon } from '../../state/plan';
import { isPlain } from '../../state/questions';
import { ExtendedArrayShape } from '../../state/shapes';
import { primitive, type Member, type ObjectValue, type Result } from '../../state/values';
import { applyCall } from '../functions/calls';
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

/**
 * A tag is given an array that belongs to this piece of source, and no other code can name. So it is followed only in a
 * constant's initializer, whose code is thrown away.
 */
export function callTag(ctx: Context, node: t.TaggedTemplateExpression, env: Env, want: Want): Result | undefined {
  if (!runsOnce(ctx) || (ctx.isRequest && ctx.at.activation === ctx.site) || unwrap(node.tag).type !== 'Identifier')
    return undefined;
  const list = (form: 'cooked' | 'raw', extras: [string, Member][] = []): ObjectValue => {
    const texts = node.quasi.quasis.map(({ value }, i): [string, Member] => [
      String(i),
      { value: primitive(value[form] ?? undefined) },
    ]);
    const shape = new ExtendedArrayShape(new Map(texts), texts.length, new Map(extras));
    return { ...newObject(ctx, node.quasi, shape), immutable: true, anonymous: true };
  };
  const outcome = ctx.attempt(() => {
    const callee = hold(ctx, evaluate(ctx, node.tag, env));
    insist(callee.value.kind === 'function');
    const strings = hold(ctx, { value: list('cooked', [['raw', { value: list('raw') }]]), code: b.array([]) });
    const args = [strings, ...node.quasi.expressions.map((item) => hold(ctx, evaluate(ctx, item, env, 'held')))];
    return applyCall(ctx, { node, callee, args, want });
  });
  return outcome instanceof Abandon ? undefined : outcome;
}
