/**
 * Loops that stay loops.
 *
 * The body is evaluated with what is known on entry. If it changes any of that, the pass is thrown away, the changed
 * things are forgotten, and it is evaluated again, until what is known at the top holds on every iteration.
 */
import type { types as t } from '@babel/core';
import * as b from '../../../residual/build';
import { at, note, variableOf } from '../../../residual/notes';
import { targetsOf } from '../../../syntax/shapes';
import { walk } from '../../../syntax/tree';
import type { Context, State, Target } from '../../state/context';
import { bindingOf, childEnv, lookup, scopeOf, withExit, type Cell, type Env } from '../../state/environment';
import { escape, join, use } from '../../state/escape';
import { inArm, inBlock, jumpStates, meet, newTarget, valueIn, withTargets } from '../../state/flow';
import { after, constant, discard, expressionOnly } from '../../state/operands';
import { Abandon } from '../../state/plan';
import { generalize, isSame, truthiness, typeOf } from '../../state/questions';
import { hasIdentity, unknown, type Result, type Value } from '../../state/values';
import { currentValue, idOf, initialize, readCell, setValue } from '../bindings/cells';
import { canStayVar, keepPattern } from '../bindings/patterns';
import { leaveScope } from '../bindings/scopes';
import { evaluate, evaluateInPlace } from '../expressions';
import { escapeIterated } from '../expressions/literals';
import { dropBlame } from '../misses/stays';
import { bodyLike, evaluateDeclaration, evaluateList } from './index';
import { unrollLoop } from './unroll';

export type EachLoop = t.ForInStatement | t.ForOfStatement;

export function evaluateLoop(ctx: Context, node: t.Loop, env: Env, labels: readonly string[]): boolean {
  const isEach = node.type === 'ForInStatement' || node.type === 'ForOfStatement';
  const unrolled = unrollLoop(ctx, node, env, labels);
  if (typeof unrolled === 'boolean') return unrolled;
  const loop: Loop = { node, labels, breakTo: newTarget(labels[0] ?? 'loop') };
  return isEach ? keepEach(ctx, loop, node, unrolled as Result, env) : keepTested(ctx, loop, node, env);
}

interface Loop {
  node: t.Loop;
  labels: readonly string[];
  breakTo: Target;
}

/** One evaluation of a loop, from its top. */
interface Pass {
  statement: t.Statement;
  /** The state in which it goes round again, and the one in which it ends by itself. */
  again: State | undefined;
  done: State | undefined;
}

function toFixedPoint(ctx: Context, loop: Loop, env: Env, evaluatePass: () => Pass): boolean {
  ctx.record('loopKept');
  forgetCounters(ctx, loop.node, env);
  dropBlame(ctx, loop.node, env);
  for (;;) {
    const rollback = ctx.checkpoint();
    const top = ctx.at.state;
    const start = { time: ++ctx.clock, losses: ctx.journal.losses.length };
    const pass = withTargets(ctx, [loop.breakTo], () => inArm(ctx, evaluatePass).outcome);
    const changes: [Cell, Value][] = [];
    for (const [cell, value] of pass.again ?? []) {
      if (cell.birth.time > start.time || cell.variable.volatile) continue;
      const before = valueIn(top, cell);
      const both = join(ctx, before, value);
      if (!isSame(both, before)) changes.push([cell, both]);
    }
    const losses = pass.again
      ? ctx.journal.losses.slice(start.losses).filter(({ birth }) => birth.time < start.time)
      : [];
    if (changes.length === 0 && losses.length === 0) {
      ctx.emit(at(loop.node, note(pass.statement, { label: loop.breakTo.label })));
      return meet(ctx, [...jumpStates(loop.breakTo), pass.done]);
    }
    rollback();
    for (const [cell, value] of changes) forget(ctx, cell, value);
    for (const loss of losses) loss.repeat();
  }
}

function forget(ctx: Context, cell: Cell, value: Value): void {
  escape(ctx, currentValue(ctx, cell));
  ctx.within({ arm: {} }, () => setValue(ctx, cell, value));
}

