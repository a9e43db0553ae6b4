/**
 * Which calls to compile in this round. The rest wait until the file has been analysed again.
 *
 *     const a = specialize(f, 1);  specialize(a, 2)      // the template is a variant: that goes first
 *     function outer(flag) { return specialize(g, flag); }
 *     specialize(outer, true)                            // goes first, and makes `flag` known to the copy
 */
import type { types as t } from '@babel/core';
import { declaredFunction } from '../analysis/functions';
import type { Analysis } from '../analysis/scope';
import { isFunction, isMember, unwrap, type Call } from '../syntax/shapes';

export function readyCalls(pending: readonly Call[], analysis: Analysis): Call[] {
  const calls = new Set<t.Node>(pending);
  const templates = new Map<t.Node, Call[]>();
  const waiting = new Set<t.Node>();
  for (const call of pending) {
    const origin = originOf(call.arguments[0], analysis);
    if (origin && calls.has(origin)) waiting.add(call);
    else if (origin && isFunction(origin) && !templates.get(origin)?.push(call)) templates.set(origin, [call]);
  }
  for (const call of pending) {
    let inTemplate = false;
    for (let node = analysis.parents.get(call); node; node = analysis.parents.get(node)) {
      const fn = node;
      if (templates.get(fn)?.some((user) => !analysis.contains(fn, user))) inTemplate = true;
      if (calls.has(node) && !inTemplate) waiting.add(node);
    }
    if (inTemplate) waiting.add(call);
  }
  const ready = pending.filter((call) => !waiting.has(call));
  return ready.length > 0 ? ready : pending.slice(0, 1);
}

/** The function or call that an expression's value is written as, following constants and members. */
function originOf(start: t.Node | null | undefined, analysis: Analysis): t.Node | undefined {
  const seen = new Set<t.Node>();
  let node = start && unwrap(start);
  while (node && !seen.has(node)) {
    seen.add(node);
    const binding = analysis.bindings.get(node);
    const [declaration] = binding?.declarations ?? [];
    const next = isMember(node)
      ? node.object
      : declaration?.type === 'VariableDeclarator'
        ? declaration.init
        : binding && declaredFunction(binding);
    if (!next) return node;
    node = unwrap(next);
  }
  return undefined;
}
