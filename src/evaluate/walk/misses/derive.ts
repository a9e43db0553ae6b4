/**
 * Gives each unknown result its blame. Every expression passes through here, so syntax and built-ins that the evaluator
 * has never heard of need nothing of their own.
 */
import type { types as t } from '@babel/core';
import { Definitions } from '../../../analysis/definitions';
import { memberName } from '../../../analysis/members';
import type { Analysis } from '../../../analysis/scope';
import { isCall, isMember, unwrap, type Member } from '../../../syntax/shapes';
import { someNode } from '../../../syntax/tree';
import {
  blameAsFixed,
  blameAt,
  blameFrom,
  blameOfMembers,
  choiceAt,
  isFault,
  runsOnce,
  sourceOf,
  sourceOfAll,
  type Blame,
  type Source,
} from '../../state/blame';
import type { Context } from '../../state/context';
import { typeOf } from '../../state/questions';
import { blameOf, isTracked, type Result, type UnknownValue, type Value } from '../../state/values';
import { isQuery, markState, noteLookUp } from './stays';

/** Where the inputs of an expression begin. */
export interface Start {
  count: number;
  runTimeReads: number;
}

/** These bring their own blame, or have none. */
const UNDERIVED = /^(Identifier|MetaProperty|(This|Await|Yield|Assignment|Update|Class)Expression|JSX\w+)$/;

export function derive(ctx: Context, node: t.Node, result: Result, start: Start, analysis: Analysis): Value {
  const { values, runTimeReads } = ctx.at.inputs;
  const target = targetOf(node);
  const { value } = result;
  if (target && isMember(target)) markState(ctx, values[start.count], memberName(target));
  if (value.kind !== 'unknown' || UNDERIVED.test(node.type) || unwrap(node) !== node) return value;

  const inputs = values.slice(start.count);
  const isClosed = runTimeReads === start.runTimeReads;
  const blame = isMember(node)
    ? blameForMember(ctx, node, result, inputs)
    : runsOnce(ctx)
      ? blameForConstant(ctx, node, value, inputs, isClosed, analysis)
      : (value.blame ?? (isClosed ? blameForOperation(ctx, node, { value, code: result.code }, inputs) : undefined));
  return blame === value.blame ? value : { ...value, blame, stateful: value.stateful && !blame };
}

function targetOf(node: t.Node): t.Node | undefined {
  if (node.type === 'AssignmentExpression') return unwrap(node.left);
  const isDelete = node.type === 'UnaryExpression' && node.operator === 'delete';
  return isDelete || node.type === 'UpdateExpression' ? unwrap(node.argument) : undefined;
}

function blameForMember(ctx: Context, node: Member, result: Result, [object, ...keys]: Value[]): Blame | undefined {
  const own = blameOf(result.value);
  if (own?.nature === 'data' && typeOf(result.value) && isMember(result.code)) noteLookUp(ctx, own, node, result.code);
  if (!object || (isTracked(object) && own?.code !== 'changeable-data' && (own || isOwnKey(object, node, keys))))
    return own;
  const owner = sourceOf(ctx, object);
  const key = owner && sourceOfAll(ctx, keys);
  if (object.kind === 'function' && !owner?.origin) return undefined;
  if (!owner) return object.kind === 'unknown' && object.blame?.nature === 'import' ? object.blame : own;
  if (!key) {
    const holdsData =
      object.kind === 'object'
        ? object.shape.values().some(({ kind }) => kind === 'object')
        : owner.blame?.nature === 'data';
    if (owner.blame?.nature === 'chosen') return { ...owner.blame, path: `${owner.blame.path}[]` };
    return holdsData && owner.origin ? choiceAt(node, owner.origin) : undefined;
  }
  const name = keyOf(node, keys);

  const member = object.kind === 'object' && name !== undefined ? object.shape.get(name) : undefined;
  // It would be no better known if its object were.
  if (!own && member?.value.kind === 'unknown')
    return owner.origin && !member.value.stateful
      ? blameAsFixed(member.value.blame, member.source ?? owner.origin)
      : member.value.blame;
  const blame =
    own ??
    (isFault(blameOfMembers(ctx, object))
      ? blameAt(owner.blame, name)
      : blameFrom({ ...key, origin: owner.origin ?? key.origin, blame: key.blame ?? owner.blame }, node));
  if (blame) noteLookUp(ctx, blame, node, result.code, isTracked(object));
  return blame;
}

function keyOf(node: Member, [key]: Value[]): string | undefined {
  return node.computed && key?.kind === 'primitive' ? String(key.value) : memberName(node);
}

function isOwnKey(object: Value, node: Member, keys: Value[]): boolean {
  const key = keyOf(node, keys);
  return object.kind === 'object' && key !== undefined && object.shape.has(key);
}

/** In a variant. What `new` makes there is new on each call, and so is state, unless a built-in makes it of constants. */
function blameForOperation(
  ctx: Context,
  node: t.Node,
  { value, code }: Result & { value: UnknownValue },
  inputs: Value[],
): Blame | undefined {
  const first = inputs[0] && blameOf(inputs[0]);
  // The `by` of `sort(rows).by(order)` is as much out of sight as `sort`.
  if (first?.nature === 'import' && (isCall(node) || node.type === 'NewExpression')) return first;
  const source = inputs.length > 0 ? sourceOfAll(ctx, inputs) : undefined;
  if (!source || (value.stateful && !(isBuiltIn(inputs[0]) && isMadeOfData(node, inputs)))) return undefined;
  // What a method of a held object answers may change.
  if (
    isCall(node) &&
    /^(held|parameter)$/.test(first?.nature ?? '') &&
    !(isMember(node.callee) && isQuery(memberName(node.callee)))
  )
    return undefined;
  // A call that was evaluated gives what it gives, such as a run-time value that was pushed before.
  if (isCall(node) && !isFault(source.blame) && !someNode(code, ({ loc }) => loc === node.loc)) return undefined;
  // What it is given escapes to it, but that is not why it stays.
  const blame = blameFrom(
    source.blame?.code === 'changeable-data' && source.blame.cause === node ? { origin: source.origin } : source,
    node,
  );
  return blame.root === node ? { ...blame, ...explain(node, inputs) } : { ...blame, type: undefined };
}

