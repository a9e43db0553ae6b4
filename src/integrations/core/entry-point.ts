/** What the entry points share. Their types name no bundler, so that a project needs only the types of its own. */
import { readOptions, type Options } from '../../options';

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

export function defineAdapter<Plugin>(create: (options: Options) => Plugin): Adapter<Plugin> {
  function specialize(options: Options = {}): Plugin {
    // A bad option fails when the config is read, not at the first file that uses the API.
    readOptions(options);
    return create(options);
  }
  return Object.assign(specialize, { default: specialize });
}
