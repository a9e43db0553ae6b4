/**
 * The form in which `specialize.constant` lasts through publishing. It needs no import, and a minifier leaves it alone:
 *
 *     export const Schema = Reflect.get([value], 0, 'never changes');
 */
import type { types as t } from '@babel/core';
import { analyse } from '../../analysis/analyse';
import { isPromised, markPromised } from '../../analysis/marks';
import type { Analysis } from '../../analysis/scope';
import * as b from '../../residual/build';
import { at } from '../../residual/notes';
import { isAnonymous, isFunction, isMember, staticKey, targetsOf } from '../../syntax/shapes';
import { become, mapChildren, walk } from '../../syntax/tree';

export const KEPT_PROMISE = 'never changes';

/** Writes out the promises in what the file exports. */
export function keepPromises(program: t.Program, filename: string | undefined): void {
  if (!isPromised(program)) return;
  const analysis = analyse(program, filename);

  const values: t.Node[] = [];
  walk(program, (node, parent) => {
    if (isFunction(node) || node.type === 'ClassBody') return false;
    if (!parent || !isPromised(node) || isAnonymous(node) || !isExported(node, analysis)) return true;
    if (!analysis.scopeAround(node).lookup('Reflect')) values.push(node);
    return false;
  });
  for (const value of values) {
    // A cast stays inside, with the literal that it is about.
    const { child, parent } = analysis.usage(value);
    const args = [b.array([child as t.Expression]), b.literal(0), b.quoted(KEPT_PROMISE, "'")];
    const kept = at(child, b.call(b.member(b.name('Reflect'), 'get'), args));
    kept.leadingComments = [{ type: 'CommentBlock', value: '#__PURE__' }];
    mapChildren(parent, (item) => (item === child ? kept : item));
  }
}

function isExported(node: t.Node, analysis: Analysis): boolean {
  const { child, parent } = analysis.usage(node);
  if (/^((Array|Object)Expression|ObjectProperty)$/.test(parent.type)) return isExported(parent, analysis);
  if (parent.type === 'VariableDeclarator')
    return targetsOf(parent.id).some((id) => analysis.bindings.get(id)?.exported);
  const isExports = (target: t.Node): boolean =>
    isMember(target)
      ? staticKey(target) === 'exports' || isExports(target.object)
      : target.type === 'Identifier' && target.name === 'exports';
  return (
    parent.type === 'ExportDefaultDeclaration' ||
    (parent.type === 'AssignmentExpression' && parent.right === child && isExports(parent.left))
  );
}

/** Turns each of those in a module that is read back into its value, with the mark. */
export function readKeptPromises(program: t.Program, filename: string): void {
  const analysis = analyse(program, filename);
  for (const name of analysis.globals) {
    const member = analysis.parents.get(name);
    const call = member && analysis.parents.get(member);
    if (name.type !== 'Identifier' || name.name !== 'Reflect' || call?.type !== 'CallExpression') continue;
    const [list, index, words, other] = call.arguments;
    const [value, second] = list?.type === 'ArrayExpression' ? list.elements : [];
    const text =
      words?.type === 'TemplateLiteral' && words.quasis.length === 1
        ? words.quasis[0]?.value.raw
        : words?.type === 'StringLiteral' && words.value;
    const isGet = isMember(call.callee) && call.callee === member && staticKey(call.callee) === 'get';
    const isFirst = index?.type === 'NumericLiteral' && index.value === 0 && !second && !other;
    if (!isGet || !isFirst || text !== KEPT_PROMISE || !value || value.type === 'SpreadElement' || isAnonymous(value))
      continue;
    if (!isExported(call, analysis) && analysis.parents.get(call)?.type !== 'VariableDeclarator') continue;
    become(call, value);
    markPromised(call, analysis);
  }
}
