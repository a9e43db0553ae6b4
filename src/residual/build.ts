/** Builders for residual code. They are plain literals, since Babel's own validate every field on every call. */
import type { types as t } from '@babel/core';
import { isArrayIndex, isFunction, isIdentifierName } from '../syntax/shapes';
import { fieldsOf, hostTypes, mapChildren } from '../syntax/tree';
import { at, note, type Label, type Variable } from './notes';

export type Primitive = undefined | null | boolean | number | string | bigint;
export type Argument = t.Expression | t.SpreadElement;

export function name(text: string): t.Identifier {
  return { type: 'Identifier', name: text };
}

/** A variable where it is declared or assigned. */
export function id(variable: Variable): t.Identifier {
  return note(name(variable.name), { variable });
}

/** A mention of a variable that is sure to be initialized. */
export function mention(variable: Variable, constant = false): t.Identifier {
  return note(name(variable.name), { variable, pure: true, constant });
}

export function literal(value: Primitive): t.Expression {
  return note(bareLiteral(value), { pure: true, constant: true });
}

function bareLiteral(value: Primitive): t.Expression {
  switch (typeof value) {
    case 'string':
      return { type: 'StringLiteral', value };
    case 'boolean':
      return { type: 'BooleanLiteral', value };
    case 'number':
      if (value < 0 || Object.is(value, -0)) return unary('-', literal(-value));
      // Where `NaN`, `Infinity` or `undefined` is shadowed, the naming step spells it another way.
      return Number.isFinite(value) ? { type: 'NumericLiteral', value } : name(String(value));
    case 'bigint':
      return value < 0n ? unary('-', literal(-value)) : bigint(value);
    default:
      return value === null ? { type: 'NullLiteral' } : name('undefined');
  }
}

/** Babel 7 holds a bigint as text, and Babel 8 as a bigint. */
function bigint(value: bigint): t.BigIntLiteral {
  const types = hostTypes();
  return types.bigIntLiteral(('TupleExpression' in types.VISITOR_KEYS ? String(value) : value) as string);
}

/** A string in the file's own style. Babel prints double quotes unless it is given the raw text. */
export function quoted(value: string, quote: string): t.StringLiteral {
  return {
    type: 'StringLiteral',
    value,
    extra: quote === "'" ? { raw: singleQuoted(value), rawValue: value } : undefined,
  };
}

function singleQuoted(text: string): string {
  const escapes: Partial<Record<string, string>> = { '\\"': '"', "'": "\\'", '\u2028': '\\u2028', '\u2029': '\\u2029' };
  return `'${JSON.stringify(text)
    .slice(1, -1)
    .replace(/\\.|['\u2028\u2029]/g, (match) => escapes[match] ?? match)}'`;
}

export function template(parts: readonly (string | t.Expression)[]): t.TemplateLiteral {
  const texts = [''];
  for (const part of parts) texts.push(typeof part === 'string' ? texts.pop() + part : '');
  const expressions = parts.filter((part) => typeof part !== 'string');
  const quasis = texts.map((cooked, i): t.TemplateElement => ({
    type: 'TemplateElement',
    value: { cooked, raw: rawText(cooked) },
    tail: i === expressions.length,
  }));
  return { type: 'TemplateLiteral', quasis, expressions };
}

function rawText(text: string): string {
  return JSON.stringify(text)
    .slice(1, -1)
    .replace(/\\.|`|\$\{|[\u2028\u2029]/g, (match) => {
      if (match === '\\"') return '"';
      if (match.startsWith('\\')) return match;
      return match === '`' || match === '${' ? `\\${match}` : `\\u${match.charCodeAt(0).toString(16)}`;
    });
}

export function unary(operator: t.UnaryExpression['operator'], argument: t.Expression): t.UnaryExpression {
  return { type: 'UnaryExpression', operator, argument, prefix: true };
}

export function binary(
  operator: t.BinaryExpression['operator'],
  left: t.Expression,
  right: t.Expression,
): t.BinaryExpression {
  const node: t.BinaryExpression = { type: 'BinaryExpression', operator, left, right };
  return operator === '===' || operator === '!==' ? note(node, { pure: true }) : node;
}

export function logical(
  operator: t.LogicalExpression['operator'],
  left: t.Expression,
  right: t.Expression,
): t.Expression {
  // `a && (b && c)` reads better as `a && b && c`, and is the same.
  if (right.type === 'LogicalExpression' && right.operator === operator) {
    return logical(operator, logical(operator, left, right.left), right.right);
  }
  return { type: 'LogicalExpression', operator, left, right };
}

export function conditional(test: t.Expression, consequent: t.Expression, alternate: t.Expression): t.Expression {
  return { type: 'ConditionalExpression', test, consequent, alternate };
}

