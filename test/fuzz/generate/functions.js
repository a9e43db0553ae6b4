// Functions and calls to them. A signature is `{ params: [{ type, known, optional }], rest, returns, flavour }`.
//
// A function calls only those written before it, which is why programs end. A recursive one takes a depth as its
// first parameter: callers keep it below four, and it calls itself with less.
const { binding } = require('./patterns');
const { Scope } = require('./scope');
const { isPrimitive } = require('./values');

const FLAVOURS = [...Array(24).fill('plain'), 'generator', 'generator', 'async', 'async', 'async generator'];

function helperSignature(g, facts) {
  return {
    params: g.times(0, 3, () => ({ type: g.type(), known: g.chance(0.4), optional: g.chance(0.15) })),
    rest: g.chance(0.08),
    returns: g.type(),
    flavour: g.pick(FLAVOURS),
    ...facts,
  };
}

function parameters(g, { params, rest, recursive }) {
  const list = params.map(({ type, known, optional }, index) => {
    if (recursive && index === 0) {
      recursive.depth = g.declare('param', { type, known, isCounter: true });
      return recursive.depth.name;
    }
    const fallback = optional ? ` = ${g.expr(type)}` : '';
    return binding(g, 'param', { type, known }) + g.annotation() + fallback;
  });
  if (rest) list.push(`...${binding(g, 'param', { type: 'num[]' }, 0.1)}`);
  return list.join(', ');
}

/** Shows the state of some locals without letting their objects escape. */
function observe(g) {
  return `log([${g.with({ known: false, fuel: 0 }, () => g.times(1, 4, () => g.leaf(g.pick(['num', 'num', primitive(g)]))))}]);`;
}

const primitive = (g) => g.pick(g.types.filter(isPrimitive));

function body(g, { returns, recursive }, size) {
  const lines = [];
  if (recursive) {
    lines.push(`if (!(${recursive.depth.name} > 0)) return ${g.expr(returns)};`);
    recursive.callsLeft = 2;
  }
  lines.push(g.statements(...size));
  if (g.chance(size[0] > 0 ? 0.5 : 0.1)) lines.push(observe(g));
  const last = recursive?.callsLeft === 2 && recur(g, returns);
  if (last) lines.push(returns === 'num' && g.chance(0.6) ? `return ${g.expr('num')} + ${last};` : `return ${last};`);
  else if (!isPrimitive(returns) || g.chance(0.93)) lines.push(`return ${g.expr(returns)};`);
  if (recursive) recursive.callsLeft = 0;
  return lines.join('\n');
}

/**
 * `form` is `arrow`, `function` or `method`; `key` is the name of either of the last two; `self` is the type of
 * `this`; `size` is the least and greatest number of statements; `prologue` writes the first of them.
 */
function writeFunction(g, signature, { form, key, self, size = [0, 2], prologue } = {}) {
  const isAsync = signature.flavour?.includes('async');
  const isGenerator = signature.flavour?.includes('generator');
  form ??= isGenerator || g.chance(0.25) ? 'function' : 'arrow';
  const inherited = form === 'arrow' ? g.frame : { self, hasArguments: true };
  const frame = {
    strict: g.frame.strict,
    self: inherited.self,
    hasArguments: inherited.hasArguments,
    returns: signature.returns,
    labels: [],
  };
  const state = { frame, scope: new Scope(g.scope, true), known: false, depth: Math.min(g.depth, 1) };

  return g.with(state, () => {
    g.fuel--;
    const params = parameters(g, signature);
    frame.canAwait = isAsync;
    frame.canYield = isGenerator;
    const prefix = isAsync ? 'async ' : '';
    if (form === 'arrow' && size[0] === 0 && g.chance(0.6)) {
      return `${prefix}(${params}) => ${g.expr(signature.returns)}`;
    }
    const turnsStrict = /^[\w, ]*$/.test(params) && g.chance(0.08);
    frame.strict ||= turnsStrict;
    const block = `{\n${turnsStrict ? "'use strict';\n" : ''}${prologue?.() ?? ''}${body(g, signature, size)}\n}`;
    if (form === 'arrow') return `${prefix}(${params}) => ${block}`;
    const head = `${form === 'function' ? 'function' : ''}${isGenerator ? '*' : ''}`;
    return `${prefix}${head} ${key ?? g.maybe(0.2, 'inner')}(${params}) ${block}`;
  });
}

