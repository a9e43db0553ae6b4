// Runs a program in a realm of its own, to the end of its last promise, and gives its trace.
const fs = require('node:fs');
const vm = require('node:vm');

const RUNTIME = 'babel-plugin-specialize/runtime';
/** What a project may import besides its own files. */
const PACKAGES = [RUNTIME, 'probe', 'server-only', 'client-only'];

/** Runs inside the realm. Returns a function that prepares one program's run. */
function setUp(createProbe, runtime) {
  // The two things that may differ besides names: a function's text and the wording of an error.
  Function.prototype.toString = () => 'function';
  Error.prototype.toString = function () {
    return this.name;
  };

  // Programs can reach the built-ins through keys like `constructor`. The law assumes that they leave them alone.
  const builtins = new Set([Math, JSON, Reflect]);
  for (const type of [Object, Array, Function, String, Number, Boolean, Symbol, BigInt, Error, RegExp, Promise]) {
    builtins.add(type).add(type.prototype);
  }
  for (const builtin of builtins) {
    for (const { value } of Object.values(Object.getOwnPropertyDescriptors(builtin))) {
      if (typeof value === 'function') builtins.add(value);
    }
  }
  const watched = [Object.prototype, Array.prototype, Function.prototype, Object, Array, Number, Math.abs, Math.max];
  const fingerprint = () => watched.map((each) => Reflect.ownKeys(each).length + +Object.isExtensible(each)).join();
  const inherited = () => ['toString', 'valueOf', 'constructor'].flatMap((key) => [{}[key], [][key]]);
  const pristine = [fingerprint(), ...inherited()];
  for (const builtin of builtins) if (!watched.includes(builtin)) Object.preventExtensions(builtin);
  const isPristine = () => [fingerprint(), ...inherited()].every((value, index) => value === pristine[index]);

  return function prepare(program, isReference) {
    const { probe, trace, markVariant, run } = createProbe();
    const mark = isReference ? markVariant : (variant) => variant;
    function one(...args) {
      // The runtime reads its template's name, which may be a variant's. That is not the program's doing.
      const { unfit } = trace;
      const variant = runtime.specialize(...args);
      trace.unfit = unfit;
      return mark(variant);
    }
    const specialize = Object.assign(one, {
      each(...args) {
        const family = runtime.specialize.each(...args);
        Object.values(family).forEach(mark);
        return family;
      },
      constant: runtime.specialize.constant,
      select(...args) {
        const choose = runtime.specialize.select(...args);
        return mark((flags) => mark(choose(flags)));
      },
    });
    const require = (name) => (name === 'probe' ? probe : { ...runtime, specialize });
    Object.assign(globalThis, probe);
    return { trace, isPristine, require, start: () => run(() => program.call(undefined, require)) };
  };
}

/** Enough of a module system for the imports and exports that the generator writes. */
function asScript(code) {
  return code
    .replace(/^import (\{[^}]*\}) from (.*?);/gm, (_, names, from) => {
      return `const ${names.replaceAll(' as ', ': ')} = require(${from});`;
    })
    .replace(/(?<=^|\*\/ ?)export (\{[^}]*\};)?/gm, '');
}

const START = new vm.Script('start()');

class Realm {
  constructor() {
    this.reset();
  }

  reset() {
    this.context = vm.createContext(vm.constants.DONT_CONTEXTIFY, { microtaskMode: 'afterEvaluate' });
    const { createProbe } = this.load(require.resolve('./probe'));
    this.prepare = vm.runInContext(`(${setUp})`, this.context)(createProbe, this.load(require.resolve(RUNTIME)));
    this.globals = undefined;
  }

  load(filename) {
    const module = { exports: {} };
    const text = `'use strict';${fs.readFileSync(filename, 'utf8')}`;
    vm.compileFunction(text, ['module', 'exports'], { parsingContext: this.context })(module, module.exports);
    return module.exports;
  }

  /** Gives `{ events, names, unfit }`, where `unfit` is the reason why the run cannot be compared with another. */
  run(code, { isModule, isReference, timeout }) {
    let program;
    try {
      const text = `${isModule ? "'use strict';" : ''}${asScript(code)}`;
      program = vm.compileFunction(text, ['require'], { parsingContext: this.context });
    } catch (error) {
      return { events: [error.message], names: [], unfit: 'syntax' };
    }
    return this.start(this.prepare(program, isReference), timeout);
  }

  /**
   * The same for ES modules, which takes Node's `--experimental-vm-modules`. `modules` maps names to code, and
   * `resolve(specifier, importer)` gives one of those names, or nothing for a package.
   */
  async runModules({ modules, entry, resolve }, { isReference, timeout }) {
    const { context } = this;
    const made = new Map();
    const prepared = this.prepare(() => {
      const root = made.get(entry);
      root.evaluate().catch(() => {});
      if (root.status === 'errored') throw root.error;
    }, isReference);

    function create(identifier) {
      if (modules.has(identifier)) return new vm.SourceTextModule(modules.get(identifier), { identifier, context });
      if (!PACKAGES.includes(identifier)) throw new Error(`There is no module ${identifier}`);
      const exported = prepared.require(identifier);
      const names = Object.keys(exported);
      const module = new vm.SyntheticModule(
        names,
        () => names.forEach((name) => module.setExport(name, exported[name])),
        { context },
      );
      return module;
    }
    const get = (name) => made.get(name) ?? made.set(name, create(name)).get(name);
    try {
      await get(entry).link((specifier, { identifier }) => get(resolve(specifier, identifier) ?? specifier));
    } catch (error) {
      return { events: [error.message], names: [], unfit: 'syntax' };
    }
    return this.start(prepared, timeout);
  }

  start({ trace, isPristine, start }, timeout) {
    this.context.start = start;
    this.globals ??= new Set(Reflect.ownKeys(this.context));
    try {
      START.runInContext(this.context, { timeout });
      if (!isPristine() || !Object.isExtensible(this.context)) trace.unfit = 'changes a built-in';
    } catch (error) {
      if (error?.code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
      trace.unfit = 'timeout';
    }
    // Sloppy code makes globals by assigning to them, and through `this`.
    for (const name of Reflect.ownKeys(this.context)) {
      if (!this.globals.has(name) && !Reflect.deleteProperty(this.context, name)) trace.unfit ??= 'changes a built-in';
    }
    if (trace.unfit === 'timeout' || trace.unfit === 'changes a built-in') this.reset();
    return trace;
  }
}

module.exports = { PACKAGES, Realm };
