/** Where the files that have been read mention another file's export. */
import type { Definition } from '../analysis/definitions';
import type { Analysis, Binding } from '../analysis/scope';
import { isMember, staticKey } from '../syntax/shapes';
import type { Graph } from './graph';
import { originOf } from './read';

/** `compiled` is the file that is being compiled. */
export function mentionsOf(target: Binding, graph: Graph, compiled: Analysis): Definition[] {
  const modules = [...graph.modules.values()].filter((module) => module !== undefined);
  const names = new Set<string>();
  // Following every import would read the whole project, so only those with a name that it is exported under are.
  for (let size = -1; size < names.size;) {
    size = names.size;
    for (const [name, entry] of modules.flatMap(({ exports }) => [...exports])) {
      const isImport = 'binding' in entry && entry.binding.kind === 'import';
      const inner = 'source' in entry ? entry.name : isImport ? originOf(entry.binding).name : undefined;
      if (inner === undefined ? 'binding' in entry && entry.binding === target : names.has(inner)) names.add(name);
    }
  }
  const mentionsThrough = (binding: Binding): Definition[] => {
    const { analysis } = binding.scope;
    const { name } = originOf(binding);
    return binding.references.flatMap((reference) => {
      const { parent } = analysis.usage(reference);
      const key = isMember(parent) ? (staticKey(parent) ?? '') : '';
      if (!names.has(name) && !names.has(key)) return [];
      const imported = graph.imported(binding);
      const found = imported?.kind === 'namespace' ? graph.exported(imported.module, key) : imported;
      if (found?.kind !== 'binding' || found.binding !== target) return [];
      return { node: imported === found ? reference : parent, analysis };
    });
  };
  return [compiled, ...modules.map(({ analysis }) => analysis)]
    .flatMap(({ root }) => [...root.bindings.values()])
    .flatMap((binding) => (binding.kind === 'import' ? mentionsThrough(binding) : []));
}
