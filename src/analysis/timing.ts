/**
 * Whether a binding has surely been initialized by the time some code runs.
 *
 *     const early = specialize(f);   // the variant can first run at `early()`,
 *     const SIZE = 4;                // so it may rely on SIZE,
 *     early();
 *     const LATE = 5;                // but not on LATE
 *
 * Time is counted in the statements of the list that holds the declaration.
 */
import type { types as t } from '@babel/core';
import { declarationIn, enumMembers, isField, isFunction, isTypeOnly, statementsOf, unwrap } from '../syntax/shapes';
import type { Analysis, Binding } from './scope';

export interface Moment {
  analysis: Analysis;
  node: t.Node;
  /** The code is in a function made at `node`, not run at `node` itself. */
  deferred: boolean;
}

export class Timing {
  private readonly lists = new Map<t.Node, Timeline>();

  /** `isApiCall` tells the calls that make functions without running any. */
  constructor(private readonly isApiCall: (node: t.Node) => boolean) {}

  /** Whether nothing uses a top-level function before the statements after its declaration run. */
  isUsedInOrder(fn: t.FunctionDeclaration, analysis: Analysis): boolean {
    const timeline = this.timelineOf(analysis.program, analysis);
    return timeline.earliest(fn, true, false) > timeline.positionOf(fn);
  }

  private timelineOf(holder: t.Node, analysis: Analysis): Timeline {
    let timeline = this.lists.get(holder);
    if (!timeline) this.lists.set(holder, (timeline = new Timeline(holder, analysis, this.isApiCall)));
    return timeline;
  }

  isInitialized(binding: Binding, moment: Moment): boolean {
    const { kind, scope } = binding;
    if (kind === 'function' || kind === 'context' || kind === 'import') return true;
    const { analysis } = scope;
    const [declaration] = binding.declarations;
    // Reading a variable that another compiler manages may have effects.
    if (!declaration || (kind === 'other' && declaration.type === 'VariableDeclarator')) return false;
    // Another module has finished by the time its importer runs. Cycles are ruled out when it is loaded.
    const foreign = analysis !== moment.analysis;
    const inBody = (body: t.Node): boolean => !foreign && analysis.contains(body, moment.node);
    if (kind === 'self') return isFunction(declaration);
    if (kind === 'param') return isFunction(scope.node) && inBody(scope.node.body);
    if (declaration.type === 'CatchClause') return inBody(declaration.body);

    let statement = declaration.type === 'VariableDeclarator' ? analysis.parents.get(declaration) : declaration;
    let holder = statement && analysis.parents.get(statement);
    if (holder?.type.startsWith('Export')) [statement, holder] = [holder, analysis.parents.get(holder)];
    if (!statement || !holder) return false;
    if (kind !== 'var' && holder === scope.node && 'body' in holder && !statementsOf(holder)) {
      return inBody(holder.body as t.Node);
    }
    // A `var` in an inner block may be skipped, or run again by a loop.
    if (holder !== scope.node && !(holder.type === 'SwitchCase' && kind !== 'var')) return false;
    if (foreign) return holder.type === 'Program';
    if (!analysis.contains(holder, moment.node)) return false;

    const timeline = this.timelineOf(holder, analysis);
    // An import cycle can call an exported function early: a `var` would then quietly be `undefined`.
    const earliest = timeline.earliest(moment.node, moment.deferred, kind === 'var');
    return timeline.positionOf(declaration) < earliest;
  }
}

/** The steps of one statement list, where each declarator is a step of its own. */
class Timeline {
  private readonly positions = new Map<t.Node, number>();
  /** For each step, the first from there on that can run a function. */
  private readonly nextActive: number[] = [];
  private readonly firstCalls = new Map<boolean, Map<t.Node, number>>();

  constructor(
    holder: t.Node,
    private readonly analysis: Analysis,
    private readonly isApiCall: (node: t.Node) => boolean,
  ) {
    const steps = (statementsOf(holder) ?? []).flatMap((statement): t.Node[] => {
      const inner = declarationIn(statement);
      return inner.type === 'VariableDeclaration' ? inner.declarations : [inner];
    });
    let next = Infinity;
    for (let i = steps.length - 1; i >= 0; i--) {
      const step = steps[i] as t.Node;
      this.positions.set(step, i);
      this.nextActive[i] = next = this.isInert(step) ? next : i;
    }
  }

