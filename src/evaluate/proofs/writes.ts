/**
 * Looks for writes to data that is marked as never changing, since a write that can be seen wins over the mark.
 *
 * A proof has to stop where it loses sight of the data. This goes on by what is likely: a member is any member of that
 * name in the file, and unknown code gives back what it was given. It also goes into the files that import the data.
 */
import type { types as t } from '@babel/core';
import { Definitions, type Definition } from '../../analysis/definitions';
import { callersOf, factsOf, namesOf } from '../../analysis/functions';
import { memberName, membersOf } from '../../analysis/members';
import { initOf, isConstant, type Analysis, type Binding } from '../../analysis/scope';
import { isMutator } from '../../analysis/state';
import { isCall, isField, isFunction, isMember, paramsOf, staticKey, unwrap, type Call } from '../../syntax/shapes';
import { walk } from '../../syntax/tree';
import { ARRAY, FACTS, factsAt } from '../builtins/table';
import { BuiltinShape, CollectionShape, TypedShape } from '../state/shapes';
import { isInstance, type ObjectValue } from '../state/values';
import { isArray, type Thing } from './containers';
import { DataFlow, type Callee } from './data-flow';
import { globalPath } from './receivers';

interface Passage {
  calls: Map<t.Node, Analysis>;
  results: Set<Thing>;
  /** Mentions in default values that none of those calls evaluates. */
  waiting: [t.Node, Thing][];
}

export class WriteSearch extends DataFlow {
  /** The objects that may gain, lose or change any key, each with a place where it does. */
  readonly reshaped = new Map<ObjectValue, t.Node>();
  private readonly functions = new Map<t.Node, Callee[]>();
  private readonly entered = new Map<unknown, Set<Thing>>();
  /** For each function: the calls that have passed it some of the data, and what it has been seen to return. */
  private readonly passages = new Map<t.Node, Passage>();

  /** `node`, in another module, may evaluate to `thing`. */
  enter({ node, analysis }: Definition, thing: Thing): void {
    this.within(analysis, () => this.intoRead(node, thing));
  }

  /** Any of its methods may be called. */
  enterMethods(object: ObjectValue): void {
    const methods = object.shape.values();
    for (let type = isInstance(object) ? object.shape.type : undefined; type; type = type.shape.base)
      methods.push(...Array.from(type.shape.methods.values(), ({ value }) => value));
    for (const method of methods)
      if (method.kind === 'function') this.intoThis({ fn: method.node, analysis: method.env.scope.analysis }, object);
  }

  protected override isWorthFollowing(): boolean {
    return true;
  }

  protected override canLookInto(): boolean {
    return true;
  }

  protected override reshape(thing: Thing, write: t.Node): void {
    if (thing.kind === 'object' && !this.reshaped.has(thing)) this.reshaped.set(thing, write);
  }

  protected override follow(node: t.Node, thing: Thing): void {
    const { child, parent } = this.analysis.usage(node);
    const outer = this.analysis.parents.get(parent);
    if (this.isReplaced(node) || this.isInUnusedDefault(node, thing)) return;
    if (thing.kind === 'object' && isMember(parent) && parent.object === child)
      this.intoMethods(memberName(parent), thing, parent);
    if (
      thing.kind === 'object' &&
      thing.shape instanceof CollectionShape &&
      /^(ForOfStatement|SpreadElement)$/.test(parent.type)
    )
      for (const list of this.listsOf(thing, parent)) this.flow(node, list);
    if (parent.type === 'NewExpression' && parent.callee !== child) this.followArgument(parent, child, thing);
    else if (isField(parent) && parent.value === child) this.intoMember(memberName(parent), thing);
    else if (parent.type === 'YieldExpression')
      this.followReturn(this.analysis.scopeAround(parent).owner.node, this.box(thing, true, undefined, parent), parent);
    else if (parent.type === 'SpreadElement' && outer && isCall(outer))
      for (const item of this.childrenOf(thing)) this.followArgument(outer, parent, item);
    else super.follow(node, thing);
  }

  /** In `(schema, refs = index(schema))`, for as long as each call that passes the data gives `refs` too. */
  private isInUnusedDefault(node: t.Node, thing: Thing): boolean {
    const { analysis } = this;
    const fn = analysis.scopeAround(node).owner.node;
    const passage = this.passages.get(fn);
    const position =
      passage && isFunction(fn)
        ? paramsOf(fn).findIndex((param) => param.type === 'AssignmentPattern' && analysis.contains(param.right, node))
        : -1;
    const isGiven = ([call, home]: [t.Node, Analysis]): boolean =>
      isCall(call) &&
      !isMember(call.callee) &&
      !this.surroundings.apiCall(call) &&
      isSurelyDefined(call.arguments[position], home);
    const isUnused = !!passage && position >= 0 && passage.calls.size > 0 && [...passage.calls].every(isGiven);
    if (isUnused) passage.waiting.push([node, thing]);
    return isUnused;
  }

