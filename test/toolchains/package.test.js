// The package as it is published.
const fs = require('node:fs');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { gzipSync } = require('node:zlib');
const { minify } = require('terser');
const manifest = require('../../package.json');
const { BUNDLERS } = require('./support/bundlers');
const { createProject, root, run, workspace } = require('./support/project');
const sources = require('./support/sources');

const { name: PACKAGE, version } = manifest;
const tarball = path.join(workspace, 'package.tgz');
const installed = (...names) => path.join(workspace, 'tools', 'node_modules', ...names);

const FIRST_USE = {
  'main.js': sources.commonjs,
  'compile.js': `
    const options = { plugins: ['specialize'], sourceMaps: 'inline' };
    require('node:fs').writeFileSync('out.js', require('@babel/core').transformFileSync('main.js', options).code);`,
};

async function expectWorking(project) {
  expect(await project.result('main.js')).toMatchObject({ compiled: false, value: 'HI' });
  await project.node(['compile.js']);
  sources.expectSpecialized(await project.result('out.js'), project, 'main.js');
  const command = await run(project.file(`node_modules/.bin/${PACKAGE}`), ['--version']);
  expect(command.stdout).toContain(version);
}

test('installed alone it works with Babel, the adapters load, and each other entry point names the package that it lacks', async () => {
  const project = createProject(FIRST_USE, null);
  await project.npm('install', tarball);
  await expectWorking(project);

  const adapters = BUNDLERS.map((bundler) => `typeof require('${PACKAGE}/${bundler}')()`);
  expect((await project.node(['-p', `[${adapters}].join()`])).output).toBe(`${BUNDLERS.map(() => 'object')}\n`);

  for (const [use, peer] of [
    [`require('${PACKAGE}/macro')`, 'babel-plugin-macros'],
    [`require('${PACKAGE}/jest').createTransformer()`, 'babel-jest'],
  ]) {
    expect((await project.node(['-e', use], { fails: true })).output).toContain(`npm install --save-dev ${peer}`);
  }
});

