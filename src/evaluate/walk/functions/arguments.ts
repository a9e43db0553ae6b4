/**
 * A variant's `arguments` lacks the fixed ones. Reading its length, or a place given by a number, is easy to correct:
 *
 *     arguments.length, arguments[0], arguments[2]   ->   arguments.length + 1, <the fixed argument>, arguments[1]
 */
import type { types as t } from '@babel/core';
import { factsOf, onlyReadsArguments } from '../../../analysis/functions';
import { isConstant, type Analysis, type Binding } from '../../../analysis/scope';
import * as b from '../../../residual/build';
import { isArrayIndex, staticKey, unwrap, type Member } from '../../../syntax/shapes';
import type { Context } from '../../state/context';
import { bindingOf, type Env, type Frame } from '../../state/environment';
import { again } from '../../state/operands';
import { unknown, UNKNOWN, type Result } from '../../state/values';
import { readVariable } from '../bindings/cells';

export function canShiftArguments(fn: t.Function, analysis: Analysis): boolean {
  const { argumentsUses, scope } = factsOf(fn, analysis);
  const assignsParam = [...scope.bindings.values()].some(
    ({ writes, declarations }) => writes.length > 0 || declarations.length > 1,
  );
  return argumentsUses.every((use) => {
    const { parent } = analysis.usage(use);
    const key = parent.type === 'MemberExpression' && onlyReadsArguments(use, analysis) ? staticKey(parent) : undefined;
    return key === 'length' || (key !== undefined && isArrayIndex(key) && (scope.strict || !assignsParam));
  });
}

/** The same for a rest parameter that the fixed arguments go into. */
export function canShiftRest(binding: Binding): boolean {
  const { analysis } = binding.scope;
  return (
    isConstant(binding) &&
    binding.references.every((use) => {
      const { parent } = analysis.usage(use);
      const key =
        parent.type === 'MemberExpression' && onlyReadsArguments(use, analysis) ? staticKey(parent) : undefined;
      return key === 'length' || (key !== undefined && isArrayIndex(key));
    })
  );
}

export function readShiftedArgument(ctx: Context, node: Member, env: Env): Result | undefined {
  const object = unwrap(node.object);
  if (object.type !== 'Identifier') return undefined;
  const binding = bindingOf(object, env);
  if (object.name !== 'arguments' && binding?.declarations[0]?.type !== 'RestElement') return undefined;
  const owner = binding?.scope.node;
  let frame: Frame | undefined = env.frame;
  while (frame && frame.node !== owner) frame = frame.parent;
  const hidden = object.name === 'arguments' ? frame?.hiddenArguments : frame?.hiddenRest;
  if (!hidden) return undefined;
  const key = staticKey(node);
  const fixed = hidden[Number(key)];
  if (fixed) return again(fixed);
  const { code } = readVariable(ctx, object, object.name, env);
  if (key !== 'length') return { value: UNKNOWN, code: b.member(code, String(Number(key) - hidden.length)) };
  return { value: unknown('number'), code: b.binary('+', b.member(code, key), b.literal(hidden.length)) };
}
