/** Evaluates statements. Each says whether control can reach its end; jumps are recorded at their targets. */
import type { types as t } from '@babel/core';
import * as b from '../../../residual/build';
import { addComments, at, note, noteOf, variableOf } from '../../../residual/notes';
import { isLoop, isTypeOnly, statementsOf } from '../../../syntax/shapes';
import { isMadeOfFixed, offerSplit } from '../../state/choices';
import type { Context, State } from '../../state/context';
import { bindingOf, lookup, scopeOf, withExit, type Cell, type Env } from '../../state/environment';
import { use } from '../../state/escape';
import { breakable, inArm, inBlock, jumpTo, meet, newTarget, valueIn } from '../../state/flow';
import { constant, discard } from '../../state/operands';
import { Abandon } from '../../state/plan';
import { truthiness, typeOf } from '../../state/questions';
import { blameOf, primitive, UNKNOWN, type Result, type Value } from '../../state/values';
import { currentValue } from '../bindings/cells';
import { declareEnum } from '../bindings/enums';
import { bindPattern } from '../bindings/patterns';
import { declareFunction, declareUsing, declareWithoutValue, enterScope, leaveScope } from '../bindings/scopes';
import { evaluate } from '../expressions';
import { evaluateClassDeclaration } from '../functions/classes';
import { declareFilter } from '../functions/filters';
import { returnTo } from '../functions/inline';
import { moveSyntax } from '../moves';
import { splitCases } from './cases';
import { followDescent } from './descent';
import { evaluateLoop } from './loops';
import { evaluateSwitch } from './switch';
import { evaluateTry } from './try';

function evaluateStatement(ctx: Context, node: t.Statement, env: Env, labels: readonly string[] = []): boolean {
  ctx.tick();
  ctx.here = node;
  moveSyntax(ctx, node, env);
  if (isLoop(node)) return evaluateLoop(ctx, node, env, labels);
  switch (node.type) {
    case 'ExpressionStatement':
      if (env.frame.consumer && node.expression.type === 'YieldExpression') {
        const { argument } = node.expression;
        return env.frame.consumer.take(argument ? evaluate(ctx, argument, env, 'held') : constant(undefined));
      }
      discard(ctx, evaluate(ctx, node.expression, env, 'effect'));
      return true;
    case 'VariableDeclaration':
      if (!node.declare) evaluateDeclaration(ctx, node, env);
      return true;
    case 'FunctionDeclaration':
      declareFunction(ctx, node, env, true);
      return true;
    case 'BlockStatement':
      return evaluateBlock(ctx, node, env);
    case 'IfStatement':
      return evaluateIf(ctx, node, env);
    case 'SwitchStatement':
      return evaluateSwitch(ctx, node, env);
    case 'TryStatement':
      return evaluateTry(ctx, node, env);
    case 'LabeledStatement':
      return evaluateLabelled(ctx, node, env, [...labels, node.label.name]);
    case 'BreakStatement':
    case 'ContinueStatement':
      return evaluateJump(ctx, node, env);
    case 'ReturnStatement':
      return evaluateReturn(ctx, node, node.argument, env);
    case 'ThrowStatement':
      ctx.emit(at(node, { type: node.type, argument: use(ctx, evaluate(ctx, node.argument, env)) }));
      return false;
    case 'DebuggerStatement':
      ctx.emit(at(node, { type: node.type }));
      return true;
    default:
      if (node.type === 'EmptyStatement' || isTypeOnly(node)) return true;
      if (node.type === 'ClassDeclaration') evaluateClassDeclaration(ctx, node, env);
      else if (node.type === 'TSEnumDeclaration') declareEnum(ctx, node, env);
      else throw new Abandon({ code: 'unsupported-syntax', node });
      return true;
  }
}

