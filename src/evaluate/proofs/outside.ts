/**
 * Whether an expression in a library may be an object that was handed in from outside, or part of one. What a call
 * returns is taken to be new, unless it is always its parameter: a library that changes a schema changes the copy that
 * it has just made.
 */
import type { types as t } from '@babel/core';
import { callersOf, declaredFunction } from '../../analysis/functions';
import { memberName } from '../../analysis/members';
import { isConstant, type Analysis } from '../../analysis/scope';
import { isCall, isFunction, isMember, paramsOf, unwrap } from '../../syntax/shapes';
import { someNode } from '../../syntax/tree';
import { ARRAY, factsAt } from '../builtins/table';

export function isHandedIn(source: t.Node | null | undefined, analysis: Analysis, seen = new Set<t.Node>()): boolean {
  const node = source && unwrap(source);
  if (!node || seen.has(node)) return false;
  seen.add(node);
  const any = (...nodes: (t.Node | null | undefined)[]): boolean =>
    nodes.some((item) => isHandedIn(item, analysis, seen));
  if (isMember(node)) return any(node.object);
  if (node.type === 'SpreadElement') return any(node.argument);
  if (node.type === 'ConditionalExpression') return any(node.consequent, node.alternate);
  if (node.type === 'LogicalExpression' || node.type === 'AssignmentExpression') return any(node.left, node.right);
  if (isCall(node) && !isMember(node.callee)) {
    const callee = analysis.bindings.get(node.callee);
    return any(node.arguments[returnedParameter(callee && declaredFunction(callee), analysis)]);
  }
  if (isCall(node))
    return (
      isMember(node.callee) &&
      /^(at|filter|find|get|slice|values|entries)$/.test(memberName(node.callee) ?? '') &&
      any(node.callee, ...node.arguments)
    );
  const binding = analysis.bindings.get(node);
  if (!binding || binding.kind === 'context') return !!binding;
  const assigned = binding.writes
    .map((write) => analysis.usage(write).parent)
    .filter(({ type }) => type === 'AssignmentExpression') as t.AssignmentExpression[];
  if (any(...assigned.map(({ right }) => right))) return true;
  const { node: fn } = binding.scope;
  if (binding.kind !== 'param' || !isFunction(fn)) {
    const loopOf = (item: t.Node): t.Node | undefined => analysis.parents.get(analysis.parents.get(item) as t.Node);
    return binding.declarations.some(
      (item) =>
        item.type === 'VariableDeclarator' && any(item.init ?? (loopOf(item) as t.ForOfStatement | undefined)?.right),
    );
  }
  const { parent } = analysis.usage(fn);
  if (isCall(parent) && isMember(parent.callee) && factsAt(parent.callee, ARRAY)?.calls)
    return any(parent.callee.object, parent.arguments[1]);
  const { calls, isComplete } = callersOf(fn, analysis);
  const position = paramsOf(fn).findIndex((param) => binding.declarations.includes(param));
  const isRest = binding.declarations[0]?.type === 'RestElement';
  return (
    !isComplete ||
    calls.some(({ arguments: args }) =>
      isRest || args.some(({ type }) => type === 'SpreadElement') ? any(...args) : any(args[position]),
    )
  );
}

/** The position of the parameter that a function does nothing but return, or -1. */
function returnedParameter(fn: t.Function | undefined, analysis: Analysis): number {
  if (!fn) return -1;
  const last = fn.body.type === 'BlockStatement' ? fn.body.body.at(-1) : fn.body;
  const result = last?.type === 'ReturnStatement' ? last.argument : last;
  const binding = result && analysis.bindings.get(unwrap(result));
  const returnsEarly = someNode(fn.body, (node) => node.type === 'ReturnStatement' && node !== last);
  return binding && isConstant(binding) && !returnsEarly
    ? paramsOf(fn).findIndex((param) => binding.declarations.includes(param))
    : -1;
}
