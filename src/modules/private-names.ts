/**
 * How a variant gets at the private names of a library's module, with one instance of it and no new public names.
 *
 *     a.js:            export { f } from './a.js?specialize&lang.js';
 *     a.js?specialize: let count = 0; export function f() {}   export { count as specialize$count };
 *
 * A CommonJS module gets one more property instead, which is not enumerable. Either way the text depends on that
 * module alone, so it does not matter which file is built first.
 */
import path from 'node:path';
import type { types as t } from '@babel/core';
import { directivesOf } from '../analysis/compilers';
import { fillersOf } from '../analysis/fillers';
import { memberName } from '../analysis/members';
import { initOf, isConstant, type Binding } from '../analysis/scope';
import { writesThrough } from '../analysis/state';
import { uniqueName } from '../residual/names';
import { declarationIn, hasAccessor, isCall, isFunction, isIdentifierName } from '../syntax/shapes';
import { someNode } from '../syntax/tree';
import { DEFAULT, PRIVATE, WHOLE } from './names';
import type { Export, Module } from './read';

/** The query of the module that has the code. It ends as the file does, for the filters of other plugins. */
export function innerQuery(filename: string): string {
  return `?specialize&lang${path.extname(filename)}`;
}

export function isInner(query: string): boolean {
  return /[?&]specialize&lang\.\w+/.test(query);
}

interface Private {
  names: ReadonlySet<Binding>;
  /** For each table of functions that may be changed: a name for a copy of it, as it is once it has been filled. */
  snapshots: ReadonlyMap<Binding, Binding>;
  /** For each variable that is assigned: a name for an object whose `value` reads and assigns it. */
  cells: ReadonlyMap<Binding, Binding>;
}

const cache = new WeakMap<Module, Private>();

export function privateNamesOf(module: Module): Private {
  let found = cache.get(module);
  if (found) return found;
  const { analysis, commonJs } = module;
  const all = canBeChanged(module) ? [...analysis.root.bindings.values()] : [];
  const isPrivate = (binding: Binding): boolean =>
    commonJs
      ? commonJs.names.has(binding.name) &&
        binding.kind !== 'context' &&
        (binding.kind === 'import' || isConstant(binding))
      : !binding.exported && /^(class|const|function|let|var)$/.test(binding.kind);
  const beside = (suffix: string, test: (binding: Binding) => boolean): Map<Binding, Binding> =>
    new Map(
      all
        .filter((binding) => (commonJs?.names.has(binding.name) ?? binding.name !== DEFAULT) && test(binding))
        .map((binding) => {
          const name = uniqueName(binding.name + suffix, (item) => !analysis.names.has(item));
          return [
            binding,
            { ...binding, name, kind: 'const', declarations: [], references: [], writes: [], exported: false },
          ];
        }),
    );
  const snapshots = beside('AtFirst', isRegistry);
  const cells = beside('Cell', (binding) => /^(let|var)$/.test(binding.kind) && !isConstant(binding));
  cache.set(
    module,
    (found = {
      names: new Set([...all.filter(isPrivate), ...snapshots.values(), ...cells.values()]),
      snapshots,
      cells,
    }),
  );
  return found;
}

/** Not if it knows its own URL, has a meaning for a framework, or has calls of the API, which change its names. */
function canBeChanged({ analysis, commonJs, exports, text, filename }: Module): boolean {
  if (filename.endsWith('.json') || exports.size === 0 || directivesOf(analysis.program).length > 0) return false;
  if (text.includes('babel-plugin-specialize/') || text.includes(PRIVATE)) return false;
  if (commonJs)
    return (
      !analysis.root.bindings.has('Object') &&
      !/\b(freeze|seal|preventExtensions)\b/.test(text) &&
      hasOwnExports(exports.get(WHOLE))
    );
  return !text.includes('import.meta') || !someNode(analysis.program, ({ type }) => type === 'MetaProperty');
}

