/**
 * Removes the declarations that only the replaced calls needed: templates, their helpers and flags, and the import.
 * Whatever was unused before is the author's business, and stays.
 */
import type { types as t } from '@babel/core';
import type { Analysis, Binding } from '../analysis/scope';
import { MACRO, RUNTIME } from '../api-names';
import type { ApiUses } from '../calls/find';
import type { Constants } from '../evaluate/constants';
import * as b from '../syntax/build';
import { at } from '../syntax/residual';
import { isTypeOnly, statementsOf, targetsOf } from '../syntax/shapes';
import { walk } from '../syntax/tree';
import type { Edits } from './edits';

export interface Round {
  analysis: Analysis;
  uses: ApiUses;
  constants: Constants;
  edits: Edits;
  /** The nodes that have been replaced, each with the bindings that its replacement mentions. */
  replaced: Map<t.Node, ReadonlySet<Binding>>;
}

export function removeUnused(round: Round): void {
  const { analysis, uses, replaced } = round;
  const candidates = new Set<Binding>(uses.bindings);
  const collect = (root: t.Node): void =>
    walk(root, (node) => {
      const binding = analysis.bindings.get(node);
      if (binding && !candidates.has(binding) && binding.references.length > 0 && isRemovable(binding, round))
        candidates.add(binding);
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

  const dead = new Set([...candidates].filter((binding) => !live.has(binding)));
  const imports = new Set<t.ImportDeclaration>();
  for (const [declaration, names] of owners) {
    const parent = analysis.parents.get(declaration);
    if (!names.every((binding) => dead.has(binding))) continue;
    if (parent?.type === 'ImportDeclaration') imports.add(parent);
    else removeDeclaration(declaration, round);
  }
  for (const declaration of imports) trimImport(declaration, dead, round);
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

function isRemovable(binding: Binding, { constants }: Round): boolean {
  const [node, other] = binding.declarations;
  if (
    !node ||
    other ||
    (binding.isJsxFactory && binding.kind !== 'import') ||
    binding.writes.length > 0 ||
    binding.hoistsTo?.references.length
  )
    return false;
  if (binding.kind === 'import' || (binding.kind === 'function' && node.type === 'FunctionDeclaration')) return true;
  return (
    !binding.exported && (binding.kind === 'enum' || node.type === 'VariableDeclarator') && constants.isInert(binding)
  );
}

function removeDeclaration(node: t.Node, { analysis, edits }: Round): void {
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
function trimImport(node: t.ImportDeclaration, dead: ReadonlySet<Binding>, { analysis, edits }: Round): void {
  const bindingOf = ({ local }: t.ImportDeclaration['specifiers'][number]): Binding | undefined =>
    analysis.bindings.get(local);
  const isApi = node.source.value === RUNTIME || node.source.value === MACRO;
  // A specifier without a binding has just been added, for code that uses it.
  const isUsed = node.specifiers.some(
    (item) => !isTypeOnly(item) && bindingOf(item)?.references.length !== 0 && !dead.has(bindingOf(item) as Binding),
  );
  // Compiled JSX may mention any of them.
  if (isApi || !analysis.hasJsx)
    node.specifiers = node.specifiers.filter((item) => !dead.has(bindingOf(item) as Binding));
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
