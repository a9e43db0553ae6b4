// Expressions by type. Each comes back safe to use as an operand, a callee or an object.
const { builtin } = require('./builtins');
const { classExpression } = require('./classes');
const { callHelper, helperSignature, iterable } = require('./functions');
const { assignmentPattern } = require('./patterns');
const { CALLBACK, conversion, elementOf, isArray, isPrimitive, literal } = require('./values');

const ARITHMETIC = ['+', '+', '+', '-', '-', '*', '*', '/', '%', '&', '|', '^', '<<', '>>', '>>>'];
const COMPARISONS = ['<', '<=', '>', '>=', '===', '===', '!==', '==', '!='];
const TYPEOF = ['number', 'string', 'undefined', 'object', 'function', 'boolean', 'bigint', 'symbol'];

const isOffered = (g, variable) => !variable.isOpaque && (variable.known || !g.known);
const atRunTime = (write) => (g, type) => (g.known ? undefined : write(g, type));
const assigning = (write) => atRunTime((g, type) => ((target) => target && write(g, target, type))(g.place(type)));

/** Ways from a value of type `from` to a member of type `to`, as functions that write the access. */
function routes(g, from, to, steps = 2) {
  if (!from || steps === 0) return [];
  const index = () => (g.chance(0.7) || g.fuel <= 0 ? g.int(0, g.chance(0.9) ? 1 : 3) : `${g.expr('num')} & 1`);
  const members = isArray(from)
    ? [[() => `[${index()}]`, elementOf(from)]]
    : Object.entries(g.shapes[from] ?? {}).map(([key, type]) => [() => access(g, key), type]);
  return members.flatMap(([write, type]) =>
    type === to ? [write] : routes(g, type, to, steps - 1).map((next) => () => write() + next()),
  );
}

function access(g, key) {
  if (g.chance(0.85)) return `.${key}`;
  if (g.fuel <= 0 || g.chance(0.5)) return `['${key}']`;
  if (key === 'a' || key === 'b') return `[${g.chance(0.5) ? g.expr('str') : `${g.test()} ? 'a' : 'b'`}]`;
  return g.known ? `[\`${key}\`]` : `[log('${key}')]`;
}

function member(g, type) {
  const { self } = g.frame;
  if (self && !g.known && g.chance(0.5) && routes(g, self, type).length > 0) {
    return `this${g.pick(routes(g, self, type))()}`;
  }
  const holder = g.variable((variable) => isOffered(g, variable) && routes(g, variable.type, type).length > 0);
  return holder && holder.name + g.pick(routes(g, holder.type, type))();
}

/** A member of any expression, not only of a variable. */
function memberOfExpression(g, type, dot = '') {
  const from = g.pick([...g.types, 'pair', 'num[]'].filter((holder) => routes(g, holder, type).length > 0));
  if (!from) return undefined;
  const path = g.pick(routes(g, from, type))();
  const object = dot && g.chance(0.5) ? `(${g.test()} ? ${g.expr(from)} : null)` : g.expr(from);
  return object + (dot ? dot + path.replace(/^\./, '') : path);
}

function place(g, type) {
  if (g.fuel > 0 && g.chance(0.04)) return memberOfExpression(g, type);
  const named = () =>
    g.variable((variable) => {
      if (variable.type !== type || variable.isCounter) return false;
      return variable.mutable || g.chance(g.wildness);
    })?.name;
  return g.chance(0.6) ? (named() ?? member(g, type)) : (member(g, type) ?? named());
}

function leaf(g, type) {
  if (g.chance(0.2)) return literal(g, type);
  const named = () =>
    g.variable((variable) => isOffered(g, variable) && (type === 'any' || variable.type === type))?.name;
  return (g.chance(0.65) ? (named() ?? member(g, type)) : (member(g, type) ?? named())) ?? literal(g, type);
}

function invoke(g, callee, signature) {
  const args = g.args(signature).join(', ');
  if (g.chance(0.88)) return `${callee}(${args})`;
  const self = g.chance(0.5) ? 'null' : g.expr('obj');
  return g.pick([`${callee}.call(${self}, ${args})`, `${callee}.apply(${self}, [${args}])`, `(${callee}?.(${args}))`]);
}

/** A function written where it is called. */
function immediate(g, type) {
  const signature = helperSignature(g, { returns: type, flavour: 'plain' });
  return invoke(g, `(${g.func(signature)})`, signature);
}

const directEval = (g) => `eval(${JSON.stringify(g.with({ fuel: 0, known: true }, () => g.leaf('num')))})`;

