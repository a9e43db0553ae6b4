/** Members and calls, which are evaluated together because one `?.` can skip any number of them. */
import type { types as t } from '@babel/core';
import { isIteratedAtOnce } from '../../../analysis/functions';
import type { Analysis } from '../../../analysis/scope';
import * as b from '../../../residual/build';
import { at, variableOf } from '../../../residual/notes';
import { isFunction, isMember, unwrap, type Call as CallNode, type Member as MemberNode } from '../../../syntax/shapes';
import { methodOf } from '../../builtins/globals';
import { factsAt, STRING } from '../../builtins/table';
import { blameFrom, sourceOf } from '../../state/blame';
import { asCallee, ignoresReceiver, isTableOfFunctions } from '../../state/calls';
import type { Context } from '../../state/context';
import { bindingOf, lookup, type Env } from '../../state/environment';
import { escape, escapeMembers, use } from '../../state/escape';
import { perhaps } from '../../state/flow';
import { memberOf } from '../../state/objects';
import { after, constant, insist, Operands, type Want } from '../../state/operands';
import { isNullish } from '../../state/questions';
import {
  blameOf,
  isArrayValue,
  isOpaque,
  isTracked,
  UNKNOWN,
  unknown,
  type Result,
  type Value,
} from '../../state/values';
import { readShiftedArgument } from '../functions/arguments';
import { applyCall, evaluateArguments, evaluateArgumentsInPlace, useArguments } from '../functions/calls';
import { countSelection, fuseFilter } from '../functions/filters';
import { callRegistered } from '../functions/registries';
import { splitCall, splitReceiver } from '../functions/split';
import { noteCall, type LeftCall } from '../misses/calls';
import { noteLookUp } from '../misses/stays';
import { callSuper, readPrototypeMember } from '../objects/members';
import { readMerged } from '../objects/merges';
import { evaluate, withContextOf } from './index';
import {
  codeOf,
  evaluateObjectOf,
  isMissing,
  lackingAt,
  makeReference,
  readReference,
  specialAt,
  throwNow,
  type Reference,
} from './references';

/** A chain so far. `open`: a `?.` in it is left to run time. `short`: one is known to skip the rest. */
interface Link {
  result: Result;
  open?: boolean;
  short?: boolean;
}

export function evaluateChain(ctx: Context, node: MemberNode | CallNode, env: Env, want: Want): Result {
  return evaluateLink(ctx, node, env, want).result;
}

function evaluateLink(ctx: Context, node: MemberNode | CallNode, env: Env, want: Want): Link {
  if (!isMember(node)) return evaluateCall(ctx, node, env, want);
  const direct =
    readShiftedArgument(ctx, node, env) ??
    readPrototypeMember(ctx, node, env) ??
    countSelection(node, env) ??
    readMerged(ctx, node, env);
  if (direct) return { result: direct };
  const reference = evaluateReference(ctx, node, env);
  return 'result' in reference ? reference : { result: readReference(ctx, reference), open: reference.open };
}

/** The part of the same chain that is to the left of `node`. Parentheses end a chain. */
function previousLink(node: MemberNode | CallNode): t.OptionalMemberExpression | t.OptionalCallExpression | undefined {
  if (node.type === 'MemberExpression' || node.type === 'CallExpression') return undefined;
  let inner: t.Node = isMember(node) ? node.object : node.callee;
  while (inner.type === 'TSNonNullExpression') inner = inner.expression;
  return inner.type === 'OptionalMemberExpression' || inner.type === 'OptionalCallExpression' ? inner : undefined;
}

function skipped(ctx: Context, base: Result): Link {
  ctx.record('decided');
  return { result: after([base], constant(undefined)), short: true };
}

export function evaluateReference(ctx: Context, node: MemberNode, env: Env): Reference | Link {
  const previous = previousLink(node);
  const base = previous ? evaluateLink(ctx, previous, env, 'held') : { result: evaluateObjectOf(ctx, node, env) };
  if (base.short) return base;
  const nullish = node.optional ? isNullish(base.result.value) : false;
  if (nullish) return skipped(ctx, base.result);
  const optional = nullish === undefined;
  return makeReference(ctx, node, env, base.result, optional, optional || base.open === true);
}

