/** `=`, its compound and logical forms, `++`, `--` and `delete`. */
import type { types as t } from '@babel/core';
import * as b from '../../../residual/build';
import { asCompound } from '../../../residual/effects';
import { at, note } from '../../../residual/notes';
import { isMember, targetsOf, unwrap, type Member as MemberNode } from '../../../syntax/shapes';
import type { Context } from '../../state/context';
import { bindingOf, type Env } from '../../state/environment';
import { escape, use } from '../../state/escape';
import { perhaps } from '../../state/flow';
import { canChange, changeMember, noteWrite, readKnown, writeKnown } from '../../state/objects';
import {
  after,
  again,
  constant,
  expressionOnly,
  hold,
  known,
  Operands,
  toMember,
  type Want,
} from '../../state/operands';
import { Abandon } from '../../state/plan';
import { typeOf } from '../../state/questions';
import { BuiltinShape } from '../../state/shapes';
import { blameOf, isArrayValue, isTracked, unknown, UNKNOWN, type Result, type Value } from '../../state/values';
import { assignVariable, readVariable } from '../bindings/cells';
import { bindPattern, keepPattern } from '../bindings/patterns';
import { readSpecial } from '../objects/members';
import { evaluateReference } from './chains';
import { following, goesOn } from './conditionals';
import { evaluate } from './index';
import { applyBinary } from './operators';
import { codeOf, evaluateObjectOf, makeReference, specialAt, type Reference } from './references';

type BinaryOperator = t.BinaryExpression['operator'];

/** Something that can be read and then assigned. */
interface Place {
  /** Nothing if reading and assigning have to stay one operation. */
  read(): Result | undefined;
  assign(result: Result): t.Expression;
  /** The place as an operand of an operator that is left to run time, and that stores `value`. */
  keep(value: Value): t.LVal;
  operands: Operands;
  /** Whether a stored value is worth a variable of its own. */
  holds: boolean;
}

function placeOf(ctx: Context, target: t.Node, env: Env, reads: boolean): Place {
  if (target.type === 'Identifier') {
    const keep = (value: Value): t.Identifier => assignVariable(ctx, target, value, env);
    return {
      read: () => readVariable(ctx, target, target.name, env),
      assign: ({ value, code }) => b.assign(keep(value), code),
      keep,
      operands: new Operands(ctx),
      holds: false,
    };
  }
  if (target.type !== 'MemberExpression') throw new Abandon({ code: 'unsupported-syntax', node: target });
  let object = evaluateObjectOf(ctx, target, env);
  const follows = !ctx.at.plain && isTracked(object.value) && canChange(ctx, object.value);
  if (follows && reads) object = hold(ctx, object);
  const reference = makeReference(ctx, target, env, object);
  const { key, symbol } = reference;
  const readHidden = (): Result | undefined => {
    const member = symbol && specialAt(ctx, reference);
    return member && !member.accessor
      ? readSpecial(ctx, target, again(object), member, () => b.copy(codeOf(reference)))
      : undefined;
  };
  return {
    read: () => (!follows ? undefined : key === undefined ? readHidden() : readKnown(ctx, again(object), key)),
    assign: (result) => {
      const store = write(ctx, reference, result);
      // `evaluate` counts only what gives an unknown value.
      if (!store && result.value.kind !== 'unknown') ctx.record('operationKept');
      return note(b.assign(codeOf(reference) as t.MemberExpression, result.code), { store });
    },
    keep: () => loseReference(ctx, reference),
    operands: reference.operands,
    holds: follows && (key ?? symbol) !== undefined,
  };
}

function write(ctx: Context, { object, key, symbol, privateName }: Reference, result: Result): boolean {
  noteWrite(ctx, object.value, key);
  if (
    symbol &&
    isTracked(object.value) &&
    !isArrayValue(object.value) &&
    !(object.value.shape instanceof BuiltinShape) &&
    canChange(ctx, object.value)
  ) {
    const old = object.value.shape.get(symbol);
    if (!privateName || (old && !old.accessor && !old.isMethod))
      return (changeMember(ctx, object.value, symbol, toMember(ctx, result, result.code)), true);
  }
  if (isTracked(object.value) && key !== undefined) return writeKnown(ctx, object.value, key, result);
  escape(ctx, object.value);
  escape(ctx, result.value);
  return false;
}

/** The reference is read or assigned in a way that is not followed. */
function loseReference(ctx: Context, reference: Reference): t.MemberExpression {
  ctx.within({ arm: {} }, () => write(ctx, reference, { value: UNKNOWN, code: b.literal(undefined) }));
  return codeOf(reference) as t.MemberExpression;
}

/** A member as the target in a pattern or in the head of a loop. */
export function keepTarget(ctx: Context, node: MemberNode, env: Env): t.MemberExpression {
  const reference = (): Reference => makeReference(ctx, node, env, evaluateObjectOf(ctx, node, env));
  return ctx.within({ plain: true }, () => loseReference(ctx, reference()));
}

