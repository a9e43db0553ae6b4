// A variant agrees with its template whatever the build's other plugins, loaders and options do to the files.
const { BUNDLERS, createBundled } = require('./support/bundlers');
const { createProject } = require('./support/project');
const { RUNTIME } = require('./support/sources');

const HOSTS = [...BUNDLERS, 'vite-dev'];
const options = { onMissed: 'error' };

/** A program that prints what `template` and its variant give for `flag`. The runtime's variant is named `template`. */
const comparing = (head, flag = "''") => `import { specialize } from '${RUNTIME}';
${head}
const variant = specialize(template, ${flag});
console.log(JSON.stringify({ name: variant.name, template: template(${flag}), variant: variant() }));
`;
const both = (value, name = 'variant') => ({ name, template: value, variant: value });
const replacing = (from, to) =>
  `module.exports = (code) => code.replaceAll(${JSON.stringify(from)}, ${JSON.stringify(to)});`;

async function expectMiss(project, settings, message, value) {
  const { errors, warnings } = await project.attempt(settings);
  expect({ errors, warnings }).toEqual({ errors: [], warnings: [expect.stringMatching(message)] });
  expect(await project.result('dist/main.cjs')).toMatchObject({ template: value, variant: value });
}

describe.each(HOSTS)('%s', (host) => {
  const flags =
    "export enum Level { Low, High }\nexport const FLAGS = { mode: '__MODE__', level: Level.High } as const;\n";
  const typed = {
    'change.cjs': replacing('__MODE__', 'live'),
    'src/flags.ts': flags,
    'src/main.ts': comparing(
      `import { FLAGS, Level } from './flags';
       const template = ({ mode, level }: typeof FLAGS) => (mode === 'live' && level === Level.High ? 'quiet' : 'debug');`,
      'FLAGS',
    ),
  };

  test.each([
    ['load', 'before'],
    ['transform', 'before'],
    ['transform', 'after'],
  ])('reads a module as a %s listed %s leaves it, with its enums and `as const`', async (hook, place) => {
    const settings = { entry: 'src/main.ts', options, change: { hook, place } };
    expect(await createBundled(host, typed).build(settings)).toEqual(both('quiet'));
  });

  // Under esbuild, a plugin that is listed first keeps the file to itself.
  test.each(host === 'esbuild' ? ['after'] : ['before', 'after'])(
    'sees a replacement listed %s it in the compiled file',
    async (place) => {
      const project = createBundled(host, {
        'change.cjs': replacing('__MODE__', 'live'),
        'src/main.ts': comparing(
          `enum Level { Low, High }
         const FLAGS = { mode: '__MODE__', level: Level.High } as const;
         const template = ({ mode, level }: typeof FLAGS) => (mode === 'live' && level ? 'quiet' : 'debug');`,
          'FLAGS',
        ),
      });
      const settings = { entry: 'src/main.ts', options, change: { hook: 'transform', place } };
      expect(await project.build(settings)).toEqual(both('quiet'));
    },
  );

  test('waits for a plugin that must run only once', async () => {
    const project = createBundled(host, {
      'change.cjs': replacing("'step", "'step+"),
      'src/main.js': comparing('const template = (text) => text.length;', "'step'"),
    });
    const change = { hook: 'transform', place: host === 'esbuild' ? 'after' : 'before' };
    expect(await project.build({ options, change })).toEqual(both(5));
  });

  test('takes no code that a plugin would change twice', async () => {
    const project = createBundled(host, {
      'change.cjs': replacing("'step", "'step+"),
      'src/template.js': "export const template = (text) => text || 'step';",
      'src/main.js': comparing("import { template } from './template.js';"),
    });
    const change = { hook: 'transform', place: 'after' };
    if (host === 'esbuild') expect(await project.build({ change })).toEqual(both('step+'));
    else await expectMiss(project, { change }, /is changed by (change|loader\.cjs)/, 'step+');
  });

  test('takes nothing that a plugin makes anew each time', async () => {
    const project = createBundled(host, {
      'change.cjs': "let count = 0;\nmodule.exports = (code) => code.replace('__BUILD__', () => ++count);",
      'src/build.js': "export const BUILD = '__BUILD__';",
      'src/main.js': comparing("import { BUILD } from './build.js';\nconst template = (k) => k + BUILD;"),
    });
    const result = await project.build({ change: { hook: 'load', place: 'before' } });
    expect(result).toEqual(both(result.template));
  });

  test('passes over an unknown plugin that only lowers TypeScript, and ends in an import cycle', async () => {
    const project = createBundled(host, {
      ...typed,
      'change.cjs': `module.exports = (code, file) =>
        file.endsWith('flags.ts') ? require('esbuild').transformSync(code, { loader: 'ts' }).code : code;`,
      'src/flags.ts': `import './a';\n${flags.replace('__MODE__', 'live')}`,
      'src/a.ts': `import { specialize } from '${RUNTIME}';\nimport { b } from './b';\nexport const a = specialize((k) => () => k && b, 1);`,
      'src/b.ts': `import { specialize } from '${RUNTIME}';\nimport { a } from './a';\nexport const b = specialize((k) => () => k && a, 1);`,
    });
    const settings = { entry: 'src/main.ts', options, change: { hook: 'transform', place: 'before' } };
    expect((await project.attempt(settings)).errors).toEqual([]);
    expect(await project.result('dist/main.cjs')).toEqual(both('quiet'));
  });

  test("takes nothing from a 'use server' module, also through a barrel", async () => {
    const project = createBundled(host, {
      'change.cjs': `module.exports = (code) => code.includes('use server') ? "export const template = () => 'reference';" : code;`,
      'src/actions.js': "'use server';\nexport const template = (kind) => kind + 'SECRET';",
      'src/index.js': "export * from './actions.js';",
      'src/main.js': comparing("import { template } from './index.js';"),
    });
    await expectMiss(project, { change: { hook: 'load', place: 'before' } }, /has 'use server'/, 'reference');
    expect(project.read('dist/main.cjs')).not.toContain('SECRET');
  });
});

