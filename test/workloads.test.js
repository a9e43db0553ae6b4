// The benchmark workloads, untimed. bench/check.mjs builds each under `onMissed: 'error'`, and runs every subject
// under --disallow-code-generation-from-strings.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');

const bench = path.join(__dirname, '..', 'bench');

const names = ['workloads', 'everyday'].flatMap((folder) => fs.readdirSync(path.join(bench, folder)));

let reports;

beforeAll(() => {
  reports = JSON.parse(execFileSync(process.execPath, [path.join(bench, 'check.mjs'), ...names], { stdio: 'pipe' }));
});

describe.each(names)('the %s workload', (name) => {
  let results;
  let code;

  beforeAll(() => {
    ({ results, code } = reports[name]);
  });

  test('has a driver whose result is worth comparing', () => {
    const [first, second] = results['by-hand'];
    expect(first).not.toMatch(/NaN|undefined/);
    expect(second).toBe(first);
  });

  test('compiles to code that does not need the runtime', () => {
    expect(code).not.toContain('babel-plugin-specialize');
  });

  test('gives the by-hand result when compiled', () => {
    expect(results.compiled).toEqual(results['by-hand']);
  });

  test('gives the by-hand result without the plugin', () => {
    expect(results.runtime).toEqual(results['by-hand']);
  });
});
