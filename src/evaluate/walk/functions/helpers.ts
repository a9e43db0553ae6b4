/** Helper variants: a function specialized to the known arguments of a call, once for each distinct set of them. */
import type { types as t } from '@babel/core';
import { factsOf } from '../../../analysis/functions';
import * as b from '../../../residual/build';
import { effectsOf, isPure } from '../../../residual/effects';
import { describeValue } from '../../../residual/names';
import { at, note, variableOf, type Variable } from '../../../residual/notes';
import { paramsOf } from '../../../syntax/shapes';
import { isCostlyToLeave, type Call } from '../../state/calls';
import type { Context } from '../../state/context';
import { escape, use } from '../../state/escape';
import { after, constant, insist, isShort, known } from '../../state/operands';
import { isSame } from '../../state/questions';
import { enterCall, isPassedByShape } from '../../state/recursion';
import type { Helper, Slot } from '../../state/request';
import {
  closesOverConstants,
  isTracked,
  UNKNOWN,
  type FunctionValue,
  type ObjectValue,
  type Result,
  type Value,
} from '../../state/values';
import { fillFunction, functionName } from './closures';

export function callHelper(ctx: Context, call: Call, fn: FunctionValue, key: string): Result {
  insist(isPure(call.callee.code) && (!call.receiver || isPure(call.receiver.code)));
  const helper = ctx.request.helpers.get(key) ?? makeHelper(ctx, call, fn, key);
  const args = helper.hasReceiver && call.receiver ? [call.receiver.code] : [];
  // The effects of dropped arguments still happen in their turn.
  let effects: t.Expression[] = [];
  call.args.forEach((item, i) => {
    const slot = helper.slots[i];
    if (slot?.kind === 'fixed') return void effects.push(...effectsOf(item.code));
    if (slot?.kind !== 'passed') use(ctx, item);
    else if (isPassedByShape(ctx, item.value) && !item.value.assumed) ctx.journal.set(item.value, 'assumed', true);
    args.push(b.sequence([...effects, item.code]));
    effects = [];
  });
  insist(effects.length === 0);
  ctx.record('decided');
  const callee = at(call.node, note(b.mention(helper.variable, true), { movedBy: fn.node }));
  return { value: UNKNOWN, code: at(call.node, note(b.call(callee, args), { optional: helper.optional })) };
}

function makeHelper(ctx: Context, call: Call, fn: FunctionValue, key: string): Helper {
  const values = call.args.map(({ value }) => value);
  const slots = paramsOf(fn.node).map((param, i): Slot => {
    const value = values[i];
    if (param.type === 'RestElement') return { kind: 'open' };
    if (!value) return { kind: 'fixed', result: constant(undefined) };
    if (value.kind === 'primitive')
      return isShort(value) ? { kind: 'fixed', result: known(value) } : { kind: 'passed', value };
    if (isPassedByShape(ctx, value)) return { kind: 'passed', value: standIn(ctx, value) };
    return value.kind === 'unknown' || value.kind === 'namespace' || (value.kind === 'object' && !isTracked(value))
      ? { kind: 'open' }
      : { kind: 'passed', value };
  });
  const receiver = factsOf(fn.node, fn.env.scope.analysis).usesThis ? call.receiver?.value : undefined;
  insist(receiver || closesOverConstants(fn) || slots.some(({ kind }) => kind !== 'open'));
  // A closure is known by the function that made it.
  const maker = fn.sealed && fn.env.frame.node;
  const base = functionName(fn) || (maker && functionName({ node: maker, env: fn.env })) || 'callback';
  const details = [...(receiver ? [receiver] : []), ...values.slice(0, slots.length)]
    .map((value) => describe(ctx, value))
    .filter(Boolean)
    .slice(0, 2);
  const name = [ctx.request.prefix, ctx.request.prefix === base ? '' : base, ...details].filter(Boolean).join('_');
  const variable: Variable = { name, kind: 'local', synthetic: true };
  const declaration = b.namedFunc(b.id(variable));
  const isLocal = !fn.sealed && fn.birth.activation !== ctx.site;
  const helper: Helper = {
    variable,
    declaration,
    block: isLocal ? fn.hole?.block : undefined,
    slots,
    optional: [],
    hasReceiver: !!receiver,
  };
  ctx.journal.put(ctx.request.helpers, key, helper);

  const { decisions } = ctx.measured;
  ctx.record('functionKept');
  enterCall(ctx, { fn, args: receiver ? [...values, receiver] : values, key, kind: 'helper' }, () =>
    fillFunction(ctx, declaration, fn, { role: 'helper', slots, optional: helper.optional, receiver }),
  );
  insist(ctx.measured.decisions > decisions || isCostlyToLeave(call, fn), 'its known arguments decide nothing');
  if (ctx.budget.exceeded(ctx.measured) === 'outputSize') throw ctx.overBudget('outputSize');
  note(declaration, { optional: helper.optional });
  return helper;
}

function describe(ctx: Context, value: Value): string {
  if (value.kind === 'primitive') return value.value === undefined ? '' : describeValue(value.value);
  return value.kind === 'object' ? describeValue(ctx.constants.labels.get(value) ?? '') : '';
}

/** An object of the same shape. If the helper lets it escape, that refutes the assumption made of all of them. */
function standIn(ctx: Context, object: ObjectValue): ObjectValue {
  const shape = object.shape.map(({ value }) => ({ value }));
  const birth = { ...ctx.birth(), activation: { parent: undefined, strict: false, node: undefined }, arm: {} };
  const copy = { ...object, id: ctx.newId(), shape, birth, assumed: true, anonymous: true };
  ctx.constants.labels.set(copy, ctx.constants.labels.get(object));
  return copy;
}

/** A recursive call that passes the fixed arguments on unchanged is a call of the variant itself. */
export function callOwnVariant(ctx: Context, call: Call, fn: FunctionValue): Result | undefined {
  const { variant } = ctx.request;
  if (variant?.fn !== fn || !variant.self || call.receiver || call.args.length < variant.fixed.length) return undefined;
  const isPassedOn = (fixed: Result | undefined, i: number): boolean => {
    const { value, code } = call.args[i] as Result;
    if (!fixed) return true;
    if (!isPure(code)) return false;
    return value.kind === 'unknown'
      ? !!variableOf(code) && variableOf(code) === variableOf(fixed.code)
      : isSame(value, fixed.value);
  };
  if (!variant.fixed.every(isPassedOn)) return undefined;
  ctx.decide('variant', call.node, 'it passes the fixed arguments on');
  const args = call.args.filter((_, i) => !variant.fixed[i]);
  for (const { value } of args) escape(ctx, value);
  const code = b.call(
    at(call.node, b.mention(variant.self, true)),
    args.map((item) => item.code),
  );
  return after([call.callee], { value: UNKNOWN, code: at(call.node, code) });
}
