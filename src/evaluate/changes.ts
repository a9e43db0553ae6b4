/**
 * Proves that nothing changes a constant's data, by following every use of its binding.
 *
 * This reads syntax only, so it covers the code that is not being evaluated. A use that is not on the short list of
 * harmless ones marks the object, and all that it holds, as escaped at that place.
 */
import type { types as t } from '@babel/core';
import { declaredFunction, factsOf } from '../analysis/functions';
import { isConstant, type Analysis, type Binding } from '../analysis/scope';
import {
  isCall,
  isFunction,
  isMember,
  isPrototypeSetter,
  paramsOf,
  staticKey,
  unwrap,
  type Call,
} from '../syntax/shapes';
import { ignoresReceiver, isTableOfFunctions } from './chains';
import type { Surroundings } from './constants';
import { childrenOf, isArray, Things, type Thing } from './things';
import type { ObjectValue, Value } from './values';

interface Callee {
  fn: t.Function;
  analysis: Analysis;
}

const set = (text: string): ReadonlySet<string> => new Set(text.split(' '));
const LOOKS = set('includes indexOf lastIndexOf keys hasOwnProperty');
const COPIES = set('slice filter values toReversed');
const PICKS = set('at find findLast');
const VISITS = set('every filter find findIndex findLast findLastIndex flatMap forEach map some');
const GLOBAL_LOOKS = set('Array.isArray Boolean Object.keys Object.hasOwn Object.isFrozen Object.is');
const TESTS = set(
  'IfStatement WhileStatement DoWhileStatement ForStatement ExpressionStatement SwitchStatement SwitchCase ForInStatement',
);

export function findChanges(surroundings: Surroundings, binding: Binding, value: Value): void {
  if (value.kind !== 'object' || value.sealed) return;
  const tracer = new Tracer(surroundings, binding.scope.analysis);
  tracer.intoBinding(binding, value, binding.declarations[0] as t.Node);
  tracer.run();
}

/** Whether the data in an argument of the API stays as it is. Marks what does not, so pass a copy. */
export function findChangesAt(
  surroundings: Surroundings,
  analysis: Analysis,
  argument: t.Node,
  object: ObjectValue,
): void {
  const tracer = new Tracer(surroundings, analysis);
  tracer.flow(argument, object);
  tracer.run();
}

class Tracer extends Things {
  private readonly seen = new Map<t.Node, Set<Thing>>();
  private readonly queue: [t.Node, Thing, Analysis][] = [];
  private readonly methodCalls: [ObjectValue, Call, string | undefined][] = [];
  /** Callbacks of methods of a known array, and the calls that they are given to. */
  private readonly callbacks = new Map<t.Node, Call>();

  constructor(
    private readonly surroundings: Surroundings,
    /** The module that is being read. */
    private analysis: Analysis,
  ) {
    super();
  }

  run(): void {
    for (const [node, thing, analysis] of this.queue) {
      this.analysis = analysis;
      this.follow(node, thing);
    }
    // A method that is assigned somewhere may be one that uses `this`.
    for (const [owner, call, key] of this.methodCalls) {
      if (owner.volatile && (key === undefined || owner.volatile.has(key))) this.spoil(owner, call);
    }
  }

  /** `node` may evaluate to `thing`. */
  flow(node: t.Node, thing: Thing | undefined): void {
    if (!thing) return;
    const seen = this.seen.get(node) ?? new Set();
    if (seen.has(thing)) return;
    this.seen.set(node, seen.add(thing));
    this.queue.push([node, thing, this.analysis]);
  }

