// Copied into a project and run there: `node bundle.mjs BUNDLER SETTINGS`. Builds dist/main.cjs with its source map,
// and after each build prints a line of JSON with the bundler's own warnings and errors.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';

const require = createRequire(import.meta.url);
const [name, json] = process.argv.slice(2);
const settings = JSON.parse(json);
const { entry, options, watch, cache, babel, external = [], replace } = settings;

const input = path.resolve(entry);
const alias = { '@app': path.resolve('src') };
const output = { dir: 'dist', entryFileNames: 'main.cjs', format: 'cjs', sourcemap: true };
const isTypeScript = readdirSync('src').some((file) => /\.tsx?$/.test(file));

const parser = require('@babel/parser');
const { parse } = parser;
const parsed = [];
// Babel 8's exports cannot be replaced, and there nothing is recorded.
Reflect.set(parser, 'parse', (code, ...rest) => (parsed.push(code), parse(code, ...rest)));

const warnings = [];
const onwarn = (warning) => void warnings.push(warning.message);
const load = async (id) => (await import(id)).default;
const adapter = name.replace('-dev', '');
const own = settings.without || babel ? [] : [(await load(`babel-plugin-specialize/${adapter}`))(options)];

// The project's custom.mjs may export more `config`, `rules`, and plugins to list `before` and `after` the adapter.
const custom = settings.custom ? await import(path.resolve('custom.mjs')) : {};

// `change: { hook, place }` runs the project's change.cjs, a function of a file's text and name, as this bundler would.
const change = settings.change && require('./change.cjs');
const changed = (file, code = readFileSync(file, 'utf8')) =>
  change(code, file) === code ? undefined : change(code, file);
const isSource = (id) => id.startsWith(path.resolve('src'));

function changingPlugins(place) {
  if (settings.change?.place !== place || /pack$/.test(name)) return [];
  const onLoad = ({ path: file }) => changed(file) && { contents: changed(file), loader: 'default' };
  const hooks = {
    load: (id) => (isSource(id) ? changed(id) : undefined),
    transform: (code, id) => (isSource(id) && changed(id, code) ? { code: changed(id, code), map: null } : undefined),
  };
  const { hook } = settings.change;
  return [
    {
      name: 'change',
      ...(name === 'esbuild' ? { setup: (build) => build.onLoad({ filter: /src/ }, onLoad) } : { [hook]: hooks[hook] }),
    },
  ];
}

const ours = [
  ...(custom.before ?? []),
  ...changingPlugins('before'),
  ...own,
  ...changingPlugins('after'),
  ...(custom.after ?? []),
];

function report(errors = []) {
  const messages = errors.map((error) => error.message ?? error.text);
  console.log(JSON.stringify({ warnings: warnings.splice(0), errors: messages, parsed: parsed.splice(0) }));
}

function follow(watcher) {
  watcher.on('event', (event) => {
    if (event.code === 'BUNDLE_END') report();
    if (event.code === 'ERROR') report([event.error]);
  });
}

async function rollupLike(build, watchBuild, config) {
  const all = { input, external, onwarn, ...config, ...custom.config };
  if (watch) return follow(watchBuild({ ...all, output }));
  await (await build(all)).write(output);
  report();
}

function webpackLike(bundler, typeScriptLoader, config) {
  const rules = [{ test: /\.tsx?$/, ...typeScriptLoader }];
  if (babel) rules.push({ test: /\.js$/, exclude: /node_modules/, loader: 'babel-loader', options: babel });
  if (change) {
    writeFileSync(
      'loader.cjs',
      "module.exports = function (code) { return require('./change.cjs')(code, this.resourcePath); };",
    );
    const enforce = settings.change.hook === 'load' ? 'pre' : settings.change.place === 'after' ? 'post' : undefined;
    rules.push({ include: path.resolve('src'), enforce, loader: path.resolve('loader.cjs') });
  }
  rules.push(...(custom.rules ?? []));
  const replacements = replace ? [new bundler.NormalModuleReplacementPlugin(new RegExp(replace[0]), replace[1])] : [];
  const compiler = bundler({
    mode: 'production',
    optimization: { minimize: false },
    target: 'node',
    devtool: 'source-map',
    entry: input,
    ...(external.length > 0 && { externals: external.map((id) => ({ [id]: `commonjs ${id}` })) }),
    output: { filename: 'main.cjs' },
    resolve: { alias, extensions: ['.ts', '.tsx', '.js'] },
    module: { rules },
    plugins: [...ours, ...replacements],
    ...config,
    ...custom.config,
  });
  function done(error, stats) {
    if (error) return report([error]);
    const result = stats.toJson({ all: false, errors: true, warnings: true });
    result.warnings.forEach(onwarn);
    report(result.errors);
  }
  if (watch) compiler.watch({}, done);
  else compiler.run((error, stats) => compiler.close(() => done(error, stats)));
}

