// Jest and Vitest: specialization under coverage, and their caches.
const { createProject, eventually } = require('./support/project');
const sources = require('./support/sources');

const { PRUNED, hitsAt, positionOf } = sources;

const withoutReport = (source) => `${source.slice(0, source.indexOf('var frame'))}export { shout };\n`;
const library = withoutReport(sources.plain);

const LIBRARY_TEST = `
  import { shout } from './src/main.js';
  test('shout', () => {
    expect(shout('hi')).toBe('HI');
    expect(shout.name).toBe('shout');
    expect(String(shout)).toContain('toUpperCase');
    expect(String(shout)).not.toContain('${PRUNED}');
    let stack;
    try { shout(''); } catch (error) { stack = error.stack; }
    expect(stack.split('\\n')[1]).toMatch(/shout .*main\\.js:${positionOf(library, 'new Error').line}:/);
  });`;

/** Leaves what `shout` does in result.json. */
const SPLIT = {
  ...sources.split,
  'src/main.js': withoutReport(sources.split['src/main.js']),
  'main.test.js': `
    import { writeFileSync } from 'node:fs';
    import { shout } from './src/main.js';
    test('shout', () => writeFileSync('result.json', JSON.stringify({ name: shout.name, value: shout('hi') })));`,
};

/** The file with the call does not name the package. */
const THROUGH_BARREL = {
  'src/main.js': SPLIT['src/main.js'].replace(sources.RUNTIME, './api.js'),
  'src/api.js': `export { specialize } from '${sources.RUNTIME}';`,
};

function expectCoverage(project) {
  const coverage = JSON.parse(project.read('coverage/coverage-final.json'))[project.file('src/main.js')];
  expect(hitsAt(coverage, library, 'throw new')).toBe(1);
  expect(hitsAt(coverage, library, 'return text')).toBe(1);
}

/** `settle` brings result.json up to date, or waits for a watcher to. */
async function expectFresh(project, settle) {
  const result = () => JSON.parse(project.read('result.json'));
  await settle(() => expect(result()).toEqual({ name: 'shout', value: 'HI' }));
  for (const { edit, value } of sources.splitEdits) {
    project.edit(...edit);
    await settle(() => expect(result()).toEqual({ name: 'shout', value }));
  }
}

describe('Jest', () => {
  const babelConfig = (options = {}) => ({
    plugins: [['specialize', options]],
    presets: [['@babel/preset-env', { targets: { node: 'current' } }]],
  });
  const config = (transformer) => ({ transform: { '\\.js$': transformer }, cacheDirectory: '<rootDir>/.cache' });
  const createSplit = (transformer, install) =>
    createProject(
      {
        ...SPLIT,
        'babel.config.json': babelConfig({ modules: ['src'] }),
        'jest.config.json': {
          ...config(transformer),
          watchman: false,
          watchPathIgnorePatterns: ['result', '\\.cache'],
        },
      },
      install,
    );

  test.each(['babel-jest', 'babel-plugin-specialize/jest'])('%s specializes under coverage', async (transformer) => {
    const project = createProject({
      'src/main.js': library,
      'main.test.js': LIBRARY_TEST,
      'babel.config.json': babelConfig({ onMissed: 'error' }),
      'jest.config.json': config(transformer),
    });
    await project.tool('jest', ['--coverage']);
    expectCoverage(project);
  });

  test.each([
    [29, 'babel-7.22'],
    [30, 'tools'],
  ])('the transformer keeps the cache fresh over babel-jest %i', async (_major, install) => {
    const project = createSplit('babel-plugin-specialize/jest', install);
    await expectFresh(project, async (check) => (await project.tool('jest', []), check()));
  });

  test('the transformer keeps the cache fresh when the API comes through a barrel', async () => {
    const project = createSplit('babel-plugin-specialize/jest');
    for (const [name, text] of Object.entries(THROUGH_BARREL)) project.write(name, text);
    await expectFresh(project, async (check) => (await project.tool('jest', []), check()));
  });

  test('the transformer still uses the cache', async () => {
    const project = createSplit('babel-plugin-specialize/jest');
    const spy = "module.exports = () => ({ post(file) { if (file.code) console.error('compiled', this.filename); } });";
    project.write('spy.js', spy);
    project.edit('babel.config.json', '"plugins":[', '"plugins":["./spy.js",');
    const compiled = `compiled ${project.file('src/main.js')}`;
    expect((await project.tool('jest', [])).output).toContain(compiled);
    expect((await project.tool('jest', [])).output).not.toContain(compiled);
  });

  test('the transformer keeps watch mode fresh', async () => {
    const project = createSplit('babel-plugin-specialize/jest');
    const job = project.startTool('jest', ['--watchAll']);
    await expectFresh(project, afterRuns(job, /Ran all test suites/g));
  });

  test('watch mode with --runInBand, which cannot be kept fresh, gets a miss', async () => {
    const project = createSplit('babel-plugin-specialize/jest');
    const job = project.startTool('jest', ['--watchAll', '--runInBand']);
    await expectFresh(project, afterRuns(job, /Ran all test suites/g));
    expect(job.output).toContain('--runInBand');
  });

  test('plain babel-jest, which cannot be kept fresh, gets a miss that names the transformer', async () => {
    const project = createSplit('babel-jest');
    let output = '';
    await expectFresh(project, async (check) => ((output += (await project.tool('jest', [])).output), check()));
    expect(output).toContain('babel-plugin-specialize/jest');
  });
});

