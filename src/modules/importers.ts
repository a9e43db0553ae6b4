/** Where the files that have been read mention another file's export. */
import type { types as t } from '@babel/core';
import type { Definition, Imported } from '../analysis/definitions';
import { memberName } from '../analysis/members';
import type { Analysis, Binding } from '../analysis/scope';
import { isMember } from '../syntax/shapes';
import { requirementOf } from './commonjs';
import type { Graph } from './graph';
import { WHOLE } from './names';
import { originOf, type Export } from './read';

/** `compiled` is the file that is being compiled. */
export function mentionsOf(target: Binding, graph: Graph, compiled: Analysis): Definition[] {
  readImporters(target, graph);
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
    const name = requirementOf(binding)?.name ?? originOf(binding).name;
    return binding.references.flatMap((reference): Definition | Definition[] => {
      const { parent } = analysis.usage(reference);
      const isTakenApart = parent.type === 'VariableDeclarator' && parent.id.type === 'ObjectPattern';
      const members = isTakenApart ? (parent.id as t.ObjectPattern).properties : isMember(parent) ? [parent] : [];
      const wanted = members.filter((node) => names.has(memberName(node) ?? ''));
      const imported =
        names.has(name) || (name === 'default' && names.has(WHOLE)) || wanted.length > 0
          ? graph.imported(binding)
          : undefined;
      const isTarget = (found: Imported): boolean => found?.kind === 'binding' && found.binding === target;
      if (imported?.kind !== 'namespace') return isTarget(imported) ? { node: reference, analysis } : [];
      const found = wanted.filter((node) => isTarget(graph.exported(imported.module, memberName(node) ?? '')));
      return found.map((node) => ({ node, analysis }));
    });
  };
  return [compiled, ...modules.map(({ analysis }) => analysis)]
    .flatMap(({ root }) => [...root.bindings.values()])
    .flatMap((binding) => (binding.kind === 'import' || requirementOf(binding) ? mentionsThrough(binding) : []));
}

/** Any module of a library may be loaded by some other file, so those that could import a binding are read. */
function readImporters(target: Binding, graph: Graph): void {
  const { filename = '' } = target.scope.analysis;
  if (!graph.libraryOf(filename)) return;
  const own = [...(graph.modules.get(filename)?.exports ?? [])].flatMap(([name, entry]) =>
    'binding' in entry && entry.binding === target ? name : [],
  );
  const givers = new Map([[filename, own]]);
  for (const [giver, names] of givers) {
    const importers = graph.libraries.importersOf(giver);
    const mayTake = (text: string): boolean =>
      /export\s*\*/.test(text) || names.some((name) => name === 'default' || name === WHOLE || text.includes(name));
    for (const { filename: file = '' } of graph.siblingsOf(
      filename,
      (text, other) => importers.has(other) && mayTake(text),
    )) {
      const { exports: entries = new Map<string, Export>(), stars = [] } = graph.modules.get(file) ?? {};
      const passed = [...entries].flatMap(([name, entry]) => {
        const inner =
          'source' in entry ? entry.name : entry.binding.kind === 'import' ? originOf(entry.binding).name : undefined;
        return inner !== undefined &&
          names.includes(inner) &&
          (inner !== 'default' || 'binding' in entry || graph.resolve(entry.source, file) === giver)
          ? name
          : [];
      });
      if (stars.length > 0) passed.push(...names.filter((name) => name !== 'default'));
      if (passed.length > 0 && !givers.has(file)) givers.set(file, passed);
    }
  }
}
