// Calls to built-ins, by the type of their result. In a recipe, `<type>` is an expression of that type, `<T>` one of
// the wanted type, `<E>` one of its element type, `<U>` one of some other type, and `<a,b=>c>` a callback.
const { iterable } = require('./functions');
const { elementOf, isArray } = require('./values');

const each = (names, recipe) => names.split(' ').map((name) => recipe.replaceAll('%', name));

const REGEXPS = ['/a/', '/a/g', '/(a)|b/g', '/(?<first>.)/', '/^/gm', '/B*/gi', '/a/y', '/(a+)+/', '/,?/', '/\\s/gu'];

const GLOBALS =
  'Array Array.prototype Function Symbol Math Math.max parseInt Number.parseInt Date Float32Array Object'.split(' ');

const OF_ANY_TYPE = [
  '<U[]>.reduce(<T,U,num=>T>, <T>)',
  '<U[]>.reduceRight(<T,U,num=>T>, <T>)',
  '[<T>, <T>].reduce(<T,T,num=>T>)',
  'Object.freeze(<T>)',
  ...each('find findLast', '(<T[]>.%(<T,num=>bool>) ?? <T>)'),
  ...each('pop shift', '(<T[]>.%() ?? <T>)'),
  '(<T[]>.at(<small>) ?? <T>)',
];

const RECIPES = {
  num: [
    ...each('abs floor ceil round trunc sign sqrt fround clz32 sin log2 cbrt', 'Math.%(<num>)'),
    ...each('min max min max imul pow hypot', 'Math.%(<num>, <num>)'),
    ...each('min max', 'Math.%(...<num[]>)'),
    'Math.max.apply(null, <num[]>)',
    ...each('Math.PI Math.SQRT2 Number.EPSILON Number.MAX_SAFE_INTEGER Number.NaN', '%'),
    ...each('Number parseInt parseFloat Number.parseInt Number.parseFloat', '%(<any>)'),
    'parseInt(<str>, <num>)',
    ...each('indexOf lastIndexOf', '<num[]>.%(<num>)'),
    '<any[]>.indexOf(<any>, <small>)',
    ...each('findIndex findLastIndex', '<U[]>.%(<U,num=>bool>)'),
    '<num[]>.reduce(<num,num,num,num[]=>num>)',
    ...each('indexOf lastIndexOf localeCompare', '<str>.%(<str>)'),
    ...each('charCodeAt codePointAt', '<str>.%(<small>)'),
    'Object.keys(<obj>).length',
    '<num[]>.push(<num>)',
    '<num[]>.unshift(<num>)',
    '[NaN, -0, <num>].indexOf(<num>)',
    'Math.random.length',
    'Math.floor(Math.random())',
    '<global>.BYTES_PER_ELEMENT',
    ...each('acos acosh asin asinh atan atanh cos cosh exp expm1 log log10 log1p sinh tan tanh', 'Math.%(<num>)'),
    'Math.atan2(<num>, <num>)',
    '<fn>.bind(null, <num>)()',
  ],
  str: [
    ...each(
      'toUpperCase toLowerCase toLocaleUpperCase toLocaleLowerCase trim trimStart trimEnd normalize toString valueOf',
      '<str>.%()',
    ),
    ...each('slice substring substr charAt', '<str>.%(<small>)'),
    ...each('slice substring', '<str>.%(<small>, <small>)'),
    ...each('padStart padEnd', '<str>.%(<small>, <str>)'),
    ...each('replace replaceAll', '<str>.%(<str>, <str>)'),
    '<str>.replace(<str>, <str=>str>)',
    ...each('replace replaceAll', '<str>.%(<regexp>, <str>)'),
    '<str>.replace(<regexp>, <str,any=>any>)',
    '[<any>, null, <num>].join(<any>)',
    'String.fromCodePoint(<num> & 255)',
    '<str>.repeat(<num> & 1)',
    '<str>.concat(<any>, <num>)',
    "(<str>.at(<small>) ?? '')",
    ...each('num[] str[] any[] U[]', '<%>.join(<str>)'),
    '<U[]>.join()',
    '<num[]>.toString()',
    'Date.UTC(<any>, <any>)',
    ...each('String JSON.stringify encodeURI encodeURIComponent decodeURIComponent', '%(<any>)'),
    '<global>.name',
    '(typeof <global>)',
    'String.fromCharCode(<num>)',
    '(<num>).toFixed(<num> & 3)',
    ...each('2 16 undefined', '(<num>).toString(%)'),
    'Object.prototype.toString.call(<any>)',
  ],
  bool: [
    ...each('some every', '<U[]>.%(<U,num=>bool>)'),
    ...each('num str any U', '<%[]>.includes(<%>)'),
    '<num[]>.includes(<num>, <small>)',
    '[NaN, 0, , <num>].includes(<any>)',
    ...each('includes startsWith endsWith', '<str>.%(<str>)'),
    ...each('isInteger isFinite isNaN isSafeInteger', 'Number.%(<any>)'),
    ...each('Boolean Array.isArray isNaN isFinite Object.isFrozen', '%(<any>)'),
    'Object.is(<num>, <num>)',
    'Object.is(<U>, <U>)',
    ...each('obj pair num[]', 'Object.hasOwn(<%>, <str>)'),
    '<obj>.hasOwnProperty(<str>)',
    'Object.prototype.hasOwnProperty.call(<pair>, <str>)',
    '<regexp>.test(<str>)',
    '[NaN, 0, <num>].includes(<num>)',
    '[<num>, -0].includes(NaN)',
    'Array.isArray(<U>)',
    '(Math.abs === <fn>)',
    '(Math.random() === Math.random())',
    '(<global> === <global>)',
    'Array.isArray(<global>)',
    '(<U> instanceof <global>)',
    'new Set(<num[]>).has(<num>)',
  ],
  any: [
    ...each('keys values entries', 'Object.%(<U>)'),
    '<U[]>.forEach(<U,num,U[]=>any>)',
    '<num[]>.forEach(<num=>any>, <obj>)',
    'Object.entries(<pair>).map(([key, value]) => key + value)',
    '<str[]>.map(parseInt)',
    '<any[]>.filter(Boolean)',
    '<num[]>.concat(<any>)',
    'Array.from(<any>)',
    'Array(<num> & 3)',
    'BigInt(<num>)',
    '<str>.match(<regexp>)',
    '<str>.split(<regexp>, <small>)',
    '<fn>.apply(undefined)',
    '<fn>?.(<num>)?.toFixed?.()',
    'new Error(<str>)',
  ],
  fn: ['<fn>.bind(<obj>)', ...each('abs floor max', 'Math.%')],
  'num[]': ['Object.values(<pair>)', '[...<iterable>]', 'Array.from(<iterable>)', '[...<U[]>.keys()]'],
  'str[]': [...each('obj pair num[] str', 'Object.keys(<%>)'), '<str>.split(<str>)', '[...<str>]', 'Array.from(<str>)'],
  array: [
    ...each('U E', '<%[]>.map(<%,num=>E>)'),
    '<T>.map(<E,num,T=>E>)',
    '<T>.filter(<E,num=>bool>)',
    '<U[]>.flatMap(<U=>T>)',
    '[<T>, <T>].flat()',
    '[[<T>], <E>].flat(<small>)',
    '<T>.toSorted()',
    ...each('sort toSorted', '<T>.%(<E,E=>num>)'),
    ...each('slice reverse sort toReversed', '<T>.%()'),
    '<T>.slice(<small>)',
    '<T>.slice(<small>, <small>)',
    '<T>.splice(<small>, 1)',
    '<T>.splice(<small>)',
    '<T>.splice(<small>, <small>, <E>)',
    '<T>.fill(<E>)',
    '<T>.concat(<T>)',
    '<T>.concat([<E>], <T>)',
    'Array.from(<T>)',
    'Array.from(<U[]>, <U,num=>E>)',
    'Array.from({ length: <small> }, <any,num=>E>)',
    'Array.of(<E>, <E>)',
    'new Array(2).fill(<E>)',
    'Array.prototype.slice.call(<T>)',
  ],
  record: [
    'Object.assign({}, <T>, <pair>)',
    'Object.assign(<T>, { a: <num> })',
    'Object.fromEntries(Object.entries(<T>))',
    'Object.create(<T>)',
    'Object.seal(<T>)',
    "Object.defineProperty(<T>, 'a', { get: tick })",
  ],
};

