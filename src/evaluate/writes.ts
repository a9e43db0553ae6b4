/**
 * Looks for writes to data that is marked as never changing, since a write that can be seen wins over the mark.
 *
 * A proof has to stop where it loses sight of the data. This goes on, as far as the source shows: into methods,
 * constructors and containers, and into the files that import the data.
 */
import type { types as t } from '@babel/core';
import { Definitions, ownerOf } from '../analysis/definitions';
import { factsOf } from '../analysis/functions';
import { globalPath } from '../analysis/receivers';
import type { Binding } from '../analysis/scope';
import { isField, isMember, staticKey, targetsOf, unwrap, type Call } from '../syntax/shapes';
import { walk } from '../syntax/tree';
import { isMutator } from './builtins/prototypes';
import { isArray, type Thing } from './things';
import { Trace, type Callee } from './trace';
import type { ObjectValue } from './values';

const WRITES_FIRST = /^(Object|Reflect)\.(assign|definePropert(y|ies)|deleteProperty|set|setPrototypeOf)$/;

export class WriteSearch extends Trace {
  /** The objects that may gain, lose or change any key, each with a place where it does. */
  readonly reshaped = new Map<ObjectValue, t.Node>();
  private readonly entered = new Map<object, Set<Thing>>();

  protected override isWorthFollowing(): boolean {
    return true;
  }

  protected override reshape(thing: Thing, write: t.Node): void {
    if (thing.kind === 'object' && !this.reshaped.has(thing)) this.reshaped.set(thing, write);
  }

  protected override follow(node: t.Node, thing: Thing): void {
    const { child, parent } = this.analysis.usage(node);
    if (parent.type === 'NewExpression' && parent.callee !== child) this.followArgument(parent, child, thing);
    else if (isField(parent) && parent.value === child) this.intoField(parent, parent.key, thing);
    else super.follow(node, thing);
  }

  protected override followMethod(call: Call, key: string | undefined, thing: Thing): void {
    const method = thing.kind === 'object' && key !== undefined ? thing.members.get(key)?.value : undefined;
    if (method?.kind === 'function') this.intoThis({ fn: method.node, analysis: method.env.scope.analysis }, thing);
    else if (isArray(thing) && isMutator(key)) this.reshape(thing, call);
    super.followMethod(call, key, thing);
  }

  protected override followArgument(call: Call | t.NewExpression, argument: t.Node, thing: Thing): void {
    const position = call.arguments.indexOf(argument as t.Expression);
    const callee = unwrap(call.callee);
    if (position === 0 && WRITES_FIRST.test(globalPath(callee, this.analysis) ?? '')) return this.reshape(thing, call);
    const key = isMember(callee) ? staticKey(callee) : undefined;
    const owner = isMember(callee) ? unwrap(callee.object) : callee;
    if (key === 'push' || key === 'unshift') this.intoPattern(owner, this.box(thing, true, undefined, call));
    if (key !== 'call' && key !== 'apply') return super.followArgument(call, argument, thing);
    if (position === 0 && isMember(owner) && isMutator(staticKey(owner))) this.reshape(thing, call);
    for (const target of this.functionsAt(owner)) {
      if (position === 0) this.intoThis(target, thing);
      else if (key === 'call') this.intoParameter(target, position - 1, thing, call);
    }
  }

  protected override intoPattern(pattern: t.Node, thing: Thing | undefined): void {
    const node = unwrap(pattern);
    if (node.type === 'TSParameterProperty') return this.intoPattern(node.parameter, thing);
    if (!thing || !isMember(node)) return super.intoPattern(pattern, thing);
    const self = this.analysis.bindings.get(unwrap(node.object));
    if (self?.name === 'this' && !node.computed) this.intoField(self.scope.node, node.property, thing);
    else this.intoPattern(node.object, this.box(thing, false, staticKey(node), node));
  }

  override intoBinding(binding: Binding | undefined, thing: Thing, where: t.Node): void {
    if (!binding || !this.isNew(binding, thing)) return;
    super.intoBinding(binding, thing, where);
    const [declaration] = binding.declarations;
    if (declaration?.type === 'TSParameterProperty')
      this.intoField(binding.scope.node, targetsOf(declaration)[0] as t.Node, thing);
    for (const { node, analysis } of binding.exported ? this.surroundings.modules.mentionsOf(binding) : [])
      this.within(analysis, () => this.flow(node, thing));
  }

  private intoThis({ fn, analysis }: Callee, thing: Thing): void {
    this.intoBinding(factsOf(fn, analysis).scope.bindings.get('this'), thing, fn);
  }

  /** Into every `this.key` of the class or object literal that has `member`. */
  private intoField(member: t.Node, key: t.Node, thing: Thing): void {
    const owner = ownerOf(member, this.analysis);
    if (!owner || !this.isNew(key, thing)) return;
    const nameOf = (node: t.Node): unknown =>
      node.type === 'PrivateName' ? node.id.name : 'name' in node && node.name;
    walk(owner, (node) => {
      this.steps += 0.1;
      const isSame = isMember(node) && !node.computed && nameOf(node.property) === nameOf(key);
      if (isSame && unwrap(node.object).type === 'ThisExpression' && !this.analysis.isTarget(node))
        this.flow(node, thing);
    });
  }

  private isNew(place: object, thing: Thing): boolean {
    const things = this.entered.get(place) ?? new Set();
    if (things.has(thing)) return false;
    this.entered.set(place, things.add(thing));
    return true;
  }

  protected override functionsAt(source: t.Node): Callee[] {
    return new Definitions(this.surroundings.modules).functionsAt(source, this.analysis);
  }
}
