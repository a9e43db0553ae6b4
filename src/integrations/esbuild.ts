import { defineAdapter, type EsbuildPlugin } from './entry-point';
import { createPlugin } from './hosts/esbuild';

export = defineAdapter<EsbuildPlugin>(createPlugin);