function fill(g, recipe, type) {
  const names = { T: type, E: elementOf(type), U: g.type() };
  const resolve = (text) => text.replace(/[TEU]/, (name) => names[name]);
  return recipe.replace(/<([\w[\],]+)(?:=>([\w[\]]+))?>/g, (_, slot, returns) => {
    if (returns) {
      if (returns === 'num' && g.chance(0.3)) return g.leaf('fn');
      const params = slot.split(',').map((param) => ({ type: resolve(param), known: g.chance(0.5) }));
      return g.func({ params: params.slice(0, g.int(1, 4)), returns: resolve(returns) });
    }
    if (slot === 'global') return g.pick(GLOBALS);
    if (slot === 'regexp') return g.pick(REGEXPS);
    if (slot === 'iterable') return iterable(g);
    if (slot === 'small') return g.chance(0.8) ? g.int(-2, 3) : `${g.expr('num')} % 4`;
    return `(${g.chance(0.4) ? g.knownExpr(resolve(slot)) : g.expr(resolve(slot))})`;
  });
}

function builtin(g, type) {
  const own = [...(RECIPES[type] ?? []), ...(isArray(type) ? RECIPES.array : type in g.shapes ? RECIPES.record : [])];
  return fill(g, g.pick(g.chance(0.2) ? OF_ANY_TYPE : own), type);
}

const OF_PRIMITIVES = ['num', 'str', 'bool'].flatMap((type) => RECIPES[type].map((recipe) => [recipe, type]));

/** Any recipe for a primitive, as likely as any other. Few programs want a string where they could take a built-in's. */
const anyBuiltin = (g) => fill(g, ...g.pick(OF_PRIMITIVES));

module.exports = { anyBuiltin, builtin, fill };
