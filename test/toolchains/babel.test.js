// The plugin and the macro under each version of Babel, and under the tools that run Babel with a project's config.
const path = require('node:path');
const acorn = require('acorn');
const { createBundled } = require('./support/bundlers');
const { createProject } = require('./support/project');
const sources = require('./support/sources');

const { PRUNED, RUNTIME, expectSpecialized } = sources;

const MACRO = 'babel-plugin-specialize/macro';
const ENV = ['@babel/preset-env', { targets: { node: '20' }, modules: 'commonjs' }];
const ES5 = ['@babel/preset-env', { targets: { ie: '11' }, modules: 'commonjs' }];
const REACT = ['@babel/preset-react', { runtime: 'classic', development: false }];

const COMPILE = `
  const fs = require('node:fs');
  const { transformFileSync } = require('@babel/core');
  for (const name of fs.readdirSync('.').filter((name) => /^(main|react)\\./.test(name))) {
    const { code } = transformFileSync(name, { sourceMaps: 'inline' });
    fs.mkdirSync('dist', { recursive: true });
    fs.writeFileSync('dist/' + name.replace(/\\.\\w+$/, '.js'), code);
  }`;

describe.each([
  ['Babel 7.22', 'babel-7.22'],
  ['the newest Babel 7', 'tools'],
  ['Babel 8', 'babel-8'],
])('%s', (_title, install) => {
  function setUp(files, config) {
    return createProject({ ...files, 'babel.config.json': config, 'compile.js': COMPILE }, install);
  }

  async function check(name, source, config) {
    const project = setUp({ [name]: source, 'react.js': sources.react }, config);
    expect((await project.node(['compile.js'])).output).toBe('');
    expectSpecialized(await project.result('dist/main.js'), project, name);
    const [code] = project.read('dist/main.js').split('//# sourceMappingURL');
    expect(code).not.toContain(PRUNED);
    expect(code).not.toContain('babel-plugin-specialize');
    return code;
  }

  test.each([
    ['JavaScript', 'main.js', sources.plain, []],
    ['CommonJS', 'main.js', sources.commonjs, []],
    ['TypeScript and React', 'main.tsx', sources.tsx, [REACT, '@babel/preset-typescript']],
    ['Flow', 'main.js', sources.flow, ['@babel/preset-flow']],
  ])('takes %s down to ES5', async (_language, name, source, presets) => {
    const code = await check(name, source, { plugins: ['specialize'], presets: [ES5, ...presets] });
    expect(() => acorn.parse(code, { ecmaVersion: 5 })).not.toThrow();
  });

  const LOWERING = [
    ['@babel/plugin-transform-typescript', { isTSX: install === 'babel-8' ? undefined : true }],
    ['@babel/plugin-transform-react-jsx', { runtime: 'classic' }],
    '@babel/plugin-transform-parameters',
    '@babel/plugin-transform-destructuring',
    '@babel/plugin-transform-block-scoping',
    '@babel/plugin-transform-modules-commonjs',
  ];

  test.each([
    ['first', ['specialize', ...LOWERING]],
    ['last', [...LOWERING, 'specialize']],
  ])('works %s among plugins that lower the syntax', (_place, plugins) => check('main.tsx', sources.tsx, { plugins }));

  test.each([
    ['before', ['istanbul', 'specialize']],
    ['after', ['specialize', 'istanbul']],
  ])('specializes with coverage counters added %s it', async (_place, plugins) => {
    const source = `${sources.plain}require('node:fs').writeFileSync('coverage.json', JSON.stringify(__coverage__));`;
    const project = setUp({ 'main.js': source }, { plugins, presets: [ENV] });
    expect((await project.node(['compile.js'])).output).toBe('');
    expectSpecialized(await project.result('dist/main.js'), project, 'main.js');
    const [coverage] = Object.values(JSON.parse(project.read('coverage.json')));
    expect(sources.hitsAt(coverage, source, 'throw new')).toBe(1);
    expect(sources.hitsAt(coverage, source, 'return text')).toBe(1);
  });

  describe('babel-plugin-macros', () => {
    const asMacro = (source) => source.replace(RUNTIME, MACRO);

    test.each([
      ['an import', 'main.tsx', sources.tsx, [REACT, '@babel/preset-typescript']],
      ['a require', 'main.js', sources.commonjs, []],
      [
        'two imports',
        'main.js',
        `import { __ } from '${MACRO}';\n${sources.plain.replace('checked: true })', 'checked: true }, __)')}`,
        [],
      ],
    ])('expands %s', (_kind, name, source, presets) =>
      check(name, asMacro(source), { plugins: ['macros'], presets: [ENV, ...presets] }),
    );

    test('leaves to the runtime what only that can do', async () => {
      const source = asMacro(sources.plain).replace(
        'specialize(format',
        'specialize(...[format].slice(process.argv.length - 2)',
      );
      const project = setUp({ 'main.js': source }, { plugins: ['macros'], presets: [ENV] });
      expect((await project.node(['compile.js'])).output).toMatch(/main\.js:\d+:\d+ [a-z-]+: /);
      expect(project.read('dist/main.js')).toContain(`"${RUNTIME}"`);
      expect(await project.result('dist/main.js')).toMatchObject({ compiled: true, value: 'HI' });
    });

    test.each([
      [{ onMissed: 'error' }, 'unknown-flag'],
      [{ modules: ['src'] }, 'has no option `modules`'],
    ])('takes the options %j', async (specialize, message) => {
      const project = setUp({ 'main.js': asMacro(sources.missed) }, { plugins: [['macros', { specialize }]] });
      expect((await project.node(['compile.js'], { fails: true })).output).toContain(message);
    });
  });
});

