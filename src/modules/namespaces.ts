/**
 * Reads a compiled enum or namespace of TypeScript as the constant that it is. The tree is never printed.
 *
 *     var Kind; (function (Kind) { ... })(Kind || (Kind = {}));    ->    const Kind = {}; (function (Kind) { ... })(Kind);
 *     var Kind = ((Kind) => { ...; return Kind; })(Kind || {});    ->    var Kind = ((Kind) => { ... })({});
 */
import type { types as t } from '@babel/core';
import * as b from '../residual/build';
import { at } from '../residual/notes';
import { declarationIn, isFunction } from '../syntax/shapes';
import { someNode } from '../syntax/tree';

export function readCompiledNamespaces({ body }: t.Program): void {
  body.forEach((statement, i) => {
    const declaration = declarationIn(statement);
    const [only, other] =
      declaration.type === 'VariableDeclaration' && declaration.kind === 'var' ? declaration.declarations : [];
    if (only?.id.type !== 'Identifier' || other) return;
    const { name } = only.id;
    const isSelf = (node: t.Node): boolean => node.type === 'Identifier' && node.name === name;
    const isEmpty = (node: t.Node): boolean => node.type === 'ObjectExpression' && node.properties.length === 0;
    const next = body[i + 1];
    const call = only.init ?? (next?.type === 'ExpressionStatement' ? next.expression : undefined);
    const [argument] =
      call?.type === 'CallExpression' && isFunction(call.callee) && call.arguments.length === 1 ? call.arguments : [];
    if (
      call?.type !== 'CallExpression' ||
      argument?.type !== 'LogicalExpression' ||
      argument.operator !== '||' ||
      !isSelf(argument.left)
    )
      return;
    // An earlier declaration or assignment may have given it a value.
    const isSet = (node: t.Node): boolean =>
      (node.type === 'VariableDeclarator' && isSelf(node.id)) ||
      (node.type === 'FunctionDeclaration' && !!node.id && isSelf(node.id)) ||
      (node.type === 'AssignmentExpression' && isSelf(node.left));
    if (body.slice(0, i).some((item) => someNode(item, isSet))) return;

    const { right } = argument;
    if (only.init && isEmpty(right)) call.arguments = [right];
    else if (
      !only.init &&
      right.type === 'AssignmentExpression' &&
      right.operator === '=' &&
      isSelf(right.left) &&
      isEmpty(right.right)
    ) {
      only.init = right.right;
      call.arguments = [at(argument, b.name(name))];
    }
  });
}
