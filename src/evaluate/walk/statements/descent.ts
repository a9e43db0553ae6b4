/**
 * Follows a loop that goes down into known data along every path that it can take, with what comes after it at each end.
 *
 *   let node = tree;                                          if (x < 2) return 'a';
 *   while (!node.leaf) node = x < node.at ? node.lo : node.hi;  ->  if (x < 5) return 'b';
 *   return node.leaf;                                         return 'c';
 */
import type { types as t } from '@babel/core';
import { dependents } from '../../../analysis/leading';
import { memberName } from '../../../analysis/members';
import { initOf, type Analysis, type Binding } from '../../../analysis/scope';
import { isCall, isFunction, isMember, unwrap } from '../../../syntax/shapes';
import { someNode, walk } from '../../../syntax/tree';
import { runsOnce } from '../../state/blame';
import type { Context } from '../../state/context';
import { childEnv, lookup, scopeOf, withExit, type Cell, type Env } from '../../state/environment';
import { breakable, jumpTo, newTarget } from '../../state/flow';
import { constant, discard, insist } from '../../state/operands';
import { Abandon } from '../../state/plan';
import { isSame, truthiness } from '../../state/questions';
import { isTracked, UNKNOWN, type Value } from '../../state/values';
import { currentValue } from '../bindings/cells';
import { enterScope, leaveScope } from '../bindings/scopes';
import { evaluate } from '../expressions';
import { branch, splitCases } from './cases';
import { evaluateDeclaration, evaluateList } from './index';

type TestedLoop = t.WhileStatement | t.ForStatement;

/** Evaluates all that is left of a path. */
type Onward = () => void;

/** If the first of `nodes` is such a loop: how many of them that has evaluated, and whether their end is reached. */
export function followDescent(
  ctx: Context,
  nodes: readonly t.Statement[],
  env: Env,
): { count: number; completes: boolean } | undefined {
  const [loop] = nodes;
  if (
    (loop?.type !== 'WhileStatement' && loop?.type !== 'ForStatement') ||
    runsOnce(ctx) ||
    ctx.at.plain ||
    ctx.plan.unsplit.has(loop)
  )
    return undefined;
  const { analysis } = env.scope;
  const cursors = cursorsOf(loop, analysis).filter((binding) => {
    const { cell } = lookup(binding, env);
    return cell
      ? isConstantData(ctx, cell.birth.activation === ctx.at.activation ? currentValue(ctx, cell) : UNKNOWN)
      : binding.scope.node === loop;
  });
  const rest = cursors.length > 0 ? dependents(nodes, analysis, cursors) : undefined;
  if (!rest) return undefined;

  const [done, position] = [newTarget('found'), ctx.journal.decisions.length];
  const descent = new Descent(ctx, loop, () => {
    const inner = childEnv(ctx, env, env.scope, env.frame, rest.names);
    if (evaluateList(ctx, nodes.slice(1, rest.count), inner)) jumpTo(ctx, done);
    leaveScope(ctx, inner);
  });
  const outcome = ctx.attemptUnrolling(loop, () => {
    const completes = breakable(ctx, done, () => (descent.start(env, cursors), false));
    insist(descent.forks > 0);
    ctx.decide('unrolled', loop, 'each of its paths through known data is followed', loop, position);
    return completes;
  });
  if (outcome instanceof Abandon && descent.forks > 0 && !ctx.hasNewSplits) ctx.plan.unsplit.add(loop);
  return outcome instanceof Abandon ? undefined : { count: rest.count, completes: outcome };
}

function isConstantData(ctx: Context, value: Value): boolean {
  return value.kind === 'primitive' || (isTracked(value) && (!!value.sealed || ctx.request.fixed.has(value)));
}

/** The variables that the loop assigns a part of their own value to, or what they are the index of. */
function cursorsOf(loop: TestedLoop, analysis: Analysis): Binding[] {
  const cursors = new Set<Binding>();
  const isPartOf = (source: t.Node, binding: Binding, isPart = false): boolean => {
    const node = unwrap(source);
    if (node.type === 'ConditionalExpression')
      return [node.consequent, node.alternate].some((arm) => isPartOf(arm, binding, isPart));
    if (isMember(node))
      return isPartOf(node.object, binding, true) || (node.computed && isPartOf(node.property, binding, true));
    if (isCall(node)) return memberName(node.callee) === 'get' && isPartOf(node.callee, binding);
    const name = analysis.bindings.get(node);
    const init = name && name !== binding && analysis.contains(loop, name.scope.node) && initOf(name);
    return name === binding
      ? isPart
      : !!init &&
          !someNode(init, (item) => analysis.bindings.get(item) === name) &&
          depth++ < MAX_ALIASES &&
          isPartOf(init, binding, isPart);
  };
  let depth = 0;
  walk(loop, (node) => {
    const binding =
      node.type === 'AssignmentExpression' && node.operator === '=' ? analysis.bindings.get(node.left) : undefined;
    if (binding && !binding.captured && isPartOf((node as t.AssignmentExpression).right, binding)) cursors.add(binding);
    return !isFunction(node);
  });
  return [...cursors];
}

const MAX_ALIASES = 16;

class Descent {
  /** How often paths have parted. */
  forks = 0;
  private depth = 0;
  private cursors: readonly Binding[] = [];
  /** Jumps that are not followed here arrive at this, which ends the attempt. */
  private readonly lost = newTarget('loop');
  private next: Onward = () => undefined;

