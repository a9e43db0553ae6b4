// What fixtures/wrappers/ cannot show of a missed call's wrapper.
const esbuild = require('esbuild');
const { babel, compile, preset, requireOwn } = require('./support/babel');
const { framesOf, positionOf } = require('./support/frames');
const { createScratch } = require('./support/scratch');

const scratch = createScratch();
afterAll(() => scratch.remove());
afterEach(() => jest.restoreAllMocks());

const PACKAGE = 'babel-plugin-specialize';
const IMPORT = `import { specialize } from '${PACKAGE}/runtime';\n`;
const pluginOptions = { onMissed: 'ignore' };
const build = (source, name = 'main.mjs', options = {}) =>
  compile(source, scratch.resolve(name), { pluginOptions, ...options });

test.each([
  ['const named = specialize(fail, 1); named();', 'named'],
  ['(0, specialize.each(fail, { "two words": 1 })["two words"])();', 'two words'],
  ['specialize.select(fail, [1, 2])(2)();', 'fail_2'],
])("the frame of %s has the variant's name and the call's position", (use, name) => {
  const source = `${IMPORT}let fail;\nfail = () => { throw new Error('no'); };\n${use}`;
  scratch.write('main.mjs', source);
  const { code } = build(source, 'main.mjs', { sourceMaps: 'inline' });
  const position = positionOf(source, /specialize(\.\w+)?\(/.exec(use)[0]);
  expect(framesOf(scratch.write('built.mjs', code))[1]).toEqual({ name, position: `main.mjs:${position}` });
});

describe('a bundler', () => {
  const bundle = (body) => {
    scratch.write('library.mjs', build(IMPORT + body).code);
    const entry = scratch.write('entry.mjs', "import './library.mjs';");
    return esbuild.buildSync({ entryPoints: [entry], bundle: true, write: false }).outputFiles[0].text;
  };
  const MISSED = 'export const t = (k) => globalThis.tag`text${k}`;\n';

  test('drops an unused wrapper of a function', () => {
    expect(bundle(`${MISSED}export const unused = specialize(t, 'MARK');`)).not.toContain('MARK');
  });

  test.each([
    ['what may be no function', "export const unused = specialize(globalThis.t, 'MARK');"],
    ['a wrapper that is called at once', `${MISSED}specialize(t, 'MARK')();`],
    ['the effects of arguments', `${MISSED}export const unused = specialize(t, console.log('MARK'));`],
  ])('keeps %s', (_, body) => expect(bundle(body)).toContain('MARK'));
});

test('`this` is not boxed in CommonJS that Babel took for a module', () => {
  const source = `const { specialize } = require('${PACKAGE}/runtime');
    module.exports = (template) => specialize(template, 1);`;
  const make = requireOwn(scratch.write('sloppy.cjs', build(source, 'main.js', { sourceType: 'module' }).code));
  function template() {
    'use strict';
    return this;
  }
  expect([make(template)(), make(template).call(5)]).toEqual([undefined, 5]);
});

test('the macro leaves no import, and its wrapper survives being lowered to ES5', () => {
  const source = `import { specialize, __ } from '${PACKAGE}/macro';
    export const make = (template) => { const named = specialize(template, __, 'x'); return named; };`;
  const { code } = babel.transformSync(source, {
    filename: scratch.write('macro.js', source),
    babelrc: false,
    configFile: false,
    plugins: [[require.resolve('babel-plugin-macros'), { specialize: pluginOptions }]],
    presets: [[preset('env'), { targets: 'ie 11', modules: 'commonjs' }]],
  });
  expect(code).not.toContain(PACKAGE);
  const variant = requireOwn(scratch.write('macro.cjs', code)).make((a, b, c) => [a, b, c]);
  expect([variant.name, variant.length, variant(1, 2)]).toEqual(['named', 2, [1, 'x', 2]]);
});

test.each([
  ['requests/missed', 'readMissed'],
  ['emit/wrapper', 'buildMaker'],
  ['emit/plain-syntax', 'toPlainSyntax'],
])('a fault in %s is reported, and leaves the call as written', (file, name) => {
  jest.spyOn(requireOwn(`./dist/${file}`), name).mockImplementation(() => {
    throw new TypeError('broken');
  });
  const source = `${IMPORT}export const make = template => specialize(template, 2);`;
  const { code, metadata } = build(source);
  expect(metadata.specialize.diagnostics.map((item) => item.code)).toEqual(['template-not-visible', 'internal-error']);
  expect(code).toBe(source);
});