test('Vitest reads a module as its plugins leave it', async () => {
  const project = createProject({
    'src/env.js': 'export const DEBUG = true;',
    'src/mode.js': "export const MODE = '__MODE__';",
    'src/main.js': comparing(`import { DEBUG } from './env.js'; import { MODE } from './mode.js';
      const template = (k) => k + DEBUG + MODE.length;`),
    'main.test.js': "test('main', () => import('./src/main.js'));",
    'vitest.config.mjs': `
      import replace from '@rollup/plugin-replace';
      import specialize from 'babel-plugin-specialize/vite';
      const swap = { name: 'swap', load: { filter: { id: '**/env.js' }, handler: () => 'export const DEBUG = false;' } };
      export default {
        plugins: [swap, replace({ preventAssignment: true, __MODE__: 'live' }), specialize({ onMissed: 'error' })],
        test: { globals: true, disableConsoleIntercept: true },
      };`,
  });
  expect((await project.tool('vitest', ['run'])).stdout).toContain(JSON.stringify(both('false4')));
});

test.each(['rollup', 'vite', 'vite-dev'])('%s passes over a plugin that can parse only JavaScript', async (host) => {
  const project = createBundled(host, {
    'src/flags.tsx': `import type { Missing } from './missing';
      declare const React: Missing;
      export enum Level { Low, High }
      export interface Flags { level?: Level }
      export abstract class Base<T> implements Flags { constructor(private readonly a?: T) {} abstract b(): void; }
      export const view = (a?: string) => <p id={a!} {...{}}>text {a as string}<></></p>;
      export const FLAGS = { level: Level.High } as const satisfies Flags;`,
    'src/main.ts': comparing(
      "import { FLAGS } from './flags';\nconst template = ({ level }: typeof FLAGS) => (level ? 'high' : 'low');",
      'FLAGS',
    ),
    'custom.mjs': `import { parseAst } from 'rollup/parseAst';
      export const before = [{ name: 'inspect', transform: (code) => void parseAst(code) }];`,
  });
  expect(await project.build({ entry: 'src/main.ts', options, custom: true })).toEqual(both('high'));
});

