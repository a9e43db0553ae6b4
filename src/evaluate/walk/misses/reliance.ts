/**
 * What a function that is not evaluated does with a constant that it is given. This reads syntax only, and serves
 * messages alone: it finds a place that stays because the function does.
 */
import type { types as t } from '@babel/core';
import { Definitions, type Definition, type Imports } from '../../../analysis/definitions';
import { memberName } from '../../../analysis/members';
import { isConstant, type Analysis, type Binding } from '../../../analysis/scope';
import { isAssignedByMethods, isChangedAt, writesThrough } from '../../../analysis/state';
import type { Stay } from '../../../diagnostics/catalogue';
import { isCall, isFunction, isMember, paramsOf, targetsOf, unwrap } from '../../../syntax/shapes';
import { someNode, walk } from '../../../syntax/tree';
import { ARRAY, factsAt } from '../../builtins/table';

export interface Callee {
  fn: t.Function;
  analysis: Analysis;
}

/** A parameter, `this`, or the constants of the functions around it. */
export type Given = number | 'this' | 'captured';

const MAX_DEPTH = 4;

export class Reliance {
  private readonly found = new Map<t.Function, Map<Given, Stay | undefined>>();

  constructor(private readonly imports: Imports) {}

  /** A branch or loop that rests on what is given or, failing that, a look-up in it. `type` is the class of `this`. */
  of(callee: Callee, given: Given, type?: Definition, depth = 0): Stay | undefined {
    const known = this.found.get(callee.fn) ?? new Map<Given, Stay | undefined>();
    this.found.set(callee.fn, known);
    if (!known.has(given) && depth <= MAX_DEPTH)
      known.set(given, undefined).set(given, this.search(callee, given, type, depth));
    return known.get(given);
  }

  method(type: Definition, key: string | undefined): Callee | undefined {
    const definitions = new Definitions(this.imports);
    const isPlain = isFunction(type.node);
    const [found] =
      key === undefined
        ? []
        : isPlain && key !== 'constructor'
          ? definitions.named(key, type.analysis)
          : definitions.members(type, key);
    return found && isFunction(found.node) ? { fn: found.node, analysis: found.analysis } : undefined;
  }

  private search(
    { fn, analysis }: Callee,
    given: Given,
    type: Definition | undefined,
    depth: number,
  ): Stay | undefined {
    const derived = new Set<Binding | undefined>(seedsOf(fn, analysis, given));
    const started = new Set<Binding | undefined>();
    const changed = new Set<string | undefined>();
    const isDerived = (node: t.Node): boolean =>
      analysis.bindings.has(node) && derived.has(analysis.bindings.get(node));
    walk(fn, (node) => {
      if (isMember(node) && isDerived(unwrap(node.object)) && (analysis.isTarget(node) || isChangedAt(node, analysis)))
        changed.add(memberName(node));
    });
    const isOpen = (node: t.Node): boolean => {
      if (isMember(node) && isDerived(unwrap(node.object))) {
        const key = memberName(node);
        return changed.has(key) || (!!type && key !== undefined && isAssignedByMethods(type, key));
      }
      const binding = analysis.bindings.get(node);
      const isInside = binding && analysis.contains(fn, binding.scope.node);
      return !!binding && !derived.has(binding) && (isInside || !(isConstant(binding) || binding.kind === 'import'));
    };
    const rests = (node: t.Node | null | undefined): node is t.Node =>
      !!node && someNode(node, isDerived) && !someNode(node, isOpen);

    let [decision, read]: (Stay | undefined)[] = [];
    const note = (stay: Stay | undefined): void => {
      if (stay?.kind === 'look-up') read ??= stay;
      else decision ??= stay;
    };
    walk(fn.body, (node) => {
      if (decision || node.type === 'ThrowStatement') return false;
      const part = partOf(node, given === 'captured');
      // A logger reads its prefix, and only passes it on.
      const isIdle = given === 'this' && part?.kind === 'look-up' && isPassedOn(node, analysis);
      if (part && !isIdle && rests(part.node)) note(part);
      // `let left = options.size; while (left-- > 0)` counts as the `for` loop does.
      if (node.type === 'WhileStatement' && someNode(node.test, (item) => started.has(analysis.bindings.get(item))))
        note({ kind: 'loop', node: node.test });
      if (node.type === 'VariableDeclarator' && rests(node.init)) {
        for (const binding of bindingsIn(node.id, analysis)) {
          if (binding.writes.length === 0) derived.add(binding);
          else if (isMember(unwrap(node.init))) started.add(binding);
        }
      }
      if (!isCall(node)) return true;
      const callee = unwrap(node.callee);
      const isOwn = isMember(callee) && callee.object.type === 'ThisExpression' && given === 'this';
      const method = isOwn && type && this.method(type, memberName(callee));
      if (method) note(this.of(method, 'this', type, depth + 1));
      node.arguments.forEach((item, i) => {
        const [next] =
          rests(item) && !isMember(callee) ? new Definitions(this.imports).functionsAt(callee, analysis) : [];
        if (next) note(this.of(next, i, undefined, depth + 1));
      });
      return true;
    });
    return decision ?? read;
  }
}

function bindingsIn(pattern: t.Node, analysis: Analysis): Binding[] {
  return targetsOf(pattern).flatMap((id) => analysis.bindings.get(id) ?? []);
}

function seedsOf(fn: t.Function, analysis: Analysis, given: Given): readonly (Binding | undefined)[] {
  const captured: Binding[] = [];
  for (let scope = analysis.scopes.get(fn)?.parent; given === 'captured' && scope?.parent; scope = scope.parent)
    captured.push(
      ...[...scope.bindings.values()].filter((binding) => isConstant(binding) && writesThrough(binding).length === 0),
    );
  if (given === 'captured') return captured;
  const { bindings } = analysis.scopes.get(fn) ?? {};
  if (given === 'this') return [bindings?.get('this')];
  const params = paramsOf(fn);
  const param = params[given] ?? (params.at(-1)?.type === 'RestElement' ? params.at(-1) : undefined);
  return param ? bindingsIn(param, analysis) : [bindings?.get('arguments')];
}

function isPassedOn(node: t.Node, analysis: Analysis): boolean {
  const { child, parent } = analysis.usage(node);
  if (parent.type === 'BinaryExpression') return parent.operator === '+';
  return isCall(parent)
    ? parent.callee !== child
    : /^(ArrayExpression|ObjectProperty|TemplateLiteral)$/.test(parent.type);
}

/** The part of a node that would be a miss, if it rested on constants alone. */
function partOf(node: t.Node, countsCalls: boolean): Stay | undefined {
  switch (node.type) {
    case 'IfStatement':
    case 'ConditionalExpression':
      return { kind: 'branch', node: node.test };
    case 'LogicalExpression':
      return { kind: 'branch', node: node.left };
    case 'SwitchStatement':
      return { kind: 'branch', node: node.discriminant };
    case 'ForInStatement':
    case 'ForOfStatement':
      return { kind: 'loop', node: node.right };
    case 'ForStatement': {
      const bound = node.test?.type === 'BinaryExpression' ? node.test.right : undefined;
      return bound && isMember(bound) ? { kind: 'loop', node: bound } : undefined;
    }
    default:
      if (!isCall(node)) return isMember(node) ? { kind: 'look-up', node } : undefined;
      if (!isMember(node.callee)) return countsCalls ? { kind: 'call', node: node.callee } : undefined;
      return factsAt(node.callee, ARRAY)?.calls && { kind: 'loop', node: node.callee.object };
  }
}
