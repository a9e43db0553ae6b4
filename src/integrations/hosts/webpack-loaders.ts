/** The loaders of a module of webpack or Rspack, as steps to replay. */
import path from 'node:path';
import { parse as parseQuery } from 'node:querystring';
import { pathToFileURL } from 'node:url';
import type { Step } from '../core/replay';

/** A loader's path or name, and its options. */
export interface Use {
  loader: string;
  options?: unknown;
}

export interface LoaderContext {
  resource: string;
  resourcePath: string;
  sourceMap?: boolean;
  loaders: { path: string; options?: unknown; query?: string }[];
  loaderIndex: number;
  fs: { readFile(filename: string, done: (error: unknown, content?: Buffer | string) => void): void };
  async(): (error: Error | null, content?: string | Buffer, map?: unknown, meta?: unknown) => void;
  getOptions(): unknown;
  addDependency(filename: string): void;
  addMissingDependency(filename: string): void;
  emitWarning(warning: Error): void;
  _module: { type: string; layer?: string | null; resolveOptions?: object; identifier(): string };
  _compiler: object;
  _compilation?: { valueCacheVersions?: Map<string, unknown> };
}

type Callback = (error: unknown, content?: string | Buffer) => void;
type Loader = ((this: object, content: string | Buffer) => unknown) & { raw?: boolean; pitch?: unknown };

/** Loaders that are known to keep what a module means, or whose changes `modules/boundaries.ts` knows of. */
const KEEP_MEANING =
  /^builtin:|(^|[/\\])((ts|swc|esbuild|source-map|thread|cache|coverage-istanbul|istanbul-instrumenter)-loader|react-refresh-webpack-plugin|plugin-react-refresh|next[/\\]dist)([/\\]|$)/;

function optionsOf({ options }: Use): unknown {
  if (typeof options !== 'string') return options ?? {};
  return options.startsWith('{') ? JSON.parse(options) : parseQuery(options);
}

async function load(filename: string): Promise<Loader> {
  type Exports = Loader & { default?: Loader };
  let exported: Exports;
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports
    exported = require(filename) as Exports;
  } catch {
    exported = (await import(pathToFileURL(filename).href)) as Exports;
  }
  const run = typeof exported === 'function' ? exported : (exported as Exports).default;
  if (!run || exported.pitch) throw new Error('A loader that pitches decides for itself what is loaded');
  return Object.assign(
    function (this: object, content: string | Buffer) {
      return run.call(this, content);
    },
    { raw: exported.raw },
  );
}

async function run(context: LoaderContext, use: Use, resource: string, text: string): Promise<string> {
  const loader = await load(use.loader);
  const [resourcePath = resource] = resource.split('?');
  const content = await new Promise<unknown>((resolve, reject) => {
    let isAsync = false;
    const callback: Callback = (error, result) => (error ? reject(error) : resolve(result));
    const refuse = (): void => reject(new Error('Not available out of turn'));
    const own = {
      ...{
        resource,
        resourcePath,
        resourceQuery: resource.slice(resourcePath.length),
        context: path.dirname(resourcePath),
      },
      ...{
        query: typeof use.options === 'string' ? `?${use.options}` : (use.options ?? ''),
        data: {},
        sourceMap: false,
      },
      getOptions: () => optionsOf(use),
      async: () => ((isAsync = true), callback),
      callback,
      // The real run does the reporting and the emitting. Another module could be waiting for this one.
      ...{
        emitWarning() {},
        emitError() {},
        emitFile() {},
        clearDependencies() {},
        loadModule: refuse,
        importModule: refuse,
      },
    };
    const outOfTurn = Object.create(context, Object.getOwnPropertyDescriptors(own)) as object;
    const result = loader.call(outOfTurn, loader.raw ? Buffer.from(text) : text);
    if (!isAsync) resolve(result);
  });
  if (typeof content !== 'string' && !Buffer.isBuffer(content)) throw new Error('The loader gave no code');
  return content.toString();
}

/** `uses` are in the order of the config, which is the reverse of the order in which they run. */
export function loaderSteps(context: LoaderContext, uses: Use[], resource: string): Step[] {
  return uses
    .filter(({ loader }) => !KEEP_MEANING.test(loader) && path.dirname(loader) !== __dirname)
    .reverse()
    .map((use) => ({
      name: /.*node_modules[/\\]((?:@[^/\\]+[/\\])?[^/\\]+)/.exec(use.loader)?.[1] ?? path.basename(use.loader),
      run: (text) => run(context, use, resource, text),
    }));
}
