/**
 * Whether a method is the built-in that its name suggests. The name alone says nothing: in `router.find(handler)`,
 * `find` may keep what it is given.
 */
import type { types as t } from '@babel/core';
import { callersOf, factsOf } from '../../analysis/functions';
import { membersOf } from '../../analysis/members';
import { initOf, isConstant, type Analysis, type Binding } from '../../analysis/scope';
import { exits } from '../../residual/effects';
import {
  isCall,
  isFunction,
  isMember,
  paramsOf,
  statementsOf,
  staticKey,
  unwrap,
  type Call,
} from '../../syntax/shapes';
import { ARRAY, FACTS, factsAt, STRING, type Builtin } from '../builtins/table';
import type { ApiCall } from '../state/surroundings';

export class Receivers {
  /** Bindings whose proof is under way. It may rest on itself, as in `text = text.trim()`. */
  private readonly assumed = new Set<Binding>();

  constructor(
    private readonly analysis: Analysis,
    private readonly apiCall: ApiCall,
  ) {}

  /** Whether `argument` is the pattern of a string's own method. */
  isPattern(argument: t.Node): boolean {
    return (
      isNamedAsPattern(argument, this.analysis) && this.isPrimitive(methodTaking(argument, this.analysis)?.receiver)
    );
  }

  /**
   * The same, or nothing in the file suggests otherwise: the receiver comes from a parameter or from data, and no
   * object in the file has a member of that name. That is enough to know the pattern, which only `compile` changes.
   */
  isLikelyPattern(argument: t.Node): boolean {
    const { analysis } = this;
    const method = methodTaking(argument, analysis);
    if (!method || !isNamedAsPattern(argument, analysis)) return false;
    if (this.isPrimitive(method.receiver)) return true;
    const seen = new Set<t.Node>();
    const isForeign = (node: t.Node): boolean => {
      if (seen.has(node)) return false;
      seen.add(node);
      if (isMember(node) || isCall(node)) return isForeign(unwrap(isMember(node) ? node.object : node.callee));
      const binding = analysis.bindings.get(node);
      if (!binding) return /^(Identifier|(New|Await|Yield)Expression)$/.test(node.type) && !globalPath(node, analysis);
      const init = binding.declarations[0]?.type === 'VariableDeclarator' && binding.declarations[0].init;
      return init ? isForeign(unwrap(init)) : binding.kind === 'import';
    };
    const { defined, read } = membersOf(analysis);
    return !isForeign(unwrap(method.receiver)) && !defined.has(method.name) && !read.has('compile');
  }

  /** Whether `argument` goes to a built-in method, which does nothing with it but call it. */
  isCallback(argument: t.Node): boolean {
    const { position, receiver, call } = methodTaking(argument, this.analysis) ?? {};
    if (!receiver || !call) return false;
    if (position === 0) return !!factsAt(call.callee, ARRAY)?.calls && this.isNewArray(receiver);
    return position === 1 && !!factsAt(call.callee, STRING)?.calls && this.searchesText(receiver, call.arguments[0]);
  }

  /** Any other pattern could bring its own `Symbol.replace` or `Symbol.split`. */
  private searchesText(receiver: t.Node, pattern: t.Node | undefined): boolean {
    if (!pattern || !this.isPrimitive(receiver)) return false;
    const binding = this.analysis.bindings.get(unwrap(pattern));
    const source = binding && isConstant(binding) ? initOf(binding) : unwrap(pattern);
    return source?.type === 'RegExpLiteral' || this.isPrimitive(pattern);
  }

  /** An array that nothing else has had the chance to give a method of its own. */
  private isNewArray(source: t.Node): boolean {
    const node = unwrap(source);
    const binding = this.analysis.bindings.get(node);
    if (binding) return this.holdsNewArray(binding, node);
    if (!isCall(node)) return node.type === 'ArrayExpression';
    const isList = (facts: Builtin | undefined): boolean => /^(copy|keys|pairs|results)$/.test(facts?.gives ?? '');
    const callee = unwrap(node.callee);
    if (isList(FACTS.get(globalPath(callee, this.analysis) ?? ''))) return true;
    if (!isMember(callee)) return false;
    if (isList(factsAt(callee, STRING))) return this.searchesText(callee.object, node.arguments[0]);
    const method = factsAt(callee, ARRAY);
    return (isList(method) || method?.gives === 'itself') && this.isNewArray(callee.object);
  }

