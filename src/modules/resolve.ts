/** Resolves imports where there is no bundler to ask: Node's rules, plus TypeScript's extensions and `paths`. */
import fs from 'node:fs';
import path from 'node:path';
import type { ResolveOptions, Resolver } from 'enhanced-resolve';

/** Where a host departs from the default rules. */
export type Rules = Partial<
  Pick<ResolveOptions, 'aliasFields' | 'conditionNames' | 'extensionAlias' | 'extensions' | 'mainFields' | 'tsconfig'>
>;

export const EXTENSIONS = ['.ts', '.tsx', '.js', '.jsx', '.mjs', '.mts'];

/** Nothing if it is not found, or is built in. `depend` is told of the configuration files that were read. */
export function resolveModule(
  specifier: string,
  importer: string,
  depend: (filename: string) => void = () => {},
): string | undefined {
  return resolveBy({}, specifier, importer, depend) || undefined;
}

/** `false` if the rules make it an empty module. */
export function resolveBy(
  rules: Rules,
  specifier: string,
  importer: string,
  depend: (filename: string) => void = () => {},
): string | false | undefined {
  const directory = path.dirname(importer);
  const fileDependencies = new Set<string>();
  let found: string | false | undefined;
  const tsconfig = specifier.startsWith('.') ? undefined : findUp('tsconfig.json', directory);
  createResolver({ tsconfig: tsconfig ?? false, ...rules }).resolve(
    {},
    directory,
    // `..` is a folder, also beside a file of the same name.
    /(^|\/)\.\.?$/.test(specifier) ? `${specifier}/` : specifier,
    { fileDependencies },
    (_, result) => (found = result),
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

/** Relative imports never consult a `tsconfig.json`, so their resolvers hold nothing that can go stale. */
const plain = new Map<string, Resolver>();

function createResolver(rules: Rules): Resolver {
  const key = JSON.stringify(rules);
  const known = plain.get(key);
  if (known) return known;
  // Loaded on first use: most builds never read another file.
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const { ResolverFactory } = require('enhanced-resolve') as typeof import('enhanced-resolve');
  const resolver = ResolverFactory.createResolver({
    fileSystem: fs as unknown as Resolver['fileSystem'],
    useSyncFileSystemCalls: true,
    conditionNames: ['import', 'node'],
    extensions: [...EXTENSIONS, '.json'],
    extensionAlias: {
      '.js': ['.js', '.ts', '.tsx'],
      '.jsx': ['.jsx', '.tsx'],
      '.mjs': ['.mjs', '.mts'],
      '.cjs': ['.cjs', '.cts'],
    },
    ...rules,
  } as ResolveOptions);
  if (!rules.tsconfig) plain.set(key, resolver);
  return resolver;
}
