// Statements. A production may write several, so each is used only where a list of statements may stand.
const { fill } = require('./builtins');
const { classDeclaration } = require('./classes');
const { declareFunction, helperSignature, mutualRecursion, observe, recursiveSignature } = require('./functions');
const { IDIOMS } = require('./idioms');
const { LOOPS, freeLabel } = require('./loops');
const { binding } = require('./patterns');
const { CALLBACK, elementOf, isArray, isPrimitive, literal } = require('./values');
const { specializeAndCall } = require('./variants');

const MAX_NESTING = 5;

function declaration(g) {
  const type = g.type();
  const kind = g.pick(['const', 'const', 'let', 'let', 'let', 'var']);
  if (kind !== 'const' && isPrimitive(type) && g.chance(0.12)) return `${kind} ${binding(g, kind, { type })};`;
  const known = g.chance(g.knownShare);
  const value = g.with({ known }, () => (!isPrimitive(type) && g.chance(0.6) ? literal(g, type) : g.expr(type)));
  const first = `${binding(g, kind, { type, known }, 0.2)}${g.annotation()} = ${value}`;
  if (g.chance(0.9)) return `${kind} ${first};`;
  const next = g.expr(type);
  return `${kind} ${first}, ${binding(g, kind, { type })} = ${next};`;
}

/** A variable that the statements before its declaration can already name. */
function lateDeclaration(g, writeBefore = () => g.statements(1, 2)) {
  const kind = g.pick(['const', 'const', 'let', 'var']);
  const type = g.type();
  const value = g.knownExpr(type);
  const variable = g.declare(kind, { type, known: true, pendingIn: g.scope.hoistPath().at(-1) });
  const before = writeBefore();
  variable.pendingIn = undefined;
  return `${before}\n${kind} ${variable.name} = ${value};`;
}

function helper(g, signature = helperSignature(g)) {
  const { variable, text, isDeclaration } = declareFunction(g, signature, { size: g.chance(0.5) ? [0, 1] : [1, 3] });
  if (signature === CALLBACK) variable.type = 'fn';
  return isDeclaration && g.nesting > 0 && g.chance(0.25) ? `${g.statements(1, 2)}\n${text}` : text;
}

function assignment(g) {
  const type = g.type();
  const target = g.place(type);
  if (!target) return undefined;
  const operator = type === 'num' && g.chance(0.5) ? g.pick(['+=', '+=', '-=', '*=', '|=', '**=']) : '=';
  return `${target} ${operator} ${g.chance(g.knownShare) ? g.knownExpr(type) : g.expr(type)};`;
}

function mutation(g) {
  const holder = g.variable(({ type }) => type && (isArray(type) || type in g.shapes));
  if (!holder) return undefined;
  const { name, type } = holder;
  if (!isArray(type)) {
    const write = g.pick([`${name}.z =`, `${name}[${g.expr('str')}] =`, `${name}.a =`, `${name}[1] =`]);
    return g.chance(0.85) ? `${write} ${g.expr('num')};` : `${g.pick([`Object.freeze(${name})`, `delete ${name}.a`])};`;
  }
  const element = () => g.expr(elementOf(type));
  const guard = g.iterating ? `if (${name}.length < 5) ` : '';
  if (g.chance(0.5)) return `${guard}${name}.push(${g.chance(0.1) ? `...${g.expr(type)}` : g.times(1, 2, element)});`;
  if (g.chance(0.3)) return `${guard}${name}[${g.pick([`${name}.length`, '4', '-1', "'0'"])}] = ${element()};`;
  if (g.chance(0.15)) return `${guard}${name}.unshift(${element()});`;
  return `${name}.${g.pick(['pop()', 'pop()', 'shift()', 'reverse()', `length = ${g.int(0, 3)}`])};`;
}

function jump(g) {
  const { returns, labels, inLoop, canBreak } = g.frame;
  const label = g.pick(labels);
  const jumps = [
    returns && (() => (isPrimitive(returns) && g.chance(0.1) ? 'return;' : `return ${g.expr(returns)};`)),
    canBreak && (() => 'break;'),
    inLoop && (() => 'continue;'),
    label && (() => `${label.isLoop && g.chance(0.5) ? 'continue' : 'break'} ${label.name};`),
    g.chance(g.frame.inTry ? 0.8 : 0.06) && (() => `throw ${g.expr()};`),
  ];
  return g.pick(jumps.filter(Boolean))?.();
}

/** A block that may end by jumping. */
function arm(g) {
  return g.inScope(() => `{\n${g.statements(g.chance(0.1) ? 0 : 1, 2)}\n${(g.chance(0.25) && jump(g)) || ''}\n}`);
}

function ifStatement(g) {
  const head = `if (${g.test()}) ${arm(g)}`;
  if (g.chance(0.5)) return head;
  return `${head} else ${g.chance(0.25) ? ifStatement(g) : arm(g)}`;
}

function switchStatement(g) {
  const type = g.pick(['num', 'num', 'str', 'bool', 'any']);
  const subject = g.chance(0.5) ? g.knownExpr(type) : g.expr(type);
  const cases = g.inScope(() =>
    g.inFrame({ canBreak: true }, () => {
      const defaultAt = g.int(0, 4);
      return g.times(1, 4, (index) => {
        const head = index === defaultAt ? 'default' : `case ${g.chance(0.8) ? literal(g, type) : g.expr(type)}`;
        const body = g.chance(0.3) ? g.statements(0, 2) : g.maybe(0.85, arm(g));
        // What one case declares is in its dead zone for a jump to the next.
        if (g.chance(0.9)) g.scope.variables.clear();
        return `${head}:\n${body}\n${g.maybe(0.6, 'break;')}`;
      });
    }),
  );
  return `switch (${subject}) {\n${cases.join('\n')}\n}`;
}

