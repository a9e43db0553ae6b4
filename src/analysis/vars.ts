/** A `var` that is used as a `const` would be. */
import type { types as t } from '@babel/core';
import type { Binding } from './scope';

const cache = new WeakMap<Binding, boolean>();

/** Whether it is set once, by a statement of a block, and is mentioned only in that block's later statements. */
export function isBlockLocal(binding: Binding): boolean {
  if (binding.kind !== 'var' || binding.captured || binding.writes.length > 0 || binding.scope.watched) return false;
  if (!cache.has(binding)) cache.set(binding, staysInBlock(binding));
  return cache.get(binding) === true;
}

function staysInBlock({ declarations: [node, other], references, copies, scope: { analysis } }: Binding): boolean {
  if (other || copies || node?.type !== 'VariableDeclarator' || !node.init) return false;
  const statement = analysis.parents.get(node) as t.Statement;
  const block = analysis.parents.get(statement);
  const later = block?.type === 'BlockStatement' ? block.body.slice(block.body.indexOf(statement) + 1) : undefined;
  return !!later && references.every((use) => later.some((item) => analysis.contains(item, use)));
}