  constructor(
    private readonly ctx: Context,
    private readonly loop: TestedLoop,
    private readonly leave: Onward,
  ) {}

  start(outer: Env, cursors: readonly Binding[]): void {
    const { ctx, loop, lost } = this;
    const head = loop.type === 'ForStatement' ? loop : undefined;
    const scoped = head ? childEnv(ctx, outer, scopeOf(head, outer)) : outer;
    insist(!head || ![...scoped.cells.keys()].some(({ captured }) => captured));
    if (head?.init?.type === 'VariableDeclaration') {
      insist(!head.init.kind.endsWith('using'));
      evaluateDeclaration(ctx, head.init, scoped);
    } else if (head?.init) discard(ctx, evaluate(ctx, head.init, scoped, 'effect'));
    const env = withExit(scoped, { labels: [], kind: 'loop', breakTo: lost });
    const values = (): Value[] => cursors.map((binding) => currentValue(ctx, lookup(binding, env).cell as Cell));
    insist(values().some((value) => isConstantData(ctx, value)));
    const path: Value[][] = [];
    const iterate = (): void => {
      const now = values();
      insist(
        now.every(({ kind }) => kind !== 'unknown') &&
          !path.some((earlier) => earlier.every((value, i) => isSame(value, now[i] as Value))),
        'its data has no end',
      );
      ctx.checkSize();
      if (path.push(now) > ctx.limits.depth) throw ctx.overBudget('depth');
      const body = (): void => this.run([loop.body], env, this.next);
      if (loop.test) this.fork(loop.test, env, body, this.leave);
      else body();
      path.pop();
    };
    this.cursors = cursors;
    this.next = () => (head?.update ? this.assign(head.update, env, iterate) : iterate());
    iterate();
    insist(lost.jumps.length === 0, 'it is left from inside another statement');
  }

  private fork(source: t.Node, env: Env, yes: Onward, no: Onward): void {
    const { ctx } = this;
    const test = evaluate(ctx, source, env, 'test');
    const truthy = truthiness(test.value);
    if (truthy !== undefined) return (ctx.record('decided'), discard(ctx, test), truthy ? yes() : no());
    this.forks++;
    ctx.noteTest(test, source);
    branch(
      ctx,
      source,
      test.code,
      () => (yes(), false),
      () => (no(), false),
    );
  }

  /** Nothing reaches the end of what this emits. */
  private run(nodes: readonly t.Statement[], env: Env, onward: Onward): void {
    const { ctx } = this;
    const [node] = nodes;
    if (!node) return onward();
    if (++this.depth > MAX_NESTING) throw ctx.overBudget('depth');
    const step = (inner: Env): void => this.step(node, inner, () => this.run(nodes.slice(1), inner, onward));
    const split =
      ctx.plan.splits.has(node) &&
      splitCases(ctx, nodes, env, (_, inner) => (this.run(nodes, inner, onward), false), true);
    if (split) this.forks++;
    else step(env);
    this.depth--;
  }

  private step(node: t.Statement, env: Env, onward: Onward): void {
    const { ctx } = this;
    const { bindings } = env.scope.analysis;
    const steers = (item: t.Node): boolean =>
      /^(Break|Continue)Statement$/.test(item.type) ||
      (item.type === 'AssignmentExpression' && this.cursors.includes(bindings.get(item.left) as Binding));
    if (node.type === 'BlockStatement') {
      // The next iteration is evaluated inside this block.
      insist(
        !node.body.some(
          (item) =>
            item.type === 'FunctionDeclaration' || (item.type === 'VariableDeclaration' && item.kind.endsWith('using')),
        ),
      );
      const inner = enterScope(ctx, env, scopeOf(node, env));
      this.run(node.body, inner, onward);
      leaveScope(ctx, inner);
    } else if (node.type === 'IfStatement' && someNode(node, steers)) {
      const arm = (source: t.Statement | null | undefined) => (): void => this.run(source ? [source] : [], env, onward);
      this.fork(node.test, env, arm(node.consequent), arm(node.alternate));
    } else if (node.type === 'ExpressionStatement' && steers(node.expression))
      this.assign(node.expression, env, onward);
    else if (node.type === 'BreakStatement' && !node.label) this.leave();
    else if (node.type === 'ContinueStatement' && !node.label) this.next();
    else if (evaluateList(ctx, [node], env, false)) onward();
  }

  /** Each arm of a `?:` on the right is a path of its own. */
  private assign(
    node: t.Expression,
    env: Env,
    onward: Onward,
    right = node.type === 'AssignmentExpression' && node.operator === '=' && node.left.type === 'Identifier'
      ? node.right
      : node,
  ): void {
    const { ctx } = this;
    const choice = unwrap(right);
    if (right === node || choice.type !== 'ConditionalExpression')
      return (discard(ctx, evaluate(ctx, node, env, 'effect')), onward());
    const arm = (isTrue: boolean) => (): void =>
      this.assign(
        node,
        { ...env, given: new Map(env.given).set(choice.test, constant(isTrue)) },
        onward,
        isTrue ? choice.consequent : choice.alternate,
      );
    this.fork(choice.test, env, arm(true), arm(false));
  }
}

/** A path is evaluated by recursion, one level for each statement on it. */
const MAX_NESTING = 200;
