/** The part of an adapter that is the same for every bundler, in the form that `unplugin` takes. */
import { existsSync, realpathSync, statSync } from 'node:fs';
import path from 'node:path';
import type * as Unplugin from 'unplugin';
import type { Options } from '../options';
import { requirePeer } from './peers';
import { transform, type Output } from './transform';

export const API = 'babel-plugin-specialize/runtime';
/** Also `main.ts?worker_file` and `App.vue?vue&type=script&lang.ts`. */
export const SCRIPT = /^[^?]*\.[cm]?[jt]sx?(\?|$)|[?&]lang\.[jt]sx?$/;

export type Context = Unplugin.UnpluginBuildContext & Unplugin.UnpluginContext;

/** What differs from bundler to bundler. */
export interface Hooks {
  /** The bundler's id for an import, or nothing if it is external or not found. */
  resolve(context: Context, specifier: string, importer: string): Promise<string | undefined>;
  /** By default, `addWatchFile`. */
  depend?(context: Context, filename: string): void;
}

type Adapters = Unplugin.UnpluginInstance<void, false>;

export function adapt<Name extends 'vite' | 'rollup' | 'rolldown' | 'webpack' | 'rspack' | 'esbuild'>(
  bundler: Name,
  create: () => Unplugin.UnpluginOptions,
): ReturnType<Adapters[Name]> {
  const { createUnplugin } = requirePeer<typeof Unplugin>('unplugin', bundler);
  return createUnplugin<void, false>(create)[bundler]() as ReturnType<Adapters[Name]>;
}

/** An id with a query, or a virtual one, stands for other code than the text of a file. */
function fileOf(id: string | undefined): string | undefined {
  if (id === undefined || !path.isAbsolute(id) || /[?\0]/.test(id)) return undefined;
  return statSync(id, { throwIfNoEntry: false })?.isFile() ? path.normalize(id) : undefined;
}

/** An adapter needs no `modules`, but keeps to the list if there is one: a test may mock the rest. */
function isListed(filename: string, { modules }: Options): boolean {
  if (!modules) return true;
  const listed = modules.filter((entry) => existsSync(entry)).map((entry) => realpathSync(entry));
  return listed.some((entry) => filename === entry || filename.startsWith(entry + path.sep));
}

function filenameOf(id: string): string {
  const [file = id] = id.split('?');
  return file + (/[?&]lang(\.\w+)$/.exec(id)?.[1] ?? '');
}

export async function compileModule(
  context: Context,
  code: string,
  id: string,
  options: Options,
  hooks: Hooks,
): Promise<Output | undefined> {
  try {
    return await transform(code, filenameOf(id), options, {
      async resolve(specifier, importer) {
        const filename = fileOf(await hooks.resolve(context, specifier, importer));
        return filename && isListed(filename, options) ? filename : undefined;
      },
      depend: (filename) => (hooks.depend ? hooks.depend(context, filename) : context.addWatchFile(filename)),
      warn: ({ message, code }) => context.warn({ message, code }),
    });
  } catch (error) {
    // Some bundlers print the stack. For a mistake in the source, Babel's frames would only bury the message.
    if (error instanceof Error && 'loc' in error) error.stack = error.message;
    // Not thrown: esbuild would forget the files to watch.
    context.error(error instanceof Error ? error : String(error));
    return undefined;
  }
}

export function createBundlerPlugin(options: Options, hooks: Hooks): Unplugin.UnpluginOptions {
  // First, while `as const`, enums and comments are still there. Rollup knows `order`; the others know `enforce`.
  const hook = {
    order: 'pre',
    filter: { id: SCRIPT, code: API },
    handler(this: Context, code: string, id: string) {
      return compileModule(this, code, id, options, hooks);
    },
  };
  return { name: 'specialize', enforce: 'pre', transform: hook };
}