test('esbuild keeps enums and `as const` from a later plugin that only lowers TypeScript', async () => {
  const project = createBundled('esbuild', {
    'src/main.ts': comparing(
      `enum Level { Low, High }
       export const FLAGS = { level: Level.High } as const;
       const template = ({ level }: typeof FLAGS) => (level ? 'high' : 'low');`,
      'FLAGS',
    ),
    'custom.mjs': `import { readFileSync } from 'node:fs';
      import ts from 'typescript';
      const compilerOptions = { target: 'es2022', module: 'esnext' };
      const lower = ({ path }) => ({ contents: ts.transpileModule(readFileSync(path, 'utf8'), { compilerOptions }).outputText });
      export const after = [{ name: 'tsc', setup: (build) => build.onLoad({ filter: /\\.ts$/ }, lower) }];`,
  });
  expect(await project.build({ entry: 'src/main.ts', options, custom: true })).toEqual(both('high'));
});

describe('a replacement by', () => {
  const files = {
    'src/flags.js': "export const MODE = '__MODE__';",
    'src/main.js': comparing(
      "import { MODE } from './flags.js';\nconst template = (mode) => (mode === 'live' ? MODE.length : 0);",
      "'__MODE__'",
    ),
  };

  test.each(['rollup', 'rolldown', 'vite'])('@rollup/plugin-replace under %s', async (host) => {
    const project = createBundled(host, {
      ...files,
      'custom.mjs': `import replace from '@rollup/plugin-replace';
        export const before = [replace({ preventAssignment: true, __MODE__: 'live' })];`,
    });
    expect(await project.build({ options, custom: true })).toEqual(both(4));
  });

  test.each(['rolldown', 'vite'])("Rolldown's native plugin under %s", async (host) => {
    const project = createBundled(host, {
      ...files,
      'custom.mjs': `import { replacePlugin } from 'rolldown/plugins';
        export const before = [replacePlugin({ __MODE__: 'live' })];`,
    });
    expect(await project.build({ options, custom: true })).toEqual(both(4));
  });

  test.each(['webpack', 'rspack'])('a plugin of babel-loader under %s', async (host) => {
    const project = createBundled(host, {
      ...files,
      'custom.mjs': `const mode = { visitor: { StringLiteral({ node }) { if (node.value === '__MODE__') node.value = 'live'; } } };
        export const rules = [{ test: /src.*\\.js$/, loader: 'babel-loader', options: { plugins: [mode] } }];`,
    });
    expect(await project.build({ options, custom: true })).toEqual(both(4));
  });

  test('an esbuild plugin that is listed first is reported', async () => {
    const project = createBundled('esbuild', { ...files, 'change.cjs': replacing('__MODE__', 'live') });
    await expectMiss(project, { change: { place: 'before' } }, /List `specialize\(\)` first/, 4);
  });
});

test.each(['webpack', 'rspack'])('%s passes over a Babel that goes down to ES5', async (host) => {
  const project = createBundled(host, {
    'src/flags.js': 'export const FLAGS = /** @type {const} */ ({ sizes: [1, 2], label: `a${1}` });',
    'src/main.js': comparing(
      `import { FLAGS } from './flags.js';
       function template({ sizes, label }) { let sum = 0; for (const size of sizes) if (label) sum += size; return sum; }`,
      'FLAGS',
    ),
    'custom.mjs': `const presets = [['@babel/preset-env', { targets: { ie: '11' } }]];
      export const rules = [{ test: /src.*\\.js$/, loader: 'babel-loader', options: { presets } }];`,
  });
  expect(await project.build({ options, custom: true })).toEqual(both(3));
});

test('Rollup reads JSON through @rollup/plugin-json', async () => {
  const project = createBundled('rollup', {
    'src/data.json': { size: 3 },
    'src/main.js': comparing(
      "import { size } from './data.json';\nconst template = (n) => (n > 2 ? 'big' : 'small');",
      'size',
    ),
    'custom.mjs': "import json from '@rollup/plugin-json';\nexport const before = [json()];",
  });
  expect(await project.build({ options, custom: true })).toEqual(both('big'));
});

