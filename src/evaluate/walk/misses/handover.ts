/** Notes what stays inside a function that is not followed, though its source can be read. */
import type { types as t } from '@babel/core';
import { factsOf } from '../../../analysis/functions';
import { isBuilder, isSink } from '../../../analysis/state';
import { WHY, type Why } from '../../../diagnostics/causes';
import { isCall } from '../../../syntax/shapes';
import { someNode } from '../../../syntax/tree';
import { isFault, newBlame, sourceOf, type Source } from '../../state/blame';
import type { Context } from '../../state/context';
import { hasLocals, type FunctionValue, type Value } from '../../state/values';
import type { LeftCall } from './calls';
import { whyClassUnknown } from './classes';
import { Reliance, type Callee } from './reliance';
import { markState } from './stays';

const reliances = new WeakMap<object, Reliance>();

function relianceIn({ constants }: Context): Reliance {
  const reliance = reliances.get(constants) ?? new Reliance(constants.surroundings.modules);
  reliances.set(constants, reliance);
  return reliance;
}

/** Says whether the callee could be read. `subject` is where its receiver, or else the callee itself, comes from. */
export function noteHandover(ctx: Context, call: LeftCall, subject: Source | undefined): boolean {
  const { node, receiver, key, isEffect } = call;
  const isNew = node.type === 'NewExpression';
  const own = receiver?.kind === 'object' && key !== undefined ? receiver.shape.get(key)?.value : call.callee;
  const type = subject?.blame?.path === '' ? subject.blame.type : undefined;
  const callee =
    own?.kind === 'function' ? calleeOf(own) : type && relianceIn(ctx).method(type, isNew ? 'constructor' : key);
  if (!callee) return false;
  const obstacle = type ? whyClassUnknown(ctx, type, 'belongs to a class') : isNew ? WHY.constructed : call.obstacle;
  // Nothing has shown what it reads.
  if (obstacle) ctx.at.inputs.runTimeReads++;

  const look = (value: Value, given: number | 'this'): void => {
    const { origin, blame: earlier } = sourceOf(ctx, value) ?? {};
    const blame = isFault(earlier)
      ? earlier
      : obstacle && newBlame('not-followed', 'data', node, { origin, ...obstacle });
    if (!blame || !origin || value.kind === 'function') return;
    const stay = relianceIn(ctx).of(callee, given, given === 'this' ? type : undefined);
    const isData = blame.nature === 'data' && value.kind !== 'primitive';
    // A logger reads its prefix too.
    const counts =
      stay?.kind === 'look-up'
        ? isData && !(isEffect && given === 'this')
        : stay?.kind === 'branch' || blame.nature !== 'parameter';
    if (stay && counts) ctx.leave({ ...stay, blame, marks: [node.loc] });
    else if (
      isData &&
      given === 'this' &&
      !isEffect &&
      call.args.length === 0 &&
      !factsOf(callee.fn, callee.analysis).usesThis &&
      !someNode(callee.fn, isCall)
    )
      ctx.leave({ kind: 'method call', node, blame, marks: [node.loc] });
    else if (isNew && isData) ctx.leave({ kind: 'call', node, blame, marks: [node.loc], isWeak: true });
  };
  if (receiver && (isEffect || isBuilder(callee.fn)) && isSink(callee.fn, type?.node ?? callee.fn, callee.analysis))
    markState(ctx, receiver);
  else if (receiver) look(receiver, 'this');
  else if (own?.kind === 'function' && !call.isHelper) noteClosure(ctx, node, own, obstacle);
  call.args.forEach(look);
  return true;
}

/** A closure among the fixed arguments stays as it is. Says whether that leaves work on what it closes over. */
export function noteClosure(ctx: Context, node: t.Node, fn: FunctionValue, obstacle?: Why): boolean {
  const origin = hasLocals(fn) ? ctx.request.fixed.get(fn) : undefined;
  const why = fn.sealed ? WHY.closure : obstacle;
  const stay = origin && why && relianceIn(ctx).of(calleeOf(fn), 'captured');
  if (stay)
    ctx.leave({ ...stay, blame: newBlame('not-followed', 'data', node, { origin, ...why }), marks: [node.loc] });
  return !!stay;
}

function calleeOf({ node, env }: FunctionValue): Callee {
  return { fn: node, analysis: env.scope.analysis };
}