  /** Its only other uses are ones that nothing can keep hold of it by. */
  private holdsNewArray(binding: Binding, use: t.Node): boolean {
    const { analysis } = this;
    const isHarmless = (node: t.Node): boolean => {
      const { child, parent } = analysis.usage(node);
      if (parent.type === 'ConditionalExpression') return isHarmless(parent);
      // A local that no closure sees is gone once its function has returned.
      if (parent.type === 'ReturnStatement') return !binding.captured;
      if (!isMember(parent) || parent.object !== child) return /^(SpreadElement|ForOfStatement)$/.test(parent.type);
      const method = factsAt(parent, ARRAY);
      const { parent: outer, child: member } = analysis.usage(parent);
      const isRead = !analysis.isTarget(parent) && !(isCall(outer) && outer.callee === member);
      return isRead || (!analysis.isTarget(parent) && !!method && !method.calls && method.gives !== 'itself');
    };
    const [declaration] = binding.declarations;
    const isRest = declaration?.type === 'RestElement' && declaration.argument.type === 'Identifier';
    const init = initOf(binding);
    if (!isConstant(binding) || binding.exported || binding.scope.watched || this.assumed.has(binding)) return false;
    this.assumed.add(binding);
    const isNew = isRest || (!!init && this.isNewArray(init));
    this.assumed.delete(binding);
    return isNew && binding.references.every((reference) => reference === use || isHarmless(reference));
  }

  private isPrimitive(source: t.Node | null | undefined): boolean {
    const node = source && unwrap(source);
    if (!node) return true;
    if (/^((String|Numeric|Boolean|Null|Template)Literal|(Unary|Update|Binary)Expression)$/.test(node.type))
      return true;
    if (node.type === 'ConditionalExpression') return [node.consequent, node.alternate].every(this.isEach);
    if (node.type === 'LogicalExpression') return [node.left, node.right].every(this.isEach);
    if (node.type === 'Identifier') {
      const binding = this.analysis.bindings.get(node);
      return binding ? this.isGuarded(node, binding) || this.holdsPrimitives(binding) : node.name === 'undefined';
    }
    if (!isCall(node)) return false;
    if (globalPath(node.callee, this.analysis) === 'String') return true;
    const callee = unwrap(node.callee);
    if (!isMember(callee)) return false;
    if (factsAt(callee, ARRAY)?.returns === 'string') return this.isNewArray(callee.object);
    const method = factsAt(callee, STRING, 'Number.prototype');
    if (method?.takesPattern) return !!method.calls && this.searchesText(callee.object, node.arguments[0]);
    return !!method && this.isPrimitive(callee.object);
  }

  private readonly isEach = (node: t.Node | null | undefined): boolean => this.isPrimitive(node);

  private holdsPrimitives(binding: Binding): boolean {
    if (this.assumed.has(binding)) return true;
    if (binding.scope.watched || binding.scope.isUncertain()) return false;
    // A failure ends the whole proof, so nothing has to be taken back.
    this.assumed.add(binding);
    const isAssigned = (write: t.Node): boolean => {
      const { parent } = this.analysis.usage(write);
      if (parent.type !== 'AssignmentExpression') return parent.type === 'UpdateExpression';
      return !/^(=|&&=|\|\|=|\?\?=)$/.test(parent.operator) || this.isPrimitive(parent.right);
    };
    const isInitialized = (node: t.Node): boolean => {
      if (binding.kind === 'param') return this.isPassedPrimitives(binding, node);
      if (node.type !== 'VariableDeclarator' || node.id.type !== 'Identifier') return false;
      const holder = this.analysis.parents.get(this.analysis.parents.get(node) as t.Node);
      return holder?.type !== 'ForOfStatement' && this.isPrimitive(node.init);
    };
    const holds = binding.declarations.every(isInitialized) && binding.writes.every(isAssigned);
    if (!holds) this.assumed.clear();
    return holds && binding.declarations.length > 0;
  }

