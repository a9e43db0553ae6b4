/** What may be done with a call of a known function without changing the program. */
import { needsOnlyArray, type FunctionFacts } from '../../../analysis/functions';
import { WHY, type Why } from '../../../diagnostics/causes';
import { hasUseStrict } from '../../../syntax/shapes';
import type { Call } from '../../state/calls';
import type { Context } from '../../state/context';
import type { Frame } from '../../state/environment';
import { isPassedByShape } from '../../state/recursion';
import { isInstance, isTracked, type FunctionValue } from '../../state/values';
import { symbolOf } from '../objects/members';

/** Why it must stay a call of that very function, if it must. */
export function whyNotFollowed(
  ctx: Context,
  call: Call,
  { node, home }: FunctionValue,
  facts: FunctionFacts,
): Why | undefined {
  if (call.args.some(({ spread }) => spread)) return WHY.spread;
  if (facts.obstacle) return WHY.immovable;
  if (facts.needsFrame || (facts.usesSuper && !(home && facts.onlyCallsSuper && isInstance(call.receiver?.value))))
    return WHY.frame;
  if (facts.argumentsUses.length > 0 && !needsOnlyArray(facts)) return WHY.arguments;
  if (ctx.plan.neverInline.has(node)) return WHY.unreachable;
  // Each copy of a call of the API would be compiled in its turn, and could bring more copies.
  return ctx.constants.surroundings.holdsApiCall(node) ? WHY.specializes : undefined;
}

export function whyNotInlined(
  ctx: Context,
  call: Call,
  { node }: FunctionValue,
  facts: FunctionFacts,
): string | undefined {
  if (node.async || node.generator) return 'it is async or a generator';
  return changesMode(ctx, call, facts) ? 'it depends on strict or sloppy mode' : undefined;
}

export function changesMode(ctx: Context, call: Call, facts: FunctionFacts): boolean {
  // A sloppy function boxes a primitive `this`, and has the global object for none.
  const boxesThis =
    facts.usesThis &&
    !facts.scope.strict &&
    (call.receiver?.value.kind !== 'object' || !!symbolOf(call.receiver.value));
  // The code of a constant's initializer is thrown away.
  const dependsOnMode = facts.writesByMode || (facts.usesThis && call.receiver?.value.kind !== 'object');
  return boxesThis || (ctx.isRequest && dependsOnMode && facts.scope.strict !== ctx.at.activation.strict);
}

export function mayBeHelper(ctx: Context, { receiver }: Call, fn: FunctionValue, facts: FunctionFacts): boolean {
  const { strict } = fn.sealed || fn.birth.activation === ctx.site ? ctx.request.homeScope : fn.birth.activation;
  const hasOwnThis =
    isTracked(receiver?.value) && !isPassedByShape(ctx, receiver.value) && fn.node.type !== 'ArrowFunctionExpression';
  return (
    facts.argumentsUses.length === 0 &&
    (!facts.usesThis || hasOwnThis) &&
    (!facts.dependsOnMode || facts.scope.strict === strict || hasUseStrict(fn.node.body))
  );
}

/** In `const field = (checks) => ({ min: (n) => field([...checks, n]) })`, each `min` that is kept would bring another. */
export function isMakerOfKept(ctx: Context, { node }: FunctionValue): boolean {
  return ctx.at.kept.some(({ env }) => {
    for (let frame: Frame | undefined = env.frame; frame; frame = frame.parent)
      if (frame.node === node && frame.hasReturned) return true;
    return false;
  });
}
