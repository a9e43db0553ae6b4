/** Finds the package that would have to be in the option `libraries` for some code to be followed. */
import type { types as t } from '@babel/core';
import { initOf, type Analysis } from '../analysis/scope';
import { isMember, unwrap } from '../syntax/shapes';
import { requirementOf } from './commonjs';
import type { Graph } from './graph';
import { isInstalled } from './libraries';
import { originOf } from './read';

export function unlistedPackageAt(node: t.Node, analysis: Analysis, graph: Graph): string | undefined {
  const { filename = '' } = analysis;
  const isOwn = filename === graph.filename || !isInstalled(filename);
  const specifier = isOwn ? sourceOf(node, analysis) : undefined;
  const file = isOwn ? specifier && graph.resolve(specifier, filename) : filename;
  return file && isInstalled(file) && !graph.libraries.rootOf(file) ? graph.libraries.packageOf(file)?.name : undefined;
}

/** The specifier of the import that an expression starts from, through members, calls and constants. */
function sourceOf(source: t.Node, analysis: Analysis, seen = new Set<t.Node>()): string | undefined {
  const node = unwrap(source);
  if (seen.has(node)) return undefined;
  seen.add(node);
  if ('callee' in node || isMember(node)) return sourceOf('callee' in node ? node.callee : node.object, analysis, seen);
  const binding = analysis.bindings.get(node);
  if (!binding) return undefined;
  const specifier = requirementOf(binding)?.source.value ?? (binding.kind === 'import' && originOf(binding).source);
  const init = initOf(binding);
  return specifier || (init ? sourceOf(init, analysis, seen) : undefined);
}
