const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const { gzipSync } = require('node:zlib');
const { __, specialize } = require('babel-plugin-specialize/runtime');
const { minify } = require('terser');

const file = require.resolve('babel-plugin-specialize/runtime');
const list = (...args) => args;
const identity = (value) => value;

describe('specialize', () => {
  test('passes the fixed arguments first, and the same objects each time', () => {
    const fixed = {};
    const variant = specialize(list, fixed, 2);
    expect(variant(3, 4)).toEqual([{}, 2, 3, 4]);
    expect(variant()[0]).toBe(fixed);
  });

  test.each([
    [
      [__, 'x'],
      [1, 2],
      [1, 'x', 2],
    ],
    [
      [__, 'x', __, 'y'],
      [1, 2, 3],
      [1, 'x', 2, 'y', 3],
    ],
    [[__, __, 'x'], [1], [1, undefined, 'x']],
    [['x', __, __], [], ['x']],
    [[__], [], []],
    [[__, 'x'], [__], [__, 'x']],
    [[undefined], [1], [undefined, 1]],
  ])('fixing %p and calling with %p passes %p', (fixed, rest, expected) => {
    const variant = specialize(list, ...fixed);
    expect(variant(...rest)).toStrictEqual(expected);
    expect(variant(...rest)).toStrictEqual(expected);
  });

  test.each([
    [[], 3],
    [[1], 2],
    [[1, 2, 3, 4, 5], 0],
    [[__, 1], 2],
    [[1, __], 2],
    [[__, __, __, 1], 3],
    [[__, __, __, __, 1], 3],
  ])('fixing %p of three parameters leaves a length of %d', (fixed, length) => {
    const variant = specialize((a, b, c, d = 0) => [a, b, c, d], ...fixed);
    expect(Object.getOwnPropertyDescriptor(variant, 'length')).toEqual({
      value: length,
      writable: false,
      enumerable: false,
      configurable: true,
    });
  });

  test.each([undefined, null, 1, 'text', {}])('passes %p as `this` unchanged', (receiver) => {
    function template() {
      'use strict';
      return this;
    }
    expect(specialize(template, 1).call(receiver)).toBe(receiver);
  });

  test('treats every shape alike, with any number of arguments and with or without a `this`', () => {
    function template() {
      'use strict';
      return [this, ...arguments];
    }
    template.call = undefined;
    // In binary, without its first digit, each number is a shape of up to five positions.
    for (let shape = 1; shape < 64; shape++) {
      const digits = [...shape.toString(2).slice(1).replace(/0+$/, '')];
      const fixed = digits.map((digit, i) => (digit === '1' ? `fixed ${i}` : __));
      const variant = specialize(template, ...fixed);
      for (let count = 0; count < 8; count++) {
        const [given, rest] = [[...Array(count).keys()], [...Array(count).keys()]];
        const expected = [...fixed.map((value) => (value === __ ? rest.shift() : value)), ...rest];
        for (const receiver of [undefined, 0])
          expect(variant.apply(receiver, given)).toStrictEqual([receiver, ...expected]);
      }
      expect(() => new variant()).toThrow(TypeError);
    }
  });

  test('lets exceptions through', () => {
    const variant = specialize((message) => {
      throw new SyntaxError(message);
    }, 'no');
    expect(variant).toThrow(new SyntaxError('no'));
  });

  test('takes async functions, generators and variants', async () => {
    function* twice(value) {
      yield* [value, value];
    }
    expect(await specialize(async (a, b) => a - b, 3)(1)).toBe(2);
    expect([...specialize(twice, 1)()]).toEqual([1, 1]);
    expect(specialize(specialize(list, __, 2), 1)(3)).toEqual([1, 2, 3]);
  });

  test('makes a new function each time, named after the template, that is not a constructor', () => {
    function template() {}
    const variant = specialize(template);
    expect(variant).not.toBe(specialize(template));
    expect(variant.name).toBe('template');
    expect(() => new variant()).toThrow(TypeError);
  });

  test('gives a constant back', () => {
    const value = new Map();
    expect(specialize.constant(value)).toBe(value);
  });

  test('says that it is not compiled', () => {
    expect(specialize.compiled).toBe(false);
  });
});

test.each([
  ['specialize', () => specialize('f', 1)],
  ['each', () => specialize.each('f', [])],
  ['select', () => specialize.select('f', [1])],
])('%s refuses a template that is not a function', (_, call) => {
  expect(call).toThrow(new TypeError('template is "f", but must be a function'));
});

test.each(['each', 'select'])('%s refuses a table that is not an object', (method) => {
  expect(() => specialize[method](identity, 'xy')).toThrow('table is "xy", but must be an array or an object');
  expect(() => specialize[method](identity, null)).toThrow('table is null, but must be an array or an object');
});

