/** Asks webpack's module factory what an import is. The resolver alone knows nothing of `externals` and loaders. */
import path from 'node:path';
import type { Refusal } from '../../host';
import { EXTERNAL, NOT_A_FILE } from '../core/bundler';
import type { Found } from './webpack-like';
import type { LoaderContext, Use } from './webpack-loaders';

interface Created {
  module?: { resource?: string; matchResource?: string; type: string; loaders: Use[] };
  fileDependencies?: Iterable<string>;
  missingDependencies?: Iterable<string>;
}

interface Internals {
  _compiler: { name?: string; webpack: { dependencies: { ModuleDependency: new (request: string) => object } } };
  _compilation: {
    params: { normalModuleFactory: { create(data: object, done: (error: unknown, result?: Created) => void): void } };
  };
}

export async function findInWebpack(
  context: LoaderContext,
  specifier: string,
  importer: string,
  category: string,
): Promise<Found | Refusal | undefined> {
  const { _compiler: compiler, _compilation: compilation } = context as unknown as Internals;
  const dependency = new compiler.webpack.dependencies.ModuleDependency(specifier);
  const request = {
    context: path.dirname(importer),
    contextInfo: { issuer: importer, issuerLayer: context._module.layer, compiler: compiler.name },
    resolveOptions: context._module.resolveOptions,
    dependencies: [Object.defineProperty(dependency, 'category', { value: category })],
  };
  // An import that cannot be resolved is webpack's to report.
  const created = await new Promise<Created | undefined>((done) => {
    compilation.params.normalModuleFactory.create(request, (_error, result) => done(result));
  });
  for (const filename of created?.fileDependencies ?? []) context.addDependency(filename);
  for (const filename of created?.missingDependencies ?? []) context.addMissingDependency(filename);
  if (!created?.module) return undefined;
  const { resource, matchResource, type, loaders } = created.module;
  return !resource ? EXTERNAL : matchResource ? NOT_A_FILE : { resource, type, uses: loaders };
}
