// Next.js, Svelte, Vite's dev server over plain Babel, and Yarn's Plug'n'Play.
const fs = require('node:fs');
const path = require('node:path');
const { createProject, eventually, run, workspace } = require('./support/project');
const sources = require('./support/sources');

const IMPORT = `import { specialize } from '${sources.RUNTIME}';`;
const installed = (...names) => path.join(workspace, 'frameworks', 'node_modules', ...names);

describe('Next.js', () => {
  const config = (more) => `module.exports = {
    typescript: { ignoreBuildErrors: true },
    experimental: { cpus: 1 },
    outputFileTracingRoot: require('node:path').dirname(__dirname),
    ${more}
  };`;
  const LAYOUT = {
    'app/layout.tsx': 'export default function Layout({ children }) { return <html><body>{children}</body></html>; }',
  };
  const build = async (project, ...flags) =>
    (await project.node([installed('next/dist/bin/next'), 'build', ...flags])).output;

  test('no server code reaches the browser, and files on one side still share templates', async () => {
    const project = createProject(
      {
        ...LAYOUT,
        'next.config.js': config(
          "webpack: (config) => (config.plugins.push(require('babel-plugin-specialize/webpack')()), config),",
        ),
        'app/actions.ts': `'use server';
          const TOKEN = 'SECRET_TOKEN';
          export async function save(kind: string, text: string) { return kind + TOKEN + text; }`,
        'app/audit.ts': `'use server';
          export async function audit(kind: string, text: string) { return kind === 'draft' ? 'SECRET_KEY' + text : text; }`,
        'app/index.ts': "export * from './audit';",
        'app/relay.ts': `'use server';
          ${IMPORT}
          import { audit } from './audit';
          const auditDraft = specialize(audit, 'draft');
          export async function relay(text: string) { return auditDraft.name.length + ':' + (await auditDraft(text)).length; }`,
        'app/label.ts':
          "'use client';\nexport const label = (loud: boolean, text: string) => (loud ? text.toUpperCase() : 'PRUNED');",
        'app/client.tsx': `'use client';
          ${IMPORT}
          import { save } from './actions';
          import { audit } from './index';
          import { label } from './label';
          const saveDraft = specialize(save, 'draft');
          const submitDraft = specialize(async (kind: string, text: string) => await audit(kind, text), 'draft');
          const shout = specialize(label, true);
          export default function Client() {
            return <button onClick={async (event) => console.log(await saveDraft(event.type), await submitDraft(event.type))}>{shout('go')}</button>;
          }`,
        'app/page.tsx': `import Client from './client';
          import { relay } from './relay';
          export default async function Page() { return <main>{'length=' + (await relay('x')).split(':')[1]}<Client /></main>; }`,
      },
      'frameworks',
    );
    const output = await build(project, '--webpack');
    expect(output).toContain("which has 'use server', unlike this file");
    expect(output).not.toMatch(/relay\.ts:|`label`/);
    expect(project.read('.next/server/app/index.html')).toMatch(/length=11.*>GO</);
    const scripts = fs
      .readdirSync(project.file('.next/static'), { recursive: true })
      .filter((name) => name.endsWith('.js'));
    const browser = scripts.map((name) => project.read(`.next/static/${name}`)).join();
    expect(browser).toContain('"draft"');
    expect(browser).not.toMatch(/SECRET_|PRUNED/);
  });

  // With a .babelrc, the App Router's own code takes minutes to compile.
  const FLAGS = {
    'lib/flags.ts': 'export const flags = { scale: 3 } as const;',
    'lib/call.ts': `${IMPORT}
      import { flags } from './flags';
      export const scaled = specialize(({ scale }: typeof flags, x: number) => (scale ? x * scale : x), flags);`,
    'pages/index.tsx': `import { scaled } from '../lib/call';
      export default function Page() { return <main>{'result=' + scaled(10)}</main>; }`,
  };
  const plugins = [['specialize', { modules: ['lib'] }]];
  const UNMINIFIED = 'turbopack: {}, webpack: (config) => ((config.optimization.minimize = false), config),';
  const BABELRC = { '.babelrc': { presets: ['next/babel'], plugins }, 'next.config.js': config(UNMINIFIED) };
  const loader = {
    loader: 'babel-loader',
    options: { babelrc: false, configFile: false, parserOpts: { plugins: ['typescript'] }, plugins },
  };
  const ours = {
    condition: { all: [{ not: 'foreign' }, { content: '/specialize/' }] },
    loaders: ['babel-plugin-specialize/loader'],
  };
  const LOADER = {
    'next.config.js': config(`
      turbopack: { rules: { '*.{js,jsx,mjs,cjs,ts,tsx,mts,cts}': ${JSON.stringify(ours).replace('"/specialize/"', '/specialize/')} } },
      webpack(config) {
        config.module.rules.push({ test: /\\.[cm]?[jt]sx?$/, exclude: /node_modules/, enforce: 'pre', loader: 'babel-plugin-specialize/loader' });
        return config;
      },`),
    'tsconfig.json': { compilerOptions: { paths: { '@/*': ['./*'] } } },
    'lib/call.ts': FLAGS['lib/call.ts'].replace('./flags', '@/lib/flags'),
    'pages/index.tsx': FLAGS['pages/index.tsx'].replace(
      'scaled(10)',
      "scaled(10) + (/\\?/.test(String(scaled)) ? ' left' : ' pruned')",
    ),
  };

  test.each([
    ['Turbopack', []],
    ['webpack', ['--webpack']],
  ])(
    'the loader under %s follows an alias, and is never stale in a build or in the dev server',
    async (_, flags) => {
      const project = createProject({ ...FLAGS, ...LOADER }, 'frameworks');
      expect(await build(project, ...flags)).not.toMatch(/unknown-flag|Warning/);
      expect(project.read('.next/server/pages/index.html')).toContain('result=30 pruned');
      project.edit('lib/flags.ts', '3', '5');
      await build(project, ...flags);
      expect(project.read('.next/server/pages/index.html')).toContain('result=50 pruned');

      const server = project.startNode([
        installed('next/dist/bin/next'),
        'dev',
        '--hostname',
        '127.0.0.1',
        '--port',
        '0',
        ...flags,
      ]);
      const page = async () => (await fetch(/http:\/\/127\.0\.0\.1:\d+/.exec(server.output)[0])).text();
      await eventually(async () => expect(await page()).toContain('result=50 pruned'));
      project.edit('lib/flags.ts', '5', '7');
      await eventually(async () => expect(await page()).toContain('result=70 pruned'));
    },
    300_000,
  );

  const rules = { '*.ts': { condition: { all: [{ not: 'foreign' }, { path: '**/lib/*' }] }, loaders: [loader] } };

  test.each([
    ['a .babelrc under Turbopack is a miss', BABELRC, [], true],
    ['a .babelrc under webpack is a miss', BABELRC, ['--webpack'], true],
    [
      'babel-loader under Turbopack is rebuilt',
      { 'next.config.js': config(`turbopack: ${JSON.stringify({ rules })},`) },
      [],
      false,
    ],
  ])('a second build has the new flags: %s', async (_title, files, flags, isMiss) => {
    const project = createProject({ ...FLAGS, ...files }, 'frameworks');
    const output = await build(project, ...flags);
    expect(output.includes('`modules` is ignored')).toBe(isMiss);
    expect(output.includes('unknown-flag')).toBe(isMiss);
    expect(project.read('.next/server/pages/index.html')).toContain('result=30');
    project.edit('lib/flags.ts', '3', '5');
    await build(project, ...flags);
    expect(project.read('.next/server/pages/index.html')).toContain('result=50');
  });
});

