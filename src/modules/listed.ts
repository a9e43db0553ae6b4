/**
 * The `modules` option. Babel lets a plugin name the files that it depends on only while it is being set up,
 * so under plain Babel other files are read only if they are listed beforehand.
 */
import fs from 'node:fs';
import path from 'node:path';
import type { ConfigAPI } from '@babel/core';
import { optionError } from '../diagnostics/errors';
import type { Modules } from '../host';
import { READABLE } from './read';
import { findUp, resolveModule } from './resolve';

/** Callers that cache Babel's output without looking at its external dependencies, and what to use with them. */
const STALE_CALLERS = new Map([
  ['babel-jest', 'Use "babel-plugin-specialize/jest" as Jest\'s transform, and no --runInBand in watch mode.'],
  ['@rollup/plugin-babel', 'Use "babel-plugin-specialize/rollup" in place of the Babel plugin.'],
  ['@babel/register', 'Move the template into this file, or compile ahead of time.'],
  ['metro', 'Move the template into this file.'],
]);

type Api = ConfigAPI & { addExternalDependency(filename: string): void };

/** Either access to the listed files, or what to tell a user who needs it. */
export function listedModules(
  api: ConfigAPI,
  listed: readonly string[],
  base: string,
): { modules?: Modules; remedy?: string } {
  if (listed.length === 0) return {};
  const caller = api.caller((data) => (data && !('tracksExternalDependencies' in data) ? data.name : undefined));
  const advice = caller && STALE_CALLERS.get(caller);
  if (advice)
    return {
      remedy: `The cache of ${caller} would not notice an edit to that file, so \`modules\` is ignored. ${advice}`,
    };

  const files = new Set<string>();
  const folders: string[] = [];
  const add = (entry: string, isListed: boolean): void => {
    const stats = fs.statSync(entry, { throwIfNoEntry: false });
    if (!stats && isListed)
      throw optionError(
        'invalid-option',
        `\`modules\` lists ${entry}, which does not exist.`,
        `Paths are relative to ${base}.`,
      );
    if (stats?.isFile() && READABLE.test(entry)) files.add(fs.realpathSync(entry));
    const folder = stats?.isDirectory() ? fs.realpathSync(entry) : undefined;
    if (!folder || folders.includes(folder)) return;
    folders.push(folder);
    for (const name of fs.readdirSync(folder))
      if (name !== 'node_modules' && !name.startsWith('.')) add(path.join(folder, name), false);
  };
  for (const entry of listed) add(path.resolve(base, entry), true);
  // Texts are read afresh for each file, so the plugin needs setting up again only when files come or go.
  api.cache.invalidate(() => folders.map((folder) => fs.statSync(folder, { throwIfNoEntry: false })?.mtimeMs).join());
  const roots = new Set([base, ...[...files].map((file) => path.dirname(file))]);
  const configs = [...roots].flatMap((root) =>
    ['package.json', 'tsconfig.json'].flatMap((name) => findUp(name, root) ?? []),
  );
  for (const file of new Set([...files, ...configs])) (api as Api).addExternalDependency(file);

  const resolve: Modules['resolve'] = (specifier, importer) => {
    const file = resolveModule(specifier, importer);
    return file && files.has(file) ? file : undefined;
  };
  return { modules: { resolve, depend() {} } };
}
