/**
 * Gets rid of the variables that carry the result of inlined code.
 *
 *     if (c) r = a; else r = b;                          ->   r = c ? a : b;
 *     l: { ... r = false; break l; ... } if (!r) return;   ->   l: { ... return; ... }
 */
import type { types as t } from '@babel/core';
import { isFunction, isLoop, statementsOf } from '../../syntax/shapes';
import { walk } from '../../syntax/tree';
import * as b from '../build';
import { isBoolean, negate } from '../effects';
import { addComments, at, note, noteOf, variableOf, type Variable } from '../notes';
import { asAssignment, asDeclaration, bodyOf, forEachMention, isJump, type Usages } from './usage';

function onlyAssignment(arm: t.Statement | null | undefined): ReturnType<typeof asAssignment> {
  const body = bodyOf(arm);
  return body.length === 1 ? asAssignment(body[0]) : undefined;
}

export function collapseChoice(node: t.IfStatement, usages: Usages): t.Statement | undefined {
  const [yes, no] = [onlyAssignment(node.consequent), onlyAssignment(node.alternate)];
  if (!yes?.variable.result || yes.variable !== no?.variable) return undefined;
  const [a, c] = [yes.assignment.right, no.assignment.right];
  const logic = asLogic(node.test, a, c);
  // A ladder of returns reads better than nested conditionals.
  if (!logic && usages.isWhole && [a, c].some(isNestedChoice)) return undefined;
  usages.of(yes.variable).writes--;
  const statement = at(
    node,
    b.statement(b.assign(yes.assignment.left, at(node, logic ?? b.conditional(node.test, a, c)))),
  );
  for (const source of [...bodyOf(node.alternate), ...bodyOf(node.consequent), node])
    addComments(statement, noteOf(source).comments);
  return statement;
}

function isNestedChoice(node: t.Node): boolean {
  return (
    node.type === 'ConditionalExpression' &&
    [node.consequent, node.alternate].some(({ type }) => type === 'ConditionalExpression')
  );
}

function asLogic(test: t.Expression, yes: t.Expression, no: t.Expression): t.Expression | undefined {
  const literal = (node: t.Node): boolean | undefined => (node.type === 'BooleanLiteral' ? node.value : undefined);
  const [a, c] = [literal(yes), literal(no)];
  if (a === false) return c === true ? negate(test, false) : b.logical('&&', negate(test, false), no);
  if (c === true) return b.logical('||', negate(test, false), yes);
  if (!isBoolean(test)) return undefined;
  if (a === true) return c === false ? test : b.logical('||', test, no);
  return c === false ? b.logical('&&', test, yes) : undefined;
}

/** `let r = a; if (r) r = b;` is `let r = a && b;`. Moves `statement` into `previous`. */
export function collapseLogical(previous: t.Statement, statement: t.Statement, usages: Usages): boolean {
  const { operator } = noteOf(statement);
  const declaration = asDeclaration(previous);
  const left = declaration?.declarator.init;
  if (!operator || !left || statement.type !== 'IfStatement' || statement.alternate) return false;
  const right = onlyAssignment(statement.consequent);
  const usage = usages.of(declaration.variable);
  if (right?.variable !== declaration.variable || usage.writes !== 1) return false;
  declaration.declarator.init = at(statement, b.logical(operator, left, right.assignment.right));
  usage.writes--;
  usage.reads -= operator === '??' ? 2 : 1;
  return true;
}

/** A small statement that uses a result, and the way to rebuild it around another expression. */
interface Consumer {
  variable: Variable;
  apply(value: t.Expression, source: t.Statement): t.Statement;
}

function consumerOf(statement: t.Statement, usages: Usages, mayMoveReturns: boolean): Consumer | undefined {
  const assignment = asAssignment(statement);
  const head =
    statement.type === 'ReturnStatement'
      ? statement.argument
      : statement.type === 'IfStatement'
        ? statement.test
        : assignment?.assignment.right;
  const isNegated = head?.type === 'UnaryExpression' && head.operator === '!';
  const variable = variableOf(isNegated ? head.argument : head);
  if (!variable?.result || usages.of(variable).reads !== 1 || !usages.isOurs(variable)) return undefined;
  const operand = (value: t.Expression): t.Expression =>
    isNegated ? negate(value, statement.type === 'IfStatement') : value;
  if (statement.type === 'ReturnStatement') {
    return mayMoveReturns ? { variable, apply: (value, source) => at(source, b.returns(operand(value))) } : undefined;
  }
  const isCopyable = (item: t.Statement): boolean => {
    const inner = asAssignment(item);
    const value =
      item.type === 'ReturnStatement' && mayMoveReturns
        ? (item.argument ?? b.literal(null))
        : inner?.variable.result && inner.assignment.right;
    return value ? noteOf(value).constant === true && !variableOf(value) : isJump(item);
  };
  const recount = (items: t.Statement[], by: number): void => {
    for (const item of items) {
      const written = asAssignment(item)?.variable;
      if (written) usages.of(written).writes += by;
    }
  };
  if (assignment) {
    if (!assignment.variable.result) return undefined;
    let extra = 0;
    const apply: Consumer['apply'] = (value, source) => {
      recount([statement], extra);
      extra = 1;
      return at(source, b.statement(b.assign(b.copy(assignment.assignment.left), operand(value))));
    };
    return { variable, apply };
  }
  if (statement.type !== 'IfStatement' || statement.alternate) return undefined;
  const exit = bodyOf(statement.consequent);
  const last = exit.at(-1);
  if (exit.length > 2 || !exit.every(isCopyable) || !(isJump(last) || last?.type === 'ReturnStatement'))
    return undefined;
  let extra = 0;
  const apply: Consumer['apply'] = (value, source) => {
    recount(exit, extra);
    extra = 1;
    return at(source, b.branch(operand(value), exit.map(b.copy)));
  };
  return { variable, apply };
}

