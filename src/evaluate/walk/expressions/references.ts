/** `object.key` as a reference: its parts evaluated, but not yet read, called or assigned. */
import type { types as t } from '@babel/core';
import * as b from '../../../residual/build';
import { isPure } from '../../../residual/effects';
import { at, note, noteOf } from '../../../residual/notes';
import { isArrayIndex, staticKey, type Member as MemberNode } from '../../../syntax/shapes';
import { builtinMember, methodOf } from '../../builtins/globals';
import { inheritanceTest } from '../../builtins/hoisting';
import { runsOnce } from '../../state/blame';
import { isChoice, MAX_CASES, offerSplit, splitOnDemand } from '../../state/choices';
import type { Context } from '../../state/context';
import { bindingOf, type Env } from '../../state/environment';
import { escape, escapeMembers, use } from '../../state/escape';
import { perhaps } from '../../state/flow';
import { builtinCode, markFixed, newObject, readKnown, rely } from '../../state/objects';
import { after, again, constant, expressionOnly, hold, insist, isShort, known, Operands } from '../../state/operands';
import { isNullish, typeOf } from '../../state/questions';
import { GetterShape, InheritedShape, primitiveInherits, TypedShape, type Key } from '../../state/shapes';
import {
  isArrayValue,
  isInstance,
  isTracked,
  primitive,
  unknown,
  UNKNOWN,
  type Member,
  type Result,
  type UnknownValue,
  type Value,
} from '../../state/values';
import { asFunction, homeFrameOf, privateKeyOf, readSpecial, specialMember, symbolOf } from '../objects/members';
import { evaluate, withContextOf } from './index';
import { privateName } from './operators';

export interface Reference {
  node: MemberNode;
  object: Result;
  /** The key, if it is known and evaluating it has no effect. */
  key?: string;
  /** The evaluated key, if it is computed. */
  computed?: Result;
  privateName?: t.PrivateName;
  /** What stands for a known symbol or private name. */
  symbol?: symbol;
  /** Its author expects that there may be no such member. */
  isOptional?: boolean;
  /** What is known of the member, if the key is not. */
  found?: Value;
  /** A `?.` right here is left to run time. */
  optional: boolean;
  /** A `?.` here or further left is left to run time. */
  open: boolean;
  operands: Operands;
}

export function evaluateObjectOf(ctx: Context, node: MemberNode, env: Env): Result {
  if (node.object.type !== 'Super') {
    const object = evaluate(ctx, node.object, env, 'held');
    return (/^(apply|call)$/.test(staticKey(node) ?? '') && asFunction(ctx, object)) || object;
  }
  insist(
    !/^(helper|inline)$/.test(homeFrameOf(env, bindingOf(node.object, env)?.scope.node)?.role ?? ''),
    'it uses `super`',
  );
  return { value: UNKNOWN, code: note(withContextOf(ctx, { type: 'Super' }, node.object, env), { constant: true }) };
}

export function makeReference(
  ctx: Context,
  node: MemberNode,
  env: Env,
  object: Result,
  optional = false,
  open = false,
): Reference {
  const operands = new Operands(ctx, [object]);
  const reference: Reference = { node, object, optional, open, operands };
  const { property } = node;
  if (property.type === 'PrivateName')
    Object.assign(reference, { privateName: privateName(ctx, property, env), symbol: privateKeyOf(property, env) });
  else if (!node.computed) reference.key = staticKey(node);
  else {
    const next = (): Result => evaluate(ctx, property, env);
    const computed = operands.add(() => {
      if (open) return perhaps(ctx, () => expressionOnly(ctx, next));
      const result = next();
      // In `code[pc++]` the key is known once its effect has been set apart.
      return result.value.kind === 'primitive' && !ctx.at.plain && isShort(result.value) ? hold(ctx, result) : result;
    });
    // An inlined call has an array for its `arguments`.
    if (node.object.type === 'Identifier' && node.object.name === 'arguments' && object.value.kind === 'object')
      insist(/^(number|numeric)$/.test(typeOf(computed.value) ?? '') || property.type === 'StringLiteral');
    use(ctx, computed);
    reference.computed = computed;
    const { child, parent } = env.scope.analysis.usage(node);
    reference.isOptional = parent.type === 'LogicalExpression' && parent.left === child && !!ctx.request.variant;
    if (isPure(computed.code)) reference.symbol = symbolOf(computed.value);
    const table = object.value;
    if (computed.value.kind === 'unknown' && isTracked(table)) computed.value.offerSplit?.();
    const isOpenKey = computed.value.kind === 'unknown' && !computed.value.lacking && !open;
    if (
      isOpenKey &&
      isTracked(table) &&
      table.shape.size <= MAX_CASES &&
      !env.scope.analysis.isTarget(node) &&
      table.shape.isOrdinary
    ) {
      const origin = ctx.request.fixed.get(table);
      const options = table.shape
        .entries()
        .map(([, member]) => (origin ? markFixed(ctx, member, member.source ?? origin) : member.value));
      const offer = { node: property, kind: 'key', table: node.object } as const;
      if (isChoice(ctx, options)) offerSplit(ctx, env.scope.analysis, offer);
      else if (options.every((item) => typeOf(item) === 'string'))
        reference.found = splitOnDemand(ctx, env.scope.analysis, UNKNOWN, options, offer);
    }
    if (computed.value.kind === 'primitive' && isPure(computed.code)) {
      reference.key = String(computed.value.value);
      if (!property.type.endsWith('Literal')) {
        ctx.record(typeof computed.value.value === 'number' ? 'lookedUp' : 'decided');
        if (object.value.kind !== 'unknown') ctx.record('dataRead');
      }
    }
  }
  return reference;
}

