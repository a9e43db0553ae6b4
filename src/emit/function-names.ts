/** Keeps the `name` of every function and class what it would have been, wherever the code has moved it. */
import type { types as t } from '@babel/core';
import { Abandon } from '../evaluate/state/plan';
import * as b from '../residual/build';
import { isBindable } from '../residual/names';
import { at, note, noteOf, variableOf, type Variable } from '../residual/notes';
import { refill } from '../residual/tidy/usage';
import { inferredName, isAnonymous, isCall, isFunction, statementsOf, staticKey } from '../syntax/shapes';
import { become, someNode, walk } from '../syntax/tree';
import type { Mention } from './hygiene';

/** `placed` gives the names that the outermost expressions will infer once they stand in the user's code. */
export function restoreFunctionNames(
  root: t.Node,
  mentions: readonly Mention[],
  placed: ReadonlyMap<t.Node, string | undefined>,
): void {
  // Nobody can ask for the name of a function that is only ever called.
  const shown = new Set<Variable>();
  for (const { node, parent, variable } of mentions) {
    const isDeclaration = 'id' in parent && parent.id === node;
    if (!isDeclaration && !(isCall(parent) && parent.callee === node)) shown.add(variable);
  }
  const moved: [t.Expression, string][] = [];
  walk(root, (node, parent) => {
    const list = statementsOf(node);
    const renamed = list?.find((item) => isRenamed(item, shown));
    // No statement of a `switch` is sure to run before all of its cases.
    if (renamed && node.type === 'SwitchCase') {
      throw new Abandon({ code: 'unsupported-syntax', node: variableOf(renamed.id)?.binding?.declarations[0] });
    }
    if (list && renamed) unhoist(list, shown);
    const { name, isVariant } = noteOf(node);
    if (name === undefined || !isAnonymous(node)) return;
    const holder = parent?.type === 'VariableDeclarator' ? variableOf(parent.id) : undefined;
    if (
      !isVariant &&
      ((holder && !shown.has(holder) && node.type !== 'ClassExpression') ||
        (parent && isCall(parent) && parent.callee === node))
    )
      return;
    const inferred = placed.has(node) ? placed.get(node) : inferredName(node, parent);
    if (inferred === name || (placed.has(node) && inferred === undefined)) return;
    if (
      isVariant &&
      node.type === 'FunctionExpression' &&
      isBindable(name) &&
      !someNode(node.body, (item) => variableOf(item)?.name === name && variableOf(item)?.kind !== 'context') &&
      !node.params.some((param) => someNode(param, (item) => variableOf(item)?.name === name))
    ) {
      node.id = b.name(name);
    } else moved.push([node as t.Expression, name]);
  });
  for (const [node, name] of moved) {
    const inner = { ...node };
    const property = name === '' ? undefined : b.property(name, inner);
    become(node, at(inner, property ? b.member(b.object([property]), name) : b.sequence([b.literal(0), inner])));
  }
}

function isRenamed(statement: t.Statement, shown: ReadonlySet<Variable>): statement is t.FunctionDeclaration {
  const variable = statement.type === 'FunctionDeclaration' ? variableOf(statement.id) : undefined;
  return !!variable?.binding && variable.name !== variable.binding.name && shown.has(variable);
}

/** `function f2() {}`, which was `f`, becomes `let f2 = function () {}` at the top of its block, and is named there. */
function unhoist(list: t.Statement[], shown: ReadonlySet<Variable>): void {
  const renamed = list.filter((item) => isRenamed(item, shown));
  const declarations = renamed.map((item) => {
    const expression = note<t.FunctionExpression>(
      { ...item, type: 'FunctionExpression', id: null },
      { name: variableOf(item.id)?.binding?.name },
    );
    return at(item, b.declaration('let', item.id as t.Identifier, expression));
  });
  refill(list, [...declarations, ...list.filter((item) => !renamed.includes(item as t.FunctionDeclaration))]);
}

/** Node names a frame by the mapping at the start of its function, and otherwise by whatever the caller called it. */
export function nameInSourceMap(fn: t.Function, name: string): void {
  const label = (node: t.Node, identifierName: string): void => void (node.loc &&= { ...node.loc, identifierName });
  label(fn, name);
  // `x => ...` starts at its parameter.
  const [first] = fn.params;
  if (fn.type === 'ArrowFunctionExpression' && fn.params.length === 1 && first?.type === 'Identifier' && !fn.async)
    return label(first, name);
  // Babel repeats the name on every mapping up to the next named one, so a function that comes first needs its own.
  let isOver = false;
  walk(fn, (node) => {
    isOver ||= node.type === 'Identifier' && !!node.loc?.identifierName;
    if (isOver || node === fn || !isFunction(node)) return !isOver;
    label(
      node,
      ('id' in node && node.id?.name) || ('key' in node && staticKey(node)) || noteOf(node).name || '<anonymous>',
    );
    return true;
  });
}
