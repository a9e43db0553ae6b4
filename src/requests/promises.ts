/** `specialize.constant(value)` becomes `value`, and leaves a mark on it for the evaluator. */
import type { types as t } from '@babel/core';
import { markPromised } from '../analysis/marks';
import type { Analysis } from '../analysis/scope';
import * as b from '../residual/build';
import { at } from '../residual/notes';
import { isAnonymous, isCall, unwrap } from '../syntax/shapes';

/** What each of the calls is replaced by. */
export function unwrapPromises(calls: readonly t.CallExpression[], analysis: Analysis): Map<t.Node, t.Node> {
  const all = new Set<t.Node>(calls);
  const valueOf = (call: t.Node): t.Expression => {
    const value = (call as t.CallExpression).arguments[0] as t.Expression;
    return all.has(value) ? valueOf(value) : value;
  };
  return new Map(
    calls.map((call) => {
      const value = valueOf(call);
      const { child, parent } = analysis.usage(call);
      markPromised(unwrap(value), analysis);
      // It must not gain a name or a `this`, nor become a directive, a link of a chain or a name that `typeof` forgives.
      const isBare =
        !isAnonymous(unwrap(value)) &&
        !unwrap(value).type.startsWith('Optional') &&
        !/^(ExpressionStatement|TaggedTemplateExpression|UnaryExpression)$/.test(parent.type) &&
        !(isCall(parent) && parent.callee === child);
      return [call, isBare ? value : at(call, b.sequence([b.literal(0), value]))];
    }),
  );
}
