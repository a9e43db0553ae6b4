import { adapt, createBundlerPlugin } from './bundler-plugin';
import { defineAdapter, type RollupLikePlugin } from './entry-point';
import { resolve } from './rollup-like';

export = defineAdapter<RollupLikePlugin>((options) =>
  adapt('rolldown', () => createBundlerPlugin(options, { resolve })),
);
