// Calls to the API, and the code that runs the variants. A variant is only ever called or measured: its name and
// its `prototype` may differ from the uncompiled one's.
const { declareFunction, helperSignature, recursiveSignature } = require('./functions');
const { isPrimitive, literal, string } = require('./values');

/** The types whose literals can stand in the list of a `select`. */
const FLAG_TYPES = ['bool', 'num', 'str'];

function templateSignature(g, first) {
  const signature = !first && g.chance(0.08) ? recursiveSignature(g) : helperSignature(g);
  if (!signature.recursive) signature.params.unshift({ type: first ?? g.type(), known: true });
  if (g.chance(0.6)) signature.params.push({ type: 'num' });
  return signature;
}

/** A template: in place, declared beside the call, or a function or variant that is already in scope. */
function template(g, size, first) {
  const isTemplate = ({ isWritten, signature }) => isWritten && !signature.isClass;
  const existing = g.importedTemplate(first) ?? (!first && g.chance(0.2) && g.variable(isTemplate));
  if (existing) return { signature: existing.signature, callee: existing.name, before: '', after: '' };

  const signature = templateSignature(g, first);
  const options = { size, self: g.chance(0.15) ? 'obj' : undefined };
  // A recursive one must test its depth first.
  if (!signature.recursive) options.prologue = () => g.opening();
  signature.self = options.self;
  if (!signature.recursive && g.chance(0.2)) {
    return { signature, callee: g.func(signature, options), before: '', after: '' };
  }
  const { variable, text, isDeclaration } = declareFunction(g, signature, options);
  const isHoisted = isDeclaration && g.chance(0.15);
  return { signature, callee: variable.name, before: isHoisted ? '' : text, after: isHoisted ? text : '' };
}

function fixedArgument(g, type) {
  g.fuel = Math.max(g.fuel, 0) + 3;
  if (g.chance(0.12)) return g.expr(type);
  return g.with({ known: true, depth: 1 }, () => (g.chance(0.6) ? literal(g, type) : g.expr(type)));
}

/** The signature that is left when the parameters at `fixed` are gone. */
function without(signature, fixed) {
  const params = signature.params.filter((_, index) => !fixed.includes(index));
  return { ...signature, params, recursive: !fixed.includes(0) && signature.recursive && {} };
}

function runTimeArgument(g, type) {
  const value = g.with({ known: true }, () => (g.chance(0.8) ? literal(g, type) : g.leaf(type)));
  if (g.chance(0.04)) return literal(g, 'any');
  if (type === 'fn') return g.chance(0.5) ? g.pick(['log', 'tick', 'poke']) : value;
  if (!g.chance(0.12) || type === 'any') return value;
  return isPrimitive(type) ? `noisy(${value})` : `spy(${value})`;
}

function run(g, callee, { params, rest, recursive, self }) {
  return g.with({ fuel: 0, frame: { ...g.frame, canAwait: false, canYield: false } }, () => {
    const args = params.map(({ type }, index) => (recursive && index === 0 ? g.int(0, 3) : runTimeArgument(g, type)));
    if (rest || g.chance(0.1)) args.push(...g.times(0, 2, () => literal(g, 'num')));
    else if (g.chance(params.at(-1)?.optional ? 0.5 : 0.03)) args.pop();
    if (self || g.chance(0.1)) args.unshift(runTimeArgument(g, self ?? 'any'));
    else return `attempt(() => (0, ${callee})(${args.join(', ')}));`;
    return `attempt(() => ${callee}.call(${args.join(', ')}));`;
  });
}

function runs(g, writeCallee, signature) {
  const lines = g.times(2, 3, () => run(g, writeCallee(), signature) + g.maybe(0.15, '\npoke();'));
  if (g.chance(0.3)) lines.push(`attempt(() => ${writeCallee()}.length);`);
  return lines.join('\n');
}

/** Not under a name such as `Array`, which other code would construct. */
const variantVariable = (g) =>
  g.with({ names: g.names.filter((name) => !/^[A-Z]/.test(name)) }, () => g.declare('const', { isOpaque: true }));

