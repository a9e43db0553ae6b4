// Shapes that the plugin has a rewrite for, or must leave alone, and that chance seldom makes.
const { anyBuiltin, fill } = require('./builtins');
const { changedLocal } = require('./constants');

const fresh = (g, stem) => `${stem}${g.serial++}`;
const sometimes = (g) => g.maybe(0.25, g.statements(1, 1));

/** Text that is built piece by piece, while a closure or a handler may be looking. */
function builder(g) {
  const { name } = g.declare('let', { type: 'str' });
  const piece = () => {
    const text = g.knownExpr('str');
    return g.pick([text, `'<'`, `${text} + ${g.expr(g.pick(['num', 'str']))}`, `'[' + ${g.expr()} + ']'`, `''`]);
  };
  const append = () => `${name} += ${piece()};${g.maybe(0.1, `\n${sometimes(g)}`)}`;
  const watch = g.maybe(0.2, `keep(() => ${name});`);
  const appends = g.times(2, 4, append).join('\n');
  const body = g.chance(0.2) ? `try {\n${appends}\n${name} += '!' + risk();\n} catch {}` : appends;
  return `let ${name} = ${g.pick(["''", 'String(tick())', 'noisy(1)'])};\n${watch}\n${body}\nlog(${name});`;
}

function nestedText(g, depth = 2) {
  const part = () =>
    depth > 0 && g.chance(0.5) ? nestedText(g, depth - 1) : g.pick(["''", "'a'", g.expr(), 'noisy(2)']);
  const wrap = () => `((text) => ${g.pick(['`<${text}>`', "'(' + text + ')'", "text + ''", "'' + text"])})(${part()})`;
  return g.pick([() => `\`{\${${part()}}\${${part()}}\``, () => `(${part()} + ${part()} + ${part()})`, wrap])();
}

/** A helper that leaves early with a verdict or a result, and a caller that tests it. */
function earlyExit(g) {
  const [helper, result] = [fresh(g, 'check'), fresh(g, 'found')];
  const failure = g.pick(['false', 'null', 'null']);
  const success = () => g.pick(['true', '({ a: given })', 'given', '[given]', 'flip()']);
  const guard = () =>
    `if (${g.pick(['flip()', 'given > 1', 'mode', '!mode'])}) return ${g.chance(0.8) ? failure : success()};`;
  const step = () =>
    g.pick([
      guard(),
      `${guard()}\nlog(given);`,
      `for (let at = 0; at < (given & 3); at++) ${guard()}`,
      `try { risk(); ${guard()} } ${g.pick(['catch { log(0); }', 'finally { log(0); }'])}`,
    ]);
  const declaration = `const ${helper} = (mode, given) => {\n${g.times(1, 3, step).join('\n')}\nreturn ${success()};\n};`;
  const call = `${helper}(${g.knownExpr('bool')}, ${g.expr('num')})`;
  const leave = g.frame.inLoop ? g.pick(['continue;', 'break;']) : g.frame.returns ? 'return false;' : 'log(1);';
  const use = g.pick([
    `if (${g.maybe(0.6, '!')}${call}) ${leave}`,
    `const ${result} = ${call};\nif (${result}${g.pick(['', ' !== null', ' != null'])}) { log(${result}); ${g.maybe(0.4, leave)} }`,
    `${call};`,
    g.frame.returns ? `if (flip()) return ${g.maybe(0.3, '!')}${call};` : `log(${call});`,
  ]);
  return `${declaration}\n${use}`;
}

/** A check of presence and then one of type, which may or may not cover it. */
function twoChecks(g) {
  const name = fresh(g, 'field');
  const exits = ['return false;', 'return false;', 'return true;', 'return null;', 'return;'].filter(
    () => g.frame.returns,
  );
  if (g.frame.inLoop) exits.push('break;', 'continue;');
  const exit = g.pick(exits);
  if (!exit) return undefined;
  const typeTest = g.pick([
    `typeof ${name} ${g.pick(['!==', '!==', '==='])} '${g.pick(['number', 'undefined'])}'`,
    `!Array.isArray(${name})`,
  ]);
  const second = g.pick(['%', '%', '% || flip()', 'flip() || %', '% && flip()']).replace('%', typeTest);
  const join = g.pick([`) ${exit} if (`, `) ${exit} else if (`, ' || ']);
  const value = `id(${g.pick(['undefined', 'undefined', g.expr()])})`;
  return `const ${name} = ${value};\nif (${name} === undefined${join}${second}) ${g.chance(0.7) ? exit : g.pick(exits)}\nlog(${name});`;
}

