// Data that looks constant, and the roundabout ways by which other code can come to change it.

/** Each takes an expression for a `{ a }` object, and gives another way to the same object. */
const ROUTES = [
  ...[
    '[%][0]',
    '({ held: % }).held',
    '({ ...{ held: % } }).held',
    '[...[%]][0]',
    '(flip(), %)',
    '(% ?? 0)',
    '(1 ? % : 0)',
  ],
  ...['at(0)', 'find(Boolean)', 'findLast((x) => x)', 'slice()[0]', 'concat()[0]', 'toReversed()[0]', 'pop()'].map(
    (end) => `[%].${end}`,
  ),
  ...['((x) => x)(%)', '((...all) => all[0])(%)', '(({ held }) => held)({ held: % })', '((x = %) => x)()'],
  '(function () { return arguments[0]; })(%)',
  '(function () { return this; }).call(%)',
  '(function (x) { var x; return x; })(%)',
  '((strings, x) => x)`${%}`',
  'Object.values({ held: % })[0]',
  'Object.entries({ held: % })[0][1]',
  'Object.assign({}, { held: % }).held',
  'Object.getPrototypeOf({ __proto__: % })',
  'Array.from([%])[0]',
  '[].concat(%)[0]',
  '%.valueOf()',
  'id({ held: % }).held',
  'id([[%]])[0][0]',
  '[%][tick() & 0]',
  'call(() => %)',
];

/** Each takes an expression for an array of such objects, and gives its first. */
const FIRSTS = [
  ...[
    '%[0]',
    '%[0]',
    '%[tick() & 0]',
    '%.at(0)',
    '%.find((x) => x)',
    '[...%][0]',
    '({ ...% })[0]',
    'Object.values(%)[0]',
  ],
  ...['slice()', 'concat()', 'filter(Boolean)', 'map((x) => x)', 'flatMap((x) => x)', 'flat()'].map(
    (copy) => `%.${copy}[0]`,
  ),
  ...['reduce((x) => x)', 'reduceRight((x, y) => y, 0)', 'map((x, at, all) => all)[0][0]'].map((end) => `%.${end}`),
  ...[
    '[...%.entries()][0][1]',
    '[...%.values()][0]',
    '%.values().next().value',
    '(([x]) => x)(%)',
    '(([...all]) => all[0])(%)',
  ],
];

const CHANGES = [
  '%.a = tick()',
  '%.a++',
  'delete %.a',
  '[%.a] = [tick()]',
  'Object.assign(%, { a: 7 })',
  'keep(%), poke()',
];
const LOOKS = ['log(%.a)', 'log(String(%))', 'log(JSON.stringify(%))', 'log(% instanceof Object)', "log('a' in %)"];

const through = (route, inner) => route.replace('%', () => inner);

/** Gives the declaration, the reads that a template can make, and a statement that may change the data. */
function roundabout(g) {
  const name = `DATA${g.serial++}`;
  const isMarked = g.chance(0.1);
  const frozen = (text) => (g.chance(0.15) ? `Object.freeze(${text})` : text);
  const list = frozen(`[${frozen('{ a: 1 }')}, { a: 0 }]`);
  const isNested = g.chance(0.5);
  const value = isNested ? frozen(`{ list: ${list} }`) : list;
  const path = isNested ? `${name}.list` : name;

  let object = through(g.pick(FIRSTS), path);
  for (let steps = g.int(0, 2); steps > 0; steps--) object = `(${through(g.pick(ROUTES), object)})`;
  const act = (target) => `(${through(g.pick(isMarked || g.chance(0.3) ? LOOKS : CHANGES), target)});`;
  const change = g.pick([
    act(object),
    act(object),
    `let alias; alias ${g.pick(['=', '??=', '||='])} ${object}; ${act('alias')}`,
    `function get() { return ${object}; } ${act('get()')}`,
    `for (const each of ${path}) ${act('each')}`,
    `${path}.${g.pick(['forEach', 'some', 'map'])}((each) => { ${act('each')} });`,
    `try { throw ${object}; } catch (thrown) { ${act('thrown')} }`,
  ]);
  return {
    declaration: `const ${name} = ${isMarked ? `/** @type {const} */ (${value})` : value};`,
    reads: [`${path}[0].a`, `${path}[0]`, path],
    change,
  };
}

/** A variant that reads a constant, directly or as its flags, and is run before and after the constant may have changed. */
function changedConstant(g) {
  const { declaration, reads, change } = roundabout(g);
  const name = `reader${g.serial++}`;
  const [member, object, list] = reads;
  const args = g.pick([
    `(k) => (${member} === k ? 'same' : ${member}), 1`,
    `({ a }) => (a === 1 ? 'same' : a), ${object}`,
    `(all) => all.map((each) => each.a).join(), ${list}`,
  ]);
  const steps = [`const ${name} = ${g.api.specialize}(${args});\nattempt(${name});`, `attempt(() => { ${change} });`];
  return [declaration, ...(g.chance(0.3) ? steps.reverse() : steps), `attempt(${name});`].join('\n');
}

/** The same for a local of the template. */
function changedLocal(g) {
  const { declaration, reads, change } = roundabout(g);
  const isBlock = g.chance(0.6);
  return `${declaration}\n${isBlock ? `{ ${change} }` : `attempt(() => { ${change} });`}\nlog(${reads[0]});`;
}

/** A walk down a fixed tree, which takes its turns at run time. */
function decisionTree(g) {
  const [walk, name] = [`walk${g.serial++}`, `decide${g.serial++}`];
  const tree = (depth) =>
    depth > 0 && g.chance(0.8)
      ? `{ a: ${g.int(0, 3)}, yes: ${tree(depth - 1)}, no: ${tree(depth - 1)} }`
      : `{ a: ${g.int(4, 9)} }`;
  const number = () =>
    g.pick(['x', 'x', 'x++', 'tick()', '(x = node.a)', 'node.a++', '(keep(node), poke())', '(node = node.no, x)']);
  const test = g.pick([`${number()} < node.a`, 'flip()', 'node.a']);
  const step = `${g.maybe(0.3, `${number()} + `)}${walk}(${number()}, ${test} ? node.yes : node.no, ${number()})`;
  return [
    `function ${walk}(before, node, x) { return node?.yes ? ${step} : [before, node?.a, x].join(); }`,
    `const ${name} = ${g.api.specialize}(${walk}, 0, ${tree(2)});`,
    ...g.times(2, 3, () => `attempt(() => ${name}(${g.int(0, 3)}));`),
  ].join('\n');
}

/** A `Set` or `Map` that a variant looks a known key up in. */
function lookupTable(g) {
  const [table, name] = [`TABLE${g.serial++}`, `lookUp${g.serial++}`];
  const key = () => g.pick(['0', '-0', 'NaN', "'a'", "'0'", 'undefined', 'null', '1n']);
  const isMap = g.chance(0.5);
  const entries = g.times(1, 4, (index) => (isMap ? `[${key()}, ${index}]` : key()));
  const change = g.pick([`${table}.clear()`, `${table}.delete(${key()})`, `id(${table}).clear()`]);
  return [
    `const ${table} = new ${isMap ? 'Map' : 'Set'}([${entries}]);`,
    `const ${name} = ${g.api.specialize}((key) => ${table}.${isMap ? g.pick(['get', 'has']) : 'has'}(key), ${key()});`,
    g.maybe(0.25, `${change};`),
    `attempt(${name});`,
  ].join('\n');
}

module.exports = { changedConstant, changedLocal, decisionTree, lookupTable };
