// The option `define`, and the form in which `specialize.constant` is published.
const fs = require('node:fs');
const vm = require('node:vm');
const babel = require('@babel/core');
const plugin = require('babel-plugin-specialize');
const { createScratch } = require('./support/scratch');

const scratch = createScratch([]);
afterAll(() => scratch.remove());

const IMPORT = "import { specialize } from 'babel-plugin-specialize/runtime';\n";

function build(source, options, name = 'main.ts') {
  const { code, metadata } = babel.transformSync(IMPORT + source, {
    filename: scratch.resolve(name),
    configFile: false,
    parserOpts: { plugins: ['typescript'] },
    plugins: [[plugin, { onMissed: 'ignore', ...options }]],
  });
  return { code, misses: metadata.specialize.diagnostics };
}

const run = (code, globals = {}) =>
  vm.runInNewContext(code.replace(/^(export \{\};|declare .*|import .*)$/gm, ''), globals);
const define = { __DEV__: 'true', 'process.env.MODE': '"fast"', 'import.meta.env.STEP': '-2', FLAGS: '{"on":[1]}' };

test.each([
  ['a name', 'specialize((on, x) => (on ? x : 0), __DEV__)(5)', 5],
  ['a declared name', 'declare const __DEV__: boolean;\nspecialize((on, x) => (on ? x : 0), __DEV__)(5)', 5],
  ['a shorthand', 'specialize((o, x) => (o.__DEV__ ? x : 0), { __DEV__ })(5)', 5],
  ['a path', "specialize((mode, x) => (mode === 'fast' ? x : 0), process.env['MODE'])(5)", 5],
  ['import.meta', 'specialize((by, x) => (by < 0 ? x * by : 0), import.meta.env.STEP)(5)', -10],
  ['an object', 'specialize(({ on }, x) => (on[0] ? x : 0), FLAGS)(5)', 5],
  ['a name in the template', 'specialize((by, x) => (typeof __DEV__ === "boolean" ? x * by : 0), 2)(5)', 10],
  ['a name in a closure', 'specialize((by, x) => () => (__DEV__ ? x * by : 0), 2)(5)()', 10],
])('%s is known', (_, source, value) => {
  const { code, misses } = build(source, { define });
  expect(misses).toEqual([]);
  expect(code).not.toContain('?');
  expect(run(code)).toBe(value);
});

test('the rest of the file keeps the name', () => {
  const { code } = build('const o = { __DEV__ };\n[o.__DEV__, specialize((on) => on, __DEV__)()].join()', { define });
  expect(run(code, { __DEV__: 'own' })).toBe('own,true');
});

test.each([
  ['declared', 'const f = (__DEV__) => specialize((on) => (on ? 1 : 2), __DEV__)();\nf(false)', 2],
  ['assigned to', 'specialize((by) => (__DEV__ = by), 3)()', 3],
  ['assigned to elsewhere', '__DEV__ = false;\nspecialize((on) => (on ? 1 : 2), __DEV__)()', 2],
  ['of another path', 'specialize((on) => (on ? 1 : 2), process.env.MODES)()', 2],
])('a name that is %s is left alone', (_, source, value) => {
  expect(run(build(source, { define }).code, { __DEV__: true, process: { env: {} } })).toBe(value);
});

test('another file is read with each set of definitions', () => {
  fs.writeFileSync(scratch.resolve('flags.js'), 'export const checks = !__DEV__;');
  const source = "import { checks } from './flags.js';\nspecialize((on) => (on ? 'on' : 'off'), checks)()";
  const valueUnder = (__DEV__) =>
    run(build(source, { modules: [scratch.resolve('flags.js')], define: { __DEV__ } }).code);
  expect(['true', 'false', 'true'].map(valueUnder)).toEqual(['off', 'on', 'off']);
});

test('the environment is not read, and the miss names the option', () => {
  const { misses } = build("specialize((mode, x) => (mode === 'test' ? x : 0), process.env.NODE_ENV)");
  expect(misses).toMatchObject([{ code: 'unknown-flag', message: expect.stringContaining('the option `define`') }]);
});

test.each([[{ A: 'fast' }], [{ A: true }], [{ 'a[0]': '1' }], [['A']]])('%j is an error', (bad) => {
  expect(() => build('', { define: bad })).toThrow(/invalid-option: `define`/);
});

test('a promise in an export reaches a file that imports the compiled module', () => {
  const published = build("export const units = specialize.constant(new Map([['km', 1000]]));", {}).code;
  expect(published).not.toContain('specialize');
  fs.writeFileSync(scratch.resolve('units.js'), published);
  const source = "import { units } from './units.js';\nspecialize((all, x) => x * all.get('km'), units)(2)";
  const { code, misses } = build(source, { modules: [scratch.resolve('units.js')] });
  expect(misses).toEqual([]);
  expect(run(code)).toBe(2000);
});

test('a promise is not written out where `Reflect` means something else', () => {
  const { code } = build('{ const Reflect = {}; exports.a = specialize.constant({ b: 1 }); }\nexports.a.b', {});
  expect(run(code, { exports: {} })).toBe(1);
});
