/** The top-level names that a function loops over. Following a call of it may pay though no argument is known. */
import type { types as t } from '@babel/core';
import { isCall, isMember, staticKey, unwrap } from '../syntax/shapes';
import { walk } from '../syntax/tree';
import type { Analysis, Binding } from './scope';

const VISITS = /^(every|filter|find|findIndex|forEach|map|reduce|some)$/;
const cache = new WeakMap<t.Node, Binding[]>();

export function listsVisitedBy(fn: t.Function, analysis: Analysis): readonly Binding[] {
  let names = cache.get(fn);
  if (names) return names;
  cache.set(fn, (names = []));
  walk(fn.body, (node) => {
    const isVisit = isCall(node) && isMember(node.callee) && VISITS.test(staticKey(node.callee) ?? '');
    const list =
      node.type === 'ForOfStatement' ? node.right : isVisit && isMember(node.callee) ? node.callee.object : undefined;
    const name = list && analysis.bindings.get(unwrap(list));
    if (name?.scope === analysis.root) names.push(name);
  });
  return names;
}
