/**
 * Classes that are presumed not to be patched, and their instances.
 *
 * `new Point(1, 2)` stays as it is written. Its constructor is evaluated beside it, only to learn what the instance
 * holds, and must turn out to do nothing else.
 */
import type { types as t } from '@babel/core';
import { constructorOf, membersOfClass } from '../../../analysis/classes';
import type { Constructor } from '../../../analysis/constructors';
import { memberName } from '../../../analysis/members';
import { languageOf, type Binding } from '../../../analysis/scope';
import * as b from '../../../residual/build';
import { isPure } from '../../../residual/effects';
import { collapse } from '../../../residual/tidy';
import { isField, isFunction, paramsOf, targetsOf } from '../../../syntax/shapes';
import type { Context } from '../../state/context';
import { childEnv, scopeOf, type Env, type Frame } from '../../state/environment';
import { inBlock } from '../../state/flow';
import { canChange, changeMember, newObject } from '../../state/objects';
import { again, constant, discard, hold, insist, toMember } from '../../state/operands';
import { enterCall } from '../../state/recursion';
import { ClassShape, InstanceShape, prototypeOf, type Key } from '../../state/shapes';
import {
  isClass,
  UNDEFINED,
  type ClassValue,
  type FunctionValue,
  type Member,
  type ObjectValue,
  type Result,
} from '../../state/values';
import { declare, readVariable } from '../bindings/cells';
import { evaluate } from '../expressions';
import { functionValue } from '../functions/closures';
import { inline } from '../functions/inline';

type Self = Result & { value: ObjectValue & { shape: InstanceShape } };

/** Evaluates the declaration of a class for which `isModelled` holds. */
export function defineClass(ctx: Context, name: Binding, node: t.Class, outer: Env): ClassValue {
  const base = node.superClass ? evaluate(ctx, node.superClass, outer) : undefined;
  insist(!base || isClass(base.value));
  if (base) discard(ctx, base);
  const shape = new ClassShape(base?.value ?? prototypeOf('Function'), node, outer);
  const type = newObject(ctx, node, shape) as ClassValue;
  const members = membersOfClass(node).filter((item) => item !== constructorOf(node));
  for (const item of members) {
    const name = memberName(item) ?? '';
    if (name.startsWith('#') && !shape.privateKeys.has(name)) shape.privateKeys.set(name, Symbol(name));
    if (!isFunction(item) || !('kind' in item)) continue;
    const key = keyOf(type, item);
    const isStatic = 'static' in item && item.static;
    const earlier = isStatic ? shape.get(key) : shape.methods.get(key);
    // A setter alone reads as `undefined`. Writes to an accessor are never followed.
    const getter = earlier?.accessor === 'get' ? earlier : ({ value: UNDEFINED, accessor: 'set' } as const);
    const member: Member =
      item.kind === 'set'
        ? getter
        : { value: methodOf(ctx, type, item), accessor: item.kind === 'get' ? 'get' : undefined };
    if (isStatic) shape.set(key, member);
    else shape.methods.set(key, member);
  }
  // `static ZERO = new Vector(0)`, before the name that the class is declared under has a value.
  const self: Result = { value: type, code: b.mention(ctx.request.variableFor(name.name, name), true) };
  const inner = childEnv(
    ctx,
    outer,
    scopeOf(node, outer),
    outer.frame,
    [...scopeOf(node, outer).bindings.values()].filter(({ kind }) => kind === 'self'),
  );
  for (const cell of inner.cells.values()) Object.assign(cell, { value: type, constant: true, alias: self.code });
  for (const item of members) {
    if (!isField(item) || !item.static) continue;
    insist(item.value || languageOf(outer.scope.analysis) === 'javascript');
    const key = keyOf(type, item);
    insist(!shape.has(key) && !/^(length|name)$/.test(String(key)));
    const { value } = initialValue(ctx, type, item, self, inner);
    const isPromised = item.value && ctx.constants.isHoped(node);
    shape.set(key, {
      value: isPromised ? ctx.constants.promise(ctx, item.value as t.Node, outer.scope.analysis, value) : value,
      source: item.value ?? item,
    });
  }
  return type;
}

/** The same for a function and the statements that fill its prototype. */
export function defineFunctionClass(ctx: Context, { fn, base: name, members }: Constructor, outer: Env): ClassValue {
  const base = name && evaluate(ctx, name, outer);
  // A class has accessors, which those statements would run into.
  insist(!base || (isClass(base.value) && base.value.shape.node.type === 'FunctionDeclaration' && isPure(base.code)));
  const shape = new ClassShape(base?.value ?? prototypeOf('Function'), fn, outer);
  const type = newObject(ctx, fn, shape) as ClassValue;
  for (const { name: key, isStatic, value: source } of members) {
    const member = {
      value: isFunction(source) ? methodOf(ctx, type, source) : evaluate(ctx, source, outer).value,
      source,
    };
    if (isStatic) shape.set(key, member);
    else shape.methods.set(key, member);
  }
  return type;
}