/** Statements after one that never completes are dropped, but for the functions that they declare. */
export function evaluateList(ctx: Context, nodes: readonly t.Statement[], env: Env, maySplit = true): boolean {
  let [completes, next] = [true, 0];
  nodes.forEach((node, i) => {
    if (i < next) return;
    const split =
      completes &&
      maySplit &&
      (isLoop(node) && node.type !== 'ForOfStatement'
        ? followDescent(ctx, nodes.slice(i), env)
        : ctx.plan.splits.has(node) &&
          splitCases(ctx, nodes.slice(i), env, (count, inner) => evaluateList(ctx, nodes.slice(i, i + count), inner)));
    if (split) return void ([completes, next] = [split.completes, i + split.count]);
    const { statements } = ctx.at.block;
    const start = statements.length;
    if (completes) completes = ctx.at.inCase ? evaluateInCase(ctx, node, env) : evaluateStatement(ctx, node, env);
    else if (node.type === 'FunctionDeclaration') declareFunction(ctx, node, env, false);
    if (node.leadingComments || node.trailingComments)
      keepComments(node, nodes[i - 1], i === nodes.length - 1, statements.slice(start));
  });
  return completes;
}

function evaluateInCase(ctx: Context, node: t.Statement, env: Env): boolean {
  const time = ++ctx.clock;
  return ctx.within({ thrown: undefined }, () => {
    const { statements } = ctx.at.block;
    const reachesEnd = evaluateStatement(ctx, node, env);
    const { thrown, arm } = ctx.at;
    return reachesEnd && !(thrown?.arm === arm && thrown.since < time && statements.includes(thrown.statement));
  });
}

/** Babel gives a comment between two statements to both. It belongs to the first only if it shares its line. */
export function keepComments(node: t.Node, previous: t.Node | undefined, isLast: boolean, emitted: t.Node[]): void {
  const follows = (comment: t.Comment, other: t.Node | undefined): boolean =>
    comment.loc?.start.line === other?.loc?.end.line && !!other?.trailingComments?.includes(comment);
  const leading = node.leadingComments?.filter((comment) => !follows(comment, previous)) ?? [];
  const trailing = node.trailingComments?.filter((comment) => isLast || follows(comment, node)) ?? [];
  // Every piece gets them, since any may yet be removed. They are printed once.
  for (const statement of emitted) addComments(statement, [{ leading, trailing, origin: node }]);
}

export function evaluateScope(ctx: Context, owner: t.Node, nodes: readonly t.Statement[], outer: Env): boolean {
  const env = enterScope(ctx, outer, scopeOf(owner, outer));
  const completes = evaluateList(ctx, nodes, env);
  leaveScope(ctx, env);
  return completes;
}

/** Variables are not names, so a block can merge with the one around it. Blocks come back where names clash. */
function evaluateBlock(ctx: Context, node: t.BlockStatement, env: Env): boolean {
  const body = (): boolean => evaluateScope(ctx, node, node.body, env);
  if (!node.body.some((item) => item.type === 'VariableDeclaration' && item.kind.endsWith('using'))) return body();
  const { statements, outcome } = inBlock(ctx, body);
  ctx.emit(at(node, note(b.block(statements), { barrier: true })));
  return outcome;
}

export function evaluateDeclaration(ctx: Context, node: t.VariableDeclaration, env: Env): void {
  const { kind } = node;
  for (const item of node.declarations) {
    const { statements } = ctx.at.block;
    const start = statements.length;
    if (kind !== 'const' && kind !== 'let' && kind !== 'var') declareUsing(ctx, item, kind, env);
    else if (declareFilter(ctx, item, env)) continue;
    else if (item.init) bindPattern(ctx, item.id, evaluate(ctx, item.init, env, 'held'), env, kind);
    else declareWithoutValue(ctx, item.id, kind, env);
    const last = statements.at(-1);
    if (last && statements.length > start) at(node.declarations.length === 1 ? node : item, last);
  }
}

/** The residual body of an `if` or a loop. It keeps its braces only if the author wrote them. */
export function bodyLike(source: t.Node, statements: t.Statement[]): t.BlockStatement {
  const block = b.block(statements);
  if (source.innerComments) addComments(block, [{ leading: [], trailing: [], inner: source.innerComments }]);
  return source.type === 'BlockStatement' ? at(source, note(block, { asWritten: true })) : block;
}