/** Waits for the end of a further run too, since a watcher can lose an edit that comes in the middle of one. */
function afterRuns(job, pattern) {
  let seen = 0;
  return (check) =>
    eventually(() => {
      check();
      const runs = job.output.match(pattern)?.length ?? 0;
      expect(runs).toBeGreaterThan(seen);
      seen = runs;
    });
}

describe('Vitest', () => {
  const config = (settings, options = { onMissed: 'error' }) => `
    import specialize from 'babel-plugin-specialize/vite';
    export default {
      plugins: [specialize(${JSON.stringify(options)})],
      cacheDir: '.cache',
      test: ${JSON.stringify({ globals: true, ...settings })},
    };`;

  test.each(['istanbul', 'v8'])('specializes under %s coverage', async (provider) => {
    const project = createProject({
      'src/main.js': library,
      'main.test.js': LIBRARY_TEST,
      'vitest.config.mjs': config({ coverage: { provider, reporter: ['json'] } }),
    });
    await project.tool('vitest', ['run', '--coverage']);
    expectCoverage(project);
  });

  test('leaves a file that `modules` does not list to be mocked', async () => {
    const project = createProject({
      ...SPLIT,
      'main.test.js': `vi.mock('./src/flags/index.js', () => ({ loud: false }));${SPLIT['main.test.js']}`,
      'vitest.config.mjs': config({}, { modules: ['src/format.js'], onMissed: 'ignore' }),
    });
    await project.tool('vitest', ['run']);
    expect(JSON.parse(project.read('result.json'))).toEqual({ name: 'shout', value: 'hi...' });
  });

  test.each([
    ['directly', {}],
    ['through a barrel', THROUGH_BARREL],
  ])('keeps its disk cache fresh, with the API imported %s', async (_how, files) => {
    const experimental = { fsModuleCache: true, fsModuleCachePath: '.cache/modules' };
    const project = createProject({ ...SPLIT, ...files, 'vitest.config.mjs': config({ experimental }) });
    await expectFresh(project, async (check) => (await project.tool('vitest', ['run']), check()));
  });

  test('keeps watch mode fresh', async () => {
    const project = createProject({ ...SPLIT, 'vitest.config.mjs': config() });
    const job = project.startTool('vitest', ['--watch']);
    await expectFresh(project, afterRuns(job, /Waiting for file changes/g));
  });
});
