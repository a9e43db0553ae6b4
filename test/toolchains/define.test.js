// The adapters take their host's definitions, where it really replaces a name, and no cache outlives a change to one.
const { createBundled } = require('./support/bundlers');
const { RUNTIME } = require('./support/sources');

const options = { onMissed: 'error' };

const files = (flag, more = '') => ({
  'src/step.js': `export const step = ({ checks }, x) => (checks ? 'checked' : 'unchecked') + (__TRACE__ ? ' traced' : '') + x;`,
  'src/main.js': `import { specialize } from '${RUNTIME}';
    import { step } from './step.js';
    const run = specialize(step, { checks: ${flag} });
    ${more}
    console.log(JSON.stringify({ value: run('!'), isPruned: !String(run).includes('?') }));`,
});

const CUSTOM = {
  vite: (define) => `export const config = { define: ${define} };`,
  'vite-dev': (define) => `export const config = { define: ${define} };`,
  rolldown: (define) => `export const config = { transform: { define: ${define} } };`,
  esbuild: (define) => `export const config = { define: ${define} };`,
  webpack: (define) => `import webpack from 'webpack';\nexport const before = [new webpack.DefinePlugin(${define})];`,
  rspack: (define) =>
    `import { rspack } from '@rspack/core';\nexport const before = [new rspack.DefinePlugin(${define})];`,
};

describe.each(Object.keys(CUSTOM))('%s', (bundler) => {
  const custom = (define) => CUSTOM[bundler](JSON.stringify(define));

  test('a definition is known in an argument and in a template, and a changed one is seen', async () => {
    const define = { __TRACE__: 'true', 'app.mode': '"safe"' };
    const project = createBundled(bundler, { ...files("app.mode === 'safe'"), 'custom.mjs': custom(define) });
    const settings = { options, custom: true, cache: true };
    expect(await project.build(settings)).toEqual({ value: 'checked traced!', isPruned: true });
    project.write('custom.mjs', custom({ __TRACE__: 'false', 'app.mode': '"fast"' }));
    expect(await project.build(settings)).toEqual({ value: 'unchecked!', isPruned: true });
  });

  test('a name that is replaced by code stays a run-time value', async () => {
    const define = { __TRACE__: 'false', CHECKS: 'globalThis.checks' };
    const source = files('CHECKS');
    source['src/main.js'] = source['src/main.js'].replace('const run', 'globalThis.checks = true;\nconst run');
    const project = createBundled(bundler, { ...source, 'custom.mjs': custom(define) });
    expect((await project.attempt({ custom: true })).warnings).toEqual([expect.stringContaining('unknown-flag')]);
    expect(await project.result('dist/main.cjs')).toMatchObject({ value: 'checked!' });
  });
});

test.each(['webpack', 'rspack', 'rollup'])('%s: the option is taken, and a change to it is seen', async (bundler) => {
  const project = createBundled(bundler, files('CHECKS'));
  const build = (CHECKS) =>
    project.build({ cache: true, options: { ...options, define: { CHECKS, __TRACE__: 'false' } } });
  expect(await build('true')).toEqual({ value: 'checked!', isPruned: true });
  expect(await build('false')).toEqual({ value: 'unchecked!', isPruned: true });
});

describe('process.env.NODE_ENV', () => {
  const source = files("process.env.NODE_ENV !== 'production'");
  const settings = { options: { define: { __TRACE__: 'false' } }, custom: true };

  test.each([
    ['webpack', "{ mode: 'development' }", 'checked!'],
    ['rspack', "{ mode: 'production' }", 'unchecked!'],
    ['esbuild', "{ platform: 'browser', minify: true }", 'unchecked!'],
  ])('is known to %s with %s', async (bundler, config, value) => {
    const project = createBundled(bundler, { ...source, 'custom.mjs': `export const config = ${config};` });
    expect(await project.build(settings)).toEqual({ value, isPruned: true });
  });

  test.each([
    ['webpack', "{ mode: 'none' }"],
    ['esbuild', "{ platform: 'node' }"],
    ['vite', '{}'],
    ['vite-dev', '{}'],
  ])('is left to run time by %s with %s', async (bundler, config) => {
    const project = createBundled(bundler, { ...source, 'custom.mjs': `export const config = ${config};` });
    expect((await project.attempt(settings)).warnings).toEqual([expect.stringContaining('unknown-flag')]);
  });
});

test('Vite: import.meta.env is known, for each environment and mode', async () => {
  const project = createBundled('vite', {
    '.env': 'VITE_UNIT=cm',
    'src/main.js': `import { specialize } from '${RUNTIME}';
      const label = ({ dev, ssr }, x) => (dev ? 'dev ' : 'build ') + (ssr ? 'server ' : 'client ') + import.meta.env.VITE_UNIT + x;
      globalThis.label = specialize(label, { dev: import.meta.env.DEV, ssr: import.meta.env.SSR });
      globalThis.mode = specialize((mode, x) => (mode === 'production' ? 'lean' : 'full') + x, import.meta.env.SSR ? 'none' : process.env.NODE_ENV);`,
    'run.mjs': `import specialize from 'babel-plugin-specialize/vite';
      import { build, createServer } from 'vite';
      const config = () => ({ configFile: false, logLevel: 'warn', plugins: [specialize({ onMissed: 'error' })] });
      const codes = [];
      if (process.argv[2] === 'dev') {
        const server = await createServer({ ...config(), server: { middlewareMode: true, ws: false, watch: null }, optimizeDeps: { noDiscovery: true } });
        for (const name of ['client', 'ssr']) codes.push((await server.environments[name].transformRequest('/src/main.js')).code);
        await server.close();
      } else for (const ssr of [false, true])
        codes.push((await build({ ...config(), build: { ssr, write: false, rolldownOptions: { input: 'src/main.js' } } })).output[0].code);
      console.log(JSON.stringify(codes.map((code) => code.split('//#')[0].match(/(dev|build) \\w+ cm|lean|full/g))));`,
  });
  const found = async (command) => JSON.parse((await project.node(['run.mjs', command])).output);
  expect(await found('dev')).toEqual([
    ['dev client cm', 'full'],
    ['dev server cm', 'full'],
  ]);
  expect(await found('build')).toEqual([
    ['build client cm', 'lean'],
    ['build server cm', 'full'],
  ]);
});

test.each([
  ['esbuild', { 'app["checks"]': 'true', app: 'undefined' }, 'app.checks'],
  ['rolldown', { 'typeof CHECKS': '"yes"', CHECKS: '0' }, "typeof CHECKS === 'yes'"],
  ['vite-dev', { app: '{ "checks": true }' }, 'app.checks'],
])('%s: %j is not taken', async (bundler, define, flag) => {
  const custom = CUSTOM[bundler](JSON.stringify({ ...define, __TRACE__: 'false' }));
  const project = createBundled(bundler, { ...files(flag), 'custom.mjs': custom });
  expect((await project.attempt({ custom: true })).errors).toEqual([]);
  expect(await project.result('dist/main.cjs')).toMatchObject({ value: 'checked!' });
});
