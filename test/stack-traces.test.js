// Real stack traces, from `node --enable-source-maps`.
const { createScratch } = require('./support/scratch');
const { framesOf, positionOf } = require('./support/frames');
const { compile } = require('./support/babel');

const scratch = createScratch();
afterAll(() => scratch.remove());

const IMPORT = "import { specialize } from 'babel-plugin-specialize/runtime';\n";

function trace(body) {
  const source = IMPORT + body;
  const filename = scratch.write('main.ts', source);
  const { code } = compile(source, filename, { sourceMaps: 'inline' });
  return {
    frames: framesOf(scratch.write('main.mjs', code)),
    at: (text) => `main.ts:${positionOf(source, text)}`,
  };
}

const TEMPLATE = `
interface Options { checked: boolean }

function divide({ checked }: Options, a: number, b: number): number {
  if (checked) {
    if (b === 0)   throw new RangeError('division by zero');
  }
  return a / b;
}
`;

test("a frame has the variant's name and the template's line and column", () => {
  const { frames, at } = trace(`${TEMPLATE}
export const safeDivide = specialize(divide, { checked: true });
safeDivide(1, 0);`);
  expect(frames[0]).toEqual({ name: 'safeDivide', position: at('new RangeError') });
  expect(frames[1].position).toBe(at('safeDivide(1, 0)'));
});

test.each([
  ['a property', 'const { safe } = { safe: specialize(divide, { checked: true }) }; safe(1, 0);', 'safe'],
  ['a class field', 'class A { field = specialize(divide, { checked: true }) } (0, new A().field)(1, 0);', 'field'],
  ['an assignment', 'let later; later = specialize(divide, { checked: true }); later(1, 0);', 'later'],
  ['a held value', 'const held = specialize(divide, { checked: true }, Math.random()); held(0);', 'held'],
  ['a key of each', 'const { on } = specialize.each(divide, { on: { checked: true } }); on(1, 0);', 'on'],
  [
    'a key that is no identifier',
    "const all = specialize.each(divide, { 'very safe': { checked: true } }); (0, all['very safe'])(1, 0);",
    'very safe',
  ],
  ['no name of its own', 'specialize(divide, { checked: true })(1, 0);', /^divide.*checked/i],
  ['select', 'specialize.select(divide, { checked: [true, false] })({ checked: true })(1, 0);', /^divide.*checked/i],
])('the name of a variant with %s', (_, use, name) => {
  const { frames, at } = trace(TEMPLATE + use);
  expect(frames[0]).toEqual({
    name: typeof name === 'string' ? name : expect.stringMatching(name),
    position: at('new RangeError'),
  });
});

test.each([
  ['an arrow', 'const t = (key: string, o: any) => o[key].deep;', 'variant({})'],
  ['a function expression', 'const t = function named(key: string, o: any) { return o[key].deep; };', 'variant({})'],
  ['an async function', 'async function t(key: string, o: any) { await 0; return o[key].deep; }', 'await variant({})'],
  ['a generator', 'function* t(key: string, o: any) { yield o[key].deep; }', 'variant({}).next()'],
])("the engine's own error in %s", (_, template, call) => {
  const { frames, at } = trace(`${template}\nconst variant = specialize(t, 'a');\n${call};`);
  expect(frames[0]).toEqual({ name: 'variant', position: at('deep') });
});

test('each copy of an unrolled body maps to the one line of the template', () => {
  const { frames, at } = trace(`
function requireKeys(keys: string[], record: object) {
  for (const key of keys) {
    if (!(key in record)) throw new Error(key);
  }
}
const checkUser = specialize(requireKeys, ['id', 'name', 'email']);
checkUser({ id: 1, name: 2 });`);
  expect(frames[0]).toEqual({ name: 'checkUser', position: at('new Error') });
});

test("an inlined callback maps to its own line, in the variant's frame", () => {
  const { frames, at } = trace(`
function sum(measure: (row: any) => number, rows: unknown[]) {
  let total = 0;
  for (const row of rows) total += measure(row);
  return total;
}
const totalPrice = specialize(sum, (row) =>
      row.item.price);
totalPrice([{}]);`);
  expect(frames[0]).toEqual({ name: 'totalPrice', position: at('price)') });
});

test("an inlined helper maps to its own line, in the variant's frame", () => {
  const { frames, at } = trace(`
function expectType(type: string, value: unknown) {
  if (typeof value !== type) throw new TypeError(type);
}
function check(schema: Record<string, string>, record: any) {
  for (const [key, type] of Object.entries(schema)) expectType(type, record[key]);
}
const checkUser = specialize(check, { id: 'number', name: 'string' });
checkUser({ id: 1 });`);
  expect(frames[0]).toEqual({ name: 'checkUser', position: at('new TypeError') });
});

test('the frame of a helper variant tells which variant ran', () => {
  const { frames, at } = trace(`
function visit(type: string, node: unknown): void {
  if (Array.isArray(node)) for (const child of node) visit(type, child);
  else if (typeof node !== type) throw new TypeError(type);
}
function check(type: string, document: { body: unknown }) {
  visit(type, document.body);
}
const checkNumbers = specialize(check, 'number');
const checkStrings = specialize(check, 'string');
checkNumbers({ body: [[1]] });
checkStrings({ body: [[1]] });`);
  expect(frames[0]).toEqual({ name: expect.stringMatching(/string/i), position: at('new TypeError') });
  expect(frames[1].position).toBe(at('visit(type, child)'));
  expect(frames.map((frame) => frame.name)).toContain('checkStrings');
});

test("a factory's inner function keeps its name and position", () => {
  const { frames, at } = trace(`
function createParser(strict: boolean) {
  return function parse(text: string) {
    if (strict && text === '') throw new Error('empty');
  };
}
const parse = specialize(createParser, true)();
parse('');`);
  expect(frames[0]).toEqual({ name: 'parse', position: at('new Error') });
});
