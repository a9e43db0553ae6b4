// Programs for test/misses.test.js. Each stands below a line that imports `specialize`.

/** Each has one miss, and `edits` do what its remedy says. */
const MISSED = [
  {
    name: 'an instance of an exported class',
    source: `export class O { fast = true }
specialize((o, x) => (o.fast ? x : -x), new O());`,
    code: 'not-folded',
    cause: /instance of a class that other code can reach/,
    remedy: /specialize.constant/,
    edits: [['new O())', 'specialize.constant(new O()))']],
  },
  {
    name: 'an exported result of a builder',
    source: `class O { tests = []; min(n) { this.tests.push((x) => x >= n); return this; } }
export const o = new O().min(1);
specialize((o, x) => o.tests.every((test) => test(x)), o);`,
    code: 'not-folded',
    cause: /other code can reach/,
    remedy: /specialize.constant/,
    edits: [['new O().min(1)', 'specialize.constant(new O().min(1))']],
  },
  {
    name: 'an exported instance of a function',
    source: `function O(on) { this.fast = on }
export const o = new O(true);
specialize((o, x) => (o.fast ? x : -x), o);`,
    code: 'not-folded',
    cause: /other code can reach/,
    remedy: /specialize.constant/,
    edits: [['-x), o)', '-x), specialize.constant(o))']],
  },
  {
    name: 'the static fields of an exported class',
    source: `export class C { static flags = { fast: true } }
specialize((c, x) => (c.flags.fast ? x : 0), C);`,
    code: 'not-folded',
    cause: /is a class that other code can reach/,
    remedy: /specialize.constant/,
    edits: [['0), C)', '0), specialize.constant(C))']],
  },
  {
    name: 'a class that is patched',
    source: `class O { fast() { return true } }
O.prototype.fast = () => false;
specialize((o, x) => (o.fast() ? x : -x), specialize.constant(new O()));`,
    code: 'not-folded',
    cause: /may patch/,
    remedy: /only with `new`/,
    edits: [['O.prototype.fast = () => false;', '']],
  },
  {
    name: 'a constructor with an effect',
    source: `class O { constructor() { this.fast = true; console.log('made'); } }
specialize((o, x) => (o.fast ? x : -x), new O());`,
    code: 'not-folded',
    cause: /does more than fill it/,
    remedy: /outside it/,
    edits: [["console.log('made'); ", '']],
  },
  {
    name: 'a class with a static block',
    source: `class O { fast = true; static {} }
specialize((o, x) => (o.fast ? x : -x), new O());`,
    code: 'not-folded',
    cause: /a static block/,
    remedy: /without these/,
    edits: [[' static {}', '']],
  },
  {
    name: 'a base class that is not known',
    source: `class O extends EventTarget { fast = true }
specialize((o, x) => (o.fast ? x : -x), new O());`,
    code: 'not-folded',
    cause: /extends something/,
    remedy: /no such base/,
    edits: [[' extends EventTarget', '']],
  },
  {
    name: 'a method with a private name',
    source: `export class W { #v = 1; step(on) { return on ? this.#v : 0; } v() { return this.#v; } }
specialize(W.prototype.step, true);`,
    code: 'unsupported-syntax',
    cause: /cannot leave its class/,
    remedy: /method of its own/,
    edits: [['this.#v : 0', 'this.v() : 0']],
  },
  {
    name: 'an exported Map',
    source: `export const M = new Map([['a', 1]]);
specialize((m, x) => { for (const [k, v] of m) x[k] = v }, M);`,
    code: 'changeable-data',
    cause: /imports it/,
    remedy: /specialize.constant/,
    edits: [["new Map([['a', 1]])", "specialize.constant(new Map([['a', 1]]))"]],
  },
  {
    name: 'exported data that is no literal',
    source: `export const FLAGS = Object.fromEntries([['on', true]]);
specialize((flags, x) => (flags.on ? x : 0), FLAGS);`,
    code: 'changeable-data',
    cause: /imports it/,
    remedy: /specialize.constant/,
    edits: [["Object.fromEntries([['on', true]])", "specialize.constant(Object.fromEntries([['on', true]]))"]],
  },
  {
    name: 'an object that is filled after other code has run',
    source: `const M = {}; console.log('a'); M.a = true;
specialize((m, x) => m.a ? x : 0, M);`,
    code: 'changeable-data',
    cause: /is changed at line 2/,
    remedy: /one expression/,
    edits: [["{}; console.log('a'); M.a = true", "{ a: true }; console.log('a')"]],
  },
  {
    name: 'a built-in with no model',
    source: `specialize((text, x) => (text.normalize() === 'a' ? x : 0), 'a');`,
    code: 'not-folded',
    cause: /normalize/,
    remedy: /pass it as a flag/,
    edits: [
      ["text.normalize() === 'a'", 'text'],
      ["0), 'a'", '0), true'],
    ],
  },
  {
    name: 'a function that passes `arguments` on',
    source: `function pick(on) { console.log(arguments); return on ? 1 : 0 }
specialize((o, x) => pick(o, x), true);`,
    code: 'not-followed',
    cause: /with `arguments`/,
    remedy: /named or rest/,
    edits: [['(on) { console.log(arguments)', '(on, x) { console.log(on, x)']],
  },
  {
    name: 'a counter that other code uses',
    source: `let next = 0;
export const define = () => ({ bit: 1 << next++ });
const A = define();
specialize((kind, x) => x & kind.bit, A);`,
    code: 'not-folded',
    cause: /is a counter/,
    remedy: /literal/,
    edits: [
      ['() => ({ bit: 1 << next++ })', '(n) => ({ bit: 1 << n })'],
      ['define();', 'define(0);'],
    ],
  },
  {
    name: 'an inexact function that is tested',
    source: `specialize((angle, x) => (Math.sin(angle) > 0 ? x : 0), 2);`,
    code: 'not-folded',
    cause: /Math.sin.*branch/,
    remedy: /pass it as a flag/,
    edits: [
      ['Math.sin(angle) > 0', 'angle'],
      ['0), 2', '0), true'],
    ],
  },
  {
    name: 'a call in a loop that is not known',
    source: `const OPS = { a: (x) => x, b: (x) => -x };
const run = (name, x) => OPS[name](x);
for (const name of process.argv) specialize(run, name);`,
    code: 'unknown-flag',
    cause: /each iteration/,
    remedy: /specialize.each/,
    edits: [['for (const name of process.argv) specialize(run, name);', "specialize.each(run, ['a', 'b']);"]],
  },
  {
    name: 'a run-time key that is read only sometimes',
    source: `const MODES = { a: { fast: true }, b: { fast: false } };
specialize((modes, key, x) => x && (modes[key].fast ? x : -x), MODES);`,
    code: 'run-time-choice',
    cause: /branch at line 3/,
    remedy: /specialize.each/,
    edits: [['specialize((modes, key, x) => x && (modes[key].fast', 'specialize.each((mode, x) => x && (mode.fast']],
  },
  {
    name: 'a setter',
    source: `specialize((o, x) => (o.fast ? x : -x), { fast: true, set slow(on) { this.fast = !on } });`,
    code: 'not-folded',
    cause: /has a setter/,
    remedy: /literal of their own/,
    edits: [[', set slow(on) { this.fast = !on }', '']],
  },
  {
    name: 'a bound function',
    source: `function g(o, x) { return o.a ? x : 0 }
specialize((h, x) => h(x), g.bind(null, {a:1}));`,
    code: 'not-folded',
    cause: /bound function/,
    remedy: /in place of `bind`/,
    edits: [['g.bind(null, ', 'specialize(g, ']],
  },
  {
    name: 'an exported constant of the template',
    source: `export const KEYS = ['a','b'];
specialize((n, x) => { for (const k of KEYS) x[k] = n }, 1);`,
    code: 'changeable-data',
    cause: /any module that imports it/,
    remedy: /mark `KEYS`/,
    edits: [['export const KEYS', '/** @type {const} */ export const KEYS']],
  },
  {
    name: 'a count from the environment',
    source: `specialize((n, x) => { for (let i = 0; i < n; i++) x[i]++ }, Number(process.env.N));`,
    code: 'unknown-flag',
    cause: /loop at line 2/,
    remedy: /specialize.select/,
    edits: [
      ['specialize(', 'specialize.select('],
      ['Number(process.env.N))', '[2, 3])(Number(process.env.N))'],
    ],
  },
  {
    name: 'a tagged template',
    source: `const tag = (strings) => strings;
specialize((parts, x) => parts.map((key) => x[key]), tag\`a\`);`,
    code: 'not-folded',
    cause: /tagged template/,
    remedy: /as a function/,
    edits: [['tag`a`', "tag(['a'])"]],
  },
  {
    name: 'holes',
    source: `specialize((list, x) => list.map((n) => n * x), [1, , 3]);`,
    code: 'not-folded',
    cause: /has holes/,
    remedy: /undefined/,
    edits: [[', ,', ', undefined,']],
  },
  {
    name: 'a rest parameter',
    source: `specialize((...all) => (all.at(0) ? all[1] : 0), true);`,
    code: 'not-folded',
    cause: /mixes it/,
    remedy: /of its own/,
    edits: [['(...all) => (all.at(0) ? all[1] : 0)', '(on, ...all) => (on ? all[0] : 0)']],
  },
  {
    name: 'a spread',
    source: `function sum(on, ...xs) { return on ? xs.length : 0; }
specialize((on, xs) => sum(on, ...xs), true);`,
    code: 'not-followed',
    cause: /spread of unknown length/,
    remedy: /array itself/,
    edits: [
      ['on, ...xs) {', 'on, xs) {'],
      ['sum(on, ...xs),', 'sum(on, xs),'],
    ],
  },
  {
    name: 'nested data that escapes',
    source: `const SHAPE = { a: { on: true }, b: { on: false } };
keep(SHAPE);
specialize((shape, x) => (shape.a.on || shape.b.on ? x : 0), SHAPE);`,
    code: 'changeable-data',
    cause: /gets it at line 3/,
    remedy: /mark `SHAPE`/,
    edits: [['const SHAPE', '/** @type {const} */ const SHAPE']],
  },
  {
    name: 'data that is written',
    source: `const FLAGS = { on: true };
export const off = () => { FLAGS.on = false; };
specialize((flags, x) => (flags.on ? x : 0), FLAGS);`,
    code: 'changeable-data',
    cause: /is changed at line 3/,
    remedy: /change a copy/,
    edits: [['FLAGS.on = false;', 'const copy = { ...FLAGS }; copy.on = false;']],
  },
  {
    name: 'a template in an exported object',
    source: `export const tools = { scale: (k, x) => k * x };
specialize(tools.scale, 2);`,
    code: 'template-not-visible',
    cause: /object that may be changed/,
    remedy: /mark `tools`/,
    edits: [['export const tools', '/** @type {const} */ export const tools']],
  },
  {
    name: 'flags of a function that fills a table',
    source: `export const CRC = { poly: 0xedb88320 };
function makeTable({ poly }) {
  const table = new Uint32Array(256);
  for (let n = 0; n < 256; n++) table[n] = poly ? n ^ poly : n;
  return table;
}
specialize(makeTable, CRC);`,
    code: 'changeable-data',
    cause: /imports it/,
    remedy: /mark `CRC`/,
    edits: [['export const CRC', '/** @type {const} */ export const CRC']],
  },
];

