// Every folder in fixtures/ is snapshotted, checked and executed against its uncompiled self.
const fs = require('node:fs');
const path = require('node:path');
const { pluginTester } = require('babel-plugin-tester/pure');
const { babel, isOtherBabel, plugin, requireOwn, syntaxOptions } = require('./support/babel');
const { contains, readFixtures, TIGHT_LIMITS } = require('./support/fixtures');
const { createObserver } = require('./support/observe');
const { buildProject, builtName, linkWorkspaces } = require('./support/project');
const { reprint } = require('./support/reprint');
const { createScratch } = require('./support/scratch');

const { checkOutput } = requireOwn('./test/support/check-output');

const RUNTIME = 'babel-plugin-specialize/runtime';
const isUpdating = Boolean(process.env.UPDATE_FIXTURES) && !isOtherBabel;

const scratch = createScratch(['react']);
const observer = createObserver();
afterAll(async () => {
  await observer.close();
  scratch.remove();
});

describe.each(readFixtures(scratch))('$name', (fixture) => {
  const { name, filename, source, options, pluginOptions, snapshot } = fixture;
  const plugins = [[plugin, pluginOptions]];
  const babelOptions = syntaxOptions(filename, source);

  let result;
  const transform = (code, allOptions) => (result ??= babel.transformSync(code, allOptions));

  // Babel's generator lays code out differently from version to version.
  const comparable = (code) => (isOtherBabel ? reprint(code, filename, source).code : code);
  const saved = fs.existsSync(snapshot) ? fs.readFileSync(snapshot, 'utf8') : '"Run with UPDATE_FIXTURES=1";';

  pluginTester({
    plugin,
    pluginName: 'specialize',
    pluginOptions,
    babel: { transform },
    babelOptions,
    filepath: filename,
    title: false,
    titleNumbering: false,
    formatResult(code) {
      if (!isUpdating) return comparable(code);
      fs.writeFileSync(snapshot, `${code}\n`);
      return comparable(saved);
    },
    tests: { 'matches its snapshot': { codeFixture: filename, output: comparable(saved) } },
  });

  test('behaves as it does uncompiled', async () => {
    const run = (label, buildOptions) => {
      buildProject(fixture.directory, scratch.resolve(label, name), buildOptions);
      return observer.observe(scratch.resolve(label, name, builtName(fixture.input)));
    };

    // The original goes first, so that a wrong expectation or a broken fixture cannot pass.
    const original = await run('original');
    if (options.expected) expect(original.results).toEqual(options.expected);
    else expect(original.results.filter((outcome) => outcome.startsWith('throws'))).toEqual([]);

    const compiled = await run('compiled', { plugins });
    expect(compiled).toEqual({ ...original, results: options.expectedCompiled ?? original.results });

    const starved = { ...pluginOptions, onMissed: 'ignore', limits: TIGHT_LIMITS };
    if (!options.expectedCompiled) expect(await run('starved', { plugins: [[plugin, starved]] })).toEqual(original);
  });

  test('is specialized as far as it should be', () => {
    const output = transform(source, { ...babelOptions, plugins });
    const { variants = [], diagnostics = [] } = output.metadata.specialize ?? {};
    const { code, comments } = reprint(output.code, filename, source);

    expect(diagnostics.map((diagnostic) => diagnostic.code)).toEqual(options.misses ?? []);
    if (options.keepsRuntime) expect(code).toContain(RUNTIME);
    else expect(code).not.toContain(RUNTIME);

    expect((options.absent ?? []).filter((text) => contains(code, text))).toEqual([]);
    expect((options.present ?? []).filter((text) => !contains(code, text))).toEqual([]);
    if (options.variants) expect(variants.map((variant) => variant.name)).toEqual(options.variants);
    for (const [text, count] of Object.entries(options.comments ?? {})) {
      expect({ [text]: comments.filter((comment) => comment.includes(text)).length }).toEqual({ [text]: count });
    }
  });

  // The check is written against this project's own Babel.
  if (isOtherBabel) return;
  test('gives well-formed output', () => {
    if (!pluginOptions.modules?.length) return void checkOutput(source, { ...babelOptions, plugins });

    // Imports must resolve from the other folder too.
    const copy = scratch.resolve('elsewhere', name);
    fs.cpSync(fixture.directory, copy, { recursive: true, filter: (file) => path.basename(file) !== 'node_modules' });
    linkWorkspaces(copy);
    const readingBoth = [[plugin, { ...pluginOptions, modules: [fixture.directory, copy] }]];
    checkOutput(source, { ...babelOptions, plugins: readingBoth }, { elsewhere: path.join(copy, fixture.input) });
  });
});
