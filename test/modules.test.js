// Templates from other files: what the fixtures in fixtures/modules/ cannot show.
const fs = require('node:fs');
const path = require('node:path');
const { execFileSync } = require('node:child_process');
const { TraceMap, originalPositionFor, sourceContentFor } = require('@jridgewell/trace-mapping');
const { compile, root } = require('./support/babel');
const { framesOf, positionOf } = require('./support/frames');
const { createScratch } = require('./support/scratch');

const IMPORT = "import { specialize } from 'babel-plugin-specialize/runtime';\n";

let scratch;
beforeEach(() => (scratch = createScratch()));
afterEach(() => scratch.remove());

function build(files, { pluginOptions, ...babelOptions } = {}) {
  for (const [name, text] of Object.entries(files)) scratch.write(name, text);
  const filename = scratch.resolve('src/main.mjs');
  return compile(fs.readFileSync(filename, 'utf8'), filename, {
    pluginOptions: { modules: [scratch.directory], ...pluginOptions },
    ...babelOptions,
  });
}

const missesOf = (files, pluginOptions) =>
  build(files, { pluginOptions: { onMissed: 'ignore', ...pluginOptions } }).metadata.specialize.diagnostics;

const CALLER = `${IMPORT}import { t } from '../lib/t.mjs';\nexport const variant = specialize(t, true);\n`;

describe('positions', () => {
  const files = {
    'src/main.mjs': `${CALLER}variant(JSON.parse(process.argv[2] ?? '{}'));\n`,
    'lib/t.mjs': `import { nameOf } from './names.mjs';

export function t(strict, user) {
  const name = nameOf(strict, user);
  if (strict && name === '')   throw new Error('no name');
  return name;
}
`,
    'lib/names.mjs': `// Longer than the template's file and the caller's.\n${'\n'.repeat(20)}
export const nameOf = (trim, user) => (trim ? user.name.trim() : user.name);
`,
  };

  test.each([
    ['src/main.mjs', 'JSON.parse'],
    ['lib/t.mjs', 'new Error'],
    ['lib/names.mjs', 'trim()'],
  ])('the source map points into %s, and holds its text', (file, text) => {
    const { code, map } = build(files, { sourceMaps: true });
    const trace = new TraceMap(map);
    const [line, column] = positionOf(code, text).split(':').map(Number);
    const mapped = originalPositionFor(trace, { line, column: column - 1 });

    expect(path.resolve(scratch.resolve('src'), mapped.source)).toBe(scratch.resolve(file));
    expect(path.isAbsolute(mapped.source)).toBe(false);
    expect(`${mapped.line}:${mapped.column + 1}`).toBe(positionOf(files[file], text));
    expect(sourceContentFor(trace, mapped.source)).toBe(files[file]);
  });

  test("a stack frame has the variant's name and the other file's position", () => {
    const { code } = build(files, { sourceMaps: 'inline' });
    expect(framesOf(scratch.write('src/built.mjs', code)).slice(0, 2)).toMatchObject([
      { name: 'variant', position: `names.mjs:${positionOf(files['lib/names.mjs'], 'trim()')}` },
      { position: `main.mjs:${positionOf(files['src/main.mjs'], 'variant(JSON')}` },
    ]);
  });
});

describe('a miss names what is in the way', () => {
  test.each([
    ['private state', 'let counter = 0;\nexport const t = (flag) => flag && counter++;', /`counter`[^]*export/i],
    ['import.meta', 'export const t = (flag) => flag && import.meta.url;', /import\.meta/],
    ['a syntax error', 'export const t = (flag) => {', /t\.mjs/],
    ['a missing export', 'export const other = 1;', /`t`/],
    ['a re-export of itself', "export { t } from './t.mjs';", /`t`/],
    ['a barrel of itself', "export * from './t.mjs';", /`t`/],
    ['a missing file', "export { t } from './gone.mjs';", /`t`|gone\.mjs/],
  ])('%s', (_, template, message) => {
    const files = { 'src/main.mjs': CALLER, 'lib/t.mjs': template };
    expect(missesOf(files)).toEqual([expect.objectContaining({ message: expect.stringMatching(message) })]);
    expect(build(files, { pluginOptions: { onMissed: 'ignore' } }).code).toContain('makeVariant(t, true)');
  });

  test('an exported object that could change', () => {
    const [miss] = missesOf({
      'src/main.mjs': `${IMPORT}import { options } from './options.mjs';
        export const variant = specialize(({ on }, x) => (on ? x : 0), options);`,
      'src/options.mjs': 'export const options = { on: true };',
    });
    expect(miss.message).toMatch(/as const|@type \{const\}|Object\.freeze/);
  });
});

