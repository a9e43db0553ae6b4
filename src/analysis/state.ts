/** Signs in the source that a value is there to be changed. They serve messages alone, and prove nothing. */
import type { types as t } from '@babel/core';
import { isCall, isFunction, isMember, unwrap } from '../syntax/shapes';
import { someNode, walk } from '../syntax/tree';
import type { Definition } from './definitions';
import { namesOf } from './functions';
import { memberName } from './members';
import type { Analysis, Binding } from './scope';

const MUTATOR = /^(add|clear|copyWithin|delete|fill|pop|push|reverse|set|shift|sort|splice|unshift)$/;

/** Whether a method of this name changes a collection. */
export function isMutator(key: string | undefined): boolean {
  return key !== undefined && MUTATOR.test(key);
}

/** Whether something inside the value of `node` is changed right there: `node.a.b = 1`, `node.a.push(1)`. */
export function isChangedAt(node: t.Node, analysis: Analysis): boolean {
  const { child, parent } = analysis.usage(node);
  if (!isMember(parent) || parent.object !== child) return false;
  const outer = analysis.usage(parent);
  const isCalled = isCall(outer.parent) && outer.parent.callee === outer.child;
  return analysis.isTarget(parent) || (isCalled ? isMutator(memberName(parent)) : isChangedAt(parent, analysis));
}

const writes = new WeakMap<Binding, { isLater: boolean }[]>();

/** The changes made through a name. `isLater`: in another function than the one that declares it. */
export function writesThrough(binding: Binding): { isLater: boolean }[] {
  const { analysis, owner } = binding.scope;
  const found =
    writes.get(binding) ??
    binding.references
      .filter((node) => isChangedAt(node, analysis))
      .map((node) => ({ isLater: analysis.scopeAround(node).owner !== owner }));
  writes.set(binding, found);
  return found;
}

const assigned = new WeakMap<t.Node, Set<string | undefined>>();

/** Whether a class changes `this[key]` after its constructor. A builder's methods, which return `this`, do not count. */
export function isAssignedByMethods({ node: owner, analysis }: Definition, key: string): boolean {
  let keys = assigned.get(owner);
  if (!keys) {
    assigned.set(owner, (keys = new Set()));
    const found = keys;
    // The methods of a `function` constructor are assigned to its prototype.
    const names = isFunction(owner) ? namesOf(owner, analysis) : undefined;
    const uses = names
      ?.flatMap(({ references }) => references)
      .filter((use) => memberName(analysis.usage(use).parent) === 'prototype');
    for (const holder of uses?.map((use) => analysis.statementAround(use)) ?? [owner])
      walk(holder, (node) => {
        if (node.type === 'ClassMethod' && (node.kind === 'constructor' || returnsThis(node))) return false;
        if (!isMember(node) || unwrap(node.object).type !== 'ThisExpression') return true;
        if (analysis.isTarget(node) || isChangedAt(node, analysis)) found.add(memberName(node));
        return true;
      });
  }
  return keys.has(key);
}

function returnsThis(fn: t.Node): boolean {
  const last = isFunction(fn) && fn.body.type === 'BlockStatement' ? fn.body.body.at(-1) : undefined;
  return last?.type === 'ReturnStatement' && last.argument?.type === 'ThisExpression';
}

const stateful = new WeakMap<t.Node, boolean>();

/** Whether a function mentions a variable from outside it that is assigned somewhere. */
export function usesOuterState(fn: t.Function, analysis: Analysis): boolean {
  const isState = (node: t.Node, binding = analysis.bindings.get(node)): boolean =>
    !!binding?.writes.length && !analysis.contains(fn, binding.scope.node);
  if (!stateful.has(fn)) stateful.set(fn, someNode(fn, isState));
  return stateful.get(fn) === true;
}
