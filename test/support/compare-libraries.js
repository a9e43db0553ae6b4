const { inspect, types } = require('node:util');
const fc = require('fast-check');

const number = fc.oneof(fc.integer({ min: -4, max: 9 }), fc.constantFrom(-0, 0.5, -2.45, NaN));
const text = fc.constantFrom('', 'a', 'b', 'a.b', '3', 'fooBar baz', '<a href="x">&amp;&lt;', 'Éa_b');
const primitive = fc.oneof(number, text, fc.constantFrom(null, undefined, true, false));
const key = fc.constantFrom('a', 'b', 'c', '0', 'length');
const { value, list, record } = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 2 }, primitive, tie('list'), tie('record')),
  list: fc.array(tie('value'), { maxLength: 5 }),
  record: fc.dictionary(key, tie('value'), { maxKeys: 3, noNullPrototype: true }),
}));
const callback = fc.constantFrom(
  (x) => x,
  (x) => x > 1,
  (x) => typeof x,
  (a, b) => [a, b],
  () => undefined,
);
const anything = fc.oneof(value, list, callback);

/** Argument lists in the shapes that utility libraries take. */
const argumentLists = fc.oneof(
  fc.tuple(fc.oneof(list, record), callback),
  fc.tuple(fc.oneof(list, record), callback, value),
  fc.tuple(fc.array(number), number, primitive),
  fc.tuple(list, list, anything),
  fc.tuple(record, record, anything),
  fc.array(number, { maxLength: 3 }),
  fc.array(text, { maxLength: 2 }),
  fc.array(anything, { maxLength: 4 }),
);

// The law lets names, stack frames and the engine's messages differ. `_.attempt` returns its error.
const show = (shown, depth = 6) =>
  types.isNativeError(shown) ? shown.name : inspect(shown, { depth }).replace(/\[Function[^\]]*\]/g, '[Function]');

/** What a call returns or throws, what it passes to callbacks, and what it leaves in its arguments. */
function outcome(call, args) {
  const calls = [];
  const spy =
    (f) =>
    (...passed) => (calls.push(show(passed)), f(...passed));
  const own = args.map((arg) => (typeof arg === 'function' ? spy(arg) : structuredClone(arg)));
  let result;
  try {
    result = call(...own);
    if (typeof result === 'function') result = result(2, 3);
    result = show(result);
  } catch (error) {
    result = `throws ${error.name}`;
  }
  return { result, calls, args: show(own) };
}

/** Fails, with a shrunk input, unless the function behaves alike in both libraries. */
function expectSameFunction(original, specialized, name, numRuns) {
  const property = fc.property(argumentLists, (args) => {
    const expected = outcome((...own) => original[name](...own), args);
    const actual = outcome((...own) => specialized[name](...own), args);
    // `expect` on every run would take most of the time.
    if (JSON.stringify(actual) !== JSON.stringify(expected)) expect({ name, ...actual }).toEqual({ name, ...expected });
  });
  fc.assert(property, { seed: 1, numRuns, includeErrorInReport: true });
}

module.exports = { argumentLists, expectSameFunction, outcome, show };
