/**
 * A run-time choice between two pieces of known data would make both unknown. Moving the call into the arms keeps them.
 *
 *     walk(x < 2 ? node.left : node.right, x)   ->   x < 2 ? walk(node.left, x) : walk(node.right, x)
 */
import type { types as t } from '@babel/core';
import { isMember, unwrap, type Call as CallNode, type Member as MemberNode } from '../../../syntax/shapes';
import type { Context } from '../../state/context';
import type { Env } from '../../state/environment';
import { again, constant, hold, Operands, type Want } from '../../state/operands';
import { isTracked, type Result } from '../../state/values';
import { evaluate } from '../expressions';
import { evaluateChain } from '../expressions/chains';
import { branchOn } from '../expressions/conditionals';
import { applyCall } from './calls';

/** Nothing unless an argument is such a choice. */
export function splitCall(ctx: Context, node: CallNode, env: Env, fn: Result, want: Want): Result | undefined {
  const sources: t.Node[] = node.arguments;
  if (ctx.at.plain || fn.value.kind !== 'function' || sources.some(({ type }) => type === 'SpreadElement'))
    return undefined;
  const position = sources.findIndex((item) => isChoiceOfData(ctx, unwrap(item), env));
  if (position < 0) return undefined;
  const choice = unwrap(sources[position] as t.Node) as t.ConditionalExpression;

  const callee = hold(ctx, fn);
  const earlier = sources.slice(0, position).map((item) => hold(ctx, evaluate(ctx, item, env, 'held')));
  return branchOn(ctx, choice, env, (arm) => {
    const operands = new Operands(ctx);
    const later = [arm, ...sources.slice(position + 1)].map((item) =>
      operands.add(() => evaluate(ctx, item, env, 'held')),
    );
    const args = [...earlier.map(again), ...later];
    return applyCall(ctx, { node, callee: again(callee), args, want: want === 'held' ? 'value' : want });
  });
}

/** `(alive ? survive : born).includes(n)` is `alive ? survive.includes(n) : born.includes(n)`. */
export function splitReceiver(
  ctx: Context,
  node: CallNode,
  method: MemberNode,
  env: Env,
  want: Want,
): Result | undefined {
  const choice = unwrap(method.object);
  const isSmall =
    node.type === 'CallExpression' &&
    method.type === 'MemberExpression' &&
    !method.computed &&
    node.arguments.every(isPath);
  if (
    !isSmall ||
    choice.type !== 'ConditionalExpression' ||
    env.given?.has(choice.test) ||
    !isChoiceOfData(ctx, choice, env, true)
  )
    return undefined;
  return branchOn(ctx, choice, env, (arm) => {
    const given = new Map(env.given).set(choice.test, constant(arm === choice.consequent));
    return evaluateChain(ctx, node, { ...env, given }, want === 'held' ? 'value' : want);
  });
}

function isChoiceOfData(ctx: Context, node: t.Node, env: Env, mayBeLocal = false): boolean {
  if (node.type !== 'ConditionalExpression' || ![node.consequent, node.alternate].every(isPath)) return false;
  const rollback = ctx.checkpoint();
  const values = [node.consequent, node.alternate].map((arm) => evaluate(ctx, arm, env).value);
  const isData = values.every((value) => isTracked(value) && (mayBeLocal || ctx.request.fixed.has(value)));
  rollback();
  return isData;
}

/** `a.b[0]`, which is cheap enough to evaluate twice. */
function isPath(source: t.Node): boolean {
  const node = unwrap(source);
  if (!isMember(node)) return node.type === 'Identifier';
  return isPath(node.object) && (!node.computed || node.property.type.endsWith('Literal'));
}
