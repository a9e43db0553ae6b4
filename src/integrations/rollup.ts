import { readFile } from 'node:fs/promises';
import { API, SCRIPT, adapt, compileModule, createBundlerPlugin, type Context } from './bundler-plugin';
import { defineAdapter, type RollupLikePlugin } from './entry-point';
import { resolve } from './rollup-like';

// Rollup takes the map of a `transform` to have one source, and drops what points into a template's own file. The map
// of a `load` may have many. So a file that no other plugin loads is compiled as it is loaded.
export = defineAdapter<RollupLikePlugin>((options) => {
  const loaded = new Set<string>();

  const load = {
    order: 'post',
    async handler(this: Context, id: string) {
      loaded.delete(id);
      if (!SCRIPT.test(id)) return undefined;
      const code = await readFile(id, 'utf8').catch(() => undefined);
      if (!code?.includes(API)) return undefined;
      // Rollup watches only the files that it reads itself.
      this.addWatchFile(id);
      const output = await compileModule(this, code, id, options, { resolve });
      if (output) loaded.add(id);
      return output;
    },
  };

  return adapt('rollup', () => ({
    ...createBundlerPlugin(options, { resolve }),
    load,
    // After a miss the import is still there, and the miss must not be reported twice.
    transformInclude: (id) => !loaded.has(id),
  }));
});
