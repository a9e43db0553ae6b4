/** What a proof follows through the source: known data and functions, and the run-time containers that they get into. */
import type { types as t } from '@babel/core';
import { hasIdentity, isArrayValue, type FunctionValue, type ObjectValue } from '../state/values';

export type Traced = ObjectValue | FunctionValue;

/** A run-time container that holds the data: under `key`, or anywhere. */
interface Box {
  kind: 'box';
  inner: Thing;
  isArray: boolean;
  key: string | undefined;
  depth: number;
}

export type Thing = Traced | Box;

const MAX_BOXES = 4;

/** Equal boxes are one object, so that following them ends. */
export class Containers {
  /** What got out of sight, and where. */
  readonly lost = new Map<Thing, t.Node>();
  /** The work done so far. */
  steps = 0;
  private readonly boxes = new Map<Thing, Map<string, Box>>();

  /** `concerns` tells the members that are followed too. */
  constructor(private readonly concerns: (member: Traced) => boolean) {}

  lose(start: Thing, where: t.Node): void {
    const things = [start];
    for (const thing of things) {
      if (this.lost.has(thing)) continue;
      this.lost.set(thing, where);
      for (const child of this.childrenOf(thing)) things.push(child);
    }
  }

  box(inner: Thing, isArray: boolean, key: string | undefined, where: t.Node): Box | undefined {
    const depth = inner.kind === 'box' ? inner.depth + 1 : 1;
    if (depth > MAX_BOXES) return void this.lose(inner, where);
    const boxes = this.boxes.get(inner) ?? new Map<string, Box>();
    const id = `${isArray}${key === undefined ? '' : `.${key}`}`;
    const box = boxes.get(id) ?? { kind: 'box', inner, isArray, key, depth };
    this.boxes.set(inner, boxes.set(id, box));
    return box;
  }

  /** What a shallow copy of `thing` holds. */
  copyOf(thing: Thing, isArray: boolean, where: t.Node): Thing[] {
    return this.entriesOf(thing).flatMap(
      ([key, child]) => this.box(child, isArray, isArray ? undefined : key, where) ?? [],
    );
  }

  /** What may be found under `key`, or under any key. */
  childrenOf(thing: Thing, key?: string): Thing[] {
    if (key === undefined) return this.entriesOf(thing).map(([, child]) => child);
    if (thing.kind === 'box')
      return (!thing.isArray || /^\d/.test(key)) && (thing.key ?? key) === key ? [thing.inner] : [];
    const value = thing.kind === 'object' ? thing.shape.get(key)?.value : undefined;
    return value && hasIdentity(value) && this.concerns(value) ? [value] : [];
  }

  /** `start` and all that it holds. */
  contentsOf(start: Thing): Set<Thing> {
    const things = new Set([start]);
    for (const thing of things) for (const child of this.childrenOf(thing)) things.add(child);
    return things;
  }

  private entriesOf(thing: Thing): [string | undefined, Thing][] {
    if (thing.kind !== 'object') return thing.kind === 'box' ? [[thing.key, thing.inner]] : [];
    const entries: [string | undefined, Thing][] = [];
    for (const [key, { value }] of thing.shape.entries())
      if (hasIdentity(value) && this.concerns(value)) entries.push([key, value]);
    for (const [, { value }] of thing.shape.hidden())
      if (hasIdentity(value) && this.concerns(value)) entries.push([undefined, value]);
    // Passing over a member costs far less than following one.
    this.steps += entries.length + thing.shape.size / 50;
    return entries;
  }
}

export function isArray(thing: Thing): boolean {
  return thing.kind === 'box' ? thing.isArray : isArrayValue(thing);
}
