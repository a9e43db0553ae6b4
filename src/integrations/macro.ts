/** The API through `babel-plugin-macros`. Without that plugin it is the runtime, so the same source still runs. */
import type { BabelFile, types } from '@babel/core';
import { compile } from '../pipeline/compile';
import { readOptions } from '../options';
import { requirePeer } from './peers';

interface Call {
  state: { file: BabelFile };
  babel: { types: typeof types };
  config: unknown;
}

interface Macros {
  createMacro(run: typeof expand, options: { configName: string }): object;
  MacroError: new (message: string) => Error;
}

const { createMacro, MacroError } = requirePeer<Macros>('babel-plugin-macros', 'macro');

// A macro is called once for each import of it, but the first call compiles the whole file.
const compiled = new WeakSet<BabelFile>();

function expand({ state: { file }, babel, config }: Call): { keepImports: true } {
  if (!compiled.has(file)) {
    compiled.add(file);
    const settings = readOptions(config);
    if (settings.modules.length > 0) {
      throw new MacroError(
        'babel-plugin-specialize/macro has no option `modules`: a macro cannot tell the build which files it read, so ' +
          'its output would go stale. Use the Babel plugin, or the adapter for your bundler.',
      );
    }
    compile({ program: file.path, file, types: babel.types, settings, host: {}, macro: true });
  }
  // `compile` has removed the import, or pointed it at the runtime.
  return { keepImports: true };
}

export default createMacro(expand, { configName: 'specialize' });
export { __, specialize } from '../runtime';
