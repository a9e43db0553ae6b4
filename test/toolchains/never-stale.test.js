// After an edit to any file that was read, the next build is right. Jest and Vitest are in test-runners.test.js.
const { BUNDLERS, createBundled } = require('./support/bundlers');
const { createProject, eventually } = require('./support/project');
const { split, splitEdits } = require('./support/sources');

const options = { onMissed: 'error' };
const babel = { plugins: [['specialize', { ...options, modules: ['src'] }]] };

const hasCompiledMain = ({ parsed }) => parsed.includes(split['src/main.js']);

/** The name tells the plugin's function from the runtime's, which has the template's. */
async function expectWatchFresh(project, settings) {
  const builds = project.watch(settings);
  let seen = 0;
  async function expectValue(value) {
    await eventually(async () => {
      expect(builds().length).toBeGreaterThan(seen);
      expect(builds().at(-1).errors).toEqual([]);
      expect(await project.result('dist/main.cjs')).toMatchObject({ name: 'shout', value });
    });
    seen = builds().length;
  }

  await expectValue('HI');
  for (const { edit, value } of splitEdits) {
    project.edit(...edit);
    await expectValue(value);
  }
  return builds;
}

describe('watch mode', () => {
  test.each(BUNDLERS)('%s', (bundler) => expectWatchFresh(createBundled(bundler, split), { options }));

  test.each(BUNDLERS)('%s recovers when the edit that mends an error is in another file', async (bundler) => {
    const project = createBundled(bundler, { ...split, 'src/flags/volume.js': 'export const loud = Date.now() > 0;' });
    const builds = project.watch({ options });
    await eventually(() => expect(builds().at(-1).errors).toEqual([expect.stringContaining('unknown-flag')]));
    // A watcher reports a failed build before it has begun to watch, so the edit is repeated.
    await eventually(() => {
      if (builds().at(-1).errors.length > 0) project.write('src/flags/volume.js', 'export const loud = true;');
      expect(builds().at(-1).errors).toEqual([]);
    });
    await eventually(async () => expect(await project.result('dist/main.cjs')).toMatchObject({ name: 'shout' }));
  });

  test('babel-loader', () => expectWatchFresh(createBundled('webpack', split), { babel }));

  test('@rollup/plugin-babel, which cannot be kept fresh, gets a miss', async () => {
    const settings = { babel: { plugins: [['specialize', { modules: ['src'] }]] } };
    const project = createBundled('rollup', split);
    expect((await project.attempt(settings)).console).toContain('babel-plugin-specialize/rollup');
    await expectWatchFresh(project, settings);
  });

  test('@babel/cli', async () => {
    const project = createProject({ ...split, 'package.json': { type: 'module' }, 'babel.config.json': babel });
    const job = project.startTool('babel', ['src', '--out-dir', 'dist', '--watch']);
    await eventually(() => expect(job.output).toContain('The watcher is ready'));
    expect(await project.result('dist/main.js')).toMatchObject({ name: 'shout', value: 'HI' });
    for (const { edit, value } of splitEdits) {
      project.edit(...edit);
      await eventually(async () =>
        expect(await project.result('dist/main.js')).toMatchObject({ name: 'shout', value }),
      );
    }
  });
});

test.each([
  ["webpack's disk cache", 'webpack', { options, cache: true }],
  ["Rspack's disk cache", 'rspack', { options, cache: true }],
  ["babel-loader's disk cache", 'webpack', { babel: { ...babel, cacheDirectory: 'cache' } }],
  ["babel-loader under webpack's disk cache", 'webpack', { babel, cache: true }],
])('%s', async (_title, bundler, settings) => {
  const project = createBundled(bundler, split);
  expect(hasCompiledMain(await project.attempt(settings))).toBe(true);
  // Or else the test would pass with a cache that is never used.
  expect(hasCompiledMain(await project.attempt(settings))).toBe(false);
  expect(await project.result('dist/main.cjs')).toMatchObject({ name: 'shout', value: 'HI' });

  for (const { edit, value } of splitEdits) {
    project.edit(...edit);
    expect(await project.build(settings)).toMatchObject({ name: 'shout', value });
  }
});