/** Ways to hold the result of `call`. Each gives the statement, and an expression for the variant. */
const HOLDERS = {
  constant: [20, (g, call, name) => [`${g.exported()}const ${name} = ${call};`, name]],
  assigned: [1, (g, call, name) => [`let ${name};\n${name} = ${call};`, name]],
  property: [1, (g, call, name) => [`const ${name} = { first: tick(), run: ${call}, last: tick() };`, `${name}.run`]],
  argument: [1, (g, call, name) => [`const ${name} = device.last(tick(), ${call});`, name]],
  conditional: [1, (g, call, name) => [`const ${name} = flip() ? ${call} : log;`, name]],
  default: [0.5, (g, call, name) => [`const { absent: ${name} = ${call} } = {};`, name]],
  factory: [2, (g, call, name) => movable(call) && [`const ${name} = () => ${call};`, `${name}()`]],
  parameter: [0.5, (g, call, name) => movable(call) && [`const ${name} = (made = ${call}) => made;`, `${name}()`]],
  field: [1, (g, call, name) => movable(call) && [`class ${name} { run = ${call}; }`, `new ${name}().run`]],
  loop: [
    1.5,
    (g, call, name) => [
      `const ${name} = [];\nfor (${g.pick(['var', 'let'])} turn = 0; turn < 2; turn++) ${name}.push(${call});\n` +
        `log(${name}[0] === ${name}[1]);`,
      `${name}[+flip()]`,
    ],
  ],
};

/** Whether the text means the same inside an arrow function or a class. */
const movable = (call) => (/\b(yield|await|arguments|with|delete)\b/.test(call) ? undefined : true);

function single(g, size) {
  const { signature, callee, before, after } = template(g, size);
  const { params, recursive } = signature;
  const last = params.findLastIndex(({ known }) => known);
  const count = g.chance(0.8) ? last + 1 : g.int(0, params.length + 1);
  const fixed = [];
  const args = Array.from({ length: count }, (_, index) => {
    if (index < params.length && !params[index].known && g.chance(0.8)) return g.api.hole;
    fixed.push(index);
    const value = fixedArgument(g, params[index]?.type ?? 'num');
    return recursive && index === 0 ? `${value} & 3` : value;
  });
  if (fixed.length === count && g.chance(0.02)) args.push(`...[${args.splice(0)}]`);

  const variable = variantVariable(g);
  const call = `${g.api.specialize}(${[callee, ...args].join(', ')})`;
  const [statement, variant] = g.choose(HOLDERS, call, variable.name) ?? HOLDERS.constant[1](g, call, variable.name);
  const left = without(signature, fixed);
  if (variant === variable.name) Object.assign(variable, { signature: left, isWritten: true });
  return [before, statement, g.between(), runs(g, () => variant, left), after].join('\n');
}

function each(g, size) {
  const isList = g.chance(0.35);
  const type = isList ? g.pick(['str', 'num']) : g.type();
  const { signature, callee, before, after } = template(g, size, type);
  const keys = [...new Set(g.times(1, 3, () => (isList && type === 'num' ? String(g.int(0, 3)) : string(g))))];
  const table = isList ? `[${keys}]` : `{ ${keys.map((key) => `[${key}]: ${fixedArgument(g, type)}`)} }`;
  const call = `${g.api.specialize}.each(${callee}, ${table.replace(/\[("\w+")\]:/g, '$1:')})`;
  const left = without(signature, [0]);

  if (g.chance(0.4)) {
    const names = keys.map(() => variantVariable(g).name);
    const statement = `const { ${keys.map((key, index) => `${key}: ${names[index]}`)} } = ${call};`;
    return [before, statement, g.between(), runs(g, () => g.pick(names), left), after].join('\n');
  }
  const { name } = variantVariable(g);
  const statement = `const ${name} = ${call};\nlog(Object.keys(${name}));`;
  return [before, statement, g.between(), runs(g, () => `${name}[${g.pick(keys)}]`, left), after].join('\n');
}

function select(g, size) {
  const type = g.pick(['pair', 'pair', ...FLAG_TYPES]);
  const { signature, callee, before, after } = template(g, size, type);
  const list = (element) => [...new Set(g.times(1, 3, () => literal(g, element)))];
  const lists = type === 'pair' ? [list('num'), list(g.pick(FLAG_TYPES))] : [list(type)];
  const choice = (values) => (g.chance(0.05) ? literal(g, 'any') : g.pick(values));
  const shape = ([a, b]) => (type === 'pair' ? `{ a: ${a}, b: ${b} }` : a);

  const { name } = variantVariable(g);
  const statement = `const ${name} = ${g.api.specialize}.select(${callee}, ${shape(lists.map((all) => `[${all}]`))});`;
  const chosen = () => `${name}(${shape(lists.map(choice))})`;
  const same = chosen();
  const calls = runs(g, chosen, without(signature, [0]));
  return [before, statement, g.between(), calls, `attempt(() => ${same} === ${same});`, after].join('\n');
}

const CALLS = { single: [14, single], each: [1.5, each], select: [1.5, select] };

/** Statements that make variants of a template of `size` statements, and run them. */
function specializeAndCall(g, size) {
  return g.chance(0.7) ? single(g, size) : g.choose(CALLS, size);
}

module.exports = { run, specializeAndCall, templateSignature };
