/** Which objects of a declaration belong to a listed library, and what is known of them on that account. */
import type { types as t } from '@babel/core';
import type { Definition } from '../../../analysis/definitions';
import { fillersOf } from '../../../analysis/fillers';
import { memberName } from '../../../analysis/members';
import type { Binding } from '../../../analysis/scope';
import { note } from '../../../residual/notes';
import { isCall, isFunction, staticKey } from '../../../syntax/shapes';
import { someNode, walk } from '../../../syntax/tree';
import { isRootedInLibrary, makerOf, type Capture, type LibraryWrites } from '../../proofs/libraries';
import type { WriteSearch } from '../../proofs/writes';
import type { Context } from '../../state/context';
import { lookup, type Cell, type Env } from '../../state/environment';
import { ANY_KEY, loseCell } from '../../state/escape';
import { RegExpShape } from '../../state/shapes';
import { isInLibrary, type Declared, type Surroundings } from '../../state/surroundings';
import {
  isArrayValue,
  isInstance,
  UNKNOWN,
  type FunctionValue,
  type ObjectValue,
  type Result,
  type Value,
} from '../../state/values';
import { reachable } from './initializers';

/**
 * Anyone may call a library's closure, but evaluating each would go through the same data again and again. So what
 * they hold is left to a search of their source, and what they assign is given up.
 */
export function capturesOf(ctx: Context, { node, env }: FunctionValue): Capture[] {
  const { analysis } = env.scope;
  const mentions = new Map<Cell, Definition[]>();
  walk(node, (item) => {
    const { cell } = lookup(analysis.bindings.get(item), env);
    if (cell && cell.binding.writes.includes(item)) loseCell(ctx, cell);
    if (cell && !mentions.get(cell)?.push({ node: item, analysis })) mentions.set(cell, [{ node: item, analysis }]);
  });
  return [...mentions].flatMap(([cell, nodes]) =>
    [...new Set([cell.value ?? UNKNOWN, ...cell.held])].map((value) => ({ value, mentions: nodes })),
  );
}

export interface Trusting {
  declared: Declared;
  /** The objects that were fully known at the end of the declaration, and what was volatile in them then. */
  known: ReadonlyMap<ObjectValue, ObjectValue['volatile']>;
  captures: readonly Capture[];
  /** The statements that fill it have all been followed. */
  isWhole: boolean;
  start(search: WriteSearch): void;
}

/** Makes known again what no proof could keep, if it is a library's and the library does not change it. */
export function trustLibraries(
  surroundings: Surroundings,
  library: LibraryWrites,
  { declared, known, captures, isWhole, start }: Trusting,
): void {
  const [binding] = declared.keys();
  if (!binding) return;
  const { analysis } = binding.scope;
  const isOwn = !!surroundings.modules.libraryOf(analysis.filename);
  const owned = isOwn ? new Set(known.keys()) : ownedAmong(declared, captures, surroundings);
  const captured = reachable(captures.map(({ value }) => value));
  for (const value of captured) if (value.kind === 'object' && !owned.has(value)) value.escaped ??= value.site;
  const doubted = new Set(
    [...known].flatMap(([value, volatile]) =>
      owned.has(value) && !value.marked && (value.escaped || value.volatile !== volatile || captured.has(value))
        ? value
        : [],
    ),
  );
  if (doubted.size === 0) return;

  const { writes, isOut } = library.find(doubted, captures, analysis, start) ?? {};
  const settings = reachable(isOwn && [...declared.keys()].some(mayBeSettings) ? declared.values() : []);
  for (const object of doubted) {
    const [filename, isSettings] = [makerOf(object, surroundings), settings.has(object)];
    const seen = surroundings.lessons.writes.get(object.site);
    const { any = seen?.any, keys } = writes?.get(object.site) ?? (writes ? {} : { any: object.site });
    const volatile = new Map([...(known.get(object) ?? []), ...(keys ?? []), ...(seen?.keys ?? [])]);
    const isOpen = !!filename && !!isOut && !object.immutable && !isArrayValue(object);
    let loss = any ?? (isOpen && !isOwn ? library.assignmentIn(filename, ANY_KEY) : undefined);
    for (const [key, { value }] of isOpen ? object.shape.entries() : []) {
      const write =
        isSettings && isSetting(binding, key, value) ? object.site : library.assignmentIn(filename as string, key);
      if (write) volatile.set(key, write);
      if (write?.type === 'UnaryExpression') loss ??= write;
    }
    // Using it moves its position.
    if (object.shape instanceof RegExpShape && object.shape.literal.flags.includes('g')) loss ??= object.site;
    object.library = filename
      ? { filename, openness: !isOpen ? 'closed' : !isOwn ? 'out' : isSettings ? 'settings' : 'shared' }
      : undefined;
    const isTable = isOwn && isWhole && declared.get(binding) === object && !known.get(object);
    if (loss)
      Object.assign(object, {
        escaped: loss,
        snapshot: isTable ? surroundings.modules.snapshotOf(binding) : undefined,
      });
    else
      Object.assign(object, {
        escaped: undefined,
        isUntraced: false,
        marked: true,
        volatile: volatile.size > 0 ? volatile : undefined,
      });
  }
}

