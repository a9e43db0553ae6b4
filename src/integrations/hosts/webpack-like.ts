/**
 * The adapter for webpack and Rspack, and the loader that it adds.
 *
 * The loader runs `early`, before the ordinary loaders, while the file has its types and comments. If one of those
 * does more than lower syntax or replace text, the file is compiled by a second run of it after them all.
 */
import { createHash } from 'node:crypto';
import { MAY_USE_API } from '../../api-names';
import type { Refusal } from '../../host';
import { Libraries } from '../../modules/libraries';
import { isInner } from '../../modules/private-names';
import type { Options } from '../../options';
import { COMPONENT, NOT_A_FILE, notCode, type Bundler, type Resolved } from '../core/bundler';
import type { WebpackLikePlugin } from '../core/entry-point';
import { libraryText, lineMap } from '../core/libraries';
import { replayImported, replayOwn } from '../core/replay';
import { transform, type Output } from '../core/transform';
import { definedByWebpack } from './definitions';
import { findInRspack, watchFactory } from './rspack-modules';
import { loaderSteps, type LoaderContext, type Use } from './webpack-loaders';
import { findInWebpack } from './webpack-modules';

/** A module as the bundler is going to build it. */
export interface Found {
  resource: string;
  type: string;
  uses: Use[];
}

interface Settings {
  bundler: 'webpack' | 'rspack';
  isEarly: boolean;
  options: Options;
}

/** The modules that wait for the second run, by compiler. */
const waiting = new WeakMap<object, Set<string>>();

export function createPlugin(bundler: Settings['bundler'], options: Options): WebpackLikePlugin {
  // A module's cache key has the loader's `ident`, and not its options.
  const version =
    options.define && createHash('sha256').update(JSON.stringify(options.define)).digest('hex').slice(0, 16);
  const rule = (enforce: 'pre' | 'post'): object => ({
    enforce,
    test: enforce === 'pre' ? /\.[cm]?[jt]sx?$/ : /\.([cm]?[jt]sx?|vue|svelte)$/,
    use: [
      {
        loader: __filename,
        options: { bundler, isEarly: enforce === 'pre', options },
        ...(version && { ident: `specialize-${enforce}-${version}` }),
      },
    ],
  });
  return {
    apply(compiler) {
      const { rules } = (compiler as { options: { module: { rules: object[] } } }).options.module;
      // Loaders run from last to first: each of these comes between the ordinary loaders and those of its own kind.
      rules.unshift(rule('pre'));
      rules.push(rule('post'));
      if (bundler === 'rspack') watchFactory(compiler);
    },
  };
}

function resolved(context: LoaderContext, { resource, type, uses }: Found): Resolved {
  return {
    id: resource,
    pipeline: [type, ...uses.map(({ loader }) => loader)].join('!'),
    async load(onDisk) {
      if (!(resource.endsWith('.json') ? type === 'json' : type.startsWith('javascript/'))) return notCode(type);
      // A plugin may have put other text in the bundler's file system.
      const content = await new Promise<Buffer | string | undefined>((done) =>
        context.fs.readFile(resource, (_error, result) => done(result)),
      );
      return replayImported(loaderSteps(context, uses, resource), resource, content?.toString() ?? onDisk);
    },
  };
}

export function bundlerOf(context: LoaderContext, bundler: Settings['bundler']): Bundler {
  const find = bundler === 'webpack' ? findInWebpack : findInRspack;
  return {
    async resolve(specifier, importer, isRequire): Promise<Resolved | Refusal | undefined> {
      const found = specifier.includes('!')
        ? NOT_A_FILE
        : await find(context, specifier, importer, isRequire ? 'commonjs' : 'esm');
      return found && 'resource' in found ? resolved(context, found) : found;
    },
    defined: definedByWebpack(context),
    cachesByMention: true,
    depend: (filename) => context.addDependency(filename),
    warn: warningsOf(context),
  };
}

export function warningsOf(context: LoaderContext): Bundler['warn'] {
  return ({ message, code }) =>
    context.emitWarning(Object.assign(new Error(message), { code, stack: '', hideStack: true }));
}

async function compile(context: LoaderContext, original: string, inputMap: unknown): Promise<Output | undefined> {
  const settings = context.getOptions() as Settings;
  const filename = context.resourcePath;
  const module = context._module.identifier();
  const modules = waiting.get(context._compiler) ?? new Set<string>();
  const isWaiting = modules.delete(module) || COMPONENT.test(filename);
  // The text of an asset is not run.
  if (!(settings.isEarly || isWaiting) || !context._module.type.startsWith('javascript/')) return undefined;

  let code: string | undefined = original;
  if (settings.isEarly) {
    const ahead = context.loaders.slice(0, context.loaderIndex);
    const uses = ahead.map(({ path, options, query }) => ({ loader: path, options: options ?? query?.slice(1) }));
    const second = uses.findLastIndex(({ loader }) => loader === __filename);
    const steps = loaderSteps(context, uses, context.resource);
    const before = loaderSteps(context, uses.slice(second + 1), context.resource).length;
    code = await replayOwn(steps, filename, original, (step) => second >= 0 && steps.indexOf(step) < before);
  }
  if (code === undefined) return void waiting.set(context._compiler, modules.add(module));
  const map = (typeof inputMap === 'string' ? JSON.parse(inputMap) : inputMap) as object | null | undefined;
  return transform(
    { filename, code, original, map: map ?? undefined },
    settings.options,
    bundlerOf(context, settings.bundler),
  );
}

const libraries = new WeakMap<Options, Libraries>();

function asLibrary(context: LoaderContext, code: string): string | undefined {
  const { options, isEarly } = context.getOptions() as Settings;
  if (!isEarly || !options.libraries || !context._module.type.startsWith('javascript/')) return undefined;
  if (!libraries.has(options)) libraries.set(options, new Libraries(options.libraries));
  const { resource, resourcePath } = context;
  return (
    libraries.get(options)?.rootOf(resourcePath) && libraryText(resourcePath, resource.slice(resourcePath.length), code)
  );
}

/** An asset's bytes must pass as they are. */
export const raw = true;

export default function loader(this: LoaderContext, content: Buffer, map: unknown, meta: unknown): void {
  const done = this.async();
  const code = content.toString().replace(/^\uFEFF/, '');
  const changed = asLibrary(this, code);
  if (changed)
    return done(null, changed, this.sourceMap && isInner(this.resource) ? lineMap(this.resourcePath, code) : undefined);
  if (!MAY_USE_API.test(code)) return done(null, content, map, meta);
  compile(this, code, map).then(
    (output) => (output ? done(null, output.code, output.map) : done(null, content, map, meta)),
    done,
  );
}
