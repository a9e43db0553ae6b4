/**
 * What is inside an object. Every kind of object has this one interface, and nothing else sees how it keeps its members.
 * Whether they can still be believed is a matter for the `ObjectValue` around it.
 */
import type { types as t } from '@babel/core';
import type { ClassNode } from '../../analysis/classes';
import type { Primitive } from '../../residual/build';
import { isArrayIndex } from '../../syntax/shapes';
import type { Env } from './environment';
import type { ClassValue, Member, Value } from './values';

export type Key = string | symbol;

export class Shape {
  constructor(
    /** `null`, or a built-in such as `Object.prototype`. */
    readonly prototype: Value,
    private members = new Map<Key, Member>(),
  ) {}

  /** It has inner state, which the walk does not follow: only a built-in looks inside. */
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
    const { members } = this;
    const old = members.get(key);
    // Putting a deleted name back would change the order of keys.
    if (!member && !(this instanceof ArrayShape)) this.members = new Map(members);
    if (member) this.members.set(key, member);
    else this.members.delete(key);

    return () => {
      this.members = members;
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

  /** The members under symbols. Those stand for private names and a collection's entries too. */
  hidden(): [symbol, Member][] {
    return [...this.members].filter((entry): entry is [symbol, Member] => typeof entry[0] === 'symbol');
  }

  /** An object or array with nothing but named members, so that a copy of those is a copy of it. */
  get isOrdinary(): boolean {
    if (this.constructor !== Shape) return this instanceof ArrayShape;
    for (const key of this.members.keys()) if (typeof key === 'symbol') return false;
    return true;
  }

  /** The same, but that it may have symbols for keys. */
  get isPlain(): boolean {
    return this.constructor === Shape || this.constructor === ArrayShape;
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

/** A class that nothing patches. Its members are the static ones, and its prototype is its base class. */
export class ClassShape extends Shape {
  override isOpaque = true;
  /** What is on its `prototype` and, for private names, what each instance is given. An accessor is its getter. */
  readonly methods = new Map<Key, Member>();
  readonly privateKeys = new Map<string, symbol>();

  constructor(
    base: Value,
    readonly node: ClassNode,
    readonly env: Env,
  ) {
    super(base);
  }

  get base(): ClassValue | undefined {
    return this.prototype.kind === 'object' ? (this.prototype as ClassValue) : undefined;
  }

  method(key: Key): Member | undefined {
    return this.methods.get(key) ?? this.base?.shape.method(key);
  }

  extends(other: ClassShape): boolean {
    return this.node === other.node || !!this.base?.shape.extends(other);
  }
}

export class InstanceShape extends Shape {
  /** Fields with a type and no value, which some compilers define and others drop. With any, the order of keys is in doubt. */
  readonly doubtful = new Set<string>();

  constructor(readonly type: ClassValue) {
    super(prototypeOf('Object'));
  }

  override inherits(key: string): boolean {
    return super.inherits(key) || !!this.type.shape.method(key);
  }
}

/** A literal with getters. Each is a member, which only a read by its name runs. */
export class GetterShape extends Shape {}

/** An object with inner state, which the models of built-ins look into. No property of it is followed. */
export class BuiltinShape extends Shape {
  override inherits: (key: string) => boolean = () => true;
}

/** Any of what a plain object inherits: a built-in function, or `Object.prototype` itself. */
export class InheritedShape extends BuiltinShape {
  constructor() {
    super(prototypeOf('Object'));
  }

  override inherits = (key: string): boolean => OBJECT_KEYS.has(key) || FUNCTION_KEYS.has(key);
}

/** A regular expression whose `lastIndex` is 0. It is opaque if its uses have been proved harmless from the source. */
export class RegExpShape extends BuiltinShape {
  constructor(
    readonly literal: Pick<t.RegExpLiteral, 'pattern' | 'flags'>,
    public override isOpaque: boolean,
  ) {
    super(prototypeOf('RegExp'));
  }
}

/** A `Set` or a `Map`. Each row is the keys of two members: the entry's key, and its value. */
export class CollectionShape extends BuiltinShape {
  rows: readonly [symbol, symbol][] = [];
}

/** A typed array that nothing writes to. */
export class TypedShape extends BuiltinShape {
  constructor(
    className: string,
    readonly numbers: readonly number[],
  ) {
    super(prototypeOf(className));
  }
}

/** An array with more properties that are not enumerated, or not as far as the evaluator goes: `raw`, or `index`. */
export class ExtendedArrayShape extends ArrayShape {
  constructor(
    members: Map<Key, Member>,
    length: number,
    private readonly extras: ReadonlyMap<Key, Member>,
  ) {
    super(members, length);
  }

  override get(key: Key): Member | undefined {
    return this.extras.get(key) ?? super.get(key);
  }

  override has(key: Key): boolean {
    return this.extras.has(key) || super.has(key);
  }

  override values(): Value[] {
    return [...super.values(), ...Array.from(this.extras.values(), ({ value }) => value)];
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

/** Whether a string, a number or a boolean has a property of this name, on some engine. */
export function primitiveInherits(key: string): boolean {
  return OBJECT_KEYS.has(key) || PRIMITIVE_KEYS.has(key);
}

// These are written out, so that the output does not vary with the version of Node.
const words = (text: string): Set<string> => new Set(text.split(/\s+/));
export const OBJECT_KEYS =
  words(`constructor hasOwnProperty isPrototypeOf propertyIsEnumerable toLocaleString toString valueOf
  __proto__ __defineGetter__ __defineSetter__ __lookupGetter__ __lookupSetter__`);
/** With those of `Object`, which is the `constructor`. */
const FUNCTION_KEYS =
  words(`apply arguments assign bind call caller create defineProperties defineProperty entries freeze
  fromEntries getOwnPropertyDescriptor getOwnPropertyDescriptors getOwnPropertyNames getOwnPropertySymbols getPrototypeOf
  groupBy hasOwn is isExtensible isFrozen isSealed keys length name preventExtensions prototype seal setPrototypeOf values`);
const PRIMITIVE_KEYS =
  words(`anchor at big blink bold charAt charCodeAt codePointAt concat endsWith fixed fontcolor fontsize
  includes indexOf isWellFormed italics lastIndexOf link localeCompare match matchAll normalize padEnd padStart repeat replace
  replaceAll search slice small split startsWith strike sub substr substring sup toExponential toFixed toLocaleLowerCase
  toLocaleUpperCase toLowerCase toPrecision toUpperCase toWellFormed trim trimEnd trimLeft trimRight trimStart`);
const ARRAY_KEYS =
  words(`at concat copyWithin entries every fill filter find findIndex findLast findLastIndex flat flatMap
  forEach includes indexOf join keys lastIndexOf length map pop push reduce reduceRight reverse shift slice some sort
  splice toReversed toSorted toSpliced unshift values with`);

/** A symbol that the program has made. */
export class SymbolShape extends Shape {
  override isOpaque = true;
  /** It has no description, unlike the keys that stand for private names and entries. */
  constructor(readonly key = Symbol()) {
    super(prototypeOf('Symbol'));
  }
}
