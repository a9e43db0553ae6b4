/** The Babel plugin: `plugins: ['specialize']`. */
import type * as host from './host';
import type * as options from './options';
import { createPlugin, type Plugin } from './plugin';

const plugin = createPlugin({}) as Plugin & { default: Plugin };
plugin.default = plugin;

// A CommonJS module that is itself a function can export types only this way.
// eslint-disable-next-line @typescript-eslint/no-namespace
declare namespace plugin {
  export type Options = options.Options;
  export type Limits = options.Limits;
  export type Metadata = host.Metadata;
}

export = plugin;