/** The reference as it is left to run time. */
export function codeOf(reference: Reference): MemberNode {
  const { node, object, key, computed } = reference;
  // `a[-1]` and `a[0.5]` read better than `a['-1']`.
  const isNumber = computed?.value.kind === 'primitive' && typeof computed.value.value === 'number';
  const code = b.member(object.code, (isNumber ? undefined : key) ?? computed?.code ?? '');
  if (reference.privateName) Object.assign(code, { property: reference.privateName, computed: false });
  else if (!code.property.loc) at(node.property, code.property);
  if (computed && typeOf(computed.value) === 'number' && isPure(computed.code)) note(code, { hasPlainKey: true });
  at(node, code);
  if (!reference.open) return code;
  const { optional } = reference;
  return { ...code, type: 'OptionalMemberExpression', property: code.property as t.Expression, optional };
}

export function specialAt(
  ctx: Context,
  { object, key, symbol = key, privateName, open }: Omit<Reference, 'symbol'> & { symbol?: Key },
): Member | undefined {
  return symbol === undefined || open ? undefined : specialMember(ctx, object.value, symbol, !!privateName);
}

/** The case for a key that is missing often goes on to read from `undefined`. Nothing after that need be written. */
export function throwNow(ctx: Context, read: t.Expression): Result {
  const statement = at(read, { type: 'ThrowStatement', argument: read } as const);
  ctx.emit(statement);
  const since = Math.max(0, ...ctx.at.targets.map(({ jumps }) => jumps.at(-1)?.time ?? 0));
  if (ctx.at.thrown?.arm !== ctx.at.arm) ctx.at.thrown = { statement, arm: ctx.at.arm, since };
  return { value: UNKNOWN, code: b.literal(undefined) };
}

export function isMissing(ctx: Context, value: Value): boolean {
  return ctx.at.inCase && !ctx.at.plain && isNullish(value) === true;
}

export function lackingAt({ object, computed, open }: Reference): UnknownValue['lacking'] {
  const lacking = computed?.value.kind === 'unknown' && !open ? computed.value.lacking : undefined;
  return lacking?.table === object.value ? lacking : undefined;
}

export function readReference(ctx: Context, reference: Reference): Result {
  const { object, key } = reference;
  const { value } = object;
  const lacking = lackingAt(reference);
  if (lacking?.isAbsent) return after([object], constant(undefined));
  // What it inherits is all that is left to find, so the table itself is not needed.
  if (lacking) {
    const inherited: Value = isArrayValue(value)
      ? UNKNOWN
      : { ...newObject(ctx, reference.node, new InheritedShape()), sealed: true, immutable: true, anonymous: true };
    const code = codeOf({ ...reference, object: { value, code: isArrayValue(value) ? b.array([]) : b.object([]) } });
    return after([object], { value: inherited, code: note(code, { pure: !isArrayValue(value) }) });
  }
  if (!reference.open && isMissing(ctx, value)) return throwNow(ctx, codeOf(reference));
  const special = specialAt(ctx, reference);
  if (special) return readSpecial(ctx, reference.node, object, special, () => codeOf(reference));
  const result = key === undefined ? undefined : readKnownKey(ctx, object, key);
  if (result) {
    const { code } = result;
    if (code.type === 'MemberExpression' && code.object === object.code) {
      at(reference.node.property, at(reference.node, code).property);
    }
    return result;
  }
  if (!isTracked(value)) escape(ctx, value);
  else if (value.shape instanceof TypedShape) {
    if (!reference.computed || typeOf(reference.computed.value) !== 'number') escape(ctx, value);
  } else if (key === undefined || isInstance(value) || value.shape instanceof GetterShape) escapeMembers(ctx, value);
  if (key === 'length' && (isArrayValue(value) || (value.kind === 'unknown' && value.type === 'string'))) {
    return { value: unknown('number'), code: note(codeOf(reference), { pure: !reference.open }) };
  }
  return { value: reference.found ?? UNKNOWN, code: compareKeys(ctx, reference) ?? codeOf(reference) };
}