type Site = [list: t.Statement[], index: number];

function assignmentsIn(producer: t.Statement, variable: Variable, inLoops: boolean): Site[] {
  const sites: Site[] = [];
  walk(producer, (node) => {
    // A handler or a disposal would come between the assignment and its use.
    if (node.type === 'TryStatement' || noteOf(node).barrier || isFunction(node) || (!inLoops && isLoop(node)))
      return false;
    const list = statementsOf(node);
    list?.forEach((item, i) => void (asAssignment(item)?.variable === variable && sites.push([list, i])));
    return true;
  });
  return sites;
}

/** Moves `statement` to each place in `producer` that assigns the result which it uses. */
export function sinkInto(
  producer: t.Statement,
  statement: t.Statement,
  usages: Usages,
  mayMoveReturns: boolean,
): boolean {
  const consumer =
    producer.type === 'ExpressionStatement' || producer.type === 'VariableDeclaration'
      ? undefined
      : consumerOf(statement, usages, mayMoveReturns);
  if (!consumer) return false;
  const sites = assignmentsIn(producer, consumer.variable, true);
  const usage = usages.of(consumer.variable);
  if (sites.length === 0 || sites.length !== usage.writes) return false;
  for (const [list, i] of sites) {
    const source = list[i] as t.Statement;
    const value = asAssignment(source)?.assignment.right as t.Expression;
    list[i] = consumer.apply(value, source);
    addComments(list[i], noteOf(source).comments);
  }
  addComments(producer, noteOf(statement).comments);
  usage.reads = usage.writes = 0;
  return true;
}

/**
 * `l: { if (c) { r = null; break l; } r = {}; } if (r) use(r);` is `l: { if (c) break l; const r = {}; use(r); }`.
 * Moves `statement` to the one place in `producer` where its test can succeed.
 */
export function threadInto(producer: t.Statement, statement: t.Statement, usages: Usages): boolean {
  if (
    statement.type !== 'IfStatement' ||
    statement.alternate ||
    (producer.type !== 'LabeledStatement' && producer.type !== 'IfStatement')
  )
    return false;
  const { test } = statement;
  const isNullTest =
    test.type === 'BinaryExpression' && /^!==?$/.test(test.operator) && test.right.type === 'NullLiteral';
  const variable = variableOf(isNullTest ? test.left : test);
  if (!variable?.result || !usages.isOurs(variable)) return false;
  const usage = usages.of(variable);
  const mentions: t.Node[] = [];
  forEachMention(statement, (other, node) => void (other === variable && mentions.push(node)));
  const sites = assignmentsIn(producer, variable, true);
  const fails = ([list, i]: Site): boolean => {
    const value = asAssignment(list[i])?.assignment.right;
    return value?.type === 'NullLiteral' || (!isNullTest && value?.type === 'BooleanLiteral' && !value.value);
  };
  const [site, ...others] = sites.filter((item) => !fails(item));
  if (!site || others.length > 0 || sites.length !== usage.writes || mentions.length !== usage.reads || usage.captured)
    return false;
  if (!assignmentsIn(producer, variable, false).some(([list]) => list === site[0])) return false;

  const source = site[0][site[1]] as t.Statement;
  const value = asAssignment(source)?.assignment.right as t.Expression;
  const succeeds = noteOf(source).truthy === true || (value.type === 'BooleanLiteral' && value.value);
  const own: Variable = { name: variable.name, kind: 'local', synthetic: true };
  for (const node of mentions) note(node, { variable: own });
  Object.assign(usages.of(own), { reads: mentions.length - (succeeds ? 1 : 0) });
  usages.declare(own);
  const declaration = at(source, b.declaration('const', b.id(own), value));
  for (const [list, i] of sites)
    list.splice(
      i,
      1,
      ...(list === site[0] ? [declaration, ...(succeeds ? bodyOf(statement.consequent) : [statement])] : []),
    );
  addComments(producer, noteOf(statement).comments);
  usage.reads = usage.writes = 0;
  return true;
}
