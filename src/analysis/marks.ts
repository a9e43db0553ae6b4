/** The ways in which an author marks data as never changing. */
import type { types as t } from '@babel/core';
import { isWrapper } from '../syntax/shapes';
import type { Analysis } from './scope';

/** Whether a literal is under `as const`, `<const>`, or a `@type {const}` comment on itself or its declaration. */
export function isMarkedConstant(literal: t.Node, analysis: Analysis): boolean {
  if (literal.type !== 'ObjectExpression' && literal.type !== 'ArrayExpression') return false;
  for (let node: t.Node | undefined = literal; node;) {
    if (hasConstComment(node) || isConstAssertion(node)) return true;
    const parent: t.Node | undefined = analysis.parents.get(node);
    const declares =
      parent?.type === 'VariableDeclaration'
        ? parent.declarations.length === 1
        : /^(VariableDeclarator|Export)/.test(parent?.type ?? '');
    node = parent && (isWrapper(parent) || declares) ? parent : undefined;
  }
  return false;
}

/**
 * Whether a mark on the literal around `item` covers it too. A cast ends that: in `[[] as number[]] as const`, and in
 * the same with a `@type` comment, the inner array can change.
 */
export function inheritsMark(item: t.Node): boolean {
  const isCast = item.leadingComments?.some(({ value }) => /@(type|satisfies)\b/.test(value));
  if (item.type === 'ParenthesizedExpression') return !isCast && inheritsMark(item.expression);
  return !isCast && !isWrapper(item);
}

export function hasConstComment(node: t.Node): boolean {
  const comment = node.leadingComments?.at(-1);
  return comment !== undefined && /@type\s*\{\s*const\s*\}/.test(comment.value);
}

function isConstAssertion(node: t.Node): boolean {
  if (node.type !== 'TSAsExpression' && node.type !== 'TSTypeAssertion') return false;
  const type = node.typeAnnotation;
  return type.type === 'TSTypeReference' && type.typeName.type === 'Identifier' && type.typeName.name === 'const';
}

/** The arguments of `specialize.constant`, and the programs that have any. The calls themselves are gone by then. */
const promised = new WeakSet<t.Node>();

export function markPromised(value: t.Node, { program }: Analysis): void {
  promised.add(value).add(program);
}

export function isPromised(node: t.Node): boolean {
  return promised.has(node);
}
