/** Whether an expression can be evaluated ahead of its statement, and which statements depend on that one. */
import type { types as t } from '@babel/core';
import { isCall, isMember, isWrapper, targetsOf, unwrap } from '../syntax/shapes';
import { forEachChild, walk } from '../syntax/tree';
import type { Analysis, Binding } from './scope';

export interface Lead {
  /** The statement, or the expression that is an arrow's body. */
  host: t.Node;
  /** What is evaluated before the expression: names, and paths from them. */
  earlier: t.Node[];
  /** Operands of literals and operators that come before those, in order. They go ahead too. */
  held: t.Node[];
  /** Those of `earlier` that a `?.` tests. */
  tested: t.Node[];
}

const ALWAYS =
  /^((Array|Binary|Object|Unary|Assignment)Expression|ObjectProperty|SpreadElement|TemplateLiteral|VariableDeclarator)$/;
const FIRST =
  /^((Expression|Return|Throw|If|Switch)Statement|(Conditional|Logical|Sequence)Expression|VariableDeclaration)$/;

/** Nothing unless `node` is evaluated once whenever its statement is, after nothing but names, paths and plain operands. */
export function leadOf(node: t.Node, analysis: Analysis): Lead | undefined {
  const lead: Lead = { host: node, earlier: [], held: [], tested: [] };
  const operands: t.Node[] = [];
  const finish = (): Lead | undefined => {
    if (lead.earlier.every((item) => isPath(item, node, analysis))) return lead;
    const own = lead.earlier.filter((item) => !operands.includes(item));
    // What is beside the expression itself, such as its table, is evaluated after them.
    const isLast = own.every(
      (item) => isPath(item, node, analysis) && operands.every((other) => (other.end ?? 0) <= (item.start ?? -1)),
    );
    return isLast && !operands.some(({ type }) => /^(SpreadElement|Object(Method|Property)|PrivateName)$/.test(type))
      ? { ...lead, earlier: own, held: operands }
      : undefined;
  };
  for (let parent = analysis.parents.get(node); parent; parent = analysis.parents.get(lead.host)) {
    const child = lead.host;
    if (parent.type === 'ArrowFunctionExpression') return parent.body === child ? finish() : undefined;
    const before = operandsBefore(parent, child);
    if (!before) return undefined;
    lead.earlier.push(...before);
    if (/^(Array|Binary|Object)Expression$/.test(parent.type)) operands.unshift(...before);
    if (parent.type.startsWith('Optional')) lead.tested.push(...before.slice(0, 1));
    lead.host = parent;
    if (/(Statement|Declaration)$/.test(parent.type)) return finish();
  }
  return undefined;
}

function operandsBefore(parent: t.Node, child: t.Node): t.Node[] | undefined {
  const children: t.Node[] = [];
  forEachChild(parent, (item) => void children.push(item));
  const before = children.slice(0, children.indexOf(child));
  if (parent.type === 'ForOfStatement')
    return parent.right === child && parent.left.type === 'VariableDeclaration' ? [] : undefined;
  if (parent.type === 'VariableDeclarator') return parent.init === child ? [] : undefined;
  if (parent.type === 'ObjectProperty') return parent.computed ? undefined : [];
  if (parent.type === 'ObjectExpression')
    return before.map((item) => (item.type === 'ObjectProperty' && !item.computed ? item.value : item));
  // Each part is converted before the next is evaluated.
  if (parent.type === 'TemplateLiteral') return parent.expressions[0] === child ? [] : undefined;
  if (parent.type === 'UnaryExpression' && parent.operator === 'delete') return undefined;
  if (parent.type === 'AssignmentExpression') {
    if (parent.right !== child || /^(&&|\|\||\?\?)/.test(parent.operator)) return undefined;
    return parent.operator === '=' && parent.left.type === 'MemberExpression' && !parent.left.computed
      ? [parent.left.object]
      : before;
  }
  if (isWrapper(parent) || isMember(parent) || isCall(parent) || ALWAYS.test(parent.type)) return before;
  return FIRST.test(parent.type) && before.length === 0 ? [] : undefined;
}

/** A name that evaluating `moved` cannot assign to, or members of one. */
function isPath(source: t.Node, moved: t.Node, analysis: Analysis): boolean {
  const node = unwrap(source);
  if (isMember(node))
    return isPath(node.object, moved, analysis) && (!node.computed || isPath(node.property, moved, analysis));
  if (node.type !== 'Identifier' && node.type !== 'ThisExpression')
    return /^(Numeric|String|Boolean|Null)Literal$/.test(node.type);
  const binding = analysis.bindings.get(node);
  const isLocal = (write: t.Node): boolean =>
    analysis.scopeAround(write).owner === analysis.scopeAround(node).owner && !analysis.contains(moved, write);
  return (
    !binding ||
    binding.writes.length === 0 ||
    (binding.scope.owner === analysis.scopeAround(node).owner && binding.writes.every(isLocal))
  );
}

/**
 * How many of `statements`, from the first, have to be repeated if the first is: up to the last that mentions what they
 * declare, or one of `assigned`. Gives those names too, or nothing if other code mentions them, or the statements cannot be repeated.
 */
export function dependents(
  statements: readonly t.Node[],
  analysis: Analysis,
  assigned: readonly Binding[] = [],
): { count: number; names: Binding[] } | undefined {
  const names: Binding[] = [];
  let count = 1;
  for (let i = 0; i < count; i++) {
    const node = statements[i] as t.Node;
    if (/^(Function|Class|TSEnum)Declaration$/.test(node.type)) return undefined;
    const declared: (Binding | undefined)[] = i === 0 ? [...assigned] : [];
    if (node.type === 'VariableDeclaration') {
      if (node.kind.endsWith('using')) return undefined;
      for (const { id } of node.declarations)
        declared.push(...targetsOf(id).map((name) => analysis.bindings.get(name)));
    }
    // What it assigns may differ from case to case too.
    if (i === 0 && node.type === 'ExpressionStatement' && node.expression.type === 'AssignmentExpression')
      walk(
        node.expression.left,
        (item) =>
          void (analysis.bindings.get(item)?.writes.includes(item) && declared.push(analysis.bindings.get(item))),
      );
    for (const binding of declared.filter((item) => item !== undefined)) {
      const isRepeated = node.type === 'VariableDeclaration' && node.kind !== 'var';
      for (const reference of binding.references) {
        const place = statements.findIndex((item) => analysis.contains(item, reference));
        if (place < 0 && isRepeated) return undefined;
        count = Math.max(count, place + 1);
      }
      if (isRepeated) names.push(binding);
    }
  }
  return names.some(({ isJsxFactory, mayBeJsxFactory, isImplied }) => isJsxFactory || mayBeJsxFactory || isImplied)
    ? undefined
    : { count, names };
}
