/**
 * Puts the value of a temporary back where it is used, if that leaves the order of effects as it was.
 *
 *     const x = a[i]; const y = b[i]; out[i] = x + y;   ->   out[i] = a[i] + b[i];
 */
import type { types as t } from '@babel/core';
import { isField, isFunction, isLoop, isMember } from '../../syntax/shapes';
import { become, walk } from '../../syntax/tree';
import * as b from '../build';
import { asCompound, isMovable, negate, pureOperands } from '../effects';
import { addComments, noteOf, variableOf, type Variable } from '../notes';
import { asAssignment, asDeclaration, assigns, forEachMention, refill, type Usages } from './usage';

/** Moves `previous`, if it declares a temporary, into `statement`. */
export function foldInto(previous: t.Statement, statement: t.Statement, usages: Usages): boolean {
  const declaration = asDeclaration(previous);
  const value = declaration?.declarator.init;
  if (!declaration || !value) return false;
  const { variable } = declaration;
  const { reads, writes, captured } = usages.of(variable);
  if (reads !== 1 || writes > 0 || captured || !usages.isOurs(variable) || noteOf(value).declares) return false;
  const isReturned = statement.type === 'ReturnStatement' && variableOf(statement.argument) === variable;
  // Where only an expression will do, the locals of inlined code have to go as well.
  if (
    !variable.synthetic &&
    !usages.isRepeated(variable) &&
    usages.isWhole &&
    !(isReturned && (noteOf(value).built || !noteOf(statement).asWritten))
  )
    return false;

  const head = headOf(statement);
  const search = new Search(variable, value);
  if (head) search.visit(head, statement);
  const use = search.found ?? (isMovable(value) ? anywhereOnce(statement, variable) : undefined);
  if (!use || !keepsMeaning(use.node, use.parent, value)) return false;
  const { comments } = noteOf(use.node);
  become(use.node, value);
  addComments(use.node, comments);
  restyle(use.parent, statement);
  addComments(statement, noteOf(previous).comments);
  return true;
}

/** `!(a === b)` as `a !== b`, and `x = x + y` as `x += y`, now that the operand is in place. */
function restyle(parent: t.Node, statement: t.Statement): void {
  if (parent.type === 'UnaryExpression' && parent.operator === '!')
    become(parent, { ...negate(parent.argument, false) });
  else if (statement.type === 'ExpressionStatement') statement.expression = asCompound(statement.expression);
}

/** The expression that a statement evaluates first, and exactly once. */
function headOf(statement: t.Node): t.Node | null | undefined {
  switch (statement.type) {
    case 'ExpressionStatement':
      return statement.expression;
    case 'ReturnStatement':
    case 'ThrowStatement':
      return statement.argument;
    case 'IfStatement':
      return statement.test;
    case 'SwitchStatement':
      return statement.discriminant;
    case 'ForInStatement':
    case 'ForOfStatement':
      return statement.right;
    case 'ForStatement':
      return statement.init?.type === 'VariableDeclaration' ? headOf(statement.init) : statement.init;
    case 'VariableDeclaration':
      return statement.declarations[0]?.init;
    default:
      return undefined;
  }
}

interface Use {
  node: t.Node;
  parent: t.Node;
}

/** As a callee, `o.m` would pass `this`. Under `typeof`, a missing global would not throw. */
function keepsMeaning(use: t.Node, parent: t.Node, value: t.Node): boolean {
  if (!isMember(value) && variableOf(value)?.kind !== 'global') return true;
  if (parent.type === 'UnaryExpression' && parent.operator === 'typeof') return isMember(value);
  const isCallee =
    ('callee' in parent && parent.callee === use && parent.type !== 'NewExpression') ||
    ('tag' in parent && parent.tag === use);
  return !isCallee || (!isMember(value) && variableOf(value)?.name !== 'eval');
}

/** A mention that is evaluated at most once. */
function anywhereOnce(statement: t.Statement, variable: Variable): Use | undefined {
  let use: Use | undefined;
  walk(statement, (node, parent) => {
    if (parent && variableOf(node) === variable) use = { node, parent };
    return !use && !isLoop(node) && !isFunction(node) && !isField(node);
  });
  return use;
}

/** Walks an expression in the order of evaluation, for as long as what it passes could as well come before `value`. */
class Search {
  found: Use | undefined;

  constructor(
    private readonly variable: Variable,
    private readonly value: t.Node,
  ) {}

  /** Says whether the search may go on past `node`. */
  visit(node: t.Node, parent: t.Node): boolean {
    const { variable, constant, pure, steady } = noteOf(node);
    if (variable === this.variable) {
      this.found = { node, parent };
      return false;
    }
    if (constant) return true;
    if (variable)
      return pure === true && variable.kind === 'local' && !variable.volatile && !assigns(this.value, variable);
    const operands = pureOperands(node);
    const passes = (operands ?? leadingOperands(node)).every((operand) => this.visit(operand, node));
    // A read of a local object could see a store that `value` makes.
    return (
      passes &&
      operands !== undefined &&
      (steady === true ||
        !/^(Member|Call|New)Expression$|^SpreadElement$/.test(node.type) ||
        (node.type !== 'NewExpression' && noteOf((node as t.CallExpression).callee ?? node).constant === true))
    );
  }
}

