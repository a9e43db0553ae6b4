/** Members that are not plain properties: getters, static members, `super`, private names and symbol keys. */
import type { types as t } from '@babel/core';
import { ownerOfPrototype } from '../../../analysis/constructors';
import * as b from '../../../residual/build';
import { isPure } from '../../../residual/effects';
import { note } from '../../../residual/notes';
import { isMember, staticKey, type Call as CallNode, type Member as MemberNode } from '../../../syntax/shapes';
import type { Context } from '../../state/context';
import { bindingOf, lookup, type Env, type Frame } from '../../state/environment';
import { escape } from '../../state/escape';
import { markFixed, rely } from '../../state/objects';
import { after, directCode, hold, insist, Operands, type Want } from '../../state/operands';
import { Abandon } from '../../state/plan';
import { GetterShape, SymbolShape, type Key } from '../../state/shapes';
import {
  isClass,
  isInstance,
  isTracked,
  UNDEFINED,
  UNKNOWN,
  type ClassValue,
  type Member,
  type Result,
  type Value,
} from '../../state/values';
import { readVariable } from '../bindings/cells';
import { applyCall, evaluateArguments } from '../functions/calls';
import { methodOf } from './instances';

/** The key that a value is, if it is a known symbol. */
export function symbolOf(value: Value | undefined): symbol | undefined {
  return value?.kind === 'object' && value.shape instanceof SymbolShape ? value.shape.key : undefined;
}

/** The frame of the class member that code is in, if its class is known. */
export function homeFrameOf(env: Env, owner?: t.Node): Frame | undefined {
  let frame: Frame | undefined = env.frame;
  while (frame && !(frame.home && (!owner || frame.node === owner || frame.home.shape.node === owner)))
    frame = frame.parent;
  return frame;
}

export function privateKeyOf(name: t.PrivateName, env: Env): symbol | undefined {
  const owner = env.scope.analysis.bindings.get(name)?.scope.node;
  return owner && homeFrameOf(env, owner)?.home?.shape.privateKeys.get(`#${name.id.name}`);
}

/** What `object[key]` finds, unless it is a plain property. */
export function specialMember(ctx: Context, object: Value, key: Key, isPrivate = false): Member | undefined {
  if (isClass(object)) return staticMember(object, key, isPrivate);
  if (!isTracked(object)) return undefined;
  const getter = object.shape instanceof GetterShape ? object.shape.get(key) : undefined;
  if (getter?.accessor) return object.volatile?.has(String(key)) ? undefined : (rely(ctx, object), getter);
  if (typeof key === 'string' && (!isInstance(object) || object.shape.has(key))) return undefined;
  rely(ctx, object);
  const type = isInstance(object) ? object.shape.type : undefined;
  if (key === 'constructor' && type && type.shape.node.type !== 'FunctionDeclaration') return { value: type };
  if (typeof key === 'string') return type?.shape.method(key);
  // No built-in has a symbol of the program's own.
  const member = object.shape.get(key) ?? (isPrivate ? undefined : { value: UNDEFINED });
  const origin = ctx.request.fixed.get(object);
  return member && origin && !member.accessor
    ? { ...member, value: markFixed(ctx, member, member.source ?? origin) }
    : member;
}

function staticMember({ shape }: ClassValue, key: Key, isPrivate: boolean): Member | undefined {
  // Each class has a `name` and a `length` of its own.
  const isInherited =
    shape.base && shape.node.type !== 'FunctionDeclaration' && !isPrivate && !/^(length|name)$/.test(String(key));
  return shape.get(key) ?? (isInherited ? staticMember(shape.base, key, false) : undefined);
}

/** Reads such a member. `code` builds the read as it is left to run time. */
export function readSpecial(
  ctx: Context,
  node: t.Node,
  object: Result,
  member: Member,
  code: () => t.Expression,
): Result {
  const { value, accessor } = member;
  if (accessor === 'get')
    return applyCall(ctx, {
      node,
      callee: { value, code: b.literal(undefined) },
      receiver: object,
      method: code,
      isGetter: true,
      args: [],
      want: 'held',
    });
  // A private name that has only a setter throws.
  if (accessor) return (escape(ctx, object.value), { value: UNKNOWN, code: code() });
  const direct = directCode(ctx, member);
  return direct ? after([object], { value, code: direct }) : { value, code: note(code(), { pure: true }) };
}

/** `super(...)` and `super.method(...)`, in a member of a known class that has been moved out of it. */
export function callSuper(ctx: Context, node: CallNode, callee: t.Node, env: Env, want: Want): Result | undefined {
  const mention = isMember(callee) ? callee.object : callee;
  const frame = mention.type === 'Super' ? homeFrameOf(env, bindingOf(mention, env)?.scope.node) : undefined;
  if (!frame || frame.role === 'variant' || frame.role === 'own') return undefined;
  const args = evaluateArguments(ctx, node, env, new Operands(ctx), 'held');
  insist(!args.some(({ spread }) => spread));
  if (!isMember(callee)) {
    insist(frame.callSuper);
    frame.callSuper(
      args.map((item) => hold(ctx, item)),
      env,
    );
    return readVariable(ctx, mention, 'this', env);
  }
  const method = frame.home?.shape.base?.shape.method(staticKey(callee) ?? '');
  insist(
    method?.value.kind === 'function' &&
      !method.accessor &&
      !(frame.node && 'static' in frame.node && frame.node.static),
  );
  const receiver = readVariable(ctx, mention, 'this', env);
  const stay = (): never => {
    throw new Abandon(undefined, 'it uses `super`');
  };
  return applyCall(ctx, {
    node,
    callee: { value: method.value, code: b.literal(undefined) },
    receiver,
    method: stay,
    args,
    want,
  });
}

/** `C.prototype.method`, for a known class. */
export function readPrototypeMember(ctx: Context, node: MemberNode, env: Env): Result | undefined {
  const [owner, key] = [node.type === 'MemberExpression' ? ownerOfPrototype(node.object) : undefined, staticKey(node)];
  const binding = owner && bindingOf(owner, env);
  if (!owner || !binding || key === undefined || lookup(binding, env).cell) return undefined;
  const { value, code } = readVariable(ctx, owner, owner.name, env);
  const member = isClass(value) && isPure(code) ? value.shape.method(key) : undefined;
  return member && !member.accessor ? { value: member.value, code: prototypeMemberCode(code, key) } : undefined;
}

export function prototypeMemberCode(type: t.Expression, key: string): t.Expression {
  return note(b.member(note(b.member(type, 'prototype'), { pure: true }), key), { pure: true });
}

/** In `Base.call(this, x)`, a class in the older style is the function that it is. */
export function asFunction(ctx: Context, { value, code }: Result): Result | undefined {
  if (!isClass(value) || value.shape.node.type !== 'FunctionDeclaration') return undefined;
  return { value: methodOf(ctx, value, value.shape.node), code };
}
