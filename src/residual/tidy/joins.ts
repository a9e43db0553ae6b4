/**
 * Replaces a local array that only collects strings to be joined with the string itself.
 *
 *   const parts = [a]; if (c) parts.push(b); return parts.join(' ');  ->  let parts = a; if (c) parts += ' ' + b; return parts;
 */
import type { types as t } from '@babel/core';
import { statementsOf, staticKey } from '../../syntax/shapes';
import { become, someNode, walk } from '../../syntax/tree';
import * as b from '../build';
import { at, noteOf, variableOf, type Variable } from '../notes';
import { asDeclaration, bodyOf, type Usages } from './usage';

interface Candidate {
  declaration: t.VariableDeclaration;
  first: t.Expression[];
  pushes: t.CallExpression[];
  joins: t.CallExpression[];
}

/** Pushes of values that may be converted at once, each with the test that it stands under. */
type Guards = Map<t.Node, t.Node | undefined>;

function isText(node: t.Node | null): node is t.Expression {
  if (node?.type === 'BinaryExpression' && node.operator === '+' && (isText(node.left) || isText(node.right)))
    return true;
  if (node?.type === 'ConditionalExpression' && isText(node.consequent) && isText(node.alternate)) return true;
  return (
    !!node &&
    (node.type === 'StringLiteral' || node.type === 'TemplateLiteral' || noteOf(node as t.Expression).isText === true)
  );
}

/** The pushes right before a `join` that is all of the statement at `end`. Nothing can tell if they convert their values at once. */
function findAdjacent(list: readonly t.Statement[], end: number): Guards {
  const ownerOf = (call: t.Node | null | undefined, key: string): Variable | undefined =>
    call?.type === 'CallExpression' && call.callee.type === 'MemberExpression' && staticKey(call.callee) === key
      ? variableOf(call.callee.object)
      : undefined;
  const last = list[end];
  const owner = ownerOf(
    last?.type === 'ReturnStatement' ? last.argument : asDeclaration(last)?.declarator.init,
    'join',
  );
  const pushes: Guards = new Map();
  // In a loop of its own, the `join` would convert them again each time.
  if (!owner || !list.some((item) => asDeclaration(item)?.variable === owner)) return pushes;
  for (let i = end - 1; i >= 0; i--) {
    const item = list[i];
    const isGuard = item?.type === 'IfStatement' && !item.alternate && noteOf(item.test).constant;
    const [only, other] = isGuard ? bodyOf(item.consequent) : [item];
    const push = only?.type === 'ExpressionStatement' && !other ? only.expression : undefined;
    if (
      push?.type !== 'CallExpression' ||
      ownerOf(push, 'push') !== owner ||
      !push.arguments.every((value) => noteOf(value as t.Expression).constant)
    )
      break;
    pushes.set(push, isGuard ? item.test : undefined);
  }
  return pushes;
}

/** Says whether it replaced any. */
export function concatenateJoins(root: t.Node, usages: Usages): boolean {
  const candidates = new Map<Variable, Candidate>();
  const guards: Guards = new Map();
  walk(root, (node, parent) => {
    statementsOf(node)?.forEach((_, i, list) => findAdjacent(list, i).forEach((test, push) => guards.set(push, test)));
    const { variable, declarator } = asDeclaration(node) ?? {};
    const init = declarator?.init;
    if (variable && init?.type === 'ArrayExpression' && init.elements.every(isText) && !variable.hoisted)
      candidates.set(variable, {
        declaration: node as t.VariableDeclaration,
        first: init.elements,
        pushes: [],
        joins: [],
      });
    if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return;
    const owner = variableOf(node.callee.object);
    const [candidate, key] = [owner && candidates.get(owner), staticKey(node.callee)];
    // `parts += f()` reads `parts` first, so nothing in the arguments may change it.
    const isPlain =
      candidate &&
      node.arguments.every(
        (item) => (isText(item) || guards.has(node)) && !someNode(item, (inner) => variableOf(inner) === owner),
      );
    if (!isPlain || node.arguments.length === 0) return;
    if (key === 'push' && parent?.type === 'ExpressionStatement') candidate.pushes.push(node);
    else if (key === 'join' && node.arguments.length === 1) candidate.joins.push(node);
  });
  return [...candidates]
    .map(([variable, candidate]) => usages.isOurs(variable) && replace(variable, candidate, guards, usages))
    .includes(true);
}

function replace(
  variable: Variable,
  { declaration, first, pushes, joins }: Candidate,
  guards: Guards,
  usages: Usages,
): boolean {
  const { reads, writes, captured } = usages.of(variable);
  const [join, other] = joins;
  const separator = join?.arguments[0];
  if (!join || other || separator?.type !== 'StringLiteral' || captured || writes > 0 || reads !== pushes.length + 1)
    return false;

  const joined = (parts: readonly t.Node[]): t.Expression =>
    (parts as t.Expression[]).reduce((text, part) =>
      b.binary('+', b.binary('+', text, b.literal(separator.value)), part),
    );
  // With nothing in it yet, each part brings a separator, and the first is cut off at the end.
  const extra = first.length === 0 ? separator.value.length : 0;
  declaration.kind = 'let';
  for (const item of declaration.declarations) item.init = first.length > 0 ? joined(first) : b.literal('');
  for (const push of pushes) {
    const parts = push.arguments as t.Expression[];
    const isSure = (part: t.Node): boolean => !!variableOf(part) && variableOf(part) === variableOf(guards.get(push));
    const converted = (part: t.Expression): t.Expression =>
      isSure(part) ? part : b.logical('??', part, b.literal(''));
    const code = parts.every((part): boolean => isText(part))
      ? joined([b.literal(''), ...parts])
      : b.template(parts.flatMap((part: t.Expression) => [separator.value, converted(part)]));
    become(push, at(push, b.assign(b.id(variable), code, '+=')));
  }
  const text = b.mention(variable);
  become(join, at(join, extra > 0 ? b.call(b.member(text, 'slice'), [b.literal(extra)]) : text));
  return true;
}
