/** Notes the loops, look-ups and calls that stay though they rest on constants alone. `Context.fork` notes the branches. */
import type { types as t } from '@babel/core';
import { isMutator, usesOuterState } from '../../../analysis/state';
import type { Stay } from '../../../diagnostics/catalogue';
import { ARRAY, FACTS, STRING } from '../../builtins/table';
import {
  blameAt,
  blameFrom,
  blameOfMembers,
  isFault,
  runsOnce,
  sourceOf,
  sourceOfAll,
  type Blame,
  type Leftover,
  type Source,
} from '../../state/blame';
import type { Context } from '../../state/context';
import { blameOf, hasLocals, isTracked, type FunctionValue, type Value } from '../../state/values';
import { Reliance, type Callee, type Given } from './reliance';

/** The variant changes this value, or its member `key`. It was held for that, and none of its uses is a miss. */
export function markState(ctx: Context, value: Value | undefined, key?: string): void {
  const blame = value && !runsOnce(ctx) ? blameAt(blameOfMembers(ctx, value), key) : undefined;
  if (isFault(blame)) ctx.journal.state.push(blame);
}

/** `isOfTable`: the object is known, and the key is not. */
export function noteLookUp(ctx: Context, blame: Blame, node: t.Node, code: t.Node, isOfTable = false): void {
  const counts = blame.nature === 'data' || (isOfTable && blame.nature !== 'parameter' && blame.nature !== 'chosen');
  if (counts && blame.origin) ctx.leave({ kind: 'look-up', node, blame, marks: [node.loc, code.loc] });
}

/** A loop stays, and `value` is its subject or a test that stopped its unrolling. */
export function noteLoop(ctx: Context, value: Value, node: t.Node, loop: t.Node): void {
  const source = sourceOf(ctx, value);
  const blame = source && (source.blame || source.origin) ? blameFrom(source, loop) : undefined;
  if (blame && blame.nature !== 'parameter') ctx.leave({ kind: 'loop', node, blame, marks: [loop.loc] });
}

/** A call that is left to run time. */
export interface LeftCall {
  node: t.Node;
  callee: Value;
  receiver?: Value;
  /** The method's name. */
  key?: string;
  args: readonly Value[];
  isEffect: boolean;
  /** Why a known function was not followed, if that hides from it what is known. */
  obstacle?: Pick<Blame, 'detail' | 'remedy'>;
}

/** Call it before the operands escape. */
export function noteCall(ctx: Context, call: LeftCall): void {
  if (varies(call)) ctx.at.inputs.runTimeReads++;
  if (runsOnce(ctx)) return;
  const subject = call.receiver ?? call.callee;
  const source = sourceOf(ctx, subject);
  const args = call.args.map((value) => sourceOf(ctx, value));
  if (call.receiver && (isMutator(call.key) || (call.isEffect && source?.blame?.nature === 'unseen')))
    return markState(ctx, subject);
  if (!source?.origin && !isFault(source?.blame) && !args.some((item) => item?.origin)) return;

  const callee = visibleCallee(ctx, call, source);
  if (callee) noteVisible(ctx, call, callee, source, args);
  else if (!(source && noteMethod(ctx, call, source))) noteUnseen(ctx, call, args);
}

/** Whether the same operands may give another answer next time. */
function varies({ callee, receiver, key }: LeftCall): boolean {
  if (callee.kind === 'function') return usesOuterState(callee.node, callee.env.scope.analysis);
  const path = callee.kind === 'builtin' ? callee.path : receiver?.kind === 'builtin' ? `${receiver.path}.${key}` : '';
  return FACTS.get(path)?.varies === true;
}

function leave(ctx: Context, { node }: LeftCall, stay: Stay['kind'] | Stay, blame: Blame, isWeak = false): void {
  const place = typeof stay === 'string' ? { kind: stay, node } : stay;
  ctx.leave({ ...place, blame, marks: [node.loc], isWeak } satisfies Leftover);
}

