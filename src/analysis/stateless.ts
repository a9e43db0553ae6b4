/** Constants that are objects with inner state, used only in ways that neither change nor depend on it. */
import type { types as t } from '@babel/core';
import type { Primitive } from '../syntax/build';
import { isMember, staticKey, unwrap } from '../syntax/shapes';
import { isNamedAsPattern } from './receivers';
import { initOf, type Analysis, type Binding } from './scope';

/** Whether a value is only asked for one of these members. */
function isAskedFor(keys: RegExp, node: t.Node, analysis: Analysis): boolean {
  const { child, parent } = analysis.usage(node);
  return (
    isMember(parent) && parent.object === child && !analysis.isTarget(parent) && keys.test(staticKey(parent) ?? '')
  );
}

function isOnlyUsed({ references, scope, exported }: Binding, isHarmless: (reference: t.Node) => boolean): boolean {
  return !exported && !scope.watched && references.every(isHarmless);
}

/** Whether a regular expression, where it is written or through the constant that it initializes, keeps no position. */
export function isStatelessRegExp(
  node: t.RegExpLiteral,
  analysis: Analysis,
  isPattern: (use: t.Node) => boolean,
): boolean {
  if (node.flags.includes('y')) return false;
  // With `g`, `test` and `exec` go on from their last match. The string methods start afresh.
  const isAsked = (use: t.Node): boolean =>
    !node.flags.includes('g') && isAskedFor(/^(test|exec|source|flags)$/, use, analysis);
  const { parent } = analysis.usage(node);
  const binding = parent.type === 'VariableDeclarator' ? analysis.bindings.get(parent.id) : undefined;
  if (binding) return isOnlyUsed(binding, (use) => isAsked(use) || isPattern(use));
  return isAsked(node) || isNamedAsPattern(node, analysis);
}

export interface LookupTable {
  type: 'Set' | 'Map';
  entries: ReadonlyMap<Primitive, Primitive>;
}

/** A `new Set([...])` or `new Map([...])` of literals that is only ever asked. */
export function lookupTableOf(binding: Binding): LookupTable | undefined {
  const init = initOf(binding);
  const type = init?.type === 'NewExpression' && init.callee.type === 'Identifier' ? init.callee.name : undefined;
  if (init?.type !== 'NewExpression' || (type !== 'Set' && type !== 'Map') || binding.scope.lookup(type))
    return undefined;
  const itemsOf = (node: t.Node | null | undefined): (t.Node | null)[] | undefined => {
    const list = node && unwrap(node);
    return list?.type === 'ArrayExpression' ? list.elements : undefined;
  };
  const rows = itemsOf(init.arguments[0])?.map((item) => (type === 'Set' ? [item, item] : (itemsOf(item) ?? [])));
  const isLiteral = (node: t.Node | null): node is t.StringLiteral =>
    /^(String|Numeric|Boolean)Literal$/.test(node?.type ?? '');
  if (!rows?.every((row) => row.length === 2 && row.every(isLiteral)) || init.arguments.length > 1) return undefined;
  if (!isOnlyUsed(binding, (use) => isAskedFor(/^(has|get|size)$/, use, binding.scope.analysis))) return undefined;
  return {
    type,
    entries: new Map(rows.map((row) => row.filter(isLiteral).map(({ value }) => value) as [Primitive, Primitive])),
  };
}
