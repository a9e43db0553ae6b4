// The Babel under test: this project's own, or the one installed in the folder SPECIALIZE_BABEL_ROOT.
const path = require('node:path');
const vm = require('node:vm');

// Node's own `require`, from outside Jest's sandbox: Jest's cannot load Babel 8, which is an ES module.
const { createRequire } = vm.runInThisContext('process').getBuiltinModule('node:module');

const root = path.join(__dirname, '..', '..');
const otherRoot = process.env.SPECIALIZE_BABEL_ROOT;
const requireOwn = createRequire(path.join(root, 'package.json'));
const requireTested = otherRoot ? createRequire(path.resolve(otherRoot, 'package.json')) : requireOwn;

const babel = requireTested('@babel/core');
const plugin = requireOwn('babel-plugin-specialize');

// Standard today, and on by default since Babel 7.26.
const OPT_IN_SYNTAX = babel.version.startsWith('7.') ? ['importAttributes'] : [];

function preset(name) {
  const exported = requireTested(`@babel/preset-${name}`);
  return exported.default ?? exported;
}

/** The syntax beyond JavaScript that a file uses, as names of parser plugins. */
function dialectsOf(filename, source) {
  const dialects = [];
  if (/\.[cm]?tsx?$/.test(filename)) dialects.push('typescript');
  else if (/^\/\/ @flow\b/.test(source)) dialects.push('flow');
  if (/\.[jt]sx$/.test(filename)) dialects.push('jsx');
  return dialects;
}

/** Options that parse a file and print it back in the same dialect. `.js` and `.cjs` are sloppy CommonJS. */
function syntaxOptions(filename, source) {
  return {
    filename,
    babelrc: false,
    configFile: false,
    browserslistConfigFile: false,
    sourceType: /\.c?js$/.test(filename) ? 'script' : 'module',
    parserOpts: { plugins: [...dialectsOf(filename, source), ...OPT_IN_SYNTAX] },
    // Babel 7.22 would leave out the braces.
    generatorOpts: OPT_IN_SYNTAX.length > 0 ? { importAttributesKeyword: 'with' } : {},
  };
}

/** The presets that turn a file into JavaScript that Node runs. */
function presetsFor(filename, source) {
  const presets = {
    // Babel 7 and 8 differ in the default.
    typescript: () => [preset('typescript'), { onlyRemoveTypeImports: false }],
    flow: () => preset('flow'),
    jsx: () => [preset('react'), { runtime: 'classic', development: false }],
  };
  return dialectsOf(filename, source).map((dialect) => presets[dialect]());
}

/** Compiles to runnable JavaScript. A miss is an error unless `pluginOptions` say otherwise. */
function compile(source, filename, { pluginOptions, ...babelOptions } = {}) {
  return babel.transformSync(source, {
    ...syntaxOptions(filename, source),
    presets: presetsFor(filename, source),
    plugins: [[plugin, { onMissed: 'error', ...pluginOptions }]],
    ...babelOptions,
  });
}

module.exports = {
  babel,
  compile,
  dialectsOf,
  isOtherBabel: Boolean(otherRoot),
  plugin,
  preset,
  presetsFor,
  requireOwn,
  root,
  syntaxOptions,
};
