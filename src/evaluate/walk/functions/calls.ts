/** Evaluates arguments, and follows a call if that pays. */
import type { types as t } from '@babel/core';
import type { Why } from '../../../diagnostics/causes';
import * as b from '../../../residual/build';
import { staticKey, type Call as CallNode } from '../../../syntax/shapes';
import { callBuiltin } from '../../builtins/call';
import { callCode, escapeCall, toArgument, type Call } from '../../state/calls';
import type { Context } from '../../state/context';
import { bindingOf, type Env } from '../../state/environment';
import { use } from '../../state/escape';
import { expressionOnly, type Operand, type Operands, type Want } from '../../state/operands';
import { RegExpShape, TableShape } from '../../state/shapes';
import { isOpaque, SOME_OBJECT, UNKNOWN, type Result, type Value } from '../../state/values';
import { evaluate, evaluateInPlace } from '../expressions';
import { evaluateItem, expand } from '../expressions/literals';
import { noteCall, type LeftCall } from '../misses/calls';
import { fuseSpread } from './generators';
import { followCall } from './known-calls';

export function applyCall(ctx: Context, call: Call): Result {
  const { value } = call.callee;
  const left = (obstacle?: Why, isHelper?: boolean): void => noteCall(ctx, { ...leftCallOf(call, obstacle), isHelper });
  if (value.kind === 'builtin') return callBuiltin(ctx, call, value.path, applyCall, left);
  // A regular expression is known on the understanding that only a string's own method gets it.
  for (const item of call.args) if (isAskedOnly(item.value)) item.value = SOME_OBJECT;
  const result = value.kind === 'function' && !ctx.at.asWritten ? followCall(ctx, call, value, left) : void left();
  if (result) return result;
  escapeCall(ctx, call);
  return { value: UNKNOWN, code: call.isGetter && call.method ? call.method() : callCode(call) };
}

function isAskedOnly(value: Value): boolean {
  return (
    isOpaque(value) &&
    value.kind === 'object' &&
    (value.shape instanceof RegExpShape || value.shape instanceof TableShape)
  );
}

function leftCallOf({ node, callee, receiver, args, want }: Call, obstacle: Why | undefined): LeftCall {
  const key = callee.value.kind === 'builtin' && receiver ? callee.value.path.split('.').at(-1) : undefined;
  const values = args.map(({ value }) => value);
  return {
    node,
    callee: callee.value,
    receiver: receiver?.value,
    key,
    args: values,
    isEffect: want === 'effect',
    obstacle,
  };
}

export function evaluateArguments(ctx: Context, node: CallNode, env: Env, operands: Operands, want: Want): Operand[] {
  const [only, other] = node.arguments;
  const isListed = only && !other && isGlobalMember(node.callee, 'Array', 'from', env);
  const fused = isListed ? operands.addAll(() => [fuseSpread(ctx, only, env) ?? []].flat()) : [];
  return fused.length > 0
    ? fused
    : node.arguments.flatMap((item) => operands.addAll(() => evaluateItem(ctx, item, env, want)));
}

/** Evaluates arguments without emitting anything ahead of the call. */
export function evaluateArgumentsInPlace(ctx: Context, node: CallNode | t.NewExpression, env: Env): Operand[] {
  return node.arguments.flatMap((item): Operand[] => {
    if (item.type !== 'SpreadElement')
      return [expressionOnly(ctx, () => evaluate(ctx, item, env), node.type === 'CallExpression')];
    const list = evaluateInPlace(ctx, item.argument, env);
    return ctx.within({ plain: true }, () => expand(ctx, list));
  });
}

export function useArguments(ctx: Context, args: readonly Operand[]): b.Argument[] {
  for (const item of args) use(ctx, item);
  return args.map(toArgument);
}

function isGlobalMember(node: t.Node, owner: string, key: string, env: Env): boolean {
  const object = node.type === 'MemberExpression' && staticKey(node) === key ? node.object : undefined;
  return object?.type === 'Identifier' && object.name === owner && !bindingOf(object, env);
}
