/** Puts the values of `define` in the place of their names, for as long as a file is being evaluated. */
import type { types as t } from '@babel/core';
import { analyse } from '../../analysis/analyse';
import type { Analysis } from '../../analysis/scope';
import * as b from '../../residual/build';
import { at } from '../../residual/notes';
import { readDefined, type Defines, type Json } from '../../syntax/defined';
import { isMember, staticKey } from '../../syntax/shapes';
import { become, walk } from '../../syntax/tree';

/** Gives a function that puts the names back in what is left of the file's own code. */
export function replaceDefined(program: t.Program, filename: string | undefined, definitions: Defines): () => void {
  const found = definitions.size > 0 ? findDefined(analyse(program, filename), definitions) : [];
  const saved = found.map(({ node, parent, value }) => {
    const [original, property] = [
      { ...node },
      parent.type === 'ObjectProperty' && parent.shorthand ? parent : undefined,
    ];
    const { start, end, leadingComments, trailingComments } = node;
    become(node, Object.assign(literalOf(value, original), { start, end, leadingComments, trailingComments }));
    if (property) property.shorthand = false;
    return (): void => {
      become(node, original);
      if (property) property.shorthand = true;
    };
  });
  return () => saved.forEach((restore) => restore());
}

function findDefined(analysis: Analysis, definitions: Defines): { node: t.Node; parent: t.Node; value: Json }[] {
  const matches = analysis.globals.map((root) => {
    let path = root.type === 'Identifier' ? root.name : 'import.meta';
    let match: { node: t.Node; path: string } = { node: root, path };
    // The longest path that is defined wins.
    for (let node: t.Node = root; ;) {
      const parent: t.Node | undefined = analysis.parents.get(node);
      const key: string | undefined =
        parent && isMember(parent) && parent.object === node ? staticKey(parent) : undefined;
      if (!parent || key === undefined || key.includes('.')) break;
      [node, path] = [parent, `${path}.${key}`];
      if (definitions.has(path)) match = { node, path };
    }
    return { root, ...match };
  });
  // Where a host makes a variable of the name, it can be assigned.
  const written = new Set(matches.filter(({ node }) => isWritten(node, analysis)).map(({ path }) => path));
  return matches.flatMap(({ root, node, path }) => {
    const defined = written.has(path) ? undefined : readDefined(definitions.get(path));
    if (!defined || !isRead(node, analysis) || analysis.scopeAround(root).isUncertain()) return [];
    if (defined.value === undefined && analysis.scopeAround(root).lookup('undefined')) return [];
    return { node, parent: analysis.parents.get(node) as t.Node, value: defined.value };
  });
}

function isWritten(use: t.Node, analysis: Analysis): boolean {
  const { child, parent } = analysis.usage(use);
  return analysis.isTarget(use) || (isMember(parent) && parent.object === child && isWritten(parent, analysis));
}

/** Hosts differ on a name that is called, and on one that a `?.` goes on from. */
function isRead(node: t.Node, analysis: Analysis): boolean {
  const { child, parent } = analysis.usage(node);
  const isCalled = ('callee' in parent && parent.callee === child) || ('tag' in parent && parent.tag === child);
  const isInChain = node.type === 'OptionalMemberExpression' && parent.type.startsWith('Optional');

  return !isCalled && !isInChain && !/^(Export\w*Specifier|TS|JSX(?!Expression))/.test(parent.type);
}

function literalOf(value: Json, source: t.Node): t.Expression {
  const build = (item: Json): t.Expression =>
    Array.isArray(item)
      ? b.array(item.map(build))
      : typeof item === 'object' && item
        ? b.object(Object.entries(item).map(([key, member]) => b.property(key, build(member))))
        : b.literal(item);
  const node = build(value);
  walk(node, (part) => void at(source, part));
  return node;
}
