/**
 * A call that stays may only borrow an object: it reads and assigns some keys by name, and keeps no hold of it. The
 * tidier can then keep the object in variables, and make one only for that call.
 */
import type { types as t } from '@babel/core';
import { factsOf } from '../../../analysis/functions';
import { isConstant } from '../../../analysis/scope';
import type { Loan } from '../../../residual/notes';
import { isReceiver, paramsOf, statementsOf, staticKey } from '../../../syntax/shapes';
import { someNode } from '../../../syntax/tree';
import type { FunctionValue } from '../../state/values';

/** Whether a function starts by building a record of several keys, or a message. */
export function buildsReport({ body }: t.Function): boolean {
  const isReport = (node: t.Node): boolean => node.type === 'ObjectExpression' && node.properties.length >= 4;
  const isSure = ({ type }: t.Node): boolean => type === 'VariableDeclaration' || type === 'ExpressionStatement';
  const statements = statementsOf(body) ?? [];
  const end = statements.findIndex((item) => !isSure(item));
  return statements.slice(0, end < 0 ? undefined : end).some((item) => someNode(item, isReport));
}

/** By position. `visited` has all that the function can evaluate for these arguments. */
export function loansOf({ node, env }: FunctionValue, visited: ReadonlySet<t.Node>): (Loan | undefined)[] {
  const { analysis } = env.scope;
  const { argumentsUses, obstacle } = factsOf(node, analysis);
  if (argumentsUses.length > 0 || obstacle || node.async || node.generator) return [];
  return paramsOf(node).map((param) => {
    const binding = param.type === 'Identifier' ? analysis.bindings.get(param) : undefined;
    if (!binding || binding.captured || !isConstant(binding)) return undefined;
    const loan: Loan = { keys: new Set(), assigned: new Set() };
    for (const use of binding.references.filter((item) => visited.has(item))) {
      const { child, parent } = analysis.usage(use);
      const key = parent.type === 'MemberExpression' && parent.object === child ? staticKey(parent) : undefined;
      if (key === undefined || isReceiver(parent, analysis.usage(parent).parent)) return undefined;
      loan.keys.add(key);
      if (analysis.isTarget(parent)) loan.assigned.add(key);
    }
    return loan;
  });
}
