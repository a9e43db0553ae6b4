/** What may be done with a call of a known function without changing the program. */
import type { FunctionFacts } from '../../../analysis/functions';
import { WHY, type Why } from '../../../diagnostics/causes';
import { hasUseStrict } from '../../../syntax/shapes';
import type { Call } from '../../state/calls';
import type { Context } from '../../state/context';
import type { FunctionValue } from '../../state/values';

/** Why it must stay a call of that very function, if it must. */
export function whyNotFollowed(
  ctx: Context,
  call: Call,
  { node }: FunctionValue,
  facts: FunctionFacts,
): Why | undefined {
  if (call.args.some(({ spread }) => spread)) return WHY.spread;
  if (facts.obstacle) return WHY.immovable;
  if (facts.needsFrame) return WHY.frame;
  if (facts.argumentsUses.length > 0) return WHY.arguments;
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
  // A sloppy function boxes a primitive `this`, and has the global object for none.
  const boxesThis = facts.usesThis && !facts.scope.strict && call.receiver?.value.kind !== 'object';
  const changesMode = facts.dependsOnMode && facts.scope.strict !== ctx.at.activation.strict;
  return boxesThis || changesMode ? 'it depends on strict or sloppy mode' : undefined;
}

export function mayBeHelper(ctx: Context, fn: FunctionValue, facts: FunctionFacts): boolean {
  const { strict } = fn.sealed || fn.birth.activation === ctx.site ? ctx.request.homeScope : fn.birth.activation;
  return !facts.usesThis && (!facts.dependsOnMode || facts.scope.strict === strict || hasUseStrict(fn.node.body));
}
