// Input that could make an evaluator hang, overflow its stack or fill its heap. Each is built in a process of its own.
const { execFileSync } = require('node:child_process');
const { requireOwn, root } = require('./support/babel');
const { createObserver } = require('./support/observe');
const { createScratch } = require('./support/scratch');

const CHILD = require.resolve('./support/compile-in-child');
// Not a measure of speed: it only ends a hang.
const KILL_AFTER_MS = 60_000;

const scratch = createScratch();
const observer = createObserver();
afterAll(async () => {
  await observer.close();
  scratch.remove();
});

const times = (count, item, separator = '') => Array.from({ length: count }, (_, i) => item(i)).join(separator);

let builds = 0;
const IMPORT = "import { specialize } from 'babel-plugin-specialize/runtime';\n";

function build(source) {
  const input = scratch.write(`input-${++builds}.mjs`, source);
  const output = scratch.resolve(`output-${builds}.mjs`);
  const report = execFileSync(process.execPath, ['--max-old-space-size=512', CHILD, input, output], {
    encoding: 'utf8',
    timeout: KILL_AFTER_MS,
  });
  return { source, input, output, ...JSON.parse(report) };
}

/** A template `t`, specialized on `fixed` and called with `args`. */
const program = (template, fixed, args = '') =>
  `${template}\nconst variant = specialize(t, ${fixed});\nexport default () => variant(${args});`;

