/** A call whose callee and arguments have been evaluated, and what becomes of it if it is left to run time. */
import type { types as t } from '@babel/core';
import { factsOf } from '../../analysis/functions';
import type { Analysis } from '../../analysis/scope';
import * as b from '../../residual/build';
import { at } from '../../residual/notes';
import { isMember } from '../../syntax/shapes';
import type { Context } from './context';
import { escape } from './escape';
import type { Operand, Want } from './operands';
import { GetterShape } from './shapes';
import {
  closesOverConstants,
  isClass,
  isInstance,
  isTracked,
  type FunctionValue,
  type PrimitiveValue,
  type Result,
  type Value,
} from './values';

/** The code of the callee, the receiver and the arguments is still to be run, in that order. */
export interface Call {
  node: t.Node;
  callee: Result;
  receiver?: Result;
  /** Builds `receiver.method`, if that is how the callee is reached. `callee.code` then means nothing. */
  method?: () => t.Expression;
  /** The call is the read of `method` itself. */
  isGetter?: boolean;
  /** The callee may stay a member expression, since it ignores `this`. */
  keepsMember?: boolean;
  args: Operand[];
  want: Want;
  /** The callee was handed over to be called here, as to `map`. */
  isCallback?: boolean;
  /** Its result goes straight to a `for-of`, a spread or `Array.from`. */
  isIteratedAtOnce?: boolean;
  /** That of `node`, if it is a plain call in the source, whose result a split could take apart. */
  analysis?: Analysis;
}

/** Evaluates a call. The walk lends this to the built-ins, for their callbacks. */
export type Apply = (ctx: Context, call: Call) => Result;

/** A call to be modelled. The receiver and the arguments are held, unless the row says `raw`. */
export interface Invocation {
  ctx: Context;
  node: t.Node;
  self: Result;
  args: Result[];
  want: Want;
  /** The call as it would be left to run time. */
  code(): t.CallExpression;
  apply: Apply;
  isIteratedAtOnce?: boolean;
  analysis?: Analysis;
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

export function toArgument(operand: Operand): b.Argument {
  return operand.spread ? at(operand.code, b.spread(operand.code)) : operand.code;
}

export function ignoresReceiver(value: Value): boolean {
  if (value.kind === 'builtin') return !/prototype|Array\.(from|of)$/.test(value.path);
  if (value.kind !== 'function') return false;
  const facts = factsOf(value.node, value.env.scope.analysis);
  return !facts.usesThis && !facts.obstacle;
}

/** `table[key](...)` is taken to call one of the table's own functions, if it holds nothing else. */
export function isTableOfFunctions(value: Value): boolean {
  return (
    isTracked(value) &&
    !(value.shape instanceof GetterShape) &&
    !value.volatile &&
    value.shape.size > 0 &&
    value.shape.values().every(ignoresReceiver)
  );
}

/** Evaluates a built-in on known data. It may give up by throwing `Abandon`. */
export type Model = (invocation: Invocation) => Result;

export function isCostlyToLeave({ receiver, args }: Call, fn: FunctionValue): boolean {
  return (
    closesOverConstants(fn) ||
    !!fn.home ||
    [receiver, ...args].some((item) => isInstance(item?.value) || isClass(item?.value))
  );
}

/** A look-up in a function's cache, with its answer while that is empty, or the store into it. */
export interface MemoUse {
  key: t.Node;
  answer?: false;
  stored?: t.Node;
  givesStored?: boolean;
}

/** A memoized function that is being evaluated for `key`. See `walk/functions/memos.ts`. */
export interface Memo {
  uses: ReadonlyMap<t.Node, MemoUse>;
  key: PrimitiveValue;
  stored?: Value;
  /** This is the second call, which finds what the first has stored. */
  isFilled?: boolean;
}
