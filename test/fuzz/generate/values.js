// Types and their literals. A type is `num`, `str`, `bool`, `any`, `fn` (numbers to a number), a record (`pair`, or
// `obj`, whose keys differ by program) or an array such as `num[]`. Types keep programs from throwing at once.

const AWKWARD_NUMBERS = ['(-0)', 'NaN', 'Infinity', '(-Infinity)', '0.1', '(-2.5)', '2147483648', '1e21', '5e-324'];
const STRINGS = ['a', 'b', 'a', 'b', 's', '', '1', '0', 'ab', 'a,b', ' B '];
const AWKWARD_STRINGS = [
  ...['toString', 'constructor', '__proto__', 'length', 'valueOf', 'use strict', 'true', '-1', '01', '1e3', '-0'],
  ...['a b', '`${', '\\', '\n', '*/', 'é😀', '\ud83d', 'İß', '$&', 'class'],
];
const ODDITIES = [
  ...['undefined', 'undefined', 'null', 'null', '(void 0)', '0n', '3n', '(-1n)', '[]', '({})', '[, 1]', '/a/g'],
  ...["Symbol('s')", 'Symbol.iterator', "Symbol.for('s')", 'Object.create(null)', '({ __proto__: { a: 1 } })'],
];
const FIELDS = { b: 'num', s: 'str', on: 'bool', list: 'num[]', sub: 'pair', m: 'fn', v: 'any' };
const CALLBACK = { params: [{ type: 'num' }], returns: 'num' };

const isArray = (type) => type.endsWith('[]');
const isPrimitive = (type) => type === 'num' || type === 'str' || type === 'bool';
const elementOf = (type) => type.slice(0, -2);

function chooseTypes(g) {
  const obj = { a: 'num', ...Object.fromEntries(g.times(1, 3, () => g.pick(Object.entries(FIELDS)))) };
  const others = ['str', 'bool', 'any', 'fn', 'pair', 'obj', 'obj', 'num[]', 'num[]'];
  const rare = ['str[]', 'pair[]', 'fn[]', 'any[]', 'num[][]'];
  const types = ['num', 'num', ...g.times(1, 4, () => g.pick(g.chance(0.8) ? others : rare))];
  return { shapes: { pair: { a: 'num', b: 'num' }, obj }, types };
}

function string(g) {
  return JSON.stringify(g.pick(g.chance(0.1) ? AWKWARD_STRINGS : STRINGS));
}

function number(g) {
  if (g.chance(0.08)) return g.pick(AWKWARD_NUMBERS);
  return g.chance(0.08) ? `(-${g.int(1, 3)})` : String(g.int(0, g.chance(0.7) ? 3 : 9));
}

const PROPERTIES = {
  plain: [30, (g, key, type) => `${key}: ${g.expr(type)}`],
  quoted: [1, (g, key, type) => `'${key}': ${g.expr(type)}`],
  computed: [2, (g, key, type) => `[${g.chance(0.7) || g.known ? `'${key}'` : `log('${key}')`}]: ${g.expr(type)}`],
  method: [30, (g, key, type, self) => (type === 'fn' ? g.func(CALLBACK, { form: 'method', key, self }) : undefined)],
  getter: [1.5, (g, key, type) => g.func({ params: [], returns: type }, { form: 'method', key: `get ${key}` })],
  accessors: [
    0.7,
    (g, key, type) => `get ${key}() { return log(${g.leaf('num')}), ${g.leaf(type)}; }, set ${key}(to) { log(to); }`,
  ],
};

const EXTRA_PROPERTIES = {
  spread: [5, (g, type) => `...${g.expr(g.chance(0.8) ? type : 'any')}`],
  conditionalSpread: [2, (g) => `...(${g.test()} && { a: ${g.expr('num')} })`],
  computed: [2, (g) => `[${g.expr('str')}]: ${g.expr('num')}`],
  integer: [2, (g) => `${g.pick(['0', '1', '2', '1.5', '1n', "'01'"])}: ${g.expr('num')}`],
  shorthand: [3, (g) => g.variable(({ name, isOpaque }) => !isOpaque && !name.includes('.'))?.name],
  prototype: [1, (g) => `${g.pick(['__proto__', "'__proto__'", "['__proto__']"])}: ${g.expr('pair')}`],
  noPrototype: [0.5, () => '__proto__: null'],
  symbol: [0.5, (g) => `[Symbol.for('s')]: ${g.expr('num')}`],
  conversion: [1, (g) => conversion(g)],
};

function conversion(g) {
  const key = g.pick(['valueOf', 'valueOf', 'toString', '[Symbol.toPrimitive]']);
  return g.func({ params: [], returns: 'num' }, { form: 'method', key });
}

function record(g, type) {
  const fields = Object.entries(g.shapes[type]).filter(([, field]) => !isPrimitive(field) || !g.chance(0.06));
  // Never beside a spread or a computed key: there V8 puts a repeated key last, against the specification.
  if (g.fuel > 0 && g.chance(0.04)) {
    return `({ ${[...fields, ['z', 'any'], ...fields.slice(0, 1)].map(([key, field]) => `${key}: ${g.expr(field)}`)} })`;
  }
  const parts = fields.map(([key, field]) =>
    g.fuel > 0 ? g.choose(PROPERTIES, key, field, type) : `${key}: ${g.leaf(field)}`,
  );
  if (g.chance(0.2)) parts.reverse();
  if (g.fuel > 0 && g.chance(0.2)) parts.splice(g.int(0, parts.length), 0, g.choose(EXTRA_PROPERTIES, type));
  return `({ ${parts.filter(Boolean).join(', ')} })`;
}

function array(g, type) {
  const element = elementOf(type);
  const parts = g.times(isPrimitive(element) && g.chance(0.15) ? 0 : 2, 3, () => {
    if (g.fuel > 0 && g.chance(0.06)) return `...${g.expr(type)}`;
    return isPrimitive(element) && g.chance(0.025) ? '' : g.expr(element);
  });
  return `[${parts.join(', ')}]`;
}

function literal(g, type) {
  if (type === 'num') return number(g);
  if (type === 'str') return string(g);
  if (type === 'bool') return g.pick(['true', 'false']);
  if (type === 'fn') return g.fuel > 0 || g.chance(0.5) ? `(${g.func(CALLBACK)})` : g.pick(['Math.abs', 'Number']);
  if (type === 'any') return g.chance(0.5) ? g.pick(ODDITIES) : literal(g, g.pick(['num', 'str', 'bool']));
  return g.with({ depth: g.depth + 1 }, () => (isArray(type) ? array(g, type) : record(g, type)));
}

module.exports = { CALLBACK, chooseTypes, conversion, elementOf, isArray, isPrimitive, literal, string };
