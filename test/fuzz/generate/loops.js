// Loops. Each has a counter that its body does not write, or walks data that its body cannot grow without end.
const { iterable } = require('./functions');
const { binding } = require('./patterns');
const { elementOf, isArray } = require('./values');

function counter(g, kind, known) {
  return g.declare(kind, { type: 'num', known, isCounter: true }).name;
}

function bound(g, known) {
  if (g.chance(0.02) && !g.frame.inLoop) return g.pick([17, 40]);
  if (known) return g.chance(0.6) ? g.int(0, 3) : `(${g.knownExpr('num')} & 3)`;
  return g.chance(0.2) ? `Math.min(${g.leaf('num[]')}.length, 4)` : `(${g.expr('num')} & 3)`;
}

/** Writes `head`, then the body, under a label now and then. `write` gets a function that writes the body. */
function loop(g, write) {
  const label = g.chance(0.25) ? freeLabel(g) : undefined;
  const labels = label ? [...g.frame.labels, { name: label, isLoop: true }] : g.frame.labels;
  const body = () => g.inFrame({ labels, inLoop: true, canBreak: true }, () => g.block());
  return `${label ? `${label}: ` : ''}${g.inScope(() => write(body))}`;
}

/** The same few labels everywhere, so that inlining brings equal ones together. */
function freeLabel(g) {
  const free = ['outer', 'loop', 'done'].filter((name) => !g.frame.labels.some((label) => label.name === name));
  return g.pick(free) ?? `label${g.serial++}`;
}

const also = (g, operator) => (g.chance(0.15) ? `${operator} ${operator === ',' ? g.expr() : g.test()}` : '');

function countingFor(g) {
  return loop(g, (body) => {
    const known = g.chance(0.6);
    const kind = g.pick(['let', 'let', 'let', 'var']);
    const i = counter(g, kind, known);
    const second = g.chance(0.2) && g.type();
    const initial = second && g.expr(second);
    const extra = second ? `, ${binding(g, kind, { type: second })} = ${initial}` : '';
    if (g.chance(0.15)) return `for (${kind} ${i} = ${g.int(0, 3)}${extra}; ${i}-- > 0 ${also(g, '&&')}; ) ${body()}`;
    const step = g.pick([`${i}++`, `++${i}`, `${i} += ${g.int(1, 2)}`, `${i} = ${i} + 1`]);
    const test = `${i} ${g.pick(['<', '<', '<='])} ${bound(g, known)} ${also(g, '&&')}`;
    return `for (${kind} ${i} = 0${extra}; ${test}; ${step} ${also(g, ',')}) ${body()}`;
  });
}

function countingWhile(g) {
  const known = g.chance(0.6);
  const kind = g.pick(['let', 'let', 'var']);
  const i = counter(g, kind, known);
  const text = loop(g, (body) => {
    const test = `${i}++ < ${bound(g, known)} ${also(g, '&&')}`;
    const form = g.int(0, 4);
    if (form === 0) return `do ${body()} while (${test});`;
    if (form === 1) return `${g.pick(['while (true)', 'for (;;)'])} {\nif (!(${test})) break;\n${body()}\n}`;
    if (form === 2) return `while (${i} < ${g.int(0, 3)}) {\n${i}++;\n${body()}\n}`;
    return `while (${test}) ${body()}`;
  });
  return `${kind} ${i} = 0;\n${text}`;
}

function walk(g, keyword, element, writeSubject) {
  return loop(g, (body) => {
    const known = g.chance(0.5);
    const subject = g.with({ known }, writeSubject);
    const kind = g.pick(['const', 'const', 'const', 'let', 'var']);
    const target = (g.chance(0.1) && g.place(element)) || `${kind} ${binding(g, kind, { type: element, known })}`;
    const wait = keyword === 'of' && g.frame.canAwait ? g.maybe(0.4, 'await') : '';
    return `for ${wait} (${target} ${keyword} ${subject}) ${g.with({ iterating: true }, body)}`;
  });
}

function forOf(g) {
  const type = g.pick([...g.types.filter(isArray), 'num[]']);
  return walk(g, 'of', elementOf(type), () => (type === 'num[]' ? iterable(g) : g.expr(type)));
}

const LOOPS = {
  for: [10, countingFor],
  while: [5, countingWhile],
  once: [1, (g) => loop(g, (body) => `do ${body()} while (false);`)],
  never: [0.5, (g) => loop(g, (body) => `while (${g.expr()}, 0) ${body()}`)],
  forOf: [8, forOf],
  characters: [1, (g) => walk(g, 'of', 'str', () => `${g.expr('str')}.slice(0, 3)`)],
  keys: [1, (g) => walk(g, 'of', 'str', () => `Object.keys(${g.expr('pair')})`)],
  entries: [1, (g) => walk(g, 'of', 'any[]', () => `Object.entries(${g.expr('obj')})`)],
  iterators: [2, (g) => walk(g, 'of', 'any', () => `${g.expr('num[]')}.${g.pick(['keys', 'values', 'entries'])}()`)],
  forIn: [4, (g) => walk(g, 'in', 'str', () => g.expr(g.pick(['obj', 'pair', 'pair', 'num[]', 'any'])))],
};

module.exports = { LOOPS, freeLabel };