/** The operands that an operation with effects always evaluates before it does anything itself. */
function leadingOperands(node: t.Node): t.Node[] {
  const parts = (member: t.MemberExpression): t.Node[] =>
    member.computed ? [member.object, member.property] : [member.object];
  switch (node.type) {
    case 'BinaryExpression':
      return [node.left, node.right];
    case 'LogicalExpression':
      return [node.left];
    case 'ConditionalExpression':
      return [node.test];
    case 'UnaryExpression':
    case 'SpreadElement':
    case 'AwaitExpression':
    case 'YieldExpression':
      return node.argument ? [node.argument] : [];
    case 'MemberExpression':
      return parts(node);
    case 'OptionalMemberExpression':
      return [node.object];
    case 'OptionalCallExpression':
      return [node.callee];
    case 'CallExpression':
    case 'NewExpression':
      // Looking up `push` on a local array has no effect.
      return [
        ...(noteOf(node).store && node.callee.type === 'MemberExpression' ? [node.callee.object] : [node.callee]),
        ...node.arguments,
      ];
    case 'TemplateLiteral':
      return node.expressions.slice(0, 1);
    case 'ObjectProperty':
      return [node.key];
    case 'UpdateExpression':
      return node.argument.type === 'MemberExpression' ? parts(node.argument) : [];
    case 'AssignmentExpression': {
      const { left, operator, right } = node;
      if (left.type === 'MemberExpression') return operator === '=' ? [...parts(left), right] : parts(left);
      if (operator === '=') return [right];
      const variable = variableOf(left);
      return variable && !/&&|\|\||\?\?/.test(operator) && !variable.pinned ? [b.mention(variable), right] : [];
    }
    default:
      return [];
  }
}

/** Moves a temporary that cannot notice the delay to its one use, which may be in a branch that seldom runs. */
export function sinkMovable(list: t.Statement[], usages: Usages): void {
  const waiting = new Map<Variable, number>();
  const out: (t.Statement | null)[] = list.slice();
  list.forEach((statement, i) => {
    const due: Variable[] = [];
    if (waiting.size > 0) forEachMention(statement, (variable) => void (waiting.has(variable) && due.push(variable)));
    for (const variable of due) {
      const from = waiting.get(variable) as number;
      waiting.delete(variable);
      if (!foldInto(list[from] as t.Statement, statement, usages)) continue;
      out[from] = null;
      usages.changed = true;
    }
    const { variable, declarator } = asDeclaration(statement) ?? {};
    if (variable?.synthetic && declarator?.init && usages.of(variable).reads === 1 && isMovable(declarator.init))
      waiting.set(variable, i);
  });
  refill(list, out);
}

/** Replaces a temporary that only copies a variable, while that variable keeps its value. */
export function propagateCopies(list: t.Statement[], usages: Usages): void {
  const out: (t.Statement | null)[] = list.slice();
  list.forEach((statement, start) => {
    const declaration = asDeclaration(statement);
    const value = declaration?.declarator.init;
    // A fused generator's `yield id` would give `const id2 = id`.
    const isNeedless = declaration?.variable.synthetic || declaration?.variable.name === variableOf(value)?.name;
    if (!declaration || !value || !isNeedless || !usages.isOurs(declaration.variable)) return;
    const usage = usages.of(declaration.variable);
    const { variable: source, constant, pure } = noteOf(value);
    const isSteady = source?.kind === 'local' && pure && !source.volatile && !usage.captured;
    // At the call itself, a copy holds the value for code that stands somewhere else.
    const isLiteral =
      constant && value.type.endsWith('Literal') && !(value.type === 'StringLiteral' && value.value.length > 80);
    if (usage.writes > 0 || !(isLiteral || (constant && source?.kind === 'local') || isSteady)) return;

    const mentions: t.Node[] = [];
    let end = start + 1;
    while (end < list.length && mentions.length < usage.reads) {
      const next = list[end++] as t.Statement;
      forEachMention(next, (variable, node) => void (variable === declaration.variable && mentions.push(node)));
      // In `x = f(copy)` the copy is read before `x` changes.
      const checked = mentions.length === usage.reads ? (asAssignment(next)?.assignment.right ?? next) : next;
      if (source && !constant && assigns(checked, source)) return;
    }
    if (mentions.length !== usage.reads) return;
    for (const node of mentions) become(node, { ...b.copy(value), loc: source ? node.loc : value.loc });
    for (const next of list.slice(start + 1, end))
      if (next.type === 'ExpressionStatement') next.expression = asCompound(next.expression);
    if (source) {
      usages.of(source).reads += mentions.length - 1;
      usages.of(source).captured ||= usage.captured;
    }
    out[start] = null;
    usages.changed = true;
  });
  refill(list, out);
}
