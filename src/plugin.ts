/** The Babel plugin, for any host. */
import type { ConfigAPI, PluginObj } from '@babel/core';
import { compile } from './compile';
import type { Host } from './host';
import { listedModules } from './modules/listed';
import type { Parse } from './modules/read';
import { generatorOverride } from './modules/source-map';
import { readOptions } from './options';
import type { Types } from './syntax/tree';

export type Plugin = (
  api: ConfigAPI & { types: Types; parseSync: Parse },
  options?: unknown,
  dirname?: string,
) => PluginObj;

/** With `macro`, the plugin also does the work of the macro. */
export function createPlugin(host: Host, macro = false): Plugin {
  return (api, options, dirname = process.cwd()) => {
    api.assertVersion('^7.22.0 || ^8.0.0-0');
    const settings = readOptions(options);
    const { modules = host.modules, remedy } = host.modules ? {} : listedModules(api, settings.modules, dirname);
    const job = { types: api.types, parse: api.parseSync, settings, host: { ...host, modules }, modulesRemedy: remedy };
    const visitor: PluginObj['visitor'] = {
      // On entering, before presets lower the syntax.
      Program: (program, { file }) => compile({ ...job, program, file, macro }),
    };
    return { name: 'specialize', visitor, generatorOverride };
  };
}
