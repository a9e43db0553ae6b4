/** Tidies the branches of a split, many of which turn out to be the same. */
import type { types as t } from '@babel/core';
import { fieldsOf, keysOf, someNode } from '../../syntax/tree';
import * as b from '../build';
import { exits } from '../effects';
import { at, noteOf } from '../notes';
import { bodyOf, declaredBy, isJump, refill } from './usage';

const IGNORED = new Set(['loc', 'extra', 'start', 'end']);

/** Whether two pieces of code that declare nothing are alike, down to their variables and labels. */
export function isSameCode(x: t.Node | null | undefined, y: t.Node | null | undefined): boolean {
  if (!x || !y) return !x && !y;
  const [p, q] = [noteOf(x), noteOf(y)];
  if (
    x.type !== y.type ||
    p.variable !== q.variable ||
    p.label !== q.label ||
    /Function|Class|Method|Tagged/.test(x.type)
  )
    return false;
  if (p.variable) return true;
  const children = keysOf(x);
  const [mine, theirs] = [fieldsOf(x), fieldsOf(y)];
  const text = (value: unknown): unknown => (typeof value === 'object' ? JSON.stringify(value) : value);
  return (
    [...Object.keys(x), ...Object.keys(y)].every(
      (key) => IGNORED.has(key) || children.includes(key) || text(mine[key]) === text(theirs[key]),
    ) && children.every((key) => isSameList([mine[key]].flat(), [theirs[key]].flat()))
  );
}

export function isSameList(
  xs: readonly (t.Node | null | undefined)[],
  ys: readonly (t.Node | null | undefined)[],
): boolean {
  return xs.length === ys.length && xs.every((item, i) => isSameCode(item, ys[i]));
}

/** Gives what the `switch` of a split should become, if it can be better. */
export function reshapeSplit(node: t.SwitchStatement): t.Statement[] | undefined {
  const { label } = noteOf(node);
  const groups: { cases: t.SwitchCase[]; body: t.Statement[] }[] = [];
  let waiting: t.SwitchCase[] = [];
  for (const item of node.cases) {
    waiting.push(item);
    const [only, other] = item.consequent;
    if (!only) continue;
    const body = only.type === 'BlockStatement' && !other ? bodyOf(only) : [...item.consequent];
    const twin = groups.find((group) => isSameList(group.body, body));
    if (twin) twin.cases.push(...waiting);
    else groups.push({ cases: waiting, body });
    waiting = [];
  }
  const last = groups.find(({ cases }) => cases.some(({ test }) => !test));
  if (!last || waiting.length > 0) return undefined;
  last.cases = last.cases.filter(({ test }) => !test);
  const others = groups.filter((group) => group !== last);

  const withoutBreak = (body: t.Statement[]): t.Statement[] => (isJump(body.at(-1), label) ? body.slice(0, -1) : body);
  const [first] = others;
  const isPlain = groups.every(
    ({ body }) => !withoutBreak(body).some((item) => someNode(item, (inner) => isJump(inner, label))),
  );
  if (isPlain && !first) return [b.statement(node.discriminant), ...withoutBreak(last.body)];
  if (isPlain && first && others.length === 1 && first.cases.length === 1) {
    const test = b.binary('===', node.discriminant, first.cases[0]?.test as t.Expression);
    return [at(node, b.branch(test, withoutBreak(first.body), withoutBreak(last.body)))];
  }
  const cases = [...others, last].flatMap(({ cases: heads, body }) => {
    const consequent = body.some((item) => declaredBy(item).length > 0) || !exits(body) ? [b.block([...body])] : body;
    return heads.map((item, i) => ({ item, consequent: i === heads.length - 1 ? consequent : [] }));
  });
  const size = (lists: { consequent: t.Statement[] }[]): string =>
    lists.map(({ consequent }) => `${consequent.length}${consequent[0]?.type}`).join();
  if (size(cases) === size(node.cases)) return undefined;
  refill(
    node.cases,
    cases.map(({ item, consequent }) => Object.assign(item, { consequent })),
  );
  return [node];
}