/** What it exports is an object that it has made itself and not handed to other code, and so can be given a property. */
function hasOwnExports(whole: Export | undefined): boolean {
  if (!whole) return true;
  if (!('binding' in whole)) return false;
  const { analysis } = whole.binding.scope;
  const made = initOf(whole.binding) ?? whole.binding.declarations[0];
  const isHandedOver = (use: t.Node): boolean => {
    const { child, parent } = analysis.usage(use);
    return isCall(parent) && parent.callee !== child && analysis.scopeAround(use).owner === analysis.root;
  };
  return (
    !!made &&
    (isFunction(made) || /^(Class(Declaration|Expression)|ObjectExpression)$/.test(made.type)) &&
    !whole.binding.references.some(isHandedOver)
  );
}

function isRegistry(binding: Binding): boolean {
  const init = initOf(binding);
  if (
    init?.type !== 'ObjectExpression' ||
    !isConstant(binding) ||
    hasAccessor(init) ||
    !writesThrough(binding).some(({ isLater }) => isLater)
  )
    return false;
  const statement = binding.scope.analysis.statementAround(init);
  const declaration = declarationIn(statement);
  const isAtTop =
    binding.scope.analysis.parents.get(statement) === binding.scope.node && declaration.type === 'VariableDeclaration';
  const isLast =
    isAtTop &&
    declaration.declarations.at(-1) === binding.declarations[0] &&
    (statement.end ?? 0) - (init.end ?? 0) <= 1;
  // Any other statement could bring a getter, or an entry that is not known.
  const isEntry = (node: t.Statement): boolean =>
    node.type === 'ExpressionStatement' &&
    node.expression.type === 'AssignmentExpression' &&
    (memberName(node.expression.left) ?? '__proto__') !== '__proto__';
  return isLast && fillersOf(binding).every(isEntry) && init.properties.length + fillersOf(binding).length > 0;
}

/** The module's text, with a way to its private names. Its lines stay where they are. */
export function withPrivateNames(module: Module): string {
  const { text, analysis, commonJs } = module;
  const { names, snapshots, cells } = privateNamesOf(module);
  const insertions = [...snapshots].map(([table, { name }]): [number, string] => {
    const last: t.Node = fillersOf(table).at(-1) ?? analysis.statementAround(table.declarations[0] as t.Node);
    return [last.end ?? text.length, `;const ${name} = /*#__PURE__*/ (() => ({ ...${table.name} }))();`];
  });
  const accessors = new Map(
    [...cells].map(([{ name }, cell]) => [
      cell.name,
      `{ get value() { return ${name}; }, set value(${cell.name}) { ${name} = ${cell.name}; } }`,
    ]),
  );
  const declared = [...accessors].map(([name, code]) => `const ${name} = ${code};\n`).join('');
  const list = [...names]
    .map(({ name }) => (commonJs ? `${name}: ${accessors.get(name) ?? name}` : `${name} as ${PRIVATE}${name}`))
    .join(', ');
  const property = `, '${PRIVATE}', { value: { ${list} } })`;
  if (!commonJs) insertions.push([text.length, `\n${declared}export { ${list} };\n`]);
  else if (typeof commonJs.end !== 'number')
    insertions.push([commonJs.end.start ?? 0, ' Object.defineProperty(('], [commonJs.end.end ?? 0, `)${property}`]);
  else
    insertions.push([
      commonJs.end,
      `\n;Object.defineProperty(${module.exports.has(WHOLE) || /\bmodule\.exports\s*=\s*\{/.test(text) ? WHOLE : 'exports'}${property};\n`,
    ]);
  return insertions
    .sort((x, y) => x[0] - y[0])
    .reduceRight((code, [offset, added]) => code.slice(0, offset) + added + code.slice(offset), text);
}

/** What stands in the place of an ES module. */
export function facadeOf({ filename, exports, analysis, text }: Module): string {
  const names = [...exports.keys()].map((name) => (isIdentifierName(name) ? name : JSON.stringify(name)));
  const stars = analysis.program.body.flatMap((node) =>
    node.type === 'ExportAllDeclaration' ? text.slice(node.start ?? 0, node.end ?? 0) : [],
  );
  return [
    `export { ${names.join(', ')} } from ${JSON.stringify(`./${path.basename(filename)}${innerQuery(filename)}`)};`,
    ...stars,
    '',
  ].join('\n');
}
