// The adapters accept the source that their bundlers do, and leave alone what does not use the API.
const { BUNDLERS, createBundled } = require('./support/bundlers');
const { eventually } = require('./support/project');
const { RUNTIME } = require('./support/sources');

const IMPORT = `import { specialize } from '${RUNTIME}';`;
const CALL = `const double = specialize((k, x) => k * x, 2);
console.log(JSON.stringify({ name: double.name, value: double(seen) }));`;
const LEGACY = { 'tsconfig.json': { compilerOptions: { experimentalDecorators: true } } };

const PROGRAMS = [
  ['import assertions', 'js', "import data from './data.json' assert { type: 'json' };\nconst seen = data.n;"],
  ['import attributes', 'js', "import data from './data.json' with { type: 'json' };\nconst seen = data.n;"],
  [
    'a decorator on a computed member',
    'js',
    "let seen = 0;\nconst mark = (_, { name }) => void (seen = name.length);\nclass A { @mark ['abc']() {} }",
  ],
  [
    'decorators on both sides of export',
    'js',
    'let seen = 1;\nconst mark = () => void seen++;\n@mark export class A {}\nexport @mark class B {}',
  ],
  [
    'legacy decorators on a parameter, on a computed member and after export',
    'ts',
    "let seen = 0;\nconst mark = (...args: unknown[]) => void seen++;\nexport @mark class A { @mark ['b'](@mark c: number) {} }",
    LEGACY,
  ],
  [
    'a legacy decorator on the result of a call',
    'ts',
    'let seen = 0;\nconst get = () => ({ mark: () => void (seen = 3) });\n@get().mark class A {}',
    LEGACY,
  ],
  [
    'imported types that share their names with values',
    'ts',
    "import Size, { Shape, n } from './types';\nconst Shape = { n };\nfunction Size(shape: Shape): Size { return shape.n; }\nconst seen = Size(Shape);",
  ],
  [
    'using',
    'js',
    "let seen = 0;\n{ using held = { [Symbol.dispose ?? Symbol.for('Symbol.dispose')]() { seen = 3; } }; }",
  ],
];

const FILES = {
  'src/data.json': { n: 3 },
  'src/types.ts':
    'export interface Shape { n: number }\ntype Size = number;\nexport type { Size as default };\nexport const n = 3;',
};

describe.each(['babel-7.22', 'tools', 'babel-8'])('with the Babel of %s', (install) => {
  test.each(PROGRAMS)('%s', async (_title, extension, text, files = {}) => {
    const entry = `src/main.${extension}`;
    const project = createBundled(
      'esbuild',
      { ...FILES, ...files, [entry]: `#!/usr/bin/env node\n${IMPORT}\n${text}\n${CALL}` },
      install,
    );
    expect(await project.build({ entry })).toEqual({ name: 'double', value: 6 });
  });
});

test('import defer and import source are printed back', async () => {
  const imports = ['import defer * as later from "later";', 'import source wasm from "wasm";'];
  const project = createBundled('esbuild', {
    'src/main.js': `${IMPORT}\n${imports.join('\n')}\nconst seen = [later, wasm, import.defer("later"), import.source("wasm")];\n${CALL}`,
    'custom.mjs': "export const config = { format: 'esm', target: 'esnext' };",
  });
  expect(await project.attempt({ custom: true, external: ['later', 'wasm'] })).toMatchObject({
    errors: [],
    warnings: [],
  });
  for (const text of [...imports, 'import.defer("later")', 'import.source("wasm")', '2 * x'])
    expect(project.read('dist/main.cjs')).toContain(text);
});

const throughBabel = (config) =>
  `export const rules = [{ test: /src.*\\.js$/, loader: 'babel-loader', options: ${config} }];`;

test('Flow without a pragma, and a Flow module that is also JavaScript', async () => {
  const project = createBundled('webpack', {
    'src/lib.js': '// @flow\nexport const count = (k, text) => (k ? Array.from<string>(text).length : 0);',
    'src/main.js': `${IMPORT}\nimport { count } from './lib.js';\nconst seen: number = specialize(count, true)('abc');\n${CALL}`,
    'custom.mjs': throughBabel("{ presets: ['@babel/preset-flow'] }"),
  });
  expect(await project.build({ custom: true })).toEqual({ name: 'double', value: 6 });
});

describe('syntax that only a loader knows', () => {
  const custom = throughBabel(`{ parserOpts: { plugins: ['v8intrinsic'] },
    plugins: [{ visitor: { V8IntrinsicIdentifier: (path) => void path.replaceWith({ type: 'Identifier', name: 'Number' }) } }] }`);

  test('does not fail the build', async () => {
    const project = createBundled('webpack', {
      'src/main.js': `${IMPORT}\nconst seen = %Odd(3);\n${CALL}`,
      'custom.mjs': custom,
    });
    expect(await project.attempt({ custom: true })).toMatchObject({ errors: [] });
    expect(await project.result('dist/main.cjs')).toMatchObject({ value: 6 });
  });
});

describe.each(BUNDLERS)('%s', (bundler) => {
  test('reports a syntax error itself, after a warning only for a file that names the package', async () => {
    const project = createBundled(bundler, {
      'src/main.js': `${IMPORT}\nconst = 1;`,
      'src/other.js': 'specialize(1);\nconst = 1;',
    });
    const named = await project.attempt();
    expect(named.errors).not.toEqual([]);
    expect(named.errors.join()).not.toContain('Babel cannot');
    // Rolldown drops the warnings of a build that fails.
    if (!/rolldown|vite/.test(bundler))
      expect(named.warnings).toEqual([expect.stringContaining('Babel cannot read it')]);
    expect((await project.attempt({ entry: 'src/other.js' })).warnings).toEqual([]);
  });

  const barrel = {
    'src/tools.js': `export { specialize } from '${RUNTIME}';`,
    'src/main.js': `import { specialize } from './tools.js';\nconst seen = 3;\n${CALL}`,
  };
  const OWN = 'export const specialize = (f, k) => function own(x) { return f(k, x) + 1; };';

  test('leaves a file with a `specialize` of its own as it is', async () => {
    const project = createBundled(bundler, { ...barrel, 'src/tools.js': OWN });
    await project.build({ without: true });
    const before = project.read('dist/main.cjs');
    expect(await project.build()).toEqual({ name: 'own', value: 7 });
    expect(project.read('dist/main.cjs')).toBe(before);
  });

  test('follows the API through a barrel, and notices in watch mode when the barrel changes', async () => {
    const project = createBundled(bundler, { ...barrel, 'src/tools.js': OWN });
    const builds = project.watch({ options: { onMissed: 'ignore' } });
    for (const [text, result] of [
      [OWN, { name: 'own', value: 7 }],
      [barrel['src/tools.js'], { name: 'double', value: 6 }],
      [OWN, { name: 'own', value: 7 }],
    ]) {
      const seen = builds().length;
      if (seen > 0) project.write('src/tools.js', text);
      await eventually(async () => {
        expect(builds().length).toBeGreaterThan(seen);
        expect(await project.result('dist/main.cjs')).toEqual(result);
      });
    }
  });
});
