// Templates and constants from other files, through each bundler's own resolver.
const { BUNDLERS, createBundled } = require('./support/bundlers');
const sources = require('./support/sources');

const { expectSpecialized, split } = sources;
const main = split['src/main.js'];
const options = { onMissed: 'error' };

const asPackage = (name, text) => ({
  [`node_modules/${name}/package.json`]: { name, version: '1.0.0', type: 'module', exports: './format.js' },
  [`node_modules/${name}/format.js`]: text,
});

describe.each(BUNDLERS)('%s', (bundler) => {
  test("follows an alias and a barrel, and a stack trace leads to the template's own file", async () => {
    const project = createBundled(bundler, { ...split, 'src/main.js': main.replaceAll("'./", "'@app/") });
    expectSpecialized(await project.build({ options }), project, 'src/format.js');
    expect(project.read('dist/main.cjs')).not.toMatch(/["']\.\.\.["']/);
    expect(JSON.parse(project.read('dist/main.cjs.map')).sourcesContent).toContain(split['src/format.js']);
  });

  test('parses a template once for all the files that import it', async () => {
    const project = createBundled(bundler, {
      ...split,
      'src/main.js': `import './other.js';\n${main}`,
      'src/other.js': main,
    });
    const { errors, parsed } = await project.attempt({ options });
    expect(errors).toEqual([]);
    expect(parsed.filter((code) => code === split['src/format.js'])).toHaveLength(1);
  });

  test("shares the state of what the template's file imports", async () => {
    const project = createBundled(bundler, {
      ...split,
      'src/main.js': `import { calls } from './text/state.js';
        ${main.replace('./format.js', './text/format.js').replace('frame: frame', 'frame, calls')}`,
      'src/text/format.js': `import { count } from '@app/text/state.js';
        ${split['src/format.js'].replace('  if (checked', '  count();\n  if (checked')}`,
      'src/text/state.js': 'export let calls = 0;\nexport function count() { calls++; }\n',
    });
    const report = await project.build({ options });
    expectSpecialized(report, project, 'src/text/format.js');
    expect(report.calls).toBe(2);
  });

  test('builds a file without JSX that takes a template with it', async () => {
    const project = createBundled(bundler, {
      ...split,
      'src/main.ts': main.replace('./format.js', './view'),
      'src/view.tsx': `import { React } from './react';
        ${split['src/format.js'].replace('text.toUpperCase()', '<upper>{text}</upper>')}`,
      'src/react.js': sources.react,
    });
    expect((await project.attempt({ entry: 'src/main.ts' })).errors).toEqual([]);
    expect(await project.result('dist/main.cjs')).toMatchObject({ compiled: true, value: 'HI' });
  });

  const typed = split['src/format.js'].replace('}, text)', '}: Record<string, boolean>, text: string): string');

  test.each(['main.ts', 'main.js'])('takes a TypeScript template into %s', async (name) => {
    const project = createBundled(bundler, {
      'src/format.ts': typed,
      [`src/${name}`]: main.replace('./format.js', './format').replace('./flags/index.js', './flags'),
      'src/flags.ts': 'export const loud: boolean = true;\n',
    });
    const report = await project.build({ entry: `src/${name}`, options });
    expectSpecialized(report, project, 'src/format.ts');
  });

  test('specializes a template from a package, unless the package is external', async () => {
    const files = { ...split, ...asPackage('formats', split['src/format.js']) };
    const project = createBundled(bundler, { ...files, 'src/main.js': main.replace('./format.js', 'formats') });
    expectSpecialized(await project.build({ options }), project, 'node_modules/formats/format.js');

    const { errors, warnings } = await project.attempt({ external: ['formats'] });
    expect(errors).toEqual([]);
    expect(warnings).toHaveLength(1);
    project.edit('node_modules/formats/format.js', 'toUpperCase()', 'repeat(2)');
    expect(await project.result('dist/main.cjs')).toMatchObject({ value: 'hihi' });
  });
});

test.each([
  ['webpack', 0],
  ['rspack', 1],
])('%s never reads a module that a plugin replaces', async (bundler, misses) => {
  const project = createBundled(bundler, split);
  const { errors, warnings } = await project.attempt({ replace: ['^\\./volume\\.js$', './mute.js'] });
  expect(errors).toEqual([]);
  expect(warnings).toHaveLength(misses);
  expect(await project.result('dist/main.cjs')).toMatchObject({ value: 'hi...' });
});

test("through babel-loader, a stack trace leads to the template's own file", async () => {
  const project = createBundled('webpack', split);
  const babel = { plugins: [['specialize', { ...options, modules: ['src'] }]] };
  expectSpecialized(await project.build({ babel }), project, 'src/format.js');
});