/** What is held on purpose. */
const QUIET = [
  ['the console', `specialize((log, on, x) => { if (on) log.info(x); return x }, console, true);`],
  [
    'a logger that a package makes',
    `import pino from 'pino';
const log = pino({level:'info'});
specialize((log, x) => { log.info(x); return x }, log);`,
  ],
  [
    'a logger of a class',
    `class L { lines = []; constructor(p) { this.p = p } log(m) { this.lines.push(this.p + m) } }
specialize((l, x) => { l.log(x); return x }, new L('a'));`,
  ],
  [
    'a logger among the flags',
    `export const logger = { lines: [], log(m) { this.lines.push(m) } };
specialize((o, x) => { o.logger.log(x); return o.on ? x : 0 }, {logger, on: true});`,
  ],
  ['a cache', `specialize((c, k) => { if (!c.has(k)) c.set(k, k*2); return c.get(k) }, new Map());`],
  [
    'a cache with a first entry',
    `const C = new Map([[0, 1]]);
specialize((c, k) => { if (c.size > 9) c.clear(); if (!c.has(k)) c.set(k, k*2); return c.get(k) }, C);`,
  ],
  [
    'an object as a cache',
    `const C = {0: 1};
specialize((c, k) => c[k] ??= k * 2, C);`,
  ],
  [
    'a cache from a package',
    `import {LRU} from 'lru';
specialize((c, k) => { let v = c.get(k); if (v === undefined) c.set(k, v = k*2); return v }, new LRU({max: 9}));`,
  ],
  [
    'parameters',
    `export const make = (list, n, o) => specialize((list, n, o, x) => { for (const h of list) h(x); for (let i=0;i<n;i++) x++; return x * o.scale }, list, n, o);`,
  ],
  [
    'a pattern or a set that is asked about run-time values',
    `const RE = /a/g; const S = new Set(['a', 1n]);
specialize((re, s, x) => re.test(x) && s.has(x) && x.replace(RE, ''), /b/y, S);`,
  ],
  [
    'the time, and chance',
    `specialize((n, x) => { if (Date.now() > n || Math.random() < n || new Date().getDay() === n || performance.now() > n) return x }, 1);`,
  ],
  [
    'a table of numbers',
    `const T = new Uint32Array(256); for (let i=0;i<256;i++) T[i] = i*i;
specialize((t, x) => t[x & 255] ^ T[x >> 8], T);`,
  ],
  [
    'a field of any row',
    `specialize((rows, i, x) => rows[i].price * x + rows[i].tax, [{price:1,tax:2},{price:2,tax:3}]);`,
  ],
  [
    'a table of handlers',
    `specialize((ops, k, x) => { const h = ops[k]; if (!h) throw 1; return h(x) }, {a: x=>x, b: x=>-x});`,
  ],
  [
    'statistics',
    `const stats = {n: 0};
export function reset() { stats.n = 0 }
specialize((on, x) => { if (stats.n > 3) return 0; if (on) stats.n++; return x }, true);`,
  ],
  [
    'what is allocated on each call',
    `specialize((n, x) => { const a = new Float64Array(n), b = new Array(n).fill(0), c = Array(n), s = new Set(); for (let i = 0; i < a.length; i++) a[i] = x; if (b[0] || s.size) c[0] = 1; return [a,b,c] }, 1000);`,
  ],
  [
    'a formatter',
    `const F = new Intl.NumberFormat('en');
specialize((fmt, x) => fmt.format(x), F);`,
  ],
  [
    'an instance that counts',
    `class C { n = 0; inc() { if (this.n > 3) this.n = 0; return ++this.n } }
specialize((c, x) => c.inc() + (c.n ? x : 0), new C());`,
  ],
  [
    'a closure with state',
    `function rng(seed) { return () => (seed = seed * 16807 % 2147483647) }
const r = rng(1);
specialize((r, x) => r() > 5 ? x : 0, r);`,
  ],
  [
    'a buffer',
    `const buf = new DataView(new ArrayBuffer(8));
specialize((b, x) => { b.setFloat64(0, x); return b.getUint32(0) ? 1 : 0 }, buf);`,
  ],
  [
    'an emitter',
    `import {EventEmitter} from 'node:events';
specialize((e, name, x) => e.emit(name, x), new EventEmitter(), 'a');`,
  ],
  [
    'a logger with a level',
    `class Logger { level = 'info'; info(m) { if (this.level !== 'off') console.log(m); } }
const log = new Logger();
function charge({ fee, log }, n) { log.info('charge'); return fee ? n + fee : n; }
specialize(charge, { fee: 2, log });`,
  ],
  [
    'a histogram',
    `class Hist { constructor(b) { this.b = b; this.c = b.map(() => 0); } observe(v) { this.b.forEach((x, i) => { if (v <= x) this.c[i]++; }); } }
function rec({ hist, ms }, t) { hist.observe(ms ? t : t * 1000); }
specialize(rec, { hist: new Hist([1, 5]), ms: true });`,
  ],
  [
    'a generator of ids',
    `function* ids() { let i = 0; for (;;) yield i++; }
function id({ ids, prefix }) { return (prefix || 'n') + ids.next().value; }
specialize(id, { ids: ids(), prefix: 'u' });`,
  ],
  [
    'a counter that returns itself',
    `class C { n = 0; inc() { this.n++; return this; } } specialize((c, x) => { c.inc(); return c.n > 3 ? x : -x; }, new C());`,
  ],
  [
    'state that a base class writes',
    `class B { n = 0; inc() { this.n++; } } class C extends B {} specialize((c, x) => { c.inc(); return c.n > 3 ? x : -x; }, new C());`,
  ],
  [
    'state behind a getter',
    `class S { items = []; put(x) { this.items.push(x); } get size() { return this.items.length; } } specialize((s, x) => { s.put(x); return s.size > 3 ? x : -x; }, new S());`,
  ],
  [
    'a random generator of a class',
    `class R { s = 1; next() { return this.s = this.s * 16807 % 2147483647; } } specialize((r, x) => r.next() > 5 ? x : -x, new R());`,
  ],
  [
    'a store in a closure',
    `function store() { let v = false; return { get: () => v, put(x) { v = x; } }; } export const s = store(); specialize((k, x) => s.get() ? x : k, 5);`,
  ],
  [
    'state that is assigned in one go',
    `const state = { on: false }; export function set(p) { Object.assign(state, p); } specialize((k, x) => state.on ? x * k : x, 2);`,
  ],
  [
    'a URL that is added to',
    `specialize((base, x) => { const u = new URL(base); u.searchParams.append('q', x); return u.href.length > 100 ? null : u.href; }, 'https://a.b/');`,
  ],
  [
    'a file that is read',
    `import { readFileSync } from 'node:fs'; specialize((enc, p) => readFileSync(p, enc), 'utf8');`,
  ],
  ['a request', `specialize((init, url) => fetch(url, init), { method: 'POST' });`],
];

