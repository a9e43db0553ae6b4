/** Writes the imports that the variants need: as `import` or, in a CommonJS file, as `require`. */
import path from 'node:path';
import type { types as t } from '@babel/core';
import { languageOf, type Analysis } from '../analysis/scope';
import { WHOLE } from '../modules/names';
import * as b from '../residual/build';
import { toBindable, uniqueName } from '../residual/names';
import { at } from '../residual/notes';
import { isIdentifierName, isTypeOnly } from '../syntax/shapes';
import type { Edits } from './edits';

/** `import { name as local } from 'source'`. The name `*` is the namespace. */
export interface Route {
  source: string;
  name: string;
  /** What is wanted is this member of that export, which never changes. */
  member?: string;
  attributes?: t.ImportAttribute[] | null;
  /** In a CommonJS file: the statement that has loaded the module. */
  after?: t.Statement;
}

export type Import = Route & { local: string };

/** Whether an import is sure to be evaluated. TypeScript drops one whose names are not used as values. */
export function isKept(node: t.Statement, analysis: Analysis): node is t.ImportDeclaration {
  if (node.type !== 'ImportDeclaration' || isTypeOnly(node) || node.phase) return false;
  const isValue = (item: t.ImportDeclaration['specifiers'][number]): boolean =>
    !isTypeOnly(item) &&
    (languageOf(analysis) !== 'typescript' || analysis.bindings.get(item.local)?.references.length !== 0);
  return node.specifiers.length === 0 || node.specifiers.some(isValue);
}

/** `taken` has the names that are in use. */
export function addImports(
  imports: readonly Import[],
  analysis: Analysis,
  edits: Edits,
  quote: string,
  taken: Set<string>,
): void {
  const { body } = analysis.program;
  const direct: Import[] = [];
  const holders = new Map<string, string>();
  const constants = new Map<t.Statement | undefined, t.Statement[]>();
  for (const item of imports) {
    const { source, name, member, after, local } = item;
    if (!after && member === undefined) {
      direct.push(item);
      continue;
    }
    if (!after && !holders.has(source)) {
      const holder = uniqueName(toBindable(`${path.parse(source).name} names`, 'names'), (text) => !taken.has(text));
      taken.add(holder);
      holders.set(source, holder);
      direct.push({ source, name, local: holder });
    }
    const module = b.call(b.name('require'), [b.quoted(source, quote)]);
    const exported = !after ? b.name(holders.get(source) as string) : name === WHOLE ? module : b.member(module, name);
    const constant = b.declaration(
      'const',
      b.name(local),
      member === undefined ? exported : b.member(exported, member),
    );
    constants.set(after, [...(constants.get(after) ?? []), constant]);
  }
  for (const [after, statements] of constants) if (after) edits.insertAfter(after, statements);

  const last = body.findLast((node) => 'source' in node && node.source);
  if (!last) return;
  // Imports are hoisted, and a variant may be made before the last of them.
  const first = body.find((node) => !('source' in node && node.source));
  const isInOrder = !first || body.indexOf(first) > body.indexOf(last);
  if (first && !isInOrder) edits.insertBefore(first, constants.get(undefined) ?? []);
  const added = declarationsOf(direct, analysis, quote).map((node) => at(last, node));
  edits.insertAfter(last, [...added, ...((isInOrder && constants.get(undefined)) || [])]);
}

/** The new declarations. A name goes into one that is there, if it can. */
function declarationsOf(imports: readonly Import[], analysis: Analysis, quote: string): t.ImportDeclaration[] {
  const statements = new Map<string, t.ImportDeclaration>();
  for (const { source, name, local, attributes } of imports) {
    const key = name === '*' || name === 'default' ? `${source}\0${name}` : source;
    const takes = (node: t.Statement): node is t.ImportDeclaration =>
      isKept(node, analysis) && canTake(node, source, attributes);
    const existing = key === source ? analysis.program.body.find(takes) : undefined;
    const statement = existing ??
      statements.get(key) ?? {
        type: 'ImportDeclaration',
        specifiers: [],
        source: b.quoted(source, quote),
        attributes: attributes?.map(detached),
      };
    const imported = isIdentifierName(name) ? b.name(name) : ({ type: 'StringLiteral', value: name } as const);
    const type = name === '*' ? 'ImportNamespaceSpecifier' : 'ImportDefaultSpecifier';
    statement.specifiers.push(
      key === source ? { type: 'ImportSpecifier', local: b.name(local), imported } : { type, local: b.name(local) },
    );
    if (!existing) statements.set(key, statement);
  }
  return [...statements.values()];
}

function canTake(node: t.ImportDeclaration, source: string, attributes: Route['attributes']): boolean {
  if (node.source.value !== source || !node.attributes?.length !== !attributes?.length) return false;
  return node.specifiers.every(({ type }) => type !== 'ImportNamespaceSpecifier');
}

function detached({ type, key, value }: t.ImportAttribute): t.ImportAttribute {
  return {
    type,
    key: key.type === 'Identifier' ? b.name(key.name) : { type: key.type, value: key.value },
    value: { type: value.type, value: value.value },
  };
}