/** A call from a recursive function to itself or to its partner, mostly passing its other parameters on. */
function recur(g, type) {
  const visible = g.scope.visible();
  const isRunning = ({ signature }) =>
    signature?.recursive?.callsLeft > 0 && signature.returns === type && visible.includes(signature.recursive.depth);
  const callee = g.variable(isRunning);
  if (!callee) return undefined;
  const { params, recursive } = callee.signature;
  recursive.callsLeft--;
  const others = params.slice(1).map(({ type }) => (g.chance(0.6) ? g.leaf(type) : g.expr(type)));
  return `${callee.name}(${[`${g.scope.use(recursive.depth)} - 1`, ...others]})`;
}

const isCallable = ({ signature, isWritten }, flavour) => isWritten && (signature.flavour ?? 'plain') === flavour;

function callHelper(g, type, invoke) {
  const recursion = recur(g, type);
  if (recursion) return recursion;
  const flavour = g.frame.canAwait && g.chance(0.4) ? 'async' : 'plain';
  const fits = (variable) => isCallable(variable, flavour) && (type === 'any' || variable.signature.returns === type);
  const callee = g.variable(fits);
  if (!callee) return undefined;
  if (callee.signature.isClass) return `new ${callee.name}(${g.args(callee.signature)})`;
  const call = invoke(g, callee.name, callee.signature);
  return flavour === 'async' ? `(await ${call})` : call;
}

/** Something that yields numbers. */
function iterable(g) {
  const generator = g.chance(0.5) && g.variable((variable) => isCallable(variable, 'generator'));
  if (generator) return `${generator.name}(${g.args(generator.signature)})`;
  if (!g.known && g.chance(0.15)) return `counted(${g.int(0, 3)})`;
  return g.chance(0.05) ? `new Set(${g.expr('num[]')})` : g.expr('num[]');
}

/** Declares a function by any of the usual means. Returns its variable and the statement. */
function declareFunction(g, signature, options = {}) {
  const isDeclaration = g.chance(g.scope.isFunction ? 0.55 : 0.15);
  const kind = isDeclaration ? 'function' : g.pick(['const', 'const', 'const', 'const', 'let', 'var']);
  const variable = g.declare(kind, { signature, known: true });
  const text = isDeclaration
    ? g.func(signature, { ...options, form: 'function', key: variable.name })
    : `${kind} ${variable.name} = ${g.func(signature, options)};`;
  variable.isWritten = true;
  return { variable, text, isDeclaration };
}

function recursiveSignature(g, facts) {
  const signature = helperSignature(g, { flavour: 'plain', recursive: {}, ...facts });
  signature.params.unshift({ type: 'num', known: g.chance(0.5) });
  return signature;
}

function mutualRecursion(g) {
  const signature = recursiveSignature(g, { rest: false });
  const pair = [g.declare('function', { known: true }), g.declare('function', { known: true })];
  const texts = pair.map((variable, index) => {
    variable.signature = undefined;
    pair[1 - index].signature = signature;
    return g.func(signature, { form: 'function', key: variable.name, size: [1, 2] });
  });
  for (const variable of pair) Object.assign(variable, { signature, isWritten: true });
  return texts.join('\n');
}

module.exports = {
  callHelper,
  declareFunction,
  helperSignature,
  iterable,
  mutualRecursion,
  observe,
  recursiveSignature,
  writeFunction,
};
