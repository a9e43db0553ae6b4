/** Puts a compiled call into the user's tree. */
import type { types as t } from '@babel/core';
import type { Site } from '../requests/site';
import * as b from '../residual/build';
import { at } from '../residual/notes';
import type { Compiled } from './draft';
import type { Edits } from './edits';

export function place(site: Site, { prelude, expression, factory, isSplit }: Compiled, edits: Edits): void {
  const { analysis, call, parts } = site;
  if (factory) edits.insertBefore(factory.before, [factory.declaration]);
  edits.insertBefore(analysis.statementAround(call), prelude);
  if (!isSplit || !parts) return edits.replace(call, expression);

  const { declarator, names } = parts;
  const ids = [...names.values()];
  if (expression.type !== 'ArrayExpression') {
    edits.replace(declarator.id, at(declarator.id, { type: 'ArrayPattern', elements: ids }));
    return edits.replace(call, expression);
  }
  // Separate declarations can be tree-shaken one by one.
  const declaration = analysis.parents.get(declarator) as t.VariableDeclaration;
  const statement = analysis.statementAround(call);
  const own = ids.slice(0, -1).map((id, i): t.Statement => {
    const made = at(declaration, b.declaration(declaration.kind, id, expression.elements[i] as t.Expression));
    at(declarator, made.declarations[0] as t.Node);
    const exported = { type: 'ExportNamedDeclaration', source: null, exportKind: 'value' } as const;
    return statement === declaration ? made : at(statement, { ...exported, declaration: made, specifiers: [] });
  });
  edits.replace(declarator.id, ids.at(-1) as t.Node);
  edits.replace(call, expression.elements[ids.length - 1] as t.Node);
  edits.insertBefore(statement, own);
}