/** Beyond this many keys, looking one up is as fast as comparing. */
const MAX_COMPARED = 12;

/** `key === 'a' ? 1 : key === 'b' ? 2 : table[key]`, for a small table of primitives: a varying name is slow to look up. */
function compareKeys(ctx: Context, reference: Reference): t.Expression | undefined {
  const { object, computed, open } = reference;
  const { value: table, code } = object;
  const isSteady = noteOf(code).constant || (noteOf(code).steady && isPure(code));
  if (
    computed?.value.kind !== 'unknown' ||
    (typeOf(computed.value) ?? 'string') !== 'string' ||
    open ||
    ctx.at.plain ||
    runsOnce(ctx)
  )
    return undefined;
  if (!isSteady || !isTracked(table) || table.volatile || !table.shape.isOrdinary || table.shape.size > MAX_COMPARED)
    return undefined;
  const rows = table.shape
    .entries()
    .flatMap(([key, { value }]) =>
      value.kind === 'primitive' && isShort(value) && !isArrayIndex(key) ? [[key, value.value] as const] : [],
    );
  if (rows.length === 0 || rows.length < table.shape.size) return undefined;
  rely(ctx, table);
  ctx.record('operationKept', rows.length);
  const key = hold(ctx, computed);
  const choose = (rest: t.Expression, [name, value]: (typeof rows)[number]): t.Expression =>
    b.conditional(note(b.binary('===', again(key).code, b.literal(name)), { pure: true }), b.literal(value), rest);
  const lookUp = codeOf({ ...reference, computed: key });
  if (!reference.isOptional) return rows.reduceRight(choose, lookUp);
  // A key that is not there is the slowest to look up.
  const isText = b.binary('===', b.unary('typeof', again(key).code), b.literal('string'));
  const isAbsent = b.logical('&&', isText, b.unary('!', b.call(inheritanceTest(ctx), [again(key).code])));
  return rows.reduceRight(choose, b.conditional(isAbsent, b.literal(undefined), lookUp));
}

/** `object[key]`, if that needs nothing from run time. */
export function readKnownKey(ctx: Context, object: Result, key: string): Result | undefined {
  const { value } = object;
  if (value.kind === 'primitive' && typeof value.value === 'string' && (key === 'length' || isArrayIndex(key))) {
    const member = key === 'length' ? value.value.length : value.value[Number(key)];
    return after([object], known(primitive(member, value.origin)));
  }
  if (value.kind === 'primitive' && /^(boolean|number|string)$/.test(typeof value.value)) {
    const method = methodOf(ctx, value, key);
    if (method) return { value: method, code: note(b.member(object.code, key), { pure: true }) };
    return primitiveInherits(key) ? undefined : after([object], known(primitive(undefined, value.origin)));
  }
  if (value.kind === 'builtin' || value.kind === 'namespace') {
    const member =
      value.kind === 'builtin' ? builtinMember(value.path, key) : ctx.constants.exported(value.module, key);
    if (!member) return undefined;
    if (value.kind === 'namespace' && member.kind === 'primitive') return after([object], known(member));
    const constant = noteOf(object.code).constant && member.kind !== 'unknown';
    return { value: member, code: note(b.member(object.code, key), { pure: true, constant }) };
  }
  const method =
    isTracked(value) && !value.shape.has(key) && value.shape.isPlain ? methodOf(ctx, value, key) : undefined;
  const code = method?.kind === 'builtin' && builtinCode(ctx, method.path);
  return method && code ? after([object], { value: method, code }) : readKnown(ctx, object, key);
}