function tryStatement(g) {
  const block = g.inFrame({ inTry: true }, () =>
    g.inScope(() => `{\n${g.statements(1, 2)}\n${g.maybe(0.6, 'risk();')}\n${g.statements(0, 2)}\n}`),
  );
  const handler = () =>
    g.inScope(() => `catch ${g.chance(0.7) ? `(${g.declare('let', { type: 'any' }).name})` : ''} ${catchBody(g)}`);
  const form = g.int(0, 3);
  return `try ${block} ${form > 0 ? handler() : ''} ${form < 2 ? `finally ${arm(g)}` : ''}`;
}

const catchBody = (g) => `{\n${g.statements(0, 2)}\n${(g.chance(0.2) && jump(g)) || ''}\n}`;

function labelled(g) {
  const name = freeLabel(g);
  return `${name}: ${g.inFrame({ labels: [...g.frame.labels, { name }] }, () => g.block(2, 3))}`;
}

function attempted(g) {
  const callee = g.variable(({ isWritten, signature }) => isWritten && !signature.isClass);
  if (!callee) return undefined;
  const call = `${callee.name}(${g.args(callee.signature)})`;
  return (callee.signature.flavour ?? 'plain') === 'plain' ? `${call};` : `settle(${call});`;
}

const guarded = (g, statement) => statement && `if (${g.test()}) ${statement}`;

const SIMPLE = {
  declaration: [20, declaration],
  assignment: [16, assignment],
  conditionalAssignment: [4, (g) => guarded(g, assignment(g))],
  mutation: [7, mutation],
  expression: [4, (g) => `(${g.expr(g.type())});`],
  call: [6, attempted],
  log: [7, (g) => `log(${g.expr(g.pick(g.types.filter(isPrimitive)))});`],
  logAnything: [1.5, (g) => `log(${g.expr(g.type())});`],
  observe: [3, observe],
  escape: [1.5, (g) => `keep(${g.leaf(g.type())});`],
  keepClosure: [1.5, (g) => `keep(${g.func(CALLBACK)});`],
  poke: [2, () => 'poke();'],
  conditionalJump: [7, (g) => guarded(g, jump(g))],
  jump: [0.5, jump],
  danglingElse: [0.7, (g) => `if (${g.test()}) if (${g.test()}) log(1); else; else ${jump(g) ?? 'log(2);'}`],
  yield: [15, (g) => (g.frame.canYield ? `yield ${g.expr('num')};` : undefined)],
  await: [10, (g) => (g.frame.canAwait ? `await ${g.expr('num')};` : undefined)],
  writeArguments: [0.15, (g) => (g.frame.hasArguments ? `arguments[${g.int(0, 2)}] = ${g.expr('num')};` : undefined)],
  trivia: [0.7, (g) => g.pick([';', 'debugger;', '// note', '/** Note. */', "('use strict');"])],
};

const COMPOUND = {
  if: [14, ifStatement],
  loop: [14, (g) => g.choose(LOOPS)],
  forEach: [2, (g) => `${fill(g, '<U[]>.forEach(<U,num=>num>)', 'any')};`],
  idiom: [14, (g) => g.choose(IDIOMS)],
  switch: [4, switchStatement],
  try: [5, tryStatement],
  labelled: [2, labelled],
  block: [1.5, (g) => g.block()],
  helper: [7, (g) => helper(g)],
  closure: [3, (g) => helper(g, CALLBACK)],
  recursion: [1, (g) => declareFunction(g, recursiveSignature(g), { size: [1, 2] }).text],
  class: [1, classDeclaration],
  late: [1.5, (g) => lateDeclaration(g)],
  specialize: [0.7, (g) => specializeAndCall(g, [1, 3])],
  blockFunction: [
    0.3,
    (g) => {
      const name = `hoisted${g.serial++}`;
      return `if (${g.test()}) { ${g.func(CALLBACK, { form: 'function', key: name })} }\nlog(typeof ${name});`;
    },
  ],
  with: [0.1, (g) => (g.frame.strict ? undefined : `with (${g.expr('pair')}) ${g.block()}`)],
};

function statement(g) {
  g.fuel--;
  const isCompound = g.fuel > 0 && g.nesting < MAX_NESTING && g.chance(0.55 - g.nesting * 0.08);
  const state = { nesting: g.nesting + 1, depth: 0, known: false };
  return g.with(state, () => g.dialectStatement() ?? g.choose(isCompound ? COMPOUND : SIMPLE)) ?? '';
}

function statements(g, min, max) {
  return g.times(min, g.fuel > 0 ? max : min, () => statement(g)).join('\n');
}

const MODULE_LEVEL = {
  declaration: [8, declaration],
  helper: [8, (g) => helper(g)],
  callback: [2, (g) => helper(g, CALLBACK)],
  recursion: [2, (g) => declareFunction(g, recursiveSignature(g), { size: [1, 2] }).text],
  mutualRecursion: [0.7, mutualRecursion],
  class: [0.7, classDeclaration],
};

module.exports = { MODULE_LEVEL, assignment, declaration, lateDeclaration, statements };
