/** Telling the user of a fault in the plugin. Nothing here needs the analysis, which may be what failed. */
import type { types as t } from '@babel/core';
import type { Miss } from '../diagnostics/catalogue';
import { isCall, isMember, staticKey } from '../syntax/shapes';
import { forEachChild } from '../syntax/tree';

export function missFor(error: unknown): Miss {
  if (error instanceof RangeError && /call stack/.test(error.message)) {
    return { code: 'over-budget', limit: 'depth', detail: error.message, remedy: 'Nest the code less deeply.' };
  }
  if (process.env.SPECIALIZE_DEBUG) throw error;
  return { code: 'internal-error', detail: error instanceof Error ? error.message : String(error) };
}

/** Without recursion, in case it was the depth of the tree that was too much. */
function findAll(program: t.Program, test: (node: t.Node, parent: t.Node) => boolean): t.Node[] {
  const [nodes, found]: [t.Node[], t.Node[]] = [[program], []];
  for (const node of nodes) {
    forEachChild(node, (child) => {
      nodes.push(child);
      if (test(child, node)) found.push(child);
    });
  }
  return found;
}

/** The module names, in imports and in calls of `require`, that are among `sources`. */
export function mentionsOfPackage(program: t.Program, sources: readonly string[]): t.Node[] {
  const loads = (node: t.Node): boolean =>
    isCall(node)
      ? node.callee.type === 'Identifier' && node.callee.name === 'require'
      : /^(Import|Export|TSExternalModule)/.test(node.type) && node.type !== 'ExportDefaultDeclaration';
  return findAll(
    program,
    (node, parent) => node.type === 'StringLiteral' && sources.includes(node.value) && loads(parent),
  );
}

/** What look like calls of the API or, if they go by other names, its imports. */
export function likelyCalls(program: t.Program, sources: readonly string[]): t.Node[] {
  const imports = mentionsOfPackage(program, sources);
  const namesApi = (node: t.Node): boolean =>
    isMember(node)
      ? staticKey(node) === 'specialize' || namesApi(node.object)
      : node.type === 'Identifier' && node.name === 'specialize';
  const calls = findAll(program, (node) => isCall(node) && namesApi(node.callee));
  return calls.length > 0 ? calls : imports;
}
