/** Resolves imports where there is no bundler to ask: Node's rules, plus TypeScript's extensions and `paths`. */
import fs from 'node:fs';
import path from 'node:path';
import type { Resolver } from 'enhanced-resolve';

/** Nothing if it is not found, or is built in. `depend` is told of the configuration files that were read. */
export function resolveModule(
  specifier: string,
  importer: string,
  depend: (filename: string) => void = () => {},
): string | undefined {
  const directory = path.dirname(importer);
  const fileDependencies = new Set<string>();
  let found: string | undefined;
  const tsconfig = specifier.startsWith('.') ? undefined : findUp('tsconfig.json', directory);
  createResolver(tsconfig).resolve(
    {},
    directory,
    specifier,
    { fileDependencies },
    (_, result) => (found = result || undefined),
  );
  for (const file of [...fileDependencies, tsconfig]) if (file?.endsWith('.json') && file !== found) depend(file);
  return found;
}

export function findUp(name: string, directory: string): string | undefined {
  const file = path.join(directory, name);
  if (fs.existsSync(file)) return file;
  const parent = path.dirname(directory);
  return parent === directory || path.basename(parent) === 'node_modules' ? undefined : findUp(name, parent);
}

/** Relative imports never consult a `tsconfig.json`, so their resolver holds nothing that can go stale. */
let plain: Resolver | undefined;

function createResolver(tsconfig: string | undefined): Resolver {
  if (!tsconfig && plain) return plain;
  // Loaded on first use: most builds never read another file.
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const { ResolverFactory } = require('enhanced-resolve') as typeof import('enhanced-resolve');
  const resolver = ResolverFactory.createResolver({
    fileSystem: fs as unknown as Resolver['fileSystem'],
    useSyncFileSystemCalls: true,
    conditionNames: ['import', 'node'],
    extensions: ['.ts', '.tsx', '.js', '.jsx', '.mjs', '.mts', '.json'],
    extensionAlias: {
      '.js': ['.js', '.ts', '.tsx'],
      '.jsx': ['.jsx', '.tsx'],
      '.mjs': ['.mjs', '.mts'],
      '.cjs': ['.cjs', '.cts'],
    },
    tsconfig: tsconfig ?? false,
  });
  if (!tsconfig) plain = resolver;
  return resolver;
}
