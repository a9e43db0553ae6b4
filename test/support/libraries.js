// Rewrites an installed library's text to use `specialize`, compiles it and loads it.
const fs = require('node:fs');
const { createRequire } = require('node:module');
const path = require('node:path');
const vm = require('node:vm');
const { compile, requireOwn, root, syntaxOptions } = require('./babel');

const { parseSync, traverse } = requireOwn('@babel/core');

const IMPORT = "const { specialize, __ } = require('babel-plugin-specialize/runtime');";

/**
 * `visitorFor({ text, insert, replace })` returns a Babel visitor that describes the edits, which must not overlap.
 * Gives the original text, the edited `source`, the compiled `code` and the plugin's metadata.
 */
function specializeLibrary(file, visitorFor, pluginOptions) {
  const filename = path.join(root, 'node_modules', file);
  const original = fs.readFileSync(filename, 'utf8');
  const ast = parseSync(original, syntaxOptions(filename, original));

  const edits = [];
  const replace = (start, end, text) => edits.push({ start, end, text });
  const insert = (at, text) => replace(at, at, text);
  insert(ast.program.body[0].start, IMPORT);
  traverse(ast, visitorFor({ text: (node) => original.slice(node.start, node.end), insert, replace }));

  let source = '';
  let position = 0;
  for (const { start, end, text } of edits.sort((a, b) => a.start - b.start)) {
    source += original.slice(position, start) + text;
    position = end;
  }
  source += original.slice(position);

  const { code, metadata } = compile(source, filename, { pluginOptions, compact: false });
  return { filename, original, source, code, ...metadata.specialize };
}

/** Turns each `factory(a, b)` that initializes a variable into `specialize(factory, a, b)()`. */
function factoryCalls(isFactory) {
  return ({ insert, replace }) => ({
    CallExpression({ node, parent, scope }) {
      const { name } = node.callee;
      if (parent.type !== 'VariableDeclarator' || !name || !isFactory(name)) return;
      const factory = scope.getBinding(name);
      // A call inside another function passes run-time values.
      if (factory.scope !== scope.getFunctionParent() && factory.scope !== scope) return;

      // A flag that is left out would stay a parameter.
      const omitted = ', void 0'.repeat(factory.path.node.params.length - node.arguments.length);
      replace(node.start, node.callee.end + 1, `specialize(${name}${node.arguments.length > 0 ? ', ' : ''}`);
      insert(node.end - 1, omitted);
      insert(node.end, '()');
    },
  });
}

/** Runs CommonJS text. `variables` are in scope, and may replace `require`. `context` is another realm. */
function load(code, filename, variables = {}, context = undefined) {
  const module = { exports: {} };
  const scope = { module, exports: module.exports, require: createRequire(filename), ...variables };
  vm.compileFunction(code, Object.keys(scope), { filename, parsingContext: context }).apply(
    module.exports,
    Object.values(scope),
  );
  return module.exports;
}

module.exports = { factoryCalls, load, specializeLibrary };