function evaluateCall(ctx: Context, node: CallNode, env: Env, want: Want): Link {
  const source = unwrap(node.callee);
  const previous = previousLink(node);
  const inherited = callSuper(ctx, node, source, env, want);
  if (inherited) return { result: inherited };
  if (source.type === 'Super' || source.type === 'Import') {
    const callee =
      source.type === 'Super' ? withContextOf(ctx, { type: source.type }, source, env) : { type: source.type };
    return leaveCall(ctx, node, env, callee, false, false, { callee: UNKNOWN, isEffect: true });
  }
  if (!isMember(source)) {
    const base = previous ? evaluateLink(ctx, previous, env, 'value') : { result: evaluate(ctx, source, env) };
    return base.short ? base : callValue(ctx, node, env, base.result, base.open === true, want);
  }

  const parted =
    splitReceiver(ctx, node, source, env, want) ??
    fuseFilter(ctx, node, source, env) ??
    callRegistered(ctx, node, source, env, want);
  if (parted) return { result: parted };
  const reference = evaluateReference(ctx, source, env);
  if ('result' in reference) return previous ? reference : callValue(ctx, node, env, reference.result, false, want);
  const { object, key } = reference;
  if (
    object.value.kind === 'unknown' &&
    (node.arguments.every(({ type }) => type.endsWith('Literal')) || factsAt(source, STRING)?.takesPattern)
  )
    object.value.offerSplit?.();
  if (!reference.open && isMissing(ctx, object.value)) return { result: throwNow(ctx, codeOf(reference)) };
  const lacking = lackingAt(reference);
  if (lacking?.isAbsent && node.optional) return skipped(ctx, object);
  const special = specialAt(ctx, reference);
  const method = special
    ? special.accessor
      ? UNKNOWN
      : special.value
    : reference.open || key === undefined
      ? UNKNOWN
      : peek(ctx, object.value, key);
  // Any other `apply` could tell the array of an inlined call from its `arguments`.
  const list =
    key === 'apply' && method.kind !== 'builtin' && node.arguments[1]
      ? lookup(bindingOf(node.arguments[1], env), env).cell
      : undefined;
  insist(
    ![list?.value, ...(list?.held ?? [])].some(
      (value) => value?.kind === 'object' && isFunction(value.site) && isArrayValue(value),
    ),
    'it passes `arguments` on',
  );
  if (ignoresReceiver(method) || (node.optional && isNullish(method))) {
    return callValue(ctx, node, env, readReference(ctx, reference), false, want, true);
  }
  if (method.kind === 'function' || method.kind === 'builtin') {
    // An own method must be looked up before the arguments can replace it.
    const isFixed =
      method.kind === 'builtin'
        ? !special && !(isTracked(object.value) && object.value.shape.has(key ?? ''))
        : !!method.home && !!special;
    const args = isFixed
      ? evaluateArguments(ctx, node, env, reference.operands, 'held')
      : evaluateArgumentsInPlace(ctx, node, env);
    const callee = { value: method, code: b.literal(undefined) };
    return {
      result: applyCall(ctx, {
        node,
        callee,
        receiver: object,
        method: () => codeOf(reference),
        args,
        want,
        isIteratedAtOnce: isIteratedAtOnce(node, env.scope.analysis),
        analysis: analysisFor(node, env),
      }),
    };
  }
  if (object.value.kind === 'primitive' || isOpaque(object.value))
    ctx.decide('left', node, 'this method is never evaluated');

  const target = methodTarget(ctx, reference, want === 'effect');
  if (key === undefined && isTableOfFunctions(object.value)) {
    if (!lacking) escapeMembers(ctx, object.value);
  } else if (!lacking?.isAbsent) escape(ctx, object.value);
  return leaveCall(
    ctx,
    node,
    env,
    codeOf(reference),
    node.optional === true,
    previous !== undefined && reference.open,
    target,
  );
}

type Target = Omit<LeftCall, 'node' | 'args'>;

/** What is called, as it is before the receiver escapes: that is not why the method is unknown. */
function methodTarget(ctx: Context, { node, object, key, computed }: Reference, isEffect: boolean): Target {
  const { value } = object;
  if (!isTracked(value)) return { callee: UNKNOWN, receiver: value, key, isEffect };
  const source = sourceOf(ctx, value);
  const blame = computed && blameOf(computed.value);
  if (blame) noteLookUp(ctx, blame, node, node, true);
  if (key === undefined || !source || value.shape.has(key))
    return { callee: key === undefined ? UNKNOWN : peek(ctx, value, key), isEffect };
  return { callee: UNKNOWN, receiver: unknown('object', source.origin && blameFrom(source, node)), key, isEffect };
}

function analysisFor(node: CallNode, env: Env): Analysis | undefined {
  return node.type === 'CallExpression' ? env.scope.analysis : undefined;
}

/** What a method is, without reading it. */
function peek(ctx: Context, object: Value, key: string): Value {
  if (object.kind === 'namespace') return ctx.constants.exported(object.module, key) ?? UNKNOWN;
  return (isTracked(object) ? memberOf(ctx, object, key)?.value : undefined) ?? methodOf(ctx, object, key) ?? UNKNOWN;
}

function callValue(
  ctx: Context,
  node: CallNode,
  env: Env,
  callee: Result,
  open: boolean,
  want: Want,
  wasMethod = false,
): Link {
  const nullish = node.optional ? isNullish(callee.value) : false;
  if (nullish) return skipped(ctx, callee);
  const isMissable = callee.value.kind === 'unknown' && variableOf(callee.code)?.kind === 'global';
  if (open || nullish === undefined || isMissable) {
    const code = use(ctx, callee);
    const kept = open && code.type === 'OptionalCallExpression' ? code : asCallee(code);

    return leaveCall(ctx, node, env, kept, nullish === undefined, open, {
      callee: callee.value,
      isEffect: want === 'effect',
    });
  }
  const split = splitCall(ctx, node, env, callee, want);
  if (split) return { result: split };
  const wanted = callee.value.kind === 'unknown' ? 'value' : 'held';
  const args = evaluateArguments(ctx, node, env, new Operands(ctx, [callee]), wanted);
  return {
    result: applyCall(ctx, { node, callee, args, want, keepsMember: wasMethod, analysis: analysisFor(node, env) }),
  };
}

/** A call of something unknown, where the callee cannot be moved to a temporary. */
function leaveCall(
  ctx: Context,
  node: CallNode,
  env: Env,
  callee: t.Node,
  optional: boolean,
  open: boolean,
  target: Target,
): Link {
  const evaluateAll = (): Result[] => evaluateArgumentsInPlace(ctx, node, env);
  const operands = optional || open ? perhaps(ctx, evaluateAll) : evaluateAll();
  noteCall(ctx, { node, args: operands.map(({ value }) => value), ...target });
  const code = at(node, b.call(callee as t.Expression, useArguments(ctx, operands)));
  if (!optional && !open) return { result: { value: UNKNOWN, code } };
  const link = { ...code, type: 'OptionalCallExpression', callee: callee as t.Expression, optional } as const;
  return { result: { value: UNKNOWN, code: link }, open: true };
}