export function methodOf(ctx: Context, home: ClassValue, node: t.Function): FunctionValue {
  return { ...functionValue(ctx, node, home.shape.env), home, sealed: true };
}

function keyOf({ shape }: ClassValue, member: t.Node): Key {
  const name = memberName(member) ?? '';
  return 'key' in member && member.key.type === 'PrivateName' ? (shape.privateKeys.get(name) as symbol) : name;
}

function initialValue(
  ctx: Context,
  home: ClassValue,
  field: t.Node & { value?: t.Node | null },
  self: Result,
  outer = home.shape.env,
): Result {
  if (!field.value) return constant(undefined);
  const frame: Frame = { node: undefined, role: 'inline', parent: outer.frame, home };
  const env = childEnv(ctx, outer, scopeOf(field, outer), frame);
  for (const cell of env.cells.values()) {
    cell.variable.synthetic = true;
    if (cell.binding.name === 'this') declare(ctx, cell, again(self), 'const', field);
  }
  return hold(ctx, evaluate(ctx, field.value, env, 'held'));
}

/** What `new type(...args)` makes, for held arguments. For use inside an attempt. */
export function instantiate(ctx: Context, node: t.Node, type: ClassValue, args: Result[]): ObjectValue {
  const value = newObject(ctx, node, new InstanceShape(type)) as Self['value'];
  const { size } = ctx.measured;
  const { statements } = inBlock(ctx, () => {
    const self = hold(ctx, { value, code: b.object([]) }, 'self');
    construct(ctx, node, type, { value, code: self.code }, args.map(again));
  });
  const effects = collapse(statements, b.literal(undefined));
  insist(effects && isPure(effects) && !value.escaped, 'its constructor does more than fill the instance');
  ctx.measured.size = size;
  return value;
}

function construct(ctx: Context, node: t.Node, type: ClassValue, self: Self, args: Result[]): void {
  const base = type.shape.node.type === 'FunctionDeclaration' ? undefined : type.shape.base;
  const source = constructorOf(type.shape.node);
  if (!source && base) construct(ctx, node, base, self, args);
  if (!source || !base) defineFields(ctx, type, self);
  if (!source) return;

  const storeParameters = (env: Env): void => {
    for (const id of paramsOf(source).flatMap((param) =>
      param.type === 'TSParameterProperty' ? targetsOf(param) : [],
    )) {
      insist(id.type === 'Identifier');
      self.value.shape.doubtful.add('');
      define(ctx, self, id.name, hold(ctx, readVariable(ctx, id, id.name, env)), id);
    }
  };
  const callSuper = (given: Result[], env: Env): void => {
    construct(ctx, node, base as ClassValue, self, given);
    defineFields(ctx, type, self);
    storeParameters(env);
  };
  const fn = methodOf(ctx, type, source);
  const call = {
    node,
    callee: { value: fn, code: b.literal(undefined) },
    receiver: again(self),
    args,
    want: 'effect',
  } as const;
  enterCall(ctx, { fn, args: args.map(({ value }) => value), key: '', kind: 'helper' }, () =>
    inline(ctx, call, fn, (env) => (base ? void (env.frame.callSuper = callSuper) : storeParameters(env))),
  );
}

function defineFields(ctx: Context, type: ClassValue, self: Self): void {
  const { methods, node, env } = type.shape;
  const { shape } = self.value;
  for (const [key, member] of methods)
    if (typeof key === 'symbol') changeMember(ctx, self.value, key, { ...member, isMethod: true });
  for (const item of membersOfClass(node)) {
    if (!isField(item) || item.static) continue;
    const key = keyOf(type, item);
    if (item.value || typeof key === 'symbol' || languageOf(env.scope.analysis) === 'javascript') {
      define(ctx, self, key, initialValue(ctx, type, item, self), item.value ?? item);
    } else {
      insist(!shape.has(key) && !shape.inherits(key), 'compilers differ on a field that has no value');
      shape.doubtful.add(key);
    }
  }
}

/** Some compilers assign a field instead, which would call a setter. */
function define(ctx: Context, { value: object }: Self, key: Key, result: Result, source: t.Node): void {
  insist(canChange(ctx, object) && !object.shape.type.shape.method(key)?.accessor);
  changeMember(ctx, object, key, toMember(ctx, result, source));
}
