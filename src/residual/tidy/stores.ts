/**
 * Merges stores that follow each other with no read in between.
 *
 *     let force = 0; force = -9.81 - k * x;   ->   let force = -9.81 - k * x;
 *     const p = {}; p.x = a; p.y = b;         ->   const p = { x: a, y: b };
 */
import type { types as t } from '@babel/core';
import { staticKey } from '../../syntax/shapes';
import { become, someNode } from '../../syntax/tree';
import * as b from '../build';
import { isMovable, isPure } from '../effects';
import { addComments, at, note, noteOf, variableOf, type Variable } from '../notes';
import { asAssignment, asDeclaration, forEachMention, refill, type Usages } from './usage';

/** `inTry`: a handler may see the variables of outer blocks at any point. */
export function mergeStores(list: t.Statement[], usages: Usages, inTry: boolean, params: readonly Variable[]): void {
  const out: (t.Statement | null)[] = list.slice();
  const local = new Set(params);
  /** Where each variable was last stored to, if it has not been mentioned since. */
  const unread = new Map<Variable, number>();
  const outerUnread = new Set<Variable>();
  const forgetMentions = (node: t.Node): void =>
    void (unread.size > 0 && forEachMention(node, (variable) => unread.delete(variable)));

  list.forEach((statement, i) => {
    const owner = memberStoreOwner(statement);
    const literalAt = owner && unread.get(owner);
    if (owner && literalAt !== undefined && mergeMember(out[literalAt], statement, owner, usages)) {
      [out[i], out[literalAt]] = [out[literalAt] ?? null, null];
      forgetMentions(statement);
      usages.changed = true;
      return void unread.set(owner, i);
    }
    if (mergeAppend(out[i - 1], statement, usages, inTry)) {
      [out[i], out[i - 1]] = [out[i - 1] ?? null, null];
      forgetMentions(statement);
      return void (usages.changed = true);
    }
    const declaration = asDeclaration(statement);
    const assignment = asAssignment(statement);
    const variable = declaration?.variable ?? assignment?.variable;
    const value = declaration?.declarator.init ?? assignment?.assignment.right;
    forgetMentions(variable ? (value ?? b.block([])) : statement);
    const isStraight = statement.type === 'ExpressionStatement' || statement.type === 'VariableDeclaration';
    // Assigning throws if the variable is a constant, in its dead zone, or a global that does not exist.
    const mayThrow = !variable || !usages.isOurs(variable) || (value && !isPure(value));
    if (!isStraight || (inTry && mayThrow)) {
      for (const other of outerUnread) unread.delete(other);
      outerUnread.clear();
    }
    if (!variable || !usages.isOurs(variable) || usages.of(variable).captured || variable.volatile) return;
    // `var x;` stores nothing.
    if (variable.hoisted && !value) return;
    if (declaration && !variable.hoisted) local.add(variable);

    const previous = unread.get(variable);
    const earlier = previous === undefined ? undefined : asDeclaration(out[previous]);
    if (previous !== undefined && value) {
      if (earlier && assignment) {
        earlier.declarator.init = value;
        out[i] = at(statement, out[previous] as t.Statement);
        addComments(out[i], noteOf(statement).comments);
      }
      out[previous] = null;
      usages.of(variable).writes--;
      usages.changed = true;
    }
    if (!value || isPure(value)) unread.set(variable, i);
    else unread.delete(variable);
    if (!local.has(variable)) outerUnread.add(variable);
  });
  for (const [variable, i] of unread) {
    if (!local.has(variable) || !asAssignment(out[i])) continue;
    out[i] = null;
    usages.of(variable).writes--;
    usages.changed = true;
  }
  refill(list, out);
}

/** `s += 'a'; s += 'b' + x;` is `s += 'ab' + x;`. Moves the second into the first. */
function mergeAppend(
  first: t.Statement | null | undefined,
  second: t.Statement,
  usages: Usages,
  inTry: boolean,
): boolean {
  const [a, c] = [first, second].map((item) => {
    const append = item?.type === 'ExpressionStatement' ? item.expression : undefined;
    return append?.type === 'AssignmentExpression' && append.operator === '+=' ? append : undefined;
  });
  const variable = variableOf(a?.left);
  if (!a || !c || !variable || variable !== variableOf(c.left) || a.right.type !== 'StringLiteral') return false;
  if (variable.kind !== 'local' || variable.volatile || variable.pinned) return false;
  let start = c.right;
  while (start.type === 'BinaryExpression' && start.operator === '+') start = start.left as t.Expression;
  if (start.type !== 'StringLiteral') return false;
  // The rest is now evaluated before the variable has had the first piece, so nothing may look at it meanwhile.
  const isUnseen =
    noteOf(a).quiet &&
    !inTry &&
    usages.isOurs(variable) &&
    !usages.of(variable).captured &&
    !someNode(c.right, (node) => variableOf(node) === variable);
  if (start !== c.right && !isUnseen) return false;
  become(start, at(a.right, b.literal(a.right.value + start.value)));
  a.right = c.right;
  note(a, { quiet: noteOf(a).quiet && noteOf(c).quiet });
  addComments(first as t.Statement, noteOf(second).comments);
  return true;
}

function memberStoreOwner(statement: t.Statement): Variable | undefined {
  const store =
    statement.type === 'ExpressionStatement' && noteOf(statement.expression).store ? statement.expression : undefined;
  const member =
    store?.type === 'AssignmentExpression' ? store.left : store?.type === 'CallExpression' ? store.callee : undefined;
  return member?.type === 'MemberExpression' ? variableOf(member.object) : undefined;
}

function mergeMember(
  holder: t.Statement | null | undefined,
  statement: t.Statement,
  owner: Variable,
  usages: Usages,
): boolean {
  const literal = asDeclaration(holder)?.declarator.init;
  const store = (statement as t.ExpressionStatement).expression as t.AssignmentExpression | t.CallExpression;
  const values = (store.type === 'CallExpression' ? store.arguments : [store.right]) as t.Expression[];
  const key = staticKey((store.type === 'CallExpression' ? store.callee : store.left) as t.MemberExpression);
  if (!literal || key === undefined || !values.every((value) => noteOf(value).constant && variableOf(value) !== owner))
    return false;
  if (!isMovable(literal)) return false;

  if (literal.type === 'ArrayExpression') {
    if (store.type === 'AssignmentExpression') {
      if (Number(key) > literal.elements.length) return false;
      literal.elements[Number(key)] = store.right;
    } else if (key === 'pop') literal.elements.pop();
    else if (key === 'push') literal.elements.push(...values);
    else return false;
  } else if (literal.type === 'ObjectExpression' && store.type === 'AssignmentExpression') {
    const property = at(store, b.property(key, store.right));
    addComments(property, noteOf(statement).comments);
    const index = literal.properties.findLastIndex((item) => item.type !== 'SpreadElement' && staticKey(item) === key);
    literal.properties[index < 0 ? literal.properties.length : index] = property;
  } else return false;
  note(literal, { built: true });
  usages.of(owner).reads--;
  return true;
}
