/** Unary and binary operators. */
import type { types as t } from '@babel/core';
import * as b from '../../../residual/build';
import { isComparison, negate } from '../../../residual/effects';
import { note, noteOf, variableOf } from '../../../residual/notes';
import { isMember, unwrap } from '../../../syntax/shapes';
import { foldArms, foldBinary, foldUnary } from '../../builtins/fold';
import { isConstructor } from '../../builtins/globals';
import { hoistWork, withRecipe } from '../../builtins/hoisting';
import { simplifyArithmetic } from '../../state/algebra';
import { blameFor } from '../../state/blame';
import type { Context } from '../../state/context';
import { bindingOf, type Env } from '../../state/environment';
import { escape, use } from '../../state/escape';
import { hasOwn, mayGain, rely } from '../../state/objects';
import { after, constant, known, Operands, type Want } from '../../state/operands';
import { isIdentical, isNullish, isPlain, truthiness, typeName, typeOf } from '../../state/questions';
import { InheritedShape } from '../../state/shapes';
import {
  blameOf,
  isClass,
  isInstance,
  isTracked,
  originOf,
  primitive,
  unknown,
  type Result,
  type Type,
  type Value,
} from '../../state/values';
import { symbolOf } from '../objects/members';
import { evaluateDelete } from './assignments';
import { evaluate, withContextOf } from './index';

export function evaluateUnary(ctx: Context, node: t.UnaryExpression, env: Env, want: Want): Result {
  const { operator } = node;
  if (operator === 'delete') {
    const target = unwrap(node.argument);
    if (isMember(target) || target.type === 'Identifier') return evaluateDelete(ctx, target, env);
    return after([evaluate(ctx, target, env, 'effect')], constant(true));
  }
  const wanted = operator === '!' ? 'test' : operator === 'void' ? 'effect' : 'value';
  const operand = evaluate(ctx, node.argument, env, wanted);
  const { value } = operand;
  const folded = (result: b.Primitive): Result => after([operand], known(primitive(result, originOf([value]))));
  if (operator === 'void') return folded(undefined);
  if (operator === '!') {
    const truthy = truthiness(value);
    if (truthy !== undefined) return folded(!truthy);
    // The author's own `!(a === b)` stays, but not one that inlining or pruning has made.
    const isNew = operand.code.type === 'UnaryExpression' || operand.code.loc !== unwrap(node.argument).loc;
    const code = isNew ? negate(operand.code, want === 'test') : b.unary('!', operand.code);
    return { value: unknown('boolean', blameOf(value)), code };
  }
  if (operator === 'typeof') {
    // `typeof BigInt` asks whether the engine has it.
    const name =
      value.kind === 'builtin' && isGlobalName(globalThisIn(node.argument), env) ? undefined : typeName(value);
    return name ? folded(name) : residualTypeof(node, operand, env);
  }
  const result = value.kind === 'primitive' && foldUnary(operator, value.value, ctx.limits.valueSize);
  if (result) return folded(result.value);
  const type = operator === '+' || isNumberLike(value) ? 'number' : 'numeric';
  const code = note(b.unary(operator, use(ctx, operand)), { pure: operator !== 'throw' && isNumberLike(value) });
  const hoisted = operator === '-' ? hoistWork(ctx, '', operator, [operand], () => code) : undefined;
  const outcome = unknown(type, blameFor(ctx, [value], node));
  return { value: operator === '-' ? withRecipe(ctx, outcome, operator, [operand]) : outcome, code: hoisted ?? code };
}

function globalThisIn(source: t.Node): t.Node {
  const node = unwrap(source);
  return isMember(node) && node.object.type === 'Identifier' && node.object.name === 'globalThis' ? node.object : node;
}

function isGlobalName(node: t.Node, env: Env): boolean {
  const source = unwrap(node);
  return source.type === 'Identifier' && !bindingOf(source, env);
}

function residualTypeof(node: t.UnaryExpression, operand: Result, env: Env): Result {
  const isGlobal = variableOf(operand.code)?.kind === 'global';
  const wasGlobal = isGlobalName(node.argument, env);
  // `typeof (flag && missing)` throws, and `typeof missing` does not.
  const argument = isGlobal && !wasGlobal ? b.sequence([b.literal(0), operand.code]) : operand.code;
  const value = {
    ...unknown('string', blameOf(operand.value)),
    truthy: true,
    isTypeOfObject: operand.value.kind === 'object' || undefined,
  };
  return { value, code: note(b.unary('typeof', argument), { pure: !wasGlobal }) };
}

/** Converts to a number without running code or throwing. */
function isNumberLike(value: Value): boolean {
  const type = typeOf(value);
  return type === 'number' || type === 'string' || type === 'boolean' || isNullish(value) === true;
}

export function evaluateBinary(ctx: Context, node: t.BinaryExpression, env: Env): Result {
  if (node.left.type === 'PrivateName') {
    const left = privateName(ctx, node.left, env);
    const right = use(ctx, evaluate(ctx, node.right, env));
    return { value: unknown('boolean'), code: { type: node.type, operator: 'in', left, right } };
  }
  const operands = new Operands(ctx);
  const left = operands.add(() => evaluate(ctx, node.left, env));
  const right = operands.add(() => evaluate(ctx, node.right, env));
  return applyBinary(ctx, node.operator, left, right, node);
}

