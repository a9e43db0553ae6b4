/** Walking syntax trees with the node shapes of whichever Babel is running the plugin. */
import type { types as t } from '@babel/core';

export type Types = typeof t;

let host: Types;
const childKeys = new Map<string, readonly string[]>();

/** Called at the start of each file. Compilation is synchronous, so two Babels in one process cannot interleave. */
export function useTypes(types: Types): void {
  if (host !== types) childKeys.clear();
  host = types;
}

export function hostTypes(): Types {
  return host;
}

type Child = t.Node | (t.Node | null)[] | null | undefined;

export function fieldsOf(node: t.Node): Record<string, Child> {
  return node as unknown as Record<string, Child>;
}

export const TYPE_FIELDS: ReadonlySet<string> = new Set([
  'typeAnnotation',
  'returnType',
  'typeParameters',
  'typeArguments',
  'superTypeParameters',
  'superTypeArguments',
  'implements',
  'mixins',
  'predicate',
  'variance',
]);

/** The fields of a node that hold code, as opposed to types. */
export function keysOf({ type }: t.Node): readonly string[] {
  let keys = childKeys.get(type);
  if (!keys) childKeys.set(type, (keys = (host.VISITOR_KEYS[type] ?? []).filter((key) => !TYPE_FIELDS.has(key))));
  return keys;
}

/** Half of all nodes, and looking up their fields is the slowest part of a walk. */
function isLeaf(node: t.Node): boolean {
  return node.type === 'Identifier'
    ? !node.decorators
    : node.type === 'NumericLiteral' || node.type === 'StringLiteral';
}

export function forEachChild(node: t.Node, visit: (child: t.Node, parent: t.Node) => void): void {
  if (isLeaf(node)) return;
  const fields = fieldsOf(node);
  for (const key of keysOf(node)) {
    const child = fields[key];
    if (Array.isArray(child)) {
      for (const item of child) if (item) visit(item, node);
    } else if (child) visit(child, node);
  }
}

/** Replaces each child, in place, by what `replace` returns for it. */
export function mapChildren(node: t.Node, replace: (child: t.Node, parent: t.Node, key: string) => t.Node): void {
  const fields = fieldsOf(node);
  for (const key of keysOf(node)) {
    const child = fields[key];
    if (Array.isArray(child)) {
      for (let i = 0; i < child.length; i++) {
        const item = child[i];
        if (item) child[i] = replace(item, node, key);
      }
    } else if (child) fields[key] = replace(child, node, key);
  }
}

/** Visits a tree from the top. Returning `false` skips a node's children. */
export function walk(root: t.Node, visit: (node: t.Node, parent: t.Node | undefined) => boolean | void): void {
  const step = (node: t.Node, parent?: t.Node): void => {
    if (visit(node, parent) !== false) forEachChild(node, step);
  };
  step(root);
}

export function someNode(root: t.Node, test: (node: t.Node) => boolean): boolean {
  let found = false;
  walk(root, (node) => !(found ||= test(node)));
  return found;
}

/** Turns `node` into `replacement` without needing its parent. */
export function become(node: t.Node, replacement: t.Node): void {
  for (const key of Reflect.ownKeys(node)) Reflect.deleteProperty(node, key);
  Object.assign(node, replacement);
}
