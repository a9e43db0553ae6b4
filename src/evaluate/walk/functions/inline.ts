/**
 * Evaluates a function's body in place of a call to it.
 *
 *     const y = sign(x);   ->   let result;
 *                               sign: { if (x < 0) { result = -1; break sign; } result = 1; }
 *                               const y = result;
 *
 * The tidier turns that into `const y = x < 0 ? -1 : 1`.
 */
import type { types as t } from '@babel/core';
import * as b from '../../../residual/build';
import { note, noteOf } from '../../../residual/notes';
import { collapse } from '../../../residual/tidy';
import { paramsOf, withoutDefault } from '../../../syntax/shapes';
import { someNode } from '../../../syntax/tree';
import type { Call } from '../../state/calls';
import { isChoice, offerSplit, splitOnDemand } from '../../state/choices';
import type { Context } from '../../state/context';
import type { Env, ReturnPoint } from '../../state/environment';
import { join } from '../../state/escape';
import { breakable, jumpTo, newTarget } from '../../state/flow';
import { makeArray } from '../../state/objects';
import {
  again,
  assignTemporary,
  constant,
  declareTemporary,
  discard,
  hold,
  holderOf,
  insist,
  resultVariable,
} from '../../state/operands';
import { truthiness } from '../../state/questions';
import { UNKNOWN, type FunctionValue, type Result } from '../../state/values';
import { declare } from '../bindings/cells';
import { bindPattern } from '../bindings/patterns';
import { joinAlike } from '../objects/alike';
import { evaluateBody, functionEnv, functionName, selfBinding } from './closures';

export function returnTo(ctx: Context, point: ReturnPoint, result: Result): void {
  if (point.onward) {
    // Leaving a loop may close an iterator, which has to come first.
    insist(ctx.measured.loops === point.onward.loops, 'it returns from a loop');
    point.onward.continuation.run(result);
    ctx.measured.loops = point.onward.loops;
    return;
  }
  const assignment = point.want === 'effect' ? undefined : assignTemporary(point.variable, result.code);
  if (assignment) ctx.emit(note(assignment, { truthy: truthiness(result.value) }));
  else discard(ctx, result);
  point.sites.push({ result, assignment, jump: jumpTo(ctx, point.target) });
  ctx.journal.onRollback(() => point.sites.pop());
}

/** `begin` is called once the parameters are bound. */
export function inline(ctx: Context, call: Call, fn: FunctionValue, begin?: (env: Env) => void): Result {
  const { block: outer, plain } = ctx.at;
  const block = ctx.newBlock();
  const result = ctx.within({ block, plain: false }, () => inlineBody(ctx, call, fn, begin));
  if (plain && block.statements.length > 0) {
    block.open = false;
    const code = collapse(block.statements, result.code);
    insist(code);
    return { value: result.value, code };
  }
  block.mergedInto = outer;
  for (const statement of block.statements) ctx.emit(statement);
  return result;
}

function inlineBody(ctx: Context, call: Call, fn: FunctionValue, begin?: (env: Env) => void): Result {
  const name = functionName(fn) || 'callback';
  const point: ReturnPoint = { target: newTarget(name), variable: resultVariable(ctx), want: call.want, sites: [] };
  const { continuation } = ctx.at;
  const hasTry = (): boolean => someNode(fn.node, ({ type }) => type === 'TryStatement');
  if (continuation?.node === call.node && !call.isCallback && !call.isGetter && !hasTry())
    point.onward = { continuation, loops: ctx.measured.loops };
  const env = ctx.within({ continuation: undefined }, () => bindCall(ctx, call, fn));
  env.frame.returns = point;
  begin?.(env);

  const { statements } = ctx.at.block;
  const [start, time] = [statements.length, ctx.clock];
  breakable(ctx, point.target, () => {
    if (ctx.within({ continuation: undefined }, () => evaluateBody(ctx, fn.node, env)))
      returnTo(ctx, point, constant(undefined));
    return false;
  });
  env.frame.hasReturned = true;

  if (point.want === 'effect') return constant(undefined);

  const [first, ...others] = point.sites;
  // It always throws.
  if (!first) return { value: UNKNOWN, code: b.literal(undefined) };
  if (others.length === 0 && statements.at(-1) === first.assignment) {
    const { comments } = noteOf(statements.pop() as t.Statement);
    if (comments && first.result.value.kind === 'unknown') ctx.emit(note({ type: 'EmptyStatement' }, { comments }));
    return first.result;
  }
  statements.splice(start, 0, declareTemporary(point.variable, 'let', null));
  const same = others.every(({ result }) => result.value === first.result.value)
    ? holderOf(ctx, first.result.value)
    : undefined;
  if (same) return { value: first.result.value, code: same };
  const [options, offer] = [point.sites.map(({ result }) => result.value), { node: call.node, kind: 'call' } as const];
  if (call.analysis && isChoice(ctx, options)) offerSplit(ctx, call.analysis, offer);
  const value =
    joinAlike(ctx, options, time) ??
    others.reduce((joined, { result }) => join(ctx, joined, result.value), first.result.value);
  return {
    value: call.analysis ? splitOnDemand(ctx, call.analysis, value, options, offer) : value,
    code: b.mention(point.variable, true),
  };
}

/** Evaluates the callee, the receiver and all the arguments, and only then binds the parameters. */
function bindCall(ctx: Context, call: Call, fn: FunctionValue): Env {
  const params = paramsOf(fn.node);
  const needsSelf = !call.method && (selfBinding(fn)?.references.length ?? 0) > 0;
  const self = needsSelf ? hold(ctx, call.callee) : undefined;
  if (!self) discard(ctx, call.callee);
  const receiver = call.receiver ? hold(ctx, call.receiver, 'self') : constant(undefined);
  const args = call.args.map((item, i) => {
    const param = params[i] && withoutDefault(params[i]);
    return hold(ctx, item, param?.type === 'Identifier' ? param.name : '');
  });

  const env = functionEnv(ctx, fn, 'inline', self?.code);
  for (const cell of env.cells.values()) {
    cell.variable.synthetic = true;
    if (cell.binding.name === 'this') declare(ctx, cell, receiver, 'const', call.node);
    if (cell.binding.name === 'arguments' && cell.binding.kind === 'context')
      declare(ctx, cell, hold(ctx, makeArray(ctx, fn.node, args.map(again)), 'args'), 'const', call.node);
  }
  params.forEach((param, i) => {
    if (param.type === 'RestElement')
      bindPattern(ctx, param.argument, makeArray(ctx, param, args.slice(i)), env, 'param');
    else
      bindPattern(
        ctx,
        param.type === 'TSParameterProperty' ? param.parameter : param,
        args[i] ?? constant(undefined),
        env,
        'param',
      );
  });
  return env;
}
