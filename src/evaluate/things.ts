/** What `changes.ts` follows through the source: known data, and the run-time containers that it gets into. */
import type { types as t } from '@babel/core';
import type { ObjectValue } from './values';

/** A run-time container that holds the data: under `key`, or anywhere. */
interface Box {
  kind: 'box';
  inner: Thing;
  isArray: boolean;
  key: string | undefined;
  depth: number;
}

export type Thing = ObjectValue | Box;

const MAX_BOXES = 4;

/** Equal boxes are one object, so that following them ends. */
export class Things {
  private readonly boxes = new Map<Thing, Map<string, Box>>();

  protected spoil(start: Thing, where: t.Node): void {
    const things = [start];
    for (const thing of things) {
      if (thing.kind === 'object' && (thing.escaped || thing.sealed)) continue;
      if (thing.kind === 'object') thing.escaped = where;
      for (const child of childrenOf(thing)) things.push(child);
    }
  }

  protected box(inner: Thing, isArray: boolean, key: string | undefined, where: t.Node): Box | undefined {
    const depth = inner.kind === 'box' ? inner.depth + 1 : 1;
    if (depth > MAX_BOXES) return void this.spoil(inner, where);
    const boxes = this.boxes.get(inner) ?? new Map<string, Box>();
    const id = `${isArray}${key === undefined ? '' : `.${key}`}`;
    const box = boxes.get(id) ?? { kind: 'box', inner, isArray, key, depth };
    this.boxes.set(inner, boxes.set(id, box));
    return box;
  }

  /** What a shallow copy of `thing` holds. */
  protected copyOf(thing: Thing, isArray: boolean, where: t.Node): Thing[] {
    const entries: [string | undefined, Thing][] =
      thing.kind === 'box'
        ? [[thing.key, thing.inner]]
        : [...thing.members].flatMap(([key, { value }]) =>
            value.kind === 'object' ? [[key, value] as [string, Thing]] : [],
          );
    return entries.flatMap(([key, child]) => this.box(child, isArray, isArray ? undefined : key, where) ?? []);
  }
}

export function isArray(thing: Thing): boolean {
  return thing.kind === 'box' ? thing.isArray : thing.prototype === 'Array';
}

/** The data that may be found under `key`, or under any key. */
export function childrenOf(thing: Thing, key?: string): Thing[] {
  if (thing.kind === 'box') {
    const matches =
      key === undefined || (thing.isArray ? /^\d/.test(key) : thing.key === undefined || thing.key === key);
    return matches ? [thing.inner] : [];
  }
  const members = key === undefined ? [...thing.members.values()] : [thing.members.get(key)];
  return members.flatMap((member) => (member?.value.kind === 'object' ? [member.value] : []));
}
