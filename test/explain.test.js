// The `explain` command. Its page is tested in a browser, by toolchains/explain-page.test.js.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const { stripVTControlCharacters } = require('node:util');
const { version } = require('../package.json');
const { command, EQUATION, IMPORT, MISS, runCommand } = require('./support/explain');
const { createScratch } = require('./support/scratch');

const ESCAPE = '\x1b';

let scratch;
beforeEach(() => {
  scratch = createScratch(['@babel/preset-typescript', '@babel/preset-env', 'babel-plugin-macros']);
  scratch.write('equation.js', EQUATION);
  scratch.write('miss.js', MISS);
});
afterEach(() => scratch.remove());

const run = (args, env) => runCommand(scratch.directory, args, env);
const explain = (...args) => run(['explain', ...args]);
const report = (...args) => JSON.parse(explain('--json', ...args).stdout).files;
const configure = (config) => scratch.write('babel.config.json', JSON.stringify(config));
const codesOf = ({ misses }) => misses.map(({ code }) => code);

describe('--trace', () => {
  const traceOf = (code, files = {}) => {
    for (const [name, text] of Object.entries({ 'main.js': `${IMPORT}${code}`, ...files })) scratch.write(name, text);
    return report('--trace', 'main.js')[0].trace.flatMap(({ decisions }) =>
      decisions.map(
        ({ loc, verdict, subject, reason }) => `${loc.file}:${loc.start.line} ${verdict} ${subject}: ${reason}`,
      ),
    );
  };

  test('prints what the docs show', () => {
    const page = fs.readFileSync(require.resolve('../docs/explain.md'), 'utf8');
    const [, source, shown] = /## The trace[^]*?```js\n([^]*?)```\s+```text\n([^]*?)```/.exec(page);
    scratch.write('main.js', source);
    expect(explain('--trace', 'main.js').stdout).toBe(`${shown}\n1 variant in 1 file, no misses.\n`);
  });

  test('has each verdict on a call, at its place in any file', () => {
    const library = [
      'export function scan(k, xs) {',
      '  let sum = 0;',
      `  for (const x of xs) sum += k ? ${Array(40).fill('x.a').join(' * ')} : 0;`,
      '  return sum;',
      '}',
      'export const twice = (x) => x + x;',
    ];
    const template = 'function t(k, xs) {\n  return xs.next ? t(k, xs.next) : twice(scan(k, xs));\n}';
    const main = `import { scan, twice } from './library.js';\n${template}\nexport const f = specialize(t, true);`;
    expect(traceOf(main, { 'library.js': library.join('\n') })).toMatchInlineSnapshot(`
     [
       "main.js:4 variant t(k, xs.next): it passes the fixed arguments on",
       "main.js:4 helper scan(k, xs): it has a loop of its own, so inlining would gain nothing",
       "library.js:3 kept for (const x of xs): it does not go through a known array, object or string",
       "main.js:4 left twice(scan(k, xs)): nothing that is known could decide anything in it",
     ]
    `);
  });

  test('says why a built-in or an object is not known', () => {
    const body = [
      'const o = { on, get y() { return 1; } };',
      "x.push(/^caf/i.test('Café'), /a/.test(x.name), 'a1'.match(/\\d/), 'é'.normalize(), 'ab'.search(/b/));",
      'const errors = [];',
      'if (x.bad) errors.push(on);',
      "if (x.worse) throw new Error('no line');",
      'return new Set(o.on);',
    ];
    expect(traceOf(`export const f = specialize((on, x) => {\n${body.join('\n')}\n}, true);`)).toMatchInlineSnapshot(`
     [
       "main.js:3 given up o = { on, get y() { return 1; } }: it has an accessor, a prototype, or a key or spread that is not known",
       "main.js:4 left /^caf/i.test('Café'): only ASCII, with the flags \`gimsu\`, is matched",
       "main.js:4 left /a/.test(x.name): an argument is not known",
       "main.js:4 left 'a1'.match(/\\d/): a match is evaluated only with the flag \`g\`",
       "main.js:4 left 'é'.normalize(): on these values it may throw, vary by engine, or need what is not evaluated",
       "main.js:4 left 'ab'.search(/b/): this method is never evaluated",
       "main.js:6 left errors.push(on): the change is not sure to happen just once",
       "main.js:6 given up errors = []: it is not followed through \`errors.push(on)\`",
       "main.js:8 left new Set(o.on): what \`new\` makes is not known",
     ]
    `);
  });

  test('leaves out what an abandoned attempt decided', () => {
    const template = 'const t = (on, f) => { for (let i = 0; i < 99; i++) f(pick(on, f)); };';
    const main = `const pick = (on, x) => (on ? x : 0);\n${template}\nexport const f = specialize(t, true);`;
    scratch.write('main.js', IMPORT + main);
    const [{ decisions }] = report('--trace', 'main.js')[0].trace;
    expect(decisions.map(({ verdict, times }) => [verdict, times])).toEqual([
      ['kept', 1],
      ['inlined', 1],
    ]);
  });

  test('changes nothing else in the report', () => {
    const [{ trace, ...rest }] = report('--trace', 'miss.js');
    expect([rest]).toEqual(report('miss.js'));
    expect(trace).toMatchObject([{ call: rest.variants[0].loc }]);
  });
});

