const runtime = require('babel-plugin-specialize/runtime');
const { rollup } = require('rollup');
const { compile } = require('./support/babel');

function load(code, require) {
  const exports = {};
  new Function('exports', 'require', code)(exports, require);
  return exports;
}

/** Runs a CommonJS body with and without the plugin. Compiled, it has no `require` and so no runtime to fall back on. */
function build(body, pluginOptions) {
  const source = `const { specialize } = require('babel-plugin-specialize/runtime');\n${body}`;
  const plain = load(source, () => runtime);
  const { code, metadata } = compile(source, 'family.js', { pluginOptions });
  const compiled = load(code);
  return { code, variants: metadata.specialize.variants, compiled, both: [plain, compiled] };
}

function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('Nothing was thrown');
}

const count = (code, text) => code.split(text).length - 1;
const range = (length) => JSON.stringify(Array.from({ length }, (_, index) => index));

// prettier-ignore
const AWKWARD = [
  'class', 'default', 'await', 'yield', 'let', 'static', 'eval', 'arguments', 'undefined', 'NaN', 'null',
  '__proto__', 'constructor', 'toString', 'name', 'length',
  '', 'two words', 'kebab-case', '1st', '7', '-1', '#private', '*/', '/*', '//', "it's", '"', '`', '${x}', '\\',
  '\n', '\u2028', '\ud800', '🚀', 'été',
  // Names that the templates below use, or that a chooser might.
  'template', 'key', 'input', 'local', 'outer', 'String', 'flags', 'value', 'RangeError', 'specialize', 'exports',
];

