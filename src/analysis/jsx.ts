/** The names that JSX mentions: its tags, and the factory that it will be compiled to call. */
import type { types as t } from '@babel/core';
import { isFunction } from '../syntax/shapes';
import { someNode } from '../syntax/tree';
import type { Analysis, Binding, Scope } from './scope';

/** `<Item>` and `<ui.item>` mention a variable, and `<item>` does not. */
export function isComponentName(node: t.JSXIdentifier, parent: t.Node): boolean {
  return parent.type === 'JSXMemberExpression' || !/^[a-z]|-/.test(node.name);
}

/**
 * The factory may be named in a config that the plugin never sees. So besides the usual names and those in pragmas,
 * anything at the top of the file that could serve is taken for one. `elements` are the openings, with their scopes.
 */
export function findJsxFactories(analysis: Analysis, elements: ReadonlyMap<t.Node, Scope>): void {
  const { jsxFactories, names, program, root } = analysis;
  const comments = program.body.flatMap(({ leadingComments }) => leadingComments ?? []);
  const pragmas = comments.flatMap(({ value }) => [...value.matchAll(/@jsx(?:Frag)?\s+([\w$]+)/g)]);
  for (const name of ['React', 'h', ...pragmas.map((match) => match[1] as string)]) {
    jsxFactories.add(name);
    names.add(name);
    for (const [element, scope] of elements) {
      const binding = scope.lookup(name);
      if (!binding) continue;
      binding.isJsxFactory = true;
      // Under the automatic runtime, TypeScript drops an import that only JSX could mean.
      if (binding.kind !== 'import') binding.references.push(element);
      binding.captured ||= scope.owner !== binding.scope.owner;
    }
  }
  const locals = new Set(
    [...analysis.scopes.values()].flatMap((scope) => (scope === root ? [] : [...scope.bindings.keys()])),
  );
  for (const binding of root.bindings.values()) {
    if (!couldServe(binding)) continue;
    binding.mayBeJsxFactory = true;
    // No other can be hidden by moving an element.
    if (locals.has(binding.name)) jsxFactories.add(binding.name);
  }
}

/** A factory is a function or has one, and is not itself written in JSX. */
function couldServe({ kind, declarations: [node] }: Binding): boolean {
  if (!node || kind === 'import') return kind === 'import';
  const source = node.type === 'VariableDeclarator' ? node.init : node;
  if (!source) return true;
  const isCode = (item: t.Node): boolean => isFunction(item) || /^(Call|Member|New)Expression$/.test(item.type);
  const isAlias = source.type === 'Identifier';
  return (isAlias || someNode(source, isCode)) && !someNode(source, ({ type }) => type.startsWith('JSX'));
}