describe('in the terminal', () => {
  test('each variant has its name, flags, size and code', () => {
    const { stdout, stderr, status } = explain('equation.js');
    expect({ stderr, status }).toEqual({ stderr: '', status: 0 });
    expect(stdout).toMatchInlineSnapshot(`
     "shifted  equation.js:7:24
       template  equation (equation.js:3:1)
       flags     { sum: true }
       size      37 bytes, 39% of the template's 94

       function (a, b, c) {
         return Math.abs(a) + b;
       }

     raised  equation.js:8:23
       template  equation (equation.js:3:1)
       flags     {}
       size      28 bytes, 30% of the template's 94

       function (a, b, c) {
         return a ** c;
       }

     2 variants in 1 file, no misses.
     "
    `);
  });

  test('a miss has its frames and remedy, and is no failure', () => {
    const { stdout, status } = explain('miss.js');
    expect(status).toBe(0);
    expect(stdout).toMatchInlineSnapshot(`
     "step  miss.js:6:21
       template  advance (miss.js:3:1)
       flags     { drag: process.env.DRAG }
       size      46 bytes + 32 in helpers and held values, 137% of the template's 57

       function (speed) {
         return stepDrag ? speed / 2 : speed;
       }

       const stepDrag = process.env.DRAG;

       miss miss.js:6:49 unknown-flag: \`drag\` is not known at build time, so the branch at line 4 stays in \`step\`.
       > 6 | export const step = specialize(advance, { drag: process.env.DRAG });
           |                                                 ^^^^^^^^^^^^^^^^
       miss.js:4:10
       > 4 |   return drag ? speed / 2 : speed;
           |          ^^^^
       Pass a literal, or list its values: specialize.select(advance, { drag: [...] }).

     1 variant in 1 file, 1 miss.
     "
    `);
  });

  test('colour is off in a pipe, on by FORCE_COLOR, and off again by NO_COLOR', () => {
    const args = ['explain', 'equation.js', 'miss.js'];
    const plain = run(args, { CI: 'true' }).stdout;
    const coloured = run(args, { FORCE_COLOR: '1' }).stdout;
    expect(plain).not.toContain(ESCAPE);
    expect(coloured).toContain(`${ESCAPE}[35mreturn${ESCAPE}[39m`);
    expect(stripVTControlCharacters(coloured)).toBe(plain);
    expect(run(args, { FORCE_COLOR: '1', NO_COLOR: '1' }).stdout).toBe(plain);
  });

  test('a reader may close the pipe early', () => {
    const keys = JSON.stringify(Array.from({ length: 250 }, (_, i) => `key${i}`.repeat(20)));
    scratch.write('many.js', `${IMPORT}export default specialize.each((key, o) => o[key], ${keys});`);
    const line = '"$0" "$1" explain many.js | head -n 1';
    const { stdout, stderr } = spawnSync('sh', ['-c', line, process.execPath, command], {
      cwd: scratch.directory,
      encoding: 'utf8',
    });
    expect(stderr).toBe('');
    expect(stdout).toContain('key0');
  });

  test('source text cannot steer the terminal', () => {
    scratch.write(
      'bell.js',
      `${IMPORT}export const f = specialize((s, x) => { /* ${ESCAPE}[2J */ return s + x; }, '${ESCAPE}[2J');`,
    );
    const { stdout } = explain('bell.js');
    expect(stdout).not.toContain(ESCAPE);
    expect(stdout).toContain('\\u001b[2J');
  });

  test('the file is not run', () => {
    scratch.write('loud.js', `${EQUATION}process.exit(7);`);
    expect(explain('loud.js').status).toBe(0);
  });
});

