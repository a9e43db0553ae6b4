/** Plain Babel cannot ask the host how it resolves. So an import is followed only if every host finds the same file. */
import path from 'node:path';
import type { Refusal } from '../host';
import { readText } from './libraries';
import { isTypeScript } from './parse';
import { EXTENSIONS, findUp, resolveBy, type Rules } from './resolve';

const PLATFORMS = ['web', 'native', 'ios', 'android', 'macos', 'windows', 'browser', 'node', 'electron'];

const REMEDY = 'Import the file by its full path, or use a bundler adapter, which asks the bundler.';

/** How hosts differ, beyond the conditions of `exports` and `imports`. */
const DEPARTURES: Rules[] = [
  { extensions: PLATFORMS.flatMap((name) => EXTENSIONS.map((extension) => `.${name}${extension}`)) },
  { extensions: ['.js', '.json', '.jsx', '.mjs', '.tsx', '.ts'] },
  { extensions: ['.mjs', '.cjs', '.jsx', '.mts', '.cts', '.tsx', '.js', '.ts'] },
  { mainFields: ['module', 'jsnext:main', 'main'] },
  { mainFields: ['browser', 'main'], aliasFields: ['browser'] },
  { mainFields: ['react-native', 'main'], aliasFields: ['react-native'] },
  { tsconfig: false },
];

/** In TypeScript, `./a.js` may mean `a.ts` even if both exist. */
const SOURCES_FIRST: Rules = { extensionAlias: { '.js': ['.ts', '.tsx'], '.jsx': ['.tsx'], '.mjs': ['.mts'] } };

function keysOf(value: unknown): string[] {
  if (typeof value !== 'object' || value === null) return [];
  const inner = Object.values(value).flatMap(keysOf);
  return Array.isArray(value) ? inner : [...Object.keys(value), ...inner];
}

function conditionsIn(manifest: string): string[] {
  try {
    const { exports, imports } = JSON.parse(readText(manifest) ?? '') as Record<string, unknown>;
    return keysOf([exports, imports]).filter((key) => !/^([.#]|types\b|import$|require$|default$)/.test(key));
  } catch {
    return [];
  }
}

/** Nothing for a file that is not `listed`. `isCommonJs`: Babel is about to turn the import into a `require`. */
export function resolveForAnyHost(
  specifier: string,
  importer: string,
  listed: ReadonlySet<string>,
  isCommonJs: boolean,
): string | Refusal | undefined {
  if (/[!?]|.#/.test(specifier))
    return { reason: 'has a loader or a query that only the bundler understands', remedy: 'Import the plain file.' };
  const manifests = new Set<string>();
  const file = resolveBy(
    {},
    specifier,
    importer,
    (read) => path.basename(read) === 'package.json' && manifests.add(read),
  );
  if (!file || !listed.has(file)) return undefined;

  const departures = [...DEPARTURES, ...(isTypeScript(importer) ? [SOURCES_FIRST] : [])];
  if (!specifier.startsWith('.')) {
    for (const near of [importer, file]) manifests.add(findUp('package.json', path.dirname(near)) ?? '');
    const conditions = [...new Set([...manifests].flatMap(conditionsIn))];
    // Conditions nest, as in `{ browser: { development: ... } }`.
    const pairs = conditions.flatMap((first, index) => conditions.slice(index).map((second) => [first, second]));
    for (const kind of isCommonJs ? ['import', 'require'] : ['import'])
      for (const names of [[], conditions, ...pairs]) departures.push({ conditionNames: [kind, ...names] });
  }
  for (const rules of departures) {
    // A host that finds nothing fails the build itself.
    const other: string | false = resolveBy(rules, specifier, importer) ?? file;
    if (other === file) continue;
    const [one, two] = [file, other].map((name) => (name ? path.basename(name) : 'an empty module'));
    const choice = one === two ? 'another file' : two;
    return { reason: `is ${one} to some hosts and ${choice} to others`, remedy: REMEDY };
  }
  return file;
}
