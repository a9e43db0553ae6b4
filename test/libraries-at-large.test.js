// Every function of several libraries goes through the evaluator with one argument fixed, and its variant is called.
const fs = require('node:fs');
const vm = require('node:vm');
const acorn = require('acorn');
const fc = require('fast-check');
const { argumentLists, outcome, show } = require('./support/compare-libraries');
const { load, specializeLibrary } = require('./support/libraries');

const VALUES = [
  'true',
  '0',
  "'name'",
  '[1, 2]',
  'undefined',
  '{ type: 1, length: 2 }',
  'null',
  '(v) => v',
  '3',
  'false',
];
// Longer functions are the libraries' own module wrappers, whose contents are covered one by one.
const LONGEST = 10_000;

/** Puts `keep(label, specialize(f, ...))` beside each function, and leaves the library working. */
function besideEveryFunction({ text, insert }) {
  let count = 0;
  function keep(template, { params, loc }) {
    count++;
    const open = '__, '.repeat(Math.floor(count / VALUES.length) % params.length);
    return `keep('${count} at line ${loc.start.line}', specialize(${template}, ${open}${VALUES[count % VALUES.length]}))`;
  }

  return {
    Function(path) {
      const { node } = path;
      if (node.params.length === 0 || node.end - node.start > LONGEST) return;
      // Its inner functions are evaluated as part of it.
      path.skip();
      if (path.isFunctionDeclaration()) {
        if (path.inList) insert(node.start, `${keep(node.id.name, node)};`);
      } else if (path.isExpression()) {
        insert(node.start, `(${keep(text(node), node)}, `);
        insert(node.end, ')');
      } else if (path.isClassMethod() && !/\bsuper\b/.test(text(node))) {
        const head = `${node.async ? 'async ' : ''}function${node.generator ? '*' : ''}`;
        insert(node.start, `static { ${keep(`${head}(${node.params.map(text)}) ${text(node.body)}`, node)} }`);
      }
    },
  };
}

const PROGRAM = 'class A extends B { #x = /a+/u; async *m({ a = 1 }, ...b) { for await (c of `${a}`) yield c?.[0]; } }';
const MARKDOWN = '# Title\n\n- *one* and [two](a "b")\n- `three`\n\n| a |\n| - |\n| 1 |\n\n> quote\n';

const CALLS_PER_VARIANT = 4;
// Some functions loop for ever on arguments that they were not made for. Such a call is not compared.
const TIMEOUT = 200;

// What may differ between the two, and what would differ between any two runs.
const SET_UP = `
  Function.prototype.toString = () => 'function';
  Error.stackTraceLimit = 0;
  Math.random = () => 0.25;
  Date.now = () => 0;
  globalThis.console = { error() {}, warn() {} };`;
const RUN_TASK = new vm.Script('task()');

/** Loads a library in a realm of its own, since a variant may write to anything that it reaches. */
function instantiate(code, filename, receiversOf) {
  const context = vm.createContext(vm.constants.DONT_CONTEXTIFY);
  vm.runInContext(SET_UP, context);
  const runtime = require.resolve('babel-plugin-specialize/runtime');
  const api = load(fs.readFileSync(runtime, 'utf8'), runtime, {}, context);
  const variants = new Map();
  const library = load(
    code,
    filename,
    { require: () => api, keep: (label, variant) => variants.set(label, variant) },
    context,
  );
  const receivers = receiversOf(library);

  /** Gives nothing if the call does not end. */
  function call(label, args, turn, timeout) {
    const self = receivers[turn % receivers.length]();
    const variant = variants.get(label);
    context.task = () => ({
      ...outcome((...own) => variant.apply(self, own), args),
      self: show(self, 1),
      length: variant.length,
    });
    try {
      return RUN_TASK.runInContext(context, { timeout });
    } catch (error) {
      if (error.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return undefined;
      throw error;
    }
  }
  return { library, variants, call };
}

const wrappers = (_) => [() => _([3, 1, 2]), () => ({ a: 1 })];
const parsers = ({ Parser }) =>
  ['a + b, c', '{ a: [1] }', '(a) => {}', 'if (a) b;'].map((input) => () => {
    const parser = new Parser({ ecmaVersion: 'latest' }, input);
    parser.nextToken();
    return parser;
  });
const markers = ({ Lexer, Parser }) => [
  () => new Lexer().tokenizer,
  () => new Parser().renderer,
  () => new Lexer(),
  () => new Parser(),
];

test.each([
  [
    'underscore/underscore-umd.js',
    100,
    0.65,
    wrappers,
    (_) => [_.groupBy([1, 2, 3], (n) => n % 2), _.template('<%= a %>')({ a: 1 })],
  ],
  [
    'lodash/lodash.js',
    500,
    0.65,
    wrappers,
    (_) => [_.merge({ a: [1] }, { a: [2, 3] }), _([3, 1]).sortBy().map(String).value()],
  ],
  ['acorn/dist/acorn.js', 250, 0.3, parsers, ({ parse }) => parse(PROGRAM, { ecmaVersion: 'latest' })],
  ['marked/lib/marked.umd.js', 100, 0.3, markers, ({ parse }) => parse(MARKDOWN)],
])('%s', (file, fewestVariants, leastReturning, receiversOf, use) => {
  const { filename, original, source, code, variants, diagnostics } = specializeLibrary(file, besideEveryFunction, {
    onMissed: 'ignore',
  });
  expect(variants.length).toBeGreaterThan(fewestVariants);
  expect(diagnostics.filter((diagnostic) => diagnostic.code.includes('internal'))).toEqual([]);

  // Another parser than Babel's, and then the engine, accept the output.
  acorn.parse(code, { ecmaVersion: 'latest' });
  const [law, compiled] = [source, code].map((text) => instantiate(text, filename, receiversOf));
  const usual = JSON.stringify(use(load(original, filename)));
  for (const { library } of [law, compiled]) expect(JSON.stringify(use(library))).toBe(usual);

  const labels = [...law.variants.keys()];
  expect([...compiled.variants.keys()]).toEqual(labels);
  expect(labels.length).toBeGreaterThan(fewestVariants);
  const inputs = fc.sample(argumentLists, { seed: 1, numRuns: labels.length * CALLS_PER_VARIANT });
  let returned = 0;
  inputs.forEach((args, turn) => {
    const label = labels[Math.floor(turn / CALLS_PER_VARIANT)];
    const expected = law.call(label, args, turn, TIMEOUT);
    if (!expected) return;
    const actual = compiled.call(label, args, turn, TIMEOUT * 20);
    // `expect` on every call would take most of the time.
    if (JSON.stringify(actual) !== JSON.stringify(expected))
      expect({ label, ...actual }).toEqual({ label, ...expected });
    if (!expected.result.startsWith('throws')) returned++;
  });
  // Calls that all threw on their first line would agree without showing anything.
  expect(returned / inputs.length).toBeGreaterThan(leastReturning);
});
