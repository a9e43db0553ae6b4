/** The Babel plugin: `plugins: ['specialize']`. */
import type * as metadata from './metadata';
import type * as options from './options';
import { createPlugin } from './plugin';

/** Spelled out, so that a project needs no types for Babel. */
type Plugin = (api: object, options?: options.Options, dirname?: string) => { name: string; visitor: object };

const plugin = createPlugin({}) as unknown as Plugin & { default: Plugin };
plugin.default = plugin;

// A CommonJS module that is itself a function can export types only this way.
// eslint-disable-next-line @typescript-eslint/no-namespace
declare namespace plugin {
  export type Options = options.Options;
  export type Limits = options.Limits;
  export type Metadata = metadata.Metadata;
}

export = plugin;
