/**
 * Gives each unknown result its blame. Every expression passes through here, so syntax and built-ins that the evaluator
 * has never heard of need nothing of their own.
 */
import type { types as t } from '@babel/core';
import { Definitions } from '../../../analysis/definitions';
import { memberName } from '../../../analysis/members';
import type { Analysis } from '../../../analysis/scope';
import { WHY, type Why } from '../../../diagnostics/causes';
import { isCall, isMember, unwrap } from '../../../syntax/shapes';
import { someNode } from '../../../syntax/tree';
import { blameFrom, isFault, newBlame, runsOnce, sourceOf, sourceOfAll, type Blame } from '../../state/blame';
import type { Context } from '../../state/context';
import { blameOf, type Result, type UnknownValue, type Value } from '../../state/values';
import { isQuery } from './calls';
import { whyClassUnknown } from './classes';
import { blameForMember } from './members';
import { markState } from './stays';

/** Where the inputs of an expression begin. */
export interface Start {
  count: number;
  runTimeReads: number;
}

/** An operation whose result is not known. The first input is its callee, its receiver or its left operand. */
interface Operation {
  node: t.Node;
  value: UnknownValue;
  code: t.Expression;
  inputs: Value[];
  /** Nothing from outside the evaluated code was read for it but constants. */
  isClosed: boolean;
}

/** These bring their own blame, or have none. */
const UNDERIVED = /^(Identifier|MetaProperty|(This|Await|Yield|Assignment|Update|Class)Expression|JSX\w+)$/;

export function derive(ctx: Context, node: t.Node, result: Result, start: Start, analysis: Analysis): Value {
  const { values, runTimeReads } = ctx.at.inputs;
  const target = targetOf(node);
  const { value, code } = result;
  if (target && isMember(target)) markState(ctx, values[start.count], memberName(target));
  if (value.kind !== 'unknown' || UNDERIVED.test(node.type) || unwrap(node) !== node) return value;

  const operation = {
    node,
    value,
    code,
    inputs: values.slice(start.count),
    isClosed: runTimeReads === start.runTimeReads,
  };
  const blame = isMember(node)
    ? blameForMember(ctx, node, result, operation.inputs)
    : runsOnce(ctx)
      ? blameAtStartUp(ctx, operation, analysis)
      : (value.blame ?? blameInVariant(ctx, operation));
  return blame === value.blame ? value : { ...value, blame, stateful: value.stateful && !blame };
}

function targetOf(node: t.Node): t.Node | undefined {
  if (node.type === 'AssignmentExpression') return unwrap(node.left);
  const isDelete = node.type === 'UnaryExpression' && node.operator === 'delete';
  return isDelete || node.type === 'UpdateExpression' ? unwrap(node.argument) : undefined;
}

function blameInVariant(ctx: Context, operation: Operation): Blame | undefined {
  const { node, value, code, inputs, isClosed } = operation;
  const first = inputs[0] && blameOf(inputs[0]);
  // The `by` of `sort(rows).by(order)` is as much out of sight as `sort`.
  if (first?.nature === 'import' && (isCall(node) || node.type === 'NewExpression')) return first;
  const source = isClosed && inputs.length > 0 ? sourceOfAll(ctx, inputs) : undefined;
  // What `new` makes here is new on each call, and so is state, unless a built-in makes it of data.
  const isBuiltIn = inputs[0]?.kind === 'builtin' || first?.nature === 'standard';
  if (!source || (value.stateful && !(isBuiltIn && isMadeOfData(operation)))) return undefined;
  if (isCall(node)) {
    // What a method of a held object answers may change.
    if (first?.code === 'unknown-flag' && !isQuery(memberName(node.callee))) return undefined;
    // A call that was evaluated gives what it gives, such as a run-time value that was pushed before.
    if (!isFault(source.blame) && !someNode(code, ({ loc }) => loc === node.loc)) return undefined;
  }
  const blame = blameFrom(isOwnDoing(source.blame, node) ? { origin: source.origin } : source, node);
  // What is made from a value is another thing, which may be changed by itself.
  return blame.root === node
    ? { ...blame, ...whyLeft(operation) }
    : {
        ...blame,
        type: undefined,
        path: isFault(blame) && blame.nature !== 'chosen' ? `${blame.path}.()` : blame.path,
      };
}

