/**
 * Removes the declarations that only the replaced calls needed: templates, their helpers and flags, and the import.
 * Whatever was unused before is the author's business, and stays.
 */
import type { types as t } from '@babel/core';
import { sequelOf } from '../analysis/fillers';
import { declaredFunction } from '../analysis/functions';
import type { Analysis, Binding } from '../analysis/scope';
import { MACRO, RUNTIME } from '../api-names';
import type { FileConstants } from '../evaluate/walk/bindings/constants';
import type { Graph } from '../modules/graph';
import type { ApiUses } from '../requests/find';
import * as b from '../residual/build';
import { at } from '../residual/notes';
import { isTypeOnly, statementsOf, targetsOf } from '../syntax/shapes';
import { walk } from '../syntax/tree';
import type { Edits } from './edits';

export interface Replacements {
  analysis: Analysis;
  uses: ApiUses;
  constants: FileConstants;
  /** The nodes that are replaced, each with the bindings that its replacement mentions. */
  replaced: Map<t.Node, ReadonlySet<Binding>>;
  /** The templates of the calls among them. */
  templates: Set<t.Node>;
}

/** Declarations that can go, each with its names. */
export type Unused = ReadonlyMap<t.Node, readonly Binding[]>;

/** Evaluation steps that any declaration may take to show that it has no effect. `limits.effort` is the reserve. */
const FREE_STEPS = 500;

export function findUnused(round: Replacements): Unused {
  const { analysis, uses, constants, replaced } = round;
  const candidates = new Set<Binding>(uses.bindings.keys());
  const judged = new Set<Binding>();
  const reserve = constants.steps + 5 * constants.surroundings.limits.effort;
  const collect = (root: t.Node): void =>
    walk(root, (node) => {
      const binding = analysis.bindings.get(node);
      if (!binding?.references.length || judged.has(binding)) return;
      judged.add(binding);
      if (isRemovable(binding, round, constants.steps < reserve + FREE_STEPS * judged.size)) candidates.add(binding);
    });
  for (const node of replaced.keys()) collect(node);
  const owners = new Map<t.Node, Binding[]>();
  for (const binding of candidates) {
    const declaration = binding.declarations[0] as t.Node;
    if (owners.has(declaration)) continue;
    // A pattern goes only if all of its names do.
    const names =
      declaration.type === 'VariableDeclarator'
        ? targetsOf(declaration.id).flatMap((id) => analysis.bindings.get(id) ?? [])
        : [binding];
    owners.set(declaration, names);
    for (const name of names) candidates.add(name);
    collect(declaration);
    for (const statement of binding.kind !== 'function' || constants.isKnownClass(binding) ? sequelOf(binding) : []) {
      owners.set(statement, names);
      collect(statement);
    }
  }

  const live = new Set(
    [...candidates].filter((binding) => binding.exported || binding.scope.watched || !standsInList(binding)),
  );
  const needs = new Map<Binding, Binding[]>();
  const addUse = (binding: Binding, from: t.Node | undefined): void => {
    let node = from;
    while (node && !owners.has(node) && !replaced.has(node)) node = analysis.parents.get(node);
    if (!node) live.add(binding);
    for (const owner of (node && owners.get(node)) ?? [])
      if (!needs.get(owner)?.push(binding)) needs.set(owner, [binding]);
  };
  for (const binding of candidates)
    for (const reference of binding.references)
      if (!isInside(reference, replaced, analysis)) addUse(binding, reference);
  for (const [node, mentions] of replaced) for (const binding of mentions) addUse(binding, analysis.parents.get(node));
  for (const binding of live) for (const other of needs.get(binding) ?? []) live.add(other);

  return new Map([...owners].filter(([, names]) => !names.some((binding) => live.has(binding))));
}

export function removeUnused(unused: Unused, analysis: Analysis, edits: Edits, graph: Graph): void {
  const dead = new Set([...unused.values()].flat());
  const imports = new Set<t.ImportDeclaration>();
  for (const declaration of unused.keys()) {
    const parent = analysis.parents.get(declaration);
    if (parent?.type === 'ImportDeclaration') imports.add(parent);
    else removeDeclaration(declaration, analysis, edits);
  }
  for (const declaration of imports)
    trimImport(declaration, dead, analysis, edits, graph.isFreeOfEffects(declaration.source.value));
}