describe('a file that is loaded as text is not taken for code', () => {
  const text = "export default 'inside';";
  const files = (source) => ({
    'src/worker.js': text,
    'src/main.js': comparing(
      `import value from '${source}';\nconst template = (v) => (v === 'inside' ? 'code' : 'text');`,
      'value',
    ),
  });
  const rules = (rule) => `export const rules = [{ oneOf: [{ test: /worker/, ${rule} }] }];`;

  test.each([
    ...['webpack', 'rspack'].flatMap((host) => [
      [host, 'an inline loader', 'raw-loader!./worker.js', '', /loader or a query/],
      [host, 'an asset type', './worker.js', rules("type: 'asset/resource'"), /loads as `asset\/resource`/],
      [host, 'a loader', './worker.js', rules("use: 'raw-loader'"), /changed by raw-loader/],
    ]),
    ['vite', 'a query', './worker.js?raw', '', /loader or a query/],
    ['vite', 'assetsInclude', './worker.js', 'export const config = { assetsInclude: [/worker/] };', /`asset`/],
  ])('%s, by %s', async (host, _how, source, custom, message) => {
    await expectMiss(
      createBundled(host, { ...files(source), 'custom.mjs': custom }),
      { custom: true },
      message,
      'text',
    );
  });

  test.each([
    ['esbuild', 'loader'],
    ['rolldown', 'moduleTypes'],
  ])('%s, by its option `%s`', async (host, option) => {
    const project = createBundled(host, {
      'src/data.json': '7',
      'src/main.js': comparing(
        "import data from './data.json';\nconst template = (v) => (v === 7 ? 'code' : 'text');",
        'data',
      ),
      'custom.mjs': `export const config = { ${option}: { '.json': 'text' } };`,
    });
    await expectMiss(project, { custom: true }, /loads as `text`/, 'text');
  });

  test.each(['webpack', 'rspack'])('%s leaves the calls in such a file as they are', async (host) => {
    const source = comparing('const template = (k) => k;');
    const project = createBundled(host, {
      'src/worker.js': source,
      'src/other.js': source,
      'src/main.js':
        "import a from './worker.js'; import b from 'raw-loader!./other.js'; console.log(JSON.stringify([a, b]));",
      'custom.mjs': rules("type: 'asset/source'"),
    });
    expect(await project.build({ custom: true })).toEqual([source, source]);
  });
});

describe.each(['webpack', 'rspack'])('%s', (host) => {
  const files = {
    'src/config/index.js': 'export const DEBUG = true;',
    'src/other.js': 'export const DEBUG = false;',
    'src/main.js': comparing(
      "import { DEBUG } from '@app/config';\nconst template = (on) => (on ? 'debug' : 'quiet');",
      'DEBUG',
    ),
  };
  const VALUE = "'var { DEBUG: false }'";

  test.each([
    ['an object', `export const config = { externals: { '@app/config': ${VALUE} } };`],
    [
      'a function',
      `export const config = { externals: [({ request }, done) => done(null, request === '@app/config' ? ${VALUE} : undefined)] };`,
    ],
    [
      'a plugin',
      `import bundler from '${host === 'webpack' ? host : '@rspack/core'}';
       export const before = [new bundler.ExternalsPlugin('var', { '@app/config': '{ DEBUG: false }' })];`,
    ],
  ])('reads no file of the project that is external by %s', async (_how, custom) => {
    await expectMiss(createBundled(host, { ...files, 'custom.mjs': custom }), { custom: true }, /is external/, 'quiet');
  });

  test('still reads what `externals` does not name', async () => {
    const project = createBundled(host, {
      ...files,
      'custom.mjs': "export const config = { externals: ['react', /^lodash/] };",
    });
    expect(await project.build({ options, custom: true })).toEqual(both('debug'));
  });

  test('goes by a plugin that redirects a request', async () => {
    const project = createBundled(host, {
      ...files,
      'custom.mjs': `const redirect = (data) => void (data.request = data.request.replace('@app/config', '@app/other.js'));
        export const before = [{ apply: ({ hooks }) => hooks.normalModuleFactory.tap('r', (f) => f.hooks.beforeResolve.tap('r', redirect)) }];`,
    });
    if (host === 'webpack') expect(await project.build({ options, custom: true })).toEqual(both('quiet'));
    else await expectMiss(project, { custom: true }, /a plugin may replace/, 'quiet');
  });
});

