/** Names that are bound outside the code being evaluated, or not at all. */
import type { types as t } from '@babel/core';
import { isConstant, type Analysis, type Binding } from '../../../analysis/scope';
import * as b from '../../../residual/build';
import { note } from '../../../residual/notes';
import { builtinAt } from '../../builtins/globals';
import type { Context } from '../../state/context';
import { builtinCode } from '../../state/objects';
import { isShort, known } from '../../state/operands';
import { isClass, isTracked, UNKNOWN, type Result } from '../../state/values';
import { notKnown } from '../misses/names';

export function readOuter(
  ctx: Context,
  node: t.Node,
  name: string,
  binding: Binding | undefined,
  module: Analysis,
): Result {
  // Outside its body, a class goes by the name that it is declared under.
  const outer = binding?.kind === 'self' ? module.root.bindings.get(name) : undefined;
  if (
    outer?.kind === 'class' &&
    outer.declarations[0] === binding?.declarations[0] &&
    (isClass(ctx.constants.read(ctx, outer).value) ||
      (isConstant(outer) && !module.contains(outer.declarations[0] as t.Node, ctx.moment.node)))
  )
    return readOuter(ctx, node, name, outer, module);
  const variable = ctx.request.variableFor(name, binding);
  if (!binding) {
    const value = builtinAt(name);
    if (value?.kind === 'primitive') return known(value);
    return {
      value: value ?? notKnown(ctx, node, UNKNOWN, binding),
      code: note(b.name(name), { variable, constant: value !== undefined }),
    };
  }
  if (name === 'this') {
    const { node } = binding.scope;
    const isReady = !(node.type === 'ClassMethod' && node.kind === 'constructor');
    return {
      value: notKnown(ctx, node, UNKNOWN, binding),
      code: note({ type: 'ThisExpression' }, { variable, constant: isReady }),
    };
  }
  const { value: found, isReady, isFinal } = ctx.constants.read(ctx, binding);
  const value = found.kind === 'unknown' && !found.blame ? notKnown(ctx, node, found, binding) : found;
  if (value.kind === 'unknown' && value.blame?.code === 'unknown-flag') ctx.at.inputs.runTimeReads++;
  if (value.kind === 'primitive' && isShort(value)) return known(value);
  if (value.kind === 'object' && value.escaped && !isTracked(value))
    ctx.decide('given up', value.escaped, '{here} may lead to a change of this constant', value.site);
  // Another module's `const { abs } = Math` need not be reached.
  const builtin = value.kind === 'builtin' && module !== ctx.moment.analysis ? builtinCode(ctx, value.path) : undefined;
  if (builtin) return { value, code: builtin };
  const code = b.mention(variable, isReady && isFinal);
  return { value, code: isReady || binding.kind === 'var' ? code : note(code, { pure: false }) };
}