  positionOf(step: t.Node): number {
    return this.positions.get(step) ?? Infinity;
  }

  earliest(node: t.Node, deferred: boolean, fearCycles: boolean): number {
    const { step, inFunction } = this.stepOf(node);
    if (!step) return -1;
    if (step.type === 'FunctionDeclaration') return this.firstCall(step, fearCycles);
    const position = this.positionOf(step);
    return deferred || inFunction ? (this.nextActive[position] ?? position) : position;
  }

  private stepOf(node: t.Node): { step: t.Node | undefined; inFunction: boolean } {
    let step: t.Node | undefined = node;
    let inFunction = false;
    while (step && !this.positions.has(step)) {
      step = this.analysis.parents.get(step);
      if (step && (isFunction(step) || isField(step))) inFunction = true;
    }
    return { step, inFunction };
  }

  /** A hoisted function cannot run before something that mentions it does. */
  private firstCall(fn: t.FunctionDeclaration, fearCycles: boolean): number {
    if (!this.firstCalls.has(fearCycles)) this.firstCalls.set(fearCycles, this.findFirstCalls(fearCycles));
    return this.firstCalls.get(fearCycles)?.get(fn) ?? Infinity;
  }

  /** Spreads the times of the direct mentions, earliest first, so that each function is visited once. */
  private findFirstCalls(fearCycles: boolean): Map<t.Node, number> {
    const mentioned = new Map<t.Node, t.Node[]>();
    const starts: [t.Node, number][] = [];
    for (const [fn, position] of this.positions) {
      if (fn.type !== 'FunctionDeclaration') continue;
      const binding = fn.id && this.analysis.bindings.get(fn.id);
      let first = binding?.hoistsTo ? position : Infinity;
      if (binding?.scope.watched || (fearCycles && (!binding || binding.exported))) first = -1;
      for (const reference of binding?.references ?? []) {
        const { step } = this.stepOf(reference);
        if (step?.type !== 'FunctionDeclaration') first = Math.min(first, this.earliest(reference, true, fearCycles));
        else if (!mentioned.get(step)?.push(fn)) mentioned.set(step, [fn]);
      }
      if (first < Infinity) starts.push([fn, first]);
    }
    const firsts = new Map<t.Node, number>();
    for (const [start, first] of starts.sort((x, y) => x[1] - y[1])) {
      const reached = [start];
      for (const fn of reached) {
        if (firsts.has(fn)) continue;
        firsts.set(fn, first);
        for (const other of mentioned.get(fn) ?? []) reached.push(other);
      }
    }
    return firsts;
  }

  /** Whether evaluating a node can neither run a function nor hand one to code that might. */
  private isInert(outer: t.Node | null | undefined): boolean {
    if (!outer || isTypeOnly(outer)) return true;
    const node = unwrap(outer);
    if (isFunction(node)) return !('computed' in node && node.computed);
    switch (node.type) {
      case 'VariableDeclarator':
        return (
          this.isInert(node.init) &&
          (node.id.type === 'Identifier' || (!!node.init && this.isApiCall(unwrap(node.init))))
        );
      case 'ArrayExpression':
        return node.elements.every((item) => this.isInert(item));
      case 'ObjectExpression':
        return node.properties.every((item) => this.isInert(item));
      case 'ObjectProperty':
        return !node.computed && this.isInert(node.value);
      case 'CallExpression':
        return this.isApiCall(node) && node.arguments.every((item) => this.isInert(item));
      case 'TSEnumDeclaration':
        return enumMembers(node).every(({ initializer }) => this.isInert(initializer));
      case 'Identifier':
      case 'ImportDeclaration':
      case 'ExportNamedDeclaration':
      case 'ExportAllDeclaration':
      case 'EmptyStatement':
        return true;
      default:
        return isLiteralArithmetic(node);
    }
  }
}

function isLiteralArithmetic(outer: t.Node): boolean {
  const node = unwrap(outer);
  if (node.type === 'UnaryExpression') return isLiteralArithmetic(node.argument);
  if (node.type === 'BinaryExpression') return isLiteralArithmetic(node.left) && isLiteralArithmetic(node.right);
  if (node.type === 'TemplateLiteral') return node.expressions.length === 0;
  return node.type.endsWith('Literal');
}