  private follow(node: t.Node, thing: Thing): void {
    const { child, parent } = this.analysis.usage(node);
    if (TESTS.has(parent.type)) return;
    if (isMember(parent) && parent.object === child) return this.followMember(parent, thing);
    if (isCall(parent) && parent.callee !== child) return this.followArgument(parent, child, thing);
    switch (parent.type) {
      case 'UnaryExpression':
        return ['!', 'typeof', 'void'].includes(parent.operator) ? undefined : this.convert(thing, parent);
      case 'BinaryExpression':
        if (
          parent.operator === '===' ||
          parent.operator === '!==' ||
          (parent.operator === 'in' && parent.right === child)
        )
          return;
        if (parent.operator !== 'instanceof') return this.convert(thing, parent);
        return this.globalPath(parent.right) ? undefined : this.spoil(thing, parent);
      case 'TemplateLiteral':
        return this.analysis.parents.get(parent)?.type === 'TaggedTemplateExpression'
          ? this.spoil(thing, parent)
          : this.convert(thing, parent);
      case 'MemberExpression':
      case 'OptionalMemberExpression':
        return this.convert(thing, parent);
      case 'ConditionalExpression':
        return parent.test === child ? undefined : this.flow(parent, thing);
      case 'LogicalExpression':
      case 'SequenceExpression':
        return this.flow(parent, thing);
      case 'VariableDeclarator':
        return this.intoPattern(parent.id, thing);
      case 'AssignmentPattern':
        return this.intoPattern(parent.left, thing);
      case 'AssignmentExpression':
        this.flow(parent, thing);
        return /^(=|&&=|\|\|=|\?\?=)$/.test(parent.operator)
          ? this.intoPattern(parent.left, thing)
          : this.convert(thing, parent);
      case 'ForOfStatement': {
        const pattern = parent.left.type === 'VariableDeclaration' ? parent.left.declarations[0]?.id : parent.left;
        if (!pattern || parent.await || !isArray(thing)) return this.spoil(thing, parent.right);
        return childrenOf(thing).forEach((item) => this.intoPattern(pattern, item));
      }
      case 'ArrayExpression':
        return this.flow(parent, this.box(thing, true, undefined, parent));
      case 'ObjectProperty':
        return parent.value === child && !isPrototypeSetter(parent)
          ? this.intoLiteral(parent, [this.box(thing, false, staticKey(parent), parent)], thing)
          : this.spoil(thing, parent);
      case 'SpreadElement':
        return this.followSpread(parent, thing);
      case 'ReturnStatement':
      case 'ArrowFunctionExpression':
        return this.followReturn(
          parent.type === 'ReturnStatement' ? this.analysis.scopeAround(parent).owner.node : parent,
          thing,
          child,
        );
      default:
        this.spoil(thing, parent);
    }
  }

  /** Turning data into a primitive is harmless unless it brings its own `toString`, `valueOf` or `toJSON`. */
  private convert(thing: Thing, where: t.Node): void {
    const things = new Set([thing]);
    for (const item of things) {
      if (item.kind === 'box' || ['toString', 'valueOf', 'toJSON'].some((key) => item.members.has(key)))
        return this.spoil(thing, where);
      for (const child of childrenOf(item)) things.add(child);
    }
  }

  private intoLiteral(item: t.Node, things: (Thing | undefined)[], source: Thing): void {
    const literal = this.analysis.parents.get(item);
    const isPlain =
      literal?.type === 'ObjectExpression' &&
      literal.properties.every((other) => !isPrototypeSetter(other) && !('kind' in other && other.kind !== 'method'));
    if (!isPlain) return this.spoil(source, item);
    for (const thing of things) this.flow(literal, thing);
  }

  private followSpread(spread: t.SpreadElement, thing: Thing): void {
    const list = this.analysis.parents.get(spread) as t.Node;
    if (list.type === 'ObjectExpression') return this.intoLiteral(spread, this.copyOf(thing, false, spread), thing);
    if (!isArray(thing)) this.spoil(thing, spread);
    else if (list.type === 'ArrayExpression')
      for (const copy of this.copyOf(thing, true, spread)) this.flow(list, copy);
    else for (const child of childrenOf(thing)) this.spoil(child, spread);
  }

  private followMember(member: t.MemberExpression | t.OptionalMemberExpression, thing: Thing): void {
    const key = staticKey(member);
    const { child, parent } = this.analysis.usage(member);
    if (this.analysis.isTarget(member)) {
      const isAssigned =
        parent.type !== 'UnaryExpression' && thing.kind === 'object' && key !== undefined && thing.members.has(key);
      if (!isAssigned) return this.spoil(thing, parent);
      if (!thing.sealed) thing.volatile = new Map(thing.volatile).set(key, parent);
      return childrenOf(thing, key).forEach((item) => this.spoil(item, parent));
    }
    if (isCall(parent) && parent.callee === child) return this.followMethod(parent, key, thing);
    if (parent.type === 'TaggedTemplateExpression') return this.spoil(thing, parent);
    for (const item of childrenOf(thing, key)) this.flow(member, item);
  }

