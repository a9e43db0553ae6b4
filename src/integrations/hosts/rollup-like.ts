/**
 * The adapter for Rollup, Rolldown and Vite.
 *
 * A file is compiled `early`, while it has its types and comments, if the plugins that are listed before this one
 * allow that. Otherwise it is compiled at the place in the list where the user put this one.
 */
import path from 'node:path';
import { MAY_USE_API } from '../../api-names';
import type { Refusal } from '../../host';
import { isOwnedByCompiler } from '../../modules/boundaries';
import { Libraries, readText } from '../../modules/libraries';
import { innerQuery } from '../../modules/private-names';
import type { Options } from '../../options';
import type { Defines } from '../../syntax/defined';
import { COMPONENT, EXTERNAL, SCRIPT, type Bundler } from '../core/bundler';
import { NODE_ENV } from '../core/defined';
import type { Drops } from '../core/dropped';
import { libraryText, lineMap, LOADED_BY_ANOTHER } from '../core/libraries';
import { replayImported, replayOwn } from '../core/replay';
import { transform, type Output } from '../core/transform';
import {
  isLoadedByAnother,
  refusalByType,
  replayLoad,
  sorted,
  transformSteps,
  type Context,
  type HookResult,
  type Plugin,
} from './rollup-hooks';

export interface InputOptions {
  plugins?: unknown;
  moduleTypes?: Record<string, string>;
  transform?: Drops & { define?: Record<string, string>; inject?: object };
}

type Turn = 'listed' | 'last';

const NAME = 'specialize';
const INNER = /[?&]specialize&lang\.\w+$/;
/** What `@rollup/plugin-commonjs` puts between an `import` and the file. */
const COMMONJS_PROXY = /^\0(.*)\?commonjs-es-import$/;
const FILTER = { id: SCRIPT, code: MAY_USE_API };
const LATER_FILTER = { id: new RegExp(`${SCRIPT.source}|${COMPONENT.source}`), code: MAY_USE_API };

/** A config's `plugins` may hold lists, promises and `false`. */
export async function flatten(option: unknown): Promise<Plugin[]> {
  const value: unknown = await option;
  if (Array.isArray(value)) return (await Promise.all(value.map(flatten))).flat();
  return value ? [value as Plugin] : [];
}

function withQuery(id: string, query: string): string {
  return id + (id.includes('?') ? '&' : '?') + query.slice(1);
}

function filenameOf(id: string): string {
  const [file = id] = id.split('?');
  return file + (/[?&]lang(\.\w+)$/.exec(id)?.[1] ?? '');
}

export class RollupLike {
  /** The plugins as the user listed them. */
  listed: readonly Plugin[] = [];
  input: InputOptions = {};
  /** When each file is to be compiled. */
  private readonly turns = new Map<string, Turn | 'done'>();

  protected readonly libraries: Libraries;

  constructor(private readonly options: Options) {
    this.libraries = new Libraries(options.libraries ?? []);
  }

  /** The hooks that give the listed libraries a way to their private names. */
  libraryHooks(): Pick<Plugin, 'load' | 'resolveId'> {
    if (this.libraries.listed.length === 0) return {};
    const load = (context: Context, id: string): Promise<HookResult> => this.loadLibrary(context, id);
    return {
      resolveId: {
        order: 'pre',
        filter: { id: INNER },
        // It is the same file as the facade, with the same `sideEffects`.
        async handler(specifier: string, importer: string) {
          const query = INNER.exec(specifier)?.[0];
          const resolved =
            query && importer ? await this.resolve(specifier.replace(query, ''), importer, { skipSelf: true }) : null;
          return resolved && query && !resolved.external ? { ...resolved, id: withQuery(resolved.id, query) } : null;
        },
      },
      load: {
        order: 'pre',
        handler(id: string) {
          return load(this, id);
        },
      },
    };
  }

