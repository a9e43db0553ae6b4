/** The members that a file mentions, by name alone. */
import type { types as t } from '@babel/core';
import { isField, isFunction, isMember, staticKey } from '../syntax/shapes';
import { walk } from '../syntax/tree';
import type { Analysis } from './scope';

export interface Members {
  /** `a.key`, and the properties of patterns. */
  read: Map<string, t.Node[]>;
  /** What is given to it: methods, and the values of properties, fields and assignments. */
  defined: Map<string, t.Node[]>;
}

const cache = new WeakMap<Analysis, Members>();

export function membersOf(analysis: Analysis): Members {
  const members = cache.get(analysis) ?? { read: new Map(), defined: new Map() };
  if (cache.has(analysis)) return members;
  cache.set(analysis, members);
  walk(analysis.program, (node, parent) => {
    const key = memberName(node);
    if (key === undefined) return;
    const isAssigned = parent?.type === 'AssignmentExpression' && parent.left === node;
    const isRead = (isMember(node) && !isAssigned) || parent?.type === 'ObjectPattern';
    const value = isAssigned ? parent.right : isRead || isFunction(node) ? node : (node as t.ObjectProperty).value;
    const table = isRead ? members.read : members.defined;
    if (value && !table.get(key)?.push(value)) table.set(key, [value]);
  });
  return members;
}

/** The name of a member, a property, a field or a method. */
export function memberName(node: t.Node): string | undefined {
  if (!isMember(node) && !isField(node) && node.type !== 'ObjectProperty' && !(isFunction(node) && 'key' in node))
    return undefined;
  const key = isMember(node) ? node.property : node.key;
  return key.type === 'PrivateName' ? `#${key.id.name}` : staticKey(node);
}
