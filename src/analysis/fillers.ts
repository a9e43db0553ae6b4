/** A constant that is put together over several statements. */
import type { types as t } from '@babel/core';
import { statementsOf } from '../syntax/shapes';
import { functionClassOf } from './constructors';
import type { Binding } from './scope';
import { isChangedAt } from './state';

const cache = new WeakMap<Binding, t.Statement[]>();

/** The statements right after a top-level `const`, each of which writes to it: `const table = {}; table.a = 1;`. */
export function fillersOf(binding: Binding): readonly t.Statement[] {
  const { analysis, parent } = binding.scope;
  const [node] = binding.declarations;
  if (binding.kind !== 'const' || parent || node?.type !== 'VariableDeclarator' || node.id.type !== 'Identifier')
    return [];
  let fillers = cache.get(binding);
  if (fillers) return fillers;
  cache.set(binding, (fillers = []));
  const topOf = (start: t.Node): t.Node => {
    let at = start;
    while (analysis.parents.get(at) !== analysis.program) at = analysis.parents.get(at) as t.Node;
    return at;
  };
  const writers = new Set(binding.references.filter((use) => isChangedAt(use, analysis)).map(topOf));
  const { declarations } = analysis.parents.get(node) as t.VariableDeclaration;
  if (writers.size === 0 || declarations.at(-1) !== node) return fillers;
  const body = statementsOf(analysis.program) ?? [];
  for (const statement of body.slice(body.indexOf(topOf(node) as t.Statement) + 1)) {
    if (!writers.has(statement) || !/^(Expression|For|ForIn|ForOf)Statement$/.test(statement.type)) break;
    fillers.push(statement);
  }
  return fillers;
}

/** The statements after a declaration that belong to it. */
export function sequelOf(binding: Binding): readonly t.Statement[] {
  return functionClassOf(binding)?.statements ?? fillersOf(binding);
}