/** Saves a pass for each variable that the loop plainly counts or sums in. Nested loops would multiply those. */
function forgetCounters(ctx: Context, node: t.Loop, env: Env): void {
  walk(node, (item, parent) => {
    if (parent === node && node.type === 'ForStatement' && item === node.init) return false;
    const isStep =
      item.type === 'UpdateExpression' || (item.type === 'AssignmentExpression' && /^[-+*]=$/.test(item.operator));
    if (isStep) {
      const { cell } = lookup(bindingOf(item.type === 'UpdateExpression' ? item.argument : item.left, env), env);
      const value = cell?.value && cell.birth.activation === ctx.at.activation ? currentValue(ctx, cell) : undefined;
      if (cell && value?.kind === 'primitive' && cell.binding.kind !== 'const')
        forget(ctx, cell, unknown(typeOf(value)));
    }
    // Anything under a test may turn out to be pruned.
    return /^(BlockStatement|ExpressionStatement|SequenceExpression|(For|ForOf|ForIn|While|DoWhile)Statement)$/.test(
      item.type,
    );
  });
}

/** Evaluates the body, and goes on from wherever it ends or continues. */
function evaluateLoopBody(ctx: Context, loop: Loop, env: Env): { body: t.BlockStatement; goesOn: boolean } {
  const { node, labels, breakTo } = loop;
  const target: Target = { label: breakTo.label, jumps: [] };
  const bodyEnv = withExit(env, { labels, kind: 'loop', breakTo, continueTo: { target, type: 'ContinueStatement' } });
  const { statements, outcome } = withTargets(ctx, [target], () =>
    inBlock(ctx, () => evaluateList(ctx, [node.body], bodyEnv)),
  );
  const goesOn = meet(ctx, [...jumpStates(target), outcome && ctx.at.state]);
  return { body: bodyLike(node.body, statements), goesOn };
}

function keepTested(ctx: Context, loop: Loop, node: Exclude<t.Loop, EachLoop>, outer: Env): boolean {
  const { env, init } = node.type === 'ForStatement' ? evaluateHead(ctx, node, outer) : { env: outer, init: null };
  const evaluateTest = (): { code: t.Expression | null; truthy: boolean | undefined } => {
    const source = node.test;
    if (!source) return { code: null, truthy: true };
    const { value, code } = evaluateInPlace(ctx, source, env, 'test');
    escape(ctx, value);
    if (value.kind === 'unknown') ctx.fork({ value, code }, source);
    return { code, truthy: truthiness(value) };
  };
  const completes = toFixedPoint(ctx, loop, env, (): Pass => {
    if (node.type === 'DoWhileStatement') {
      const { body, goesOn } = evaluateLoopBody(ctx, loop, env);
      const { code, truthy } = goesOn ? evaluateTest() : { code: null, truthy: false };
      const { state } = ctx.at;
      const statement: t.Statement = { type: node.type, body, test: code ?? b.literal(false) };
      return { statement, again: truthy === false ? undefined : state, done: goesOn && !truthy ? state : undefined };
    }
    const time = ctx.clock;
    const { code, truthy } = evaluateTest();
    const done = truthy ? undefined : ctx.at.state;
    const { body, goesOn } = truthy === false ? { body: b.block([]), goesOn: false } : evaluateLoopBody(ctx, loop, env);
    const statement: t.Statement =
      node.type === 'WhileStatement'
        ? { type: node.type, test: code as t.Expression, body }
        : { type: node.type, init, test: code, update: null, body };
    if (statement.type === 'ForStatement' && goesOn && 'update' in node && node.update)
      statement.update = evaluateUpdateClause(ctx, node.update, env, time);
    return { statement, again: goesOn ? ctx.at.state : undefined, done };
  });
  if (env !== outer) leaveScope(ctx, env);
  return completes;
}

function evaluateUpdateClause(ctx: Context, node: t.Expression, env: Env, since: number): t.Expression {
  // The clause sees a new copy of the loop's variables, and closures made before it still see the old one.
  for (const [cell, value] of ctx.at.state) {
    if (hasIdentity(value) && value.birth.time > since) forget(ctx, cell, generalize(value, unknown()));
  }
  return expressionOnly(ctx, () => after([evaluate(ctx, node, env, 'effect')], constant(undefined))).code;
}