describe('each', () => {
  test('makes a variant per key, in order and named by it', () => {
    const family = specialize.each((step, from) => from + step, { up: 1, down: -1 });
    expect(Object.entries(family).map(([key, variant]) => [key, variant.name, variant.length, variant(10)])).toEqual([
      ['up', 'up', 1, 11],
      ['down', 'down', 1, 9],
    ]);
  });

  test('keys a list by its items, and passes numbers as numbers', () => {
    const family = specialize.each(identity, ['x', 2]);
    expect([family.x(), family[2](), family[2].name]).toEqual(['x', 2, '2']);
  });

  test('treats a repeated key as an object literal does', () => {
    const family = specialize.each(identity, [1.5, 'a', '1.5']);
    expect(Object.keys(family)).toEqual(['1.5', 'a']);
    expect(family[1.5]()).toBe('1.5');
  });

  test('passes `__` as a value like any other', () => {
    expect(specialize.each(list, { key: __ }).key(1)).toEqual([__, 1]);
  });

  test('reads only own enumerable string keys', () => {
    const table = Object.create({ inherited: 1 }, { hidden: { value: 2 } });
    Object.assign(table, { own: 3, [Symbol()]: 4 });
    expect(Reflect.ownKeys(specialize.each(identity, table))).toEqual(['own']);
  });

  test.each([[['__proto__']], [{ ['__proto__']: '__proto__' }]])('makes `__proto__` an own property', (table) => {
    const family = specialize.each(identity, table);
    const { value, ...attributes } = Object.getOwnPropertyDescriptor(family, '__proto__');
    expect(Object.getPrototypeOf(family)).toBe(Object.prototype);
    expect(attributes).toEqual({ writable: true, enumerable: true, configurable: true });
    expect([value.name, value()]).toEqual(['__proto__', '__proto__']);
  });
});

describe('select', () => {
  test('passes a plain object of exactly the listed keys, in the order of the table', () => {
    const choose = specialize.select(list, { b: [1, 2], ['__proto__']: [null], a: ['x'] });
    const [flags, rest] = choose({ a: 'x', other: 0, b: 2, ['__proto__']: null })('rest');
    expect(Object.entries(flags)).toEqual([
      ['b', 2],
      ['__proto__', null],
      ['a', 'x'],
    ]);
    expect(Object.getPrototypeOf(flags)).toBe(Object.prototype);
    expect([rest, choose.length]).toEqual(['rest', 1]);
  });

  test('keeps one variant and one flags object per combination', () => {
    const choose = specialize.select(identity, { a: [0, 1], b: [0, 1] });
    const variants = () => [0, 1].flatMap((a) => [0, 1].map((b) => choose({ a, b })));
    expect(new Set([...variants(), ...variants()]).size).toBe(4);
    expect(new Set([...variants(), ...variants()].map((variant) => variant())).size).toBe(4);
  });

  test('matches as `includes` does, and passes the first match from the list', () => {
    const choose = specialize.select(identity, [true, 'true', 1, 1n, NaN, -0, 0, null, undefined]);
    for (const value of [true, 'true', 1, 1n, NaN, null, undefined]) expect(choose(value)()).toBe(value);
    expect(choose(0)()).toBe(-0);
    expect(choose(0)).toBe(choose(-0));
  });

  test('reads every flag once, before it checks any', () => {
    const reads = [];
    const flags = new Proxy({}, { get: (_, key) => reads.push(key) });
    expect(() => specialize.select(identity, { b: [0], a: [0] })(flags)).toThrow('b is 1,');
    expect(reads).toEqual(['b', 'a']);
  });

  test('copies its lists', () => {
    const sizes = [1];
    const choosers = [specialize.select(identity, sizes), specialize.select(identity, { sizes })];
    sizes[0] = 2;
    expect([choosers[0](1)(), choosers[1]({ sizes: 1 })()]).toEqual([1, { sizes: 1 }]);
  });

  test('has one variant for a table with no flags', () => {
    expect(specialize.select(identity, {})()()).toEqual({});
  });

  test.each([
    ['"a"', '"\\"a\\""'],
    [2n, '2n'],
    [NaN, 'NaN'],
    [null, 'null'],
    [undefined, 'undefined'],
    [Symbol('s'), 'Symbol(s)'],
    [Object.create(null), 'an object'],
    [[1], 'an object'],
    [identity, 'a function'],
  ])('shows %p as %s in its RangeError', (value, shown) => {
    const allowed = ['a', 1, 1n, true];
    const message = `is ${shown}, but must be one of "a", 1, 1n, true`;
    const chooseValue = () => specialize.select(identity, allowed)(value);
    const chooseFlags = () => specialize.select(identity, { drag: allowed })({ drag: value });
    expect(chooseValue).toThrow(RangeError);
    expect(chooseValue).toThrow(new RangeError(`value ${message}`));
    expect(chooseFlags).toThrow(new RangeError(`drag ${message}`));
  });

  test.each([
    [[], 'value'],
    [{ a: [1], drag: [] }, 'drag'],
    [{ drag: 'none' }, 'drag'],
  ])('refuses %j at the call', (table, flag) => {
    expect(() => specialize.select(identity, table)).toThrow(`${flag} must have a list of at least one value`);
  });
});

describe('the module', () => {
  test('loads by `import`, with a `__` that every copy shares', () => {
    const source = `
      import { __, specialize } from 'babel-plugin-specialize/runtime';
      console.log(Symbol.keyFor(__), specialize(Math.pow, __, 2)(3).toString());`;
    const output = execFileSync(process.execPath, ['--input-type=module', '-e', source], { cwd: __dirname });
    expect(String(output)).toBe('babel-plugin-specialize.__ 9\n');
  });

  test('imports nothing, and is under 1 KB minified and gzipped', async () => {
    const { code } = await minify(fs.readFileSync(file, 'utf8'), { toplevel: true });
    expect(code).not.toMatch(/\b(require|import)\b/);
    expect(gzipSync(code).length).toBeLessThan(1024);
  });
});