/** `settings.strict = true` is how many libraries are meant to be configured, if their users can get at the object. */
function mayBeSettings({ name, exported, references, scope: { analysis } }: Binding): boolean {
  const users = references.map((use) => analysis.usage(use));
  const isHandedOut = users.some(
    ({ child, parent }) =>
      /^(ReturnStatement|ArrowFunctionExpression)$/.test(parent.type) ||
      (isCall(parent) && parent.callee !== child && analysis.bindings.get(parent.callee)?.kind === 'param'),
  );
  const isMember = users.some(({ parent }) =>
    /^(ObjectProperty|AssignmentExpression|VariableDeclarator)$/.test(parent.type),
  );
  return isHandedOut || (/[a-z]/.test(name) && (exported || isMember));
}

/** Capitals and enums say that it is no setting, and a function is no data. */
function isSetting(name: Binding, key: string, value: Value): boolean {
  const isEnum = (root: t.Node): boolean =>
    someNode(
      root,
      (node) =>
        node.type === 'AssignmentExpression' &&
        node.left.type === 'MemberExpression' &&
        node.left.computed &&
        staticKey(node.left) === key,
    );
  const isData =
    value.kind === 'primitive' ||
    (value.kind === 'object' && value.shape.isPlain && value.shape.values().every(({ kind }) => kind !== 'function'));
  return isData && /[a-z]/.test(key) && ![...name.declarations, ...fillersOf(name)].some(isEnum);
}

/** What a library has made of its own design, and all that only such things lead to. A mere copy of the caller's data is not. */
function ownedAmong(declared: Declared, captures: readonly Capture[], surroundings: Surroundings): Set<Value> {
  const isDesigned = (object: ObjectValue): boolean =>
    !!makerOf(object, surroundings) &&
    (isInstance(object) ||
      object.shape.hidden().length > 0 ||
      object.shape.values().some((member) => member.kind === 'function' && isInLibrary(member.node, surroundings)) ||
      (object.site.type === 'ObjectExpression' &&
        object.site.properties.some((item) => memberName(item) !== undefined)));
  const outside = new Set(declared.values());
  const inside: Value[] = captures.map(({ value }) => value);
  for (const value of outside) {
    if (value.kind !== 'object' || value.sealed) continue;
    if (!isDesigned(value)) for (const member of value.shape.values()) outside.add(member);
    else inside.push(value);
  }
  return new Set(
    [...reachable(inside)].filter((value) => value.kind === 'object' && (!outside.has(value) || isDesigned(value))),
  );
}

/**
 * A call of a library in an argument of the API stays as it is written, as it would in the declaration of a constant.
 * Nothing if what it makes is not known.
 */
export function callLibrary(ctx: Context, node: t.Node, env: Env, asWritten: () => Result): Result | undefined {
  const { analysis } = env.scope;
  if (
    !ctx.isRequest ||
    ctx.at.activation !== ctx.site ||
    ctx.at.asWritten ||
    env.parent ||
    analysis !== ctx.moment.analysis
  )
    return undefined;
  const made = isRootedInLibrary(node, analysis, ctx.constants.surroundings)
    ? ctx.constants.madeBy(node, analysis)
    : undefined;
  if (!made) return undefined;
  const { length } = ctx.journal.exposures;
  const { code } = ctx.within({ asWritten: true, plain: true }, asWritten);
  // What it lets out of sight has been noted where it was evaluated.
  ctx.journal.exposures.length = length;
  if (made.isInert)
    walk(
      code,
      (item) =>
        !isFunction(item) &&
        void (/^(Call|Member|New)Expression$/.test(item.type) && note(item as t.Expression, { pure: true })),
    );
  return { value: made.value, code };
}