function evaluateIf(ctx: Context, node: t.IfStatement, env: Env): boolean {
  const test = evaluate(ctx, node.test, env, 'test');
  const run = (arm: t.Statement | null | undefined): boolean => !arm || evaluateList(ctx, [arm], env);
  const truthy = truthiness(test.value);
  if (truthy !== undefined) {
    ctx.record('decided');
    discard(ctx, test);
    return run(truthy ? node.consequent : node.alternate);
  }
  ctx.fork(test, node.test);
  const known = knownIn(ctx, node, env);
  const yes = inArm(ctx, () => run(node.consequent), stateAfter(ctx, test, true, env));
  const no = inArm(ctx, () => run(node.alternate), stateAfter(ctx, test, false, env));
  const kept =
    yes.outcome && no.outcome
      ? known.filter(([cell, value]) => valueIn(no.state, cell) === value && valueIn(yes.state, cell) !== value)
      : [];
  if (kept.length > 0)
    offerSplit(ctx, env.scope.analysis, { node: node.test, kind: 'test', keeps: kept.map(([{ binding }]) => binding) });
  const alternate = node.alternate && bodyLike(node.alternate, no.statements);
  const consequent = bodyLike(node.consequent, yes.statements);
  ctx.emit(at(node, note({ type: node.type, test: test.code, consequent, alternate }, { asWritten: !!alternate })));
  return meet(ctx, [yes.outcome && yes.state, no.outcome && no.state]);
}

/** Inside `if (isFound)`, a constant that is a boolean is known. */
function stateAfter(ctx: Context, { value, code }: Result, outcome: boolean, env: Env): State {
  const variable =
    noteOf(code).constant && typeOf(value) === 'boolean' && !blameOf(value) ? variableOf(code) : undefined;
  const { cell } = lookup(variable?.binding, env);
  return cell?.constant &&
    cell.variable === variable &&
    typeOf(currentValue(ctx, cell)) === 'boolean' &&
    cell.birth.activation === ctx.at.activation
    ? new Map(ctx.at.state).set(cell, primitive(outcome))
    : ctx.at.state;
}

/** The variables that `if (c) parts = change(parts)` assigns, and that hold what was made of the fixed arguments. */
function knownIn(ctx: Context, { consequent }: t.IfStatement, env: Env): [Cell, Value][] {
  return (statementsOf(consequent) ?? [consequent]).flatMap((item): [Cell, Value][] => {
    const target =
      item.type === 'ExpressionStatement' && item.expression.type === 'AssignmentExpression'
        ? item.expression.left
        : undefined;
    const { cell } = lookup(target && bindingOf(target, env), env);
    const value = cell?.birth.activation === ctx.at.activation ? currentValue(ctx, cell) : UNKNOWN;
    return cell && isMadeOfFixed(value) ? [[cell, value]] : [];
  });
}

function evaluateLabelled(ctx: Context, node: t.LabeledStatement, env: Env, labels: string[]): boolean {
  if (isLoop(node.body) || node.body.type === 'LabeledStatement') return evaluateStatement(ctx, node.body, env, labels);
  const breakTo = newTarget(node.label.name);
  return breakable(ctx, breakTo, () =>
    evaluateStatement(ctx, node.body, withExit(env, { labels, kind: 'block', breakTo })),
  );
}

function evaluateJump(ctx: Context, node: t.BreakStatement | t.ContinueStatement, env: Env): boolean {
  const isBreak = node.type === 'BreakStatement';
  for (let exit = env.exits; exit; exit = exit.outer) {
    const matches = node.label
      ? exit.labels.includes(node.label.name)
      : exit.kind === 'loop' || (isBreak && exit.kind === 'switch');
    if (!matches) continue;
    const { continueTo } = exit;
    at(node, isBreak || !continueTo ? jumpTo(ctx, exit.breakTo) : jumpTo(ctx, continueTo.target, continueTo.type));
    return false;
  }
  throw new Abandon({ code: 'unsupported-syntax', node });
}

export function evaluateReturn(ctx: Context, node: t.Node, argument: t.Node | null | undefined, env: Env): boolean {
  const isBody = node === argument && ctx.plan.splits.has(node);
  if (isBody && splitCases(ctx, [node], env, (_, inner) => evaluateReturn(ctx, node, node, inner))) return false;
  const point = env.frame.returns;
  const result = argument && evaluate(ctx, argument, env, point?.want ?? 'value');
  if (point) returnTo(ctx, point, result ?? constant(undefined));
  else
    ctx.emit(
      at(node, note(b.returns(result ? use(ctx, result) : null), { asWritten: argument?.type === 'Identifier' })),
    );
  return false;
}
