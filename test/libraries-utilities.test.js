// underscore and lodash with their flag functions specialized, against the originals on generated input.
const { expectSameFunction } = require('./support/compare-libraries');
const { factoryCalls, load, specializeLibrary } = require('./support/libraries');

const createCalls = factoryCalls((name) => /^create[A-Z]/.test(name));
const templatesOf = ({ variants }) => [...new Set(variants.map((variant) => variant.template))].sort();

describe('underscore', () => {
  let library, original, specialized;
  beforeAll(() => {
    library = specializeLibrary('underscore/underscore-umd.js', createCalls, { onMissed: 'ignore' });
    original = load(library.original, library.filename);
    specialized = load(library.code, library.filename);
  });

  test('every factory is specialized, and its flags are gone', () => {
    expect(templatesOf(library)).toEqual([
      'createAssigner',
      'createEscaper',
      'createIndexFinder',
      'createPredicateIndexFinder',
      'createReduce',
      'createSizePropertyCheck',
    ]);
    expect(library.code.match(/\bdir > 0|\+= dir\b|\bkeysFunc\b|!defaults|babel-plugin-specialize/g)).toBeNull();
  });

  test.each(
    `reduce reduceRight findIndex findLastIndex indexOf lastIndexOf extend extendOwn defaults escape unescape
     each map find contains size clone uniq isEmpty isTypedArray`.split(/\s+/),
  )('%s', (name) => expectSameFunction(original, specialized, name, 200));
});

describe('lodash', () => {
  const isFlag = (node) =>
    /^(Boolean|Numeric)Literal$/.test(node.type) ||
    (node.type === 'Identifier' && /^([A-Z_]+_FLAG|INFINITY|base[A-Z]\w+|identity)$/.test(node.name)) ||
    (node.type === 'BinaryExpression' && isFlag(node.left) && isFlag(node.right));

  /** `baseClone(value, CLONE_DEEP_FLAG)` becomes `specialize(baseClone, __, CLONE_DEEP_FLAG)(value)`. */
  function flagCalls(editor) {
    const { text, replace } = editor;
    return {
      CallExpression(call) {
        createCalls(editor).CallExpression(call);
        const { callee, arguments: args } = call.node;
        if (!/^base[A-Z]/.test(callee.name) || !args.some(isFlag)) return;
        if (!call.scope.getBinding(callee.name).path.isFunctionDeclaration()) return;
        const fixed = args.map((arg) => (isFlag(arg) ? text(arg) : '__'));
        const open = args.filter((arg) => !isFlag(arg)).map(text);
        replace(call.node.start, call.node.end, `specialize(${callee.name}, ${fixed.join()})(${open.join()})`);
        call.skip();
      },
    };
  }

  // These depend on the clock, on chance or on global state.
  const UNREPEATABLE =
    /^(debounce|defer|delay|throttle|now|random|sample|sampleSize|shuffle|uniqueId|mixin|noConflict|runInContext)$/;

  let library, original, specialized;
  beforeAll(() => {
    library = specializeLibrary('lodash/lodash.js', flagCalls, { onMissed: 'ignore' });
    original = load(library.original, library.filename);
    specialized = load(library.code, library.filename);
  });

  test('the factories and the flag functions are specialized', () => {
    expect(templatesOf(library)).toEqual(
      expect.arrayContaining(
        `createAggregator createAssigner createBaseEach createBaseFor createCaseFirst createFlow createMathOperation
         createRange createRound baseClone baseExtremum baseFlatten baseSortedIndex baseWhile`.split(/\s+/),
      ),
    );
    expect(library.code).not.toContain('babel-plugin-specialize');
    expect(specialized.rangeRight.toString()).not.toContain('fromRight');
    expect(specialized.upperFirst.toString()).toContain('.toUpperCase()');
  });

  test('every public function behaves as before', () => {
    const names = original.functions(original).filter((name) => !UNREPEATABLE.test(name));
    expect(names.length).toBeGreaterThan(280);
    for (const name of names) expectSameFunction(original, specialized, name, 40);
  });
});
