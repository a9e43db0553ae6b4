import { defineAdapter, type EsbuildPlugin } from './core/entry-point';
import { createPlugin } from './hosts/esbuild';

export = defineAdapter<EsbuildPlugin>(createPlugin);
