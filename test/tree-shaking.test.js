// A bundler drops the variants that nothing imports, together with their helpers and data.
const esbuild = require('esbuild');
const { compile, requireOwn } = require('./support/babel');
const { createScratch } = require('./support/scratch');

const { rollup } = requireOwn('rollup');

const scratch = createScratch();
afterAll(() => scratch.remove());

const BUNDLERS = {
  async rollup(input) {
    const bundle = await rollup({ input });
    return (await bundle.generate({ format: 'cjs' })).output[0].code;
  },
  async esbuild(input) {
    return esbuild.buildSync({ entryPoints: [input], bundle: true, format: 'cjs', write: false }).outputFiles[0].text;
  },
};

// In each library, only the variant `unwanted` and what it needs contain the text DROPPED.
const LIBRARIES = {
  'plain variants': `
    const tag = (label, x) => label + x;
    export const wanted = specialize(tag, 'kept');
    export const unwanted = specialize(tag, 'DROPPED');`,
  'variants with recursive helpers': `
    const walk = (label, x) => (Array.isArray(x) ? x.map((item) => walk(label, item)).join() : label + x);
    const tag = (label, x) => walk(label, [x]);
    export const wanted = specialize(tag, 'kept');
    export const unwanted = specialize(tag, 'DROPPED');`,
  'variants that hold a table': `
    const tag = (labels, x) => labels[x] + x;
    export const wanted = specialize(tag, ['', 'kept']);
    export const unwanted = specialize(tag, ['', 'DROPPED']);`,
  'variants that hold state': `
    const tag = (state, x) => state.label + (state.total += x);
    export const wanted = specialize(tag, { label: 'kept', total: 0 });
    export const unwanted = specialize(tag, { label: 'DROPPED', total: 0 });`,
  'variants whose length differs from their parameter list': `
    function tag(label, x) { return label + arguments[1] + (arguments.length > 2 ? x : ''); }
    export const wanted = specialize(tag, 'kept');
    export const unwanted = specialize(tag, 'DROPPED');`,
  'a destructured each': `
    const tag = (label, x) => label + x;
    export const { wanted, unwanted } = specialize.each(tag, { wanted: 'kept', unwanted: 'DROPPED' });`,
  'a chooser': `
    const tag = (label, x) => label + x;
    export const wanted = specialize(tag, 'kept');
    export const unwanted = specialize.select(tag, ['DROPPED', 'DROPPED too']);`,
};

describe.each(Object.keys(BUNDLERS))('%s', (bundler) => {
  test.each(Object.keys(LIBRARIES))('%s', async (kind) => {
    const source = `import { specialize } from 'babel-plugin-specialize/runtime';${LIBRARIES[kind]}`;
    const { code } = compile(source, scratch.resolve('library.mjs'));
    expect(code).toContain('DROPPED');
    scratch.write('library.mjs', code);

    const bundle = await BUNDLERS[bundler](scratch.write('main.mjs', "export { wanted } from './library.mjs';"));
    expect(bundle).not.toContain('DROPPED');
    expect(requireOwn(scratch.write(`${bundler} ${kind}.cjs`, bundle)).wanted(1)).toBe('kept1');
  });
});
