/** What the place of a call says about the code that replaces it. */
import type { types as t } from '@babel/core';
import type { Analysis, Scope } from '../analysis/scope';
import { inferredName, isMember, staticKey, type Call } from '../syntax/shapes';
import type { CallKind } from './find';

export interface Site {
  /** It is one of the copies from a loop, whose arguments all have the same names. */
  isCopy?: boolean;
  call: Call;
  kind: CallKind;
  analysis: Analysis;
  scope: Scope;
  /** The name that a function written here would get: `''` for none, nothing where a computed key decides. */
  inferred: string | undefined;
  /** The name that the author has given the result, if any. */
  name: string;
  /** For `const { a, b: c } = specialize.each(...)`: the declarator, and its keys and variables. */
  parts?: { declarator: t.VariableDeclarator; names: Map<string, t.Identifier> };
}

export function siteOf(call: Call, kind: CallKind, analysis: Analysis): Site {
  const { child, parent } = analysis.usage(call);
  const inferred = inferredName(child, parent);
  const parts = kind === 'each' ? partsOf(parent, analysis) : undefined;
  return { call, kind, analysis, scope: analysis.scopeAround(call), inferred, name: givenName(call, analysis), parts };
}

function givenName(node: t.Node, analysis: Analysis): string {
  const { child, parent } = analysis.usage(node);
  // A coverage counter: `const step = (cov.s[3]++, specialize(...))`.
  if (
    parent.type === 'SequenceExpression' &&
    parent.expressions[0]?.type === 'UpdateExpression' &&
    parent.expressions.at(-1) === child
  ) {
    return givenName(parent, analysis);
  }
  if (parent.type === 'AssignmentExpression' && isMember(parent.left)) {
    const { left } = parent;
    const key = left.property.type === 'PrivateName' ? `#${left.property.id.name}` : staticKey(left);
    return key === 'exports' ? '' : (key ?? '');
  }
  return inferredName(child, parent) ?? '';
}

function partsOf(declarator: t.Node, analysis: Analysis): Site['parts'] {
  if (declarator.type !== 'VariableDeclarator' || declarator.id.type !== 'ObjectPattern') return undefined;
  const names = new Map<string, t.Identifier>();
  for (const item of declarator.id.properties) {
    const key = item.type === 'ObjectProperty' ? staticKey(item) : undefined;
    if (key === undefined || names.has(key) || item.type !== 'ObjectProperty' || item.value.type !== 'Identifier')
      return undefined;
    names.set(key, item.value);
  }
  const declaration = analysis.parents.get(declarator) as t.VariableDeclaration;
  const holder = analysis.parents.get(declaration);
  const isStatement =
    analysis.statementAround(declarator) === (holder?.type === 'ExportNamedDeclaration' ? holder : declaration);
  return isStatement && declaration.declarations[0] === declarator && names.size > 0
    ? { declarator, names }
    : undefined;
}