test('it installs from a git URL', async () => {
  // A repository of the files as they are now, committed or not.
  const repository = createProject({}, null);
  const listed = await run('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], { cwd: root });
  for (const name of listed.stdout.split('\0').filter((name) => name && fs.existsSync(path.join(root, name)))) {
    fs.cpSync(path.join(root, name), repository.file(name));
  }
  const git = (...args) => run('git', args, { cwd: repository.directory });
  await git('init');
  await git('add', '.');
  await git('-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '--no-gpg-sign', '-m', 'Snapshot');

  const project = createProject(FIRST_USE, null);
  await project.npm('install', `git+${pathToFileURL(repository.directory)}`);
  await expectWorking(project);
});

test('every entry point loads by import and by require', async () => {
  const project = createProject({
    'load.js': `
      const assert = require('node:assert');
      (async () => {
        for (const name of ['', ...${JSON.stringify(BUNDLERS)}.map((bundler) => '/' + bundler)]) {
          const required = require('${PACKAGE}' + name);
          assert.equal(typeof required, 'function');
          assert.equal(required.default, required);
          assert.equal((await import('${PACKAGE}' + name)).default, required);
          if (name) assert.throws(() => required({ onMised: 'error' }), /onMissed/);
        }
        for (const name of ['${PACKAGE}/runtime', '${PACKAGE}/macro']) {
          const { __ } = require('${PACKAGE}/runtime');
          for (const { specialize } of [require(name), await import(name)]) {
            assert.equal(specialize((a, b) => a - b, __, 1)(5), 4);
          }
        }
        assert.equal(typeof require('${PACKAGE}/jest').createTransformer, 'function');
        assert.equal((await import('${PACKAGE}/jest')).default, require('${PACKAGE}/jest'));
        console.log('loaded');
      })();`,
  });
  expect((await project.node(['load.js'])).output).toBe('loaded\n');
});

test('publint passes', async () => {
  expect((await createProject({}).tool('publint', ['run', tarball, '--strict'])).stdout).toContain('All good');
});

test('@arethetypeswrong/cli passes', async () => {
  expect((await createProject({}).tool('attw', [tarball])).stdout).toContain('No problems found');
});

describe.each([
  ['5', 'typescript-5'],
  ['6', 'typescript'],
  ['7', 'typescript-7'],
])('TypeScript %s', (major, folder) => {
  const tsc = installed(folder, 'bin', 'tsc');

  const API = `
    import { specialize, __ } from '${PACKAGE}/runtime';
    import { specialize as macro } from '${PACKAGE}/macro';

    const scale = (flags: { round: boolean }, x: number): number => (flags.round ? Math.round(x) : x);
    export const one: (x: number) => number = specialize(scale, { round: true });
    export const open: (flags: { round: boolean }) => number = macro(scale, __, 2);
    export const each: number = specialize.each(scale, { a: { round: true } }).a(1);
    export const chosen: number = specialize.select(scale, { round: [true, false] })({ round: true })(1);
    // @ts-expect-error: the flag is not a boolean
    specialize(scale, { round: 'yes' });
    // @ts-expect-error: the variant takes a number
    specialize(scale, { round: true })('1');

    ${BUNDLERS.map((bundler) => `import ${bundler} from '${PACKAGE}/${bundler}';`).join('\n')}
    import plugin from '${PACKAGE}';
    import transformer from '${PACKAGE}/jest';
    export const loaded: unknown[] = [plugin, transformer.createTransformer(), ${BUNDLERS.map((name) => `${name}()`)}];
    // @ts-expect-error: no such mode
    vite({ onMissed: 'loud' });`;

  test.each([
    ['nodenext', 'nodenext', ['api.mts', 'api.cts']],
    ['bundler', 'preserve', ['api.ts']],
  ])('accepts the types under the resolution %s', async (moduleResolution, module, files) => {
    const compilerOptions = { strict: true, noEmit: true, target: 'es2022', types: [], module, moduleResolution };
    const project = createProject({
      ...Object.fromEntries(files.map((name) => [name, API])),
      'tsconfig.json': { compilerOptions, files },
    });
    expect((await project.node([tsc, '--version'])).stdout).toContain(`Version ${major}.`);
    expect((await project.node([tsc])).output).toBe('');
  });

  test("each adapter fits its bundler's config type", async () => {
    const configs = {
      vite: "import('vite').UserConfig",
      rollup: "import('rollup').RollupOptions",
      rolldown: "import('rolldown').RolldownOptions",
      webpack: "import('webpack').Configuration",
      rspack: "import('@rspack/core').Configuration",
      esbuild: "import('esbuild').BuildOptions",
    };
    const lines = Object.entries(configs).map(
      ([name, type]) => `import ${name} from '${PACKAGE}/${name}';
        export const ${name}Config: ${type} = { plugins: [${name}({ onMissed: 'error', limits: { variants: 8 } })] };`,
    );
    const project = createProject({
      'configs.mts': lines.join('\n'),
      'tsconfig.json': { compilerOptions: { strict: true, noEmit: true, skipLibCheck: true, module: 'nodenext' } },
    });
    expect((await project.node([tsc])).output).toBe('');
  });
});

// Beside Babel 7.22 there is no @types/babel__core, and Babel 8 brings types of its own under other names.
test.each(['babel-7.22', 'babel-8'])("the types need no other package's types, beside %s", async (install) => {
  const entryPoints = Object.keys(manifest.exports).filter((name) => !name.endsWith('.json'));
  const project = createProject(
    {
      'all.mts': entryPoints
        .map((name, index) => `import * as _${index} from '${PACKAGE}${name.slice(1)}';`)
        .join('\n'),
      'tsconfig.json': { compilerOptions: { strict: true, noEmit: true, types: [], module: 'nodenext' } },
    },
    install,
  );
  expect((await project.node([installed('typescript-7', 'bin', 'tsc')])).output).toBe('');
});

test.each(['runtime.mjs', 'runtime.js'])('%s imports nothing, and is under 1 KB minified and gzipped', async (name) => {
  const { code } = await minify(fs.readFileSync(installed(PACKAGE, 'dist', name), 'utf8'), { toplevel: true });
  expect(code).not.toMatch(/\b(import|require)\b/);
  expect(gzipSync(code).length).toBeLessThan(1024);
});
