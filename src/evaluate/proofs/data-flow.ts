/**
 * Follows data from its definition through every use.
 *
 * This reads syntax only, so it covers the code that is not being evaluated. At a use that is not on the short list of
 * harmless ones, the data and all that it holds are *lost*: unknown code may have them.
 */
import type { types as t } from '@babel/core';
import { callersOf, declaredFunction, factsOf, namesOf, onlyReadsArguments } from '../../analysis/functions';
import { isConstant, type Analysis, type Binding } from '../../analysis/scope';
import {
  isCall,
  isFunction,
  isMember,
  isPrototypeSetter,
  paramsOf,
  staticKey,
  unwrap,
  type Call,
  type Member,
} from '../../syntax/shapes';
import { ARRAY, FACTS, factsAt, type Builtin } from '../builtins/table';
import { ignoresReceiver, isTableOfFunctions } from '../state/calls';
import { ExtendedArrayShape } from '../state/shapes';
import type { Evaluated, Surroundings } from '../state/surroundings';
import { hasLocals, type FunctionValue, type ObjectValue } from '../state/values';
import { Containers, isArray, type Thing, type Traced } from './containers';
import { globalPath, Receivers } from './receivers';

export interface Callee {
  fn: t.Function;
  analysis: Analysis;
}

const TESTS = /^(If|While|DoWhile|For|ForIn|Expression)Statement$/;

export class DataFlow extends Containers {
  /** The keys that are assigned, each with a place where it is. */
  readonly assigned = new Map<ObjectValue, Map<string, t.Node>>();
  /** A place where the identity of an object or function matters. */
  compared: t.Node | undefined;
  askedIfFrozen: t.Node | undefined;
  /** The names of the functions that were handed any of the data. */
  readonly callees = new Set<Binding>();

  evaluated?: Evaluated;

  private readonly seen = new Map<t.Node, Set<Thing>>();
  private readonly queue: [t.Node, Thing, Analysis][] = [];
  private next = 0;
  private readonly methodCalls: [ObjectValue, Call, string | undefined][] = [];
  /** Callbacks of methods of a known array, and the calls that they are given to. */
  protected readonly callbacks = new Map<t.Node, Call | t.NewExpression>();

  constructor(
    protected readonly surroundings: Surroundings,
    /** The module that is being read. */
    protected analysis: Analysis,
    concerns: (member: Traced) => boolean,
  ) {
    super(concerns);
  }

  /** Says whether it came to an end within `budget` steps. */
  run(budget: number): boolean {
    for (; this.next < this.queue.length; this.next++) {
      const [node, thing, analysis] = this.queue[this.next] as [t.Node, Thing, Analysis];
      if (this.steps > budget) return false;
      this.analysis = analysis;
      if (this.isWorthFollowing(thing)) this.follow(node, thing);
    }
    // A method that is assigned somewhere may be one that uses `this`.
    for (const [owner, call, key] of this.methodCalls) {
      const keys = this.assigned.get(owner);
      if (keys && (key === undefined || keys.has(key))) this.lose(owner, call);
    }
    return true;
  }

  /** Nothing worse can happen to what is lost. Frozen data stays known, but then cannot be assigned to either. */
  protected isWorthFollowing(thing: Thing): boolean {
    return !this.lost.has(thing) && (thing.kind !== 'box' || this.isWorthFollowing(thing.inner));
  }

  /** `node` may evaluate to `thing`. */
  flow(node: t.Node, thing: Thing | undefined): void {
    if (!thing) return;
    this.steps++;
    const seen = this.seen.get(node) ?? new Set();
    if (seen.has(thing)) return;
    this.seen.set(node, seen.add(thing));
    this.queue.push([node, thing, this.analysis]);
  }

  /** A function can be reached by its own name too, and a closure by the code that made it. */
  fromDefinition(fn: FunctionValue): void {
    const { node } = fn;
    const { analysis } = fn.env.scope;
    for (const name of namesOf(node, analysis)) this.intoBinding(name, fn, node);
    if (!hasLocals(fn) || node.type === 'FunctionDeclaration') return;
    if (node.type === 'ObjectMethod') this.lose(fn, node);
    else this.within(analysis, () => this.flow(node, fn));
  }