  private followMethod(call: Call, key: string | undefined, thing: Thing): void {
    if (thing.kind === 'object' && (key === undefined || thing.members.has(key))) {
      const method = key === undefined ? undefined : thing.members.get(key)?.value;
      this.methodCalls.push([thing, call, key]);
      if (!(method ? ignoresReceiver(method) : isTableOfFunctions(thing))) this.spoil(thing, call);
      return;
    }
    if (key === 'hasOwnProperty' && thing.kind === 'object') return;
    if (key === undefined || !isArray(thing)) return this.spoil(thing, call);
    const children = childrenOf(thing);
    if (key === 'join') return this.convert(thing, call);
    if (VISITS.has(key)) this.intoCallback(call, [children, [], [thing]], thing);
    else if (key === 'reduce' || key === 'reduceRight')
      this.intoCallback(call, [children, children, [], [thing]], thing);
    else if (key === 'entries') {
      for (const pair of this.copyOf(thing, true, call)) this.flow(call, this.box(pair, true, undefined, call));
    } else if (!LOOKS.has(key) && !COPIES.has(key) && !PICKS.has(key) && key !== 'concat')
      return this.spoil(thing, call);
    if (PICKS.has(key) || key.startsWith('reduce')) for (const item of children) this.flow(call, item);
    if (COPIES.has(key) || key === 'concat') for (const copy of this.copyOf(thing, true, call)) this.flow(call, copy);
  }

  private intoCallback(call: Call, args: Thing[][], array: Thing): void {
    const [callback] = call.arguments;
    if (callback && /^(Boolean|Number|String)$/.test(this.globalPath(callback) ?? '')) return this.convert(array, call);
    const fn = callback && this.functionAt(callback);
    if (!fn) return this.spoil(array, call);
    if (unwrap(callback) === fn.fn) this.callbacks.set(fn.fn, call);
    args.forEach((things, i) => things.forEach((thing) => this.intoParameter(fn, i, thing, call)));
  }

  private followArgument(call: Call, argument: t.Node, thing: Thing): void {
    const position = call.arguments.indexOf(argument as t.Expression);
    if (call.arguments.slice(0, position).some(({ type }) => type === 'SpreadElement')) return this.spoil(thing, call);
    const path = this.globalPath(call.callee) ?? '';
    if (position === 0 && (GLOBAL_LOOKS.has(path) || path === 'Object.prototype.hasOwnProperty.call')) return;
    if (path === 'String' || (path === 'JSON.stringify' && call.arguments.length === 1))
      return this.convert(thing, call);
    if (path === 'Object.freeze') return this.flow(call, thing);
    if (path === 'Object.assign' && position > 0 && unwrap(call.arguments[0] as t.Node).type === 'ObjectExpression') {
      const { properties } = unwrap(call.arguments[0] as t.Node) as t.ObjectExpression;
      if (properties.length === 0) return this.copyOf(thing, false, call).forEach((copy) => this.flow(call, copy));
    }
    if (
      path === 'Object.values' ||
      path === 'Object.entries' ||
      (path === 'Array.from' && call.arguments.length === 1)
    ) {
      for (const copy of this.copyOf(thing, true, call))
        this.flow(call, path === 'Object.entries' ? this.box(copy, true, undefined, call) : copy);
      return;
    }
    const api = this.surroundings.apiCall(call);
    if (api === 'select') return;
    const fn = this.functionAt(api ? (call.arguments[0] as t.Node) : call.callee);
    if (!fn) this.spoil(thing, call);
    else if (api === 'each') for (const child of childrenOf(thing)) this.intoParameter(fn, 0, child, call);
    else this.intoParameter(fn, api ? position - 1 : position, thing, call);
  }

  private intoParameter({ fn, analysis }: Callee, position: number, thing: Thing, call: t.Node): void {
    const { argumentsUses, obstacle } = factsOf(fn, analysis);
    if (argumentsUses.length > 0 || obstacle) return this.spoil(thing, call);
    const params = paramsOf(fn);
    const param = params[Math.min(position, params.length - 1)];
    const caller = this.analysis;
    this.analysis = analysis;
    if (param?.type === 'RestElement') this.intoPattern(param.argument, this.box(thing, true, undefined, call));
    else if (param && position < params.length) this.intoPattern(param, thing);
    this.analysis = caller;
  }

