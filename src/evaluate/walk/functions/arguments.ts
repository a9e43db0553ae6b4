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
import { makeArray } from '../../state/objects';
import { again, hold } from '../../state/operands';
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
      return key === 'length' || (key !== undefined && isArrayIndex(key)) || countTaken(parent) !== undefined;
    })
  );
}

/** For `const [a, b] = list`. */
function countTaken(node: t.Node): number | undefined {
  const names = node.type === 'VariableDeclarator' && node.id.type === 'ArrayPattern' ? node.id.elements : undefined;
  return names?.every((item) => item?.type === 'Identifier') ? names.length : undefined;
}

/** As many of the arguments as a pattern takes from such a rest parameter. */
export function readShiftedList(ctx: Context, node: t.Identifier, env: Env): Result | undefined {
  const hidden = hiddenBy(node, env);
  const count = hidden && countTaken(env.scope.analysis.usage(node).parent);
  if (!hidden || count === undefined) return undefined;
  return makeArray(
    ctx,
    node,
    Array.from({ length: count }, (_, i) => hold(ctx, argumentAt(ctx, node, env, hidden, i))),
  );
}

function hiddenBy(name: t.Identifier, env: Env): readonly Result[] | undefined {
  const binding = bindingOf(name, env);
  if (name.name !== 'arguments' && binding?.declarations[0]?.type !== 'RestElement') return undefined;
  let frame: Frame | undefined = env.frame;
  while (frame && frame.node !== binding?.scope.node) frame = frame.parent;
  return name.name === 'arguments' ? frame?.hiddenArguments : frame?.hiddenRest;
}

function argumentAt(ctx: Context, name: t.Identifier, env: Env, hidden: readonly Result[], position: number): Result {
  const fixed = hidden[position];
  return fixed
    ? again(fixed)
    : {
        value: UNKNOWN,
        code: b.member(readVariable(ctx, name, name.name, env).code, String(position - hidden.length)),
      };
}

export function readShiftedArgument(ctx: Context, node: Member, env: Env): Result | undefined {
  const object = unwrap(node.object);
  const hidden = object.type === 'Identifier' ? hiddenBy(object, env) : undefined;
  if (object.type !== 'Identifier' || !hidden) return undefined;
  const key = staticKey(node);
  if (key !== 'length') return argumentAt(ctx, object, env, hidden, Number(key));
  const { code } = readVariable(ctx, object, object.name, env);
  return { value: unknown('number'), code: b.binary('+', b.member(code, key), b.literal(hidden.length)) };
}
