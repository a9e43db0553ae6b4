/** What may be done with a call of a known function without changing the program. */
import type { FunctionFacts } from '../../../analysis/functions';
import { hasUseStrict } from '../../../syntax/shapes';
import type { Call } from '../../state/calls';
import type { Context } from '../../state/context';
import type { FunctionValue } from '../../state/values';

/** `detail` completes "the function". */
export interface Obstacle {
  detail: string;
  remedy: string;
}

export const SPREAD: Obstacle = { detail: 'is given a spread of unknown length', remedy: 'Pass it the array itself.' };
const APART = 'Move that to a function of its own, which this one calls.';

/** Why it must stay a call of that very function, if it must. */
export function whyNotFollowed(
  ctx: Context,
  call: Call,
  { node }: FunctionValue,
  facts: FunctionFacts,
): Obstacle | undefined {
  if (call.args.some(({ spread }) => spread)) return SPREAD;
  if (facts.obstacle) return { detail: 'has syntax that cannot be moved', remedy: APART };
  if (facts.needsFrame) return { detail: 'has `super`, `new.target`, `using` or a directive', remedy: APART };
  if (facts.argumentsUses.length > 0)
    return { detail: 'uses `arguments`', remedy: 'Give it named or rest parameters.' };
  if (ctx.plan.neverInline.has(node)) {
    return {
      detail: 'needs something that cannot be reached from here',
      remedy: 'Export what it uses from its module. If it is a closure, make it in the call of `specialize`.',
    };
  }
  // Each copy of a call of the API would be compiled in its turn, and could bring more copies.
  return ctx.constants.surroundings.holdsApiCall(node)
    ? { detail: 'calls `specialize` itself', remedy: APART }
    : undefined;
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