const bundlers = {
  async vite() {
    const { build, createLogger } = await import('vite');
    const result = await build({
      configFile: false,
      logLevel: 'warn',
      customLogger: { ...createLogger('silent'), warn: (message) => warnings.push(message) },
      plugins: ours,
      resolve: { alias },
      build: {
        lib: { entry: input, formats: ['cjs'], fileName: () => 'main.cjs' },
        minify: false,
        sourcemap: true,
        emptyOutDir: false,
        watch: watch ? {} : null,
        rolldownOptions: { external, ...custom.rolldownOptions },
      },
      ...custom.config,
    });
    if (watch) follow(result);
    else report();
  },

  /** Runs the program through the dev server, and leaves a dist/main.cjs that prints the same. */
  async 'vite-dev'() {
    const { createServer, createLogger } = await import('vite');
    const server = await createServer({
      configFile: false,
      customLogger: { ...createLogger('silent'), warn: (message) => warnings.push(message) },
      plugins: ours,
      resolve: { alias },
      server: { middlewareMode: true, ws: false, watch: null },
      optimizeDeps: { noDiscovery: true },
      ...custom.config,
    });
    const { log } = console;
    mkdirSync('dist', { recursive: true });
    console.log = (text) => writeFileSync('dist/main.cjs', `console.log(${JSON.stringify(text)});`);
    await server.ssrLoadModule(input).finally(() => ((console.log = log), server.close()));
    report();
  },

  async rollup() {
    const rollup = await import('rollup');
    const plugins = [
      (await load('@rollup/plugin-alias'))({ entries: alias }),
      (await load('@rollup/plugin-node-resolve'))({ extensions: ['.ts', '.tsx', '.js'] }),
    ];
    if (isTypeScript) plugins.push((await load(settings.typescript ?? 'rollup-plugin-esbuild'))());
    if (babel) plugins.push((await load('@rollup/plugin-babel'))({ babelHelpers: 'bundled', ...babel }));
    await rollupLike(rollup.rollup, rollup.watch, { plugins: [...plugins, ...ours] });
  },

  async rolldown() {
    const rolldown = await import('rolldown');
    await rollupLike(rolldown.rolldown, rolldown.watch, { plugins: ours, resolve: { alias } });
  },

  async webpack() {
    const loader = { loader: 'ts-loader', options: { transpileOnly: true } };
    const onDisk = { type: 'filesystem', cacheDirectory: path.resolve('cache') };
    webpackLike(await load('webpack'), loader, { cache: cache ? onDisk : Boolean(watch) });
  },

  async rspack() {
    const syntax = { jsc: { target: 'es2022', parser: { syntax: 'typescript', tsx: true } } };
    const onDisk = { type: 'persistent', storage: { type: 'filesystem', directory: path.resolve('cache') } };
    const loader = { loader: 'builtin:swc-loader', options: syntax };
    webpackLike((await import('@rspack/core')).rspack, loader, { cache: cache ? onDisk : Boolean(watch) });
  },

  async esbuild() {
    const { context } = await import('esbuild');
    function onEnd(result) {
      warnings.push(...result.warnings.map(({ text }) => text));
      report(result.errors);
    }
    const build = await context({
      entryPoints: [input],
      outfile: 'dist/main.cjs',
      bundle: true,
      platform: 'node',
      sourcemap: true,
      logLevel: 'silent',
      target: 'es2022',
      loader: settings.loader,
      alias,
      external,
      plugins: [...ours, { name: 'report', setup: (hooks) => hooks.onEnd(onEnd) }],
      ...custom.config,
    });
    if (watch) return build.watch();
    // `onEnd` has reported a failure.
    await build.rebuild().catch(() => {});
    await build.dispose();
  },
};

await bundlers[name]().catch((error) => report([error]));
