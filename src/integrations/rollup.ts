import { readFile } from 'node:fs/promises';
import { MAY_USE_API } from '../api-names';
import { SCRIPT } from './core/bundler';
import { defineAdapter, type RollupLikePlugin } from './core/entry-point';
import { sorted, type Context } from './hosts/rollup-hooks';
import { RollupLike, type InputOptions } from './hosts/rollup-like';

// Rollup takes the map of a `transform` to have one source, and drops what points into a template's own file. The map
// of a `load` may have many. So a file that no other plugin loads is compiled as it is loaded.
export = defineAdapter<RollupLikePlugin>((options) => {
  const adapter = new RollupLike(options);
  // After a miss the import is still there, and the miss must not be reported twice.
  const loaded = new Set<string>();

  const load = {
    order: 'post',
    async handler(this: Context, id: string) {
      loaded.delete(id);
      const library = await adapter.loadLibrary(this, id);
      if (library) return library;
      // A plugin whose `load` comes later still has the right to the file.
      if (!SCRIPT.test(id) || sorted(adapter.listed, 'load').at(-1)?.load !== load) return undefined;
      const code = await readFile(id, 'utf8').catch(() => undefined);
      if (code === undefined || !MAY_USE_API.test(code)) return undefined;
      // Rollup watches only the files that it reads itself.
      this.addWatchFile(id);
      loaded.add(id);
      return adapter.compileEarly(this, code, id, true);
    },
  };

  return {
    name: 'specialize',
    options: (input: InputOptions) => adapter.readOptions(input),
    ...adapter.libraryHooks(),
    load,
    transform: adapter.earlyHook((id) => loaded.has(id)),
  };
});
