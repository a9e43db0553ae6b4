// Every function of several libraries goes through the evaluator with one argument fixed.
const acorn = require('acorn');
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

/** Puts `keep(specialize(f, ...))` beside each function, and leaves the library working. */
function besideEveryFunction({ text, insert }) {
  let count = 0;
  function keep(template, { params }) {
    count++;
    const open = '__, '.repeat(Math.floor(count / VALUES.length) % params.length);
    return `keep(specialize(${template}, ${open}${VALUES[count % VALUES.length]}))`;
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

test.each([
  ['underscore/underscore-umd.js', 100, (_) => [_.groupBy([1, 2, 3], (n) => n % 2), _.template('<%= a %>')({ a: 1 })]],
  ['lodash/lodash.js', 500, (_) => [_.merge({ a: [1] }, { a: [2, 3] }), _([3, 1]).sortBy().map(String).value()]],
  ['acorn/dist/acorn.js', 250, ({ parse }) => parse(PROGRAM, { ecmaVersion: 'latest' })],
  ['marked/lib/marked.umd.js', 100, ({ parse }) => parse(MARKDOWN)],
])('%s', (file, fewestVariants, use) => {
  const { filename, original, code, variants, diagnostics } = specializeLibrary(file, besideEveryFunction, {
    onMissed: 'ignore',
  });
  expect(variants.length).toBeGreaterThan(fewestVariants);
  expect(diagnostics.filter((diagnostic) => diagnostic.code.includes('internal'))).toEqual([]);

  // Another parser than Babel's, and then the engine, accept the output.
  acorn.parse(code, { ecmaVersion: 'latest' });
  const kept = new Set();
  const specialized = load(code, filename, { require, keep: (variant) => kept.add(typeof variant) });
  expect(JSON.stringify(use(specialized))).toBe(JSON.stringify(use(load(original, filename))));
  expect([...kept]).toEqual(['function']);
});
