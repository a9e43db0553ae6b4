/**
 * The `modules` option. Babel lets a plugin name the files that it depends on only while it is being set up,
 * so under plain Babel other files are read only if they are listed beforehand.
 */
import fs from 'node:fs';
import path from 'node:path';
import type { ConfigAPI } from '@babel/core';
import { optionError } from '../diagnostics/errors';
import type { Modules } from '../host';
import { resolveForAnyHost } from './any-host';
import { staleCaller, staleProcess } from './callers';
import { READABLE } from './read';
import { findUp } from './resolve';

type Api = ConfigAPI & { addExternalDependency(filename: string): void };

/** Access to the listed files for one compiled file, or what to tell a user who needs it. */
type Access = (output: { isCommonJs: boolean }) => { modules?: Modules; remedy?: string };

export function listedModules(api: ConfigAPI, listed: readonly string[], base: string): Access {
  if (listed.length === 0) return () => ({});
  const name = api.caller((data) => data?.name);
  const isTracked = api.caller(
    (data) => !!data && 'tracksExternalDependencies' in data && !!data.tracksExternalDependencies,
  );
  const remedy = name === undefined || isTracked ? undefined : staleCaller(name);
  if (remedy) return () => ({ remedy });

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

  return ({ isCommonJs }) => {
    const stale = name === undefined ? staleProcess() : undefined;
    if (stale) return { remedy: stale };
    const resolve: Modules['resolve'] = (specifier, importer, isRequire = false) =>
      resolveForAnyHost(specifier, importer, files, isCommonJs || isRequire);
    return { modules: { resolve, depend() {} } };
  };
}
