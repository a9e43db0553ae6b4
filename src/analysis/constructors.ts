/**
 * A class in the older style: a function, and the statements right after it that fill its prototype.
 *
 *   function Circle(r) { Shape.call(this); this.r = r; }
 *   Circle.prototype = Object.create(Shape.prototype);
 *   Circle.prototype.area = function () { ... };
 */
import type { types as t } from '@babel/core';
import { declarationIn, isFunction, staticKey, unwrap } from '../syntax/shapes';
import { someNode } from '../syntax/tree';
import { memberName } from './members';
import { isConstant, type Binding } from './scope';

export interface Constructor {
  fn: t.FunctionDeclaration;
  statements: t.Statement[];
  base?: t.Identifier;
  /** Each value is a function or a literal. */
  members: { name: string; isStatic: boolean; value: t.Node }[];
}

const cache = new WeakMap<Binding, Constructor | undefined>();

/** Nothing unless the name is of a top-level function that is used with `new` or has a prototype, and is never just called. */
export function functionClassOf(binding: Binding): Constructor | undefined {
  if (!cache.has(binding)) cache.set(binding, read(binding));
  return cache.get(binding);
}

function read(binding: Binding): Constructor | undefined {
  const { analysis, parent } = binding.scope;
  const [fn] = binding.declarations;
  if (parent || fn?.type !== 'FunctionDeclaration' || fn.async || fn.generator || !isConstant(binding))
    return undefined;
  const roles = binding.references.map((use) => {
    const { child, parent: user } = analysis.usage(use);
    return 'callee' in user && user.callee === child ? user.type : memberName(user);
  });
  if (roles.includes('CallExpression') || !roles.some((role) => role === 'NewExpression' || role === 'prototype'))
    return undefined;

  const found: Constructor = { fn, statements: [], members: [] };
  const { body } = analysis.program;
  const start = body.findIndex((item) => declarationIn(item) === fn);
  for (const statement of start < 0 ? [] : body.slice(start + 1)) {
    if (statement.type !== 'ExpressionStatement' || !addStatement(found, statement.expression, binding)) break;
    found.statements.push(statement);
  }
  return found;
}

/** The `C` of `C.prototype`. */
export function ownerOfPrototype(source: t.Node | undefined): t.Identifier | undefined {
  const node = source && unwrap(source);
  const owner = node?.type === 'MemberExpression' && staticKey(node) === 'prototype' ? unwrap(node.object) : undefined;
  return owner?.type === 'Identifier' ? owner : undefined;
}

/** Says whether it is one of those that make the class. */
function addStatement(found: Constructor, node: t.Expression, binding: Binding): boolean {
  const { analysis } = binding.scope;
  const isSelf = (item: t.Node | undefined): boolean => !!item && analysis.bindings.get(unwrap(item)) === binding;
  const argumentsOf = (item: t.Node, name: string): t.Node[] => {
    const callee = item.type === 'CallExpression' ? item.callee : undefined;
    const owner = callee?.type === 'MemberExpression' && staticKey(callee) === name ? callee.object : undefined;
    return owner?.type === 'Identifier' && owner.name === 'Object' && !analysis.bindings.has(owner)
      ? (item as t.CallExpression).arguments
      : [];
  };
  const add = (entries: [string | undefined, t.Node][], isStatic = false): boolean => {
    const members = entries.filter(([name, value]) => isStatic || name !== 'constructor' || !isSelf(value));
    const isPlain = members.every(
      ([name, value]) =>
        !RESERVED.test(String(name)) && !(isStatic && OF_FUNCTIONS.test(String(name))) && isPlainValue(unwrap(value)),
    );
    for (const [name = '', value] of isPlain ? members : [])
      found.members.push({ name, isStatic, value: unwrap(value) });
    return isPlain;
  };
  const addAll = (literal: t.Node | undefined): boolean =>
    literal?.type === 'ObjectExpression' &&
    add(literal.properties.map((item) => [memberName(item), item.type === 'ObjectProperty' ? item.value : item]));

  const [target, source, more] = argumentsOf(node, 'assign');
  if (target) return isSelf(ownerOfPrototype(target)) && !more && addAll(source);
  if (node.type !== 'AssignmentExpression' || node.operator !== '=' || node.left.type !== 'MemberExpression')
    return false;
  const { left, right } = node;
  if (!isSelf(ownerOfPrototype(left))) {
    const isStatic = isSelf(left.object);
    return (isStatic || isSelf(ownerOfPrototype(left.object))) && add([[staticKey(left), right]], isStatic);
  }
  if (found.base || found.members.some(({ isStatic }) => !isStatic)) return false;
  const [inherited, properties] = argumentsOf(right, 'create');
  found.base = properties ? undefined : ownerOfPrototype(inherited);
  return !!found.base || addAll(right);
}

const RESERVED = /^(__proto__|constructor|prototype|undefined)$/;
const OF_FUNCTIONS = /^(apply|arguments|call|caller|length|name)$/;

function isPlainValue(node: t.Node): boolean {
  if (node.type === 'ObjectMethod') return node.kind === 'method' && !someNode(node, ({ type }) => type === 'Super');
  return isFunction(node) || /^(Boolean|Null|Numeric|String)Literal$/.test(node.type);
}