/** In code that runs once. A value is constant there unless run-time state was read for it, whatever loops were kept. */
function blameForConstant(
  ctx: Context,
  node: t.Node,
  value: UnknownValue,
  inputs: Value[],
  isClosed: boolean,
  analysis: Analysis,
): Blame | undefined {
  const [callee] = inputs;
  const isNew = node.type === 'NewExpression';
  const isMade = isNew || isCall(node) || node.type === 'TaggedTemplateExpression';
  const [type] = isNew ? new Definitions(ctx.constants.surroundings.modules).of(node.callee, analysis) : [];
  const made: Blame = {
    code: 'not-folded',
    nature: type ? 'data' : 'built-in',
    root: node,
    cause: node,
    path: '',
    type,
  };
  if (!isClosed)
    return type || (isNew && isMadeOfData(node, inputs))
      ? { ...made, code: 'unknown-flag', nature: 'held' }
      : inputs.map(blameOf).find((item) => item?.code === 'unknown-flag');

  const unread = callee && blameOf(callee);
  if (isMade && unread?.whyUnread) {
    if (isCall(node) && node.callee.type === 'Identifier' && node.callee.name === 'require') return unread;
    return isMadeOfData(node, inputs) ? { ...made, nature: 'unseen', ...unread.whyUnread() } : undefined;
  }
  if (type) return { ...made, ...INSTANCE };
  if (isNew && !isMadeOfData(node, inputs)) return undefined;
  if (value.blame && value.blame.root !== node) return value.blame;

  const sources = inputs.map((item): Source | undefined => sourceOf(ctx, item));
  const blames = sources.map((item) => item?.blame);
  // The last thing that an attempt to follow a call has evaluated is what it returns.
  const inner = callee?.kind === 'function' && isCall(node) ? blames.findLast(isFault) : blames.find(isFault);
  if (callee?.kind === 'function' && isCall(node) && (inputs.at(-1) as UnknownValue).stateful) return undefined;
  if (inner && !isNew && node.type !== 'TaggedTemplateExpression') return inner;
  const name =
    blames.find((item) => item?.nature === (isMade ? undefined : 'import')) ??
    (isMade ? undefined : blames.find(Boolean));
  if (name) return name;
  const isOwn = callee?.kind === 'function' && isMade;
  return { ...made, nature: isOwn || node.type === 'ObjectExpression' ? 'data' : 'built-in', ...explain(node, inputs) };
}

function isBuiltIn(value: Value | undefined): boolean {
  return value?.kind === 'builtin' || (value?.kind === 'unknown' && value.blame?.nature === 'standard');
}

/** `new Set(['a'])` and `new RegExp('a')` hold constants. `new Map()` and `new Float64Array(9)` are there to be filled. */
function isMadeOfData(node: t.Node, [callee, ...args]: Value[]): boolean {
  if (node.type === 'NewExpression' && callee?.kind === 'builtin' && /Error$|^(Date|Promise)$/.test(callee.path))
    return false;
  return args.some((item) =>
    item.kind === 'primitive'
      ? typeof item.value === 'string'
      : item.kind === 'object'
        ? item.shape.size > 0
        : isFault(blameOf(item)) && item.kind === 'unknown' && item.type !== 'number',
  );
}

const INSTANCE = {
  detail: 'is an instance of a class, and those are not evaluated',
  remedy: 'Pass a plain object, and write its methods as functions that take it.',
};

/** The words for the kinds of syntax that are often met. Anything else gets the catalogue's. */
function explain(node: t.Node, [callee]: Value[]): Partial<Blame> {
  const name = callee?.kind === 'builtin' ? callee.path : '';
  if (node.type === 'ObjectExpression') {
    return {
      detail: 'has an accessor, a prototype, or a key or spread that is not known',
      remedy: 'Keep the flags in a literal of their own, with plain keys and values.',
    };
  }
  if (node.type === 'TaggedTemplateExpression')
    return {
      detail: 'is a tagged template, and those are not evaluated',
      remedy: 'Call the tag as a function, with an array of strings.',
    };
  if (node.type === 'RegExpLiteral' || name === 'RegExp') {
    return {
      detail: 'is a regular expression that is built, shared or keeps a position',
      remedy: 'Write it as a literal where it is used, with `test`, `match`, `split` or `replace`.',
    };
  }
  if (isCall(node) && isMember(node.callee) && memberName(node.callee) === 'bind')
    return {
      detail: 'is a bound function, and those are not followed',
      remedy: 'Use `specialize` in place of `bind`.',
    };
  if (name === 'Symbol') return { detail: 'is a symbol, and those are not evaluated', remedy: 'Use a string.' };
  if (node.type === 'NewExpression')
    return {
      detail: 'is made by a constructor that is not evaluated',
      remedy: 'Write the data as an array or a plain object.',
    };
  return callee?.kind === 'function' && isCall(node)
    ? {
        detail: 'cannot be worked out at build time',
        remedy: 'Write its result out as a literal. `explain --trace` shows what stopped it.',
      }
    : {};
}
