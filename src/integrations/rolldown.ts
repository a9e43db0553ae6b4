import { defineAdapter, type RollupLikePlugin } from './core/entry-point';
import { RollupLike, type InputOptions } from './hosts/rollup-like';

export = defineAdapter<RollupLikePlugin>((options) => {
  const adapter = new RollupLike(options);
  return {
    name: 'specialize',
    // After the plugins that may change `define`.
    options: { order: 'post', handler: (input: InputOptions) => adapter.readOptions(input) },
    ...adapter.libraryHooks(),
    transform: adapter.earlyHook(),
  };
});
