/** What the entry points share. Their types name no bundler, so that a project needs only the types of its own. */
import type { Options } from '../options';

export interface Adapter<Plugin> {
  (options?: Options): Plugin;
  /** For `import` compiled to `require` without an interop helper. */
  default: (options?: Options) => Plugin;
}

export interface RollupLikePlugin {
  name: string;
}

export interface WebpackLikePlugin {
  apply(compiler: unknown): void;
}

export interface EsbuildPlugin {
  name: string;
  setup(build: unknown): void | Promise<void>;
}

export function defineAdapter<Plugin>(create: (options?: Options) => Plugin): Adapter<Plugin> {
  return Object.assign(create, { default: create });
}
