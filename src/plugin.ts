/** The Babel plugin, for any host. */
import type { ConfigAPI, PluginObj } from '@babel/core';
import { compile } from './compile';
import type { Host } from './host';
import { readOptions } from './options';
import type { Types } from './syntax/tree';

export type Plugin = (api: ConfigAPI & { types: Types }, options?: unknown, dirname?: string) => PluginObj;

export function createPlugin(host: Host): Plugin {
  return (api, options) => {
    api.assertVersion('^7.22.0 || ^8.0.0-0');
    const settings = readOptions(options);
    return {
      name: 'specialize',
      visitor: {
        // On entering, before presets lower the syntax.
        Program(program, { file }) {
          compile({ program, file, types: api.types, settings, host });
        },
      },
    };
  };
}