/** Evaluates the first clause of a `for`. What cannot stay in the head goes ahead of the loop. */
function evaluateHead(ctx: Context, node: t.ForStatement, outer: Env): { env: Env; init: t.ForStatement['init'] } {
  let env = childEnv(ctx, outer, scopeOf(node, outer));
  const { statements } = ctx.at.block;
  const start = { length: statements.length, time: ctx.clock };
  if (node.init?.type === 'VariableDeclaration') evaluateDeclaration(ctx, node.init, env);
  else if (node.init) discard(ctx, evaluate(ctx, node.init, env, 'effect'));

  const kind = node.init?.type === 'VariableDeclaration' ? node.init.kind : undefined;
  const isOwn = (item: t.Statement | undefined): boolean =>
    item?.type === 'VariableDeclaration' &&
    item.kind === kind &&
    item.declarations.every(({ id }) => targetsOf(id).every((name) => !variableOf(name)?.synthetic));
  const fits = (item: t.Statement | undefined): boolean => (kind ? isOwn(item) : item?.type === 'ExpressionStatement');
  const headStart = (): number => {
    let first = statements.length;
    while (first > start.length && fits(statements[first - 1])) first--;
    return first;
  };
  const cells = [...env.cells.values()];
  if (
    kind === 'let' &&
    cells.some(({ binding }) => binding.captured) &&
    (ctx.lastClosure > start.time || headStart() > start.length)
  ) {
    // Each iteration has its own copy of these variables only if they are declared in the head.
    start.length = statements.length;
    env = nextIteration(ctx, env);
  }
  const head = statements.splice(headStart());
  if (head.length === 0) return { env, init: null };
  if (!kind) return { env, init: b.sequence(head.map((item) => (item as t.ExpressionStatement).expression)) };
  const declarations = head.flatMap((item) => (item as t.VariableDeclaration).declarations);
  return { env, init: at(node.init ?? node, { type: 'VariableDeclaration', kind, declarations }) };
}

/** New copies of a `for (let ...)` loop's variables. */
export function nextIteration(ctx: Context, env: Env): Env {
  const next = childEnv(ctx, env.parent as Env, env.scope);
  for (const [binding, cell] of next.cells) {
    const old = env.cells.get(binding) as Cell;
    const { value, code } = readCell(ctx, old);
    ctx.emit(b.declaration('let', idOf(cell, binding.declarations[0] ?? env.scope.node), code));
    initialize(ctx, cell, value);
  }
  return next;
}

function keepEach(ctx: Context, loop: Loop, node: EachLoop, subject: Result, outer: Env): boolean {
  if (node.type === 'ForOfStatement') escapeIterated(ctx, subject);
  else use(ctx, subject);
  return toFixedPoint(ctx, loop, outer, (): Pass => {
    const done = ctx.at.state;
    const env = childEnv(ctx, outer, scopeOf(node, outer));
    const left = keepLeft(ctx, node, env);
    const { body, goesOn } = evaluateLoopBody(ctx, loop, env);
    const statement = { type: node.type, left, right: subject.code, body } as EachLoop;
    if (statement.type === 'ForOfStatement' && node.type === 'ForOfStatement') statement.await = node.await;
    return { statement, again: goesOn ? ctx.at.state : undefined, done };
  });
}

function keepLeft(ctx: Context, { left }: EachLoop, env: Env): EachLoop['left'] {
  if (left.type !== 'VariableDeclaration') return keepPattern(ctx, left, env, 'assign') as t.Identifier;
  const { kind } = left;
  const id = left.declarations[0]?.id;
  if (!id) throw new Abandon({ code: 'unsupported-syntax', node: left });
  const pattern = keepPattern(ctx, id, env, kind === 'var' ? kind : 'let') as t.Identifier;
  const assigns = kind === 'var' && !canStayVar(pattern);
  return assigns ? pattern : at(left, b.declaration(kind, pattern));
}
