/** The options of esbuild under which folded code would not agree with the code that it came from. */
import path from 'node:path';
import { types as t } from '@babel/core';
import type { BuildOptions, Loader } from 'esbuild';
import { globalValue } from '../../evaluate/builtins/globals';
import { readText } from '../../modules/read';
import { resolveModule } from '../../modules/resolve';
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

/** `define` and `inject` may give a built-in another meaning than the one that the evaluator knows. */
function redefinedIn(options: BuildOptions, texts: ReadonlyMap<string, string>): string | undefined {
  const names = [...Object.keys(options.define ?? {}), ...injectedNames(options)];
  const builtIns = names.filter((name) => globalValue(name.split('.')[0] ?? '') && globalValue(name));
  if (builtIns.length === 0) return undefined;
  let found: string | undefined;
  for (const [filename, text] of texts) {
    const program = parseProgram(filename, text);
    if (program)
      visit(program, (node) => {
        found ??= builtIns.find((name) => t.isIdentifier(node, { name }) || t.matchesPattern(node, name));
      });
  }
  return found;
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
    const program = parseProgram(filename, filename.endsWith('.json') ? `(${text})` : text);
    if (!program) continue;
    visit(program, (node, parent) => {
      if (node.type === 'ImportDeclaration') return false;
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
  const redefined = redefinedIn(options, texts);
  if (redefined) return `esbuild replaces the built-in \`${redefined}\`.\nGive the replacement a name of its own.`;
  const mangled = mangledIn(options, texts);
  return (
    mangled &&
    `\`mangleProps\` renames \`${mangled}\`, and the code may also use that name as a string.\nList it in \`reserveProps\`.`
  );
}