const reliances = new WeakMap<object, Reliance>();

function relianceIn({ constants }: Context): Reliance {
  const reliance = reliances.get(constants) ?? new Reliance(constants.surroundings.modules);
  reliances.set(constants, reliance);
  return reliance;
}

function calleeOf({ node, env }: FunctionValue): Callee {
  return { fn: node, analysis: env.scope.analysis };
}

/** The function that will run, if its source can be read. */
function visibleCallee(ctx: Context, call: LeftCall, source: Source | undefined): Callee | undefined {
  const { node, callee, receiver, key } = call;
  const own = receiver?.kind === 'object' && key !== undefined ? receiver.shape.get(key)?.value : callee;

  if (own?.kind === 'function') return calleeOf(own);
  const { type, path } = source?.blame ?? {};
  return type && path === ''
    ? relianceIn(ctx).method(type, node.type === 'NewExpression' ? 'constructor' : key)
    : undefined;
}

const CLASS = {
  detail: 'belongs to a class, and those are not evaluated',
  remedy: 'Write it as a plain function.',
};

function noteVisible(
  ctx: Context,
  call: LeftCall,
  callee: Callee,
  subject: Source | undefined,
  args: (Source | undefined)[],
): void {
  const { node, receiver } = call;
  const obstacle =
    call.callee.kind === 'function' && node.type !== 'NewExpression'
      ? call.obstacle
      : isFault(subject?.blame) && !subject.blame.type
        ? undefined
        : CLASS;
  const look = (given: Given, source: Source | undefined, value: Value): void => {
    const { origin, blame: own } = source ?? {};
    const cause: Blame | undefined = obstacle &&
      origin && { code: 'not-followed', nature: 'data', root: node, cause: node, path: '', origin, ...obstacle };
    const blame = isFault(own) ? own : cause;
    if (!blame || !origin) return;
    const stay = relianceIn(ctx).of(callee, given, given === 'this' ? blame.type : undefined);
    // A logger reads its prefix too.
    const readsData = blame.nature === 'data' && value.kind !== 'primitive' && !(call.isEffect && given === 'this');
    const counts = stay?.kind === 'look-up' ? readsData : stay?.kind === 'branch' || blame.nature !== 'parameter';
    if (stay && counts) leave(ctx, call, stay, blame);
    else if (node.type === 'NewExpression' && blame === cause && value.kind !== 'primitive')
      leave(ctx, call, 'call', blame, true);
  };
  if (receiver) look('this', subject, receiver);
  else if (call.callee.kind === 'function') noteClosure(ctx, node, call.callee, call.obstacle);
  call.args.forEach((value, i) => value.kind !== 'function' && look(i, args[i], value));
}

const MADE_ELSEWHERE = {
  detail: 'is a closure that was made outside the call, so what it closes over is not known',
  remedy: 'Write the expression that makes it in the call of `specialize`.',
};

/** A closure among the fixed arguments stays as it is. Says whether that leaves work on what it closes over. */
export function noteClosure(ctx: Context, node: t.Node, fn: FunctionValue, obstacle?: LeftCall['obstacle']): boolean {
  const origin = hasLocals(fn) ? ctx.request.fixed.get(fn) : undefined;
  const why = fn.sealed ? MADE_ELSEWHERE : obstacle;
  const stay = origin && why && relianceIn(ctx).of(calleeOf(fn), capturedBy(fn));
  if (!stay) return false;
  const blame: Blame = { code: 'not-followed', nature: 'data', root: node, cause: node, path: '', origin, ...why };
  ctx.leave({ ...stay, blame, marks: [node.loc] });
  return true;
}

function capturedBy({ env }: FunctionValue): Given {
  const cells = [];
  for (let at: typeof env | undefined = env; at; at = at.parent) cells.push(...at.cells.values());
  return cells.filter(({ constant, value }) => constant && value?.kind !== 'unknown').map(({ binding }) => binding);
}