describe('each', () => {
  const template = `
    let outer = 'o';
    exports.change = () => (outer = 'p');
    function template(key, input) {
      const local = String(input);
      return [key, local, outer, undefined];
    }`;

  test('makes a pruned variant per key, in a plain object', () => {
    const { both, code, variants } = build(`
      function move(step, from) {
        if (step === 0) return 'never';
        return step > 0 ? [this, from + step] : [this, from, 'back'];
      }
      exports.family = specialize.each(move, { up: 1, down: -1 });`);
    for (const { family } of both) {
      const attributes = { value: expect.any(Function), writable: true, enumerable: true, configurable: true };
      expect(Object.getPrototypeOf(family)).toBe(Object.prototype);
      expect(Object.entries(Object.getOwnPropertyDescriptors(family))).toEqual([
        ['up', attributes],
        ['down', attributes],
      ]);
      expect([family.up(5), family.down(5), family.up.length]).toEqual([[family, 6], [family, 5, 'back'], 1]);
    }
    expect(code).not.toMatch(/never|step/);
    expect(variants).toMatchObject([
      { name: 'up', template: 'move' },
      { name: 'down', template: 'move' },
    ]);
  });

  describe.each(AWKWARD.map((key) => JSON.stringify(key)))('the key %s', (text) => {
    const key = JSON.parse(text);
    test.each([
      ['a list', `exports.family = specialize.each(template, [${text}, 'other']);`],
      ['a table', `exports.family = specialize.each(template, { [${text}]: ${text}, other: 0 });`],
      [
        'a pattern',
        `const { [${text}]: one, other } = specialize.each(template, [${text}, 'other']);
         exports.family = { [${text}]: one, other };`,
      ],
    ])('works and names its variant in %s', (_, call) => {
      for (const directive of ['', "'use strict';"]) {
        for (const { family, change } of build(`(function () { ${directive} ${template} ${call} })();`).both) {
          change();
          expect(Object.keys(family)).toEqual([key, 'other']);
          expect(Object.getPrototypeOf(family)).toBe(Object.prototype);
          expect([family[key].name, family[key](1)]).toEqual([key, [key, '1', 'p', undefined]]);
        }
      }
    });
  });

  test('keeps apart keys that would make the same identifier', () => {
    const keys = ['a b', 'a-b', 'a_b', 'aB', '_a_b'];
    for (const { family } of build(`${template} exports.family = specialize.each(template, ${JSON.stringify(keys)});`)
      .both) {
      expect(Object.values(family).map((variant) => [variant.name, variant()[0]])).toEqual(
        keys.map((key) => [key, key]),
      );
    }
  });

  test('passes numbers as numbers, and orders and repeats keys as an object literal does', () => {
    const { both } = build(
      `exports.family = specialize.each((key) => key, ['b', 10, 1.5, -1, 2, 1e21, -0, NaN, '1.5']);`,
    );
    for (const { family } of both) {
      expect(Object.values(family).map((variant) => variant.name)).toEqual(Object.keys(family));
      expect(Object.keys(family)).toEqual(['0', '2', '10', 'b', '1.5', '-1', '1e+21', 'NaN']);
      expect(Object.values(family).map((variant) => variant())).toEqual([-0, 2, 10, 'b', '1.5', -1, 1e21, NaN]);
    }
  });

  test('gives equal values a function each, since their names differ', () => {
    for (const { family } of build(`exports.family = specialize.each((on) => on, { a: true, b: true });`).both) {
      expect([family.a.name, family.b.name]).toEqual(['a', 'b']);
    }
  });

  test('evaluates run-time values once, in order, even for keys that are not taken', () => {
    const { both } = build(`
      exports.log = [];
      const { c, a } = specialize.each((held) => held, {
        a: exports.log.push('a'), b: exports.log.push('b'), c: exports.log.push('c'),
      });
      exports.results = [a(), c(), a()];`);
    for (const module of both) expect(module).toEqual({ log: ['a', 'b', 'c'], results: [1, 3, 1] });
  });

  test('takes renaming, defaults, missing keys and a rest element in a pattern', () => {
    const { both } = build(`
      const { a: first, b = 0, missing = 'default', absent, ...rest } = specialize.each((key) => key, ['a', 'b', 'c']);
      exports.results = [first.name, b(), missing, absent, Object.keys(rest), rest.c()];`);
    for (const { results } of both) expect(results).toEqual(['a', 'b', 'default', undefined, ['c'], 'c']);
  });

  test('takes a table from a constant, and an empty one', () => {
    const { both } = build(`
      const sizes = [1, 2];
      exports.results = [specialize.each((n) => n, [...sizes, 3])[3](), specialize.each((n) => n, {})];`);
    for (const { results } of both) expect(results).toEqual([3, {}]);
  });

  test('makes new functions at each evaluation, over its own locals', () => {
    const { both } = build(`exports.make = (base) => specialize.each((step) => base + step, { up: 1 });`);
    for (const { make } of both) expect([make(1), make(5)].map(({ up }) => up())).toEqual([2, 6]);
  });

  describe.each([
    ['exported at once', `export const { a, b, c } = specialize.each(mark, { a: 'A', b: 'B', c: 'C' });`],
    ['from a list', `const { A: a, B: b, C: c } = specialize.each(mark, ['A', 'B', 'C']); export { a, b, c };`],
    [
      'with awkward keys',
      `export const { 'a a': a, class: b, mark: c } = specialize.each(mark, { 'a a': 'A', class: 'B', mark: 'C' });`,
    ],
  ])('destructured and %s', (_, call) => {
    test.each([[[]], [['a']], [['b']], [['a', 'c']]])(
      'a bundle that imports %j holds no other variant',
      async (used) => {
        const library = `
        import { specialize } from 'babel-plugin-specialize/runtime';
        function mark(letter, text) { return 'only-' + letter + text; }
        ${call}`;
        const files = { main: `export { ${used} } from 'library';`, library: compile(library, 'library.mjs').code };
        const bundle = await rollup({
          input: 'main',
          logLevel: 'silent',
          plugins: [{ name: 'memory', resolveId: (id) => id, load: (id) => files[id] }],
        });
        const [{ code }] = (await bundle.generate({ format: 'cjs' })).output;
        const marks = used.map((name) => `only-${name.toUpperCase()}`);
        expect(code.match(/only-\w?/g) ?? []).toEqual(marks);
        expect(Object.values(load(code)).map((variant) => variant(''))).toEqual(marks);
      },
    );
  });
});

