/**
 * Replaces a local object or array whose members are only ever read and assigned by name with one variable each.
 *
 *     const range = { low: 0 }; if (c) range.low = x; use(range.low);   ->   let rangeLow = 0; if (c) rangeLow = x; ...
 */
import type { types as t } from '@babel/core';
import { isCall, isPrototypeSetter, statementsOf, staticKey } from '../../syntax/shapes';
import { become, walk } from '../../syntax/tree';
import * as b from '../build';
import { capitalize, toWord } from '../names';
import { addComments, at, noteOf, variableOf, type Variable } from '../notes';
import { asDeclaration, refill, type Usages } from './usage';

const MAX_MEMBERS = 16;

interface Candidate {
  statement: t.Statement;
  list: t.Statement[];
  values: Map<string, t.Expression>;
  uses: t.MemberExpression[];
}

function membersOf(literal: t.Node | null | undefined): Map<string, t.Expression> | undefined {
  const items =
    literal?.type === 'ObjectExpression'
      ? literal.properties
      : literal?.type === 'ArrayExpression'
        ? literal.elements
        : undefined;
  if (!items || items.length > MAX_MEMBERS) return undefined;
  const values = new Map<string, t.Expression>();
  for (const [i, item] of items.entries()) {
    if (!item || item.type === 'SpreadElement' || item.type === 'ObjectMethod' || isPrototypeSetter(item))
      return undefined;
    const key = item.type === 'ObjectProperty' ? staticKey(item) : String(i);
    if (key === undefined || values.has(key)) return undefined;
    values.set(key, (item.type === 'ObjectProperty' ? item.value : item) as t.Expression);
  }
  return values;
}

/** Says whether it replaced any. */
export function splitObjects(root: t.Node, usages: Usages): boolean {
  const candidates = new Map<Variable, Candidate>();
  const refused = new Set<Variable>();
  walk(root, (node, parent) => {
    const list = statementsOf(node);
    for (const statement of list ?? []) {
      const { variable, declarator } = asDeclaration(statement) ?? {};
      const values =
        variable && !variable.pinned && !variable.hoisted && !usages.of(variable).captured
          ? membersOf(declarator?.init)
          : undefined;
      if (list && variable && values) candidates.set(variable, { statement, list, values, uses: [] });
    }
    const owner = node.type === 'MemberExpression' ? variableOf(node.object) : undefined;
    const candidate = owner && candidates.get(owner);
    // As a callee it would pass `this`.
    const isReference =
      parent &&
      ((isCall(parent) && parent.callee === node) ||
        ('tag' in parent && parent.tag === node) ||
        ('operator' in parent && parent.operator === 'delete'));
    if (
      node.type === 'MemberExpression' &&
      candidate &&
      !isReference &&
      candidate.values.has(staticKey(node) ?? '\0')
    ) {
      candidate.uses.push(node);
      return false;
    }
    const variable = variableOf(node);
    if (variable && !(parent?.type === 'VariableDeclarator' && parent.id === node)) refused.add(variable);
    return true;
  });
  const replacements = new Map<t.Statement, t.Statement[]>();
  const lists = new Set<t.Statement[]>();
  for (const [owner, { statement, list, values, uses }] of candidates) {
    if (refused.has(owner)) continue;
    const variables = new Map<string | undefined, Variable>();
    const declarations = [...values].map(([key, value]) => {
      const name = (owner.name || 'item') + capitalize(toWord(key));
      const variable: Variable = { name, kind: 'local', synthetic: true };
      variables.set(key, variable);
      const declaration = at(statement, b.declaration('let', b.id(variable), value));
      addComments(declaration, noteOf(statement).comments);
      return declaration;
    });
    for (const use of uses) become(use, at(use, b.mention(variables.get(staticKey(use)) as Variable)));
    replacements.set(statement, declarations);
    lists.add(list);
  }
  const replace = (statement: t.Statement): t.Statement[] => replacements.get(statement) ?? [statement];
  for (const list of lists) refill(list, list.flatMap(replace));
  return lists.size > 0;
}
