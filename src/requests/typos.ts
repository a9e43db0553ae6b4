/** A fixed key that the template never reads, next to a similar one that it reads and is not given. */
import type { Miss } from '../diagnostics/catalogue';
import { nearest } from '../diagnostics/suggest';
import type { Context } from '../evaluate/state/context';
import { ANY_KEY } from '../evaluate/state/escape';
import type { Template } from '../evaluate/walk/functions/variant';
import { isMember, staticKey } from '../syntax/shapes';
import { someNode } from '../syntax/tree';

export function findTypos(ctx: Context, { fn }: Template): Miss[] {
  // Pruned code may read it, and so may the same code for another object.
  const isRead = (key: string): boolean =>
    [...ctx.request.asked.values()].some((keys) => keys.has(key)) ||
    someNode(fn.node, (node) => (isMember(node) || node.type === 'ObjectProperty') && staticKey(node) === key);
  return [...ctx.request.asked].flatMap(([object, keys]) => {
    const missing = [...keys].filter((key) => !object.shape.has(key));
    if (keys.has(ANY_KEY) || object.escaped || missing.length === 0) return [];
    return object.shape.entries().flatMap(([name, { source }]): Miss[] => {
      const detail = keys.has(name) ? undefined : nearest(name, missing);
      return detail !== undefined && !isRead(name)
        ? [{ code: 'unread-flag', node: source ?? ctx.request.fixed.get(object), cause: fn.node, name, detail }]
        : [];
    });
  });
}
