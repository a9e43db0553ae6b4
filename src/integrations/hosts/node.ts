/** Compiles modules as Node loads them. Other hooks, such as those of tsx, get the compiled text in place of the file's. */
import fs from 'node:fs';
import Module, { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { MAY_USE_API } from '../../api-names';
import type { Refusal } from '../../host';
import { isInstalled, Libraries, readText } from '../../modules/libraries';
import { resolveBy } from '../../modules/resolve';
import type { Options } from '../../options';

const SCRIPT = /\.[cm]?[jt]sx?$/;
const OWN = path.join(__dirname, '..', '..') + path.sep;

const AMBIGUOUS: Refusal = {
  reason: 'is one file to Node and another to TypeScript',
  remedy: 'Import the file by its own extension.',
};
const TWO_WAYS: Refusal = {
  reason: 'is one file to `import` and another to `require`',
  remedy: 'Load the calling file by `import`, or import the file by its path.',
};
const OTHER_KIND: Refusal = {
  reason: 'is of the other kind of module, to Node',
  remedy: 'Load an ES module by `import` and CommonJS by `require`, or use a bundler adapter.',
};

const state = { options: {} as Options, libraries: new Libraries([]), isBusy: false, conditions: ['node', 'import'] };

export function initialize(options: Options): void {
  Object.assign(state, { options, libraries: new Libraries(options.libraries ?? []) });
}

function resolveImport(specifier: string, importer: string, conditionNames: string[]): string | Refusal | undefined {
  if (/\?|.#/.test(specifier)) return undefined;
  const file = resolveBy({ conditionNames }, specifier, importer) || undefined;
  const extensionAlias = { '.js': ['.ts', '.tsx'], '.jsx': ['.tsx'], '.mjs': ['.mts'] };
  const source = file && !isInstalled(file) && resolveBy({ conditionNames, extensionAlias }, specifier, importer);
  return source && source !== file ? AMBIGUOUS : file;
}

function resolveRequire(specifier: string, importer: string): string | undefined {
  try {
    const file = createRequire(importer).resolve(specifier);
    return path.isAbsolute(file) ? file : undefined;
  } catch {
    return undefined;
  }
}

/** `conditions` are those of an `import`, and nothing for a file that is loaded as CommonJS. */
function compile(filename: string, query: string, text: string, conditions?: string[]): string | undefined {
  const isLibrary = !!state.libraries.rootOf(filename);
  if (!isLibrary && !MAY_USE_API.test(text)) return undefined;
  state.isBusy = true;
  try {
    /* eslint-disable @typescript-eslint/no-require-imports -- Babel is loaded only once a file needs it. */
    const { compileDirectly } = require('../core/direct') as typeof import('../core/direct');
    const { libraryText, lineMap } = require('../core/libraries') as typeof import('../core/libraries');
    const { withInlineMap } = require('../core/transform') as typeof import('../core/transform');
    /* eslint-enable */
    const code = isLibrary && libraryText(filename, query, text);
    if (code) return withInlineMap({ code, map: lineMap(filename, text) });
    if (!MAY_USE_API.test(text)) return undefined;
    return compileDirectly(filename, text, state.options, {
      resolve(specifier, importer, isRequire) {
        if (isRequire) return resolveRequire(specifier, importer);
        const imported = resolveImport(specifier, importer, conditions ?? state.conditions);
        // Node runs the imports of a file that is required, but tsx turns them into `require`.
        return conditions || imported === resolveRequire(specifier, importer) ? imported : imported && TWO_WAYS;
      },
      whyNotReached: (other) => (/(^|[;}])\s*export\b/m.test(other) === !!conditions ? undefined : OTHER_KIND),
    });
  } finally {
    state.isBusy = false;
  }
}

function isCandidate(filename: string): boolean {
  return !state.isBusy && SCRIPT.test(filename) && !filename.startsWith(OWN);
}

interface Loaded {
  format?: string | null;
  source?: string | ArrayBuffer | ArrayBufferView | null;
}

type Context = { conditions?: Iterable<string>; source?: string };
type Later<T> = T | Promise<T>;

/** The same hook serves `registerHooks`, where the next one answers at once, and `register`. */
function after<T>(value: Later<T>, next: (value: T) => Later<T>): Later<T> {
  return value instanceof Promise ? value.then(next) : next(value);
}

const textOf = ({ source }: Loaded): string =>
  typeof source === 'string' ? source : new TextDecoder().decode((source ?? undefined) as Uint8Array | undefined);

/** Under `register`, only this hook is told of `--conditions`. */
export function resolve<T>(specifier: string, context: Context, next: (specifier: string, context: Context) => T): T {
  const conditions = [...(context.conditions ?? [])];
  if (conditions.includes('import')) state.conditions = conditions;
  return next(specifier, context);
}

export function load(
  url: string,
  context: Context,
  next: (url: string, context: Context) => Later<Loaded>,
): Later<Loaded> {
  const [filename, conditions] = [
    url.startsWith('file:') ? fileURLToPath(url) : '',
    [...(context.conditions ?? state.conditions)],
  ];
  if (!isCandidate(filename) || conditions.includes('require')) return next(url, context);
  return after(next(url, context), (loaded) => {
    if (!loaded.format?.startsWith('module')) return loaded;
    const [given, query] = [textOf(loaded), new URL(url).search];
    if (!MAY_USE_API.test(given) && !state.libraries.rootOf(filename)) return loaded;
    const text = readText(filename)?.replace(/^\uFEFF/, '') ?? given;
    const probe = `${text}\n;'${url}';`;
    const finish = (source: string | undefined): Loaded => (source ? { ...loaded, source } : loaded);
    if (given === text) return finish(compile(filename, query, text, conditions));
    // A later hook has lowered the types. If it takes its text from Node, it can be given the compiled one.
    return after(next(url, { ...context, source: probe }), (probed) => {
      if (textOf(probed) === given) return finish(compile(filename, query, given, conditions));
      const source = compile(filename, query, text, conditions);
      return source ? next(url, { ...context, source }) : loaded;
    });
  });
}

interface Loading {
  load(filename: string): void;
  _compile(text: string, ...rest: unknown[]): unknown;
}

/** Node strips types by blanking them, and adds a comment. */
function isStripped(given: string, text: string): boolean {
  const isBlanked = text.split('').every((letter, i) => letter === given[i] || /[\s;()]/.test(given.charAt(i)));
  return isBlanked && /^\s*\/\/# sourceURL=.*\s*$/.test(given.slice(text.length));
}

/** Whoever loads a CommonJS file reads it with `readFileSync`, unless Node has its text already. */
export function hookRequire(): void {
  const prototype = Module.prototype as unknown as Loading;
  const { load: original } = prototype;
  prototype.load = function (this: Loading, filename) {
    const text = isCandidate(filename) ? readText(filename) : undefined;
    const code = text && compile(filename, '', text);
    if (!text || !code) return original.call(this, filename);
    const { readFileSync } = fs;
    let wasRead = false;
    const restore = (): void => void (fs.readFileSync = readFileSync);
    fs.readFileSync = function (file: string, encoding: BufferEncoding) {
      if (file !== filename) return readFileSync(file, encoding);
      restore();
      wasRead = true;
      return encoding ? code : Buffer.from(code);
    } as typeof readFileSync;
    this._compile = (given, ...rest) => {
      restore();
      Reflect.deleteProperty(this, '_compile');
      if (wasRead) return this._compile(given, ...rest);
      if (isStripped(given, text)) return this._compile(code, filename, 'commonjs-typescript');
      const isSame = given.replace(/^\uFEFF/, '') === text.replace(/^\uFEFF/, '');
      return this._compile(isSame ? code : (compile(filename, '', given) ?? given), ...rest);
    };
    try {
      return original.call(this, filename);
    } finally {
      if (Object.hasOwn(this, '_compile')) restore();
    }
  };
}