  /** After `options = { ...options }` as a statement of the function, the name means the copy. */
  private isReplaced(node: t.Node): boolean {
    const { analysis } = this;
    const binding = analysis.bindings.get(node);
    return !!binding?.writes.some((write) => {
      const { parent } = analysis.usage(write);
      const isCopy = parent.type === 'AssignmentExpression' && unwrap(parent.right).type === 'ObjectExpression';
      const body = analysis.parents.get(analysis.parents.get(parent) as t.Node) as t.Node;
      return isCopy && analysis.parents.get(body) === binding.scope.node && (parent.end ?? 0) < (node.start ?? 0);
    });
  }

  protected override followMethod(call: Call, key: string | undefined, thing: Thing): void {
    const method = thing.kind === 'object' && key !== undefined ? thing.shape.get(key)?.value : undefined;
    if (thing.kind === 'object' && thing.shape instanceof BuiltinShape) this.intoCollection(call, key, thing);
    if (method?.kind === 'function') this.intoThis({ fn: method.node, analysis: method.env.scope.analysis }, thing);
    else if (factsAt(call.callee, ARRAY, 'Map.prototype')?.gives === 'element')
      for (const item of this.childrenOf(thing)) this.flow(call, item);
    super.followMethod(call, key, thing);
  }

  /** A method or a getter of this name, anywhere up the chain, may run with the instance as `this`. */
  private intoMethods(name: string | undefined, object: ObjectValue, where: t.Node): void {
    if (object.shape instanceof TypedShape && /^(buffer|subarray)$/.test(name ?? '')) this.reshape(object, where);
    for (let type = isInstance(object) ? object.shape.type : undefined; type && name; type = type.shape.base) {
      const method = type.shape.methods.get(type.shape.privateKeys.get(name) ?? name)?.value;
      if (method?.kind !== 'function' || !this.isNew(method.node, object)) continue;
      this.intoThis({ fn: method.node, analysis: method.env.scope.analysis }, object);
      walk(
        method.node,
        (node) =>
          void (isMember(node) && node.object.type === 'Super' && this.intoMethods(memberName(node), object, where)),
      );
    }
  }

  private intoCollection(call: Call, key: string | undefined, collection: ObjectValue): void {
    const [callback] = call.arguments;
    if (isMutator(key)) this.reshape(collection, call);
    if (/^(entries|keys|values)$/.test(key ?? ''))
      for (const list of this.listsOf(collection, call)) this.flow(call, list);
    for (const target of key === 'forEach' && callback ? this.functionsAt(callback) : [])
      for (const item of this.childrenOf(collection))
        for (const position of [0, 1]) this.intoParameter(target, position, item, call);
  }

  /** What iterating a collection is like: a list of what it holds, or of pairs. */
  private listsOf(collection: Thing, where: t.Node): (Thing | undefined)[] {
    return this.copyOf(collection, true, where).flatMap((list) => [list, this.box(list, true, undefined, where)]);
  }

  protected override followArgument(call: Call | t.NewExpression, argument: t.Node, thing: Thing): void {
    const position = call.arguments.indexOf(argument as t.Expression);
    const callee = unwrap(call.callee);
    // The entries of a `Map` are pairs.
    if (call.type === 'NewExpression' && callee.type === 'Identifier' && /^(Map|Set)$/.test(callee.name))
      for (const item of this.childrenOf(thing)) this.flow(call, callee.name === 'Map' ? item : thing);
    const key = isMember(callee) ? staticKey(callee) : undefined;
    const owner = isMember(callee) ? unwrap(callee.object) : callee;
    const method = FACTS.get(this.pathOf(callee) ?? '') ?? factsAt(callee, ARRAY, 'Map.prototype', 'Set.prototype');
    const boxed = method?.stores ? this.box(thing, true, undefined, call) : undefined;
    if (method?.subject === 'changes') this.intoPattern(owner, boxed);
    if (method?.gives)
      this.flow(call, method.subject === 'iterates' && boxed && isArray(thing) && thing.kind === 'box' ? thing : boxed);
    const callback = method?.calls === 'other' && position === 0 && call.arguments[1];
    for (const target of callback ? this.functionsAt(callback) : [])
      for (const item of this.childrenOf(thing)) this.intoParameter(target, 0, item, call);
    if (!/^(apply|bind|call)$/.test(key ?? '')) return super.followArgument(call, argument, thing);
    if (position === 0 && factsAt(owner, ARRAY, 'Map.prototype', 'Set.prototype')?.subject === 'changes')
      this.reshape(thing, call);
    for (const target of this.functionsAt(owner)) {
      if (position === 0) this.intoThis(target, thing);
      else
        for (const item of key === 'apply' ? this.childrenOf(thing) : [thing])
          this.intoParameter(target, position - 1, item, call);
    }
  }

  /** Also through `const { assign } = Object` and `const define = Object.defineProperty`. */
  protected override pathOf(callee: t.Node): string | undefined {
    const binding = this.analysis.bindings.get(unwrap(callee));
    const [declaration] = binding?.declarations ?? [];
    if (!binding || declaration?.type !== 'VariableDeclarator' || !declaration.init)
      return globalPath(callee, this.analysis);
    return `${globalPath(declaration.init, this.analysis)}${initOf(binding) ? '' : `.${binding.name}`}`;
  }

