/** The last step: turns notes into plain syntax. Labels, comments, positions, shorthands and braces. */
import type { types as t } from '@babel/core';
import { Abandon } from '../evaluate/state/plan';
import * as b from '../residual/build';
import { toBindable, uniqueName } from '../residual/names';
import { at, dropNote, noteOf, variableOf, type Label, type Variable } from '../residual/notes';
import { assignedBy, bodyOf, isJump } from '../residual/tidy/usage';
import { isAnnotation, isPragma } from '../syntax/comments';
import {
  decoratorsIn,
  isFunction,
  isIdentifierName,
  isLoop,
  isTakenApartWrongly,
  targetsOf,
  unwrap,
} from '../syntax/shapes';
import { become, forEachChild, mapChildren, someNode, walk } from '../syntax/tree';
import { suspends } from './prelude';

/** Spellings for when the user's code declares one of these names. */
const UNSHADOWED: Partial<Record<string, () => t.Expression>> = {
  undefined: () => b.unary('void', b.literal(0)),
  NaN: () => b.binary('/', b.literal(0), b.literal(0)),
  Infinity: () => b.binary('/', b.literal(1), b.literal(0)),
};

export function toPlainSyntax(
  root: t.BlockStatement,
  site: t.Node,
  isShadowed: (name: string) => boolean,
  quote: string,
): void {
  const assigned = new Set<Variable | undefined>();
  walk(root, (node) => {
    const target = assignedBy(node);
    if (target) for (const id of targetsOf(target)) assigned.add(variableOf(id));
  });
  addLabels(root, [], new Set());
  const comments = new CommentPlacer();
  const visit = (node: t.Node, loc: t.Node['loc'], depth: number): void => {
    const spelling =
      node.type === 'Identifier' && noteOf(node).constant && !variableOf(node) ? UNSHADOWED[node.name] : undefined;
    if (spelling && isShadowed((node as t.Identifier).name)) become(node, at(node, spelling()));
    if (node.type === 'StringLiteral') node.extra ??= b.quoted(node.value, quote).extra;
    node.loc ??= loc;
    const inherited = node.loc?.identifierName ? { ...node.loc, identifierName: undefined } : node.loc;
    // Each variant and each helper shows the comments of its source once.
    if (isFunction(node) && depth === 0) comments.startAgain();
    comments.take(node);
    forEachChild(node, (child) => visit(child, inherited, depth + (isFunction(node) ? 1 : 0)));
    shorten(node, assigned);
  };
  visit(root, site.loc, 0);
  comments.startAgain();
  walk(root, (node) => {
    if (node.type === 'ClassExpression' && noteOf(node).declares) keepDeclared(node);
    dropNote(node);
  });
}

/** A class that was a declaration, and cannot be one again here. TypeScript has some syntax only for declarations. */
function keepDeclared(node: t.ClassExpression): void {
  Object.assign(node, { abstract: undefined });
  if (!node.id || decoratorsIn(node).length === 0) return;
  if (suspends(node)) throw new Abandon({ code: 'unsupported-syntax', node });
  const declaration: t.ClassDeclaration = { ...node, type: 'ClassDeclaration' };
  become(node, b.call(b.arrow([], [declaration, b.returns(b.name(node.id.name))]), []));
  walk(node, (item) => ((item.loc ??= declaration.loc), item !== declaration));
}

/** Names the jumps that do not go to the nearest loop or `switch`. `around` is innermost last. */
function addLabels(node: t.Node, around: t.Node[], used: Set<Label>): t.Node {
  if (isJump(node)) {
    const { label } = noteOf(node);
    const nearest = around.findLast(
      (item) => isLoop(item) || (item.type === 'SwitchStatement' && node.type === 'BreakStatement'),
    );
    if (label && (!nearest || noteOf(nearest).label !== label)) {
      used.add(label);
      node.label = b.name(label.name);
    }
    return node;
  }
  const { label } = noteOf(node);
  const isFree = (name: string): boolean => !around.some((item) => noteOf(item).label?.name === name);
  if (label) label.name = uniqueName(toBindable(label.name, 'block'), isFree);
  const inner = isFunction(node) || node.type === 'StaticBlock' ? [] : label ? [...around, node] : around;
  mapChildren(node, (child) => addLabels(child, inner, used));
  if (!label) return node;
  if (node.type === 'LabeledStatement') return Object.assign(node, { label: b.name(label.name) });
  return used.has(label)
    ? at(node, { type: 'LabeledStatement', label: b.name(label.name), body: node as t.Statement })
    : node;
}

/** A comment goes before the first, or after the last, of the nodes that its statement has become. */
class CommentPlacer {
  private placed = new Set<t.Comment>();
  private readonly trailing = new Map<t.Comment, t.Node>();

  take(node: t.Node): void {
    for (const { leading, trailing, inner = [], origin } of noteOf(node).comments ?? []) {
      const source = origin && unwrap(origin);
      const isItself = !source || (node.type === source.type && node.loc?.start === source.loc?.start);
      for (const comment of leading)
        if (isItself || !isAnnotation(comment)) this.place(comment, node, 'leadingComments');
      for (const comment of inner) this.place(comment, node, 'innerComments');
      for (const comment of trailing) this.trailing.set(comment, node);
    }
  }

  startAgain(): void {
    for (const [comment, node] of this.trailing) this.place(comment, node, 'trailingComments');
    this.trailing.clear();
    this.placed = new Set();
  }

