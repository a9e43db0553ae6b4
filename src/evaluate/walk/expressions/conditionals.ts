/** `?:`, `&&`, `||` and `??`. An arm that needs statements turns the whole into an `if`. */
import type { types as t } from '@babel/core';
import * as b from '../../../residual/build';
import { isBoolean, isPure, negate } from '../../../residual/effects';
import { at, note, noteOf, variableOf } from '../../../residual/notes';
import { isChoice, offerSplit, splitOnDemand } from '../../state/choices';
import type { Context } from '../../state/context';
import type { Env } from '../../state/environment';
import { join } from '../../state/escape';
import { inArm, meet } from '../../state/flow';
import {
  after,
  assignTemporary,
  constant,
  declareTemporary,
  Operands,
  resultVariable,
  temporary,
  type Want,
} from '../../state/operands';
import { isNullish, truthiness, typeOf } from '../../state/questions';
import { isInLibrary } from '../../state/surroundings';
import { blameOf, type Result, type Value } from '../../state/values';
import { joinAlike } from '../objects/alike';
import { evaluate } from './index';

type Operator = t.LogicalExpression['operator'];

/** Evaluates what follows a decided test, keeping the test's effects ahead of it. */
export function following(ctx: Context, test: Result, next: () => Result): Result {
  ctx.record('decided');
  if (isPure(test.code)) return next();
  const effects = after([test], constant(undefined));
  const result = new Operands(ctx, [effects]).add(next);
  return after([effects], result);
}

export function evaluateConditional(ctx: Context, node: t.ConditionalExpression, env: Env, want: Want): Result {
  return branchOn(ctx, node, env, (arm, isCertain) =>
    evaluate(ctx, arm, env, want === 'held' && !isCertain ? 'value' : want),
  );
}

/** Evaluates the test of a `?:`, and then `next` for each arm that can run. */
export function branchOn(
  ctx: Context,
  node: t.ConditionalExpression,
  env: Env,
  next: (arm: t.Node, isCertain: boolean) => Result,
): Result {
  const test = evaluate(ctx, node.test, env, 'test');
  const truthy = truthiness(test.value);
  if (truthy !== undefined) return following(ctx, test, () => next(truthy ? node.consequent : node.alternate, true));
  const arm = (source: t.Node) => (): Result => next(source, false);
  const offer = { node: node.test, kind: 'test' } as const;
  let options: Value[] = [];
  const { value, code } = choose(ctx, node.test, test, arm(node.consequent), arm(node.alternate), (values) => {
    if (isChoice(ctx, (options = values))) offerSplit(ctx, env.scope.analysis, offer);
  });
  return { value: splitOnDemand(ctx, env.scope.analysis, value, options, offer), code };
}

/** `test ? ifYes() : ifNo()`, decided at run time. */
export function choose(
  ctx: Context,
  node: t.Node,
  test: Result,
  ifYes: () => Result,
  ifNo: () => Result,
  onJoin?: (values: Value[]) => void,
): Result {
  ctx.fork(test, node);
  const time = ctx.clock;
  const yes = inArm(ctx, ifYes);
  const no = inArm(ctx, ifNo);
  meet(ctx, [yes.state, no.state]);
  onJoin?.([yes.outcome.value, no.outcome.value]);
  const value =
    joinAlike(ctx, [yes.outcome.value, no.outcome.value], time) ?? join(ctx, yes.outcome.value, no.outcome.value);
  if (yes.statements.length === 0 && no.statements.length === 0) {
    return { value, code: b.conditional(test.code, yes.outcome.code, no.outcome.code) };
  }
  const result = resultVariable(ctx);
  yes.statements.push(assignTemporary(result, yes.outcome.code));
  no.statements.push(assignTemporary(result, no.outcome.code));
  ctx.emit(declareTemporary(result, 'let', null));
  ctx.emit(at(node, b.branch(test.code, yes.statements, no.statements)));
  return { value, code: b.mention(result, true) };
}

/** Whether the right operand runs. */
export function goesOn(operator: Operator, left: Value): boolean | undefined {
  if (operator === '??') return isNullish(left);
  const truthy = truthiness(left);
  return truthy === undefined ? undefined : truthy === (operator === '&&');
}

export function evaluateLogical(ctx: Context, node: t.LogicalExpression, env: Env, want: Want): Result {
  const { operator } = node;
  const asTest = (want === 'test' || want === 'effect') && operator !== '??';
  const left = evaluate(ctx, node.left, env, asTest ? 'test' : want === 'held' ? want : 'value');
  const runs = goesOn(operator, left.value);
  if (runs) return following(ctx, left, () => evaluate(ctx, node.right, env, want));
  if (runs === false) {
    ctx.record('decided');
    return left;
  }

  ctx.fork(left, node.left);
  const right = inArm(ctx, () => evaluate(ctx, node.right, env, want === 'held' ? 'value' : want));
  meet(ctx, [ctx.at.state, right.state]);
  const { outcome, statements } = right;
  if (want === 'test') ctx.noteTest(outcome, node.right);
  const truthy = operator === '??' ? undefined : operator === '||';
  const stopped: Value = { kind: 'unknown', type: typeOf(left.value), truthy, blame: blameOf(left.value) };
  const joined = join(ctx, stopped, outcome.value);
  // `aliases[format] || format`.
  const isFallback =
    operator === '||' &&
    joined.kind === 'unknown' &&
    outcome.value.kind === 'primitive' &&
    !!outcome.value.origin &&
    isInLibrary(node, ctx.constants.surroundings);
  const offer = (): void => offerSplit(ctx, env.scope.analysis, { node: node.left, kind: 'fallback' });
  const value = isFallback ? { ...joined, offerSplit: offer } : joined;
  if (statements.length === 0) {
    // `x && true` is `x` in a test, or if `x` is a boolean.
    const neutral = operator !== '??' && isPure(outcome.code) && truthiness(outcome.value) === (operator === '&&');
    if (neutral && (asTest || (isBoolean(left.code) && typeOf(outcome.value) === 'boolean'))) return left;
    return {
      value,
      code: b.logical(operator, operator === '??' ? withoutNullish(left.code) : left.code, outcome.code),
    };
  }
  const result = temporary(ctx, 'result');
  statements.push(assignTemporary(result, outcome.code));
  ctx.emit(declareTemporary(result, 'let', left.code));
  const test = testFor(operator, () => b.mention(result));
  ctx.emit(at(node, note(b.branch(test, statements), { operator })));
  return { value, code: b.mention(result, true) };
}

/** On the left of another `??`, `a ?? null` is `a`. */
function withoutNullish(code: t.Expression): t.Expression {
  const last =
    code.type === 'LogicalExpression' &&
    code.operator === '??' &&
    noteOf(code.right).constant &&
    !variableOf(code.right)
      ? code.right
      : undefined;
  return last && (last.type === 'NullLiteral' || (last.type === 'Identifier' && last.name === 'undefined'))
    ? (code as t.LogicalExpression).left
    : code;
}

function testFor(operator: Operator, left: () => t.Expression): t.Expression {
  if (operator !== '??') return operator === '&&' ? left() : negate(left(), true);
  // `== null` would also be true of `document.all`.
  return b.logical('||', b.binary('===', left(), b.literal(null)), b.binary('===', left(), b.literal(undefined)));
}
