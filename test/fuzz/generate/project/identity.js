// Things that a copy cannot stand in for, since they have an identity or a state, and the uses that show it.
const { invoke } = require('../expressions');
const { declareFunction, helperSignature } = require('../functions');
const { CALLBACK, isPrimitive, literal } = require('../values');

const METHODS =
  'find map filter forEach some reduce sort replace replaceAll match split test includes indexOf concat has get join at'.split(
    ' ',
  );

const callback = { type: 'fn', signature: CALLBACK, isWritten: true, known: true };
const objectType = (g) => g.pick([...g.types.filter((type) => !isPrimitive(type) && type !== 'any'), 'pair']);

/** Something of this module's top level that has an identity, and fits `type`. */
function thing(g, type = 'any') {
  const hasIdentity = (variable) => variable.isWritten || (variable.type && !isPrimitive(variable.type));
  const fits = (variable) => !variable.isOpaque && hasIdentity(variable) && (type === 'any' || variable.type === type);
  return (g.variable((variable) => variable.isThing && fits(variable)) ?? g.variable(fits))?.name;
}

function constant(g, facts, value) {
  return `const ${g.declare('const', { known: true, isThing: true, ...facts }).name} = ${value};`;
}

/** A function that counts its calls on itself. */
const selfCounting = () => 'function self() { return (self.a = (self.a ?? 0) + 1); }';

function functionTable(g) {
  const members = ['a', 'b'].map((key) => `${key}: ${g.chance(0.3) ? selfCounting() : g.func(CALLBACK)}`);
  const { name } = g.declare('const', { known: true, isOpaque: true, isTable: true });
  for (const key of ['a', 'b']) g.scope.add({ ...callback, name: `${name}.${key}`, isThing: true });
  return `const ${name} = { ${members.join(', ')} };`;
}

function functionWithProperty(g) {
  const { variable, text } = declareFunction(g, CALLBACK, { size: [0, 1] });
  Object.assign(variable, { type: 'fn', isThing: true });
  g.scope.add({ name: `${variable.name}.a`, type: 'num', mutable: true, known: true });
  return `${text}\n${variable.name}.a = ${g.int(0, 3)};`;
}

const isPlainFunction = ({ isWritten, isOpaque, isGlobal, signature }) =>
  isWritten && !isOpaque && !isGlobal && !signature.isClass && (signature.flavour ?? 'plain') === 'plain';

/** Gives a function, of this module or another, a `call` or `apply` of its own. */
function ownCall(g) {
  const declared = g.chance(0.5) ? undefined : g.variable(isPlainFunction);
  const { variable, text } = declared
    ? { variable: declared, text: '' }
    : declareFunction(g, helperSignature(g, { flavour: 'plain' }), { size: [0, 1] });
  const key = g.pick(['call', 'call', 'apply']);
  const result = g.with({ fuel: 0 }, () => literal(g, variable.signature.returns));
  const own = `() => (log('own ${key}'), ${result})`;
  const { name } = variable;
  variable.ownKey = key;
  return `${text}\n${g.pick([
    `Object.assign(${name}, { ${key}: ${own} });`,
    `Object.assign(${name}, { ${key}: ${own} });`,
    `${name}.${key} = ${own};`,
    `Object.defineProperty(${name}, '${key}', { value: ${own}, writable: true });`,
    `Object.setPrototypeOf(${name}, { __proto__: Function.prototype, ${key}: ${own} });`,
  ])}`;
}

/** An object, and a function that tells it from its copies. */
function sentinel(g) {
  const type = g.chance(0.4) ? 'any' : objectType(g);
  const value =
    type === 'any'
      ? g.pick(['{}', '[]', 'Object.freeze({})', "Symbol('s')", '() => {}', 'class {}'])
      : literal(g, type);
  const tested = g.declare('const', { type, known: true, isThing: true });
  const { name } = tested;
  const text = `const ${name} = ${value};`;
  if (g.chance(0.4)) return text;
  const signature = { params: [{ type }], returns: 'bool' };
  const test = g.declare('function', { signature, known: true, isWritten: true, isTest: true, tested });
  const comparison = g.pick([`given === ${name}`, `[${name}].includes(given)`]);
  if (g.chance(0.4)) return `${text}\nfunction ${test.name}(given) { return ${comparison}; }`;
  // State of its own keeps it from being inlined in another module.
  const count = `count${g.serial++}`;
  return `${text}\nlet ${count} = 0;\nfunction ${test.name}(given) { return ++${count} && ${comparison}; }`;
}

function markedData(g) {
  const type = g.pick(['pair', 'obj', 'num[]']);
  const value = literal(g, type);
  const marked = g.module.isTyped ? `${value} as const` : `/** @type {const} */ (${value})`;
  return constant(g, { type }, g.chance(0.3) ? `Object.freeze(${value})` : marked);
}

function lookalike(g) {
  const key = g.pick(METHODS);
  const body = g.pick([
    'keep(given)',
    'log(given)',
    'given.lastIndex = given.a = tick()',
    '(this.last === (this.last = given))',
  ]);
  return constant(g, { isOpaque: true, isThing: false, method: key }, `{ ${key}(given) { return ${body}, 1; } }`);
}