export function evaluateAssignment(ctx: Context, node: t.AssignmentExpression, env: Env, want: Want): Result {
  const target = unwrap(node.left);
  if (target.type === 'ObjectPattern' || target.type === 'ArrayPattern')
    return assignPattern(ctx, node, target, env, want);
  const operator = node.operator.slice(0, -1);
  const place = placeOf(ctx, target, env, operator !== '');
  const right = (): Result => evaluate(ctx, node.right, env, place.holds ? 'held' : 'value');
  const store = (compute: () => Result): Result => {
    const result = place.operands.add(() => (place.holds ? hold(ctx, compute()) : compute()));
    return { value: result.value, code: place.assign(result) };
  };
  if (operator === '') return store(right);

  const old = place.read();
  if (operator === '&&' || operator === '||' || operator === '??') {
    const runs = old && goesOn(operator, old.value);
    if (old && runs !== undefined) return runs ? following(ctx, old, () => store(right)) : old;
    if (old) ctx.fork(old, target);
    return perhaps(ctx, () => {
      const code = use(ctx, expressionOnly(ctx, right));
      return { value: UNKNOWN, code: b.assign(place.keep(UNKNOWN), code, node.operator) };
    });
  }
  if (!old) {
    const kept = place.keep(UNKNOWN);
    return { value: unknown('primitive'), code: b.assign(kept, use(ctx, expressionOnly(ctx, right)), node.operator) };
  }
  const result = store(() => {
    const operand = new Operands(ctx, [old]).add(right);
    return applyBinary(ctx, operator as BinaryOperator, old, operand, node);
  });
  return { value: result.value, code: asCompound(result.code) };
}

/** `point.x` in a pattern with no default, so that nothing happens between finding it and assigning to it. */
function isPlainTarget(target: t.Node, pattern: t.Node): boolean {
  const isNamed =
    target.type === 'MemberExpression' && !target.computed && /^(Identifier|ThisExpression)$/.test(target.object.type);
  const isFlat =
    pattern.type === 'ObjectPattern' &&
    pattern.properties.every(
      (item) =>
        item.type === 'ObjectProperty' && !item.computed && /^(Identifier|MemberExpression)$/.test(item.value.type),
    );
  return isNamed && isFlat;
}

function assignPattern(ctx: Context, node: t.AssignmentExpression, pattern: t.Node, env: Env, want: Want): Result {
  const canSplit =
    want === 'effect' &&
    !ctx.at.plain &&
    targetsOf(pattern).every((target) => target.type === 'Identifier' || isPlainTarget(target, pattern));
  // `[a, b] = [b, a]` is best left as it is.
  const isSwap = unwrap(node.right).type === 'ArrayExpression';
  const right = evaluate(ctx, node.right, env, canSplit && !isSwap ? 'held' : 'value');
  const { value } = right;
  if (canSplit && isTracked(value) && (!isSwap || value.shape.values().some((item) => item.kind !== 'unknown'))) {
    bindPattern(ctx, pattern, right, env, 'assign');
    return constant(undefined);
  }
  const code = use(ctx, right);
  return { value: UNKNOWN, code: b.assign(keepPattern(ctx, pattern, env, 'assign') as t.ObjectPattern, code) };
}

export function evaluateUpdate(ctx: Context, node: t.UpdateExpression, env: Env): Result {
  const place = placeOf(ctx, unwrap(node.argument), env, true);
  const old = place.read();
  if (old?.value.kind === 'primitive' && typeof old.value.value === 'number') {
    const next = known({ ...old.value, value: old.value.value + (node.operator === '++' ? 1 : -1) });
    const assignment = { value: next.value, code: at(node, place.assign(next)) };
    return node.prefix ? assignment : after([assignment], known(old.value));
  }
  if (old) use(ctx, old);
  const value = unknown(old && typeOf(old.value) === 'number' ? 'number' : 'numeric', old && blameOf(old.value));
  const { type, operator, prefix } = node;
  const code: t.UpdateExpression = { type, operator, prefix, argument: place.keep(value) as t.Expression };
  return { value, code: note(code, { quiet: value.type === 'number' }) };
}

export function evaluateDelete(ctx: Context, target: MemberNode | t.Identifier, env: Env): Result {
  const value = unknown('boolean');
  if (!isMember(target)) {
    if (bindingOf(target, env)) return constant(false);
    return { value, code: b.unary('delete', assignVariable(ctx, target, UNKNOWN, env)) };
  }
  const reference = evaluateReference(ctx, target, env);
  if ('result' in reference) return after([reference.result], constant(true));
  const { key } = reference;
  const object = reference.object.value;
  noteWrite(ctx, object);
  if (isTracked(object) && key !== undefined && !isArrayValue(object) && canChange(ctx, object) && !object.volatile) {
    changeMember(ctx, object, key, undefined);
  } else escape(ctx, object);
  return { value, code: b.unary('delete', codeOf(reference)) };
}