describe('select', () => {
  const simulation = `
    function advance({ drag, walls, debug }, x) {
      if (drag === 'none') return x + ' free';
      if (drag === 'linear') x += ' slowed';
      return walls ? x + ' walled' : x;
    }
    exports.choose = specialize.select(advance, { drag: ['none', 'linear'], walls: [true, false], debug: [0, 1] });`;
  const combinations = ['none', 'linear'].flatMap((drag) =>
    [true, false].flatMap((walls) => [0, 1].map((debug) => ({ drag, walls, debug }))),
  );

  test('chooses the right variant, the same one each time, and ignores other keys', () => {
    for (const { choose } of build(simulation).both) {
      expect(combinations.map((flags) => choose(flags)('x'))).toEqual([
        ...Array(4).fill('x free'),
        ...Array(2).fill('x slowed walled'),
        ...Array(2).fill('x slowed'),
      ]);
      for (const flags of combinations) expect(choose({ other: 1, ...flags })).toBe(choose(flags));
      expect([choose.length, choose(combinations[0]).length]).toEqual([1, 1]);
    }
  });

  test('emits each distinct body once', () => {
    const { code, compiled, variants } = build(simulation);
    expect(new Set(combinations.map(compiled.choose)).size).toBe(3);
    expect(variants).toHaveLength(3);
    expect([' free', ' slowed', ' walled'].map((text) => count(code, text))).toEqual([1, 2, 1]);
  });

  test('names a variant by the template and the flags that matter to it', () => {
    const { choose } = build(simulation).compiled;
    const [free, walled, open] = [0, 4, 6].map((index) => choose(combinations[index]).name);
    expect(free).toMatch(/^advance.*none/i);
    expect(free).not.toMatch(/walls/i);
    expect(walled).toMatch(/^advance.*linear.*walls/i);
    expect(open).toMatch(/^advance.*linear/i);
    expect(open).not.toBe(walled);
    expect(free + walled + open).not.toMatch(/debug/i);
  });

  test('shares a helper among the variants that need it', () => {
    const { both, code } = build(`
      function walk(reverse, node) {
        if (!node) return 'leaf';
        return reverse ? walk(reverse, node.next) + '<' : '>' + walk(reverse, node.next);
      }
      function print({ reverse, prefix }, node) { return prefix + walk(reverse, node); }
      exports.choose = specialize.select(print, { reverse: [true, false], prefix: ['a', 'b', 'c'] });`);
    for (const { choose } of both) {
      expect(choose({ reverse: true, prefix: 'b' })({ next: {} })).toBe('bleaf<<');
      expect(choose({ reverse: false, prefix: 'c' })({ next: {} })).toBe('c>>leaf');
    }
    expect(count(code, 'leaf')).toBe(2);
    expect(code).not.toContain('reverse ?');
  });

  test('builds no string to find a variant', () => {
    const { compiled } = build(`exports.choose = specialize.select(({ a, b }) => a * b, { a: [2, 3], b: [5, 7] });`);
    const chooser = String(compiled.choose);
    expect(chooser).toMatch(/\b2\b[^]*\b7\b/);
    // Only the message of the RangeError may be built.
    expect(chooser.replace(/\bthrow .*/g, '')).not.toMatch(/[`+]|\b(join|concat|String|toString|stringify)\(/);
  });

  const LOOKALIKES = [
    true,
    'true',
    1,
    '1',
    1n,
    false,
    0,
    '',
    null,
    'null',
    undefined,
    'undefined',
    NaN,
    'NaN',
    -1,
    Infinity,
  ];
  const lookalikes = `[true, 'true', 1, '1', 1n, false, 0, '', null, 'null', undefined, 'undefined', NaN, 'NaN', -1, Infinity]`;

  test('tells apart values that print alike, and finds NaN', () => {
    const { both, compiled } = build(`
      exports.byValue = specialize.select((value) => value, ${lookalikes});
      exports.byFlag = specialize.select(({ flag }) => flag, { flag: ${lookalikes} });`);
    for (const { byValue, byFlag } of both) {
      expect(LOOKALIKES.map((value) => byValue(value)())).toStrictEqual(LOOKALIKES);
      expect(LOOKALIKES.map((flag) => byFlag({ flag })())).toStrictEqual(LOOKALIKES);
    }
    expect(new Set(LOOKALIKES.map((value) => compiled.byValue(value).name)).size).toBe(LOOKALIKES.length);
  });

  test('does not confuse combinations whose values join to the same text', () => {
    const { both } = build(
      `exports.choose = specialize.select(({ a, b }) => [a, b], { a: ['x', 'x_y'], b: ['y_z', 'z'] });`,
    );
    for (const { choose } of both) {
      expect([choose({ a: 'x', b: 'y_z' })(), choose({ a: 'x_y', b: 'z' })()]).toEqual([
        ['x', 'y_z'],
        ['x_y', 'z'],
      ]);
    }
  });

  test('passes the first match from the list, not the value asked for', () => {
    const { both } = build(`
      exports.negative = specialize.select((zero) => 1 / zero, [-0, 0, 1, 1]);
      exports.positive = specialize.select((zero) => 1 / zero, [0]);`);
    for (const { negative, positive } of both) {
      expect([negative(0)(), negative(-0)(), negative(1)(), positive(-0)()]).toEqual([
        -Infinity,
        -Infinity,
        1,
        Infinity,
      ]);
    }
  });

  test.each(AWKWARD.map((key) => JSON.stringify(key)))('takes %s as a flag and as a value', (text) => {
    const key = JSON.parse(text);
    const { both } = build(`
      let outer = 'o';
      exports.change = () => (outer = 'p');
      function template(flags, input) { return [flags[${text}], String(input), outer]; }
      exports.choose = specialize.select(template, { [${text}]: [${text}, 0] });`);
    for (const { choose, change } of both) {
      change();
      expect([choose({ [key]: key })(1), choose({ [key]: 0 })(1)]).toEqual([
        [key, '1', 'p'],
        [0, '1', 'p'],
      ]);
      expect(thrownBy(() => choose({ [key]: 1 })).message).toBe(`${key} is 1, but must be one of ${text}, 0`);
    }
  });

  test.each([
    ['true', '"true"'],
    [1, '1'],
    [2n, '2n'],
    [-0, '0'],
    [NaN, 'NaN'],
    [undefined, 'undefined'],
    [null, 'null'],
    [Symbol('s'), 'Symbol(s)'],
    [Object.create(null), 'an object'],
    [Object(true), 'an object'],
    [() => true, 'a function'],
  ])('refuses %p with a RangeError that names the flag, the value and the list', (value, shown) => {
    const { both } = build(`
      exports.byValue = specialize.select(() => 0, [true, 'a', 1n]);
      exports.byFlag = specialize.select(() => 0, { unread: [true, 'a', 1n] });`);
    for (const { byValue, byFlag } of both) {
      const message = `is ${shown}, but must be one of true, "a", 1n`;
      expect(String(thrownBy(() => byValue(value)))).toBe(`RangeError: value ${message}`);
      expect(String(thrownBy(() => byFlag({ unread: value })))).toBe(`RangeError: unread ${message}`);
    }
  });

  test('works where the globals that a chooser needs are shadowed', () => {
    const { both } = build(`
      exports.make = (RangeError, String, JSON, Object, undefined, NaN) => specialize.select((v) => v, [0 / 0, void 0]);`);
    for (const { make } of both) {
      const choose = make(1, 2, 3, 4, 5, 6);
      expect([choose(NaN)(), choose(undefined)()]).toStrictEqual([NaN, undefined]);
      expect(String(thrownBy(() => choose('5')))).toBe('RangeError: value is "5", but must be one of NaN, undefined');
    }
  });

  test('reads each flag once, all before it checks any, then checks in order', () => {
    for (const { choose } of build(simulation).both) {
      const reads = [];
      const watched = (flags) => new Proxy(flags, { get: (_, key) => reads.push(key) && flags[key] });
      choose(watched(combinations[0]));
      expect(() => choose(watched({ drag: 'bad', walls: 'bad' }))).toThrow(/^drag is/);
      expect(() => choose(watched({ drag: 'none', walls: 'bad' }))).toThrow(/^walls is/);
      expect(reads).toEqual(Array(3).fill(['drag', 'walls', 'debug']).flat());
      expect(() => choose()).toThrow(TypeError);
    }
  });

  test('gives a template that lets its flags escape one object per combination, of exactly those keys', () => {
    for (const { choose } of build(`exports.choose = specialize.select((flags) => flags, { b: [1, 2], a: [3] });`)
      .both) {
      const flags = choose({ a: 3, b: 2, other: 0 })();
      expect(Object.entries(flags)).toEqual([
        ['b', 2],
        ['a', 3],
      ]);
      expect(choose({ a: 3, b: 2 })()).toBe(flags);
      expect(choose({ a: 3, b: 1 })()).toEqual({ b: 1, a: 3 });
    }
  });

  test('passes `this`, and makes new variants at each evaluation, over its own locals', () => {
    const { both } = build(`
      exports.make = (base) => specialize.select(function (step) { return this.start + base + step; }, [1, 2]);`);
    for (const { make } of both) {
      expect([make(10), make(20)].map((choose) => choose(2).call({ start: 100 }))).toEqual([112, 122]);
    }
  });

  test('takes a computed list, and a table with no flags', () => {
    const { both } = build(
      `const sizes = [1, 2];
       exports.choose = specialize.select((size) => size, [...sizes]);
       exports.none = specialize.select(() => 'only', {});`,
    );
    for (const { choose, none } of both) expect([choose(2)(), none({})()]).toEqual([2, 'only']);
  });
});

describe('misuse', () => {
  const refuse = (call, pluginOptions) =>
    thrownBy(() =>
      compile(`import { specialize } from 'babel-plugin-specialize/runtime';\n${call}`, 'family.mjs', {
        pluginOptions,
      }),
    );

  test.each([
    ['each', `specialize.each((n) => n, ${range(6)})`],
    ['select with a list', `specialize.select((n) => n, ${range(6)})`],
    ['select with a table', `specialize.select(({ a, b }) => a + b, { a: [1, 2], b: [10, 20, 30] })`],
  ])('%s takes as many variants as the limit, and no more', (_, call) => {
    expect(build(`exports.family = ${call};`, { limits: { variants: 6 } }).variants).toHaveLength(6);
    const error = refuse(call, { limits: { variants: 5 }, onMissed: 'ignore' });
    expect(error).toMatchObject({ code: expect.any(String), loc: expect.anything() });
    expect(error.message).toMatch(/\b6 variants[^]*limits\W+variants/);
  });

  test('the limit is 256 by default', () => {
    expect(
      Object.keys(build(`exports.family = specialize.each((n) => n, ${range(256)});`).compiled.family),
    ).toHaveLength(256);
    expect(refuse(`specialize.each((n) => n, ${range(257)})`).message).toMatch(/\b257\b[^]*\b256\b/);
  });

  // Expanding these before counting them would never end.
  test('a million million combinations are refused, with their count', () => {
    const table = Array.from({ length: 12 }, (_, index) => `flag${index}: ${range(10)}`);
    const { message } = refuse(`specialize.select((flags) => flags.flag0, { ${table} })`);
    expect(message.replaceAll(',', '')).toContain('1000000000000');
  });

  test.each(['[]', '{ drag: [1], walls: [] }'])('the empty list in %s fails the build', (table) => {
    const error = refuse(`specialize.select((flags) => flags, ${table})`, { onMissed: 'ignore' });
    expect(error.code).toEqual(expect.any(String));
    expect(error.message).toMatch(/empty|no values|at least one/);
  });
});
