/** The `onLoad` callbacks of the build's other plugins. esbuild gives a file to the first that takes it, and to no other. */
import type { OnLoadArgs, OnLoadOptions, OnLoadResult, Plugin, PluginBuild } from 'esbuild';

type Callback = Parameters<PluginBuild['onLoad']>[1];

interface Loader extends OnLoadOptions {
  name: string;
  callback: Callback;
  /** Whether it may need what its plugin learns in hooks that were not run. */
  isIncomplete?: boolean;
}

export interface Loaded extends OnLoadResult {
  pluginName: string;
  isIncomplete?: boolean;
}

/** The first result, as esbuild would pick it. */
async function firstResult(loaders: Loader[], args: OnLoadArgs): Promise<Loaded | undefined> {
  for (const { name, filter, namespace, callback, isIncomplete } of loaders) {
    if ((namespace && namespace !== 'file') || args.path.search(filter) < 0) continue;
    const result = await callback(args);
    if (result) return { pluginName: name, ...result, ...(isIncomplete && { isIncomplete }) };
  }
  return undefined;
}

/** Sets a plugin up once more, on a build that only takes note of its loaders. */
async function setUpAgain(plugin: Plugin, build: PluginBuild): Promise<Loader[]> {
  const loaders: Loader[] = [];
  let isIncomplete = false;
  await plugin.setup({
    ...build,
    initialOptions: { ...build.initialOptions },
    onStart: () => void (isIncomplete = true),
    onResolve() {},
    onEnd() {},
    onDispose() {},
    onLoad: (options, callback) => void loaders.push({ ...options, name: plugin.name, callback }),
  });
  return loaders.map((loader) => ({ ...loader, isIncomplete }));
}

export class OtherPlugins {
  private readonly earlier: Plugin[];
  private readonly later: Loader[][] = [];
  private readonly unwatched: Plugin[] = [];
  private again: Promise<Loader[][]> | undefined;

  /** To be made while `own` is being set up: the plugins after it are then still to come. */
  constructor(
    private readonly build: PluginBuild,
    own: Plugin,
  ) {
    const plugins = build.initialOptions.plugins ?? [];
    const position = plugins.findIndex(({ setup }) => setup === own.setup);
    this.earlier = plugins.slice(0, Math.max(position, 0)).filter(({ name }) => name !== own.name);
    for (const plugin of position < 0 ? [] : plugins.slice(position + 1)) this.watch(plugin);
  }

  /** What a plugin after this one would make of the file. */
  async loadLater(args: OnLoadArgs): Promise<Loaded | undefined> {
    const unwatched = await Promise.all(this.unwatched.splice(0).map((plugin) => setUpAgain(plugin, this.build)));
    this.later.push(...unwatched);
    return firstResult(this.later.flat(), args);
  }

  /** What any other plugin would. */
  async load(args: OnLoadArgs): Promise<Loaded | undefined> {
    this.again ??= Promise.all(this.earlier.map((plugin) => setUpAgain(plugin, this.build)));
    return (await firstResult((await this.again).flat(), args)) ?? this.loadLater(args);
  }

  /** Takes note of the plugin's loaders as it is set up, and then leaves it as it was. */
  private watch(plugin: Plugin): void {
    const { setup, name } = plugin;
    const loaders: Loader[] = [];
    const watched: Plugin['setup'] = (build) => {
      plugin.setup = setup;
      return setup({
        ...build,
        onLoad(options, callback) {
          loaders.push({ ...options, name, callback });
          build.onLoad(options, callback);
        },
      });
    };
    if (Reflect.set(plugin, 'setup', watched)) this.later.push(loaders);
    else this.unwatched.push(plugin);
  }
}
