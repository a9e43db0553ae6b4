const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const babel = require('@babel/core');
const plugin = require('babel-plugin-specialize');
const { CATALOGUE } = require('../dist/diagnostics/catalogue');

const IMPORT = "import { specialize } from 'babel-plugin-specialize/runtime';\n";
const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'diagnostics-')));
afterAll(() => fs.rmSync(folder, { recursive: true }));
afterEach(() => jest.restoreAllMocks());

function compile(source, options = {}) {
  const filename = path.join(folder, 'main.js');
  fs.writeFileSync(filename, IMPORT + source);
  return babel.transformSync(IMPORT + source, {
    filename,
    cwd: folder,
    configFile: false,
    plugins: [[plugin, options]],
  });
}

const missesOf = (source, options) =>
  compile(source, { onMissed: 'ignore', ...options }).metadata.specialize.diagnostics;

describe('docs/diagnostics.md', () => {
  const page = fs.readFileSync(path.join(__dirname, '../docs/diagnostics.md'), 'utf8');
  const sections = page
    .split(/^### /m)
    .slice(1)
    .map((text) => {
      const blocks = (language) =>
        [...text.matchAll(new RegExp(`\`\`\`${language}\n([^]*?)\n\`\`\``, 'g'))].map((match) => match[1]);
      const code = text.slice(0, text.indexOf('\n'));
      const isMisuse = page.indexOf(`### ${code}`) < page.indexOf('## Misses');
      return {
        code,
        isMisuse,
        files: blocks('js'),
        options: JSON.parse(blocks('json')[0] ?? '{}'),
        message: blocks('text')[0],
      };
    });

  test('lists every code', () => {
    const codes = [...Object.keys(CATALOGUE), 'unknown-option', 'invalid-option'];
    expect(sections.map(({ code }) => code).sort()).toEqual(codes.sort());
  });

  test.each(sections.filter(({ message }) => message))(
    'shows what $code prints',
    ({ code, isMisuse, files, options, message }) => {
      for (const text of files.slice(0, -1)) fs.writeFileSync(path.join(folder, /^\/\/ (\S+)/.exec(text)[1]), text);
      const source = files.at(-1) ?? '';
      if (isMisuse) {
        const error = expect.objectContaining({ code, message: expect.stringContaining(message) });
        expect(() => compile(source, { onMissed: 'ignore', ...options })).toThrow(error);
      } else expect(missesOf(source, options)).toEqual([{ code, message, loc: expect.any(Object) }]);
    },
  );
});

describe('onMissed', () => {
  const source = 'export const step = specialize((drag, v) => (drag ? v / 2 : v), config.drag);';

  test('warns by default, once', () => {
    const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
    const [miss] = compile(source).metadata.specialize.diagnostics;
    expect(warn.mock.calls).toEqual([[miss.message]]);
  });

  test("'ignore' prints nothing, and still gives the data", () => {
    const warn = jest.spyOn(console, 'warn');
    expect(missesOf(source)).toMatchObject([
      { code: 'unknown-flag', loc: { start: { line: 2, column: 64 }, end: { line: 2, column: 75 } } },
    ]);
    expect(warn).not.toHaveBeenCalled();
  });

  test("'error' fails with every miss in the file", () => {
    const two = `${source}\nspecialize(elsewhere);`;
    expect(() => compile(two, { onMissed: 'error' })).toThrow(
      /main.js:2:65 unknown-flag[^]*main.js:3:12 template-not-visible/,
    );
  });
});

test('metadata lists the variants, and survives JSON', () => {
  const { specialize } = compile(
    'function scale(k, v) { return k * v; }\nconst twice = specialize(scale, 2);',
  ).metadata;
  const loc = { start: { line: 3, column: 14 }, end: { line: 3, column: 34 } };
  expect(JSON.parse(JSON.stringify(specialize))).toEqual({
    variants: [{ name: 'twice', template: 'scale', loc }],
    diagnostics: [],
  });
});

describe('a miss is reported once', () => {
  test.each([
    [
      'for all the variants of one call',
      "specialize.each(t, ['a', 'b', 'c']);",
      'const t = (k, v) => (k.localeCompare("b") ? v : -v);',
    ],
    ['for all the calls of one template', 'specialize(t, 1); specialize(t, 2);', 'const t = (k, v) => eval(v);'],
    ['for all the branches on one flag', 'specialize(t, on);', 'const t = (k, v) => (k ? v : 0) + (k ? 1 : v);'],
  ])('%s', (_, calls, template) => expect(missesOf(`${template}\n${calls}`)).toHaveLength(1));
});

describe('no miss', () => {
  test.each([
    ['a dependency that is only called', 'specialize((log, v) => { if (log.isOn()) log.write(v); }, logger);'],
    ['a branch that also depends on run time', 'specialize((limit, v) => (v > limit ? limit : v), config.limit);'],
    ['state that the template keeps', 'specialize((state) => (++state.n > 3 ? 0 : state.n), { n: 0 });'],
    ['a cache', 'specialize((cache, k) => (cache.size > 9 ? cache.clear() : cache.get(k)), new Map());'],
    ['a long counting loop', 'specialize((n, f) => { for (let i = 0; i < n; i++) f(i); }, 1e6);'],
    [
      'a key that only pruned code reads',
      'specialize((o, v) => (o.on ? v * o.scale : o.scales ?? v), { on: false, scale: 2 });',
    ],
    ['an unread key like no other', "specialize(({ on }, v) => on && v, { on: true, label: 'x' });"],
  ])('for %s', (_, source) => expect(missesOf(source)).toEqual([]));
});

test('an imported flag whose file is not read names the option', () => {
  const [miss] = missesOf("import { ON } from './flags.js';\nspecialize((on, v) => (on ? v : 0), ON);");
  expect(miss.message).toMatch(/unknown-flag[^]*`modules` option/);
});

test('an internal fault names the call, and leaves it as written', () => {
  const tidying = require('../dist/residual/tidy');
  jest.spyOn(tidying, 'tidy').mockImplementationOnce(() => {
    throw new TypeError('broken');
  });
  const { code, metadata } = compile(
    'const t = (k, v) => k * v;\nconst a = specialize(t, 2);\nconst b = specialize(t, 3);',
    { onMissed: 'ignore' },
  );
  expect(metadata.specialize.diagnostics).toMatchObject([
    { code: 'internal-error', message: expect.stringMatching(/^main.js:3:11 .*broken/) },
  ]);
  expect(code).toBe(`${IMPORT}const t = (k, v) => k * v;\nconst a = specialize(t, 2);\nconst b = v => 3 * v;`);
});

describe('an internal fault outside the evaluation', () => {
  const source = 'const t = (k, v) => k * v;\nconst a = specialize(t, 2);';
  const breakStep = (owner, name) =>
    jest.spyOn(owner, name).mockImplementationOnce(() => {
      throw new TypeError('broken');
    });
  const named = [{ code: 'internal-error', message: expect.stringMatching(/^main.js:3:11 .*broken/) }];

  test.each([
    ['analysis/analyse', 'analyse'],
    ['requests/order', 'readyCalls'],
    ['emit/place', 'place'],
  ])('in %s leaves the file as written', (file, name) => {
    breakStep(require(`../dist/${file}`), name);
    const { code, metadata } = compile(source, { onMissed: 'ignore' });
    expect(metadata.specialize).toMatchObject({ variants: [], diagnostics: named });
    expect(code).toBe(IMPORT + source);
  });

  test('in finding what is unused leaves that in', () => {
    breakStep(require('../dist/emit/unused'), 'findUnused');
    const { code, metadata } = compile(source, { onMissed: 'ignore' });
    expect(metadata.specialize.diagnostics).toMatchObject(named);
    expect(code).toBe(`${IMPORT}const t = (k, v) => k * v;\nconst a = v => 2 * v;`);
  });

  test('in changing the tree fails the build', () => {
    breakStep(require('../dist/emit/edits').Edits.prototype, 'apply');
    expect(() => compile(source, { onMissed: 'ignore' })).toThrow(/main.js:3:11 internal-error: .*broken/);
  });
});

test('a barrel is a miss where its importers will not read it', () => {
  const barrel = "export { specialize, __ } from 'babel-plugin-specialize/runtime';";
  expect(missesOf(barrel).map(({ message }) => message)).toEqual(
    Array(2).fill(expect.stringMatching(/indirect-use[^]*`modules` option/)),
  );
  expect(missesOf(barrel, { modules: [folder] })).toEqual([]);
});

test('an unread import called `__` is not taken for a value', () => {
  const source = "import { __ } from './tools.js';\nexport const square = specialize((a, b) => a ** b, __, 2);";
  expect(missesOf(source).map(({ code }) => code)).toEqual(['indirect-use']);
});

test('a write that only the evaluator sees wins over a mark, in earlier calls too', () => {
  const { code } = compile(`/** @type {const} */
    const list = [];
    const each = (item, action) => [action][0](item);
    export const size = specialize((items) => items.length, list);
    export const grow = specialize((items) => each(items, (it) => it.push(0)), list);`);
  expect(code).toContain('const size = () => list.length');
});

describe('options', () => {
  test.each([
    [{ limits: { varients: 3 } }, /unknown-option: there is no option `limits.varients`.\nDid you mean `variants`\?/],
    [{ unroll: 3 }, /Did you mean `limits.unroll`\?/],
    [{ limits: { unroll: -1 } }, /invalid-option: `limits.unroll` is -1/],
    [{ limits: 4 }, /invalid-option: `limits` is 4/],
    [{ modules: 'src' }, /invalid-option: `modules` is 'src'/],
    [{ modules: ['nowhere'] }, /invalid-option: `modules` lists .*nowhere, which does not exist/],
  ])('%j is refused', (options, message) => expect(() => compile('', options)).toThrow(message));

  test('docs/api.md gives every limit with its default', () => {
    const page = fs.readFileSync(path.join(__dirname, '../docs/api.md'), 'utf8');
    const rows = [...page.split('### Limits')[1].matchAll(/^\| `(\w+)` +\| +([\d,]+) /gm)];
    expect(Object.fromEntries(rows.map(([, name, value]) => [name, Number(value.replaceAll(',', ''))]))).toEqual(
      require('../dist/options').DEFAULT_LIMITS,
    );
  });
});