  async loadLibrary(context: Context, id: string): Promise<HookResult> {
    const [, file = '', query = ''] = /^([^?]*)(.*)$/s.exec(id) ?? [];
    const filename = path.normalize(file);
    const isPlain =
      /^(\?v=\w+)?$/.test(query.replace(INNER, '')) && path.isAbsolute(filename) && this.libraries.rootOf(filename);
    const text = isPlain ? readText(filename) : undefined;
    const code = text && libraryText(filename, query, text);
    if (!code || (await this.whyNotReached(context, filename, text))) return undefined;
    this.depend(context, filename);
    return { code, map: lineMap(filename, text) };
  }

  /** The other plugins must leave the file to this one, and treat it alike under its second name. */
  protected async whyNotReached(context: Context, filename: string, text: string): Promise<Refusal | undefined> {
    const plugins = this.pluginsOf(context);
    if (await isLoadedByAnother(plugins, context, filename)) return LOADED_BY_ANOTHER;
    const [outer, inner] = [filename, filename + innerQuery(filename)].map((id) =>
      transformSteps(plugins, context, id, filename),
    );
    for (const [i, step] of (outer ?? []).entries()) {
      const [x, y] = await Promise.all([step, inner?.[i]].map((item) => item?.run(text).catch(() => null)));
      if (x !== y) return LOADED_BY_ANOTHER;
    }
    return undefined;
  }

  /** The hook that runs before those of other plugins. `isLoaded` says that `load` has dealt with the file. */
  earlyHook(isLoaded: (id: string) => boolean = () => false): Plugin['transform'] {
    const early = (context: Context, code: string, id: string): Promise<Output | undefined> | undefined =>
      // Older hosts know no filters.
      SCRIPT.test(id) && MAY_USE_API.test(code) && !isLoaded(id) ? this.compileEarly(context, code, id) : undefined;
    return {
      order: 'pre',
      filter: FILTER,
      handler(code: string, id: string) {
        return early(this, code, id);
      },
    };
  }

  /** `plugins` with this adapter's later turns among them. The last comes after the last that the user listed. */
  withLaterTurns(plugins: readonly Plugin[]): Plugin[] {
    const result = [...plugins];
    if (result.some(({ name }) => name === `${NAME}:last`)) return result;
    const insert = (turn: Turn, isBefore: (plugin: Plugin) => boolean): unknown =>
      result.splice(result.findLastIndex(isBefore) + 1, 0, this.laterTurn(turn));
    insert('last', (plugin) => this.positionOf(plugin) >= 0);
    insert('listed', (plugin) => plugin.name === NAME || this.comesFirst(plugin));
    return result;
  }

  /** The `options` hook of Rollup and Rolldown. */
  async readOptions(input: InputOptions): Promise<InputOptions> {
    this.input = input;
    this.listed = await flatten(input.plugins);
    return { ...input, plugins: this.withLaterTurns(this.listed) };
  }

  /** `isLoading`: no `transform` has run yet. */
  async compileEarly(context: Context, code: string, id: string, isLoading = false): Promise<Output | undefined> {
    const filename = filenameOf(id);
    const plugins = sorted(this.pluginsOf(context), 'transform');
    const ahead = plugins.slice(isLoading ? 0 : plugins.findIndex(({ name }) => name === NAME) + 1);
    const steps = transformSteps(ahead, context, id, filename);
    // What `$state` means is up to Svelte, which runs late.
    const isOwned = isOwnedByCompiler(filename);
    const text = await replayOwn(steps, filename, code, ({ plugin }) => isOwned || this.comesFirst(plugin));
    this.turns.set(keyOf(context, id), text !== undefined ? 'done' : isOwned ? 'last' : 'listed');
    if (text === undefined || this.refusalOf(filename)) return undefined;
    return transform({ filename, code: text, original: code }, this.options, this.bundler(context));
  }

  protected pluginsOf({ environment }: Context): readonly Plugin[] {
    return environment?.plugins ?? this.listed;
  }