describe('the option `modules`', () => {
  const files = { 'src/main.mjs': CALLER, 'lib/t.mjs': "export const t = (flag) => (flag ? 'first' : 'off');" };

  test('without it, no other file is read, and the miss names it', () => {
    expect(missesOf(files, { modules: undefined }).map((miss) => miss.message)).toEqual([
      expect.stringContaining('modules'),
    ]);
  });

  test.each(['lib', 'lib/t.mjs'])('lists %s', (name) => {
    expect(build(files, { pluginOptions: { modules: [scratch.resolve(name)] } }).code).toContain('first');
  });

  test('does not cover a folder whose name merely starts alike', () => {
    expect(missesOf({ ...files, 'li/a.mjs': '' }, { modules: [scratch.resolve('li')] })).toHaveLength(1);
  });

  test('tells Babel of the files', () => {
    expect([...build(files).externalDependencies]).toContain(scratch.resolve('lib/t.mjs'));
  });

  test('the next build sees an edit, even one that keeps the size', () => {
    expect(build(files).code).toContain('first');
    expect(build({ 'lib/t.mjs': files['lib/t.mjs'].replace('first', 'later') }).code).toContain('later');
  });

  test('a file is parsed and never run', () => {
    const marker = scratch.resolve('ran');
    const effect = `import fs from 'node:fs'; fs.writeFileSync(${JSON.stringify(marker)}, '');`;
    expect(build({ ...files, 'lib/t.mjs': effect + files['lib/t.mjs'] }).code).toContain('first');
    expect(fs.existsSync(marker)).toBe(false);
  });
});

const TEMPLATE = "export const t = (flag) => (flag ? 'taken' : 'off');";

