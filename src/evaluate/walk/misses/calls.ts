/** Notes a call that stays, if it works on constants alone or is handed some. */
import type { types as t } from '@babel/core';
import { isMutator, usesOuterState } from '../../../analysis/state';
import type { Stay } from '../../../diagnostics/catalogue';
import { IN_PACKAGE, WHY, type Why } from '../../../diagnostics/causes';
import { ARRAY, FACTS, STRING } from '../../builtins/table';
import { isRootedInLibrary } from '../../proofs/libraries';
import {
  blameFrom,
  isFault,
  newBlame,
  runsOnce,
  sourceOf,
  sourceOfAll,
  type Blame,
  type Source,
} from '../../state/blame';
import type { Context } from '../../state/context';
import { isInLibrary } from '../../state/surroundings';
import { blameOf, isTracked, type Value } from '../../state/values';
import { noteHandover } from './handover';
import { markState, noteLoop } from './stays';

/** A call that is left to run time. */
export interface LeftCall {
  node: t.Node;
  callee: Value;
  receiver?: Value;
  /** The method's name. */
  key?: string;
  args: readonly Value[];
  /** Its result is not used. */
  isEffect: boolean;
  /** Why a known function was not followed, if that hides from it what is known. */
  obstacle?: Why;
  /** It is a call of a helper, which has been told all that is known. */
  isHelper?: boolean;
}

/** Call it before the operands escape. */
export function noteCall(ctx: Context, call: LeftCall): void {
  if (call.receiver?.kind === 'function' && call.key === 'call')
    return noteCall(ctx, {
      ...call,
      callee: call.receiver,
      receiver: undefined,
      args: call.args.slice(1),
      obstacle: WHY.spread,
    });
  if (varies(call)) ctx.at.inputs.runTimeReads++;
  if (runsOnce(ctx)) return;
  const subject = call.receiver ?? call.callee;
  const source = sourceOf(ctx, subject);
  const { nature, root, type } = source?.blame ?? {};
  // Why else would a method be called, whose result is not used?
  const mayChange = call.isEffect && (nature === 'built-in' || (nature === 'unseen' && root?.type === 'NewExpression'));
  if (call.receiver && (mayChange || (isMutator(call.key) && !(type && source?.blame?.path === ''))) && !visits(call))
    return markState(ctx, subject);
  if (!source?.origin && !isFault(source?.blame) && !call.args.some((value) => sourceOf(ctx, value)?.origin)) return;
  noteLibrary(ctx, call);
  if (noteHandover(ctx, call, source)) return;
  if (source && source.blame?.code !== 'unknown-flag') noteMethod(ctx, call, source);
  else if (visits(call) && call.receiver) noteLoop(ctx, call.receiver, call.node, call.node);
  else noteUnseen(ctx, call);
}

/** A library was listed so that its code would be followed. */
function noteLibrary(ctx: Context, call: LeftCall): void {
  const { node, args, receiver, key, obstacle = WHY.inLibrary, isEffect, isHelper } = call;
  const { surroundings } = ctx.constants;
  const origin = args.map((value) => sourceOf(ctx, value)?.origin).find(Boolean);
  if (origin && !isEffect && !isHelper && isRootedInLibrary(node, ctx.moment.analysis, surroundings))
    leave(ctx, call, newBlame('not-followed', 'data', node, { origin, ...obstacle, remedy: IN_PACKAGE }), true);
  const { callee } = call;
  const owner = receiver && sourceOf(ctx, receiver)?.origin;
  const isStuck =
    callee.kind === 'function' &&
    !!call.obstacle &&
    isInLibrary(callee.node, surroundings) &&
    isInLibrary(node, surroundings);
  const isConstant = !isEffect && !!origin && args.every((value) => value.kind === 'primitive');
  if (isStuck && (isConstant || (owner && obstacle === WHY.unreachable)))
    leave(
      ctx,
      call,
      newBlame('not-followed', 'data', node, { origin: owner ?? origin, ...obstacle, remedy: IN_PACKAGE }),
    );
  const isParsed = receiver?.kind === 'primitive' && receiver.origin && FACTS.get(`${STRING}.${key}`)?.takesPattern;
  if (isParsed && isInLibrary(node, surroundings))
    leave(ctx, call, newBlame('not-folded', 'built-in', node, { origin: receiver.origin }));
}