/** In code that runs once, a value is constant unless run-time state was read for it, whatever loops were kept. */
function blameAtStartUp(ctx: Context, operation: Operation, analysis: Analysis): Blame | undefined {
  const { node, value, inputs, isClosed } = operation;
  const isNew = node.type === 'NewExpression';
  const isMade = isNew || isCall(node) || node.type === 'TaggedTemplateExpression';
  const [type] = isNew ? new Definitions(ctx.constants.surroundings.modules).of(node.callee, analysis) : [];
  if (isNew && !type && !isMadeOfData(operation)) return undefined;
  if (!isClosed) {
    if (isNew) return newBlame('unknown-flag', 'held', node, { type });
    return inputs.map(blameOf).find((blame) => blame?.code === 'unknown-flag');
  }
  if (type)
    return newBlame('not-folded', 'data', node, { type, ...whyClassUnknown(ctx, type, 'is an instance of a class') });

  const [callee] = inputs;
  const unread = isMade && callee ? blameOf(callee) : undefined;
  if (unread?.nature === 'import') {
    if (isCall(node) && node.callee.type === 'Identifier' && node.callee.name === 'require') return unread;
    return unread.whyUnread && isMadeOfData(operation)
      ? newBlame('not-folded', 'unseen', node, unread.whyUnread())
      : undefined;
  }
  if (value.blame && value.blame.root !== node) return value.blame;

  const blames = inputs.map((input) => sourceOf(ctx, input)?.blame).filter((blame) => !isOwnDoing(blame, node));
  const isOwn = isMade && callee?.kind === 'function';
  // The last thing that an attempt to follow a call has evaluated is what it returns.
  const last = inputs.at(-1);
  if (isOwn && last?.kind === 'unknown' && last.stateful) return undefined;
  const inner = isOwn ? blames.findLast(isFault) : blames.find(isFault);
  const passed = isMade ? isCall(node) && inner : (inner ?? blames.find(Boolean));
  const nature = isOwn || node.type === 'ObjectExpression' ? 'data' : 'built-in';
  return passed || newBlame('not-folded', nature, node, whyLeft(operation));
}

/** Its operands escape to an operation, but that is not why it stays. */
function isOwnDoing(blame: Blame | undefined, operation: t.Node): boolean {
  return blame?.code === 'changeable-data' && blame.cause === operation;
}

/** `new Set(['a'])` and `new RegExp('a')` hold constants. `new Map()` and `new Float64Array(9)` are there to be filled. */
function isMadeOfData({ node, inputs: [callee, ...args] }: Operation): boolean {
  const isLive = callee?.kind === 'builtin' && /Error$|^Promise$/.test(callee.path);
  const isData = (value: Value): boolean => {
    if (value.kind === 'unknown') return isFault(value.blame) && value.type !== 'number';
    return value.kind === 'object'
      ? value.shape.size > 0
      : value.kind === 'primitive' && typeof value.value === 'string';
  };
  return !(isLive && node.type === 'NewExpression') && args.some(isData);
}

/** The words for what is often met. Anything else gets the catalogue's. */
function whyLeft({ node, inputs: [callee] }: Operation): Why {
  const name = callee?.kind === 'builtin' ? callee.path : '';
  if (node.type === 'ObjectExpression') return WHY.literal;
  if (node.type === 'TaggedTemplateExpression') return WHY.tagged;
  if (node.type === 'RegExpLiteral' || name === 'RegExp') return WHY.regexp;
  if (node.type === 'NewExpression') return WHY.constructed;
  if (!isCall(node)) return {};
  if (memberName(node.callee) === 'bind') return WHY.bound;
  return name === 'Symbol' ? WHY.symbol : callee?.kind === 'function' ? WHY.result : {};
}