describe('for scripts', () => {
  test('--json', () => {
    const [equation, miss] = report('equation.js', 'miss.js');
    const at = (line, column) => ({ line, column });
    expect(equation.variants[1]).toEqual({
      name: 'raised',
      flags: ['{}'],
      loc: { file: 'equation.js', start: at(8, 22), end: at(8, 46) },
      template: { name: 'equation', loc: { file: 'equation.js', start: at(3, 0), end: at(6, 1) } },
      code: 'function (a, b, c) {\n  return a ** c;\n}',
      support: [],
      size: { template: 94, variant: 28, support: 0 },
      misses: [],
    });
    expect(miss.variants[0].misses).toEqual([0]);
    expect(miss.misses).toMatchObject([
      { code: 'unknown-flag', remedy: expect.stringContaining('specialize.select'), loc: { start: at(6, 48) } },
    ]);
  });

  test('--json stays JSON when a file fails', () => {
    const { stdout, status } = explain('--json', 'absent.js', 'equation.js');
    expect(status).toBe(2);
    expect(JSON.parse(stdout).files).toMatchObject([{ error: { code: 'unreadable' } }, { error: null }]);
  });

  test('--check exits with 1 on any miss, and prints only misses', () => {
    expect(explain('--check', 'equation.js')).toMatchObject({
      status: 0,
      stdout: '2 variants in 1 file, no misses.\n',
    });
    const { status, stdout } = explain('--check', 'equation.js', 'miss.js');
    expect(status).toBe(1);
    expect(stdout).toContain('unknown-flag');
    expect(stdout).not.toContain('shifted');
    expect(explain('--check', '--json', 'miss.js').status).toBe(1);
  });

  test('--help and --version', () => {
    expect(run(['--version'])).toMatchObject({ status: 0, stdout: `${version}\n` });
    expect(run(['explain', '--help'])).toMatchObject({ status: 0, stdout: expect.stringContaining('--html REPORT') });
  });
});

describe('a plain message', () => {
  test.each([
    [[], 'Usage: babel-plugin-specialize explain'],
    [['equation.js'], 'There is no command `equation.js`'],
    [['explain'], 'Name at least one file'],
    [['explain', '--jsno', 'equation.js'], 'Did you mean `--json`?'],
    [['explain', 'equation.js', '--html'], '--html needs a file name'],
    [['explain', '--html', 'equation.js', 'miss.js'], '`equation.js` does not end in .html'],
    [['explain', '--html', 'miss.js/page.html', 'equation.js'], 'Cannot write miss.js/page.html'],
    [['explain', 'absent.js'], 'Cannot read absent.js: no such file or folder.'],
    [['explain', '.'], 'it is a folder, not a file'],
    [['explain', 'wide.js'], 'Cannot read wide.js: it is UTF-16'],
    [['explain', 'broken.js'], 'broken.js:2:11 syntax error: Unexpected token'],
    [['explain', 'misuse.js'], 'misuse.js:2:22 not-a-function'],
    [['explain', '--config-file', 'absent.json', 'equation.js'], 'The Babel config does not load'],
  ])('%j', (args, message) => {
    scratch.write('broken.js', `${IMPORT}const x = ;`);
    scratch.write('wide.js', Buffer.from(`\uFEFF${EQUATION}`, 'utf16le'));
    scratch.write('misuse.js', `${IMPORT}const f = specialize(42);`);
    const { stderr, status } = run(args);
    expect(stderr).toContain(message);
    expect(stderr).not.toMatch(/^\s+at /m);
    expect(status).toBe(2);
    expect(fs.readFileSync(scratch.resolve('equation.js'), 'utf8')).toBe(EQUATION);
  });

  test('for a file with no calls', () => {
    scratch.write('plain.js', 'export const one = 1;');
    expect(explain('--check', 'plain.js').status).toBe(0);
    expect(explain('plain.js').stdout).toContain('plain.js: no calls to specialize.');
  });
});

