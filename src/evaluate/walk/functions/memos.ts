/**
 * A library's function that keeps its results by its one argument. What it gives for a known argument is what it would
 * work out with nothing kept yet. The call stays if its result is needed, so that is still the one that the library has.
 *
 *     if (cache.has(key)) return cache.get(key); const parts = parse(key); cache.set(key, parts); return parts;
 */
import type { types as t } from '@babel/core';
import { factsOf, namesOf } from '../../../analysis/functions';
import { memberName, membersOf } from '../../../analysis/members';
import { initOf, isConstant, type Analysis, type Binding } from '../../../analysis/scope';
import * as b from '../../../residual/build';
import { note, noteOf, variableOf } from '../../../residual/notes';
import { isCall, isFunction, isMember, staticKey } from '../../../syntax/shapes';
import { someNode, walk } from '../../../syntax/tree';
import { globalPath } from '../../proofs/receivers';
import { callCode, type Call, type Memo, type MemoUse } from '../../state/calls';
import type { Context } from '../../state/context';
import type { Env } from '../../state/environment';
import { inBlock } from '../../state/flow';
import { constant, hold, insist, known } from '../../state/operands';
import { Abandon } from '../../state/plan';
import { isSame } from '../../state/questions';
import { OBJECT_KEYS } from '../../state/shapes';
import type { Evaluated } from '../../state/surroundings';
import { isTrackedArray, primitive, type FunctionValue, type Result, type Value } from '../../state/values';
import { evaluate } from '../expressions';
import { inline } from './inline';
import { whyNotFollowed, whyNotInlined } from './legality';

const memos = new WeakMap<FunctionValue, Memo['uses'] | undefined>();

function useAt(node: t.Node, analysis: Analysis): { owner: t.Node; key: t.Node; use: MemoUse } | undefined {
  const name =
    node.type === 'CallExpression' && node.callee.type === 'MemberExpression' ? staticKey(node.callee) : undefined;
  if (
    node.type === 'CallExpression' &&
    isMember(node.callee) &&
    node.arguments[0] &&
    /^(get|has|set)$/.test(name ?? '')
  ) {
    const [key, stored] = node.arguments;
    const isPlain = name === 'set' ? node.arguments.length === 2 : node.arguments.length === 1;
    return isPlain
      ? { owner: node.callee.object, key, use: { key, stored, answer: name === 'has' ? false : undefined } }
      : undefined;
  }
  if (node.type === 'BinaryExpression' && node.operator === 'in')
    return { owner: node.right, key: node.left, use: { key: node.left, answer: false } };
  const isStore = node.type === 'AssignmentExpression' && node.operator === '=';
  const member = isStore ? node.left : node;
  if (member.type !== 'MemberExpression' || !member.computed || (!isStore && analysis.isTarget(node))) return undefined;
  return {
    owner: member.object,
    key: member.property,
    use: { key: member.property, stored: isStore ? node.right : undefined, givesStored: isStore },
  };
}

/** The uses of a function's cache: a variable from outside it that it both asks and fills, and that nothing else fills. */
function usesIn({ node: fn, env }: FunctionValue, home: Analysis): Memo['uses'] | undefined {
  const { analysis } = env.scope;
  const byOwner = new Map<Binding, Map<t.Node, MemoUse>>();
  walk(fn.body, (node) => {
    const found = useAt(node, analysis);
    const owner = found?.key.type === 'Identifier' ? analysis.bindings.get(found.owner) : undefined;
    if (found && owner) byOwner.set(owner, (byOwner.get(owner) ?? new Map<t.Node, MemoUse>()).set(node, found.use));
    return !isFunction(node);
  });
  const isCache = ([owner, uses]: [Binding, Map<t.Node, MemoUse>]): boolean => {
    const init = initOf(owner);
    const isLocal = analysis.contains(fn, owner.scope.node);
    const self = init && isMember(init) ? analysis.bindings.get(init.object) : undefined;
    const isEmpty =
      init?.type === 'NewExpression'
        ? init.arguments.length === 0
        : init?.type === 'ObjectExpression'
          ? init.properties.length === 0
          : !!init &&
            isCall(init) &&
            globalPath(init.callee, analysis) === 'Object.create' &&
            init.arguments[0]?.type === 'NullLiteral';
    const isAskedElsewhere = [analysis, home].some((file) =>
      membersOf(file)
        .read.get((init && memberName(init)) ?? '')
        ?.some((read) => !analysis.contains(fn, read)),
    );
    const isOwn = isLocal
      ? !!self && namesOf(fn, analysis).includes(self) && !isAskedElsewhere
      : isEmpty && !owner.exported && isConstant(owner);
    const isHarmless = (use: t.Node): boolean =>
      [...uses.keys()].some((item) => analysis.contains(item, use)) ||
      (isUpkeep(analysis.usage(use).parent) &&
        (analysis.contains(fn, use) || memberName(analysis.usage(use).parent) !== 'size')) ||
      (isLocal && analysis.usage(use).parent.type === 'LogicalExpression');
    const stores = [...uses.values()].filter(({ stored }) => stored);
    return isOwn && stores.length === 1 && uses.size > 1 && owner.references.every(isHarmless);
  };
  return [...byOwner].find(isCache)?.[1];
}

function isUpkeep(node: t.Node): boolean {
  return /^(clear|delete|size)$/.test(memberName(node) ?? '');
}

