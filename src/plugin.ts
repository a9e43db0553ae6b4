/** The Babel plugin, for any host. */
import type { BabelFile, ConfigAPI, PluginObj } from '@babel/core';
import { MAY_USE_API } from './api-names';
import type { Host, Modules, Syntax } from './host';
import { markingsOf } from './modules/boundaries';
import { listedModules } from './modules/listed';
import { expandMacros, type Transform } from './modules/macros';
import { dialectOf } from './modules/parse';
import type { Parse } from './modules/read';
import { generatorOverride } from './modules/source-map';
import { readOptions } from './options';
import { compile } from './pipeline/compile';
import type { Types } from './syntax/tree';

type Api = ConfigAPI & { types: Types; parseSync: Parse; transformSync: Transform };

export type Plugin = (api: Api, options?: unknown, dirname?: string) => PluginObj;

/** With `macro`, the plugin also does the work of the macro. */
export function createPlugin(host: Host, macro = false): Plugin {
  return (api, options, dirname = process.cwd()) => {
    api.assertVersion('^7.22.0 || ^8.0.0-0');
    const settings = readOptions(options);
    const listed = listedModules(api, host.modules ? [] : settings.modules, dirname);
    const visitor: PluginObj['visitor'] = {
      // On entering, before presets lower the syntax.
      Program(program, { file }) {
        if (file.code && !MAY_USE_API.test(file.code)) return;
        const isCommonJs = !!pluginOf(file, 'transform-modules-commonjs');
        const { modules = host.modules, remedy: modulesRemedy } = listed({ isCommonJs });
        const forFile = { ...host, modules: modules && { ...asConfigured(api, file), ...modules } };
        compile({
          types: api.types,
          parse: api.parseSync,
          settings,
          host: forFile,
          modulesRemedy,
          program,
          file,
          macro,
        });
      },
    };
    return { name: 'specialize', visitor, generatorOverride };
  };
}

function pluginOf({ opts }: BabelFile, name: string): object | undefined {
  return (opts.plugins as { key?: string }[] | undefined)?.find(({ key }) => key === name);
}

/** What the compiled file and its Babel config say about how other modules are to be read. */
function asConfigured(api: Api, file: BabelFile): Pick<Modules, 'load' | 'markings' | 'syntaxOf'> {
  const filename = file.opts.filename ?? undefined;
  // A TypeScript file's syntax says nothing about that of the JavaScript beside it.
  const syntax: Syntax = /\.[cm]?jsx?$/.test(filename ?? '') ? dialectOf(file.opts.parserOpts?.plugins ?? []) : [];
  const macros = pluginOf(file, 'macros');
  return {
    markings: markingsOf(file.path.node, filename),
    syntaxOf: () => syntax,
    load: (other, text) => (macros ? expandMacros(api, macros, other, text, syntax) : text),
  };
}