describe('a boundary', () => {
  const MARKINGS = ["'use server';", "'use client';", "import 'server-only';", "import 'client-only';"];
  const codeOf = (files) => build(files, { pluginOptions: { onMissed: 'ignore' } }).code;

  test.each(MARKINGS)('%s keeps code in files with the same marking', (marking) => {
    const files = { 'src/main.mjs': CALLER, 'lib/t.mjs': marking + TEMPLATE };
    expect(missesOf(files)).toMatchObject([{ message: expect.stringContaining(marking.match(/'.*'/)[0]) }]);
    for (const own of MARKINGS)
      expect(codeOf({ 'src/main.mjs': own + CALLER }).includes('taken')).toBe(own === marking);
  });

  test.each([
    ['behind a barrel', "export * from './inner.mjs';", `'use server';${TEMPLATE}`],
    ['on a barrel', "'use client'; export { t } from './inner.mjs';", TEMPLATE],
    [
      'on a barrel that imports and exports',
      "import 'server-only'; import { t } from './inner.mjs'; export { t };",
      TEMPLATE,
    ],
  ])('counts %s', (_, barrel, inner) => {
    const files = { 'src/main.mjs': CALLER, 'lib/t.mjs': barrel, 'lib/inner.mjs': inner };
    expect(missesOf(files)).toMatchObject([{ message: expect.stringContaining('unlike this file') }]);
    expect(codeOf(files)).not.toContain('taken');
  });

  test("keeps data in too, and the variant imports it the way that the template's file does", () => {
    const code = codeOf({
      'src/main.mjs': CALLER,
      'lib/t.mjs': "import { key } from './barrel.mjs'; export const t = (flag) => flag && key;",
      'lib/barrel.mjs': "'use server'; export { key } from './key.mjs';",
      'lib/key.mjs': "export const key = 'secret';",
    });
    expect(code).toContain('barrel.mjs');
    expect(code).not.toMatch(/secret|key\.mjs|specialize/);
  });

  test('is not used to import what the template needs', () => {
    const code = codeOf({
      'src/main.mjs': `import { other } from '../lib/client.mjs';\n${CALLER}other();`,
      'lib/client.mjs': "'use client'; export * from './t.mjs'; export const other = () => {};",
      'lib/t.mjs': 'export let count = 0; export const bump = () => count++; export const t = (flag) => flag && count;',
    });
    expect(code).toMatch(/count\s*\} from ['"]..\/lib\/t.mjs/);
  });

  test("'use cache' wraps exports even for a file that has it too", () => {
    expect(codeOf({ 'src/main.mjs': `'use cache';${CALLER}`, 'lib/t.mjs': `'use cache';${TEMPLATE}` })).not.toContain(
      'taken',
    );
  });

  test.each([
    ['t.svelte.js', {}, false],
    ['t.css.ts', {}, false],
    ['t.client.js', {}, true],
    ['t.client.js', { '@react-router/dev': '7' }, false],
    ['.server/t.js', { '@react-router/dev': '7' }, false],
  ])('is in the name %s, given %j', (name, devDependencies, isTaken) => {
    const files = {
      'package.json': JSON.stringify({ devDependencies }),
      'src/main.mjs': CALLER.replace('t.mjs', name),
      [`lib/${name}`]: TEMPLATE,
    };
    const pluginOptions = { onMissed: 'ignore', modules: [scratch.resolve(`lib/${name}`)] };
    expect(build(files, { pluginOptions }).code.includes('taken')).toBe(isTaken);
  });
});

describe('an import that hosts resolve differently', () => {
  const json = JSON.stringify;
  const withPackage = (manifest) => ({
    'node_modules/p/package.json': json(manifest),
    'node_modules/p/a.js': TEMPLATE,
    'node_modules/p/b.js': TEMPLATE,
  });
  const missesFor = (specifier, files) =>
    missesOf(
      { 'src/main.mjs': CALLER.replace('../lib/t.mjs', specifier), 'node_modules/p/c.js': '', ...files },
      { modules: [scratch.directory, scratch.resolve('node_modules/p')] },
    ).map(({ message }) => message);

  test.each([
    ['a condition', 'p', withPackage({ exports: { node: './a.js', worker: './b.js', default: './a.js' } })],
    [
      'nested conditions',
      'p',
      withPackage({ exports: { node: './a.js', browser: { development: './b.js' }, default: './a.js' } }),
    ],
    ['`module`', 'p', withPackage({ main: 'a.js', module: 'b.js' })],
    ['`browser`', 'p', withPackage({ main: 'a.js', browser: 'b.js' })],
    ['a file that `browser` empties', 'p/a.js', withPackage({ browser: { './a.js': false } })],
    [
      'a file that `browser` swaps',
      './a.js',
      { 'package.json': json({ browser: { './src/a.js': './src/b.js' } }), 'src/a.js': TEMPLATE, 'src/b.js': '' },
    ],
    ['two extensions', './t', { 'src/t.js': TEMPLATE, 'src/t.ts': TEMPLATE }],
    ['a platform', './t', { 'src/t.js': TEMPLATE, 'src/t.ios.js': TEMPLATE }],
    ["a platform's index", './t', { 'src/t/index.js': TEMPLATE, 'src/t/index.web.js': TEMPLATE }],
    ['a loader', 'raw-loader!./t.js', { 'src/t.js': TEMPLATE }],
    ['a query', './t.js?raw', { 'src/t.js': TEMPLATE }],
  ])('by %s is a miss', (_, specifier, files) => {
    expect(missesFor(specifier, files)).toEqual([expect.stringMatching(/to some hosts|only the bundler/)]);
  });

  test.each([
    [
      'types and require beside import',
      'p',
      withPackage({ exports: { types: './b.js', import: './a.js', require: './b.js' } }),
    ],
    ['fields that agree', 'p', withPackage({ main: 'a.js', module: 'a.js' })],
    ['a full name', './t.js', { 'src/t.js': TEMPLATE, 'src/t.ts': '', 'src/t.web.js': '' }],
    ['a test and types beside it', './t', { 'src/t.js': TEMPLATE, 'src/t.test.js': '', 'src/t.d.ts': '' }],
  ])('is not one with %s', (_, specifier, files) => {
    expect(missesFor(specifier, files)).toEqual([]);
  });
});

test('a re-export as text is not the module', () => {
  const files = {
    'src/main.mjs': CALLER,
    'lib/t.mjs': "export { t } from './inner.mjs' with { type: 'text' };",
    'lib/inner.mjs': TEMPLATE,
  };
  expect(missesOf(files)).toHaveLength(1);
});

test.each([
  [undefined, true],
  [{ name: 'babel-loader' }, true],
  [{ name: '@babel/cli' }, true],
  [{ name: 'script', tracksExternalDependencies: true }, true],
  [{ name: 'script', tracksExternalDependencies: false }, false],
  [{ name: 'next-babel-turbo-loader' }, false],
  [{ name: 'metro' }, false],
])('under the caller %j, reading `modules` is %s', (caller, isRead) => {
  const files = { 'src/main.mjs': CALLER, 'lib/t.mjs': TEMPLATE };
  const { code, metadata } = build(files, { caller, pluginOptions: { onMissed: 'ignore' } });
  expect(code.includes('taken')).toBe(isRead);
  expect(metadata.specialize.diagnostics.map(({ message }) => message)).toEqual(
    isRead ? [] : [expect.stringContaining(caller.name)],
  );
});

describe('examples/library', () => {
  const example = path.join(root, 'examples', 'library');
  const run = (file) => execFileSync(process.execPath, [file], { encoding: 'utf8' });

  test('gives the same result compiled, with no schema left to walk', () => {
    const uncompiled = run(path.join(example, 'app', 'main.mjs'));
    expect(uncompiled).toContain("{ id: 7, name: 'Tea', price: 2.5, inStock: true }");
    expect(uncompiled).toContain('price: "free" is not a number');

    const [code, output] = run(path.join(example, 'run.js')).split('// Output\n');
    expect(output).toBe(uncompiled);
    expect(code).toContain('readProduct');
    expect(code).not.toMatch(/specialize|Object\.entries|PARSERS/);
  });
});
