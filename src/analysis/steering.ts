/** Whether a parameter can decide anything, by the syntax around its uses. */
import type { types as t } from '@babel/core';
import { isMember, paramsOf, unwrap } from '../syntax/shapes';
import { declaredFunction } from './functions';
import { memberName } from './members';
import type { Analysis, Binding } from './scope';

/**
 * Whether knowing a parameter could decide anything: it is tested, used as a key, called, taken apart, or passed on
 * to where it is. A counter or a path that is only carried along does not.
 */
export function steersCode(fn: t.Function, position: number, analysis: Analysis, seen = new Set<Binding>()): boolean {
  const params = paramsOf(fn);
  const param = params[position] ?? (params.at(-1)?.type === 'RestElement' ? params.at(-1) : undefined);
  if (!param) return false;
  return param.type !== 'Identifier' || bindingSteers(analysis.bindings.get(param), analysis, seen);
}

function bindingSteers(binding: Binding | undefined, analysis: Analysis, seen: Set<Binding>): boolean {
  if (!binding || seen.has(binding)) return false;
  seen.add(binding);
  return binding.references.some((reference) => valueSteers(reference, analysis, seen));
}

function valueSteers(node: t.Node, analysis: Analysis, seen: Set<Binding>): boolean {
  const { child, parent } = analysis.usage(node);
  switch (parent.type) {
    case 'BinaryExpression':
    case 'UnaryExpression':
    case 'UpdateExpression':
    case 'TemplateLiteral':
      return valueSteers(parent, analysis, seen);
    case 'LogicalExpression':
    case 'ConditionalExpression':
      return child === ('test' in parent ? parent.test : parent.left) || valueSteers(parent, analysis, seen);
    case 'VariableDeclarator':
      return parent.id.type !== 'Identifier' || bindingSteers(analysis.bindings.get(parent.id), analysis, seen);
    case 'CallExpression': {
      if (parent.arguments[0] === child && /^(get|has)$/.test(memberName(parent.callee) ?? '')) return true;
      const binding = analysis.bindings.get(unwrap(parent.callee));
      const callee = binding && declaredFunction(binding);
      return (
        callee !== undefined && steersCode(callee, parent.arguments.indexOf(child as t.Expression), analysis, seen)
      );
    }
    default:
      return isMember(parent) || /^(If|Switch|While|DoWhile|For|ForOf)Statement$|^SwitchCase$/.test(parent.type);
  }
}
