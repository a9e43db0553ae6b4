// What counts as a miss, and that each remedy works. test/diagnostics.test.js has the wording and the options.
const fs = require('node:fs');
const path = require('node:path');
const babel = require('@babel/core');
const fc = require('fast-check');
const { createPlugin } = require('../dist/plugin');
const { programs, run } = require('./fuzz/constant-data');
const { findConstantTest } = require('./fuzz/silence');
const { MISSED, NOT_QUIET, QUIET } = require('./support/miss-cases');
const { createScratch } = require('./support/scratch');

const IMPORT = "import { specialize } from 'babel-plugin-specialize/runtime';\n";
const scratch = createScratch([]);
afterAll(() => scratch.remove());

let misses;
const plugin = createPlugin({ warn: (miss) => misses.push(miss) });

function build(source, options = {}, filename = scratch.resolve('main.js')) {
  misses = [];
  const { code, metadata } = babel.transformSync(source, {
    filename,
    configFile: false,
    sourceType: 'unambiguous',
    plugins: [[plugin, options]],
  });
  return { code, misses, metadata };
}

const missesOf = (source, options) => build(IMPORT + source, options).misses;
const causesOf = (source, options) => missesOf(source, options).map(({ cause }) => cause);

describe.each(MISSED)('$name', ({ source, code, cause, remedy, edits }) => {
  test('is one miss, with its cause', () => {
    expect(missesOf(source)).toMatchObject([
      { code, cause: expect.stringMatching(cause), remedy: expect.stringMatching(remedy) },
    ]);
  });

  test('is mended by its remedy', () => {
    const mended = edits.reduce((text, [from, to]) => text.replace(from, to), source);
    const { code: output, misses: left } = build(IMPORT + mended);
    expect(left).toEqual([]);
    // The cure must not be worse than the miss.
    expect(output.split('\n').length).toBeLessThan(40);
  });
});

test.each(QUIET)('no miss for %s', (_, source) => expect(causesOf(source)).toEqual([]));

test.each(NOT_QUIET)('a miss for %s', (_, source) => expect(causesOf(source)).toHaveLength(1));

test('finding misses does not multiply the work on nested loops', () => {
  const loops = Array.from({ length: 24 }, (_, i) => `for (let p${i} = list; p${i}; p${i} = p${i}.next)`).join(' ');
  expect(causesOf(`export const make = (list) => specialize((list, visit) => { ${loops} visit(); }, list);`)).toEqual(
    [],
  );
});

test('one cause is one miss, which lists all that stays', () => {
  const [miss, ...others] = missesOf(`export class Options { on = true; keys = ['a']; scale = 2; }
    specialize((o, x) => { if (o.on) for (const key of o.keys) x[key] *= o.scale; }, new Options());`);
  expect(others).toEqual([]);
  expect(miss.stays.map(({ kind }) => kind)).toEqual(['branch', 'loop', 'look-up']);
});

test('what tidying removes is no miss', () => {
  expect(causesOf('specialize((n, x) => { const unused = Math.sin(n) > 0 ? 1 : 2; return x; }, 2);')).toEqual([]);
});

