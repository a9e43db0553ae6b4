/** For `node --import babel-plugin-specialize/register`. */
import Module from 'node:module';
import { pathToFileURL } from 'node:url';
import { optionsInManifest } from '../manifest';
import { hookRequire, initialize, load } from './hosts/node';

const options = optionsInManifest(process.cwd()) ?? {};
const { registerHooks } = Module as { registerHooks?(hooks: { load: typeof load }): void };

process.setSourceMapsEnabled(true);
initialize(options);
hookRequire();
if (registerHooks) registerHooks({ load });
else Module.register('./hosts/node.js', pathToFileURL(__filename), { data: options });
