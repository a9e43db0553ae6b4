/** Takes out the code that a bundler has been told to drop, so that the evaluator does not count on it. */
import { types as t } from '@babel/core';
import type { Syntax } from '../../modules/parse';
import { parseProgram, visit } from './tree';

/** As in esbuild's options. */
export interface Drops {
  dropLabels?: readonly string[];
  drop?: readonly string[];
}

function isConsoleCall(node: t.Node): boolean {
  if (node.type !== 'CallExpression' && node.type !== 'OptionalCallExpression') return false;
  const names: string[] = [];
  let callee: t.Node = node.callee;
  for (; t.isMemberExpression(callee) || t.isOptionalMemberExpression(callee); callee = callee.object)
    names.push(t.isIdentifier(callee.property) ? callee.property.name : '');
  // `console.log.bind(console)` still gives a function.
  const isCall = names.length === 1 || (names.length === 2 && /^(call|apply)$/.test(names[0] ?? ''));
  return isCall && t.isIdentifier(callee, { name: 'console' });
}

function declaresConsole(program: t.Program): boolean {
  let isDeclared = false;
  visit(program, (node) => {
    if (t.isDeclaration(node) || t.isFunction(node) || t.isCatchClause(node))
      isDeclared ||= 'console' in t.getBindingIdentifiers(node);
  });
  return isDeclared;
}

/** Everything else keeps its line and column. */
export function withoutDropped(filename: string, text: string, drops: Drops, syntax: Syntax): string {
  const labels = drops.dropLabels?.filter((label) => text.includes(label)) ?? [];
  const mayLog = drops.drop?.includes('console') && text.includes('console');
  const program = labels.length > 0 || mayLog ? parseProgram(filename, text, syntax) : undefined;
  if (!program) return text;
  const dropsConsole = mayLog && !declaresConsole(program);
  let [result, position] = ['', 0];
  visit(program, (node) => {
    const isLabel = node.type === 'LabeledStatement' && labels.includes(node.label.name);
    if (!isLabel && !(dropsConsole && isConsoleCall(node))) return true;
    const [start, end] = [node.start ?? 0, node.end ?? 0];
    const rest = isLabel ? ';' : 'undefined';
    const blank = text.slice(start, end).replace(/[^\r\n]/g, ' ');
    result += text.slice(position, start) + rest + blank.replace(new RegExp(`^ {0,${rest.length}}`), '');
    position = end;
    return false;
  });
  return result + text.slice(position);
}