/** Evaluates a use of the cache, if `node` is one. */
export function askMemo(ctx: Context, node: t.Node, env: Env): Result | undefined {
  const { memo } = ctx.at;
  const use = memo?.uses.get(node);
  if (!memo || !use) return undefined;
  // An object inherits some keys.
  insist(isSame(evaluate(ctx, use.key, env).value, memo.key) && !OBJECT_KEYS.has(String(memo.key.value)));
  const stored = use.stored && hold(ctx, evaluate(ctx, use.stored, env, 'held'));
  memo.stored ??= stored?.value;
  if (stored)
    return (insist(isSame(stored.value, memo.stored as Value)), use.givesStored ? stored : constant(undefined));
  if (!memo.isFilled) return constant(use.answer);
  return use.answer === false ? constant(true) : { value: memo.stored as Value, code: b.array([]) };
}

/** Nothing unless the call is of such a function, and comes to a primitive or a list of them. */
export function callMemoized(ctx: Context, call: Call, fn: FunctionValue): Result | undefined {
  const { surroundings, proofs } = ctx.constants;
  const [only, other] = call.args;
  const [home] = proofs.originOf(fn)?.keys() ?? [];
  const isOfLibrary = !!surroundings.modules.libraryOf(home?.scope.analysis.filename);
  if (home && isOfLibrary && !memos.has(fn)) memos.set(fn, usesIn(fn, home.scope.analysis));
  const uses = only && !other && !only.spread && !ctx.at.memo ? memos.get(fn) : undefined;
  const facts = uses && factsOf(fn.node, fn.env.scope.analysis);
  if (
    !uses ||
    !facts ||
    only?.value.kind !== 'primitive' ||
    whyNotFollowed(ctx, call, fn, facts) ||
    whyNotInlined(ctx, call, fn, facts)
  )
    return undefined;

  const memo: Memo = { uses, key: only.value };
  const rollback = ctx.checkpoint();
  const outcome = ctx.attempt(() => {
    const bare: Call = {
      node: call.node,
      callee: { value: fn, code: b.literal(undefined) },
      args: [known(memo.key)],
      want: 'held',
    };
    const run = (): Value => {
      const { statements, outcome: result } = ctx.within({ memo, plain: false }, () =>
        inBlock(ctx, () => hold(ctx, inline(ctx, bare, fn))),
      );
      insist(memo.stored && isSame(memo.stored, result.value) && statements.every((item) => onlyKeepsUp(item, uses)));
      return result.value;
    };
    const value = run();
    // A counter or a lock answers otherwise the second time.
    memo.isFilled = true;
    run();
    const maker = surroundings.analyses().find(({ parents }) => value.kind === 'object' && parents.has(value.site));
    if (maker && value.kind === 'object') proofs.findWritesAt(maker, value.site, value, fillingOf(value.site, maker));
    insist(
      value.kind === 'primitive' ||
        (isTrackedArray(value) &&
          !surroundings.lessons.writes.has(value.site) &&
          value.shape.values().every(({ kind }) => kind === 'primitive')),
    );
    const origin = memo.key.origin;
    if (value.kind === 'primitive') return primitive(value.value, origin);
    return {
      ...value,
      shape: value.shape.map((member) => ({ value: { ...member.value, origin } as Value })),
      sealed: true,
      immutable: true,
      marked: true,
      anonymous: true,
    };
  });
  rollback();
  if (outcome instanceof Abandon) return undefined;
  ctx.decide('inlined', call.node, 'it only keeps what can be worked out here');
  ctx.record('decided');
  return {
    value: outcome.kind === 'object' ? { ...outcome, id: ctx.newId() } : outcome,
    code: note(callCode(call), { pure: true }),
  };
}

/** The variable that a literal initializes, and the statements beside it that do not return: they have just been evaluated. */
function fillingOf(literal: t.Node, analysis: Analysis): Evaluated | undefined {
  const { parent } = analysis.usage(literal);
  const binding = parent.type === 'VariableDeclarator' ? analysis.bindings.get(parent.id) : undefined;
  const block = analysis.parents.get(analysis.statementAround(literal));
  return binding && block?.type === 'BlockStatement'
    ? { binding, code: block.body.filter((item) => !someNode(item, ({ type }) => type === 'ReturnStatement')) }
    : undefined;
}

/** Whether code does nothing but fill its own objects and look after the cache. */
function onlyKeepsUp(statement: t.Statement, uses: Memo['uses']): boolean {
  const storesCache = ({ loc }: t.Node): boolean =>
    [...uses].some(
      ([use, { stored }]) =>
        stored &&
        loc?.filename === use.loc?.filename &&
        (loc?.start.index ?? Infinity) <= (use.start ?? 0) &&
        (use.end ?? Infinity) <= (loc?.end.index ?? 0),
    );
  return !someNode(statement, (node) => {
    if (node.type === 'AssignmentExpression')
      return !noteOf(node).store && variableOf(node.left)?.kind !== 'local' && !storesCache(node);
    if (node.type === 'CallExpression' || node.type === 'NewExpression')
      return !noteOf(node).store && !noteOf(node).pure && !isUpkeep(node.callee);
    return /^(ThrowStatement|(Update|TaggedTemplate|OptionalCall)Expression)$/.test(node.type);
  });
}
