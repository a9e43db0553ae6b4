/**
 * Replaces a local object or array whose members are only ever read and assigned by name with one variable each.
 *
 *     const range = { low: 0 }; if (c) range.low = x; use(range.low);    ->    let rangeLow = 0; if (c) rangeLow = x; ...
 *
 * A key that it lacks at first is a variable with no value. A call that only borrows it gets an object of its own.
 */
import type { types as t } from '@babel/core';
import { isPrototypeSetter, isReceiver, statementsOf, staticKey } from '../../syntax/shapes';
import { become, someNode, walk } from '../../syntax/tree';
import * as b from '../build';
import { capitalize, toWord } from '../names';
import { addComments, at, note, noteOf, variableOf, type Loan, type Variable } from '../notes';
import { asDeclaration, assignedBy, refill, type Usages } from './usage';

const MAX_MEMBERS = 16;

interface Candidate {
  statement: t.Statement;
  list: t.Statement[];
  /** Nothing for a key that the literal lacks. */
  values: Map<string, t.Expression | null>;
  isArray: boolean;
  uses: t.MemberExpression[];
  loans: { statement: t.Statement; list: t.Statement[]; argument: t.Node; loan: Loan }[];
}

function membersOf(literal: t.Node | null | undefined): Candidate['values'] | undefined {
  const items =
    literal?.type === 'ObjectExpression'
      ? literal.properties
      : literal?.type === 'ArrayExpression'
        ? literal.elements
        : undefined;
  if (!items || items.length > MAX_MEMBERS) return undefined;
  const values: Candidate['values'] = new Map();
  for (const [i, item] of items.entries()) {
    if (!item || item.type === 'SpreadElement' || item.type === 'ObjectMethod' || isPrototypeSetter(item))
      return undefined;
    const key = item.type === 'ObjectProperty' ? staticKey(item) : String(i);
    if (key === undefined || values.has(key)) return undefined;
    values.set(key, (item.type === 'ObjectProperty' ? item.value : item) as t.Expression);
  }
  return values;
}

/** Says whether the key can be a variable. */
function addKey({ values, isArray }: Candidate, key: string | undefined): boolean {
  if (key === undefined || values.has(key)) return key !== undefined;
  if (isArray || key in Object.prototype || values.size >= MAX_MEMBERS) return false;
  values.set(key, null);
  return true;
}

function findCandidates(root: t.Node, usages: Usages): Map<Variable, Candidate> {
  const candidates = new Map<Variable, Candidate>();
  const refused = new Set<Variable>();
  const lent = new Set<t.Node>();
  const guarded = new Set<t.Node>();
  const lend = (statement: t.Statement, list: t.Statement[]): void => {
    const call =
      statement.type === 'ExpressionStatement' && statement.expression.type === 'CallExpression'
        ? statement.expression
        : undefined;
    // If it throws, a handler would miss what it had assigned.
    const loans = call && !guarded.has(statement) ? noteOf(call).loans : undefined;
    if (
      !call ||
      !loans ||
      someNode(call, (node) => !!assignedBy(node) || (node !== call && !!noteOf(node as t.CallExpression).loans))
    )
      return;
    call.arguments.forEach((argument, i) => {
      const [variable, loan] = [variableOf(argument), loans[i]];
      const candidate = variable && candidates.get(variable);
      const isOnce = call.arguments.filter((other) => variableOf(other) === variable).length === 1;
      if (!candidate || !loan || !isOnce || candidate.isArray || ![...loan.keys].every((key) => addKey(candidate, key)))
        return;
      candidate.loans.push({ statement, list, argument, loan });
      lent.add(argument);
    });
  };
  walk(root, (node, parent) => {
    if (node.type === 'TryStatement' && !guarded.has(node)) walk(node, (item) => void guarded.add(item));
    const list = statementsOf(node) ?? [];
    for (const statement of list) {
      const { variable, declarator } = asDeclaration(statement) ?? {};
      const values =
        variable && !variable.pinned && !variable.hoisted && !usages.of(variable).captured
          ? membersOf(declarator?.init)
          : undefined;
      if (variable && values)
        candidates.set(variable, {
          statement,
          list,
          values,
          isArray: declarator?.init?.type === 'ArrayExpression',
          uses: [],
          loans: [],
        });
      lend(statement, list);
    }
    const owner = node.type === 'MemberExpression' ? variableOf(node.object) : undefined;
    const candidate = owner && candidates.get(owner);
    if (
      node.type === 'MemberExpression' &&
      candidate &&
      !isReceiver(node, parent) &&
      addKey(candidate, staticKey(node))
    ) {
      candidate.uses.push(node);
      return false;
    }
    const variable = variableOf(node);
    if (variable && !lent.has(node) && !(parent?.type === 'VariableDeclarator' && parent.id === node))
      refused.add(variable);
    return true;
  });
  return new Map([...candidates].filter(([variable]) => !refused.has(variable)));
}

/** Gives the new variables. */
export function splitObjects(root: t.Node, usages: Usages): Set<Variable> {
  const made = new Set<Variable>();
  const replacements = new Map<t.Statement, t.Statement[]>();
  const lists = new Set<t.Statement[]>();
  for (const [owner, { statement, list, values, uses, loans }] of findCandidates(root, usages)) {
    const variables = new Map<string | undefined, Variable>();
    const declarations = [...values].map(([key, value]) => {
      const name = (owner.name || 'item') + capitalize(toWord(key));
      const variable: Variable = { name, kind: 'local', synthetic: true };
      variables.set(key, variable);
      made.add(variable);
      const declaration = at(statement, b.declaration('let', b.id(variable), value));
      addComments(declaration, noteOf(statement).comments);
      return declaration;
    });
    const variableAt = (key: string | undefined): Variable => variables.get(key) as Variable;
    for (const use of uses) become(use, at(use, b.mention(variableAt(staticKey(use)))));
    replacements.set(statement, declarations);
    lists.add(list);

    for (const { statement: call, list: around, argument, loan } of loans) {
      const own: Variable = { name: owner.name, kind: 'local', pinned: true };
      const literal = b.object(
        [...values.keys()]
          .filter((key) => loan.keys.has(key))
          .map((key) => b.property(key, b.mention(variableAt(key)))),
      );
      const taken = [...loan.assigned].map((key) =>
        at(
          call,
          b.statement(b.assign(b.id(variableAt(key)), note(b.member(b.mention(own, true), key), { pure: true }))),
        ),
      );
      become(argument, at(argument, b.mention(own, true)));
      replacements.set(call, [
        at(call, b.declaration('const', b.id(own), literal)),
        ...(replacements.get(call) ?? [call]),
        ...taken,
      ]);
      lists.add(around);
    }
  }
  const replace = (statement: t.Statement): t.Statement[] => replacements.get(statement) ?? [statement];
  for (const list of lists) refill(list, list.flatMap(replace));
  return made;
}