  private place(
    comment: t.Comment,
    node: t.Node,
    side: 'leadingComments' | 'innerComments' | 'trailingComments',
  ): void {
    // Every copy of a node needs what tools are told about it.
    const isForTools = isAnnotation(comment) || /webpack[A-Z]|@vite-ignore/.test(comment.value);
    if (isPragma(comment) || (side !== 'leadingComments' && isAnnotation(comment))) return;
    if (this.placed.has(comment) && !(isForTools && side === 'leadingComments')) return;
    this.placed.add(comment);
    // Babel prints a comment once for each `start`.
    (node[side] ??= []).push({ type: comment.type, value: comment.value, loc: comment.loc });
  }
}

function shorten(node: t.Node, assigned: ReadonlySet<Variable | undefined>): void {
  switch (node.type) {
    case 'ObjectProperty': {
      const value = node.value.type === 'AssignmentPattern' ? node.value.left : node.value;
      const { key } = node;
      node.shorthand =
        !node.computed &&
        key.type === 'Identifier' &&
        value.type === 'Identifier' &&
        key.name === value.name &&
        key.name !== '__proto__';
      return;
    }
    case 'ArrowFunctionExpression': {
      const [only, ...more] = node.body.type === 'BlockStatement' ? node.body.body : [];
      const isBare = more.length === 0 && !only?.leadingComments && !(node.body as t.BlockStatement).directives?.length;
      if (node.expression && isBare && only?.type === 'ReturnStatement' && only.argument) node.body = only.argument;
      node.expression = node.body.type !== 'BlockStatement';
      return;
    }
    case 'VariableDeclaration': {
      const [first] = node.declarations;
      const variable = variableOf(first?.id);
      if (
        first?.init?.type === 'ClassExpression' &&
        noteOf(first.init).declares &&
        first.init.id?.name === variable?.name
      ) {
        become(node, {
          ...first.init,
          type: 'ClassDeclaration',
          leadingComments: node.leadingComments,
          trailingComments: node.trailingComments,
        });
      } else if (
        node.kind === 'let' &&
        node.declarations.length === 1 &&
        first?.init &&
        variable?.synthetic &&
        !assigned.has(variable)
      )
        node.kind = 'const';
      return;
    }
    case 'CallExpression':
    case 'OptionalCallExpression':
    case 'NewExpression':
      return shieldDestructuring(node.arguments);
    case 'JSXAttribute': {
      const value = node.value?.type === 'JSXExpressionContainer' ? node.value.expression : undefined;
      if (value?.type === 'StringLiteral' && /^[\w #%,./:;=?@-]*$/.test(value.value) && !/ {2}/.test(value.value))
        node.value = { ...value, extra: undefined };
      return;
    }
    case 'JSXSpreadAttribute':
      if (isTakenApartWrongly(node.argument) && !noteOf(node.argument).isSpreadAsWritten)
        node.argument = at(node.argument, b.sequence([at(node.argument, b.literal(0)), node.argument]));
      return;
    case 'JSXElement':
    case 'JSXFragment':
      node.children = node.children.map((child) =>
        child.type === 'JSXExpressionContainer' &&
        child.expression.type === 'JSXElement' &&
        // Among the children, a comment would be text.
        !noteOf(child.expression).comments
          ? child.expression
          : child,
      );
      return;
    case 'ClassMethod':
    case 'ClassProperty': {
      const { key } = node;
      if (
        !node.computed ||
        key.type !== 'StringLiteral' ||
        !isIdentifierName(key.value) ||
        /^(constructor|prototype)$/.test(key.value)
      )
        return;
      Object.assign(node, { key: at(key, b.name(key.value)), computed: false });
      return;
    }
    case 'IfStatement':
      node.consequent = withoutBraces(node.consequent);
      // After braces, only another `if` goes without.
      if (
        node.alternate &&
        (node.consequent.type !== 'BlockStatement' || bodyOf(node.alternate)[0]?.type === 'IfStatement')
      ) {
        node.alternate = withoutBraces(node.alternate, true);
      }
      return;
    default:
      if (isLoop(node)) node.body = withoutBraces(node.body);
  }
}

/** V8 refuses to parse `f(g([0]), [a] = b)` and `f(c ??= 0, [a] = b)`, which pruning can make. It takes `(0, [a] = b)`. */
function shieldDestructuring(args: t.Node[]): void {
  const misleads = ({ type }: t.Node): boolean => /^(Array|Object|Assignment)Expression$/.test(type);
  args.forEach((item, i) => {
    const value = item.type === 'SpreadElement' ? item.argument : item;
    if (value.type !== 'AssignmentExpression' || !value.left.type.endsWith('Pattern')) return;
    if (!args.slice(0, i).some((earlier) => someNode(earlier, misleads))) return;
    const shielded = at(value, b.sequence([at(value, { type: 'NumericLiteral', value: 0 }), value]));
    if (item.type === 'SpreadElement') item.argument = shielded;
    else args[i] = shielded;
  });
}

function withoutBraces(block: t.Statement, isElse = false): t.Statement {
  if (block.type !== 'BlockStatement' || noteOf(block).asWritten || block.body.length !== 1) return block;
  const only = block.body[0] as t.Statement;
  const isSimple =
    /^(Expression|Return|Throw|Break|Continue)Statement$/.test(only.type) || (isElse && only.type === 'IfStatement');
  return isSimple && !only.leadingComments && !only.trailingComments ? only : block;
}
