/**
 * Flattens the nested joins of text that inlining leaves, so that neighbouring literals are one.
 *
 *     '{' + `${'"id":' + id}` + '}'   ->   '{"id":' + id + '}'
 *
 * Only strings are regrouped, and `+` never turns into `${}`: the two convert objects differently.
 */
import type { types as t } from '@babel/core';
import { mapChildren } from '../../syntax/tree';
import * as b from '../build';
import { addComments, at, noteOf } from '../notes';

type Sum = t.BinaryExpression & { left: t.Expression; operator: '+' };

function isSum(node: t.Node): node is Sum {
  return node.type === 'BinaryExpression' && node.operator === '+';
}

export function flattenStrings(root: t.Node): void {
  const strings = new Set<t.Node>();
  const isString = (node: t.Node): boolean =>
    node.type === 'StringLiteral' || node.type === 'TemplateLiteral' || strings.has(node);

  const add = (left: t.Expression, right: t.Expression): t.Expression => {
    if (isString(left) && isSum(right) && isString(right.left))
      return at(right, add(add(left, right.left), right.right));
    if (left.type === 'StringLiteral' && right.type === 'TemplateLiteral')
      return at(left, b.template([left.value, ...partsOf(right)]));
    if (right.type === 'StringLiteral') {
      if (left.type === 'StringLiteral') return at(left, b.literal(left.value + right.value));
      if (right.value === '' && isString(left)) return left;
      if (isSum(left) && left.right.type === 'StringLiteral') return at(left, add(left.left, add(left.right, right)));
    }
    if (left.type === 'StringLiteral' && left.value === '' && isString(right)) return right;
    const sum = b.binary('+', left, right);
    if (isString(left) || isString(right)) strings.add(sum);
    return sum;
  };

  const flattenTemplate = (node: t.TemplateLiteral): t.Expression => {
    const expressions = node.expressions as t.Expression[];
    if (!expressions.some(isString)) return node;
    const parts = partsOf(node).flatMap((part) => {
      if (typeof part === 'string') return part;
      return part.type === 'TemplateLiteral' ? partsOf(part) : part.type === 'StringLiteral' ? part.value : part;
    });
    if (!parts.every((part) => typeof part === 'string' || isString(part))) return b.template(parts);
    return parts.map((part) => (typeof part === 'string' ? b.literal(part) : part)).reduce(add);
  };

  const visit = (node: t.Node, parent?: t.Node): t.Node => {
    mapChildren(node, visit);
    const isJoin = isSum(node) || (node.type === 'TemplateLiteral' && parent?.type !== 'TaggedTemplateExpression');
    const flat = !isJoin ? node : isSum(node) ? add(node.left, node.right) : flattenTemplate(node as t.TemplateLiteral);
    if (flat !== node) addComments(flat, noteOf(node).comments);
    return flat.loc ? flat : at(node, flat);
  };
  visit(root);
}

function partsOf({ quasis, expressions }: t.TemplateLiteral): (string | t.Expression)[] {
  return quasis.flatMap(({ value }, i) => [value.cooked ?? '', ...(expressions.slice(i, i + 1) as t.Expression[])]);
}
