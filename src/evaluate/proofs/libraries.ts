/**
 * What a listed library may do to its own objects. Nothing else patches them: that is the option's assumption.
 *
 * The search starts from every way that the library has to an object: its name, the closures that hold it, the `this`
 * of its methods, and each read of the key that it is kept under. Code that is only handed the object is judged by
 * name: once an object gets to code that is not read, a key that the library assigns anywhere is never known.
 */
import type { types as t } from '@babel/core';
import { functionClassOf } from '../../analysis/constructors';
import type { Definition } from '../../analysis/definitions';
import { namesOf } from '../../analysis/functions';
import { memberName, membersOf } from '../../analysis/members';
import { initOf, isConstant, type Analysis } from '../../analysis/scope';
import { isCall, isMember, staticKey, unwrap } from '../../syntax/shapes';
import { walk } from '../../syntax/tree';
import { ANY_KEY } from '../state/escape';
import { InstanceShape } from '../state/shapes';
import { isInLibrary, type Surroundings, type Writes } from '../state/surroundings';
import { isArrayValue, type ObjectValue, type Value } from '../state/values';
import type { Thing } from './containers';
import { isHandedIn } from './outside';
import { globalPath } from './receivers';
import { WriteSearch } from './writes';

/** A variable that closures of a library hold, with its mentions inside them. */
export interface Capture {
  value: Value;
  mentions: Definition[];
}

const assignments = new WeakMap<Analysis, Map<string, t.Node>>();

/** The keys that a module's functions assign, on objects that may have been made before they were called. */
function assignedIn(analysis: Analysis): Map<string, t.Node> {
  let keys = assignments.get(analysis);
  if (keys) return keys;
  assignments.set(analysis, (keys = new Map()));
  const note = (owner: t.Node | undefined, key: string | undefined, where: t.Node): void => {
    const isCounted =
      owner && (key !== undefined || !isMember(unwrap(owner))) && !isAccountedFor(unwrap(owner), analysis);
    if (isCounted && isHandedIn(owner, analysis)) keys.set(key ?? ANY_KEY, where);
  };
  walk(analysis.program, (node) => {
    if (isMember(node) && analysis.isTarget(node) && !isIndex(node.property, analysis))
      note(node.object, staticKey(node), analysis.usage(node).parent);
    if (!isCall(node)) return;
    const [owner, second] = node.arguments;
    const path = globalPath(node.callee, analysis) ?? '';
    if (/^(Object|Reflect)\.(defineProperty|deleteProperty|set)$/.test(path))
      note(owner, second?.type === 'StringLiteral' ? second.value : undefined, node);
    else if (/^Object\.(assign|defineProperties)$/.test(path))
      for (const source of node.arguments.slice(1))
        for (const item of source.type === 'ObjectExpression' ? source.properties : [source])
          note(owner, source === item ? undefined : memberName(item), node);
  });
  return keys;
}

function isIndex(key: t.Node, analysis: Analysis): boolean {
  const counts = analysis.bindings
    .get(key)
    ?.writes.some((write) => analysis.usage(write).parent.type === 'UpdateExpression');
  return (
    !!counts ||
    /^(NumericLiteral|UpdateExpression)$/.test(key.type) ||
    (key.type === 'BinaryExpression' && key.operator !== '+')
  );
}

/** The search itself finds the writes through a top-level name, a closure's variable and `this`. */
function isAccountedFor(owner: t.Node, analysis: Analysis): boolean {
  const binding = analysis.bindings.get(owner);
  if (
    analysis.scopeAround(owner).owner === analysis.root ||
    owner.type === 'ObjectExpression' ||
    memberName(owner) === 'prototype'
  )
    return true;
  if (!binding) return owner.type === 'Identifier';
  const { node: fn } = binding.scope;
  const { child, parent } = analysis.usage(fn);
  const isLoose = fn.type === 'FunctionDeclaration' && !namesOf(fn, analysis).some(functionClassOf);
  const isNamespace =
    binding.kind === 'param' &&
    isCall(parent) &&
    parent.callee === child &&
    analysis.scopeAround(parent) === analysis.root;
  return binding.scope === analysis.root || (binding.kind === 'context' && !isLoose) || isNamespace;
}

