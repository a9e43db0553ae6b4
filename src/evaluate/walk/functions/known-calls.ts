/** Decides what becomes of a call to a known function: inlined, a helper variant, the variant itself, or left alone. */
import type { types as t } from '@babel/core';
import { factsOf, steersCode, type FunctionFacts } from '../../../analysis/functions';
import { hasUseStrict } from '../../../syntax/shapes';
import { Abandon, Outline, type Context } from '../../state/context';
import { enterCall, keyOf, withoutGeneralized } from '../../state/recursion';
import { hasIdentity, isTracked, type FunctionValue, type Result, type Value } from '../../state/values';
import type { Call } from './calls';
import { callHelper, callOwnVariant } from './helpers';
import { inline } from './inline';

/** A callback that leaves at most this many operations is inlined, though nothing is known of its arguments. */
const SMALL_CALLBACK = 30;
/** The same for a function that the template declares and names, which its author expects to find again. */
const SMALL_LOCAL = 12;
/** Source nodes beyond which a function is not tried in the hope that it shrinks that far. */
const LARGE_SOURCE = 400;

export function followCall(ctx: Context, original: Call, fn: FunctionValue): Result | undefined {
  const facts = factsOf(fn.node, fn.env.scope.analysis);
  if (original.args.some(({ spread }) => spread)) return undefined;
  const recursive = callOwnVariant(ctx, original, fn);
  if (recursive) return recursive;
  if (facts.obstacle || facts.needsFrame || facts.argumentsUses.length > 0 || ctx.plan.neverInline.has(fn.node))
    return undefined;

  // Each copy of a call of the API would be compiled in its turn, and could bring more copies.
  if (ctx.constants.surroundings.holdsApiCall(fn.node)) return undefined;

  const call = withoutGeneralized(ctx, original, fn);
  const values = call.args.map(({ value }) => value);
  const informed =
    values.some((value, i) => isInformative(value, i, fn.node, facts)) ||
    (facts.usesThis && isTracked(call.receiver?.value));
  const allowance = smallAllowance(ctx, call, fn, facts);
  const isConstantCall = values.every(({ kind }) => kind !== 'unknown');
  if (!informed && allowance === 0 && !isConstantCall) return undefined;

  const key = keyOf(ctx, fn, call.receiver && facts.usesThis ? [call.receiver.value, ...values] : values);
  const atSite = ctx.at.activation === ctx.site;
  const canOutline = informed && !atSite && !facts.usesThis && canBeHelper(ctx, fn, facts);
  let failure: Abandon | undefined;
  if (!ctx.plan.outlined.has(key) && !ctx.helpers.has(key) && canInline(ctx, call, fn, facts)) {
    let paid = true;
    const outcome = ctx.attempt(
      () =>
        enterCall(ctx, fn, values, key, 'inline', () => {
          const { decisions, loops, at } = ctx;
          const room = at.frugal ? Math.min(SMALL_LOCAL, ctx.limits.inlineSize) : ctx.limits.inlineSize;
          const outer = at.size;
          // The callee is measured by itself, as it would be in a helper.
          const { frugal } = at;
          Object.assign(at, { size: 0, frugal: false });
          const result = inline(ctx, call, fn);
          const { size } = ctx.at;
          Object.assign(ctx.at, { size: size + outer, frugal });
          const { value } = result;
          const isKnown =
            (value.kind === 'object' ? isTracked(value) : value.kind !== 'unknown') && call.want !== 'effect';
          const decided = informed && (ctx.decisions > decisions || size <= SMALL_LOCAL);
          // At the call itself, code runs once: only knowledge is worth having.
          paid = atSite
            ? isKnown || size === 0
            : decided || size < allowance || (isKnown && (informed || size <= SMALL_LOCAL));
          if (!paid) throw new Abandon();
          if (size > room && canOutline) throw new Outline(key);
          // Beside a loop, the cost of a call is nothing.
          if (size > SMALL_CALLBACK && ctx.loops > loops && canOutline && !isKnown && standsAlone(ctx, fn, values))
            throw new Outline(key);
          if (size > SMALL_LOCAL) ctx.checkSize();
          if (size > SMALL_CALLBACK && canOutline && !isKnown) noteCopy(ctx, key);
          return result;
        }),
      key,
    );
    if (!(outcome instanceof Abandon)) return outcome;
    if (!paid) return undefined;
    if (outcome instanceof Outline) ctx.plan.outlined.add(key);
    failure = outcome;
  }
  if (canOutline) {
    const outcome = ctx.attempt(() => callHelper(ctx, call, fn, key));
    if (!(outcome instanceof Abandon)) return outcome;
    failure = outcome;
  }
  if (failure?.miss?.code === 'over-budget' && informed) ctx.misses.push({ ...failure.miss, node: call.node });
  return undefined;
}

/** It is not one step of an interpreter, and shares no local data with its caller. */
function standsAlone(ctx: Context, fn: FunctionValue, args: readonly Value[]): boolean {
  for (let call = ctx.at.calls?.parent; call; call = call.parent) if (call.fn === fn) return false;
  const isLocal = (value: Value): boolean => hasIdentity(value) && !value.sealed && value.birth.activation !== ctx.site;
  return (
    !isLocal(fn) &&
    !args.some((value) => isLocal(value) && !(value.kind === 'object' && value.escaped) && !isFlat(value))
  );
}

function isFlat(value: Value): boolean {
  return (
    value.kind === 'object' &&
    value.prototype !== 'Array' &&
    [...value.members.values()].every((item) => item.value.kind === 'primitive')
  );
}

/** The second copy of a sizeable call makes all of them one helper, on the next run. */
function noteCopy(ctx: Context, key: string): void {
  if (ctx.inlined.has(key)) return void ctx.refutations.push((plan) => plan.outlined.add(key));
  ctx.inlined.add(key);
  ctx.onRollback(() => ctx.inlined.delete(key));
}

function isInformative(value: Value, position: number, node: t.Function, facts: FunctionFacts): boolean {
  if (value.kind === 'primitive') return value.origin !== undefined || steersCode(node, position, facts.scope.analysis);
  return value.kind === 'object' ? isTracked(value) : value.kind !== 'unknown';
}

function smallAllowance(ctx: Context, call: Call, fn: FunctionValue, facts: FunctionFacts): number {
  if (facts.size > LARGE_SOURCE) return 0;
  const parent = facts.scope.analysis.usage(fn.node).parent.type;
  const isNamed = fn.node.type === 'FunctionDeclaration' || parent === 'VariableDeclarator';
  if (call.isCallback || ctx.fixed.has(fn) || !isNamed) return Math.min(SMALL_CALLBACK, ctx.limits.inlineSize);
  return fn.birth.activation === ctx.at.activation && !fn.sealed ? Math.min(SMALL_LOCAL, ctx.limits.inlineSize) : 0;
}

function canInline(ctx: Context, call: Call, { node }: FunctionValue, facts: FunctionFacts): boolean {
  if (node.async || node.generator) return false;
  if (facts.dependsOnMode && facts.scope.strict !== ctx.at.activation.strict) return false;
  // A sloppy function boxes a primitive `this`, and has the global object for none.
  return !facts.usesThis || facts.scope.strict || call.receiver?.value.kind === 'object';
}

function canBeHelper(ctx: Context, fn: FunctionValue, facts: FunctionFacts): boolean {
  const home = fn.sealed || fn.birth.activation === ctx.site ? ctx.homeIsStrict : fn.birth.activation.strict;
  return !facts.dependsOnMode || facts.scope.strict === home || hasUseStrict(fn.node.body);
}
