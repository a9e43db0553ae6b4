/**
 * A call of the API in a loop over known data gives a variant for each item. The loop is made the template of a call with
 * no flags, so that the evaluator unrolls it. Its copies of the call are then compiled in the next round.
 *
 *     for (const n of [2, 3]) all[n] = specialize(f, n);   ->   all[2] = specialize(f, 2); all[3] = specialize(f, 3);
 */
import type { types as t } from '@babel/core';
import type { Analysis } from '../analysis/scope';
import * as b from '../residual/build';
import { at } from '../residual/notes';
import { isCall, isFunction, isLoop, isMember, statementsOf, staticKey, type Call } from '../syntax/shapes';
import { mapChildren, someNode, walk } from '../syntax/tree';

/** A loop, or a call of `map` or the like, with what stands in its place while it is tried. */
export interface Expansion {
  original: t.Node;
  standIn: t.Node;
  /** The call of the API inside `standIn`. */
  call: Call;
  /** The calls that it is for. */
  inner: Call[];
}

/** The outermost loops whose variables the fixed arguments of these calls mention. */
export function findLoops(calls: readonly Call[], analysis: Analysis): Map<t.Node, Call[]> {
  const loops = new Map<t.Node, Call[]>();
  for (const call of calls) {
    let [outermost, isUsed]: [t.Node | undefined, boolean] = [undefined, false];
    for (let node = analysis.parents.get(call); node && node !== analysis.program; node = analysis.parents.get(node)) {
      const loop = isLoop(node) ? node : isFunction(node) ? visitOf(node, analysis) : undefined;
      if (isFunction(node) && !loop) break;
      const inside = node;
      const isInner = (item: t.Node, scope = analysis.bindings.get(item)?.scope): boolean =>
        !!scope && analysis.contains(inside, scope.node) && !analysis.contains(call, scope.node);
      isUsed ||= !!loop && call.arguments.some((item) => someNode(item, isInner));
      if (loop && isUsed && canBeWrapped(loop, analysis)) outermost = loop;
    }
    if (outermost) loops.set(outermost, [...(loops.get(outermost) ?? []), call]);
  }
  for (const loop of loops.keys())
    if ([...loops.keys()].some((other) => other !== loop && analysis.contains(other, loop))) loops.delete(loop);
  return loops;
}

/** The `list.map(fn)` that a function is the callback of. */
function visitOf(fn: t.Function, analysis: Analysis): t.Node | undefined {
  const { child, parent } = analysis.usage(fn);
  const key =
    isCall(parent) && parent.arguments[0] === child && isMember(parent.callee) ? staticKey(parent.callee) : undefined;
  return parent.type === 'CallExpression' && /^(flatMap|forEach|map)$/.test(key ?? '') ? parent : undefined;
}

/** Whether it means the same inside an arrow function, and its code will mean the same outside one again. */
function canBeWrapped(loop: t.Node, analysis: Analysis): boolean {
  const parent = analysis.parents.get(loop) as t.Node;
  const { owner } = analysis.scopeAround(loop);
  const isOwn = (node: t.Node): boolean => analysis.scopeAround(node).owner === owner;
  const leaves = (node: t.Node): boolean =>
    /^(Return(Statement)|(Await|Yield)Expression|FunctionDeclaration|Super)$/.test(node.type) ||
    (node.type === 'VariableDeclaration' && node.kind !== 'const' && node.kind !== 'let') ||
    (node.type === 'ForOfStatement' && node.await) ||
    ((node.type === 'BreakStatement' || node.type === 'ContinueStatement') && !!node.label);
  const isStatement = !isLoop(loop) || (!!statementsOf(parent) && parent.type !== 'SwitchCase');
  return isStatement && !owner.watched && !someNode(loop, (node) => leaves(node) && isOwn(node));
}

/** Changes the tree. */
export function wrapLoop(original: t.Node, inner: Call[], analysis: Analysis): Expansion {
  const [first] = inner as [Call];
  const body = isLoop(original) ? [original] : [at(original, b.returns(original as t.Expression))];
  const template = at(original, b.arrow([], body));
  at(original, template.body);
  const call = at(original, b.call(b.copy(first.callee as t.Expression), [template]));
  const run = at(original, b.call(call, []));
  const standIn = isLoop(original) ? at(original, b.statement(run)) : run;
  mapChildren(analysis.parents.get(original) as t.Node, (child) => (child === original ? standIn : child));
  return { original, standIn, call, inner };
}

/** The copies of the calls in an unrolled loop. Nothing if one of them is still inside a loop or a callback. */
export function copiesIn(unrolled: t.Function, { inner }: Expansion): t.Node[] | undefined {
  const places = new Set(inner.map(({ loc }) => loc));
  const copies: t.Node[] = [];
  let isFlat = true;
  walk(unrolled.body, (node) => {
    const isCopy = (item: t.Node): boolean => isCall(item) && places.has(item.loc);
    if (isCopy(node)) copies.push(node);
    else if ((isLoop(node) || isFunction(node)) && someNode(node, isCopy)) isFlat = false;
    return !isCopy(node);
  });
  return isFlat && copies.length > 0 ? copies : undefined;
}
