// Decides whether the plugin kept the meaning of one program.
const path = require('node:path');
const babel = require('@babel/core');
const { checkOutput, OutputError } = require('../support/check-output');
const { Realm } = require('./realm');
const { findConstantTest } = require('./silence');

// Programs take about a millisecond. The compiled one gets longer, so that a busy machine is not taken for a hang.
const REFERENCE_TIMEOUT = 150;
const COMPILED_TIMEOUT = 2000;

const OPERATION = /^(If|Switch|For|ForIn|ForOf|While|DoWhile)Statement$|^(Conditional|Logical|Binary|Call)Expression$/;

function firstDifference(expected, actual) {
  for (let at = 0; at < Math.max(expected.events.length, actual.events.length); at++) {
    if (expected.events[at] !== actual.events[at]) {
      return `event ${at}\n  expected: ${expected.events[at]}\n  actual:   ${actual.events[at]}`;
    }
  }
  const at = expected.names.findIndex((name, index) => name !== null && name !== actual.names[index]);
  return at < 0 ? undefined : `function name\n  expected: ${expected.names[at]}\n  actual:   ${actual.names[at]}`;
}

function operations(...nodes) {
  const found = new Set();
  for (const root of nodes) {
    babel.types.traverseFast(root, ({ type, loc }) => {
      if (loc && OPERATION.test(type)) found.add(`${type} ${loc.start.line}:${loc.start.column}`);
    });
  }
  return found;
}

/** Whether a variant has some of its template's code, but not one of its branches, loops, operators or calls. */
function isReallyChanged({ source, code, support }) {
  const before = [...operations(source)];
  const after = operations(code, ...support);
  const { start, end } = source.loc;
  const hasOwnCode = code.body.loc && code.body.loc.start.line >= start.line && code.body.loc.end.line <= end.line;
  return Boolean(hasOwnCode) && before.some((operation) => !after.has(operation));
}

class Judge {
  /** `build` is the folder of the built plugin. */
  constructor(build = path.dirname(require.resolve('babel-plugin-specialize'))) {
    const { createPlugin } = require(path.resolve(build, 'plugin.js'));
    this.realm = new Realm();
    this.plugin = createPlugin({ warn() {}, onVariant: (variant) => (this.changed ||= isReallyChanged(variant)) });
    this.loaded = new Map();
  }

  babelOptions(source, plugins) {
    const sourceType = /^import /m.test(source) ? 'module' : 'script';
    return {
      filename: 'input.js',
      babelrc: false,
      configFile: false,
      browserslistConfigFile: false,
      sourceType,
      plugins,
    };
  }

  /** A program sets the plugin's options in a first line such as `// options: {"limits":{"depth":2}}`. */
  options(source) {
    const settings = /^\/\/ options: (.*)/.exec(source)?.[1] ?? '{}';
    const options = this.babelOptions(source, []);
    const key = options.sourceType + settings;
    if (!this.loaded.has(key)) {
      const plugins = [babel.createConfigItemSync([this.plugin, JSON.parse(settings)])];
      this.loaded.set(key, { ...options, plugins, highlightCode: false });
    }
    return this.loaded.get(key);
  }

  /** Babel's printer has faults of its own, which are not the plugin's. */
  survivesPrinting(source, expected, isModule) {
    const { code } = babel.transformSync(source, this.babelOptions(source, []));
    return !firstDifference(expected, this.realm.run(code, { isModule, timeout: COMPILED_TIMEOUT }));
  }

  /** So has its parser, which refuses `({ a: { b = 1 } = c }).a` once the printer has dropped some parentheses. */
  survivesParsing(source) {
    const options = this.babelOptions(source, []);
    try {
      return Boolean(babel.parseSync(babel.transformSync(source, options).code, options));
    } catch {
      return false;
    }
  }

  /** Once it is warm, V8 11 may run a getter twice for `{ a, ...rest }`. The reference is then the one that is wrong. */
  agreesWithoutRest(source, actual, isModule) {
    const preset = [
      '@babel/preset-env',
      { targets: { node: 'current' }, include: ['transform-object-rest-spread'], modules: false },
    ];
    const { code } = babel.transformSync(source, {
      ...this.babelOptions(source, []),
      cwd: __dirname,
      presets: [preset],
    });
    return (
      /_objectWithoutProperties/.test(code) &&
      !firstDifference(this.realm.run(code, { isModule, timeout: COMPILED_TIMEOUT }), actual)
    );
  }

  /** Shadowing can make a template a number or an array, and the plugin is right to refuse that. */
  isEverFunction(source, { start, end }, isModule) {
    const offsetOf = ({ line, column }) =>
      source.split('\n', line - 1).reduce((sum, text) => sum + text.length + 1, column);
    const [from, to] = [start, end].map(offsetOf);
    const watch = "((value) => (globalThis.log('template ' + typeof value), value))";
    const watched = `${source.slice(0, from)}${watch}(${source.slice(from, to)})${source.slice(to)}`;
    return this.realm.run(watched, { isModule, timeout: COMPILED_TIMEOUT }).events.includes('"template function"');
  }

  /**
   * Gives `{ unfit }` for a program that cannot be judged, `{ failure, detail, code }` for one that shows a fault,
   * and otherwise `{ changed, missed }`. `thorough` adds the output checks, which take several builds.
   */
  judge(source, { thorough }) {
    const options = this.options(source);
    const isModule = options.sourceType === 'module';
    const expected = this.realm.run(source, { isModule, isReference: true, timeout: REFERENCE_TIMEOUT });
    if (expected.unfit) return { unfit: expected.unfit };

    let result;
    this.changed = false;
    try {
      result = thorough ? checkOutput(source, options) : babel.transformSync(source, options);
    } catch (error) {
      if (error.check === 'syntax' && !this.survivesParsing(source)) return { unfit: 'changed by Babel alone' };
      if (error instanceof OutputError) return { failure: error.check, detail: error.message };
      if (error.code === 'not-a-function' && !this.isEverFunction(source, error.loc, isModule))
        return { unfit: 'misuse' };
      if (error.code === 'BABEL_PARSE_ERROR') return { unfit: 'syntax' };
      return { failure: `build fails (${error.code})`, detail: error.stack };
    }
    const { code, metadata } = result;
    const diagnostics = metadata.specialize?.diagnostics ?? [];
    const internal = diagnostics.find((diagnostic) => diagnostic.code === 'internal-error');
    if (internal) return { failure: 'internal-error', detail: internal.message, code };

    const actual = this.realm.run(code, { isModule, timeout: COMPILED_TIMEOUT });
    const detail = firstDifference(expected, actual);
    const names = new Set(diagnostics.length === 0 ? metadata.specialize?.variants.map(({ name }) => name) : []);
    const silent = !detail && names.size > 0 && findConstantTest(code, names, this.babelOptions(source, []));
    if (silent) return { failure: 'silent miss', detail: `This test stays: ${silent}`, code };
    if (!detail) return { changed: this.changed, missed: diagnostics.map((diagnostic) => diagnostic.code) };
    if (!this.survivesPrinting(source, expected, isModule)) {
      // So it also seems if the first run has changed a built-in that is not watched, which later programs would see.
      this.realm.reset();
      return { unfit: 'changed by Babel alone' };
    }
    if (this.agreesWithoutRest(source, actual, isModule)) return { unfit: 'a fault of the engine' };
    return { failure: actual.unfit === 'syntax' ? 'refused by the engine' : 'behaviour', detail, code };
  }
}

module.exports = { COMPILED_TIMEOUT, Judge, REFERENCE_TIMEOUT, firstDifference, isReallyChanged };