describe('Svelte', () => {
  const files = {
    'counter.svelte.js': `export function createCounter(step) {
      let count = $state(0);
      return { inc() { count += step; }, get count() { return count; } };
    }`,
    'other.js': `${IMPORT}
      import { createCounter } from './counter.svelte.js';
      const counter = specialize(createCounter, 2)();
      counter.inc();
      console.log(counter.count);`,
    'same.svelte.js': `${IMPORT}
      function make({ deep }, init) { const box = $state(init); return deep ? box : null; }
      const deep = specialize(make, { deep: true });
      console.log(JSON.stringify([deep.name, deep({ a: 1 })]));`,
    'build.mjs': `
      import { svelte } from '@sveltejs/vite-plugin-svelte';
      import specialize from 'babel-plugin-specialize/vite';
      import { build } from 'vite';
      const [ssr, order] = process.argv.slice(2);
      const plugins = [specialize(), svelte({ configFile: false })];
      if (order === 'last') plugins.reverse();
      await build({ logLevel: 'warn', configFile: false, plugins, build: { ssr, rolldownOptions: { output: { entryFileNames: 'out.mjs' } } } });`,
  };

  test.each(['first', 'last'])(
    'runes stay in their file and their declaration, with the adapter listed %s',
    async (order) => {
      const project = createProject(files, 'frameworks');
      expect((await project.node(['build.mjs', 'other.js', order])).output).toContain('belongs to another compiler');
      expect(await project.result('dist/out.mjs')).toBe(2);
      expect((await project.node(['build.mjs', 'same.svelte.js', order])).output).toBe('');
      expect(await project.result('dist/out.mjs')).toEqual(['deep', { a: 1 }]);
    },
  );
});

