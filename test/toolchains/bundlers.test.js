// The adapters, on one file, with no Babel config.
const { BUNDLERS, createBundled } = require('./support/bundlers');
const sources = require('./support/sources');

const { PRUNED, expectSpecialized } = sources;

describe.each(BUNDLERS)('%s', (bundler) => {
  test('specializes TypeScript with JSX, and a stack trace leads to the template', async () => {
    const project = createBundled(bundler, { 'src/main.tsx': sources.tsx, 'src/react.js': sources.react });

    expect(await project.build({ entry: 'src/main.tsx', without: true })).toMatchObject({
      compiled: false,
      value: 'HI',
    });
    expect(project.read('dist/main.cjs')).toContain(PRUNED);

    expectSpecialized(await project.build({ entry: 'src/main.tsx' }), project, 'src/main.tsx');
    expect(project.read('dist/main.cjs')).not.toContain(PRUNED);
    expect(project.read('dist/main.cjs')).not.toContain('must be one of');
  });

  test('parses no file without the import, and reads no Babel config', async () => {
    const project = createBundled(bundler, {
      'src/main.js': `import './other.js';\n${sources.plain}`,
      'src/other.js': 'globalThis.unrelated = true;\n',
      'babel.config.js': "throw new Error('The config was read');",
    });
    const { errors, parsed } = await project.attempt();
    expect(errors).toEqual([]);
    expect(parsed.filter((code) => code.includes(PRUNED))).toHaveLength(1);
    expect(parsed.filter((code) => code.includes('unrelated'))).toEqual([]);
    expectSpecialized(await project.result('dist/main.cjs'), project, 'src/main.js');
  });

  test('a module stays strict when its only import is removed', async () => {
    const project = createBundled(bundler, {
      'src/main.js': `import { specialize } from '${sources.RUNTIME}';
        const receiver = specialize(function (wanted) { return wanted ? typeof this : ''; }, true);
        console.log(JSON.stringify(receiver()));`,
    });
    const before = await project.build({ without: true });
    expect(await project.build()).toBe(before);
  });

  test("sends a miss to the bundler's warnings, once", async () => {
    const project = createBundled(bundler, { 'src/main.js': sources.missed });
    const { errors, warnings, console } = await project.attempt();
    expect({ errors, console }).toEqual({ errors: [], console: '' });
    expect(warnings).toEqual([expect.stringMatching(/main\.js:\d+:\d+ unknown-flag: /)]);
    expect(await project.result('dist/main.cjs')).toMatchObject({ compiled: true, value: 'HI' });
  });

  test("fails on a miss under onMissed: 'error', and on misuse", async () => {
    const project = createBundled(bundler, { 'src/main.js': sources.missed, 'src/misused.js': sources.misused });
    const missed = await project.attempt({ options: { onMissed: 'error' } });
    expect(missed.errors).toEqual([expect.stringContaining('unknown-flag')]);
    const misused = await project.attempt({ entry: 'src/misused.js' });
    expect(misused.errors).toEqual([expect.stringMatching(/> +\d+ \| const shout = specialize\(42/)]);
  });
});

test('esbuild keeps the loader that the project chose', async () => {
  const main = sources.plain.replace('text.toUpperCase()', '<upper>{text}</upper>');
  const project = createBundled('esbuild', {
    'src/main.js': `import { React } from './react.js';\n${main}`,
    'src/react.js': sources.react,
  });
  expectSpecialized(await project.build({ loader: { '.js': 'jsx' } }), project, 'src/main.js');
});

test.each([
  ['a cast, and decorators on parameters', true, 'export class A { constructor(@mark() a = <number>1) {} }'],
  ['standard decorators', false, 'export @mark() class A { @mark() accessor a = 1; }'],
])('TypeScript with %s passes through', async (_title, experimentalDecorators, statement) => {
  const project = createBundled('esbuild', {
    'src/main.ts': `${sources.plain}\nfunction mark() { return () => {}; }\n${statement}\n`,
    'tsconfig.json': { compilerOptions: { experimentalDecorators } },
  });
  expectSpecialized(await project.build({ entry: 'src/main.ts' }), project, 'src/main.ts');
});

test.each(['webpack', 'rspack', 'esbuild'])('%s specializes CommonJS', async (bundler) => {
  const project = createBundled(bundler, { 'src/main.js': sources.commonjs });
  expectSpecialized(await project.build(), project, 'src/main.js');
  expect(project.read('dist/main.cjs')).not.toContain(PRUNED);
});

test('Rollup specializes what @rollup/plugin-typescript has loaded', async () => {
  const project = createBundled('rollup', { 'src/main.ts': `// @ts-nocheck\n${sources.plain}` });
  const report = await project.build({ entry: 'src/main.ts', typescript: '@rollup/plugin-typescript' });
  expectSpecialized(report, project, 'src/main.ts');
  expect(project.read('dist/main.cjs')).not.toContain(PRUNED);
});

test.each(['babel-7.22', 'babel-8'])('an adapter works on %s', async (install) => {
  const project = createBundled('esbuild', { 'src/main.tsx': sources.tsx, 'src/react.js': sources.react }, install);
  expectSpecialized(await project.build({ entry: 'src/main.tsx' }), project, 'src/main.tsx');
  expect(project.read('dist/main.cjs')).not.toContain(PRUNED);
});
