/** The `load` and `transform` hooks of other plugins of Rollup, Rolldown and Vite, as steps to replay. */
import path from 'node:path';
import type { Refusal } from '../../host';
import { notCode, type Warning } from '../core/bundler';
import { isLowering } from '../core/lowering';
import { changedBy, givesAgain, isJson, type Step } from '../core/replay';
import { passes, type Filter } from './rollup-filter';

export interface Context {
  resolve(
    specifier: string,
    importer: string,
    options?: object,
  ): Promise<{ id: string; external?: boolean | string } | null>;
  addWatchFile(filename: string): void;
  warn(warning: Warning): void;
  parse(code: string, options?: object): unknown;
  /** Only under Vite. */
  environment?: {
    name: string;
    plugins: readonly Plugin[];
    config: { consumer: string; resolve?: { noExternal?: unknown }; define?: object; keepProcessEnv?: boolean };
  };
}

export type HookResult =
  string | { code?: { toString(): string } | null; moduleType?: string; map?: object | null } | null | undefined;
type Handler = (this: Context, ...args: never[]) => unknown;
type Hook = Handler | { handler: Handler; order?: string | null; filter?: Filter };

export interface Plugin {
  name: string;
  resolveId?: Hook;
  load?: Hook;
  transform?: Hook;
  /** Those of a plugin that is built into Rolldown. */
  _options?: { values?: object };
}

export interface PluginStep extends Step {
  plugin: Plugin;
}

/** Plugins that are known to keep what a module means. Some are slow, or wait for other modules. */
const KEEP_MEANING =
  /^(specialize(:.*)?|commonjs(--resolver)?|json|node-resolve|typescript|rpt2|esbuild|swc|sucrase|vitest(:.*)?|(vite:)?istanbul|vite:react[-:](refresh|swc).*|vite:(preact|vue)-jsx|prefresh|solid|builtin:(?!replace$).*)$/;

const UNEMITTED = 'specialize_unemitted';

const CODE_TYPES = /^([jt]sx?|json)$/;

const orderOf = (hook: Hook | undefined): number =>
  typeof hook === 'object' ? ['pre', undefined, 'post'].indexOf(hook.order ?? undefined) : 1;

/** In the order in which the host calls that hook. */
export function sorted(plugins: readonly Plugin[], hook: 'load' | 'transform'): Plugin[] {
  return [...plugins].sort((a, b) => orderOf(a[hook]) - orderOf(b[hook]));
}

function typeOf(filename: string): string {
  return path.extname(filename).replace(/^\.[cm]?/, '');
}

/** The real run of the hook does the reporting and the emitting. */
function outOfTurn(context: Context, filename: string): Context {
  const ignore = (): void => {};
  const refuse = (): never => {
    throw new Error('Not available out of turn');
  };
  const overrides: Record<PropertyKey, unknown> = {
    ...{ warn: ignore, info: ignore, debug: ignore, emitFile: () => UNEMITTED, setAssetSource: ignore },
    // It could wait for the file that is being compiled.
    ...{ load: refuse, error: refuse },
    getCombinedSourcemap: () => ({ version: 3, sources: [filename], names: [], mappings: '' }),
    parse: (code: string, options?: object) => context.parse(code, { lang: typeOf(filename), ...options }),
  };
  return new Proxy(context, {
    get(target, key) {
      const value: unknown = overrides[key] ?? Reflect.get(target, key);
      return typeof value === 'function' ? value.bind(target) : value;
    },
  });
}

async function call(
  hook: Hook | undefined,
  context: Context,
  id: string,
  filename: string,
  code?: string,
): Promise<HookResult> {
  const { handler, filter } = typeof hook === 'function' ? { handler: hook, filter: undefined } : (hook ?? {});
  const moduleType = typeOf(filename);
  if (!handler || !passes(filter, { id, code, moduleType })) return undefined;
  const meta = { ssr: context.environment?.config.consumer === 'server', moduleType, attributes: {} };
  return (await Reflect.apply(
    handler,
    outOfTurn(context, filename),
    code === undefined ? [id, meta] : [code, id, meta],
  )) as HookResult;
}

function codeOf(result: HookResult): string | undefined {
  const code = typeof result === 'string' ? result : result?.code?.toString();
  // The name of an emitted file is known only to the module that emitted it.
  if (code?.includes(UNEMITTED)) throw new Error('Refers to an emitted file');
  return code;
}

export function transformSteps(
  plugins: readonly Plugin[],
  context: Context,
  id: string,
  filename: string,
): PluginStep[] {
  return plugins
    .filter((plugin) => !KEEP_MEANING.test(plugin.name) && (plugin.transform ?? plugin._options))
    .map((plugin) => ({
      plugin,
      name: plugin.name,
      async run(text) {
        // Native code cannot be called, but it says what it looks for.
        if (Object.keys(plugin._options?.values ?? {}).some((key) => text.includes(key))) throw new Error('Replaced');
        return codeOf(await call(plugin.transform, context, id, filename, text));
      },
    }));
}

export async function isLoadedByAnother(plugins: readonly Plugin[], context: Context, id: string): Promise<boolean> {
  const others = plugins.filter((plugin) => !KEEP_MEANING.test(plugin.name));
  const results = await Promise.all(others.map(({ load }) => call(load, context, id, id).catch(() => '')));
  return results.some((result) => result !== undefined && result !== null);
}

/** What the first plugin that loads the file gives, or else its text on disk. */
export async function replayLoad(
  plugins: readonly Plugin[],
  context: Context,
  id: string,
  text: string,
): Promise<string | Refusal> {
  for (const { name, load } of sorted(plugins, 'load').filter((plugin) => !KEEP_MEANING.test(plugin.name))) {
    try {
      const result = await call(load, context, id, id);
      const code = codeOf(result);
      if (code === undefined) continue;
      const type = typeof result === 'object' ? result?.moduleType : undefined;
      if (type && !CODE_TYPES.test(type)) return notCode(type);
      if (id.endsWith('.json') && !isJson(code)) return changedBy(name);
      if (isLowering(id, text, code)) return text;
      return (await givesAgain(async () => codeOf(await call(load, context, id, id)), code)) ? code : changedBy(name);
    } catch {
      return changedBy(name);
    }
  }
  return text;
}

/** Why a file is no code, by Rolldown's option `moduleTypes`. */
export function refusalByType(moduleTypes: Record<string, string> | undefined, filename: string): Refusal | undefined {
  const type = Object.entries(moduleTypes ?? {}).find(([extension]) => filename.endsWith(extension))?.[1];
  const isSame = !type || (CODE_TYPES.test(type) && (type === 'json') === filename.endsWith('.json'));
  return isSame ? undefined : notCode(type);
}