describe('with a Babel config', () => {
  const files = { 'src/main.js': sources.plain, 'babel.config.json': { plugins: ['specialize'] } };

  test('@babel/cli', async () => {
    const project = createProject({ ...files, 'package.json': { type: 'module' } });
    await project.tool('babel', ['src', '--out-dir', 'dist', '--source-maps']);
    const report = await project.result('dist/main.js');
    expectSpecialized(report, project, 'src/main.js');
    expect(report.frame).toContain(path.join(project.directory, 'src'));
    expect(project.read('dist/main.js')).not.toContain(PRUNED);
  });

  test.each([
    ['babel-loader', 'webpack'],
    ['@rollup/plugin-babel', 'rollup'],
  ])('%s', async (_tool, bundler) => {
    const project = createBundled(bundler, files);
    expectSpecialized(await project.build({ babel: {} }), project, 'src/main.js');
    expect(project.read('dist/main.cjs')).not.toContain(PRUNED);
  });
});

test.each(['babel-7.22', 'tools', 'babel-8'])('explain works with the Babel of %s', async (install) => {
  const config = { presets: ['@babel/preset-typescript'], plugins: ['specialize'] };
  const project = createProject(
    { 'main.tsx': sources.tsx, 'react.js': sources.react, 'babel.config.json': config },
    install,
  );
  const command = path.join('..', 'node_modules', '.bin', 'babel-plugin-specialize');
  for (const flags of [[], ['--no-config']]) {
    const { output } = await project.node([command, 'explain', '--json', '--html', 'page.html', ...flags, 'main.tsx']);
    const [{ variants, misses }] = JSON.parse(output).files;
    expect(misses).toEqual([]);
    expect(variants[0].code).toContain('throw');
    expect(variants[0].code).not.toContain(PRUNED);
    expect(project.read('page.html')).toMatch(new RegExp(`class="pruned">[^<]*${PRUNED}`));
    expect(project.read('page.html')).toMatch(/class="pane generated".*data-link/s);
  }
});

test('under babel-loader, a variant has the files that webpack resolves', async () => {
  const constant = (value) => `export default '${value}';`;
  const project = createBundled('webpack', {
    'package.json': { imports: { '#env': { browser: './src/env.browser.js', default: './src/env.node.js' } } },
    ...Object.fromEntries(
      [
        'env.browser.js',
        'env.node.js',
        'ext.js',
        'ext.ts',
        'plat.js',
        'plat.web.js',
        'pkg/main.js',
        'pkg/module.js',
        'plain.js',
      ].map((name) => [`src/${name}`, constant(name)]),
    ),
    'src/pkg/package.json': { main: 'main.js', module: 'module.js' },
    'src/main.js': `import { specialize } from '${RUNTIME}';
      import env from '#env'; import ext from './ext'; import plat from './plat'; import field from './pkg'; import plain from './plain';
      const name = (text) => (text ? text.toUpperCase() : '');
      const variants = [specialize(name, env), specialize(name, ext), specialize(name, plat), specialize(name, field), specialize(name, plain)];
      console.log(JSON.stringify(variants.map((variant) => variant())));`,
    'custom.mjs': "export const config = { target: 'web', resolve: { extensions: ['.web.js', '.js', '.ts'] } };",
  });
  const { errors, console } = await project.attempt({
    custom: true,
    babel: { plugins: [['specialize', { modules: ['src'] }]] },
  });
  expect(errors).toEqual([]);
  expect(console.match(/to some hosts/g)).toHaveLength(4);
  expect(await project.result('dist/main.cjs')).toEqual([
    'ENV.BROWSER.JS',
    'EXT.JS',
    'PLAT.WEB.JS',
    'PKG/MODULE.JS',
    'PLAIN.JS',
  ]);
});

test.each(['babel-7.22', 'tools', 'babel-8'])(
  'a macro in an imported template is expanded in its own file, on %s',
  async (install) => {
    const project = createProject(
      {
        'src/file.macro.js': `module.exports = require('babel-plugin-macros').createMacro(({ references, state, babel }) => {
        const name = require('node:path').basename(state.filename);
        for (const { parentPath } of references.default) parentPath.replaceWith(babel.types.stringLiteral(name));
      });`,
        'src/template.js':
          "import file from './file.macro';\nexport function template(prefix) { return prefix + file(); }",
        'src/main.js': `import { specialize } from '${RUNTIME}';
        import { template } from './template.js';
        export const variant = specialize(template, 'in ');`,
        'compile.js': `const own = ['specialize', { modules: ['src'], onMissed: 'error' }];
        const compile = (plugins) => require('@babel/core').transformFileSync('src/main.js', { plugins }).code;
        console.log(JSON.stringify([compile([own, 'macros']), compile(['macros', own])]));`,
      },
      install,
    );
    const expanded = expect.stringContaining('in template.js');
    expect(await project.result('compile.js')).toEqual([expanded, expanded]);
  },
);