const OF_ANY_TYPE = {
  literal: [6, literal],
  helper: [16, (g, type) => callHelper(g, type, invoke)],
  immediate: [2, immediate],
  conditional: [5, (g, type) => `(${g.test()} ? ${g.expr(type)} : ${g.expr(type)})`],
  logical: [4, (g, type) => `(${g.expr(type)} ${g.pick(['&&', '||', '??'])} ${g.expr(type)})`],
  guarded: [1, (g, type) => `(${g.test()} && ${g.expr(type)} || ${g.expr(type)})`],
  sequence: [2, (g, type) => `(${g.expr()}, ${g.expr(type)})`],
  member: [2, (g, type) => memberOfExpression(g, type)],
  chain: [1.5, (g, type) => ((text) => text && `(${text} ?? ${g.leaf(type)})`)(memberOfExpression(g, type, '?.'))],
  lookUp: [0.7, (g, type) => `({ a: ${g.expr(type)}, b: ${g.expr(type)} })[${g.test()} ? 'a' : 'b']`],
  builtin: [9, builtin],
  assign: [3, assigning((g, target, type) => `(${target} = ${g.expr(type)})`)],
  logicalAssign: [1.5, assigning((g, target, type) => `(${target} ${g.pick(['&&=', '||=', '??='])} ${g.expr(type)})`)],
  destructure: [0.7, atRunTime((g, type) => assignmentPattern(g, type))],
  log: [5, atRunTime((g, type) => (isPrimitive(type) || g.chance(0.2) ? `log(${g.expr(type)})` : undefined))],
  opaque: [1.5, atRunTime((g, type) => `${g.pick(['id', 'keep'])}(${g.expr(type)})`)],
  spy: [0.5, atRunTime((g, type) => (isPrimitive(type) ? undefined : `spy(${g.expr(type)})`))],
  unknownMethod: [2, atRunTime((g, type) => `device.last(${g.times(0, 2, () => g.expr()).concat(g.expr(type))})`)],
  calledBack: [1, atRunTime((g, type) => `call(${g.func({ params: [], returns: type })})`)],
  await: [12, (g, type) => (g.frame.canAwait ? `(await ${g.expr(type)})` : undefined)],
  yield: [8, (g, type) => (g.frame.canYield ? `(yield ${g.expr('num')}, ${g.expr(type)})` : undefined)],
  comment: [0.4, (g, type) => `(${g.pick(['/* note */', '// note\n', '/* two\nlines */'])} ${g.expr(type)})`],
};

const NUMBERS = {
  arithmetic: [20, (g) => `(${g.expr('num')} ${g.pick(ARITHMETIC)} ${g.expr('num')})`],
  identity: [2, (g) => `(${g.expr(g.pick(['num', 'any']))} ${g.pick(['+ 0', '* 1', '- 0', '* 0', '| 0', '/ 1'])})`],
  power: [1, (g) => `(${g.expr('num')} ** ${g.pick(['0', '1', '2', '-1', '0.5', `(${g.leaf('num')} % 4)`])})`],
  unary: [3, (g) => `(${g.pick(['-', '+', '~'])}${g.expr(g.pick(['num', 'num', 'bool', 'str']))})`],
  compound: [5, assigning((g, target) => `(${target} ${g.pick(ARITHMETIC)}= ${g.expr('num')})`)],
  update: [5, assigning((g, target) => `(${g.pick([`${target}++`, `${target}--`, `++${target}`, `--${target}`])})`)],
  length: [2, (g) => `${g.expr(g.pick(['num[]', 'num[]', 'str', 'fn']))}.length`],
  callback: [8, (g) => invoke(g, g.chance(0.7) ? g.leaf('fn') : g.expr('fn'), CALLBACK)],
  tick: [3, atRunTime(() => 'tick()')],
  poke: [1.5, atRunTime(() => 'poke()')],
  getter: [1, atRunTime(() => 'device.count')],
  noisy: [0.5, atRunTime((g) => `noisy(${g.expr('num')})`)],
  convertible: [0.5, (g) => `({ ${conversion(g)} })`],
  yield: [10, (g) => (g.frame.canYield ? `(yield${g.chance(0.2) ? `* ${iterable(g)}` : ` ${g.expr()}`})` : undefined)],
  arguments: [0.7, (g) => (g.frame.hasArguments ? `arguments${g.pick(['.length', '[0]', '[1]', '[2]'])}` : undefined)],
  bigint: [0.3, (g) => `Number(${g.int(0, 9)}n ${g.pick([...ARITHMETIC, '**'])} ${g.int(-1, 3)}n)`],
  eval: [0.05, atRunTime((g) => (g.isBundled ? undefined : directEval(g)))],
};