/** Follows one object for each piece of syntax. What a library builds round a caller's object is left to the rule of names. */
class SampledSearch extends WriteSearch {
  private readonly children = new Map<Thing, Thing[]>();
  private readonly isOwn: boolean;
  /** Code that is not read may get hold of some of it, and hand that to any function of the library. */
  isOut: boolean;

  constructor(
    surroundings: Surroundings,
    analysis: Analysis,
    private readonly samples: ReadonlyMap<t.Node, ObjectValue>,
  ) {
    super(surroundings, analysis, (member) => member.kind === 'object' && samples.has(member.site));
    this.isOut = this.isOwn = !!surroundings.modules.libraryOf(analysis.filename);
  }

  override lose(_: Thing, where: t.Node): void {
    this.isOut ||= !isInLibrary(where, this.surroundings);
  }

  override childrenOf(thing: Thing, key?: string): Thing[] {
    const find = (): Thing[] => [
      ...new Set(
        super.childrenOf(thing, key).map((child) => (child.kind === 'object' && this.samples.get(child.site)) || child),
      ),
    ];
    if (key !== undefined) return find();
    if (!this.children.has(thing)) this.children.set(thing, find());
    return this.children.get(thing) as Thing[];
  }

  override copyOf(thing: Thing, isArray: boolean, where: t.Node): Thing[] {
    return this.childrenOf(thing).flatMap((child) => this.box(child, isArray, undefined, where) ?? []);
  }

  override box(inner: Thing, isArray: boolean, key: string | undefined, where: t.Node): ReturnType<WriteSearch['box']> {
    const isLeft = !this.isOwn && isInLibrary(where, this.surroundings) && (!isArray || inner.kind === 'box');
    return isLeft ? undefined : super.box(inner, isArray, key, where);
  }
}

export class LibraryWrites {
  private readonly assigned = new Map<string, t.Node | undefined>();
  private readonly reads = new Map<string, Definition[]>();

  constructor(private readonly surroundings: Surroundings) {}

  assignmentIn(filename: string, key: string): t.Node | undefined {
    const { modules } = this.surroundings;
    const id = `${modules.libraryOf(filename)}\0${key}`;
    if (!this.assigned.has(id)) {
      const word = key.replace(/[^\w]/g, '\\$&');
      const pattern = new RegExp(
        `[.'"]${word}['"\\]]*\\s*([-+*/%|&^?<>]{0,3}=(?!=)|\\+\\+|--)|(delete |\\+\\+|--|definePropert|assign\\(|Reflect)[^;]*${word}\\b`,
      );
      const files = modules.siblingsOf(filename, (text) =>
        key === ANY_KEY ? ANY_WRITE.test(text) : text.includes(key) && pattern.test(text),
      );
      this.assigned.set(id, files.map((analysis) => assignedIn(analysis).get(key)).find(Boolean));
    }
    return this.assigned.get(id);
  }

  private readsOf(filename: string, key: string): Definition[] {
    const { modules } = this.surroundings;
    const id = `${modules.libraryOf(filename)}\0${key}`;
    if (!this.reads.has(id)) {
      const files = modules.siblingsOf(filename, (text) => text.includes(key));
      this.reads.set(
        id,
        files.flatMap((analysis) =>
          (membersOf(analysis).read.get(key) ?? [])
            .filter(
              (node) => !isMember(node) || isHandedIn(node, analysis) || analysis.bindings.get(node.object)?.captured,
            )
            .map((node) => ({ node, analysis })),
        ),
      );
    }
    return this.reads.get(id) ?? [];
  }