const IDENTITY_DECLARATIONS = {
  sentinel: [6, sentinel],
  state: [3, (g) => `let ${g.declare('let', { type: 'num' }).name} = ${g.int(0, 3)};`],
  markedData: [3, markedData],
  regexp: [3.5, (g) => constant(g, { type: 'any', isRegexp: true }, g.pick(['/a/', '/a/g', '/./y', '/(a)|b/']))],
  collection: [
    1,
    (g) => constant(g, { type: 'any', isCollection: true }, g.pick(['new Set([1])', 'new Map([[1, 2]])'])),
  ],
  selfCounting: [1, (g) => constant(g, callback, selfCounting())],
  callback: [2, (g) => constant(g, callback, g.func(CALLBACK))],
  tagging: [
    2.5,
    (g) => constant(g, callback, `(given) => ${g.pick(['tag`a${given}`', 'log(((strings) => strings)`b`)'])}.length`),
  ],
  functionTable: [2, functionTable],
  functionWithProperty: [1.5, functionWithProperty],
  ownCall: [2, ownCall],
  lookalike: [1.5, lookalike],
};

const maybeThing = (g, type) => ((name) => name && `(${g.test()} ? ${name} : ${g.leaf(type)})`)(thing(g, type));

function handOver(g, name, methods) {
  const own = g.variable(({ method }) => method);
  return own ? `${own.name}.${own.method}(${name})` : `${g.pick(['mimic', 'id(mimic)'])}.${g.pick(methods)}(${name})`;
}

function throughCall(g, { name, signature, ownKey = g.pick(['call', 'apply']) }) {
  const args = g.args(signature);
  return ownKey === 'call' ? `${name}.call(${['null', ...args]})` : `${name}.apply(null, [${args}])`;
}

/** Writers of the expressions that show what `variable` is, or what state it is in. */
function showingsOf(g, variable) {
  const { name, type, signature } = variable;
  const number = () => g.leaf('num');
  if (variable.isTest)
    return [() => `${name}(${g.variable((other) => other === variable.tested)?.name ?? maybeThing(g, 'any') ?? 0})`];
  if (variable.ownKey) return [() => throughCall(g, variable)];
  if (variable.isTable) return [() => `${name}[${g.test()} ? 'a' : 'b'](${number()})`];
  if (variable.method) return [() => `${name}.${variable.method}(${thing(g) ?? 0})`];
  if (variable.isOpaque) return [];
  if (type && isPrimitive(type)) return [() => name, () => (variable.mutable ? `${name} += 1` : name)];

  const callers = isPlainFunction(variable)
    ? [() => invoke(g, name, signature), () => invoke(g, name, signature), () => throughCall(g, variable)]
    : [];
  if (variable.isMarkup) return callers;
  const methods = variable.isRegexp ? ['match', 'replace', 'split'] : METHODS;
  return [
    () => name,
    () => `${g.chance(0.5) ? `(flip() ? ${name} : 0)` : g.leaf()} === ${name}`,
    () => handOver(g, name, methods),
    ...callers,
    ...(signature?.isClass && variable.isWritten ? [() => `new ${name}()`] : []),
    ...(type in g.shapes ? [() => `${name}.a`, () => `${name}[flip() ? 'a' : 'b']`] : []),
    ...(type?.endsWith('[]') ? [() => `${name}[0]`, () => `${name}[tick() & 1]`] : []),
    ...(variable.isCollection ? [() => `${name}.has(${number()})`, () => `${name}.delete(1)`] : []),
    ...(variable.isRegexp
      ? [
          () => handOver(g, name, methods),
          () => `${name}.test('aa')`,
          () => `${g.expr('str')}.replace(${name}, '-')`,
          () => handOver(g, name, methods),
        ]
      : []),
  ];
}

/** Once the guards are gone, TypeScript reads `a < b, c > (d)` as a call with type arguments. */
function angles(g) {
  const guard = () => g.pick(['true &&', `${g.knownExpr('bool')} &&`, 'null ??']);
  const operand = () => g.variable(({ type, known }) => type === 'num' && !known)?.name ?? 'device.count';
  return `[(${guard()} ${operand()} < ${operand()}), (${guard()} ${operand()} > (${operand()} & tick()))]`;
}

const showVariable = (test) => (g) => ((found) => found && g.pick(showingsOf(g, found))?.())(g.variable(test));

const SHOWINGS = {
  thing: [8, showVariable(({ isThing, isTest, isTable, ownKey }) => isThing || isTest || isTable || ownKey)],
  helper: [4, showVariable(isPlainFunction)],
  tagged: [1, (g) => `tag\`c\${${g.leaf('num')}}\``],
  angles: [1.5, angles],
};

function shown(g, type) {
  const text = g.known ? undefined : g.choose(SHOWINGS);
  return text && `(log(${text}), ${g.expr(type)})`;
}

const IDENTITY_EXPRESSIONS = {
  thing: [4, (g, type) => thing(g, type)],
  chosen: [2, maybeThing],
  fallback: [
    2,
    (g, type) =>
      ((name) => name && `(${g.pick([g.leaf(type), 'id(null)'])} ?? ${name})`)(g.known ? undefined : thing(g, type)),
  ],
  shown: [5, shown],
};

const IDENTITY_STATEMENTS = {
  shown: [8, (g) => ((text) => text && `log(${text});`)(g.choose(SHOWINGS))],
  returned: [
    2,
    (g) =>
      ((name) => name && `if (${g.test()}) return ${name};`)(
        g.frame.returns && thing(g, g.pick([g.frame.returns, 'any'])),
      ),
  ],
};

module.exports = { IDENTITY_DECLARATIONS, IDENTITY_EXPRESSIONS, IDENTITY_STATEMENTS, showingsOf };
