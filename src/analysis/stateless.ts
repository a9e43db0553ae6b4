/** Constants that are objects with inner state, used only in ways that neither change nor depend on it. */
import type { types as t } from '@babel/core';
import type { Primitive } from '../syntax/build';
import { isCall, isMember, staticKey, unwrap } from '../syntax/shapes';
import type { Analysis, Binding } from './scope';

/** The ways in which a value may be used: by the name of a method, as its owner or as its argument, or by being called. */
interface Uses {
  ownerOf?: RegExp;
  argumentOf?: RegExp;
  callee?: boolean;
}

function isUsedAs(node: t.Node, analysis: Analysis, uses: Uses): boolean {
  const { child, parent } = analysis.usage(node);
  if (isMember(parent))
    return parent.object === child && !analysis.isTarget(parent) && !!uses.ownerOf?.test(staticKey(parent) ?? '');
  if (!isCall(parent)) return parent.type === 'ExportSpecifier';
  return parent.callee === child
    ? !!uses.callee
    : isMember(parent.callee) && !!uses.argumentOf?.test(staticKey(parent.callee) ?? '');
}

export function isOnlyUsedAs({ references, scope }: Binding, uses: Uses): boolean {
  return !scope.watched && references.every((reference) => isUsedAs(reference, scope.analysis, uses));
}

export function initOf({ declarations: [node] }: Binding): t.Expression | undefined {
  return node?.type === 'VariableDeclarator' && node.id.type === 'Identifier' && node.init
    ? unwrap(node.init)
    : undefined;
}

/** Whether a regular expression, where it is written or through the constant that it initializes, keeps no position. */
export function isStatelessRegExp(node: t.RegExpLiteral, analysis: Analysis): boolean {
  if (node.flags.includes('y')) return false;
  // With `g`, `test` and `exec` go on from their last match. The string methods start afresh.
  const uses = {
    ownerOf: node.flags.includes('g') ? undefined : /^(test|exec|source|flags)$/,
    argumentOf: /^(match(All)?|replace(All)?|search|split)$/,
  };
  const { parent } = analysis.usage(node);
  const binding = parent.type === 'VariableDeclarator' ? analysis.bindings.get(parent.id) : undefined;
  return binding ? !binding.exported && isOnlyUsedAs(binding, uses) : isUsedAs(node, analysis, uses);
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
  if (binding.exported || !isOnlyUsedAs(binding, { ownerOf: /^(has|get|size)$/ })) return undefined;
  return {
    type,
    entries: new Map(rows.map((row) => row.filter(isLiteral).map(({ value }) => value) as [Primitive, Primitive])),
  };
}
