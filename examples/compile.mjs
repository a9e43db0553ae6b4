// Compiles the examples as Node loads them, in place of a build step:
//   node --import ./examples/compile.mjs examples/recipes/lookup.mjs
import { register } from 'node:module';

process.setSourceMapsEnabled(true);
register('./support/load-hook.mjs', import.meta.url);
