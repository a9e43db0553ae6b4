// The `explain` command. Its page is tested in a browser, by toolchains/explain-page.test.js.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const { stripVTControlCharacters } = require('node:util');
const { version } = require('../package.json');
const { command, EQUATION, explainInProcess, IMPORT, MISS, runCommand } = require('./support/explain');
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
const explain = (...args) => explainInProcess(scratch.directory, args);
const report = async (...args) => JSON.parse((await explain('--json', ...args)).stdout).files;
const configure = (config) => scratch.write('babel.config.json', JSON.stringify(config));
const codesOf = ({ misses }) => misses.map(({ code }) => code);

describe("the plugin's options", () => {
  const CALL = `${IMPORT}import { next } from 'counter';\nexport const leap = specialize(next, TWICE);`;
  const codesWith = async (...args) => codesOf((await report(...args, 'main.js'))[0]);
  beforeEach(() => {
    scratch.write('node_modules/counter/package.json', '{ "type": "module", "main": "index.js" }');
    scratch.write('node_modules/counter/index.js', 'let n = 0;\nexport const next = (twice) => (n += twice ? 2 : 1);');
    scratch.write('main.js', CALL);
  });

  test('`libraries` and `define` come from the command line', async () => {
    expect(await codesWith('--define', 'TWICE=true')).toEqual(['out-of-reach']);
    expect(await codesWith('--libraries', 'counter')).toEqual(['unknown-flag']);
    expect(await codesWith('--libraries', 'other,counter', '--define', 'TWICE=true')).toEqual([]);
  });

  test('or from package.json', async () => {
    const options = { libraries: ['counter'], define: { TWICE: 'true' } };
    scratch.write('package.json', JSON.stringify({ 'babel-plugin-specialize': options }));
    expect(await codesWith()).toEqual([]);
  });

  test('`modules` and `limits` bound what is done', async () => {
    scratch.write('sum.js', 'export function sum(list, x) { for (const item of list) x = x * item + 1; return x; }');
    scratch.write('main.js', `${IMPORT}import { sum } from './sum.js';\nexport const f = specialize(sum, [1, 2, 3]);`);
    expect(await codesWith('--modules', 'sum.js')).toEqual([]);
    expect(await codesWith('--modules', 'miss.js')).toEqual(['template-not-visible']);
    expect(await codesWith('--limits', 'unroll=2')).toEqual(['over-budget']);
  });

  test.each([
    ['--limits', 'unrol=2', 'Did you mean `unroll`?'],
    ['--define', 'TWICE', '--define takes NAME=VALUE'],
    ['--define', 'MODE=fast', 'which is no JSON text'],
  ])('%s %s is an error', (flag, value, message) => {
    expect(run(['explain', flag, value, 'main.js'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  });
});

describe('--trace', () => {
  const traceOf = async (code, files = {}) => {
    for (const [name, text] of Object.entries({ 'main.js': `${IMPORT}${code}`, ...files })) scratch.write(name, text);
    return (await report('--trace', 'main.js'))[0].trace.flatMap(({ decisions }) =>
      decisions.map(
        ({ loc, verdict, subject, reason }) => `${loc.file}:${loc.start.line} ${verdict} ${subject}: ${reason}`,
      ),
    );
  };

  test('prints what the docs show', async () => {
    const page = fs.readFileSync(require.resolve('../docs/explain.md'), 'utf8');
    const [, source, shown] = /## The trace[^]*?```js\n([^]*?)```\s+```text\n([^]*?)```/.exec(page);
    scratch.write('main.js', source);
    expect((await explain('--trace', 'main.js')).stdout).toBe(`${shown}\n1 variant in 1 file, no misses.\n`);
  });

  test('has each verdict on a call, at its place in any file', async () => {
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
    expect(await traceOf(main, { 'library.js': library.join('\n') })).toMatchInlineSnapshot(`
     [
       "main.js:4 variant t(k, xs.next): it passes the fixed arguments on",
       "main.js:4 helper scan(k, xs): it has a loop of its own, so inlining would gain nothing",
       "library.js:3 kept for (const x of xs): it does not go through a known array, object or string",
       "main.js:4 left twice(scan(k, xs)): nothing that is known could decide anything in it",
     ]
    `);
  });

  test('says why a built-in or an object is not known', async () => {
    const body = [
      'const o = { on, set y(v) {} };',
      "x.push(/^caf/i.test('Café'), /a/.test(x.name), 'é'.normalize(), 'ab'.bold());",
      'const errors = [];',
      'if (x.bad) errors.push(on);',
      "if (x.worse) throw new Error('no line');",
      'return new Set(o.on);',
    ];
    expect(await traceOf(`export const f = specialize((on, x) => {\n${body.join('\n')}\n}, true);`))
      .toMatchInlineSnapshot(`
     [
       "main.js:3 given up o = { on, set y(v) {} }: it has a setter, a prototype, or a key or spread that is not known",
       "main.js:4 left /^caf/i.test('Café'): only the flags \`gimsu\` are matched, and \`i\` only on ASCII",
       "main.js:4 left /a/.test(x.name): an argument is not known",
       "main.js:4 left 'é'.normalize(): on these values it may throw, vary by engine, or need what is not evaluated",
       "main.js:4 left 'ab'.bold(): this method is never evaluated",
       "main.js:6 left errors.push(on): the change is not sure to happen just once",
       "main.js:6 given up errors = []: it is not followed through \`errors.push(on)\`",
       "main.js:8 left new Set(o.on): what \`new\` makes is not known",
     ]
    `);
  });

  test('leaves out what an abandoned attempt decided', async () => {
    const template = 'const t = (on, f) => { for (let i = 0; i < 99; i++) f(pick(on, f)); };';
    const main = `const pick = (on, x) => (on ? x : 0);\n${template}\nexport const f = specialize(t, true);`;
    scratch.write('main.js', IMPORT + main);
    const [{ decisions }] = (await report('--trace', 'main.js'))[0].trace;
    expect(decisions.map(({ verdict, times }) => [verdict, times])).toEqual([
      ['kept', 1],
      ['inlined', 1],
    ]);
  });

  test('changes nothing else in the report', async () => {
    const [{ trace, ...rest }] = await report('--trace', 'miss.js');
    expect([rest]).toEqual(await report('miss.js'));
    expect(trace).toMatchObject([{ call: rest.variants[0].loc }]);
  });
});

describe('in the terminal', () => {
  test('each variant has its name, flags, size and code', async () => {
    const { stdout, stderr, status } = await explain('equation.js');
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

  test('a miss has its frames and remedy, and is no failure', async () => {
    const { stdout, status } = await explain('miss.js');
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
       Left to run time in miss.js:
       > 4 |   return drag ? speed / 2 : speed;
           |          ^^^^ branch
       Pass a literal, or list the values of every key: specialize.select(advance, { drag: [...], ... }). If the build fixes it, give its value in the option \`define\`.

     1 variant in 1 file, 1 miss.
     "
    `);
  });

  test('colour is off in a pipe, on by FORCE_COLOR, and off again by NO_COLOR', async () => {
    const files = ['equation.js', 'miss.js'];
    const under = async (env) => (await explainInProcess(scratch.directory, files, env)).stdout;
    const plain = run(['explain', ...files], { CI: 'true' }).stdout;
    const coloured = await under({ FORCE_COLOR: '1' });
    expect(plain).not.toContain(ESCAPE);
    expect(coloured).toContain(`${ESCAPE}[35mreturn${ESCAPE}[39m`);
    expect(coloured).toContain(`${ESCAPE}[33m^^^^ branch${ESCAPE}[39m`);
    expect(stripVTControlCharacters(coloured)).toBe(plain);
    expect(await under({ FORCE_COLOR: '1', NO_COLOR: '1' })).toBe(plain);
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

  test('source text cannot steer the terminal', async () => {
    scratch.write(
      'bell.js',
      `${IMPORT}export const f = specialize((s, x) => { /* ${ESCAPE}[2J */ return s + x; }, '${ESCAPE}[2J');`,
    );
    const { stdout } = await explain('bell.js');
    expect(stdout).not.toContain(ESCAPE);
    expect(stdout).toContain('\\u001b[2J');
  });

  test('the file is not run', () => {
    scratch.write('loud.js', `${EQUATION}process.exit(7);`);
    expect(run(['explain', 'loud.js']).status).toBe(0);
  });
});

/** The text of the pieces of source with this class, a line of the list for each line of code. */
async function piecesOf(name, ...files) {
  await explain('--html', 'page.html', ...files);
  const panes = fs.readFileSync(scratch.resolve('page.html'), 'utf8').match(/class="pane source"[^]*?class="pane gen/g);
  const pieces = new RegExp(`<span class="[^"]*\\b${name}\\b[^>]*>([^<]*)</span>|\\n|<pre>`, 'g');
  return panes.map((pane) =>
    Array.from(pane.matchAll(pieces), ([, text = '\n']) => text)
      .join('')
      .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))
      .split('\n')
      .map((line) => line.replace(/\s/g, ''))
      .filter(Boolean),
  );
}

describe('what a miss leaves', () => {
  const LEFT = `${IMPORT}import { pad } from './pad.js';
function format(o, row) {
  for (const key of o.keys) if (o.mode) row.push(pad(o, key));
  return o.table[row.id].find((cell) => {
    return cell.on;
  });
}
export const line = specialize(format, { keys: ['a', 'b'], mode: process.env.MODE });`;
  beforeEach(() => {
    scratch.write('pad.js', 'export function pad(o, s) {\n\treturn o.mode ? s : 0;\n}');
    scratch.write('left.js', LEFT);
  });
  afterEach(() => jest.restoreAllMocks());

  /** Gives the file one miss with these stays, so that the views are tested apart from what the evaluator reports. */
  function plant(stays, source = LEFT) {
    const collecting = require('../dist/explain/report/collect');
    const { collect } = collecting;
    const positionIn = (text, offset) => {
      const lines = text.slice(0, offset).split('\n');
      return { line: lines.length, column: lines.at(-1).length };
    };
    const locate = (pattern, file) => {
      const text = file ? fs.readFileSync(scratch.resolve(file), 'utf8') : source;
      const { index, 0: found } = pattern.exec(text);
      const filename = file && scratch.resolve(file);
      return { start: positionIn(text, index), end: positionIn(text, index + found.length), filename };
    };
    jest.spyOn(collecting, 'collect').mockImplementation((...args) => {
      const collected = collect(...args);
      const call = collected.variants[0].loc;
      const miss = { code: 'new-code', cause: 'why.', remedy: 'Mend it.', message: 'why.\nMend it.', loc: call };
      const planted = stays.map(([kind, ...where]) => ({ kind, loc: locate(...where), call }));
      return { ...collected, misses: [{ ...miss, calls: [call], stays: planted }] };
    });
  }
  const EVERY_KIND = [
    ['look-up', /o\.table\[row\.id\]/],
    ['branch', /o\.mode/, 'pad.js'],
    ['method call', /o\.table[^]*?\}\)/],
    ['call', /pad\(o, key\)/],
    ['loop', /o\.keys/],
    ['call', /pad\(o, key\)/],
  ];

  test('is printed as the docs show', async () => {
    const page = fs.readFileSync(require.resolve('../docs/explain.md'), 'utf8');
    const [, source, shown] = /## Misses[^]*?```js\n([^]*?)```\s+```text\n([^]*?)```/.exec(page);
    scratch.write('main.js', source);
    expect((await explain('--check', 'main.js')).stdout).toBe(shown);
  });

  test('is marked under its line: every kind, nested, repeated or in another file', async () => {
    plant(EVERY_KIND);
    expect((await explain('--check', 'left.js')).stdout.split('\n')).toEqual([
      'miss left.js:9:21 new-code: why.',
      'Left to run time in left.js:',
      '> 4 |   for (const key of o.keys) if (o.mode) row.push(pad(o, key));',
      '    |                     ^^^^^^ loop',
      '    |                                                  ^^^^^^^^^^^ call',
      '> 5 |   return o.table[row.id].find((cell) => {',
      '    |          ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ method call, to line 7',
      '    |          ^^^^^^^^^^^^^^^ look-up',
      'Left to run time in pad.js:',
      '> 2 | \treturn o.mode ? s : 0;',
      '    | \t       ^^^^^^ branch',
      'Mend it.',
      '',
      '1 variant in 1 file, 1 miss.',
      '',
    ]);
  });

  test('is listed once in the JSON, by miss and by variant', async () => {
    plant(EVERY_KIND);
    const [{ misses, variants }] = await report('left.js');
    expect(misses[0].stays.map(({ kind, text, loc }) => `${loc.file}:${loc.start.line} ${kind} ${text}`)).toEqual([
      'left.js:4 loop o.keys',
      'left.js:4 call pad(o, key)',
      'left.js:5 method call o.table[row.id].find((cell) => { return cell.on; })',
      'left.js:5 look-up o.table[row.id]',
      'pad.js:2 branch o.mode',
    ]);
    expect(misses[0].calls).toEqual([variants[0].loc]);
    expect(misses[0].stays[0].call).toEqual(variants[0].loc);
    expect(variants[0].stays).toEqual(misses[0].stays.map(({ kind, text, loc }) => ({ kind, text, loc, miss: 0 })));
  });

  test('is marked on the page, but not the body of a callback in it', async () => {
    plant(EVERY_KIND);
    expect(await piecesOf('stays', 'left.js')).toEqual([
      ['o.keyspad(o,key)', 'o.table[row.id].find((cell)=>', ')', 'o.mode'],
    ]);
  });

  test('brings its function onto the page, or else is listed with its place', async () => {
    scratch.write('far.js', 'const first = list[0];\nfunction far(o) { return o.deep; }');
    plant([
      ['look-up', /o\.deep/, 'far.js'],
      ['look-up', /list\[0\]/, 'far.js'],
    ]);
    expect(await piecesOf('stays', 'left.js')).toEqual([['o.deep']]);
    const page = fs.readFileSync(scratch.resolve('page.html'), 'utf8');
    expect(page).toContain('<li>look-up <code>list[0]</code> <span>far.js:1:15</span></li>');
  });

  test('is found in a very long line', async () => {
    const source = `${IMPORT}export const f = specialize((o, x) => [o.first, ${'x, '.repeat(300)}o.last], {});`;
    scratch.write('long.js', source);
    plant(
      [
        ['look-up', /o\.first/],
        ['look-up', /o\.last/],
      ],
      source,
    );
    const rows = (await explain('--check', 'long.js')).stdout.split('\n').slice(2, 6);
    const marked = [0, 2].map((i) => rows[i].slice(rows[i + 1].indexOf('^'), rows[i + 1].lastIndexOf('^') + 1));
    expect(marked).toEqual(['o.first', 'o.last']);
    expect(rows[0].length).toBeLessThan(200);
  });

  test('is shown only under the variants that have it', async () => {
    const template = '(o, x) => {\n  if (o.on) x.a();\n  if (o.more && x.b) x.c();\n}';
    const table = '{ known: { on: true }, one: { on: process.env.A }, two: { on: false, more: process.env.B } }';
    scratch.write('each.js', `${IMPORT}export default specialize.each(${template}, ${table});`);
    const [{ variants }] = await report('each.js');
    expect(variants.map(({ stays }) => stays.map(({ text }) => text))).toEqual([[], ['o.on'], ['o.more']]);
    expect(variants[0].misses).toEqual([0, 1]);
    const { stdout } = await explain('each.js');
    expect(stdout.match(/^\w+(?= {2}each)|miss(?= each)/gm)).toEqual(['known', 'one', 'miss', 'two', 'miss']);
  });

  test('is not repeated under a later variant that has the same', async () => {
    const flags = '{ a: { drag }, b: { drag } }';
    const calls = `const drag = process.env.DRAG;\nexport default specialize.each(advance, ${flags});`;
    scratch.write('twice.js', MISS.replace(/export.*/, calls));
    plant([['branch', /drag(?= \?)/]], MISS);
    const { stdout } = await explain('twice.js');
    expect(stdout.match(/\^ branch|as above/g)).toEqual(['^ branch', 'as above']);
  });
});

describe('an accepted miss', () => {
  beforeEach(() => {
    const hidden = '// specialize-ignore\nexport const hidden = specialize(globalThis.template, 1);';
    scratch.write('accepted.js', MISS.replace('export', '// specialize-ignore\nexport') + hidden);
  });

  test('is shown as accepted, also for a call that gave no variant', async () => {
    const { stdout } = await explain('accepted.js');
    expect(stdout).toMatch(/^ {2}accepted accepted\.js:7:49 [^]*\^ branch[^]*^accepted accepted\.js:9:/m);
    expect(await piecesOf('stays accepted', 'accepted.js')).toEqual([['drag']]);
  });

  test('passes --check, in one line', async () => {
    const { stdout, status } = await explain('--check', 'accepted.js');
    expect(status).toBe(0);
    expect(stdout).toMatch(/^(accepted .*\n\n){2}1 variant in 1 file, 2 accepted misses\.\n$/);
  });

  test('is apart from the misses in the JSON', async () => {
    const [{ misses, accepted, variants }] = await report('accepted.js');
    expect(misses).toEqual([]);
    expect(accepted.map(({ loc }) => loc.start.line)).toEqual([7, 9]);
    expect(variants).toMatchObject([{ misses: [], accepted: [0], stays: [{ text: 'drag', accepted: 0 }] }]);
  });
});

test.each([
  [['equation.js', 'absent.js'], '2 variants in 2 files, 1 file not checked because of an error.'],
  [['plain.js'], '0 variants in 1 file, no calls to specialize.'],
])('the summary of %j does not say "no misses"', async (files, summary) => {
  scratch.write('plain.js', 'export const one = 1;');
  expect((await explain('--check', ...files)).stdout).toBe(`${summary}\n`);
});

describe('an unrolled loop', () => {
  const write = (body, call = "specialize(t, { keys: ['a', 'b'], none: [] })") =>
    scratch.write('loop.js', `${IMPORT}function t({ keys, none, on }, o) {\n${body}\n}\nexport default ${call};`);
  const unrolledOf = async () => (await report('loop.js'))[0].variants.map(({ unrolled }) => unrolled.length);

  test.each([
    ['for (const k of keys) {\nif (on) o.f();\no[k]++;\n}', ['for(constkofkeys){', '}'], ['if(on)o.f();']],
    ['let i = 0; while (i < 2) o.f(keys[i++]);', ['while(i<2)'], ['leti=0;']],
    ['keys.forEach((k) => o.f(k));', ['keys.forEach((k)=>);'], []],
    ['return keys.map((k) => (on ? 0 : o[k]));', ['keys.map((k)=>())'], ['on?0:']],
    ['return keys.reduce((n, k) => n + k.length, 0);', ['keys.reduce((n,k)=>,0)'], []],
    ['let n = 0;\nfor (const k of keys) n++;\nreturn n;', ['for(constkofkeys)n++;'], ['letn=0;']],
    ['for (const k of none) o[k]++;', [], ['for(constkofnone)o[k]++;']],
    ['none.forEach((k) => o.f(k));', [], ['none.forEach((k)=>o.f(k));']],
    ['for (const k of o.keys) o.f(k);', [], []],
  ])('is told from pruned code: %j', async (body, unrolled, pruned) => {
    write(body);
    expect(await piecesOf('unrolled', 'loop.js')).toEqual([unrolled]);
    // The first line has the fixed parameter.
    expect((await piecesOf('pruned', 'loop.js'))[0].slice(1)).toEqual(pruned);
  });

  test('is named in the terminal and in the JSON', async () => {
    write('for (const k of keys) o[k]++;');
    expect((await explain('loop.js')).stdout).toContain('\n  unrolled  for (const k of keys) (loop.js:3:1)\n');
    const loc = { file: 'loop.js', start: { line: 3, column: 0 }, end: { line: 3, column: 29 } };
    expect((await report('loop.js'))[0].variants[0].unrolled).toEqual([{ text: 'for (const k of keys)', loc }]);
  });

  test.each(['for (const k of keys) o[k]++;', 'keys.forEach((k) => o[k]++);'])(
    'is so only in the variants where it ran: %s',
    async (loop) => {
      const table =
        "{ a: { on: 1, keys: ['a'] }, b: { on: 1, keys: [] }, c: { keys: ['c'] }, d: { on: 1, keys: held } }";
      write(`if (on) ${loop}`, `specialize.each(t, ${table})`);
      expect(await unrolledOf()).toEqual([1, 0, 0, 0]);
    },
  );
});

describe('for scripts', () => {
  test('--json', async () => {
    const [equation, miss] = await report('equation.js', 'miss.js');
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
      accepted: [],
      stays: [],
      unrolled: [],
    });
    expect(miss.variants[0].misses).toEqual([0]);
    expect(miss.misses).toMatchObject([
      { code: 'unknown-flag', remedy: expect.stringContaining('specialize.select'), loc: { start: at(6, 48) } },
    ]);
  });

  test('--json stays JSON when a file fails', async () => {
    const { stdout, status } = await explain('--json', 'absent.js', 'equation.js');
    expect(status).toBe(2);
    expect(JSON.parse(stdout).files).toMatchObject([{ error: { code: 'unreadable' } }, { error: null }]);
  });

  test('--check exits with 1 on any miss, and prints only misses', async () => {
    expect(await explain('--check', 'equation.js')).toMatchObject({
      status: 0,
      stdout: '2 variants in 1 file, no misses.\n',
    });
    const { status, stdout } = await explain('--check', 'equation.js', 'miss.js');
    expect(status).toBe(1);
    expect(stdout).toContain('unknown-flag');
    expect(stdout).not.toContain('shifted');
    expect(run(['explain', '--check', '--json', 'miss.js']).status).toBe(1);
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
  ])('%j', (args, message) => {
    const { stderr, status } = run(args);
    expect(stderr).toContain(message);
    expect(stderr).not.toMatch(/^\s+at /m);
    expect(status).toBe(2);
    expect(fs.readFileSync(scratch.resolve('equation.js'), 'utf8')).toBe(EQUATION);
  });

  test.each([
    [['wide.js'], 'Cannot read wide.js: it is UTF-16'],
    [['broken.js'], 'broken.js:2:11 syntax error: Unexpected token'],
    [['misuse.js'], 'misuse.js:2:22 not-a-function'],
    [['--config-file', 'absent.json', 'equation.js'], 'The Babel config does not load'],
  ])('for a file that fails: %j', async (args, message) => {
    scratch.write('broken.js', `${IMPORT}const x = ;`);
    scratch.write('wide.js', Buffer.from(`\uFEFF${EQUATION}`, 'utf16le'));
    scratch.write('misuse.js', `${IMPORT}const f = specialize(42);`);
    const { stderr, status } = await explain(...args);
    expect(stderr).toContain(message);
    expect(stderr).not.toMatch(/^\s+at /m);
    expect(status).toBe(2);
  });

  test('for a file with no calls', async () => {
    scratch.write('plain.js', 'export const one = 1;');
    expect((await explain('--check', 'plain.js')).status).toBe(0);
    expect((await explain('plain.js')).stdout).toContain('plain.js: no calls to specialize.');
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
  ])('%s', async (name, source, code) => {
    scratch.write(name, `\uFEFF${IMPORT}${source}`);
    expect(await report(name)).toMatchObject([
      { error: null, variants: [{ name: 'f', code: expect.stringContaining(code) }] },
    ]);
  });
});

describe('with a Babel config', () => {
  test("the plugin's limits hold, but every miss is shown and no other transform runs", async () => {
    scratch.write(
      'sum.js',
      `${IMPORT}export const f = specialize((keys, o) => { for (const k of keys) o[k]++; }, ['a', 'b']);`,
    );
    configure({
      presets: ['@babel/preset-env'],
      plugins: [['specialize', { onMissed: 'ignore', limits: { unroll: 1 } }]],
    });
    const [sum, equation] = await report('sum.js', 'equation.js');
    expect(codesOf(sum)).toEqual(['over-budget']);
    expect(equation.variants[1].code).toContain('a ** c');
    expect((await report('--no-config', 'sum.js'))[0].variants[0].code).toContain('o.b++');
  });

  test('a wrong option is reported as the build would', async () => {
    configure({ plugins: [['specialize', { onMised: 'warn' }]] });
    expect(await explain('equation.js')).toMatchObject({ status: 2, stderr: expect.stringContaining('`onMissed`') });
  });

  test("the macro's options hold", async () => {
    scratch.write(
      'macro.js',
      `${IMPORT.replace('runtime', 'macro')}export const f = specialize.each((k, o) => o[k], ['a', 'b']);`,
    );
    expect((await report('macro.js'))[0].variants.map(({ name }) => name)).toEqual(['a', 'b']);
    configure({ plugins: [['macros', { specialize: { limits: { variants: 1 } } }]] });
    expect((await explain('macro.js')).stderr).toContain('too-many-variants');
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

  test('is followed, as an adapter does', async () => {
    expect(await report('main.js')).toMatchObject([{ variants: [{ template }], misses: [] }]);
  });

  test('is followed only as far as the configured plugin would', async () => {
    configure({ plugins: ['specialize'] });
    expect(await explain('--check', 'main.js')).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('`modules`'),
    });
    configure({ plugins: [['specialize', { modules: ['lib'] }]] });
    expect(await report('main.js')).toMatchObject([{ variants: [{ template }], misses: [] }]);
  });
});

test('the API is followed through a barrel', async () => {
  scratch.write('api.js', IMPORT.replace('import', 'export'));
  scratch.write('main.js', EQUATION.replace('babel-plugin-specialize/runtime', './api.js'));
  expect((await report('main.js'))[0].variants.map(({ name }) => name)).toEqual(['shifted', 'raised']);
});

test('it reads the syntax that the adapters do', async () => {
  const typed = `import { Shape } from './shape' assert { type: 'json' };
    const Shape = 1;
    export @mark class A { @mark ['b'](@mark c: Shape) {} }`;
  scratch.write('main.ts', EQUATION + typed);
  expect((await report('main.ts'))[0].variants).toHaveLength(2);
});

test('every fixture can be explained and drawn', () => {
  const fixtures = `${__dirname}/../fixtures`;
  const inputs = fs.readdirSync(fixtures, { recursive: true }).filter((name) => /\binput\.\w+$/.test(name));
  const page = scratch.resolve('out/page.html');
  const { status, stderr } = runCommand(fixtures, ['explain', '--no-config', '--html', page, ...inputs]);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(fs.readFileSync(page, 'utf8').match(/role="tabpanel"/g).length).toBeGreaterThan(inputs.length);
});
