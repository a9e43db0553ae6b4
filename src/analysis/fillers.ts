/** A constant that is put together over several statements. */
import type { types as t } from '@babel/core';
import { declarationIn, isFunction, isTypeOnly, statementsOf, targetsOf, unwrap } from '../syntax/shapes';
import { someNode, walk } from '../syntax/tree';
import { functionClassOf } from './constructors';
import { declaredFunction } from './functions';
import { isConstant, type Analysis, type Binding } from './scope';
import { isChangedAt } from './state';

const cache = new WeakMap<Binding, t.Statement[]>();

/** The statements after a top-level constant that write to it before anything else runs: `const table = {}; table.a = 1;`. */
export function fillersOf(binding: Binding): readonly t.Statement[] {
  const { analysis, parent } = binding.scope;
  const [node] = binding.declarations;
  if (!isConstant(binding) || parent || node?.type !== 'VariableDeclarator' || node.id.type !== 'Identifier') return [];
  let fillers = cache.get(binding);
  if (fillers) return fillers;
  cache.set(binding, (fillers = []));
  const topOf = (start: t.Node): t.Node => {
    let at = start;
    while (analysis.parents.get(at) !== analysis.program) at = analysis.parents.get(at) as t.Node;
    return at;
  };
  const isMade = !!node.init && /^(Call|New)Expression$/.test(unwrap(node.init).type);
  const writers = new Set(
    binding.references
      .filter(
        (use) => isChangedAt(use, analysis) || isFilledAtOnce(use, analysis) || (isMade && isToldTo(use, analysis)),
      )
      .map(topOf),
  );
  // `define('km', 1000)`, where `define` writes to it.
  for (const name of writers.size > 0 ? analysis.root.bindings.values() : []) {
    const fn = declaredFunction(name);
    if (fn && writers.has(topOf(fn))) for (const use of name.references) writers.add(topOf(use));
  }
  const { declarations } = analysis.parents.get(node) as t.VariableDeclaration;
  if (writers.size === 0 || declarations.at(-1) !== node) return fillers;
  if (!/^(ExportNamed|Variable)Declaration$/.test(topOf(node).type)) return fillers;
  const body = statementsOf(analysis.program) ?? [];
  for (const statement of body.slice(body.indexOf(topOf(node) as t.Statement) + 1)) {
    if (isIdle(declarationIn(statement), binding)) continue;
    if (!writers.has(statement) || !/^(Expression|For|ForIn|ForOf)Statement$/.test(statement.type)) break;
    if (
      !varsOf(statement, analysis).every(
        ({ captured, exported, references, declarations }) =>
          !captured && !exported && [...references, ...declarations].every((use) => analysis.contains(statement, use)),
      )
    )
      break;
    // In sloppy code, a function in a block is a `var` too.
    if (!analysis.root.strict && someNode(statement, ({ type }) => type === 'FunctionDeclaration')) break;
    fillers.push(statement);
  }
  return fillers;
}

/** `(function (ns) { ... })(table);`. */
function isFilledAtOnce(use: t.Node, analysis: Analysis): boolean {
  const { parent } = analysis.usage(use);
  return (
    parent.type === 'CallExpression' && isFunction(unwrap(parent.callee)) && analysis.scopeAround(use) === analysis.root
  );
}

/** `rules.add(a).add(b);`, at the top level. Why else would a method be called, whose result is not used? */
function isToldTo(use: t.Node, analysis: Analysis): boolean {
  const { child, parent } = analysis.usage(use);
  const call = parent.type === 'MemberExpression' && parent.object === child ? analysis.usage(parent) : undefined;
  if (call?.parent.type !== 'CallExpression' || call.parent.callee !== call.child) return false;
  const isLast = analysis.usage(call.parent).parent.type === 'ExpressionStatement';
  return isLast ? analysis.scopeAround(use).owner === analysis.root : isToldTo(call.parent, analysis);
}

/** The top-level `var`s that a statement declares, such as a loop's counter. */
export function varsOf(statement: t.Node, analysis: Analysis): Binding[] {
  const found = new Set<Binding>();
  walk(statement, (item) => {
    for (const id of item.type === 'VariableDeclarator' ? targetsOf(item.id) : []) {
      const name = analysis.bindings.get(id);
      if (name?.scope === analysis.root) found.add(name);
    }
  });
  return [...found];
}

/** A declaration or a value that neither runs code nor reads `binding`. */
export function isIdle(node: t.Node, binding?: Binding): boolean {
  if (isTypeOnly(node)) return true;
  let runs = /^TS\w+Declaration$/.test(node.type);
  walk(node, (item) => {
    if (item.type === 'UnaryExpression' && item.argument.type === 'NumericLiteral') return false;
    if (isFunction(item) && !('computed' in item && item.computed)) return false;
    runs ||=
      !/^(Variable|TS|Identifier$|(Array|Object)(Expression|Property)$)|Literal$/.test(item.type) ||
      item.type === 'TemplateLiteral' ||
      ('computed' in item && !!item.computed) ||
      (!!binding && binding.scope.analysis.bindings.get(item) === binding);
    return !runs;
  });
  return !runs;
}

/** The statements after a declaration that belong to it. */
export function sequelOf(binding: Binding): readonly t.Statement[] {
  return functionClassOf(binding)?.statements ?? fillersOf(binding);
}
