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
  const declarators = ids.map((id, i) =>
    at(
      declarator,
      b.declaration(declaration.kind, id, expression.elements[i] as t.Expression)
        .declarations[0] as t.VariableDeclarator,
    ),
  );
  const statement = analysis.statementAround(call);
  const last = declarators.pop() as t.VariableDeclarator;
  edits.replace(declarator.id, last.id);
  edits.replace(call, last.init as t.Expression);
  edits.insertBefore(
    statement,
    declarators.map((item): t.Statement => {
      const own = at(declaration, { ...b.declaration(declaration.kind, item.id), declarations: [item] });
      return statement === declaration
        ? own
        : at(statement, {
            type: 'ExportNamedDeclaration',
            declaration: own,
            specifiers: [],
            source: null,
            exportKind: 'value',
          });
    }),
  );
}