describe('without a Babel config, the extension gives the syntax', () => {
  test.each([
    ['a.ts', 'export const f = specialize((k: number, x: unknown) => <number>x * k, 2);', '* 2'],
    ['a.tsx', 'export const f = specialize((k: number, x: string) => <b id={x}>{k}</b>, 2);', '<b id={x}>{2}</b>'],
    ['a.jsx', 'export const f = specialize((k, x) => <b id={x}>{k}</b>, 2);', '<b id={x}>{2}</b>'],
    ['flow.js', 'export const f = specialize((k: number, x: ?number) => x * k, 2);', 'x * 2'],
    ['decorated.ts', 'export @sealed class A { f = specialize((k, x) => x * k, 2); }', 'x * 2'],
    ['saved.js', '\r\nexport const f = specialize(\r\n\t(k, x) => x * k,\r\n\t2);', 'x * 2'],
  ])('%s', (name, source, code) => {
    scratch.write(name, `\uFEFF${IMPORT}${source}`);
    expect(report(name)).toMatchObject([
      { error: null, variants: [{ name: 'f', code: expect.stringContaining(code) }] },
    ]);
  });
});

describe('with a Babel config', () => {
  test("the plugin's limits hold, but every miss is shown and no other transform runs", () => {
    scratch.write(
      'sum.js',
      `${IMPORT}export const f = specialize((keys, o) => { for (const k of keys) o[k]++; }, ['a', 'b']);`,
    );
    configure({
      presets: ['@babel/preset-env'],
      plugins: [['specialize', { onMissed: 'ignore', limits: { unroll: 1 } }]],
    });
    const [sum, equation] = report('sum.js', 'equation.js');
    expect(codesOf(sum)).toEqual(['over-budget']);
    expect(equation.variants[1].code).toContain('a ** c');
    expect(report('--no-config', 'sum.js')[0].variants[0].code).toContain('o.b++');
  });

  test('a wrong option is reported as the build would', () => {
    configure({ plugins: [['specialize', { onMised: 'warn' }]] });
    expect(explain('equation.js')).toMatchObject({ status: 2, stderr: expect.stringContaining('`onMissed`') });
  });

  test("the macro's options hold", () => {
    scratch.write(
      'macro.js',
      `${IMPORT.replace('runtime', 'macro')}export const f = specialize.each((k, o) => o[k], ['a', 'b']);`,
    );
    expect(report('macro.js')[0].variants.map(({ name }) => name)).toEqual(['a', 'b']);
    configure({ plugins: [['macros', { specialize: { limits: { variants: 1 } } }]] });
    expect(explain('macro.js').stderr).toContain('too-many-variants');
  });
});

describe('a template from another file', () => {
  beforeEach(() => {
    scratch.write('lib/scale.ts', '\nexport const scale = (k: number, x: number) => (k === 1 ? x : x * k);');
    scratch.write(
      'main.js',
      `${IMPORT}import { scale } from './lib/scale.js';\nexport const twice = specialize(scale, 2);`,
    );
  });
  const template = { name: 'scale', loc: { file: 'lib/scale.ts', start: { line: 2, column: 21 } } };

  test('is followed, as an adapter does', () => {
    expect(report('main.js')).toMatchObject([{ variants: [{ template }], misses: [] }]);
  });

  test('is followed only as far as the configured plugin would', () => {
    configure({ plugins: ['specialize'] });
    expect(explain('--check', 'main.js')).toMatchObject({ status: 1, stdout: expect.stringContaining('`modules`') });
    configure({ plugins: [['specialize', { modules: ['lib'] }]] });
    expect(report('main.js')).toMatchObject([{ variants: [{ template }], misses: [] }]);
  });
});

test('the API is followed through a barrel', () => {
  scratch.write('api.js', IMPORT.replace('import', 'export'));
  scratch.write('main.js', EQUATION.replace('babel-plugin-specialize/runtime', './api.js'));
  expect(report('main.js')[0].variants.map(({ name }) => name)).toEqual(['shifted', 'raised']);
});

test('it reads the syntax that the adapters do', () => {
  const typed = `import { Shape } from './shape' assert { type: 'json' };
    const Shape = 1;
    export @mark class A { @mark ['b'](@mark c: Shape) {} }`;
  scratch.write('main.ts', EQUATION + typed);
  expect(report('main.ts')[0].variants).toHaveLength(2);
});

test('every fixture can be explained and drawn', () => {
  const fixtures = `${__dirname}/../fixtures`;
  const inputs = fs.readdirSync(fixtures, { recursive: true }).filter((name) => /\binput\.\w+$/.test(name));
  const page = scratch.resolve('out/page.html');
  const { status, stderr } = runCommand(fixtures, ['explain', '--no-config', '--html', page, ...inputs]);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(fs.readFileSync(page, 'utf8').match(/role="tabpanel"/g).length).toBeGreaterThan(inputs.length);
});