const STRINGS = {
  concatenate: [6, (g) => `(${g.expr('str')} + ${g.expr(g.pick(['str', 'num', g.type()]))})`],
  prepend: [2, (g) => `(${g.expr(g.pick(['num', g.type()]))} + ${g.expr('str')})`],
  append: [3, assigning((g, target) => `(${target} += ${g.expr(g.pick(['num', 'bool']))})`)],
  template: [5, (g) => `\`${g.times(1, 3, () => `${g.pick(['', 'a', '$', '\\n', '{'])}\${${g.expr()}}`).join('')}\``],
  tagged: [0.6, (g) => `${g.pick(['String.raw', 'device.tag', 'tag'])}\`a\\n\${${g.expr('num')}}\``],
  typeof: [3, (g) => `(typeof ${g.chance(0.1) ? 'undeclared' : g.expr()})`],
  typeofThis: [0.7, () => '(typeof this)'],
  character: [1, (g) => `(${g.expr('str')}[${g.int(0, 2)}] ?? '')`],
  name: [2, (g) => `${g.chance(0.2) ? classExpression(g) : g.expr('fn')}.name`],
};

const BOOLEANS = {
  compare: [12, (g) => `(${g.expr('num')} ${g.pick(COMPARISONS)} ${g.expr('num')})`],
  compareAny: [3, (g) => `(${g.expr()} ${g.pick(COMPARISONS)} ${g.expr()})`],
  same: [4, (g) => ((type) => `(${g.expr(type)} ${g.pick(['===', '!==', '=='])} ${g.leaf(type)})`)(g.type())],
  nullish: [2, (g) => `(${g.expr()} ${g.pick(['===', '!==', '==', '!='])} ${g.pick(['null', 'undefined'])})`],
  not: [5, (g) => `(${g.pick(['!', '!', '!!'])}${g.test()})`],
  typeof: [2, (g) => `(typeof ${g.expr()} ${g.pick(['===', '!=='])} '${g.pick(TYPEOF)}')`],
  in: [1.5, (g) => `(${g.expr(g.pick(['str', 'num']))} in ${g.expr(g.pick(['obj', 'pair', 'num[]']))})`],
  instanceof: [0.7, (g) => `(${g.expr()} instanceof ${g.pick(['Object', 'Array', 'Function', 'Error'])})`],
  delete: [0.7, atRunTime((g) => ((target) => target && `(delete ${target})`)(member(g, 'num')))],
  deleteValue: [0.2, (g) => `(delete (${g.test()} ? ${g.leaf('num')} : ${g.leaf('num')}))`],
  deleteChain: [0.2, atRunTime((g) => `(delete ${memberOfExpression(g, 'num', '?.')})`)],
  flip: [5, atRunTime(() => 'flip()')],
};

const MIXED = {
  typed: [20, (g) => g.expr(g.pick(['num', 'str', 'bool', g.type()]))],
  binary: [2, (g) => `(${g.expr()} ${g.pick(ARITHMETIC)} ${g.expr()})`],
  unary: [1, (g) => `(${g.pick(['void ', '-', '+', '~'])}${g.expr()})`],
  key: [2, (g) => `${g.expr(g.pick(['obj', 'pair', 'num[]', 'str']))}[${g.expr(g.pick(['str', 'num']))}]`],
  chain: [1.5, (g) => `(${g.expr()}?.${g.pick(['a', 'sub?.a', 'sub.a', `[${g.leaf()}]`, `m?.(${g.leaf()})`])})`],
  this: [0.5, () => 'this'],
  newTarget: [0.2, (g) => (g.frame.hasArguments ? '(new.target)' : undefined)],
  arguments: [0.3, (g) => (g.frame.hasArguments ? g.pick(['arguments', '[...arguments]']) : undefined)],
  class: [0.5, classExpression],
  construct: [0.4, (g) => `new (${g.func(CALLBACK, { form: 'function', self: 'pair' })})(${g.expr('num')})`],
  promise: [0.5, (g) => `(${g.func({ params: [], returns: 'num', flavour: 'async' })})().then(log, log)`],
};

const BY_TYPE = { num: NUMBERS, str: STRINGS, bool: BOOLEANS, any: MIXED };

function expression(g, wanted) {
  const type = g.chance(g.wildness) ? 'any' : wanted;
  if (g.fuel <= 0 || g.depth >= g.maxDepth || g.chance(0.2 + g.depth * 0.2)) return g.leaf(type);
  g.fuel--;
  const table = BY_TYPE[type] && g.chance(0.55) ? BY_TYPE[type] : OF_ANY_TYPE;
  return g.with({ depth: g.depth + 1 }, () => g.choose(table, type)) ?? leaf(g, type);
}

module.exports = { expression, invoke, leaf, place };