  private followReturn(fn: t.Node, thing: Thing, where: t.Node): void {
    if (!isFunction(fn) || fn.async || fn.generator) return this.spoil(thing, where);
    const call = this.callbacks.get(fn);
    if (call) {
      const callee = unwrap(call.callee);
      const method = isMember(callee) ? staticKey(callee) : undefined;
      if (method === 'map') this.flow(call, this.box(thing, true, undefined, call));
      else if (method === 'flatMap' || method?.startsWith('reduce')) this.spoil(thing, where);
      return;
    }
    const { parent } = this.analysis.usage(fn);
    const id =
      fn.type === 'FunctionDeclaration'
        ? fn.id
        : parent.type === 'VariableDeclarator' && !('id' in fn && fn.id)
          ? parent.id
          : undefined;
    const binding = id && this.analysis.bindings.get(id);
    if (!binding || binding.exported || binding.hoistsTo || !isConstant(binding)) return this.spoil(thing, where);
    for (const reference of binding.references) {
      const use = this.analysis.usage(reference);
      if (isCall(use.parent) && use.parent.callee === use.child) this.flow(use.parent, thing);
      else this.spoil(thing, where);
    }
  }

  private intoPattern(pattern: t.Node, thing: Thing | undefined): void {
    if (!thing) return;
    const node = unwrap(pattern);
    if (node.type === 'Identifier') return this.intoBinding(this.analysis.bindings.get(node), thing, node);
    if (node.type === 'AssignmentPattern') return this.intoPattern(node.left, thing);
    if (node.type !== 'ObjectPattern' && !(node.type === 'ArrayPattern' && isArray(thing)))
      return this.spoil(thing, node);
    const items: (t.Node | null)[] = node.type === 'ObjectPattern' ? node.properties : node.elements;
    items.forEach((item, i) => {
      if (item?.type === 'RestElement')
        for (const copy of this.copyOf(thing, node.type === 'ArrayPattern', item))
          this.intoPattern(item.argument, copy);
      else if (item?.type === 'ObjectProperty')
        for (const child of childrenOf(thing, staticKey(item))) this.intoPattern(item.value, child);
      else if (item) for (const child of childrenOf(thing, String(i))) this.intoPattern(item, child);
    });
  }

  intoBinding(binding: Binding | undefined, thing: Thing, where: t.Node): void {
    const { node } = binding?.scope ?? {};
    const isMapped =
      binding?.kind === 'param' && node && isFunction(node) && factsOf(node, this.analysis).mapsArguments;
    if (!binding || binding.exported || binding.scope.watched || isMapped) return this.spoil(thing, where);
    const copy = binding.scope.analysis.scopes
      .get(node && isFunction(node) ? node.body : where)
      ?.bindings.get(binding.name);
    if (copy?.copies === binding) this.intoBinding(copy, thing, where);
    for (const reference of binding.references) {
      const { parent } = this.analysis.usage(reference);
      const isOnlyWritten =
        this.analysis.isTarget(reference) && !(parent.type === 'AssignmentExpression' && parent.operator !== '=');
      if (this.analysis.scopeAround(reference).isUncertain()) this.spoil(thing, reference);
      else if (parent.type === 'AssignmentExpression' && parent.left === reference && !isOnlyWritten)
        this.flow(parent, thing);
      else if (!isOnlyWritten) this.flow(reference, thing);
    }
  }

  private functionAt(source: t.Node): Callee | undefined {
    const node = unwrap(source);
    if (isFunction(node)) return { fn: node, analysis: this.analysis };
    let binding = node.type === 'Identifier' ? this.analysis.bindings.get(node) : undefined;
    if (binding?.kind === 'import') {
      const imported = this.surroundings.modules.imported(binding);
      binding = imported?.kind === 'binding' ? imported.binding : undefined;
    }
    const fn = binding && isConstant(binding) && binding.kind !== 'param' ? declaredFunction(binding) : undefined;
    return binding && fn && { fn, analysis: binding.scope.analysis };
  }

  /** `Object.keys`, if that is what the node says and `Object` is the global. */
  private globalPath(source: t.Node): string | undefined {
    const node = unwrap(source);
    if (node.type === 'Identifier')
      return /^(Array|Boolean|JSON|Number|Object|String)$/.test(node.name) && !this.analysis.bindings.has(node)
        ? node.name
        : undefined;
    const owner = isMember(node) ? this.globalPath(node.object) : undefined;
    return owner && isMember(node) ? `${owner}.${staticKey(node)}` : undefined;
  }
}
