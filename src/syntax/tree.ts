/** Walking syntax trees with the node shapes of whichever Babel is running the plugin. */
import type { types as t } from '@babel/core';

export type Types = typeof t;

let host: Types;

/** Called at the start of each file. Compilation is synchronous, so two Babels in one process cannot interleave. */
export function useTypes(types: Types): void {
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

const childKeys = new WeakMap<Types, Map<string, string[]>>();

/** The fields of a node that hold code, as opposed to types. */
export function keysOf(node: t.Node): readonly string[] {
  let table = childKeys.get(host);
  if (!table) childKeys.set(host, (table = new Map()));
  let keys = table.get(node.type);
  if (!keys) table.set(node.type, (keys = (host.VISITOR_KEYS[node.type] ?? []).filter((key) => !TYPE_FIELDS.has(key))));
  return keys;
}

export function forEachChild(node: t.Node, visit: (child: t.Node, parent: t.Node) => void): void {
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

export function countNodes(root: t.Node): number {
  let count = 0;
  walk(root, () => void count++);
  return count;
}

/** Turns `node` into `replacement` without needing its parent. */
export function become(node: t.Node, replacement: t.Node): void {
  for (const key of Reflect.ownKeys(node)) Reflect.deleteProperty(node, key);
  Object.assign(node, replacement);
}