export function privateName(ctx: Context, node: t.PrivateName, env: Env): t.PrivateName {
  return withContextOf(ctx, { type: 'PrivateName', id: b.name(node.id.name) }, node, env);
}

export function applyBinary(
  ctx: Context,
  operator: t.BinaryExpression['operator'],
  left: Result,
  right: Result,
  node: t.Node,
): Result {
  const [x, y] = [left.value, right.value];
  const folded =
    x.kind === 'primitive' && y.kind === 'primitive'
      ? foldBinary(operator, x.value, y.value, ctx.limits.valueSize)
      : decide(ctx, operator, x, y);
  if (folded) return after([left, right], known(primitive(folded.value, originOf([x, y]))));

  const isStrict = operator === '===' || operator === '!==';
  const isLoose = operator === '==' || operator === '!=';
  const onlyCompares = isStrict || (isLoose && (isNullish(x) === true || isNullish(y) === true));
  // Comparing an object gives nobody a hold on it.
  if (!onlyCompares || x.kind === 'function') escape(ctx, x);
  if ((!onlyCompares && operator !== 'in' && !(operator === 'instanceof' && isClass(y))) || y.kind === 'function')
    escape(ctx, y);
  // V8 turns `typeof x === 'number'` into a check of a tag, but only against a literal.
  const isTypeCheck = left.code.type === 'UnaryExpression' && left.code.operator === 'typeof' && y.kind === 'primitive';
  if (isTypeCheck && node.type === 'BinaryExpression' && node.right.type !== 'StringLiteral') ctx.record('decided');
  const type = resultType(operator, x, y);
  const code = b.binary(operator, left.code, right.code);
  if (onlyCompares || cannotThrow(operator, x, y)) note(code, { pure: true });
  const value = withRecipe(ctx, unknown(type, blameFor(ctx, [x, y], node)), operator, [left, right]);
  const spread =
    y.kind === 'primitive' &&
    typeof y.value === 'number' &&
    noteOf(right.code).constant &&
    foldArms(left.code, (arm) => foldBinary(operator, arm, y.value, ctx.limits.valueSize));
  if (spread) return { value, code: spread };
  const hoisted = type === 'number' && hoistWork(ctx, '', operator, [left, right], () => code);
  if (hoisted) return { value, code: hoisted };
  return { value, code: noteOf(left.code).comments ? code : simplifyArithmetic(code, left, right) };
}

function cannotThrow(operator: string, x: Value, y: Value): boolean {
  if (operator === 'in' || operator === 'instanceof') return false;
  if (isComparison(operator) || (operator === '+' && resultType('+', x, y) === 'string'))
    return isPlain(x) && isPlain(y);
  return isNumberLike(x) && isNumberLike(y);
}

function resultType(operator: string, x: Value, y: Value): Type {
  if (isComparison(operator)) return 'boolean';
  const types = [typeOf(x), typeOf(y)];
  if (operator === '+') {
    if (types.includes('string')) return 'string';
    if (isNumberLike(x) && isNumberLike(y)) return 'number';
    if (!types.every((type) => type === 'number' || type === 'bigint' || type === 'numeric')) return 'primitive';
  }
  // Mixing a number with a bigint throws, so one operand settles the type.
  if (operator === '>>>' || isNumberLike(x) || isNumberLike(y)) return 'number';
  return types.includes('bigint') ? 'bigint' : 'numeric';
}

/** Operators that can be decided although an operand is not a known primitive. */
function decide(ctx: Context, operator: string, x: Value, y: Value): { value: boolean } | undefined {
  let answer: boolean | undefined;
  if (operator === '===' || operator === '!==') answer = isIdentical(x, y);
  else if (operator === '==' || operator === '!=') {
    if (isNullish(x) || isNullish(y)) answer = isNullish(isNullish(x) ? y : x);
    else if (typeOf(x) === 'object' && typeOf(y) === 'object') answer = isIdentical(x, y);
  } else if (operator === 'in' && x.kind === 'primitive' && isTracked(y)) {
    const key = String(x.value);
    answer =
      hasOwn(ctx, y, key) ||
      ((y.shape.inherits(key) || mayGain(ctx, y, key) || (isInstance(y) && y.shape.doubtful.has(key))) && undefined);
  } else if (operator === 'in' && symbolOf(x) && isTracked(y) && y.shape.isPlain) {
    rely(ctx, y);
    answer = y.shape.has(symbolOf(x) as symbol);
  } else if (operator === 'instanceof' && isClass(y)) {
    if (isPlain(x) || isTracked(x)) answer = isInstance(x) && x.shape.type.shape.extends(y.shape);
  } else if (operator === 'instanceof' && y.kind === 'builtin' && isConstructor(y.path)) {
    if (isPlain(x)) answer = false;
    else if (isTracked(x) && !(x.shape instanceof InheritedShape))
      answer = !!x.shape.className && (y.path === 'Object' || y.path === x.shape.className);
  }
  return answer === undefined ? undefined : { value: operator.startsWith('!') ? !answer : answer };
}