// Work that would never end at run time either is behind `if (x)`, and the variant is called without `x`.
const CASES = {
  'an endless known loop': program('function t(n, x) { if (x) while (n > 0) n++; return n; }', 1),
  'an endless empty loop': program('function t(n, x) { if (x) for (;;); return n; }', 1),
  'an endless loop that grows an array': program(
    'function t(n, x) { const a = [n]; if (x) for (const v of a) a.push(v); return a; }',
    1,
  ),
  'an endless loop in an argument': `
    function spin(n) { while (n) n++; }
    export default (x) => x && specialize((n) => n, spin(1));`,
  'endless recursion': program('function up(n) { return up(n + 1); } const t = (n, x) => x && up(n);', 0),
  'exponential recursion': program('function t(n) { return n < 2 ? n : t(n - 1) + t(n - 2); }', 32),
  'exponential recursion that leaves code': program(
    'function t(n, path, x) { return x && n ? t(n - 1, path + "l", x) + t(n - 1, path + "r", x) : path; }',
    '60, ""',
  ),
  'the Ackermann function': program(
    'const a = (m, n) => (m ? a(m - 1, n ? a(m, n - 1) : 1) : n + 1); const t = (m, x) => x && a(m, m);',
    4,
  ),
  'nested unrolling': program(
    `function t(n, x) { let s = 0; ${times(7, (i) => `for (let i${i} = 0; i${i} < n; i${i}++) `)} s += x * i0 + i6; return s; }`,
    6,
    2,
  ),
  'nested run-time loops that each change a known local': program(
    `function t(n, x) { ${times(30, (i) => `let v${i} = n; for (const e${i} of x) { `)} ${times(30, (i) => `v${29 - i}++; }`)} return v0; }`,
    0,
    '[1]',
  ),
  'a chain of helpers that each call the next twice': program(
    `const f0 = (k, x) => x + k; ${times(40, (i) => `const f${i + 1} = (k, x) => f${i}(k, f${i}(k, x));`)}
     const t = (k, x) => x && f40(k, x);`,
    1,
  ),
  'a string that doubles': program('function t(s) { for (let i = 0; i < 28; i++) s += s; return s.length; }', '"a"'),
  'a string that doubles in constants': program(
    `const s0 = 'a'; ${times(28, (i) => `const s${i + 1} = s${i} + s${i};`)} const t = (s, x) => (s + x).length;`,
    's28',
    '"b"',
  ),
  'an array that doubles': program(
    'function t(a, x) { if (x) for (let i = 0; i < 40; i++) a = [...a, ...a].concat(a); return a; }',
    '[1]',
  ),
  'data that doubles by sharing': program(
    `const d0 = [1]; ${times(60, (i) => `const d${i + 1} = [d${i}, d${i}];`)} const t = (d, x) => (x ? [d, \`\${d}\`] : d.length);`,
    'd60',
  ),
  'built-ins asked for huge results': program(
    `const t = (n, x) => x && ['ab'.repeat(n), ''.padEnd(n), Array.from({ length: n }), new Array(n).join('ab'), [...Array(n)]];`,
    '2 ** 27',
  ),
  'a huge array index': program('function t(n, x) { const a = []; a[n] = x; return a.length; }', '2 ** 32 - 2'),
  'a huge bigint power': program('const t = (n, x) => x && [7n ** n, 1n << n];', '900_000_000n'),
  'a bigint that is squared again and again': program(
    'function t(n, x) { if (x) for (let i = 0; i < 40; i++) n *= n; return n; }',
    '3n',
  ),
  'a regular expression that backtracks': program(
    'const t = (s, x) => x && [/^(a+)+$/.test(s), s.replace(/^(a+)+$/, ""), s.split(/^(a+)+$/)];',
    `'${'a'.repeat(60)}!'`,
  ),
  'cyclic constants': `
    export default () => attempt(() => { const a = b, b = a; return specialize((v) => v, a); });`,
  'cyclic data': program(
    'const ring = { size: 1 }; ring.next = ring; function t(node, x) { return x > 0 ? t(node.next, x - 1) : node.size; }',
    'ring',
    3,
  ),
  'variants that are made from each other': `
    export default () => attempt(() => { const a = specialize(b, 1), b = specialize(a, 2); return a(); });`,
  'a template that specializes itself': program(
    'function t(n, x) { return x ? specialize(t, n + 1)(x - 1) : n; }',
    0,
    3,
  ),
  'a template that specializes itself twice': program(
    'function t(n, x) { return x ? specialize(t, n + 1)(x - 1) + specialize(t, n + 2)(x - 1) : n; }',
    0,
    3,
  ),
  'a template that is specialized only inside itself': `
    const once = () => specialize(once), twice = () => [specialize(twice), specialize(twice)];
    export default () => [typeof once()(), twice()[1]().length];`,
  'templates that specialize each other': `
    const a = (n) => [n, specialize(b, 1), specialize(b, 2)], b = (n) => [n, specialize(a, 3), specialize(a, 4)];
    export default () => a(0)[1]()[2]()[0];`,
  'recursion 5,000 deep': program('function t(n, x) { return n ? t(n - 1, x) + x : 0; }', 5000, 2),
  'a chain of 5,000 constants': program(
    `const c0 = 0; ${times(5000, (i) => `const c${i + 1} = c${i} + 1;`)} const t = (n, x) => n + x;`,
    'c5000',
    1,
  ),
  'data 5,000 deep': program(
    `const d0 = null; ${times(5000, (i) => `const d${i + 1} = { next: d${i} };`)}
     function t(node, x) { for (; node; node = node.next) x = [x]; return x.length; }`,
    'd5000',
    1,
  ),
  '5,000 early returns in an inlined helper': program(
    `function find(k, x) { ${times(5000, (i) => `if (x === ${i}) return k + ${i};`)} } const t = (k, x) => [find(k, x)];`,
    1,
    4999,
  ),
  'an expression that grows 5,000 deep': program(
    `function t(k, x) { const stack = [x]; ${times(5000, () => 'stack.push(stack.pop() * k + 1);')} return stack[0]; }`,
    1,
    1,
  ),
  // Babel itself overflows its stack, with no plugin, on text nested much deeper than these.
  'blocks 350 deep': program(`function t(k, x) { ${'if (x >= k) {'.repeat(350)} return k; ${'}'.repeat(350)} }`, 1, 1),
  'a sum 800 deep': program(`const t = (k, x) => x${' + k * x'.repeat(800)};`, 2, 3),
  'an else-if chain 800 deep': program(
    `function t(k, x) { ${times(800, (i) => `if (x === k + ${i}) return ${i};`, ' else ')} }`,
    1,
    800,
  ),
  'a table of 100,000 elements': program(
    'function t(table, x) { let s = table[99_999]; for (const v of table) s += v * x; return [s, table.includes(x), table[x]]; }',
    `[${times(100_000, (i) => i, ',')}]`,
    2,
  ),
  'data that is boxed under many keys': program(
    `const data = { on: { x: 1 } }; let any = data;
     export function mix() { ${times(200, (i) => `any = { k${i}: any };`)} return 0; }
     const t = (d, x) => (d.on.x ? x : 0);`,
    'data',
    1,
  ),
  'many marked constants that are boxed under many keys': program(
    `let any; ${times(300, (i) => `/** @type {const} */ const c${i} = { n: ${i} }; any = c${i};`)}
     export function mix() { ${times(200, (i) => `any = { k${i}: any };`)} return 0; }
     const t = (k, x) => ${times(300, (i) => `c${i}.n`, ' + ')} + k * x;`,
    1,
    1,
  ),
  'costly constants that only pruned code mentions': program(
    `function spin(n) { let s = 0; for (let i = 0; i < 60; i++) for (let j = 0; j < 60; j++) for (let k = 0; k < 9; k++) s += n; return s; }
     ${times(600, (i) => `const c${i} = spin(${i});`)}
     const t = (on, x) => (on ? [${times(600, (i) => `c${i}`, ',')}] : x);`,
    false,
    1,
  ),
  '5,000 functions that call each other': program(
    `const LIMIT = 3; ${times(5000, (i) => `function f${i}(x) { const c = specialize((k) => k + LIMIT, 1); return x ? f${(i + 1) % 5000}(x - 1) : c(); }`)}
     const t = (n, x) => f0(x);`,
    1,
    2,
  ),
  'a costly factory that is called 100 times': `
    const fib = (n) => (n < 2 ? n : fib(n - 1) + fib(n - 2));
    const make = (n) => specialize((k, m) => k + m, n, fib(17 + (n % 2)));
    const all = [${times(100, (i) => `make(${i})`, ',')}];
    export default () => all[99]();`,
  'a table of 20,000 keys': program(
    'function t(table, x) { const out = {}; for (const key in table) out[key] = table[key] + x; return out.k7; }',
    `{${times(20_000, (i) => `k${i}:${i}`, ',')}}`,
    2,
  ),
};

