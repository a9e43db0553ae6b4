import path from 'node:path';
import { adapt, createBundlerPlugin, type Context } from './bundler-plugin';
import { defineAdapter, type WebpackLikePlugin } from './entry-point';

interface Created {
  module?: { resource?: string };
  fileDependencies?: Iterable<string>;
  missingDependencies?: Iterable<string>;
}

interface Loader {
  addDependency(filename: string): void;
  addMissingDependency(filename: string): void;
  _module: { layer: string | null; resolveOptions?: object };
  _compiler: { name?: string; webpack: { dependencies: { ModuleDependency: new (request: string) => object } } };
  _compilation: {
    params: { normalModuleFactory: { create(data: object, done: (error: unknown, result?: Created) => void): void } };
  };
}

/** Asks the module factory: the resolver alone knows nothing of `externals` and `NormalModuleReplacementPlugin`. */
async function resolve(context: Context, specifier: string, importer: string): Promise<string | undefined> {
  const { loaderContext: loader } = context.getNativeBuildContext?.() as { loaderContext: Loader };
  const dependency = new loader._compiler.webpack.dependencies.ModuleDependency(specifier);
  const request = {
    context: path.dirname(importer),
    contextInfo: { issuer: importer, issuerLayer: loader._module.layer, compiler: loader._compiler.name },
    resolveOptions: loader._module.resolveOptions,
    dependencies: [Object.defineProperty(dependency, 'category', { value: 'esm' })],
  };
  // An import that cannot be resolved is webpack's to report.
  const created = await new Promise<Created | undefined>((done) => {
    loader._compilation.params.normalModuleFactory.create(request, (_error, result) => done(result));
  });
  for (const filename of created?.fileDependencies ?? []) loader.addDependency(filename);
  for (const filename of created?.missingDependencies ?? []) loader.addMissingDependency(filename);
  return created?.module?.resource;
}

export = defineAdapter<WebpackLikePlugin>((options) =>
  adapt('webpack', () => createBundlerPlugin(options, { resolve })),
);
