/** A call whose callee and arguments have been evaluated: follow it if that pays, and otherwise leave it. */
import type { types as t } from '@babel/core';
import * as b from '../syntax/build';
import { isPure } from '../syntax/effects';
import { at } from '../syntax/residual';
import { isMember, type Call as CallNode } from '../syntax/shapes';
import { allocate } from './builtins/arrays';
import { callBuiltin } from './builtins/call';
import type { Context } from './context';
import type { Env } from './environment';
import { escape, use } from './escape';
import { evaluate } from './expressions';
import { followCall } from './follow';
import { evaluateItem, expand, toArgument } from './literals';
import { expressionOnly, type Operand, type Operands, type Want } from './operands';
import { SOME_OBJECT, UNKNOWN, type Result } from './values';

/** The code of the callee, the receiver and the arguments is still to be run, in that order. */
export interface Call {
  node: t.Node;
  callee: Result;
  receiver?: Result;
  /** Builds `receiver.method`, if that is how the callee is reached. `callee.code` then means nothing. */
  method?: () => t.Expression;
  /** The callee may stay a member expression, since it ignores `this`. */
  keepsMember?: boolean;
  args: Operand[];
  want: Want;
  /** The callee was handed over to be called here, as to `map`. */
  isCallback?: boolean;
}

export function applyCall(ctx: Context, call: Call): Result {
  const { value } = call.callee;
  if (value.kind === 'builtin') return callBuiltin(ctx, call, value.path);
  // A regular expression is known on the understanding that only a string's own method gets it.
  for (const item of call.args) if (item.value.kind === 'unknown' && item.value.regexp) item.value = SOME_OBJECT;
  const result = value.kind === 'function' ? followCall(ctx, call, value) : undefined;
  if (result) return result;
  escapeCall(ctx, call);
  return { value: UNKNOWN, code: callCode(call) };
}

export function escapeCall(ctx: Context, call: Call): void {
  for (const item of [call.callee, call.receiver, ...call.args]) if (item) escape(ctx, item.value);
}

export function callCode({ node, callee, receiver, method, keepsMember, args }: Call): t.CallExpression {
  const list = args.map(toArgument);
  if (method) return at(node, b.call(method(), list));
  if (receiver) return at(node, b.call(b.member(callee.code, 'call'), [receiver.code, ...list]));
  return at(
    node,
    b.call(
      keepsMember ||
        (callee.value.kind === 'builtin' &&
          /^(Math|Object|Number|JSON|String)\.(?!proto)|isArray/.test(callee.value.path))
        ? callee.code
        : asCallee(callee.code),
      list,
    ),
  );
}

/** `(true && o.m)()` must not become `o.m()`, which would pass `o` as `this`. Nor may a direct `eval` appear. */
export function asCallee(code: t.Expression): t.Expression {
  return isMember(code) || (code.type === 'Identifier' && code.name === 'eval')
    ? b.sequence([b.literal(0), code])
    : code;
}

export function evaluateArguments(ctx: Context, node: CallNode, env: Env, operands: Operands, want: Want): Operand[] {
  return node.arguments.flatMap((item) => operands.addAll(() => evaluateItem(ctx, item, env, want)));
}

/** Evaluates arguments without emitting anything ahead of the call. */
export function evaluateArgumentsInPlace(ctx: Context, node: CallNode | t.NewExpression, env: Env): Operand[] {
  return node.arguments.flatMap((item): Operand[] => {
    if (item.type !== 'SpreadElement') return [expressionOnly(ctx, () => evaluate(ctx, item, env))];
    const list = expressionOnly(ctx, () => evaluate(ctx, item.argument, env));
    const { plain } = ctx.at;
    ctx.at.plain = true;
    const items = expand(ctx, list);
    ctx.at.plain = plain;
    return items;
  });
}

export function useArguments(ctx: Context, args: readonly Operand[]): b.Argument[] {
  for (const item of args) use(ctx, item);
  return args.map(toArgument);
}

export function evaluateNew(ctx: Context, node: t.NewExpression, env: Env): Result {
  const callee = evaluate(ctx, node.callee, env);
  use(ctx, callee);
  const args = evaluateArgumentsInPlace(ctx, node, env);
  const code = b.construct(callee.code, useArguments(ctx, args));
  const isArray = callee.value.kind === 'builtin' && callee.value.path === 'Array' && isPure(callee.code);
  return (isArray ? allocate(ctx, node, args, code) : undefined) ?? { value: SOME_OBJECT, code };
}