async function expectSame(text) {
  const { source, input, output, error, size, misses } = build(text);
  expect(error).toBeUndefined();
  expect(misses.filter(({ code }) => code.includes('internal'))).toEqual([]);
  expect(size).toBeLessThan(3 * source.length + 100_000);
  const original = await observer.observe(input);
  expect(await observer.observe(output)).toEqual(original);
  return original.results[0];
}

test.each(Object.keys(CASES))('%s', (name) => expectSame(IMPORT + CASES[name]));

describe('a library bundled into the same file', () => {
  function bundled(body) {
    const stdin = { contents: IMPORT + body, resolveDir: root };
    const options = { stdin, bundle: true, write: false, format: 'esm', external: ['babel-plugin-specialize'] };
    return requireOwn('esbuild').buildSync(options).outputFiles[0].text;
  }

  test('TypeBox, whose data goes everywhere', async () => {
    const text = bundled(`
      import { Type } from '@sinclair/typebox';
      import { Check } from '@sinclair/typebox/value';
      const state = Type.Union([Type.Literal('open'), Type.Literal('shut')]);
      const isDoor = specialize(Check, Type.Object({ state, sizes: Type.Array(Type.Number({ minimum: 0 })) }));
      export default () => [isDoor({ state: 'open', sizes: [1] }), isDoor({ state: 'open', sizes: [-1] })];`);
    expect(await expectSame(text)).toBe('[ true, false ]');
  });

  test.each(['const lookup = dereference(schema);', 'const { lookup } = new Validator(schema);'])(
    'a validator that writes to a marked schema: %s',
    async (setUp) => {
      // The bundler would drop the comment.
      const text = `${bundled(`
      import { dereference, validate, Validator } from '@cfworker/json-schema';
      globalThis.unused = [dereference, validate, Validator, specialize];`)}
      /** @type {const} */
      const schema = { properties: { id: { $ref: '#/$defs/id' } }, $defs: { id: { type: 'number' } } };
      ${setUp}
      const isValid = specialize((s, x) => validate(x, s, '2019-09', lookup).valid, schema);
      export default () => [isValid({ id: 1 }), isValid({ id: 'one' })];`;
      expect(await expectSame(text)).toBe('[ true, false ]');
    },
  );
});
