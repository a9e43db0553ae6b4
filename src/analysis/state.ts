/** Signs in the source that a value is there to be changed. They serve messages alone, and prove nothing. */
import type { types as t } from '@babel/core';
import { isCall, isFunction, isMember, unwrap } from '../syntax/shapes';
import { someNode, walk } from '../syntax/tree';
import type { Definition } from './definitions';
import { namesOf } from './functions';
import { memberName } from './members';
import type { Analysis, Binding } from './scope';

const MAX_BASES = 8;
const MUTATOR = /^(add|append|clear|copyWithin|delete|fill|next|pop|push|reverse|set|shift|sort|splice|unshift)$/;

/** Whether a method of this name changes a collection. */
export function isMutator(key: string | undefined): boolean {
  return key !== undefined && MUTATOR.test(key);
}

/** Whether something inside the value of `node` is changed right there: `node.a.b = 1`, `node.a.push(1)`. */
export function isChangedAt(node: t.Node, analysis: Analysis): boolean {
  const { child, parent } = analysis.usage(node);
  if (isCall(parent) && parent.arguments[0] === child)
    return /^(assign|defineProperty)$/.test(memberName(parent.callee) ?? '');
  if (!isMember(parent) || parent.object !== child) return false;
  const outer = analysis.usage(parent);
  const isCalled = isCall(outer.parent) && outer.parent.callee === outer.child;
  return analysis.isTarget(parent) || (isCalled ? isMutator(memberName(parent)) : isChangedAt(parent, analysis));
}

const writes = new WeakMap<Binding, { isLater: boolean }[]>();

/** The changes made through a name. `isLater`: in another function than the one that declares it. */
export function writesThrough(binding: Binding): { isLater: boolean }[] {
  const { analysis, owner } = binding.scope;
  // Like a `define` that only the module's own statements call.
  const isOnlyForFilling = (fn: t.Node): boolean => {
    const names = isFunction(fn) ? namesOf(fn, analysis) : [];
    const isStatement = (use: t.Node): boolean =>
      analysis.scopeAround(use).owner === owner &&
      analysis.usage(analysis.usage(use).parent).parent.type === 'ExpressionStatement';
    return (
      names.length > 0 &&
      names.every(({ exported, references }) => !exported && references.length > 0 && references.every(isStatement))
    );
  };
  const found =
    writes.get(binding) ??
    binding.references
      .filter((node) => isChangedAt(node, analysis))
      .map((node) => ({
        isLater: analysis.scopeAround(node).owner !== owner && !isOnlyForFilling(analysis.scopeAround(node).owner.node),
      }));
  writes.set(binding, found);
  return found;
}

const assigned = new WeakMap<t.Node, Set<string | undefined>>();

/** Whether a class changes `this[key]` after its constructor. A builder's methods, which return `this`, do not count. */
export function isAssignedByMethods({ node: owner, analysis }: Definition, key: string): boolean {
  let keys = assigned.get(owner);
  if (!keys) assigned.set(owner, (keys = assignedKeys(methodsOf(owner, analysis), analysis)));
  return keys.has(key);
}

function assignedKeys(methods: t.Node[], analysis: Analysis): Set<string | undefined> {
  const keys = new Set<string | undefined>();
  const isOwn = (node: t.Node): boolean => isMember(node) && unwrap(node.object).type === 'ThisExpression';
  for (const method of methods) {
    if (memberName(method) === 'constructor' || isBuilder(method)) continue;
    walk(
      method,
      (node) =>
        void (isOwn(node) && (analysis.isTarget(node) || isChangedAt(node, analysis)) && keys.add(memberName(node))),
    );
  }
  const getters = methods.filter((method) => 'kind' in method && method.kind === 'get');
  for (const getter of getters)
    if (someNode(getter, (node) => isOwn(node) && keys.has(memberName(node)))) keys.add(memberName(getter));
  return keys;
}

/** With those that it inherits from a class in the same file. Those of a `function` are assigned to its prototype. */
function methodsOf(owner: t.Node, analysis: Analysis, depth = 0): t.Node[] {
  if (isFunction(owner)) {
    const uses = namesOf(owner, analysis).flatMap(({ references }) => references);
    return uses
      .filter((use) => memberName(analysis.usage(use).parent) === 'prototype')
      .map((use) => analysis.statementAround(use));
  }
  if (owner.type !== 'ClassDeclaration' && owner.type !== 'ClassExpression') return [];
  const [base] = (owner.superClass && depth < MAX_BASES && analysis.bindings.get(owner.superClass)?.declarations) || [];
  return [...owner.body.body, ...(base ? methodsOf(base, analysis, depth + 1) : [])];
}

export function isBuilder(fn: t.Node): boolean {
  const last = isFunction(fn) && fn.body.type === 'BlockStatement' ? fn.body.body.at(-1) : undefined;
  return last?.type === 'ReturnStatement' && last.argument?.type === 'ThisExpression';
}

/** Whether a function calls a builder's method on an instance that has a name, as in `bus.on(name, listener)`. */
export function isBuiltOn({ references, scope }: Binding, { node, analysis }: Definition): boolean {
  const builders = new Set(methodsOf(node, analysis).filter(isBuilder).map(memberName));
  return references.some(
    (use) =>
      builders.has(memberName(scope.analysis.usage(use).parent)) &&
      scope.analysis.scopeAround(use).owner !== scope.owner,
  );
}

const stateful = new WeakMap<t.Node, boolean>();

/** Whether a function mentions a variable from outside it that is assigned somewhere. */
export function usesOuterState(fn: t.Function, analysis: Analysis): boolean {
  const isState = (node: t.Node, binding = analysis.bindings.get(node)): boolean =>
    !!binding?.writes.length && !analysis.contains(fn, binding.scope.node);
  if (!stateful.has(fn)) stateful.set(fn, someNode(fn, isState));
  return stateful.get(fn) === true;
}

/** Whether a method records or prints what it is given, as those of a histogram and a logger do. */
export function isSink(method: t.Function, owner: t.Node, analysis: Analysis): boolean {
  const isOutput = (node: t.Node): boolean => node.type === 'Identifier' && /^(console|stdout|stderr)$/.test(node.name);
  const self = analysis.scopes.get(method)?.bindings.get('this');
  return someNode(owner, isOutput) || !!self?.references.some((node) => isChangedAt(node, analysis));
}
