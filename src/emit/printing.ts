/** Keeps the printed form of a typed file from meaning something other than its tree. */
import type { types as t } from '@babel/core';
import * as b from '../syntax/build';
import { at } from '../syntax/residual';
import { isCall, isMember } from '../syntax/shapes';
import { forEachChild, mapChildren, walk } from '../syntax/tree';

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
    // No type holds these, or is cut short by them.
    if (/(Statement|Declaration|Declarator)$/.test(node.type)) open = [];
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

/** Where Babel's printer is known to change TypeScript. Other plugins would not expect the result. */
export function mendForPrinting(program: t.Program): void {
  walk(program, (node) => {
    // `(n as number)++` loses its parentheses.
    if (node.type === 'UpdateExpression' && /^TS(As|Satisfies|TypeAssertion)/.test(node.argument.type))
      node.argument = parenthesized(node.argument);
    // The decorator of `@inject clock = real` is parsed onto the name, and printed only from the whole parameter.
    if (node.type === 'AssignmentPattern' && 'decorators' in node.left && node.left.decorators)
      [node.decorators, node.left.decorators] = [node.left.decorators, null];
  });
}

/** TypeScript drops `import {} from './a'`, but not the `import './a'` that Babel prints. An empty name keeps the braces. */
export function keepEmptyImports(program: t.Program, text: string): void {
  for (const node of program.body) {
    if (node.type !== 'ImportDeclaration' || node.specifiers.length > 0 || node.importKind === 'type') continue;
    if (/\}\s*from\s*$/.test(text.slice(node.start ?? 0, node.source.start ?? 0)))
      node.specifiers.push({ type: 'ImportSpecifier', local: b.name(''), imported: b.name('') });
  }
}

function parenthesized(expression: t.Node): t.Expression {
  return at(expression, { type: 'ParenthesizedExpression', expression: expression as t.Expression });
}
