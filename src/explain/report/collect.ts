/** Runs the plugin, and nothing else, on one file, and collects what it tells its host. */
import { transformFromAstSync, type PluginItem, type PluginObj, type types as t } from '@babel/core';
import { MACRO } from '../../api-names';
import type { DecisionDetail, DiagnosticDetail, Host, Location, Refusal, VariantDetail } from '../../host';
import { resolveModule } from '../../modules/resolve';
import { mayRead } from '../../integrations/core/imports';
import { optionsInManifest } from '../../manifest';
import { Libraries } from '../../modules/libraries';
import { readOptions, type Options } from '../../options';
import { createPlugin, type Plugin } from '../../plugin';
import type { Config } from './config';
import type { Generate } from './print';

export interface Collected {
  variants: VariantDetail[];
  misses: DiagnosticDetail[];
  accepted: DiagnosticDetail[];
  traces: { call: Location; decisions: DecisionDetail[] }[];
  generate: Generate;
}

export function collect(filename: string, text: string, config: Config, given: Options): Collected {
  const variants: VariantDetail[] = [];
  const misses: DiagnosticDetail[] = [];
  const accepted: DiagnosticDetail[] = [];
  const traces: Collected['traces'] = [];
  const isMacro = text.includes(MACRO);
  const own = isMacro ? { options: config.macroOptions } : config.plugin;
  const { options: configured = {}, dirname = process.cwd() }: Partial<Config['plugin']> = own ?? {
    options: optionsInManifest(process.cwd()),
  };
  const { limits, define } = readOptions(configured);
  const options: Options = {
    ...configured,
    ...given,
    limits: { ...limits, ...given.limits },
    define: { ...Object.fromEntries(define), ...given.define },
  };
  const libraries = new Libraries(options.libraries ?? []);
  const resolve = (specifier: string, importer: string): string | Refusal | undefined => {
    const file = resolveModule(specifier, importer);
    return file && mayRead(file, options, libraries);
  };
  const host: Host = {
    warn: (miss) => misses.push(miss),
    onAccepted: (miss) => accepted.push(miss),
    onVariant: (variant) => variants.push(variant),
    onDecisions: (call, decisions) => traces.push({ call, decisions }),
    // The report must not promise more than the build does: the macro reads no other file, and plain Babel only those listed.
    modules: own ? undefined : { resolve, reach: () => true, depend() {} },
  };
  // Every miss is to be shown, also where the build ignores misses or stops at the first.
  const plugin = (api: Parameters<Plugin>[0]): PluginObj =>
    createPlugin(host, isMacro)(api, { ...options, onMissed: 'warn' }, dirname);

  // Only the generator that comes with the user's Babel knows the shapes of its nodes.
  let generate!: Generate;
  const borrowGenerator = {
    generatorOverride(_ast: t.File, _options: unknown, _code: string, own: Generate) {
      generate = own;
      return { code: '', map: null };
    },
  };

  transformFromAstSync(config.parse(text), text, {
    filename,
    configFile: false,
    babelrc: false,
    browserslistConfigFile: false,
    inputSourceMap: false as never,
    cloneInputAst: false,
    highlightCode: false,
    plugins: [plugin, borrowGenerator as PluginItem],
  });
  return { variants, misses, accepted, traces, generate };
}
