// Programs in which every test is of constant data: some way to make it, a route to the template, and a use.
// So a compiled variant that takes any branch at all has kept such a test, and the build must have said so.
const vm = require('node:vm');
const babel = require('@babel/core');
const fc = require('fast-check');

const FIELDS = "on: true, size: 2, mode: 'b', list: ['a', 'b']";

/** Each gives declarations, and an expression whose value has those fields. */
const MAKERS = [
  ['', `{ ${FIELDS} }`],
  ['', `Object.freeze({ ${FIELDS} })`],
  ['', `{ ${FIELDS}, get other() { return 1; } }`],
  ["const KEY = Symbol('key');", `{ ${FIELDS}, [KEY]: 1 }`],
  ['', `Object.create({ ${FIELDS} })`],
  ['', `{ __proto__: { ${FIELDS} } }`],
  ['', `Object.assign({}, { ${FIELDS} })`],
  ['', `Object.fromEntries(new Map(Object.entries({ ${FIELDS} })))`],
  ['', `JSON.parse('{"on":true,"size":2,"mode":"b","list":["a","b"]}')`],
  [
    '',
    "{ on: Math.sin(1) > 0, size: Math.round(Math.exp(1)), mode: 'B'.toLocaleLowerCase(), list: [...new Set(['a', 'b'])] }",
  ],
  [
    '',
    "{ on: new RegExp('a').test('a'), size: new Uint8Array([2])[0], mode: /b/.exec('b')[0], list: 'a b'.split(new RegExp(' ')) }",
  ],
  [`const BASE = { ${FIELDS} };`, '{ ...BASE, size: 3 }'],
  [`const SHARED = { ${FIELDS} }; keep(SHARED);`, 'SHARED'],
  [`const SHARED = { ${FIELDS} }; keep(SHARED);`, '{ ...SHARED }'],
  [`const BUILT = {}; BUILT.on = true; BUILT.size = 2; BUILT.mode = 'b'; BUILT.list = ['a'];`, 'BUILT'],
  ['class Options { constructor(given) { Object.assign(this, given); } }', `new Options({ ${FIELDS} })`],
  ["class Options { on = true; size = 2; mode = 'b'; list = ['a']; }", 'new Options()'],
  ["class Options { static on = true; static size = 2; static mode = 'b'; static list = ['a']; }", 'Options'],
  [
    'class Options { set(key, value) { this[key] = value; return this; } }',
    "new Options().set('on', true).set('size', 2).set('mode', 'b').set('list', ['a'])",
  ],
  ['function Options(given) { Object.assign(this, given); }', `new Options({ ${FIELDS} })`],
  ['const make = (extra) => ({ ...extra });', `make({ ${FIELDS} })`],
  ['function make() { return arguments[0]; }', `make({ ${FIELDS} })`],
  ['function* make(value) { yield value; }', `make({ ${FIELDS} }).next().value`],
  ['const tag = (strings, value) => value;', `tag\`\${{ ${FIELDS} }}\``],
];

/** Statements that decide on `o`, and change `x`. */
const USES = [
  'if (o.on) x += 1;',
  'x += o.size > 1 ? 1 : 2;',
  'x += o.missing ?? 1;',
  'x += o.on && 1;',
  "switch (o.mode) { case 'a': x += 1; break; case 'b': x += 2; }",
  'for (let i = 0; i < o.size; i++) x += i;',
  'for (const key of o.list) x += key;',
  'o.list.forEach((key) => { x += key; });',
  "if (o.list.includes('a')) x += 1;",
  'const { on, size } = o; if (on && size) x += 1;',
  'if (`${o.mode}!`.length === 2) x += 1;',
  'let left = o.size; while (left-- > 0) x += 1;',
  "if ('on' in o) x += 1;",
  "if (typeof o.size === 'number') x += 1;",
];

/** Each gives declarations, and a template in which `body` gets the data as `o`. */
const ROUTES = [
  (body) => ['', `(o, x) => { ${body} }`],
  (body) => [`function inner(o, x) { ${body} }`, '(data, x) => inner(data, x)'],
  (body) => [`function inner(o, x) { ${body} } const outer = (x, o) => inner(o, x);`, '(data, x) => outer(x, data)'],
  (body) => [`function inner(o, x) { keep(arguments.length); ${body} }`, '(data, x) => inner(data, x)'],
  (body) => [`function* inner(o, x) { ${body} }`, '(data, x) => inner(data, x).next().value'],
  (body) => [`class Runner { static run(o, x) { ${body} } }`, '(data, x) => Runner.run(data, x)'],
  (body) => [`const tools = { run(o, x) { ${body} } };`, '(data, x) => tools.run(data, x)'],
  (body) => ['', `(data, x) => { const o = data; keep(x); ${body} }`],
  (body) => ['', `(data, x) => [data].map((o) => { ${body} })[0]`],
  (body) => ['', `(o, x) => { keep(o); ${body} }`],
  (body) => ['', `(o, x) => { try { ${body} } finally { keep(x); } }`],
];

const PLACES = [
  (data) => ['', data],
  (data) => [`const DATA = ${data};`, 'DATA'],
  (data) => [`const ALL = { data: ${data} };`, 'ALL.data'],
];

const programs = fc
  .tuple(fc.constantFrom(...MAKERS), fc.constantFrom(...PLACES), fc.constantFrom(...ROUTES), fc.constantFrom(...USES))
  .map(([[support, data], place, route, use]) => {
    const [holder, argument] = place(data);
    const [helpers, template] = route(`${use} return x;`);
    const lines = [support, holder, helpers, `exports.run = specialize(${template}, ${argument});`];
    return ["const { specialize } = require('babel-plugin-specialize/runtime');", ...lines.filter(Boolean)].join('\n');
  });

function counting({ types: t }) {
  const counted = (path) =>
    void (
      path.node && path.replaceWith(t.sequenceExpression([t.callExpression(t.identifier('count'), []), path.node]))
    );
  const at = (key) => ({ exit: (path) => counted(path.get(key)) });
  return {
    visitor: {
      'IfStatement|ConditionalExpression|WhileStatement|ForStatement': at('test'),
      LogicalExpression: at('left'),
      SwitchStatement: at('discriminant'),
      ForOfStatement: at('right'),
    },
  };
}

/** Calls the program's variant once. Gives its result, and how many tests it made. */
function run(code) {
  const outcome = { tests: 0 };
  const exports = {};
  const instrumented = babel.transformSync(code, {
    configFile: false,
    babelrc: false,
    sourceType: 'script',
    plugins: [counting],
  }).code;
  vm.compileFunction(instrumented, ['require', 'exports', 'keep', 'count'])(
    require,
    exports,
    () => {},
    () => outcome.tests++,
  );
  outcome.tests = 0;
  outcome.result = exports.run(1);
  return outcome;
}

module.exports = { programs, run };
