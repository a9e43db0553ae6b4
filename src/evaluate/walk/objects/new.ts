/** `new`. It stays as it is written, but what it makes is known if its class is. */
import type { types as t } from '@babel/core';
import * as b from '../../../residual/build';
import { isPure } from '../../../residual/effects';
import { note } from '../../../residual/notes';
import { allocate } from '../../builtins/arrays';
import { ELEMENT_SIZES, makeCollection, makeTypedArray } from '../../builtins/collections';
import { makeRegExp } from '../../builtins/text';
import type { Context } from '../../state/context';
import type { Env } from '../../state/environment';
import { use } from '../../state/escape';
import { hold, insist, type Operand } from '../../state/operands';
import { Abandon, reasonOf } from '../../state/plan';
import { isClass, SOME_OBJECT, type ObjectValue, type Result, type Value } from '../../state/values';
import { evaluate } from '../expressions';
import { evaluateItem } from '../expressions/literals';
import { evaluateArgumentsInPlace, useArguments } from '../functions/calls';
import { fuseSpread } from '../functions/generators';
import { noteCall } from '../misses/calls';
import { instantiate } from './instances';

type Maker = (args: Result[]) => ObjectValue;

export function evaluateNew(ctx: Context, node: t.NewExpression, env: Env): Result {
  const callee = evaluate(ctx, node.callee, env);
  const make = isPure(callee.code) && !ctx.at.asWritten ? makerOf(ctx, node, callee.value) : undefined;
  // A `Map` would read each pair before the next is made.
  const iterates = callee.value.kind === 'builtin' && callee.value.path === 'Set';
  const itemsOf = (item: t.Node): Operand[] => {
    const fused = iterates && fuseSpread(ctx, item, env);
    return fused ? [fused] : evaluateItem(ctx, item, env, 'held');
  };
  const made =
    make &&
    ctx.attempt(() => {
      const args = node.arguments.flatMap((item) =>
        itemsOf(item).map((operand) => (insist(!operand.spread), hold(ctx, operand))),
      );
      const code = b.construct(
        callee.code,
        args.map((item) => b.copy(item.code)),
      );
      return { value: make(args), code: note(code, { pure: true, fresh: true }) };
    });
  if (made && !(made instanceof Abandon)) return made;

  use(ctx, callee);
  const args = evaluateArgumentsInPlace(ctx, node, env);
  noteCall(ctx, { node, callee: callee.value, args: args.map(({ value }) => value), isEffect: false });
  const code = b.construct(callee.code, useArguments(ctx, args));
  const name = callee.value.kind === 'builtin' ? callee.value.path : '';
  const isArray = name === 'Array' && isPure(callee.code);
  if (!isArray && !name.endsWith('Error'))
    ctx.decide('left', node, made?.reason ? reasonOf(made) : 'what `new` makes is not known');
  return (isArray ? allocate(ctx, node, args, code) : undefined) ?? { value: SOME_OBJECT, code };
}

function makerOf(ctx: Context, node: t.NewExpression, type: Value): Maker | undefined {
  if (isClass(type)) return (args) => instantiate(ctx, node, type, args);
  const name = type.kind === 'builtin' ? type.path : '';
  const count = node.arguments.length;
  if (name === 'RegExp' && count <= 2) return (args) => makeRegExp(ctx, node, args);
  if (ELEMENT_SIZES.has(name) && count === 1) return (args) => makeTypedArray(ctx, node, name, args);
  // An empty constant is most often a cache, unless it is being put together.
  const isData = count === 1 || (count === 0 && (ctx.isRequest || !!ctx.at.calls || ctx.isFilling));
  return (name === 'Map' || name === 'Set') && isData ? (args) => makeCollection(ctx, node, name, args) : undefined;
}
