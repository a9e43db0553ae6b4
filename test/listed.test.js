// Real libraries under the option `libraries`. Small ones with each kind of state are in fixtures/projects/library-*.
const { execFile } = require('node:child_process');
const path = require('node:path');
const { promisify } = require('node:util');

jest.setTimeout(300_000);

async function report(script, ...args) {
  const options = { maxBuffer: 2 ** 26 };
  const flags = script.includes('bench') ? ['--disallow-code-generation-from-strings'] : [];
  return JSON.parse(
    (await promisify(execFile)(process.execPath, [...flags, path.join(__dirname, script), ...args], options)).stdout,
  );
}

test('each case of the benchmark builds with no warning, and gives what its library gives', async () => {
  const reports = Object.entries(await report('../bench/listed/check.mjs'));
  expect(reports).toHaveLength(10);
  for (const [name, { library, source }] of reports)
    expect({ name, results: source }).toEqual({ name, results: library });
});

test.each(['valibot', 'typebox', 'json-schema'])('%s gives the same for generated schemas and values', async (name) => {
  const { misses, differences, outcomes } = await report('listed/run.js', name, '1', '10');
  expect(differences).toEqual([]);
  // Here and there a part stays general, such as a loop whose end depends on the value too.
  expect(misses.length).toBeLessThanOrEqual(1);
  expect(Math.min(outcomes.true, outcomes.false)).toBeGreaterThan(100);
});

test('settings and registries act on a variant, whether they are changed before or after it is made', async () => {
  for (const [name, { actual, expected, misses }] of Object.entries(await report('listed/settings.js'))) {
    // Each change makes a difference.
    expect(new Set(expected.map(([answer]) => JSON.stringify(answer))).size).toBe(expected.length);
    expect({ name, seen: actual, misses }).toEqual({ name, seen: expected, misses: [] });
  }
});

test('a library that cannot be followed still works, and the miss says why', async () => {
  expect(await report('listed/hopeless.js')).toEqual({
    zod: { seen: [true, false], misses: [expect.stringContaining('a class that is not declared at the top level')] },
    dayjs: { seen: ['2024-03'], misses: [expect.stringContaining('only at run time')] },
  });
});
