/**
 * What is inside an object. Every kind of object has this one interface, and nothing else sees how it keeps its members.
 * Whether they can still be believed is a matter for the `ObjectValue` around it.
 */
import type { types as t } from '@babel/core';
import type { Primitive } from '../../residual/build';
import { isArrayIndex } from '../../syntax/shapes';
import type { Member, Value } from './values';

export type Key = string | symbol;

export class Shape {
  constructor(
    /** `null`, or a built-in such as `Object.prototype`. */
    readonly prototype: Value,
    private members = new Map<Key, Member>(),
  ) {}

  /** It has symbol keys, accessors or inner state, which the walk does not follow: only a built-in looks inside. */
  isOpaque = false;

  get size(): number {
    return this.members.size;
  }

  /** An own member. An array's `length` is not one. */
  get(key: Key): Member | undefined {
    return this.members.get(key);
  }

  has(key: Key): boolean {
    return this.members.has(key);
  }

  /** No member removes the key. Gives the function that undoes the change. */
  set(key: Key, member: Member | undefined): () => void {
    const { members, isOpaque } = this;
    const old = members.get(key);
    // Putting a deleted name back would change the order of keys.
    if (!member && !(this instanceof ArrayShape)) this.members = new Map(members);
    if (member) this.members.set(key, member);
    else this.members.delete(key);
    this.isOpaque ||= typeof key === 'symbol' || !!member?.accessor;
    return () => {
      Object.assign(this, { members, isOpaque });
      if (old) members.set(key, old);
      else members.delete(key);
    };
  }

  /** The own keys that are strings, in the language's order. */
  keys(): string[] {
    const keys = [...this.members.keys()].filter((key) => typeof key === 'string');
    const indexes = keys.filter(isArrayIndex).sort((x, y) => Number(x) - Number(y));
    return indexes.length > 0 ? [...indexes, ...keys.filter((key) => !isArrayIndex(key))] : keys;
  }

  /** Those keys with their members, in the order in which they were written. */
  entries(): [string, Member][] {
    return [...this.members].filter((entry): entry is [string, Member] => typeof entry[0] === 'string');
  }

  /** All that it holds. */
  values(): Value[] {
    return Array.from(this.members.values(), ({ value }) => value);
  }

  /** Any one thing that it holds, at no cost. */
  sample(): Value | undefined {
    return this.members.values().next().value?.value;
  }

  /** One of the same kind, with other members. */
  map(change: (member: Member) => Member): this {
    const members = new Map([...this.members].map(([key, member]) => [key, change(member)]));
    return Object.assign(Object.create(Object.getPrototypeOf(this)) as this, this, { members });
  }

  /** The constructor whose prototype it has, such as `Array`. */
  get className(): string | undefined {
    return this.prototype.kind === 'builtin' ? this.prototype.path.split('.')[0] : undefined;
  }

  inherits(key: string): boolean {
    return (
      this.className !== undefined && (OBJECT_KEYS.has(key) || (this instanceof ArrayShape && ARRAY_KEYS.has(key)))
    );
  }
}

export function prototypeOf(className: string): Value {
  return { kind: 'builtin', path: `${className}.prototype` };
}

export class ArrayShape extends Shape {
  constructor(
    members: Map<Key, Member>,
    public length: number,
  ) {
    super(prototypeOf('Array'), members);
  }
}

/** A regular expression that keeps no position. */
export class RegExpShape extends Shape {
  override isOpaque = true;

  constructor(readonly literal: t.RegExpLiteral) {
    super(prototypeOf('RegExp'));
  }
}

/** A `Set` or `Map` of primitives that is only ever asked. */
export class TableShape extends Shape {
  override isOpaque = true;

  constructor(
    className: string,
    readonly rows: ReadonlyMap<Primitive, Primitive>,
  ) {
    super(prototypeOf(className));
  }
}

// These are written out, so that the output does not vary with the version of Node.
const words = (text: string): Set<string> => new Set(text.split(/\s+/));
const OBJECT_KEYS = words(`constructor hasOwnProperty isPrototypeOf propertyIsEnumerable toLocaleString toString valueOf
  __proto__ __defineGetter__ __defineSetter__ __lookupGetter__ __lookupSetter__`);
const ARRAY_KEYS =
  words(`at concat copyWithin entries every fill filter find findIndex findLast findLastIndex flat flatMap
  forEach includes indexOf join keys lastIndexOf length map pop push reduce reduceRight reverse shift slice some sort
  splice toReversed toSorted toSpliced unshift values with`);