  protected within(analysis: Analysis, action: () => void): void {
    const outer = this.analysis;
    this.analysis = analysis;
    action();
    this.analysis = outer;
  }

  /** Reading from an instance or a collection runs code that a proof does not follow. */
  protected canLookInto({ shape }: ObjectValue): boolean {
    return shape.isOpaque || (shape.isOrdinary && !(shape instanceof ExtendedArrayShape));
  }

  protected follow(node: t.Node, thing: Thing): void {
    const { child, parent } = this.analysis.usage(node);
    if (TESTS.test(parent.type)) return;
    if (thing.kind === 'object' && !this.canLookInto(thing)) return this.lose(thing, parent);
    if (isMember(parent) && parent.object === child) return this.followMember(parent, thing);
    if (isCall(parent) && parent.callee !== child) return this.followArgument(parent, child, thing);
    if (isCall(parent) && thing.kind === 'function') return;
    switch (parent.type) {
      case 'UnaryExpression':
        return ['!', 'typeof', 'void'].includes(parent.operator) ? undefined : this.convert(thing, parent);
      case 'BinaryExpression':
        return this.followOperand(parent, child, thing);
      case 'SwitchStatement':
      case 'SwitchCase':
        return this.compare(thing, parent);
      case 'TemplateLiteral':
        return this.analysis.parents.get(parent)?.type === 'TaggedTemplateExpression'
          ? this.lose(thing, parent)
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
        if (!pattern || parent.await || !isArray(thing)) return this.lose(thing, parent.right);
        return this.childrenOf(thing).forEach((item) => this.intoPattern(pattern, item));
      }
      case 'ArrayExpression':
        return this.flow(parent, this.box(thing, true, undefined, parent));
      case 'ObjectProperty':
        return parent.value === child && !isPrototypeSetter(parent)
          ? this.intoLiteral(parent, [this.box(thing, false, staticKey(parent), parent)], thing)
          : this.lose(thing, parent);
      case 'SpreadElement':
        return this.followSpread(parent, thing);
      case 'ReturnStatement':
        return this.followReturn(this.analysis.scopeAround(parent).owner.node, thing, child);
      case 'ArrowFunctionExpression':
        return this.followReturn(parent, thing, child);
      default:
        this.lose(thing, parent);
    }
  }

  private followOperand(node: t.BinaryExpression, operand: t.Node, thing: Thing): void {
    const { operator } = node;
    const other = unwrap(node.left === operand ? node.right : node.left);
    const isNothing = other.type === 'Identifier' && other.name === 'undefined' && !this.analysis.bindings.has(other);
    if (/^[=!]==?$/.test(operator) && !isNothing && !other.type.endsWith('Literal')) this.compare(thing, node);
    if (operator === '===' || operator === '!==' || (operator === 'in' && node.right === operand)) return;
    if (operator !== 'instanceof') this.convert(thing, node);
    else if (!globalPath(node.right, this.analysis)) this.lose(thing, node);
  }

  private compare(thing: Thing, where: t.Node): void {
    if (thing.kind !== 'box') this.compared ??= where;
  }

  /** Turning data into a primitive is harmless unless it brings its own `toString`, `valueOf` or `toJSON`. */
  private convert(thing: Thing, where: t.Node): void {
    const converts = (item: Thing): boolean =>
      item.kind === 'object'
        ? ['toString', 'valueOf', 'toJSON'].some((key) => item.shape.has(key))
        : item.kind === 'box';
    if ([...this.contentsOf(thing)].some(converts)) this.lose(thing, where);
  }

  private intoLiteral(item: t.Node, things: (Thing | undefined)[], source: Thing): void {
    const literal = this.analysis.parents.get(item);
    const isPlain =
      literal?.type === 'ObjectExpression' &&
      literal.properties.every((other) => !isPrototypeSetter(other) && !('kind' in other && other.kind !== 'method'));
    if (!isPlain) return this.lose(source, item);
    for (const thing of things) this.flow(literal, thing);
  }

  private followSpread(spread: t.SpreadElement, thing: Thing): void {
    const list = this.analysis.parents.get(spread) as t.Node;
    if (list.type === 'ObjectExpression') return this.intoLiteral(spread, this.copyOf(thing, false, spread), thing);
    if (!isArray(thing)) this.lose(thing, spread);
    else if (list.type === 'ArrayExpression')
      for (const copy of this.copyOf(thing, true, spread)) this.flow(list, copy);
    else for (const child of this.childrenOf(thing)) this.lose(child, spread);
  }

  private followMember(member: Member, thing: Thing): void {
    const key = staticKey(member);
    const { child, parent } = this.analysis.usage(member);
    if (this.analysis.isTarget(member)) return this.followWrite(parent, key, thing);
    const isCalled = isCall(parent) && parent.callee === child;
    if (thing.kind === 'function') {
      const isHarmless = isCalled ? /^(apply|bind|call)$/ : /^(length|name)$/;
      return isHarmless.test(key ?? '') ? undefined : this.lose(thing, member);
    }
    if (isCalled) return this.followMethod(parent, key, thing);
    if (parent.type === 'TaggedTemplateExpression') return this.lose(thing, parent);
    for (const item of this.childrenOf(thing, key)) this.flow(member, item);
  }

  /** Assigning to a key that exists gives up only that key. */
  protected followWrite(write: t.Node, key: string | undefined, thing: Thing): void {
    if (write.type === 'UnaryExpression' || thing.kind !== 'object' || key === undefined || !thing.shape.has(key))
      return this.reshape(thing, write);
    this.assigned.set(thing, (this.assigned.get(thing) ?? new Map<string, t.Node>()).set(key, write));
    for (const item of this.childrenOf(thing, key)) this.lose(item, write);
  }

  /** A write that may add, remove or change any key. */
  protected reshape(thing: Thing, write: t.Node): void {
    this.lose(thing, write);
  }

  protected followMethod(call: Call, key: string | undefined, thing: Thing): void {
    if (thing.kind === 'object' && (key === undefined || thing.shape.has(key))) {
      const method = key === undefined ? undefined : thing.shape.get(key)?.value;
      this.methodCalls.push([thing, call, key]);
      if (!(method ? ignoresReceiver(method) : isTableOfFunctions(thing))) this.lose(thing, call);
      return;
    }
    const isKnown = isArray(thing) || (thing.kind === 'object' && key === 'hasOwnProperty');
    this.intoBuiltin(call, isKnown ? factsAt(call.callee, ARRAY) : undefined, thing);
  }

  /** `thing` is the subject of a built-in. */
  protected intoBuiltin(call: Call | t.NewExpression, { subject, gives, calls }: Builtin = {}, thing: Thing): void {
    const children = subject === 'looks' && !gives && !calls ? [] : this.childrenOf(thing);
    // With no first value, a fold starts from an element.
    const isSeeded = call.arguments.length > 1 && call.arguments[1]?.type !== 'SpreadElement';
    const isUnknown = (calls === 'other' && call.arguments.length > 1) || (subject === 'iterates' && !isArray(thing));
    if (!subject || isUnknown || gives === 'parts') this.lose(thing, call);
    else if (subject === 'changes') this.reshape(thing, call);
    else if (subject === 'converts') this.convert(thing, call);
    else if (subject === 'asks if frozen') this.askedIfFrozen ??= call;
    for (const item of subject === 'searches' ? children : subject === 'compares' ? [thing] : [])
      this.compare(item, call);
    if (calls === 'each') this.intoCallback(call, [children, [], [thing]], thing);
    if (calls === 'fold') this.intoCallback(call, [isSeeded ? [] : children, children, [], [thing]], thing);
    if (gives === 'itself') this.flow(call, thing);
    if (gives === 'element' || (calls === 'fold' && !isSeeded)) for (const item of children) this.flow(call, item);
    for (const copy of gives === 'copy' || gives === 'pairs' ? this.copyOf(thing, true, call) : [])
      this.flow(call, gives === 'pairs' ? this.box(copy, true, undefined, call) : copy);
  }

  private intoCallback(call: Call | t.NewExpression, args: Thing[][], array: Thing): void {
    const [callback] = call.arguments;
    const builtin = callback && FACTS.get(globalPath(callback, this.analysis) ?? '');
    if (builtin?.total && builtin.subject && builtin.subject !== 'compares') return this.convert(array, call);
    const functions = callback ? this.functionsAt(callback) : [];
    if (functions.length === 0) return this.lose(array, call);
    for (const callee of functions) {
      if (callback && unwrap(callback) === callee.fn) this.callbacks.set(callee.fn, call);
      args.forEach((things, i) => things.forEach((thing) => this.intoParameter(callee, i, thing, call)));
    }
  }

  protected followArgument(call: Call | t.NewExpression, argument: t.Node, thing: Thing): void {
    const position = call.arguments.indexOf(argument as t.Expression);
    if (call.arguments.slice(0, position).some(({ type }) => type === 'SpreadElement')) return this.lose(thing, call);
    const path = this.pathOf(call.callee) ?? '';
    // The subject of `Array.prototype.at(x)` is not `x`.
    const builtin = /\.prototype\.\w+$/.test(path) ? undefined : FACTS.get(path);
    if (builtin && (position === 0 || builtin.subject === 'compares')) return this.intoBuiltin(call, builtin, thing);
    const target = unwrap(call.arguments[0] as t.Node);
    if (path === 'Object.assign' && target.type === 'ObjectExpression' && target.properties.length === 0)
      return this.copyOf(thing, false, call).forEach((copy) => this.flow(call, copy));
    const { apiCall } = this.surroundings;
    const api = apiCall(call);
    if (api && thing.kind === 'function' && position === 0) return;
    if (api === 'select') return;
    if (thing.kind === 'function' && new Receivers(this.analysis, apiCall).isCallback(argument)) return;
    const functions = this.functionsAt(api ? (call.arguments[0] as t.Node) : call.callee);
    // The template of `each` gets the table's values, and never the table.
    const given = api === 'each' && position === 1 ? this.childrenOf(thing) : [thing];
    if (functions.length === 0) for (const item of given) this.lose(item, call);
    for (const callee of functions) {
      if (api === 'each') for (const child of this.childrenOf(thing)) this.intoParameter(callee, 0, child, call);
      else this.intoParameter(callee, api ? position - 1 : position, thing, call);
    }
  }

  protected pathOf(callee: t.Node): string | undefined {
    return globalPath(callee, this.analysis);
  }

  protected intoParameter({ fn, analysis }: Callee, position: number, thing: Thing, call: t.Node): void {
    const { argumentsUses, obstacle } = factsOf(fn, analysis);
    if (argumentsUses.length > 0 || obstacle) this.lose(thing, call);
    const params = paramsOf(fn);
    const param = params[Math.min(position, params.length - 1)];
    this.within(analysis, () => {
      if (param?.type === 'RestElement')
        this.intoPattern(
          param.argument,
          this.box(thing, true, this.placeInRest(param, position - params.length + 1), call),
        );
      else if (param && position < params.length) this.intoPattern(param, thing);
    });
  }

  /** Nothing unless the rest parameter is only ever read by index. */
  private placeInRest({ argument }: t.RestElement, position: number): string | undefined {
    const isIndexed = (use: t.Node): boolean =>
      isMember(this.analysis.usage(use).parent) && onlyReadsArguments(use, this.analysis);
    return this.analysis.bindings.get(argument)?.references.every(isIndexed) ? String(position) : undefined;
  }

  protected followReturn(fn: t.Node, thing: Thing, where: t.Node): void {
    if (!isFunction(fn) || fn.async || fn.generator) return this.lose(thing, where);
    const given = this.callbacks.get(fn);
    const { calls, isComplete } = callersOf(fn, this.analysis, undefined, given);
    if (!isComplete) this.lose(thing, where);
    for (const call of calls) this.flow(call, thing);
    const method = given && factsAt(given.callee, ARRAY);
    if (!given || (method?.gives !== 'results' && method?.calls !== 'fold')) return;
    this.flow(given, method.calls === 'fold' ? thing : this.box(thing, true, undefined, given));
    // `flatMap` may take it apart, and a fold passes it on.
    if (method !== FACTS.get(`${ARRAY}.map`)) this.lose(thing, where);
  }

  protected intoPattern(pattern: t.Node, thing: Thing | undefined): void {
    if (!thing) return;
    const node = unwrap(pattern);
    if (node.type === 'Identifier') return this.intoBinding(this.analysis.bindings.get(node), thing, node);
    if (node.type === 'AssignmentPattern') return this.intoPattern(node.left, thing);
    if (node.type !== 'ObjectPattern' && !(node.type === 'ArrayPattern' && isArray(thing)))
      return this.lose(thing, node);
    // Taking a function apart may find its `prototype`, which leads back to it.
    if (thing.kind === 'function') return this.lose(thing, node);
    const items: (t.Node | null)[] = node.type === 'ObjectPattern' ? node.properties : node.elements;
    items.forEach((item, i) => {
      if (item?.type === 'RestElement')
        for (const copy of this.copyOf(thing, node.type === 'ArrayPattern', item))
          this.intoPattern(item.argument, copy);
      else if (item?.type === 'ObjectProperty')
        for (const child of this.childrenOf(thing, staticKey(item))) this.intoPattern(item.value, child);
      else if (item) for (const child of this.childrenOf(thing, String(i))) this.intoPattern(item, child);
    });
  }

  intoBinding(binding: Binding | undefined, thing: Thing, where: t.Node): void {
    if (!binding) return this.lose(thing, where);
    const { node, analysis, watched } = binding.scope;
    const isMapped = binding.kind === 'param' && isFunction(node) && factsOf(node, analysis).mapsArguments;
    // `constructor(private options)` also stores it in `this`.
    const isStored = binding.declarations[0]?.type === 'TSParameterProperty';
    if (binding.exported || binding.hoistsTo?.references.length || watched || isMapped || isStored)
      this.lose(thing, where);
    if (!this.isWorthFollowing(thing)) return;
    const copy = analysis.scopes.get(isFunction(node) ? node.body : where)?.bindings.get(binding.name);
    if (copy?.copies === binding) this.intoBinding(copy, thing, where);
    this.within(analysis, () => {
      for (const reference of binding.references) {
        if (
          this.evaluated?.binding === binding &&
          (binding.scope !== analysis.root || analysis.scopeAround(reference).owner === analysis.root) &&
          this.evaluated.code.some((item) => analysis.contains(item, reference))
        )
          continue;
        const { parent } = analysis.usage(reference);
        const isOnlyWritten =
          analysis.isTarget(reference) && !(parent.type === 'AssignmentExpression' && parent.operator !== '=');
        if (analysis.scopeAround(reference).isUncertain()) this.lose(thing, reference);
        else if (parent.type === 'AssignmentExpression' && parent.left === reference && !isOnlyWritten)
          this.flow(parent, thing);
        else if (!isOnlyWritten) this.flow(reference, thing);
      }
    });
  }

  /** The one function that `source` surely is, or none. */
  protected functionsAt(source: t.Node): Callee[] {
    const node = unwrap(source);
    if (isFunction(node)) return [{ fn: node, analysis: this.analysis }];
    let binding = node.type === 'Identifier' ? this.analysis.bindings.get(node) : undefined;
    if (binding) this.callees.add(binding);
    const imported = binding && this.surroundings.modules.imported(binding);
    if (imported?.kind === 'binding') binding = imported.binding;
    const fn = binding && isConstant(binding) && binding.kind !== 'param' ? declaredFunction(binding) : undefined;
    return binding && fn ? [{ fn, analysis: binding.scope.analysis }] : [];
  }
}
