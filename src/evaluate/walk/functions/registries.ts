/**
 * A call through a library's table that its functions may change. The entry that the table starts with is followed,
 * under a check that it is still there.
 *
 *     operations.add(a, b)    ->    operations.add === operationsAtFirst.add ? a + b : operations.add(a, b)
 */
import type { types as t } from '@babel/core';
import * as b from '../../../residual/build';
import { note, noteOf } from '../../../residual/notes';
import { staticKey, type Call as CallNode, type Member as MemberNode } from '../../../syntax/shapes';
import { runsOnce } from '../../state/blame';
import { ignoresReceiver } from '../../state/calls';
import type { Context } from '../../state/context';
import type { Env } from '../../state/environment';
import type { Want } from '../../state/operands';
import { Shape } from '../../state/shapes';
import { primitive, unknown, type Result, type Value } from '../../state/values';
import { evaluate } from '../expressions';
import { evaluateChain } from '../expressions/chains';
import { choose } from '../expressions/conditionals';

export function callRegistered(
  ctx: Context,
  node: CallNode,
  callee: MemberNode,
  env: Env,
  want: Want,
): Result | undefined {
  const isRedirected = /^(apply|call)$/.test(staticKey(callee) ?? '') && callee.object.type === 'MemberExpression';
  const entry = isRedirected ? (callee.object as t.MemberExpression) : callee;
  const { object, property, computed } = entry;
  const isPlain = object.type === 'Identifier' && (!computed || /^Identifier$|Literal$/.test(property.type));
  if (
    node.type !== 'CallExpression' ||
    !isPlain ||
    env.given?.has(object) ||
    runsOnce(ctx) ||
    !ctx.constants.surroundings.modules.libraryOf(env.scope.analysis.filename)
  )
    return undefined;

  const rollback = ctx.checkpoint();
  const table = evaluate(ctx, object, env);
  const name = computed ? evaluate(ctx, property, env).value : primitive(staticKey(entry));
  const { value } = table;
  const key = name.kind === 'primitive' ? String(name.value) : undefined;
  const first = value.kind === 'object' && value.snapshot && key !== undefined ? value.shape.get(key) : undefined;
  if (
    value.kind !== 'object' ||
    !value.snapshot ||
    key === undefined ||
    first?.value.kind !== 'function' ||
    !(isRedirected || ignoresReceiver(first.value)) ||
    !noteOf(table.code).constant
  )
    return void rollback();

  const snapshot = b.mention(ctx.request.variableFor(value.snapshot.name, value.snapshot), true);
  const test = {
    value: unknown('boolean'),
    code: b.binary('===', b.member(table.code, key), note(b.member(snapshot, key), { pure: true })),
  };
  const asAtFirst: Value = {
    ...value,
    shape: new Shape(value.shape.prototype, new Map([[key, first]])),
    immutable: true,
    anonymous: true,
  };
  const arm = (known: Value) => (): Result =>
    evaluateChain(
      ctx,
      node,
      { ...env, given: new Map(env.given).set(object, { value: known, code: table.code }) },
      want === 'held' ? 'value' : want,
    );
  ctx.record('decided');
  return choose(ctx, node, test, arm(asAtFirst), arm(value));
}
