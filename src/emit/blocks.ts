/**
 * Brings blocks back where two of the author's variables want the same name, so that neither is renamed.
 *
 *     const field = v.a; use(field); const field = v.b; use(field);   ->   { const field = v.a; use(field); } { ... }
 */
import type { types as t } from '@babel/core';
import * as b from '../residual/build';
import { variableOf, type Variable } from '../residual/notes';
import { declaredBy, forEachMention, refill } from '../residual/tidy/usage';
import { isFunction, statementsOf, targetsOf } from '../syntax/shapes';
import { walk } from '../syntax/tree';

export function restoreBlocks(root: t.Node): void {
  walk(root, (node, parent) => {
    const list = node === root ? undefined : statementsOf(node);
    if (list && list.length > 1)
      regroup(list, parent && isFunction(parent) ? parent.params.flatMap((param) => targetsOf(param)) : []);
  });
}

function regroup(list: t.Statement[], params: t.Node[]): void {
  const declared = list.map(declaredBy);
  const counts = new Map<string, number>();
  for (const variable of [...params.map(variableOf), ...declared.flat()]) {
    if (variable && !variable.synthetic) counts.set(variable.name, (counts.get(variable.name) ?? 0) + 1);
  }
  const clashes = (variable: Variable): boolean => !variable.synthetic && (counts.get(variable.name) ?? 0) > 1;
  if (!declared.some((variables) => variables.some(clashes))) return;

  const spans = new Map<Variable, { first: number; last: number }>();
  const mentioned = list.map((statement, i) => {
    const variables = new Set<Variable>();
    forEachMention(statement, (variable) => {
      variables.add(variable);
      spans.set(variable, { first: spans.get(variable)?.first ?? i, last: i });
    });
    return variables;
  });
  /** The last statement of a block that starts at `start` and would spare `name`. */
  const endOfBlock = (start: number, own: Variable): number | undefined => {
    let end = start;
    for (let i = start; i <= end; i++) {
      const statement = list[i];
      if (statement?.type === 'VariableDeclaration' && statement.kind.endsWith('using')) return undefined;
      for (const other of mentioned[i] ?? [])
        if (other !== own && other.name === own.name && !other.synthetic) return undefined;
      for (const variable of declared[i] ?? []) {
        const span = spans.get(variable);
        if (!span || span.first < start || variable.pinned) return undefined;
        end = Math.max(end, span.last);
      }
    }
    return end;
  };
  const out: t.Statement[] = [];
  for (let i = 0; i < list.length; i++) {
    const own = declared[i]?.find(clashes);
    const end = own && endOfBlock(i, own);
    if (end === undefined || end - i + 1 === list.length) out.push(list[i] as t.Statement);
    else {
      out.push(b.block(list.slice(i, end + 1)));
      i = end;
    }
  }
  refill(list, out);
}
