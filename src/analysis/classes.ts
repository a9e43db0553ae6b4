/** Which classes the evaluator can follow. */
import type { types as t } from '@babel/core';
import { decoratorsIn, isField, isFunction, isTypeOnly, paramsOf, unwrap } from '../syntax/shapes';
import { someNode } from '../syntax/tree';
import { functionClassOf } from './constructors';
import { factsOf } from './functions';
import { memberName } from './members';
import { initOf, type Analysis, type Binding } from './scope';

export type ClassNode = t.Class | t.FunctionDeclaration;

/** The class that a name is declared as. */
export function classOf(binding: Binding): ClassNode | undefined {
  const node = binding.kind === 'class' ? binding.declarations[0] : initOf(binding);
  return node?.type === 'ClassDeclaration' || node?.type === 'ClassExpression' ? node : functionClassOf(binding)?.fn;
}

export function membersOfClass(node: ClassNode): t.Node[] {
  if (node.type === 'FunctionDeclaration') return [];
  return node.body.body.filter((item) => !isTypeOnly(item) && !('abstract' in item && item.abstract));
}

export function constructorOf(node: ClassNode): t.Function | undefined {
  if (node.type === 'FunctionDeclaration') return node;
  return membersOfClass(node).find(
    (item): item is t.ClassMethod => item.type === 'ClassMethod' && item.kind === 'constructor',
  );
}

/** Plain fields and methods, and a constructor that gives the object that it is given. */
export function isModelled(node: ClassNode, analysis: Analysis): boolean {
  const members = membersOfClass(node);
  const isPlain = (item: t.Node): boolean =>
    (isFunction(item) || (isField(item) && item.type !== 'ClassAccessorProperty')) &&
    (item === constructorOf(node) || !/^(__proto__|constructor|undefined)$/.test(String(memberName(item))));
  const usesThis = (item: t.Node): boolean =>
    someNode(item, ({ type }) => type === 'ThisExpression' || type === 'Super');
  if (
    (node.type !== 'FunctionDeclaration' && decoratorsIn(node).length > 0) ||
    !members.every(isPlain) ||
    someNode(node, ({ type }) => type === 'MetaProperty')
  )
    return false;
  if (members.some((item) => isField(item) && someNode(item, ({ type }) => type === 'Super'))) return false;
  const init = constructorOf(node);
  if (!init) return true;

  const facts = factsOf(init, analysis);
  const returns = someNode(
    init.body,
    (item) => item.type === 'ReturnStatement' && analysis.scopeAround(item).owner === facts.scope,
  );
  if (returns || facts.obstacle || facts.argumentsUses.length > 0 || paramsOf(init).some(usesThis)) return false;
  // Compilers differ on whether a field's value sees a parameter property.
  if (
    paramsOf(init).some(({ type }) => type === 'TSParameterProperty') &&
    members.some((item) => isField(item) && usesThis(item))
  )
    return false;
  if (node.type === 'FunctionDeclaration' || !node.superClass || init.body.type !== 'BlockStatement') return true;
  const first = init.body.body.find(usesThis);
  const call = first?.type === 'ExpressionStatement' ? unwrap(first.expression) : undefined;
  const isSuperCall = (item: t.Node): boolean => item.type === 'CallExpression' && item.callee.type === 'Super';
  return (
    call?.type === 'CallExpression' &&
    isSuperCall(call) &&
    !call.arguments.some(usesThis) &&
    !someNode(init.body, (item) => item !== call && isSuperCall(item))
  );
}
