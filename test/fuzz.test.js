// A seeded batch of generated programs. `npm run fuzz` runs more.
const { requireOwn } = require('./support/babel');

const { neverCalled } = requireOwn('./test/fuzz/builtin-calls');
const { campaign, describeFailure } = require('./fuzz/campaign');
const { parseProject, printProject } = require('./fuzz/project/text');
const { programOf } = require('./fuzz/search');

const { BUILTINS } = requireOwn('./dist/evaluate/builtins/table');

// A generator whose programs are skipped, or left as they are, would pass without showing anything.
test('generated files behave the same compiled and uncompiled', async () => {
  const count = 500;
  const { compared, runs, checked, failures } = await campaign({ seed: 1, count, kind: 'single' });
  expect(failures.map(describeFailure)).toEqual([]);
  expect(compared / count).toBeGreaterThan(0.95);
  expect(runs.single.changed / compared).toBeGreaterThan(0.85);
  expect(checked).toBeGreaterThan(40);
});

test('generated projects behave the same compiled and uncompiled, under Babel and esbuild', async () => {
  const count = 120;
  const { runs, failures } = await campaign({ seed: 1, count, kind: 'project' });
  expect(failures.map(describeFailure)).toEqual([]);
  const { babel, esbuild } = runs;
  expect(esbuild.compared / count).toBeGreaterThan(0.95);
  expect(esbuild.changed / esbuild.compared).toBeGreaterThan(0.75);
  expect(babel.compared / count).toBeGreaterThan(0.75);
  expect(babel.changed / babel.compared).toBeGreaterThan(0.55);
  expect(babel.crossed / babel.compared).toBeGreaterThan(0.35);
});

test.each(['single', 'project'])('a seed gives the same program again (%s)', (kind) => {
  expect(programOf(7, kind)).toBe(programOf(7, kind));
  expect(programOf(7, kind)).not.toBe(programOf(8, kind));
});

test('a printed project can be read back', () => {
  const text = programOf(7, 'project');
  const project = parseProject(text);
  expect(project.files.size).toBeGreaterThan(1);
  expect(printProject(project)).toBe(text);
});

describe('built-ins', () => {
  test('generated programs call each one in the table', () => {
    function* programs() {
      for (let seed = 1; seed <= 10_000; seed++) yield programOf(seed, 'single');
    }
    expect(neverCalled([...BUILTINS.keys()], programs())).toEqual([]);
  });

  test('one that is only named, never reached, or a namesake does not count as called', () => {
    const source = `Math.abs(1); [1].at(0); Number.parseInt('1');
      log(Math.log.length); // Math.log(1)
      if (false) Math.sin(0);`;
    const uncalled = ['Math.log', 'Math.sin', 'String.prototype.at', 'parseInt'];
    expect(neverCalled(['Math.abs', 'Array.prototype.at', 'Number.parseInt', ...uncalled], [source])).toEqual(uncalled);
  });
});