describe('@rolldown/plugin-babel, which names no caller', () => {
  const files = {
    'flags.js': 'export const flags = Object.freeze({ n: 3 });',
    'main.js': `${IMPORT}
      import { flags } from './flags.js';
      export const scaled = specialize(({ n }, x) => (n ? n * x : x), flags);`,
    'config.mjs': `import babel from '@rolldown/plugin-babel';
      export default { configFile: false, logLevel: 'warn', plugins: [babel({ plugins: [['specialize', { modules: ['flags.js'] }]] })] };`,
  };

  test("gets a miss in Vite's dev server, which would keep the old flags", async () => {
    const serve = `
      import { createServer } from 'vite';
      import config from './config.mjs';
      const server = await createServer({ ...config, server: { middlewareMode: true, ws: false }, optimizeDeps: { noDiscovery: true } });
      console.log((await server.transformRequest('/main.js')).code.split('//#')[0]);
      await server.close();`;
    const { stdout, output } = await createProject({ ...files, 'serve.mjs': serve }, 'frameworks').node(['serve.mjs']);
    expect(output).toContain('babel-plugin-specialize/vite');
    expect(stdout).toContain('n * x');
    expect(stdout).not.toContain('3 * x');
  });

  test('reads the file in a single build', async () => {
    const build = `
      import { build } from 'vite';
      import config from './config.mjs';
      console.log((await build({ ...config, build: { ssr: 'main.js', write: false } })).output[0].code);`;
    expect((await createProject({ ...files, 'build.mjs': build }, 'frameworks').node(['build.mjs'])).output).toContain(
      '3 * x',
    );
  });
});

test("the adapters load and build under Yarn's Plug'n'Play", async () => {
  const { devDependencies: locked } = require('./installs/tools/package.json');
  const tools = Object.fromEntries(['@babel/core', 'esbuild', 'webpack'].map((name) => [name, locked[name]]));
  const registry = (await run('npm', ['config', 'get', 'registry'])).stdout.trim();
  const project = createProject(
    {
      ...sources.split,
      'package.json': {
        private: true,
        dependencies: { ...tools, 'babel-plugin-specialize': `file:${path.join(workspace, 'package.tgz')}` },
      },
      'yarn.lock': '',
      '.yarnrc.yml': {
        nodeLinker: 'pnp',
        npmRegistryServer: registry,
        enableImmutableInstalls: false,
        globalFolder: path.join(workspace, 'yarn'),
        ...(process.env.NODE_EXTRA_CA_CERTS && { httpsCaFilePath: process.env.NODE_EXTRA_CA_CERTS }),
      },
      'build.mjs': `
        import { createRequire } from 'node:module';
        import path from 'node:path';
        import { build } from 'esbuild';
        import webpack from 'webpack';
        const require = createRequire(import.meta.url);
        const adapters = {};
        for (const name of ['vite', 'rollup', 'rolldown', 'webpack', 'rspack', 'esbuild']) {
          require('babel-plugin-specialize/' + name)();
          adapters[name] = (await import('babel-plugin-specialize/' + name)).default({ onMissed: 'error' });
        }
        await build({ entryPoints: ['src/main.js'], bundle: true, outfile: 'dist/esbuild.cjs', plugins: [adapters.esbuild] });
        const config = { mode: 'none', entry: './src/main.js', output: { filename: 'webpack.cjs' }, plugins: [adapters.webpack] };
        webpack(config, (error, stats) => console.log(error ?? stats.toString('errors-warnings')));`,
    },
    null,
  );
  const yarn = (...args) => project.node([installed('@yarnpkg/cli-dist/bin/yarn.js'), ...args]);
  await yarn('install');
  expect(fs.existsSync(project.file('node_modules'))).toBe(false);
  expect((await yarn('node', 'build.mjs')).stdout.trim()).toBe('webpack compiled successfully');
  for (const name of ['esbuild', 'webpack'])
    expect(await project.result(`dist/${name}.cjs`)).toMatchObject({ compiled: true, name: 'shout', value: 'HI' });
});
