/**
 * Reads one key of a literal that merges objects, without making it.
 *
 *     ({ ...defaults, ...given }).size    ->    given && Object.hasOwn(given, 'size') ? given.size : 'small'
 *
 * A spread runs every getter, so what is not known must be an object that this code has built of plain values.
 */
import type { types as t } from '@babel/core';
import { initOf, isConstant, type Analysis, type Binding } from '../../../analysis/scope';
import * as b from '../../../residual/build';
import { isPure } from '../../../residual/effects';
import { note, noteOf } from '../../../residual/notes';
import { hasAccessor, statementsOf, staticKey, unwrap, type Member as MemberNode } from '../../../syntax/shapes';
import { someNode } from '../../../syntax/tree';
import { globalPath } from '../../proofs/receivers';
import type { Context } from '../../state/context';
import { bindingOf, type Env } from '../../state/environment';
import { use } from '../../state/escape';
import { builtinCode, hasOwn, mayGain, readKnown } from '../../state/objects';
import { again, constant, insist } from '../../state/operands';
import { Abandon } from '../../state/plan';
import { isNullish } from '../../state/questions';
import { OBJECT_KEYS } from '../../state/shapes';
import { isArrayValue, isTracked, UNKNOWN, type Result } from '../../state/values';
import { evaluate } from '../expressions';

export function readMerged(ctx: Context, node: MemberNode, env: Env): Result | undefined {
  const literal = unwrap(node.object);
  const items = literal.type === 'ObjectExpression' && node.type === 'MemberExpression' ? literal.properties : [];
  const sources = items.flatMap((item) =>
    item.type === 'SpreadElement' && item.argument.type === 'Identifier' ? item.argument : [],
  );
  const isRecord = (source: t.Node): boolean => holdsRecord(bindingOf(source, env));
  if (sources.length < items.length || !sources.some(isRecord) || node.property.type === 'PrivateName')
    return undefined;
  const outcome = ctx.attempt(() => {
    const parts = sources.map((source) => evaluate(ctx, source, env));
    const name = node.computed ? evaluate(ctx, node.property, env) : constant(staticKey(node));
    const ask = builtinCode(ctx, 'Object.prototype.hasOwnProperty.call');
    insist(
      ask && name.value.kind === 'primitive' && isPure(name.code) && parts.every(({ code }) => noteOf(code).constant),
    );
    const key = String(name.value.value);
    insist(!OBJECT_KEYS.has(key));
    ctx.record('decided');
    return parts.reduce((earlier, part, i): Result => {
      const { value } = part;
      if (isNullish(value)) return earlier;
      if (isTracked(value)) {
        insist(value.shape.isOrdinary && !isArrayValue(value) && !mayGain(ctx, value, key));
        return hasOwn(ctx, value, key) ? (readKnown(ctx, part, key) as Result) : earlier;
      }
      insist(isRecord(sources[i] as t.Node));
      const has = b.logical(
        '&&',
        again(part).code,
        note(b.call(b.copy(ask), [again(part).code, b.literal(key)]), { pure: true }),
      );
      return {
        value: UNKNOWN,
        code: b.conditional(has, note(b.member(again(part).code, key), { pure: true }), use(ctx, earlier)),
      };
    }, constant(undefined));
  });
  return outcome instanceof Abandon ? undefined : outcome;
}

/** A constant that is falsy or a new object with no getters, and that is only ever spread. */
function holdsRecord(binding: Binding | undefined): boolean {
  const init =
    binding && isConstant(binding) && !binding.exported && !binding.scope.watched ? initOf(binding) : undefined;
  if (!binding || !init) return false;
  const { analysis } = binding.scope;
  const isSpread = (use: t.Node): boolean =>
    analysis.parents.get(use)?.type === 'SpreadElement' &&
    analysis.parents.get(analysis.parents.get(use) as t.Node)?.type === 'ObjectExpression';
  return (
    binding.references.every(isSpread) &&
    makesRecord(init.type === 'LogicalExpression' && init.operator === '&&' ? unwrap(init.right) : init, analysis)
  );
}

function makesRecord(node: t.Node, analysis: Analysis): boolean {
  if (node.type === 'ObjectExpression') return !hasAccessor(node);
  if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return false;
  if (globalPath(node.callee, analysis) === 'Object.fromEntries') return true;
  // `Object.entries(x).reduce((all, [key, value]) => { all[key] = value; return all; }, {})`.
  const [list, [callback, start]] = [node.callee.object, node.arguments];
  const isList =
    list.type === 'CallExpression' && /^Object\.(entries|keys|values)$/.test(globalPath(list.callee, analysis) ?? '');
  if (
    staticKey(node.callee) !== 'reduce' ||
    !isList ||
    !start ||
    !makesRecord(start, analysis) ||
    callback?.type !== 'ArrowFunctionExpression' ||
    callback.async
  )
    return false;
  const total = callback.params[0] && analysis.bindings.get(callback.params[0]);
  const isStore = (use: t.Node): boolean => {
    const { child, parent } = analysis.usage(use);
    return (
      parent.type === 'ReturnStatement' ||
      (parent.type === 'MemberExpression' && parent.object === child && analysis.isTarget(parent))
    );
  };
  const givesOther = (item: t.Node): boolean =>
    item.type === 'ReturnStatement' && (!item.argument || analysis.bindings.get(item.argument) !== total);
  const last = statementsOf(callback.body)?.at(-1);
  return (
    !!total &&
    isConstant(total) &&
    !total.captured &&
    total.references.every(isStore) &&
    last?.type === 'ReturnStatement' &&
    !someNode(callback.body, givesOther)
  );
}