describe('other files', () => {
  const write = (name, text) => {
    fs.mkdirSync(path.dirname(scratch.resolve(name)), { recursive: true });
    fs.writeFileSync(scratch.resolve(name), text);
  };
  const reading = { modules: [scratch.resolve('.')] };

  test.each([
    ['as the template', "specialize(check, { type: 'string' });", 'template-not-visible'],
    ['through a wrapper', "specialize((schema, x) => check(schema, x), { type: 'string' });", 'not-followed'],
  ])('a function that is not read, %s, is mended by reading it', (_, call, code) => {
    write('check.js', 'export const check = (schema, x) => (schema.type ? typeof x === schema.type : true);');
    const source = `import { check } from './check.js';\n${call}`;
    expect(missesOf(source)).toMatchObject([{ code, remedy: expect.stringContaining('`modules` option') }]);
    expect(missesOf(source, reading)).toEqual([]);
  });

  test('malformed JSON is called that', () => {
    write('broken.json', '{ "on": true, }');
    const [{ remedy }] = missesOf(
      "import flags from './broken.json';\nspecialize((o, x) => (o.on ? x : 0), flags);",
      reading,
    );
    expect(remedy).toBe("Mend the JSON in './broken.json'.");
  });

  test.each([
    ['CommonJS', 'exports.run = null; exports.run = (on, x) => (on ? x : 0);', 'run'],
    ['private state', 'let count = 0; export const run = (on, x) => (on ? count++ : x);', 'run'],
    ['`eval`', 'export const run = (on, x) => (on ? eval(x) : x);', 'run'],
    ['`arguments`', 'export function run(on) { console.log(arguments); return on ? 1 : 0; }', '(on, x) => run(on, x)'],
  ])('nobody is told to edit a package with %s', (_, text, template) => {
    write('node_modules/tool/index.js', text);
    const source = `import { run } from './node_modules/tool/index.js';\nspecialize(${template}, true);`;
    const options = { modules: [scratch.resolve('node_modules/tool')] };
    expect(missesOf(source, options).map(({ remedy }) => remedy)).toEqual([
      expect.stringMatching(/^That code is part of a package. Add 'tool' to the option `libraries`/),
    ]);
  });
});

describe('specialize-ignore', () => {
  const call = 'specialize((on, x) => (on ? x : 0), config.on)';

  test.each([
    `// specialize-ignore\n${call};`,
    `/* specialize-ignore: set at start-up */\nexport const f = ${call};`,
    `// specialize-ignore\nconst f =\n  ${call};`,
    `const all = {\n  // specialize-ignore\n  f: ${call},\n};`,
    `// specialize-ignore: a reason\n// that goes on\nconst f = memo(\n  ${call},\n);`,
    '// specialize-ignore\nspecialize(elsewhere, 1);',
    '// specialize-ignore\ntemplates.map(specialize);',
  ])('accepts the misses of %j', (source) => {
    expect(build(IMPORT + source, { onMissed: 'error' }).metadata.specialize.diagnostics).toEqual([]);
  });

  test.each([
    `// specialize-ignore\n\n${call};`,
    `// specialize-ignored\n${call};`,
    `other(); // specialize-ignore\n${call};`,
    `'// specialize-ignore';\n${call};`,
    `// specialize-ignore\n${call};\n${call};`,
    `// specialize-ignore\nfunction make() {\n  return ${call};\n}`,
  ])('leaves a miss in %j', (source) => expect(missesOf(source)).toHaveLength(1));

  test('does not hide a cause that another call shares', () => {
    const source = 'const t = (k, v) => eval(v);\n// specialize-ignore\nspecialize(t, 1);\nspecialize(t, 2);';
    expect(missesOf(source)).toMatchObject([{ code: 'dynamic-scope', loc: { start: { line: 5 } } }]);
  });

  test('does not accept a misuse', () => {
    expect(() => missesOf('// specialize-ignore\nspecialize({}, 1);')).toThrow(/not-a-function/);
  });
});

describe('generated programs', () => {
  test('none keeps a test of constant data in silence', () => {
    const kept = fc.sample(programs, { seed: 1, numRuns: 250 }).filter((source) => {
      const { code, misses: found } = build(source);
      const { tests, result } = run(code);
      expect([source, result, tests > 0 && found.length === 0]).toEqual([source, run(source).result, false]);
      return tests > 0;
    });
    expect(kept.length).toBeGreaterThan(25);
  });

  test.each([
    ['const o = { on: 1 }; function f(x) { return o.on ? x : 0; }', 'o.on'],
    ['const f = (x) => Math.sin(2) > 0 && x;', 'Math.sin(2) > 0'],
    ['const o = { on: 1 }; function f(x) { o.on = x; return o.on ? x : 0; }', undefined],
    ['const o = { on: 1 }; function f(x) { return o.on > x ? x : 0; }', undefined],
  ])("the generator's own check reads %j", (code, found) => {
    expect(findConstantTest(code, new Set(['f']), { configFile: false })).toBe(found);
  });
});