/** A call of a built-in, or of something that is itself constant but not known. Says whether that settles it. */
function noteMethod(ctx: Context, call: LeftCall, source: Source): boolean {
  const { node, callee, receiver, key, args } = call;
  const kind = receiver && receiver.kind !== 'builtin' ? 'method call' : 'call';
  const { nature } = source.blame ?? {};
  const builtin = callee.kind === 'builtin' ? FACTS.get(callee.path) : undefined;
  const visits = /^(each|fold)$/.test((builtin ?? FACTS.get(`${ARRAY}.${key}`))?.calls ?? '');
  if (visits && receiver) {
    noteLoop(ctx, receiver, node, node);
    return true;
  }
  if (nature === 'data' || nature === 'unseen' || (nature === 'chosen' && receiver)) {
    // By hand, too, `list.includes(x)` and `table.get(x)` would stay.
    if (source.origin && !(isQuery(key) && !sourceOfAll(ctx, args)))
      leave(ctx, call, kind, source.blame as Blame, nature === 'unseen' || (call.isEffect && nature === 'data'));
    return true;
  }
  const all = sourceOfAll(ctx, [receiver ?? callee, ...args]);
  const blame = all?.origin && blameFrom(all, node);
  // A new array or error has to be made on each call.
  const isFresh =
    node.type === 'NewExpression' &&
    !(callee.kind === 'builtin' && /^(Map|RegExp|Set)$/.test(callee.path)) &&
    nature !== 'standard';
  const isWork =
    !varies(call) &&
    !isFresh &&
    !call.isEffect &&
    !(
      callee.kind === 'builtin' && /^(Array|Symbol|\w*Error|Object\.(create|freeze|assign))$|^Promise/.test(callee.path)
    );
  if (blame && isWork && (blame.nature === 'built-in' || blame.nature === 'data')) leave(ctx, call, kind, blame);
  return nature !== 'held' && nature !== 'parameter' && nature !== 'chosen';
}

/** Whether a method of this name may be a built-in's. */
export function isQuery(key: string | undefined): boolean {
  return [ARRAY, STRING, 'Map.prototype', 'RegExp.prototype'].some((owner) => FACTS.has(`${owner}.${key}`));
}

/** Constants are handed to code that cannot be seen. */
function noteUnseen(ctx: Context, call: LeftCall, args: (Source | undefined)[]): void {
  const { node, key, isEffect } = call;
  const { whyUnread } = blameOf(call.receiver ?? call.callee) ?? {};
  const isImport = !!whyUnread;
  // `console.log(flags)` and `list.concat(defaults)` are what they seem.
  if (!isImport && (isEffect || isQuery(key))) return;
  const given = args.find((source, i) => {
    const value = call.args[i] as Value;
    const isData = isTracked(value) ? value.shape.size > 0 : /^(data|unseen)$/.test(source?.blame?.nature ?? '');
    return source?.origin && (isData || (isImport && !isEffect && value.kind === 'primitive'));
  });
  if (!given) return;

  const blame: Blame = {
    code: 'not-followed',
    nature: 'data',
    root: node,
    cause: node,
    path: '',
    origin: given.origin,
  };
  leave(ctx, call, 'call', { ...blame, ...whyUnread?.() }, true);
}

/** A fixed argument goes into `holder`, a rest parameter or `arguments`, among run-time ones. */
export function noteHidden(ctx: Context, value: Value, holder: t.Node): void {
  const { origin, blame } = sourceOf(ctx, value) ?? {};
  if (!origin || blame) return;
  ctx.journal.leftovers.push({
    kind: 'look-up',
    node: holder,
    blame: {
      ...blameFrom({ origin }, holder),
      detail: 'mixes it with the arguments of each call',
      remedy: 'Give it a parameter of its own.',
    },
    marks: [holder.loc],
    isWeak: true,
  });
}