/** A literal that is filled in member by member. */
function filledIn(g) {
  const name = fresh(g, 'built');
  const isList = g.chance(0.5);
  const value = () => g.expr(g.pick(['num', 'str']));
  const stores = isList
    ? [() => `.push(${value()})`, () => '.pop()', () => `[${g.int(0, 2)}] = ${value()}`]
    : [() => `.${g.pick(['a', 'b', '__proto__'])} = ${value()}`, () => `[${g.knownExpr('str')}] = ${value()}`];
  const start = isList
    ? g.pick(['[]', '[tick()]', 'Array(2)'])
    : g.pick(['{}', '{ b: tick() }', 'Object.create(null)']);
  const lines = g.times(1, 4, () => `${name}${g.pick(stores)()};${g.maybe(0.15, `\n${sometimes(g)}`)}`);
  return `const ${name} = ${start};\n${lines.join('\n')}\nlog(${name});`;
}

/** A method that reads or changes its own object. */
function method(g) {
  const name = fresh(g, 'own');
  const body = g.pick(['return this.a + by;', 'return this.a += by;', 'return by > 0 ? this.step(by - 1) : this.a;']);
  const call = () => `log(${name}.step${g.pick(['(', '?.(', `.call(${name}, `])}${g.expr('num')} & 1));`;
  return `const ${name} = { a: ${g.expr('num')}, step(by) { ${body} } };\n${g.times(1, 2, call).join('\n')}\nlog(${name}.a);`;
}

/** A loop whose head is not a declaration, or whose variable is captured there. */
function oddLoop(g) {
  const i = fresh(g, 'turn');
  const limit = g.pick(['2', '(tick() & 3)']);
  return g.pick([
    () => `let ${i};\nfor (${i} = 0${g.maybe(0.5, ', tick()')}; ${i} < ${limit}; ${i}++) ${g.block()}`,
    () => `for (let ${i} = 0, first = keep(() => ${i}); ${i} < ${limit}; ${i}++) { poke(); log(first()); }`,
    () => `do { log(1); ${g.frame.returns ? 'if (flip()) return; ' : ''}break; } while (${g.test()});`,
  ])();
}

/** An operand of a certain type but unknown value, beside what looks like a neutral element. */
function identity(g) {
  const operand = fill(
    g,
    g.pick(['-(tick() & 0)', '-(tick() & 0)', '+<any>', 'typeof <any>', '!<any>', 'id(<any>)']),
    'any',
  );
  const step = (text) => {
    const neutral = g.pick(['0', '0', '-0', '1', '-1', "''", 'true', 'false']);
    const operator = g.pick(['+', '+', '-', '*', '/', '===', '!==']);
    return g.chance(0.75) ? `(${text} ${operator} ${neutral})` : `(${neutral} ${operator} ${text})`;
  };
  return g.times(1, 3, () => `log(${g.chance(0.3) ? step(step(operand)) : step(operand)});`).join('\n');
}

/** A method inside something that folds away, which must not give the call a receiver. */
function detached(g) {
  const method = g.pick(['device.last', 'device.tag', 'device?.last']);
  const callee = g.pick(['(true && %)', '(0, %)', '(null ?? %)', '(1 ? % : 0)', '((f) => f)(%)', '[%][0]', '(%)']);
  const use = g.pick(method === 'device.tag' ? ['`a${1}`'] : ['(1)', '?.(1)']);
  if (g.chance(0.7)) return `log(${callee.replace('%', method)}${use});`;
  const name = fresh(g, 'loose');
  return `const ${name} = ${method};\nlog(${name}${use});`;
}

/** Known assignments that an exception or a jump may cut short. */
function interrupted(g) {
  const name = fresh(g, 'stage');
  const [start, place] = g.pick([
    ['0', name],
    ['0', name],
    ['{ at: 0 }', `${name}.at`],
  ]);
  const stop = () =>
    g.pick(['risk();', 'risk();', 'if (flip()) break stages;', 'undeclared = 0;', 'undefined = 0;', sometimes(g)]);
  const steps = g.times(1, 3, (index) => `${place} = ${index + 1};\n${stop()}`).join('\n');
  const ending = g.pick(['catch { log(%); }', 'finally { log(%); }', 'catch { % += 10; } finally { log(%++); }']);
  const body = `try {\n${steps}\n${place} = 9;\n} ${ending.replaceAll('%', place)}`.replaceAll('stages', `${name}s`);
  return `let ${name} = ${start};\n${name}s: ${body}\nlog(${place});`;
}

/** Closures that outlive the iteration that made them. */
function closuresInLoop(g) {
  const [name, i] = [fresh(g, 'later'), fresh(g, 'turn')];
  const closure = g.pick([`() => ${i}`, `() => ${i}++`, `() => ${i} + tick()`]);
  const head = `${g.pick(['let', 'let', 'var'])} ${i} ${g.chance(0.7) ? `= 0; ${i} < 2; ${i}++` : 'of [3, 4]'}`;
  return `const ${name} = [];\nfor (${head}) { ${name}.push(${closure}); ${sometimes(g)} }\nlog(${name}.map(${g.pick(['call', '(f) => f()'])}));`;
}

/** Known records, sorted by a comparator that may have ties, effects, or no consistency. */
function sorted(g) {
  const [name, way] = [fresh(g, 'rows'), fresh(g, 'way')];
  const rows = g.times(0, 4, (index) => `{ a: ${g.pick([0, 1, 1, 2, NaN])}, b: ${g.chance(0.8) ? index : 'tick()'} }`);
  const order = g.pick([
    'x.a - y.a',
    'x.a - y.a',
    `${way} * (x.a - y.a)`,
    'x.a < y.a ? -1 : 1',
    'x.a > y.a',
    `${way}--`,
    'log(x.a) - y.a',
    'x.a++',
  ]);
  const call = `${name}.${g.pick(['sort', 'toSorted'])}(${g.chance(0.9) ? `(x, y) => ${order}` : g.pick(['1', 'undefined'])})`;
  return `let ${way} = -1;\nconst ${name} = [${rows}];\nlog(${call}.map((x) => x.b).join());\n${way} = 1;\n${g.maybe(0.4, `log(${name});`)}`;
}

const AWKWARD_DATA = [
  '[NaN, 1].includes(+noisy(NaN))',
  '[-0, 1].includes(tick() & 0)',
  '[NaN, 1].indexOf(id(NaN))',
  '[1, , 3].includes(id(undefined))',
  '[1, , 3].indexOf(id(undefined))',
  ...['map', 'forEach', 'filter', 'some', 'find', 'flatMap'].map((name) => `[1, , <num>].${name}((x) => !log(x))`),
  ...['slice()', 'concat(1)', 'reverse()', 'join()'].map((call) => `[, <num>].${call}`),
];

const IDIOMS = {
  builder: [3, builder],
  nestedText: [2, (g) => `log(${nestedText(g)});`],
  earlyExit: [4, earlyExit],
  twoChecks: [2, twoChecks],
  sorted: [2, sorted],
  filledIn: [3, filledIn],
  method: [1.5, method],
  oddLoop: [1.5, oddLoop],
  identity: [4, identity],
  changedLocal: [5, changedLocal],
  detached: [2, detached],
  interrupted: [2, interrupted],
  closuresInLoop: [2, closuresInLoop],
  builtins: [
    5,
    (g) =>
      g
        .times(2, 4, () => `attempt(() => ${g.inFrame({ canAwait: false, canYield: false }, () => anyBuiltin(g))});`)
        .join('\n'),
  ],
  awkwardData: [3, (g) => `log(${fill(g, g.pick(AWKWARD_DATA), 'any')});`],
};

module.exports = { IDIOMS };