/** Whether the same operands may give another answer next time. */
function varies({ node, callee, receiver, key, args }: LeftCall): boolean {
  const own = receiver?.kind === 'object' ? (receiver.shape.get(key ?? '')?.value ?? callee) : callee;
  if (own.kind === 'function') return usesOuterState(own.node, own.env.scope.analysis);
  const path = callee.kind === 'builtin' ? callee.path : receiver?.kind === 'builtin' ? `${receiver.path}.${key}` : '';
  return FACTS.get(path)?.varies === true && !(node.type === 'NewExpression' && args.length > 0);
}

function visits({ key }: LeftCall): boolean {
  return /^(each|fold)$/.test(FACTS.get(`${ARRAY}.${key}`)?.calls ?? '');
}

/** Whether a method of this name may be a built-in's. */
export function isQuery(key: string | undefined): boolean {
  return [ARRAY, STRING, 'Map.prototype', 'RegExp.prototype'].some((owner) => FACTS.has(`${owner}.${key}`));
}

function leave(ctx: Context, { node, receiver }: LeftCall, blame: Blame, isWeak = false): void {
  const kind: Stay['kind'] =
    receiver && receiver.kind !== 'builtin' && blame.code !== 'not-followed' ? 'method call' : 'call';
  ctx.leave({ kind, node, blame, marks: [node.loc], isWeak });
}

/** A call of a built-in, or of something that is constant but not known. */
function noteMethod(ctx: Context, call: LeftCall, { origin, blame }: Source): void {
  const { node, callee, receiver, key, args, isEffect } = call;
  if (visits(call) && receiver) return noteLoop(ctx, receiver, node, node);
  const all = sourceOfAll(ctx, [receiver ?? callee, ...args]);
  if (blame?.nature === 'data' || blame?.nature === 'unseen' || (blame?.nature === 'chosen' && receiver)) {
    // By hand, too, `list.includes(x)` and `table.get(x)` would stay.
    if (origin && (all || !isQuery(key)) && !(isEffect && blame.nature === 'unseen'))
      leave(ctx, call, blame, blame.nature === 'unseen' || (isEffect && blame.nature === 'data'));
    return;
  }
  const whole = all?.origin && blameFrom(all, node);
  if ((whole?.nature === 'built-in' || whole?.nature === 'data') && !isEffect && !varies(call) && !allocates(call))
    leave(ctx, call, whole);
}

/** A new array or error has to be made on each call. A `Set` or a pattern of constants does not. */
function allocates({ node, callee }: LeftCall): boolean {
  const path = callee.kind === 'builtin' ? callee.path : '';
  if (node.type === 'NewExpression') return !/^(Map|RegExp|Set)$/.test(path) && blameOf(callee)?.nature !== 'standard';
  return /^(Array|Symbol|\w*Error|Object\.(assign|create|freeze))$/.test(path);
}

/** Constants are handed to code that cannot be seen. */
function noteUnseen(ctx: Context, call: LeftCall): void {
  const { node, key, args, isEffect } = call;
  const { whyUnread, nature } = blameOf(call.receiver ?? call.callee) ?? {};
  // `console.log(flags)`, `fetch(url, options)` and `list.concat(defaults)` are what they seem.
  if (!whyUnread && (nature === 'import' || isEffect || isQuery(key))) return;
  for (const value of args) {
    const { origin, blame } = sourceOf(ctx, value) ?? {};
    const isData = isTracked(value) ? value.shape.size > 0 : blame?.nature === 'data' || blame?.nature === 'unseen';
    if (origin && (isData || (whyUnread && !isEffect && value.kind === 'primitive')))
      return leave(ctx, call, newBlame('not-followed', 'data', node, { origin, ...whyUnread?.() }), true);
  }
}