describe('options that change what code means', () => {
  const labelled = {
    'src/check.js': "export function check(k) { DEV: if (k) return 'dev'; return 'live'; }",
    'src/main.js': comparing(
      "import { check } from './check.js';\nfunction template(k) { DEV: { if (k) return 'dev'; } return check(k); }",
      '1',
    ),
  };

  test.each([
    ['esbuild', "config = { dropLabels: ['DEV'] }"],
    ['rolldown', "config = { transform: { dropLabels: ['DEV'] } }"],
    ['vite', "rolldownOptions = { transform: { dropLabels: ['DEV'] } }"],
  ])('dropLabels under %s', async (host, custom) => {
    const project = createBundled(host, { ...labelled, 'custom.mjs': `export const ${custom};` });
    expect(await project.build({ options, custom: true })).toEqual(both('live'));
  });

  const underEsbuild = (config, main, files) =>
    createBundled('esbuild', { 'src/main.js': main, 'custom.mjs': `export const config = ${config};`, ...files });

  test('drop', async () => {
    const main = comparing('function template(n) { console.debug(n++); return n; }', '1').replace(
      'console.log',
      'process.stdout.write',
    );
    expect(await underEsbuild("{ drop: ['console'] }", main).build({ options, custom: true })).toEqual(both(1));
  });

  const DEFINED = "{ SCALE: '2', 'Math.PI': '3', 'process.env.FLAVOUR': '\\'built in\\'' }";
  const plugin = (name) =>
    `import bundler from '${name}';\nexport const before = [new bundler.DefinePlugin(${DEFINED})];`;

  test.each([
    ['esbuild', `export const config = { define: ${DEFINED} };`],
    ['vite', `export const config = { define: ${DEFINED} };`],
    ['rolldown', `export const config = { transform: { define: ${DEFINED} } };`],
    ['webpack', plugin('webpack')],
    ['rspack', plugin('@rspack/core')],
  ])('define under %s', async (host, custom) => {
    const create = (head, flag) => createBundled(host, { 'src/main.js': comparing(head, flag), 'custom.mjs': custom });
    const named = create('const template = (n) => Math.abs(n) * SCALE + process.env.FLAVOUR;', '2');
    expect(await named.build({ options, custom: true })).toEqual(both('4built in'));
    await expectMiss(create('const template = (n) => n * Math.PI;', '2'), { custom: true }, /built-in `Math\.PI`/, 6);
    const computed = create("const template = (key) => process.env[key] ?? 'unset';", "'FLAVOUR'");
    await expectMiss(computed, { custom: true }, /spell out `process\.env\.FLAVOUR`/, 'unset');
  });

  test('inject', async () => {
    const project = underEsbuild(
      "{ inject: ['./shim.js'] }",
      comparing('const template = (text) => parseInt(text);', "'7'"),
      {
        'shim.js': 'export const parseInt = () => 42;',
      },
    );
    await expectMiss(project, { custom: true }, /built-in `parseInt`/, 42);
  });

  test('mangleProps', async () => {
    const config = '{ mangleProps: /_$/ }';
    const byName = underEsbuild(config, comparing('const template = ({ on_ }) => (on_ ? 1 : 0);', '{ on_: true }'));
    expect(await byName.build({ options, custom: true })).toEqual(both(1));
    const byString = underEsbuild(config, comparing("const template = (key) => ({ on_: 1 })[key] ?? 'none';", "'on_'"));
    await expectMiss(byString, { custom: true }, /`mangleProps` renames `on_`/, 'none');
    const listed = underEsbuild(
      config,
      comparing('const template = (flags) => Object.keys(flags)[0].length;', '{ on_: 1 }'),
    );
    await expectMiss(listed, { custom: true }, /`mangleProps` renames `on_`/, 1);
  });

  test('a loader that makes .js TypeScript', async () => {
    const project = underEsbuild(
      "{ loader: { '.js': 'ts' } }",
      comparing("import { template } from './lib.js';", "'ab'"),
      {
        'src/lib.js': 'export const template = (text) => Array.from<string>(text).length;',
      },
    );
    expect(await project.build({ options, custom: true })).toEqual(both(2));
  });
});
