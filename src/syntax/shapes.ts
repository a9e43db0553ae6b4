/** Small questions about the form of a node. */
import type { types as t } from '@babel/core';

export type Member = t.MemberExpression | t.OptionalMemberExpression;
export type Call = t.CallExpression | t.OptionalCallExpression;
const WRAPPER_TYPES = [
  'ParenthesizedExpression',
  'TSAsExpression',
  'TSSatisfiesExpression',
  'TSNonNullExpression',
  'TSTypeAssertion',
  'TSInstantiationExpression',
  'TypeCastExpression',
] as const;
const WRAPPERS = new Set<string>(WRAPPER_TYPES);
type Wrapper = Extract<t.Node, { type: (typeof WRAPPER_TYPES)[number] }>;

/** Parentheses and type assertions, which do nothing at run time. */
export function isWrapper(node: t.Node): node is Wrapper {
  return WRAPPERS.has(node.type);
}

export function unwrap<T extends t.Node>(node: T): T | t.Expression {
  let inner: t.Node = node;
  while (isWrapper(inner)) inner = inner.expression;
  return inner as T | t.Expression;
}

export function isMember(node: t.Node): node is Member {
  return node.type === 'MemberExpression' || node.type === 'OptionalMemberExpression';
}

export function isCall(node: t.Node): node is Call {
  return node.type === 'CallExpression' || node.type === 'OptionalCallExpression';
}

const FUNCTIONS = new Set([
  ...['FunctionDeclaration', 'FunctionExpression', 'ArrowFunctionExpression'],
  ...['ObjectMethod', 'ClassMethod', 'ClassPrivateMethod'],
]);
const LOOPS = new Set(['ForStatement', 'WhileStatement', 'DoWhileStatement', 'ForInStatement', 'ForOfStatement']);

export function isFunction(node: t.Node): node is t.Function {
  return FUNCTIONS.has(node.type);
}

export type Field = t.ClassProperty | t.ClassPrivateProperty | t.ClassAccessorProperty;

export function isField(node: t.Node): node is Field {
  return node.type === 'ClassProperty' || node.type === 'ClassPrivateProperty' || node.type === 'ClassAccessorProperty';
}

export function isLoop(node: t.Node): node is t.Loop {
  return LOOPS.has(node.type);
}

/** Declarations that exist only for the type checker. */
export function isTypeOnly(node: t.Node): boolean {
  switch (node.type) {
    case 'TSTypeAliasDeclaration':
    case 'TSInterfaceDeclaration':
    case 'TSDeclareFunction':
    case 'TSDeclareMethod':
    case 'TSIndexSignature':
    case 'TypeAlias':
    case 'OpaqueType':
    case 'InterfaceDeclaration':
      return true;
    case 'ImportDeclaration':
    case 'ImportSpecifier':
      return node.importKind === 'type' || node.importKind === 'typeof';
    case 'ExportNamedDeclaration':
    case 'ExportAllDeclaration':
    case 'ExportSpecifier':
      return node.exportKind === 'type';
    default:
      if (node.type.startsWith('Declare')) return true;
      // The decorators of a `declare` field still run.
      return 'declare' in node && node.declare === true && !(isField(node) && node.decorators?.length);
  }
}

/** The decorators of a class, of its members and of their parameters. */
export function decoratorsIn(node: t.Node): t.Decorator[] {
  const own = ('decorators' in node && node.decorators) || [];
  if (node.type === 'ClassDeclaration' || node.type === 'ClassExpression')
    return [...own, ...node.body.body.flatMap(decoratorsIn)];
  if (node.type === 'AssignmentPattern') return [...own, ...decoratorsIn(node.left)];
  return isFunction(node) ? [...own, ...node.params.flatMap(decoratorsIn)] : own;
}

/** Whether `emitDecoratorMetadata` turns the types of this member into values. */
export function isDescribed(member: t.Node, owner: t.Class): boolean {
  const isConstructor = member.type === 'ClassMethod' && member.kind === 'constructor';
  return decoratorsIn(member).length > 0 || (isConstructor && !!owner.decorators?.length);
}

/** The key of a property or member, where the text alone gives it. */
export function staticKey(
  node: { computed?: boolean | null } & ({ key: t.Node } | { property: t.Node }),
): string | undefined {
  const key = unwrap('key' in node ? node.key : node.property);
  if (key.type === 'Identifier') return node.computed ? undefined : key.name;
  if (key.type === 'StringLiteral' || key.type === 'NumericLiteral') return String(key.value);
  return key.type === 'BigIntLiteral' ? String(BigInt(key.value)) : undefined;
}

export function nameOf(node: t.Identifier | t.StringLiteral): string {
  return node.type === 'Identifier' ? node.name : node.value;
}

/** A function or class that takes its name from where it stands. */
export function isAnonymous(node: t.Node): boolean {
  if (node.type === 'ArrowFunctionExpression') return true;
  return (node.type === 'FunctionExpression' || node.type === 'ClassExpression') && !node.id;
}

/**
 * The name that JavaScript gives an anonymous function which is the child `node` of `parent`:
 * `''` for none, and `undefined` where a computed key decides at run time.
 */
