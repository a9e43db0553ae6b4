// A whole module: constants and helpers, then templates, their variants and calls to them.
const { changedConstant, decisionTree, lookupTable } = require('./constants');
const { observe } = require('./functions');
const { scenario } = require('./scenarios');
const { Scope } = require('./scope');
const { MODULE_LEVEL, declaration, lateDeclaration } = require('./statements');
const { specializeAndCall } = require('./variants');
const { Writer } = require('./writer');

const RUNTIME = "'babel-plugin-specialize/runtime'";
const PROBES = '{ log, tick, flip, id, keep, poke, device }';

const HEADERS = [
  { text: `const { specialize, __ } = require(${RUNTIME});` },
  { text: `const { specialize, __ } = require(${RUNTIME});\nconst ${PROBES} = require('probe');` },
  { text: `'use strict';\nconst { specialize, __ } = require(${RUNTIME});`, strict: true },
  { text: `const api = require(${RUNTIME});`, specialize: 'api.specialize', hole: 'api.__' },
  { text: `import { specialize, __ } from ${RUNTIME};`, isModule: true },
  { text: `import { specialize, __ } from ${RUNTIME};\nimport ${PROBES} from 'probe';`, isModule: true },
  { text: `import { specialize as fix, __ as _ } from ${RUNTIME};`, isModule: true, specialize: 'fix', hole: '_' },
];

class ProgramWriter extends Writer {
  constructor(random) {
    super(random);
    this.api = { specialize: 'specialize', hole: '__', ...this.pick(HEADERS) };
    this.frame.strict = Boolean(this.api.strict || this.api.isModule);
    this.moduleScope = this.scope;
  }

  exported() {
    return this.api.isModule && this.scope === this.moduleScope ? this.maybe(0.3, 'export ') : '';
  }

  /** Code between making a variant and calling it, which may change what the variant reads. */
  between() {
    if (this.nesting > 0 || this.chance(0.7)) return '';
    return `attempt(${this.with({ fuel: 3 }, () => this.func({ params: [], returns: 'num' }, { size: [1, 2] }))});`;
  }
}

/** Writes inside a function that is called twice, so that variants see its parameters, locals and `this`. */
function atDepth(g, write) {
  const frame = { strict: g.frame.strict, labels: [], hasArguments: true, self: 'pair' };
  const isMethod = g.chance(0.4);
  frame.strict ||= isMethod;
  const text = g.with({ frame, scope: new Scope(g.scope, true) }, () => {
    const { name } = g.declare('param', { type: 'num' });
    const locals = g.with({ fuel: 4 }, () => g.times(0, 2, () => declaration(g)));
    return `(${name}) {\n${locals.join('\n')}\n${write()}\n}`;
  });
  const name = `outer${g.serial++}`;
  const callee = isMethod ? `${name}.prototype.make` : name;
  const calls = [1, 2].map((turn) => `attempt(() => ${callee}.call({ a: ${turn}, b: 5 }, ${turn}));`);
  return [isMethod ? `class ${name} { make${text} }` : `function ${name}${text}`, ...calls].join('\n');
}

function moduleLevel(g) {
  // What throws here ends the program, so values are built from what is known.
  const text = g.with({ fuel: g.int(2, 9), known: true, wildness: 0 }, () => g.choose(MODULE_LEVEL));
  return g.exported() + text;
}

function site(g, fuel) {
  const write = () => g.with({ fuel }, () => specializeAndCall(g, [2, 6]));
  if (g.chance(0.2)) return atDepth(g, write);
  return g.chance(0.05) ? lateDeclaration(g, write) : write();
}

const LIMITS = {
  effort: [5, 40, 200],
  unroll: [0, 1, 2],
  depth: [0, 1, 2],
  inlineSize: [0, 4],
  functionSize: [0, 8, 30],
  outputSize: [5, 30],
  valueSize: [0, 2],
};

/** A budget that runs out half-way must leave nothing half done. */
function tightLimit(g) {
  const [name, values] = g.pick(Object.entries(LIMITS));
  return { limits: { [name]: g.pick(values) } };
}

const print = (parts) => `${[...parts, 'poke();'].join('\n').replace(/\n{2,}/g, '\n')}\n`;

/** `random` is fast-check's source of numbers. */
function writeProgram(random) {
  const g = new ProgramWriter(random);
  const parts = g.chance(0.08) ? [`// options: ${JSON.stringify(tightLimit(g))}`, g.api.text] : [g.api.text];
  if (g.chance(0.2)) return print([...parts, ...g.times(1, 2, () => scenario(g))]);
  const prelude = () => g.times(0, 4, () => moduleLevel(g)).join('\n');
  // It comes first, since what follows may throw.
  if (g.chance(0.38)) parts.push(scenario(g));
  parts.push(g.chance(0.15) ? lateDeclaration(g, prelude) : prelude());
  parts.push(site(g, g.pick([8, 16, 24, 40])));
  if (g.chance(0.2)) parts.push(site(g, 8));
  if (g.chance(0.2)) parts.push(changedConstant(g));
  if (g.chance(0.03)) parts.push(lookupTable(g));
  if (g.chance(0.05)) parts.push(decisionTree(g));
  if (g.chance(0.5)) parts.push(`attempt(() => { ${observe(g)} });`);
  return print(parts);
}

module.exports = { ProgramWriter, RUNTIME, site, tightLimit, writeProgram };
