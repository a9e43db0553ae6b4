/** Keeps the printed form of a file from meaning something other than its tree. */
import type { types as t } from '@babel/core';
import { at } from '../syntax/residual';
import { isPragma } from '../syntax/comments';
import { isCall, isMember } from '../syntax/shapes';
import { forEachChild, hostTypes, mapChildren, someNode } from '../syntax/tree';

/**
 * Babel prints `(a < b), c > (d & 1)` without its first parentheses, and TypeScript reads that as the call
 * `a<b, c>(d & 1)`. This puts parentheses around each `<` that a later `>` could close in that way.
 */
export function shieldComparisons(program: t.Program): void {
  const shielded = new Map<t.Node, t.Node>();
  /** Each `<` so far that nothing has ruled out as the start of type arguments, with its parent. */
  let open: [t.Node, t.Node][] = [];
  const visit = (node: t.Node, parent: t.Node): void => {
    if (node.type === 'BinaryExpression') {
      visit(node.left, node);
      if (/^<<?$/.test(node.operator)) open.push([node, parent]);
      else if (/^>+$/.test(node.operator) && !startsPlainly(node.right))
        for (const [less, holder] of open.splice(0)) shielded.set(less, holder);
      return visit(node.right, node);
    }
    // No type holds a statement, though `() => { a; }` looks like one that does.
    if (/(Statement|Declaration|Declarator)$/.test(node.type)) {
      const outer = open;
      open = [];
      forEachChild(node, visit);
      open = parent.type === 'ArrowFunctionExpression' ? outer : [];
      return;
    }
    // Nor may `c ? async(d) : x => x` be taken for an arrow with a result type.
    if (
      node.type === 'ConditionalExpression' &&
      isCall(node.consequent) &&
      hostTypes().isIdentifier(node.consequent.callee, { name: 'async' })
    )
      shielded.set(node.consequent, node);
    if (
      (parent.type === 'LogicalExpression' && node === parent.right) ||
      (parent.type === 'ConditionalExpression' && node !== parent.test)
    )
      open = [];
    forEachChild(node, visit);
  };
  forEachChild(program, visit);
  for (const parent of new Set(shielded.values())) {
    mapChildren(parent, (child) =>
      shielded.has(child) && parent.type !== 'ParenthesizedExpression' ? parenthesized(child) : child,
    );
  }
}

/** Whether it is printed with a name or a simple literal first, which cannot follow type arguments. */
function startsPlainly(node: t.Node): boolean {
  if (node.leadingComments?.length) return false;
  if (isMember(node) || isCall(node)) {
    const first = isMember(node) ? node.object : node.callee;
    return /^(Identifier|(This|Member|Call)Expression)$/.test(first.type) && startsPlainly(first);
  }
  if (node.type !== 'BinaryExpression')
    return /^(Identifier|(This|Unary)Expression|(Numeric|String|BigInt)Literal)$/.test(node.type);
  const rank = (operator: string): number => (/^[*/%]$/.test(operator) ? 2 : /^[+-]$/.test(operator) ? 1 : 0);
  const { left, operator } = node;
  return (
    rank(operator) > 0 &&
    (left.type !== 'BinaryExpression' || rank(left.operator) >= rank(operator)) &&
    startsPlainly(left)
  );
}

export function parenthesized(expression: t.Node): t.Expression {
  return at(expression, { type: 'ParenthesizedExpression', expression: expression as t.Expression });
}

/** A pragma counts wherever it stands, and so must outlive the code around it. */
export function keepPragmas({ comments, program }: t.File): void {
  const [first] = program.body;
  const has = (node: t.Node, comment: t.Comment): boolean =>
    [node.leadingComments, node.trailingComments, node.innerComments].some((all) => all?.includes(comment));
  const lost = comments?.filter((comment) => isPragma(comment) && !someNode(program, (node) => has(node, comment)));
  if (first && lost?.length) first.leadingComments = [...lost, ...(first.leadingComments ?? [])];
}
