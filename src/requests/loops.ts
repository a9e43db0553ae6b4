/**
 * A call of the API in a loop over known data gives a variant for each item. The loop is made the template of a call with
 * no flags, so that the evaluator unrolls it. Its copies of the call are then compiled in the next round. The same
 * goes for a top-level call of a function that passes its arguments on to the API.
 *
 *     for (const n of [2, 3]) all[n] = specialize(f, n);   ->   all[2] = specialize(f, 2); all[3] = specialize(f, 3);
 */
import type { types as t } from '@babel/core';
import { namesOf } from '../analysis/functions';
import { isConstant, type Analysis } from '../analysis/scope';
import * as b from '../residual/build';
import { at } from '../residual/notes';
import { isCall, isFunction, isLoop, isMember, statementsOf, staticKey, type Call } from '../syntax/shapes';
import { mapChildren, someNode, walk } from '../syntax/tree';

/** A loop, or a call of `map` or of a factory, with what stands in its place while it is tried. */
export interface Expansion {
  original: t.Node;
  standIn: t.Node;
  parent: t.Node;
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
    for (const place of outermost ? [outermost] : factoryCallsOf(call, analysis))
      loops.set(place, [...(loops.get(place) ?? []), call]);
  }
  for (const loop of loops.keys())
    if ([...loops.keys()].some((other) => other !== loop && analysis.contains(other, loop))) loops.delete(loop);
  return loops;
}

/** In `const keyer = (...parts) => specialize(makeKey, parts)`: the top-level calls of `keyer` whose arguments may be known. */
function factoryCallsOf(call: Call, analysis: Analysis): t.Node[] {
  const { owner } = analysis.scopeAround(call);
  const isOwn = (item: t.Node): boolean => analysis.bindings.get(item)?.scope.owner === owner;
  if (!isFunction(owner.node) || !call.arguments.slice(1).some((item) => someNode(item, isOwn))) return [];
  const isUnknown = (item: t.Node): boolean => {
    const isGlobal =
      item.type === 'Identifier' && !analysis.bindings.has(item) && analysis.root.lookup(item.name) === undefined;
    const { child, parent } = analysis.usage(item);
    return (
      isGlobal &&
      ((isMember(parent) && parent.object === child) || (isCall(parent) && parent.callee === child)) &&
      !/^(Array|Math|Number|Object|String)$/.test(item.name)
    );
  };
  return namesOf(owner.node, analysis)
    .flatMap((name) => (name.scope === analysis.root && isConstant(name) ? name.references : []))
    .flatMap((use) => {
      const { child, parent } = analysis.usage(use);
      const isAtTop =
        parent.type === 'CallExpression' && parent.callee === child && analysis.scopeAround(parent) === analysis.root;
      return isAtTop && !someNode(parent, isUnknown) && canBeWrapped(parent, analysis) ? [parent] : [];
    });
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
export function wrapLoop(loop: t.Node, inner: Call[], analysis: Analysis): Expansion {
  const holder = analysis.parents.get(loop) as t.Node;
  const isAlone =
    holder.type === 'ExpressionStatement' &&
    /^(BlockStatement|Program)$/.test(analysis.parents.get(holder)?.type ?? '');
  const original = isAlone ? holder : loop;
  const isStatement = isAlone || isLoop(loop);
  const [first] = inner as [Call];
  const body = isStatement ? [original as t.Statement] : [at(original, b.returns(original as t.Expression))];
  const template = at(original, b.arrow([], body));
  at(original, template.body);
  const call = at(original, b.call(b.copy(first.callee as t.Expression), [template]));
  const run = at(original, b.call(call, []));
  const standIn = isStatement ? at(original, b.statement(run)) : run;
  const parent = analysis.parents.get(original) as t.Node;
  mapChildren(parent, (child) => (child === original ? standIn : child));
  return { original, standIn, parent, call, inner };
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
