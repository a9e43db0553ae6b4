/** The options of esbuild under which folded code would not agree with the code that it came from. */
import path from 'node:path';
import { types as t } from '@babel/core';
import type { BuildOptions, Loader } from 'esbuild';
import { readText } from '../../modules/libraries';
import { resolveModule } from '../../modules/resolve';
import { isObjectText, type Defines } from '../../syntax/defined';
import { NODE_ENV } from '../core/defined';
import { parseProgram, visit } from '../core/tree';

/** The project's own choice first, such as `{ '.js': 'jsx' }`. The longest extension wins. */
export function loaderOf({ loader = {} }: BuildOptions, filename: string): Loader {
  const [extension] = Object.keys(loader)
    .filter((item) => item && filename.endsWith(item))
    .sort((a, b) => b.length - a.length);
  return loader[extension ?? ''] ?? (path.extname(filename).replace(/^\.[cm]?/, '') as Loader);
}

function injectedNames({ inject = [], absWorkingDir = process.cwd() }: BuildOptions): string[] {
  return inject.flatMap((entry) => {
    const importer = path.join(absWorkingDir, 'index.js');
    const file = resolveModule(path.resolve(absWorkingDir, entry), importer) ?? resolveModule(entry, importer) ?? '';
    return (parseProgram(file, readText(file) ?? '')?.body ?? []).flatMap((node) => {
      if (node.type !== 'ExportNamedDeclaration') return [];
      const declared = node.declaration ? Object.keys(t.getOuterBindingIdentifiers(node.declaration)) : [];
      return [
        ...declared,
        ...node.specifiers.map(({ exported }) => ('name' in exported ? exported.name : exported.value)),
      ];
    });
  });
}

/** What esbuild replaces. It makes one object for all the uses of a name, which could then be changed. */
export function definedBy(options: BuildOptions, isEsbuild: boolean): Defines {
  const { define = {}, platform = 'browser', minify, minifySyntax, minifyIdentifiers, minifyWhitespace } = options;
  const isImplied = platform === 'browser' && !['process', 'process.env', NODE_ENV].some((name) => name in define);
  const isMinified = minify || (minifySyntax && minifyIdentifiers && minifyWhitespace);
  const injected = injectedNames(options);
  const mode = isEsbuild ? JSON.stringify(isMinified ? 'production' : 'development') : undefined;
  const given = Object.entries({ ...(isImplied && { [NODE_ENV]: mode }), ...define });
  const isCertain = (path: string, text: string | undefined): boolean =>
    !isObjectText(text) && !injected.some((name) => `${path}.`.startsWith(`${name}.`));
  return new Map([
    ...given.map(([path, text]) => [path, isCertain(path, text) ? text : undefined] as const),
    ...injected.map((name) => [name, undefined] as const),
  ]);
}

/** Under any name that it may have been imported by. */
function apiNames(program: t.Program): Set<string> {
  const names = new Set(['specialize']);
  visit(program, (node) => {
    if (t.isImportSpecifier(node) && t.isIdentifier(node.imported, { name: 'specialize' })) names.add(node.local.name);
    if (t.isObjectProperty(node) && t.isIdentifier(node.key, { name: 'specialize' }) && t.isIdentifier(node.value))
      names.add(node.value.name);
  });
  return names;
}

function mentions(root: t.Node, names: Set<string>): boolean {
  let isFound = false;
  visit(root, (node) => void (isFound ||= t.isIdentifier(node) && names.has(node.name)));
  return isFound;
}

const REFLECTS = /^(keys|entries|fromEntries|stringify|hasOwn|hasOwnProperty|getOwnProperty\w+|ownKeys|each|select)$/;

/** `mangleProps` renames `o.size_` but not `o['size_']`, and the evaluator takes the two for the same. */
function mangledIn(
  { mangleProps, reserveProps }: BuildOptions,
  texts: ReadonlyMap<string, string>,
): string | undefined {
  if (!mangleProps) return undefined;
  const isMangled = (name: string): boolean =>
    name.search(mangleProps) >= 0 && !(reserveProps && name.search(reserveProps) >= 0);
  const seen: { name?: string; text?: string; reflects?: boolean } = {};
  for (const [filename, text] of texts) {
    const program = parseProgram(filename, filename.endsWith('.json') ? `export default ${text}` : text);
    if (!program) continue;
    const api = apiNames(program);
    visit(program, (node, parent) => {
      // The evaluator has no use for a statement at the top that declares nothing and holds no call of the API.
      const isAside = parent === program && t.isExpressionStatement(node) && !mentions(node, api);
      if (isAside || node.type === 'ImportDeclaration') return false;
      const value = t.isStringLiteral(node) ? node.value : t.isTemplateElement(node) ? node.value.raw : undefined;
      if (value && isMangled(value)) seen.text ??= value;
      const isKey =
        parent && (('key' in parent && parent.key === node) || ('property' in parent && parent.property === node));
      if (isKey && t.isIdentifier(node) && isMangled(node.name)) seen.name ??= node.name;
      const isListed = isKey && t.isIdentifier(node) && REFLECTS.test(node.name);
      seen.reflects ||= isListed || t.isForInStatement(node);
      return true;
    });
  }
  return seen.text ?? (seen.reflects ? seen.name : undefined);
}

/** `texts` are those of the compiled file and of the files that were read for it. */
export function objectionTo(options: BuildOptions, texts: ReadonlyMap<string, string>): string | undefined {
  const mangled = mangledIn(options, texts);
  return (
    mangled &&
    `\`mangleProps\` renames \`${mangled}\`, and the code may also use that name as a string.\nList it in \`reserveProps\`.`
  );
}
