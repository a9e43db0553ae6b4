/** Works out what an import is under Rspack, which lends out only its resolver. In doubt, a miss is better. */
import { createRequire } from 'node:module';
import path from 'node:path';
import type { Refusal } from '../../host';
import { isRelative } from '../../modules/graph';
import { EXTERNAL } from '../core/bundler';
import { applyRules, type Rules } from './rspack-rules';
import type { Found } from './webpack-like';
import type { LoaderContext, Use } from './webpack-loaders';

type Resolve = (directory: string, request: string) => Promise<string | false>;
type Externals = string | RegExp | Externals[] | Record<string, unknown> | ExternalsFunction | undefined;
type ExternalsFunction = (data: object, done: (error?: unknown, result?: unknown) => void) => unknown;

interface Hook {
  isUsed(): boolean;
  promise(data: object): Promise<unknown>;
}

interface Factory {
  hooks: Record<'beforeResolve' | 'factorize' | 'resolve' | 'afterResolve', Hook>;
}

interface Compiler {
  context: string;
  hooks: { normalModuleFactory: { tap(name: string, listener: (factory: Factory) => void): void } };
  options: {
    externals?: Externals;
    module: { rules: Rules };
    resolveLoader?: object;
    plugins: ({ name?: string; externals?: Externals } | undefined)[];
  };
}

interface Internals {
  _compiler: Compiler;
  getResolve(options?: object): Resolve;
}

interface Request {
  request: string;
  context: string;
  contextInfo: { issuer: string; issuerLayer: string };
}

const REPLACED: Refusal = {
  reason: 'a plugin may replace, and Rspack does not say with what',
  remedy: 'Use `resolve.alias` in place of that plugin.',
};

const factories = new WeakMap<object, Factory>();

export function watchFactory(compiler: unknown): void {
  const { hooks } = compiler as Compiler;
  hooks.normalModuleFactory.tap('specialize', (factory) => factories.set(compiler as Compiler, factory));
}

async function isExternal(externals: Externals, data: Request & { getResolve: unknown }): Promise<boolean> {
  if (!externals) return false;
  if (typeof externals === 'string') return externals === data.request;
  if (externals instanceof RegExp) return data.request.search(externals) >= 0;
  if (Array.isArray(externals))
    return (await Promise.all(externals.map((item) => isExternal(item, data)))).includes(true);
  if (typeof externals !== 'function')
    return 'byLayer' in externals || (Object.hasOwn(externals, data.request) && externals[data.request] !== false);
  const result = await new Promise((resolve) => {
    const returned = externals({ ...data, dependencyType: 'esm' }, (error, value) => resolve(error ?? value));
    if (returned instanceof Promise || externals.length < 2) resolve(returned);
  }).catch(() => true);
  return result !== undefined && result !== false;
}

/** Whether a plugin's hooks change the request. They are given a copy. */
async function isRedirected(factory: Factory | undefined, request: Request, resource: string): Promise<boolean> {
  const createData = { request: resource, userRequest: resource, resource };
  for (const name of ['beforeResolve', 'factorize', 'resolve', 'afterResolve'] as const) {
    if (!factory?.hooks[name].isUsed()) continue;
    const lists = { fileDependencies: [], missingDependencies: [], contextDependencies: [] };
    const data = { ...request, ...lists, createData: name === 'afterResolve' ? { ...createData } : undefined };
    const result = await factory.hooks[name].promise(data).catch(() => false);
    const isSame = data.request === request.request && data.context === request.context;
    if (result === false || !isSame || (data.createData?.resource ?? resource) !== resource) return true;
  }
  return false;
}

/** Left as it is if it is not found. It then cannot be run, which makes a miss. */
function locate({ loader, options }: Use, { context }: Compiler): Use {
  try {
    return { loader: createRequire(path.join(context, 'index.js')).resolve(loader), options };
  } catch {
    return { loader, options };
  }
}

export async function findInRspack(
  context: LoaderContext,
  specifier: string,
  importer: string,
  dependencyType: string,
): Promise<Found | Refusal | undefined> {
  const internals = context as unknown as Internals;
  const compiler = internals._compiler;
  const { externals, module, plugins } = compiler.options;
  const has = (name: RegExp): boolean =>
    plugins.some((plugin) => name.test(plugin?.name ?? plugin?.constructor.name ?? ''));
  if (has(/^NormalModuleReplacementPlugin$/)) return REPLACED;
  if (has(/ModuleFederation|SharePlugin|ConsumeShared|ContainerReference|DllReference/) && !isRelative(specifier))
    return REPLACED;

  const contextInfo = { issuer: importer, issuerLayer: context._module.layer ?? '' };
  const request = { request: specifier, context: path.dirname(importer), contextInfo };
  const getResolve = (options?: object): Resolve => internals.getResolve(options);
  if (await isExternal([externals, ...plugins.map((plugin) => plugin?.externals)], { ...request, getResolve }))
    return EXTERNAL;

  // An import that cannot be resolved is Rspack's to report.
  const resource = await getResolve({ dependencyType })(request.context, specifier).catch(() => undefined);
  if (!resource) return undefined;
  if (await isRedirected(factories.get(compiler), request, resource)) return REPLACED;
  const { type, uses } = applyRules(module.rules, { resource, ...contextInfo });
  return { resource, type, uses: uses.map((use) => locate(use, compiler)) };
}