  protected dropsIn(filename: string): Drops {
    return filename.endsWith('.json') ? {} : { dropLabels: this.input.transform?.dropLabels };
  }

  /** What the host replaces besides. */
  protected definedIn?(context: Context): Defines;

  private defined(context: Context): Defines {
    const { define = {}, inject = {} } = this.input.transform ?? {};
    const injected = Object.keys(inject).map((name) => [name, undefined] as const);
    // Rolldown has a `NODE_ENV` of its own, which goes before an object's.
    const implied = 'process' in define || 'process.env' in define ? [[NODE_ENV, undefined] as const] : [];
    return new Map([...implied, ...Object.entries(define), ...(this.definedIn?.(context) ?? []), ...injected]);
  }

  protected refusalOf(filename: string): Refusal | undefined {
    return refusalByType(this.input.moduleTypes, filename);
  }

  protected fileOf(id: string): string | Refusal {
    return id;
  }

  protected depend(context: Context, filename: string): void {
    context.addWatchFile(filename);
  }

  protected positionOf(plugin: Plugin): number {
    const position = this.listed.indexOf(plugin);
    return position >= 0 ? position : this.listed.findIndex(({ name }) => name === plugin.name);
  }

  private comesFirst(plugin: Plugin): boolean {
    const position = this.positionOf(plugin);
    return position >= 0 && position < this.positionOf({ name: NAME });
  }

  private laterTurn(turn: Turn): Plugin {
    const compile = (context: Context, code: string, id: string): Promise<Output | undefined> | undefined => {
      // A file that had no early turn got its use of the API from another plugin.
      const due = COMPONENT.test(id) ? 'last' : (this.turns.get(keyOf(context, id)) ?? 'listed');
      if (due !== turn || !LATER_FILTER.id.test(id) || !MAY_USE_API.test(code)) return undefined;
      return transform({ filename: filenameOf(id), code }, this.options, this.bundler(context));
    };
    return {
      name: `${NAME}:${turn}`,
      transform: {
        filter: LATER_FILTER,
        handler(code: string, id: string) {
          return compile(this, code, id);
        },
      },
    };
  }

  private async load(context: Context, id: string, text: string): Promise<string | Refusal> {
    const plugins = this.pluginsOf(context);
    const loaded = this.refusalOf(id) ?? (await replayLoad(plugins, context, id, text));
    if (typeof loaded !== 'string') return loaded;
    return replayImported(transformSteps(sorted(plugins, 'transform'), context, id, id), id, loaded);
  }

  private bundler(context: Context): Bundler {
    return {
      resolve: async (specifier, importer, isRequire) => {
        const how = isRequire ? { kind: 'require-call', custom: { 'node-resolve': { isRequire } } } : undefined;
        // An import that cannot be resolved is the bundler's to report.
        const resolved = await context.resolve(specifier, importer, how).catch(() => null);
        if (!resolved) return undefined;
        const id = resolved.external ? EXTERNAL : this.fileOf(COMMONJS_PROXY.exec(resolved.id)?.[1] ?? resolved.id);
        return typeof id === 'string'
          ? {
              id,
              load: (text) => this.load(context, id, text),
              whyNotReached: (text) => this.whyNotReached(context, id, text),
            }
          : id;
      },
      depend: (filename) => this.depend(context, filename),
      warn: (warning) => context.warn(warning),
      dropsIn: (filename) => this.dropsIn(filename),
      defined: this.defined(context),
      syntaxOf: (filename) => {
        const type = Object.entries(this.input.moduleTypes ?? {}).find(([suffix]) => filename.endsWith(suffix))?.[1];
        return type === 'ts' ? ['typescript'] : type === 'tsx' ? ['typescript', 'jsx'] : [];
      },
    };
  }
}

/** Vite compiles a file once for the browser and once for the server, perhaps at the same time. */
function keyOf(context: Context, id: string): string {
  return `${context.environment?.name}\0${id}`;
}
