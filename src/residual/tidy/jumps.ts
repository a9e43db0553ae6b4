/**
 * Turns the jumps that unrolling and inlining leave into plainer control flow.
 *
 *     l: { if (c) break l; f(); }   ->   if (!c) f();
 */
import type { types as t } from '@babel/core';
import { isFunction, isLoop } from '../../syntax/shapes';
import { become, walk } from '../../syntax/tree';
import * as b from '../build';
import { exits } from '../effects';
import { at, note, noteOf, type Label } from '../notes';
import { bodyOf, declaredBy, isJump, type Usages } from './usage';

/** Guards beyond this many read better as jumps than as nested blocks. */
const MAX_NESTING = 3;

export function jumpsTo(root: t.Node, label: Label): (t.BreakStatement | t.ContinueStatement)[] {
  const found: (t.BreakStatement | t.ContinueStatement)[] = [];
  walk(root, (node) => {
    if (isJump(node, label)) found.push(node);
    return !isFunction(node) && !node.type.endsWith('Expression');
  });
  return found;
}

/** Drops the jumps that only lead to where control would go anyway. Says whether it dropped any. */
export function dropFinalJumps(list: t.Statement[], isFinal: (statement: t.Statement) => boolean): boolean {
  const last = list.at(-1);
  if (!last) return false;
  if (isFinal(last)) return list.pop() !== undefined;
  const inner =
    last.type === 'IfStatement'
      ? [last.consequent, last.alternate]
      : last.type === 'LabeledStatement'
        ? [last.body]
        : [];
  return inner.map((arm) => dropFinalJumps(bodyOf(arm), isFinal)).includes(true);
}

/** Rewrites the body of a labelled block so that it needs its label less. Says whether it changed anything. */
export function removeBreaks(node: t.LabeledStatement, label: Label, usages: Usages): boolean {
  const body = bodyOf(node.body);
  const dropped = dropFinalJumps(body, (item) => isJump(item, label));
  const last = body.at(-1);
  const inner =
    last && (isLoop(last) || last.type === 'SwitchStatement' || last.type === 'LabeledStatement')
      ? noteOf(last).label
      : undefined;
  const redirected = last && inner ? jumpsTo(last, label).map((jump) => note(jump, { label: inner })) : [];
  const count = jumpsTo(node.body, label).length;
  if (count === 0 || countGuards(body, label, usages.isWhole ? MAX_NESTING : Infinity, usages) !== count)
    return dropped || redirected.length > 0;
  nestGuards(body, label);
  return true;
}

/** The arm of an `if` that leaves by `label`, and whose other arm may go on to the statements after it. */
function guardArm(statement: t.Statement | undefined, label: Label): 'consequent' | 'alternate' | undefined {
  if (statement?.type !== 'IfStatement') return undefined;
  const arm = (['consequent', 'alternate'] as const).find((key) => exits(bodyOf(statement[key])));
  return arm && jumpsTo(statement, label).length > 0 ? arm : undefined;
}

/** How many of the jumps in `list` nesting would remove. */
function countGuards(list: readonly t.Statement[], label: Label, depth: number, usages: Usages): number {
  if (isJump(list.at(-1), label) && !list.some((item) => guardArm(item, label))) return 1;
  const index = list.findIndex(
    (item, i) => guardArm(item, label) || (i === list.length - 1 && item.type === 'IfStatement'),
  );
  const guard = list[index];
  if (guard?.type !== 'IfStatement') return 0;
  const rest = list.slice(index + 1);
  // Code before the guard may mention these.
  if (rest.some((item) => isVisibleEarlier(item, usages))) return 0;
  const arm = guardArm(guard, label) ?? 'consequent';
  const other = [...bodyOf(guard[arm === 'consequent' ? 'alternate' : 'consequent']), ...rest];
  // `else if` does not go deeper.
  const isChain = other[0]?.type === 'IfStatement' && bodyOf(guard[arm]).length > 1;
  if (depth <= 0 && !isChain) return 0;
  return (
    countGuards(bodyOf(guard[arm]), label, depth - 1, usages) +
    countGuards(other, label, isChain ? depth : depth - 1, usages)
  );
}

function isVisibleEarlier(statement: t.Statement, usages: Usages): boolean {
  return (
    statement.type === 'FunctionDeclaration' ||
    declaredBy(statement).some((variable) => variable.pinned || usages.of(variable).captured)
  );
}

function nestGuards(list: t.Statement[], label: Label): void {
  const index = list.findIndex((item) => guardArm(item, label));
  const guard = list[index];
  if (guard?.type === 'IfStatement') {
    const other = guardArm(guard, label) === 'consequent' ? 'alternate' : 'consequent';
    const rest = list.splice(index + 1);
    bodyOf((guard[other] ??= b.block([]))).push(...rest);
  }
  const last = list.at(-1);
  if (isJump(last, label)) list.pop();
  else if (last?.type === 'IfStatement')
    for (const arm of [last.consequent, last.alternate]) nestGuards(bodyOf(arm), label);
}

/** At the end of a loop's body or a function, leaving a labelled block is `continue` or `return`. */
export function replaceFinalLabel(list: t.Statement[], replacement: () => t.Statement): boolean {
  const last = list.at(-1);
  if (last?.type === 'IfStatement')
    return [last.consequent, last.alternate].map((arm) => replaceFinalLabel(bodyOf(arm), replacement)).includes(true);
  const label = last?.type === 'LabeledStatement' ? noteOf(last).label : undefined;
  const jumps = last && label ? jumpsTo(last, label) : [];
  for (const jump of jumps) become(jump, note(at(jump, replacement()), { comments: noteOf(jump).comments }));
  return jumps.length > 0;
}