  /**
   * The writes to these objects, by the syntax that makes them. Nothing if there were too many ways to follow.
   * `start` gives the search the ways from their declaration.
   */
  find(
    objects: ReadonlySet<ObjectValue>,
    captures: readonly Capture[],
    analysis: Analysis,
    start: (search: WriteSearch) => void,
  ): { writes: Map<t.Node, Writes>; isOut: boolean } | undefined {
    // Objects from one piece of syntax go the same ways, so one of them stands for all.
    const samples = new Map([...objects].map((object) => [object.site, object]));
    const search = new SampledSearch(this.surroundings, analysis, samples);
    start(search);
    const sampleOf = (value: Value): ObjectValue | undefined =>
      value.kind === 'object' ? samples.get(value.site) : undefined;
    for (const { value, mentions } of captures) {
      const object = sampleOf(value);
      if (object) for (const mention of mentions) search.enter(mention, object);
    }
    for (const sample of samples.values()) search.enterMethods(sample);
    const budget = this.surroundings.limits.effort + STEPS_PER_SITE * samples.size;
    if (!search.run(budget)) return undefined;
    const entered = new Map<ObjectValue, Set<string>>();
    for (const holder of search.isOut ? objects : []) {
      // A library's own constant is found by its name.
      const filename =
        isArrayValue(holder) || this.surroundings.modules.libraryOf(analysis.filename)
          ? undefined
          : makerOf(holder, this.surroundings);
      for (const [key, { value }] of filename ? holder.shape.entries() : []) {
        const object = sampleOf(value);
        if (!object || entered.get(object)?.has(key)) continue;
        entered.set(object, (entered.get(object) ?? new Set<string>()).add(key));
        for (const read of this.readsOf(filename as string, key)) search.enter(read, object);
      }
    }
    if (!search.run(budget)) return undefined;
    const writes = new Map<t.Node, Writes>();
    for (const [{ site }, keys] of search.assigned)
      writes.set(site, { keys: new Map([...(writes.get(site)?.keys ?? []), ...keys]) });
    for (const [{ site }, any] of search.reshaped) writes.set(site, { any });
    return { writes, isOut: search.isOut };
  }
}

const ANY_WRITE = /\]\s*[-+*|&?]{0,2}=(?!=)|\bdelete\b|\.(assign|define\w+)\(|Reflect\./;
const STEPS_PER_SITE = 2_000;

/** The library's file that an object comes from: that of its literal or of its class. */
export function makerOf({ site, shape }: ObjectValue, surroundings: Surroundings): string | undefined {
  const source = shape instanceof InstanceShape ? shape.type.site : site;
  return isInLibrary(source, surroundings) ? source.loc?.filename : undefined;
}

/** Whether a module gives a `call`, an `apply` or a `length` to anything that is not plainly an object. */
export function mayPatchFunctions(analysis: Analysis): boolean {
  const isObject = (node: t.Node): boolean => {
    const owner = analysis.bindings.get(node);
    return (
      memberName(node) === 'prototype' || (!!owner && isConstant(owner) && initOf(owner)?.type === 'ObjectExpression')
    );
  };
  const isPatch = (value: t.Node): boolean => {
    const { parent } = analysis.usage(value);
    return parent.type === 'AssignmentExpression' ? isMember(parent.left) && !isObject(parent.left.object) : true;
  };
  const { defined, read } = membersOf(analysis);
  return (
    ['apply', 'call'].some((key) => defined.get(key)?.some(isPatch)) ||
    read.has('defineProperty') ||
    read.has('setPrototypeOf')
  );
}

/** Whether an expression is a chain of calls and members that starts from an import of a library. */
export function isRootedInLibrary(source: t.Node, analysis: Analysis, surroundings: Surroundings): boolean {
  const node = unwrap(source);
  if ('callee' in node || isMember(node))
    return isRootedInLibrary('callee' in node ? node.callee : node.object, analysis, surroundings);
  const binding = analysis.bindings.get(node);
  const found = binding && surroundings.modules.imported(binding);
  return (
    !!found &&
    !!surroundings.modules.libraryOf((found.kind === 'binding' ? found.binding.scope.analysis : found.module).filename)
  );
}