  private isPassedPrimitives(binding: Binding, param: t.Node): boolean {
    const fn = binding.scope.node;
    if (!isFunction(fn) || factsOf(fn, this.analysis).argumentsUses.length > 0) return false;
    const position = paramsOf(fn).findIndex((item) => item === param);
    const receives = (pattern: t.Node, argument: t.Node | null | undefined): boolean => {
      if (pattern.type === 'AssignmentPattern')
        return receives(pattern.left, argument) && receives(pattern.left, pattern.right);
      if (pattern.type === 'Identifier') return this.isPrimitive(argument);
      const literal = argument && unwrap(argument);
      if (pattern.type !== 'ObjectPattern' || (literal && literal.type !== 'ObjectExpression')) return false;
      const given = literal?.properties ?? [];
      const item = pattern.properties.find(
        (other) => other.type === 'ObjectProperty' && this.declares(other.value, binding),
      );
      const key = item?.type === 'ObjectProperty' ? staticKey(item) : undefined;
      if (item?.type !== 'ObjectProperty' || key === undefined || key in Object.prototype) return false;
      const isPlain = (other: t.Node): other is t.ObjectProperty =>
        other.type === 'ObjectProperty' && (staticKey(other) ?? '__proto__') !== '__proto__';
      return given.every(isPlain) && receives(item.value, given.findLast((other) => staticKey(other) === key)?.value);
    };
    const { calls, isComplete } = callersOf(fn, this.analysis, this.apiCall);
    return (
      position >= 0 &&
      isComplete &&
      calls.every((call) => {
        const api = this.apiCall(call);
        const args = call.arguments.slice(api ? 1 : 0);
        if (args.some(({ type }) => type === 'SpreadElement')) return false;
        if (!api) return receives(param, args[position]);
        if (api === 'specialize') return position < args.length && receives(param, args[position]);
        const table = position === 0 && args[0] ? unwrap(args[0]) : undefined;
        if (table?.type === 'ArrayExpression') return table.elements.every((item) => receives(param, item));
        const isRow = (item: t.Node): boolean => item.type === 'ObjectProperty' && receives(param, item.value);
        return api === 'each' && table?.type === 'ObjectExpression' && table.properties.every(isRow);
      })
    );
  }

  private declares(pattern: t.Node, binding: Binding): boolean {
    return this.analysis.bindings.get(pattern.type === 'AssignmentPattern' ? pattern.left : pattern) === binding;
  }

  /** Under `typeof text === 'string'`, or after a statement that leaves otherwise. */
  private isGuarded(mention: t.Node, binding: Binding): boolean {
    const { analysis } = this;
    const fn = binding.scope.node;
    if (!isConstant(binding) || binding.kind === 'var' || (isFunction(fn) && factsOf(fn, analysis).mapsArguments))
      return false;
    const proves = (source: t.Node, when: boolean): boolean => {
      const test = unwrap(source);
      if (test.type === 'LogicalExpression')
        return test.operator === (when ? '&&' : '||') && (proves(test.left, when) || proves(test.right, when));
      if (test.type !== 'BinaryExpression' || !(when ? /^===?$/ : /^!==?$/).test(test.operator)) return false;
      const { left, right } = test;
      const subject = left.type === 'UnaryExpression' && left.operator === 'typeof' ? left.argument : left;
      const isText = right.type === 'StringLiteral' && right.value === 'string';
      return isText && subject !== left && analysis.bindings.get(unwrap(subject)) === binding;
    };
    for (let node = mention, parent = analysis.parents.get(node); parent; parent = analysis.parents.get(node)) {
      // A declared function can run before the statements above it.
      if (node.type === 'FunctionDeclaration') return false;
      if (parent.type === 'IfStatement' || parent.type === 'ConditionalExpression') {
        if (node !== parent.test && proves(parent.test, node === parent.consequent)) return true;
      } else if (parent.type === 'LogicalExpression' && parent.operator !== '??') {
        if (node === parent.right && proves(parent.left, parent.operator === '&&')) return true;
      }
      const list = statementsOf(parent) ?? [];
      const leaves = (item: t.Statement): boolean =>
        item.type === 'IfStatement' && exits([item.consequent]) && proves(item.test, false);
      if (list.slice(0, Math.max(0, list.indexOf(node as t.Statement))).some(leaves)) return true;
      node = parent;
    }
    return false;
  }
}

function methodTaking(
  argument: t.Node,
  analysis: Analysis,
): { name: string; position: number; receiver: t.Node; call: Call } | undefined {
  const { child, parent: call } = analysis.usage(argument);
  const callee = isCall(call) ? unwrap(call.callee) : undefined;
  if (!isCall(call) || !callee || !isMember(callee)) return undefined;
  const position = call.arguments.indexOf(child as t.Expression);
  return { name: staticKey(callee) ?? '', position, receiver: callee.object, call };
}

/** Whether `argument` would be the pattern of a string's method, if the receiver were a string. */
export function isNamedAsPattern(argument: t.Node, analysis: Analysis): boolean {
  const method = methodTaking(argument, analysis);
  return method?.position === 0 && !!factsAt(method.call.callee, STRING)?.takesPattern;
}

/** `Object.keys`, if that is what the node says and `Object` is the global. */
export function globalPath(source: t.Node, analysis: Analysis): string | undefined {
  const node = unwrap(source);
  if (node.type === 'Identifier') {
    const isKnown = /^(Array|Boolean|JSON|Number|Object|Reflect|String)$/.test(node.name);
    return isKnown && !analysis.bindings.has(node) ? node.name : undefined;
  }
  const owner = isMember(node) ? globalPath(node.object, analysis) : undefined;
  return owner && isMember(node) ? `${owner}.${staticKey(node)}` : undefined;
}