  protected override intoParameter(callee: Callee, position: number, thing: Thing, call: t.Node): void {
    const { calls, results, waiting } = this.passageOf(callee.fn);
    const isNew = !calls.has(call);
    if (isNew) for (const result of results) this.flow(call, result);
    calls.set(call, this.analysis);
    for (const [node, held] of isNew ? waiting.splice(0) : [])
      this.within(callee.analysis, () => this.follow(node, held));
    super.intoParameter(callee, position, thing, call);
    const list = factsOf(callee.fn, callee.analysis).scope.bindings.get('arguments');
    const box = list?.references.length ? this.box(thing, true, undefined, call) : undefined;
    if (box) this.intoBinding(list, box, call);
  }

  /** What was passed in goes back to that call alone, or a shared helper would mix up its callers' data. */
  protected override followReturn(fn: t.Node, thing: Thing | undefined, where: t.Node): void {
    if (!thing || !isFunction(fn)) return;
    const { calls, results } = this.passageOf(fn);
    const { parent } = this.analysis.usage(fn);
    results.add(thing);
    if (isCall(parent) && factsAt(parent.callee, ARRAY)?.calls) this.callbacks.set(fn, parent);
    if (isCall(parent) && parent.callee !== fn) return super.followReturn(fn, thing, where);
    for (const [call, analysis] of calls) this.within(analysis, () => this.flow(call, thing));
    if (calls.size > 0) return;
    const key = memberName('key' in fn ? fn : parent);
    if ('kind' in fn && fn.kind === 'get') return this.intoMember(key, thing);
    const uses = [
      ...(membersOf(this.analysis).read.get(key ?? '') ?? []).map((node) => ({ node, analysis: this.analysis })),
      ...namesOf(fn, this.analysis).flatMap((name) => (name.exported ? this.surroundings.mentionsOf(name) : [])),
    ];
    for (const call of callersOf(fn, this.analysis).calls) this.flow(call, thing);
    for (const { node, analysis } of uses) {
      const { child, parent: call } = analysis.usage(node);
      if (isCall(call) && call.callee === child) this.within(analysis, () => this.flow(call, thing));
    }
  }

  private passageOf(fn: t.Node): Passage {
    const passage = this.passages.get(fn) ?? { calls: new Map(), results: new Set(), waiting: [] };
    this.passages.set(fn, passage);
    return passage;
  }

  protected override intoPattern(pattern: t.Node, thing: Thing | undefined): void {
    const node = unwrap(pattern);
    if (node.type === 'TSParameterProperty') return this.intoPattern(node.parameter, thing);
    if (!thing || !isMember(node)) return super.intoPattern(pattern, thing);
    if (unwrap(node.object).type === 'ThisExpression' && !node.computed) this.intoMember(memberName(node), thing);
    else this.intoPattern(node.object, this.box(thing, false, staticKey(node), node));
  }

  override intoBinding(binding: Binding | undefined, thing: Thing, where: t.Node): void {
    if (!binding || !this.isNew(binding, thing)) return;
    super.intoBinding(binding, thing, where);
    const { analysis, parent } = binding.scope;
    // What a namespace exports is a member too.
    if (binding.declarations[0]?.type === 'TSParameterProperty' || (binding.exported && parent))
      this.within(analysis, () => this.intoMember(binding.name, thing));
    for (const mention of binding.exported && !parent ? this.surroundings.mentionsOf(binding) : [])
      this.within(mention.analysis, () => this.intoRead(mention.node, thing));
  }

  private intoThis({ fn, analysis }: Callee, thing: Thing): void {
    this.intoBinding(factsOf(fn, analysis).scope.bindings.get('this'), thing, fn);
  }

  private intoMember(key: string | undefined, thing: Thing): void {
    const reads = membersOf(this.analysis).read.get(key ?? '');
    if (reads && this.isNew(reads, thing)) for (const node of reads) this.intoRead(node, thing);
  }

  private intoRead(node: t.Node, thing: Thing): void {
    if (node.type === 'ObjectProperty') this.intoPattern(node.value, thing);
    else if (!this.analysis.isTarget(node)) this.flow(node, thing);
  }

  private isNew(place: unknown, thing: Thing): boolean {
    const things = this.entered.get(place) ?? new Set();
    if (things.has(thing)) return false;
    this.entered.set(place, things.add(thing));
    return true;
  }

  protected override functionsAt(source: t.Node): Callee[] {
    const found =
      this.functions.get(source) ?? new Definitions(this.surroundings.modules).functionsAt(source, this.analysis);
    this.functions.set(source, found);
    return found;
  }
}

function isSurelyDefined(source: t.Node | undefined, analysis: Analysis): boolean {
  const node = source && unwrap(source);
  const binding = node && analysis.bindings.get(node);
  const [declaration] = binding?.declarations ?? [];
  if (binding && isConstant(binding) && declaration?.type === 'AssignmentPattern')
    return declaration.left.type === 'Identifier';
  return /^(Array|New|Object)Expression$|Literal$/.test(
    (binding?.kind === 'const' ? initOf(binding) : node)?.type ?? '',
  );
}