/** Not in the head of a loop, say. */
function standsInList({ declarations: [node], scope: { analysis } }: Binding): boolean {
  const parent = analysis.parents.get(node as t.Node) as t.Node;
  return analysis.statementAround(parent) === parent || statementsOf(parent) !== undefined;
}

function isInside(start: t.Node, nodes: ReadonlyMap<t.Node, unknown>, analysis: Analysis): boolean {
  let node: t.Node | undefined = start;
  while (node && !nodes.has(node)) node = analysis.parents.get(node);
  return node !== undefined;
}

function isRemovable(binding: Binding, { constants, templates }: Replacements, mayEvaluate: boolean): boolean {
  const [node, other] = binding.declarations;
  // Babel would take a type of the same name for a use of the import, and no longer drop that as a type.
  const hidden = binding.scope.parent?.lookup(binding.name);
  if (hidden?.kind === 'import' && hidden.references.length === 0) return false;
  const mayBeFactory =
    binding.isJsxFactory || (binding.mayBeJsxFactory && !templates.has(declaredFunction(binding) as t.Node));
  if (
    !node ||
    other ||
    (mayBeFactory && binding.kind !== 'import') ||
    (binding.isImplied && binding.kind !== 'import') ||
    binding.writes.length > 0 ||
    binding.hoistsTo?.references.length
  )
    return false;
  if (binding.kind === 'import' || (binding.kind === 'function' && node.type === 'FunctionDeclaration')) return true;
  const isConstant =
    !binding.exported && (binding.kind === 'enum' || binding.kind === 'class' || node.type === 'VariableDeclarator');
  return isConstant && mayEvaluate && constants.isInert(binding);
}

function removeDeclaration(node: t.Node, analysis: Analysis, edits: Edits): void {
  const parent = analysis.parents.get(node) as t.Node;
  const statement = node.type === 'VariableDeclarator' ? parent : node;
  const list = statementsOf(analysis.parents.get(statement) as t.Node) ?? [];
  // Its overload signatures stand right above it.
  for (
    let i = node.type === 'FunctionDeclaration' ? list.indexOf(node) - 1 : -1;
    list[i]?.type === 'TSDeclareFunction';
    i--
  ) {
    const signature = list[i] as t.TSDeclareFunction;
    if (signature.id?.name === (node as t.FunctionDeclaration).id?.name) edits.remove(signature);
  }
  if (parent.type === 'VariableDeclaration' && parent.declarations.length > 1) {
    parent.declarations = parent.declarations.filter((item) => item !== node);
  } else edits.remove(statement);
}

/** The module must still be loaded, for its effects: TypeScript would drop an import whose names are all unused. */
function trimImport(
  node: t.ImportDeclaration,
  dead: ReadonlySet<Binding>,
  analysis: Analysis,
  edits: Edits,
  isFreeOfEffects: boolean,
): void {
  const bindingOf = ({ local }: t.ImportDeclaration['specifiers'][number]): Binding | undefined =>
    analysis.bindings.get(local);
  const isApi = node.source.value === RUNTIME || node.source.value === MACRO;
  // A specifier without a binding has just been added, for code that uses it.
  const isUsed = node.specifiers.some(
    (item) => !isTypeOnly(item) && bindingOf(item)?.references.length !== 0 && !dead.has(bindingOf(item) as Binding),
  );
  // A bundler warns of a bare import of such a module, and skips it either way.
  if (isFreeOfEffects && !isUsed) return;
  // Compiled JSX may mention any of them.
  const goes = (binding: Binding | undefined): boolean =>
    !!binding && dead.has(binding) && (isApi || (!analysis.hasJsx && !binding.isImplied));
  node.specifiers = node.specifiers.filter((item) => !goes(bindingOf(item)));
  if (isApi) {
    if (node.specifiers.length === 0) edits.remove(node);
    else if (node.specifiers.every(isTypeOnly)) node.importKind = (node.specifiers[0] as t.ImportSpecifier).importKind;
    if (node.importKind === 'type' || node.importKind === 'typeof')
      for (const item of node.specifiers) Object.assign(item, { importKind: null });
  } else if (!isUsed && node.specifiers.length > 0) {
    const attributes = node.attributes?.map((item) => b.copy(item));
    edits.insertBefore(node, [at(node, { type: node.type, specifiers: [], source: { ...node.source }, attributes })]);
  }
}