export function sequence(items: t.Expression[]): t.Expression {
  const expressions = items.flatMap((item) => (item.type === 'SequenceExpression' ? item.expressions : [item]));
  return expressions.length === 1 ? (expressions[0] as t.Expression) : { type: 'SequenceExpression', expressions };
}

export function assign(
  left: t.AssignmentExpression['left'],
  right: t.Expression,
  operator = '=',
): t.AssignmentExpression {
  return { type: 'AssignmentExpression', operator, left, right };
}

function keyLiteral(key: string): t.Expression {
  return literal(isArrayIndex(key) ? Number(key) : key);
}

export function member(object: t.Expression, key: string | t.Expression): t.MemberExpression {
  if (typeof key !== 'string') return { type: 'MemberExpression', object, property: key, computed: true };
  return isIdentifierName(key)
    ? { type: 'MemberExpression', object, property: name(key), computed: false }
    : member(object, keyLiteral(key));
}

export function property(key: string, value: t.Expression): t.ObjectProperty {
  // `{ __proto__: x }` would set the prototype.
  const computed = key === '__proto__';
  const node = isIdentifierName(key) && !computed ? name(key) : keyLiteral(key);
  return { type: 'ObjectProperty', key: node, value, computed, shorthand: false };
}

export function object(properties: t.ObjectExpression['properties']): t.ObjectExpression {
  return { type: 'ObjectExpression', properties };
}

export function array(elements: (Argument | null)[]): t.ArrayExpression {
  return { type: 'ArrayExpression', elements };
}

export function spread(argument: t.Expression): t.SpreadElement {
  return { type: 'SpreadElement', argument };
}

export function call(callee: t.Expression, args: Argument[]): t.CallExpression {
  return { type: 'CallExpression', callee, arguments: args };
}

export function construct(callee: t.Expression, args: Argument[]): t.NewExpression {
  return { type: 'NewExpression', callee, arguments: args, typeParameters: null };
}

export function block(body: t.Statement[]): t.BlockStatement {
  return { type: 'BlockStatement', body, directives: [] };
}

export function func(params: t.FunctionExpression['params'], body: t.Statement[]): t.FunctionExpression {
  return { type: 'FunctionExpression', id: null, params, body: block(body), async: false, generator: false };
}

export function namedFunc(
  id: t.Identifier,
  params: t.Identifier[] = [],
  body: t.Statement[] = [],
): t.FunctionDeclaration {
  return { ...func(params, body), type: 'FunctionDeclaration', id };
}

export function arrow(params: t.FunctionExpression['params'], body: t.Statement[]): t.ArrowFunctionExpression {
  return { type: 'ArrowFunctionExpression', params, body: block(body), async: false, expression: false };
}

export function statement(expression: t.Expression): t.ExpressionStatement {
  return at(expression, { type: 'ExpressionStatement', expression });
}

export function declaration(
  kind: t.VariableDeclaration['kind'],
  id: t.VariableDeclarator['id'],
  init: t.Expression | null = null,
): t.VariableDeclaration {
  return { type: 'VariableDeclaration', kind, declarations: [{ type: 'VariableDeclarator', id, init }] };
}

export function returns(argument: t.Expression | null): t.ReturnStatement {
  return { type: 'ReturnStatement', argument };
}

/** Until the code is finished, both arms of an `if` are blocks. */
export function branch(test: t.Expression, consequent: t.Statement[], alternate?: t.Statement[]): t.IfStatement {
  return { type: 'IfStatement', test, consequent: block(consequent), alternate: alternate ? block(alternate) : null };
}

export function jump(
  type: 'BreakStatement' | 'ContinueStatement',
  label: Label,
): t.BreakStatement | t.ContinueStatement {
  return note({ type, label: null }, { label });
}

export function labelled(label: Label, body: t.Statement[]): t.LabeledStatement {
  return note({ type: 'LabeledStatement', label: name(label.name), body: block(body) }, { label });
}

/** A deep copy of residual code that declares nothing. */
export function copy<T extends t.Node>(node: T): T {
  return copyWith(node, copy);
}

/** A deep copy that shares its functions, whose bodies may still be filled in. */
export function copyAroundFunctions<T extends t.Node>(node: T): T {
  return isFunction(node) ? node : copyWith(node, copyAroundFunctions);
}

function copyWith<T extends t.Node>(node: T, copyChild: (child: t.Node) => t.Node): T {
  const clone = { ...node };
  const fields = fieldsOf(clone);
  for (const key in fields) {
    const value = fields[key];
    if (Array.isArray(value)) fields[key] = value.slice();
  }
  mapChildren(clone, copyChild);
  return clone;
}