/** What looks like that, and is not. */
const NOT_QUIET = [
  [
    'the last operand of a test',
    `specialize((fast, x) => { if (x > 0 && fast) return x; return -x; }, process.env.FAST);`,
  ],
  [
    'a method that is only named like a mutator',
    `export class V { constructor(f) { this.fast = f; } add(a, b) { return a + b; } } specialize((v, x) => v.fast ? v.add(x, 1) : x, new V(true));`,
  ],
  [
    'a set whose copy is sorted',
    `export const S = new Set([2, 1]); specialize((s, x) => { for (const k of [...s].sort()) x += k; return x; }, S);`,
  ],
  [
    'a flag beside a key that is written',
    `specialize((o, x) => { o.last = x; return o.fast ? x : -x; }, { fast: true });`,
  ],
  ['empty options', `export const o = {}; specialize((o, x) => o.fast ? x : -x, o);`],
  ['a fixed date', `specialize((d, x) => d.getUTCFullYear() > 2000 ? x : -x, new Date('2020-01-01'));`],
  [
    '`call` with a spread',
    `function h(o, x) { return o.fast ? x : -x; }
specialize((o, ...x) => h.call(null, o, ...x), { fast: true });`,
  ],
  [
    'a template from a wrapper',
    `const timed = g => (...a) => { console.log('t'); return g(...a); };
const area = timed((o, r) => o.circle ? 3.14 * r * r : r * r);
specialize(area, { circle: true });`,
  ],
];

module.exports = { MISSED, NOT_QUIET, QUIET };