export function inferredName(node: t.Node, parent: t.Node | undefined): string | undefined {
  switch (parent?.type) {
    case 'VariableDeclarator':
      return parent.id.type === 'Identifier' ? parent.id.name : '';
    case 'AssignmentExpression':
    case 'AssignmentPattern': {
      const names = parent.type === 'AssignmentPattern' || ['=', '&&=', '||=', '??='].includes(parent.operator);
      const { left } = parent;
      return names && left.type === 'Identifier' && !left.extra?.parenthesized ? left.name : '';
    }
    case 'ObjectProperty':
    case 'ClassProperty':
    case 'ClassPrivateProperty':
    case 'ClassAccessorProperty':
      if (parent.value !== node || isPrototypeSetter(parent)) return '';
      return parent.key.type === 'PrivateName' ? `#${parent.key.id.name}` : staticKey(parent);
    case 'ExportDefaultDeclaration':
      return 'default';
    default:
      return '';
  }
}

/** `{ __proto__: p }` sets the prototype. The computed and shorthand forms make a property. */
export function isPrototypeSetter(node: t.Node): boolean {
  return node.type === 'ObjectProperty' && !node.computed && !node.shorthand && staticKey(node) === '__proto__';
}

/** The identifiers and members that a pattern assigns to. */
export function targetsOf(pattern: t.Node, into: t.Node[] = []): t.Node[] {
  const node = unwrap(pattern);
  if (node.type === 'ObjectPattern') {
    for (const item of node.properties) targetsOf(item.type === 'RestElement' ? item : item.value, into);
  } else if (node.type === 'ArrayPattern') {
    for (const item of node.elements) if (item) targetsOf(item, into);
  } else if (node.type === 'AssignmentPattern') targetsOf(node.left, into);
  else if (node.type === 'RestElement') targetsOf(node.argument, into);
  else if (node.type === 'TSParameterProperty') targetsOf(node.parameter, into);
  else into.push(node);
  return into;
}

/** Parameters, without the `this` that TypeScript and Flow allow in first place. */
export function paramsOf(node: t.Function): t.Function['params'] {
  const [first] = node.params;
  return first?.type === 'Identifier' && first.name === 'this' ? node.params.slice(1) : node.params;
}

/** What a parameter binds, without its default value. */
export function withoutDefault(param: t.Node): t.Node {
  return param.type === 'AssignmentPattern' ? param.left : param;
}

/** A function's `length`. */
export function arityOf(params: readonly t.Node[]): number {
  const index = params.findIndex((param) => param.type === 'AssignmentPattern' || param.type === 'RestElement');
  return index < 0 ? params.length : index;
}

export function hasUseStrict(node: t.Node): boolean {
  if (node.type !== 'BlockStatement' && node.type !== 'Program') return false;
  return node.directives?.some((directive) => directive.value.value === 'use strict') ?? false;
}

export function looksLikeModule({ body }: t.Program): boolean {
  return body.some((node) => /^(Import|Export)/.test(node.type) && !isTypeOnly(node));
}

/** Babel 8 moved the members into a `body`. */
export function enumMembers(node: t.TSEnumDeclaration): t.TSEnumMember[] {
  return node.body?.members ?? node.members;
}

/** The list of statements that a node holds, if it holds one. */
export function statementsOf(node: t.Node): t.Statement[] | undefined {
  switch (node.type) {
    case 'Program':
    case 'BlockStatement':
    case 'StaticBlock':
    case 'TSModuleBlock':
      return node.body;
    case 'SwitchCase':
      return node.consequent;
    default:
      return undefined;
  }
}

export function isIdentifierName(text: string): boolean {
  return /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(text);
}

export function isArrayIndex(key: string): boolean {
  return /^(0|[1-9]\d{0,9})$/.test(key) && Number(key) < 2 ** 32 - 1;
}

/** The declaration that a statement exports, or the statement itself. */
export function declarationIn(statement: t.Node): t.Node {
  return ('declaration' in statement && statement.declaration) || statement;
}

export function hasAccessor(node: t.Node): boolean {
  return (
    node.type === 'ObjectExpression' &&
    node.properties.some((item) => item.type === 'ObjectMethod' && item.kind !== 'method')
  );
}

/** The variable or key that an expression reads. */
export function writtenName(source: t.Node): string | undefined {
  const node = unwrap(source);
  return node.type === 'Identifier' ? node.name : isMember(node) ? staticKey(node) : undefined;
}

/** Babel takes the properties out of a literal in a JSX spread. So it keeps a getter as one, and gives `null` for no props. */
export function isTakenApartWrongly(node: t.Node): boolean {
  return hasAccessor(node) || (node.type === 'ObjectExpression' && node.properties.length === 0);
}

/** Whether more is done with a member than to read or assign it: its object is passed as `this`, or loses it. */
export function isReceiver(member: t.Node, parent: t.Node | undefined): boolean {
  if (!parent) return false;
  if (parent.type === 'UnaryExpression') return parent.operator === 'delete';
  return (
    (isCall(parent) && unwrap(parent.callee) === member) ||
    (parent.type === 'TaggedTemplateExpression' && unwrap(parent.tag) === member)
  );
}
