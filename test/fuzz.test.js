// A seeded batch of generated programs. `npm run fuzz` runs more.
const fs = require('node:fs');
const path = require('node:path');
const { requireOwn } = require('./support/babel');
const { campaign, describeFailure } = require('./fuzz/campaign');
const { programOf } = require('./fuzz/search');

const { BUILTINS } = requireOwn('./dist/evaluate/builtins/table');

test('generated programs behave the same compiled and uncompiled', async () => {
  const count = 1500;
  const { compared, changed, checked, failures } = await campaign({ seed: 1, count });
  expect(failures.map(describeFailure)).toEqual([]);
  // A generator whose programs are skipped, or left as they are, would pass without showing anything.
  expect(compared / count).toBeGreaterThan(0.95);
  expect(changed / compared).toBeGreaterThan(0.85);
  expect(checked).toBeGreaterThan(100);
});

test('a seed gives the same program again', () => {
  expect(programOf(7)).toBe(programOf(7));
  expect(programOf(7)).not.toBe(programOf(8));
});

test('the generator knows each built-in in the table', () => {
  const folder = path.join(__dirname, 'fuzz', 'generate');
  const words = new Set(
    fs.readdirSync(folder).flatMap((name) => fs.readFileSync(path.join(folder, name), 'utf8').match(/\w+/g)),
  );
  expect([...BUILTINS.keys()].filter((name) => !words.has(name.split('.').at(-1)))).toEqual([]);
});
