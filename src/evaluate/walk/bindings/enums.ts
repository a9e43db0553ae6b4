/** TypeScript enums, which are constant objects that also map numbers back to names. */
import type { types as t } from '@babel/core';
import { languageOf } from '../../../analysis/scope';
import * as b from '../../../residual/build';
import { isPure } from '../../../residual/effects';
import { at } from '../../../residual/notes';
import { enumMembers, nameOf } from '../../../syntax/shapes';
import type { Context } from '../../state/context';
import { cellOf, childEnv, scopeOf, type Env } from '../../state/environment';
import { newObject } from '../../state/objects';
import { Abandon } from '../../state/plan';
import { prototypeOf, Shape } from '../../state/shapes';
import { primitive, type ObjectValue, type PrimitiveValue, type Value } from '../../state/values';
import { evaluate } from '../expressions';
import { shell } from '../expressions/verbatim';
import { idOf, initialize } from './cells';

/** `announce` gets the object before it has members, since their values may mention it. */
export function evaluateEnum(
  ctx: Context,
  node: t.TSEnumDeclaration,
  outer: Env,
  announce: (value: Value) => void,
): ObjectValue {
  const object = Object.assign(newObject(ctx, node, new Shape(prototypeOf('Object'))), {
    immutable: true,
    sealed: true,
  });
  announce(object);
  const env = childEnv(ctx, outer, scopeOf(node, outer));
  let next: number | undefined = 0;
  for (const item of enumMembers(node)) {
    const result = item.initializer && evaluate(ctx, item.initializer, env);
    const value: b.Primitive = !result
      ? next
      : result.value.kind === 'primitive' && isPure(result.code)
        ? result.value.value
        : undefined;
    if (typeof value !== 'number' && typeof value !== 'string')
      throw new Abandon({ code: 'unsupported-syntax', node: item });
    const name = nameOf(item.id);
    object.shape.set(name, { value: primitive(value), source: item });
    if (typeof value === 'number') object.shape.set(String(value), { value: primitive(name), source: item });
    next = typeof value === 'number' ? value + 1 : undefined;
    const binding = env.scope.bindings.get(name);
    Object.assign((binding && env.cells.get(binding)) ?? {}, {
      value: primitive(value),
      constant: true,
      alias: b.literal(value),
    });
  }
  return object;
}

export function enumLiteral({ shape }: ObjectValue): t.Expression {
  return b.object(
    shape.entries().map(([key, { value }]) => b.property(key, b.literal((value as PrimitiveValue).value))),
  );
}

export function declareEnum(ctx: Context, node: t.TSEnumDeclaration, env: Env): void {
  const cell = cellOf(node.id, env);
  if (cell.binding.declarations.length > 1) throw new Abandon({ code: 'unsupported-syntax', node });
  const object = evaluateEnum(ctx, node, env, (value) => initialize(ctx, cell, value));
  if (languageOf(ctx.moment.analysis) !== 'typescript')
    return ctx.emit(at(node, b.declaration('const', idOf(cell, node.id), enumLiteral(object))));
  const members = enumMembers(node).map((item): t.TSEnumMember => {
    const value = object.shape.get(nameOf(item.id))?.value;
    return {
      ...shell(item),
      id: shell(item.id),
      initializer: value?.kind === 'primitive' ? b.literal(value.value) : null,
    };
  });
  // A `const enum` has no object, and its members have been folded.
  const code = { ...shell(node), id: idOf(cell, node.id), const: false };
  ctx.emit(node.body ? { ...code, body: { ...shell(node.body), members } } : { ...code, members });
}
