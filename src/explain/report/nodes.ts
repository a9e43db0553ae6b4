/** Small questions about syntax trees. */
import { types as t } from '@babel/core';
import type { Location } from '../../host';
import { fieldsOf } from '../../syntax/tree';

/** Offsets into a text. */
export interface Span {
  start: number;
  end: number;
}

export function spanOf(node: t.Node | t.Comment): Span {
  return { start: node.start ?? 0, end: node.end ?? 0 };
}

export function keysOf(node: t.Node): readonly string[] {
  return t.VISITOR_KEYS[node.type] ?? [];
}

/** What one field of a node holds, as a list. */
export function slotOf(node: t.Node, key: string): t.Node[] {
  const held = fieldsOf(node)[key];
  return Array.isArray(held) ? held.filter((child) => child !== null) : held ? [held] : [];
}

export function childrenOf(node: t.Node): t.Node[] {
  return keysOf(node).flatMap((key) => slotOf(node, key));
}

/** Equal for equal ranges of one file. */
export function rangeKey({ start, end }: Location): string {
  return `${start.line}:${start.column}-${end.line}:${end.column}`;
}

export function encloses(outer: Location, inner: Location): boolean {
  return (
    (outer.start.line - inner.start.line || outer.start.column - inner.start.column) <= 0 &&
    (outer.end.line - inner.end.line || outer.end.column - inner.end.column) >= 0
  );
}
