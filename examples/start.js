// `npm start`: compiles a small simulation, and shows what went in, what came out and how it runs.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { codeFrameColumns } = require('@babel/code-frame');
const { transformFileSync } = require('@babel/core');
const specialize = require('babel-plugin-specialize');
const colors = require('picocolors');

const root = path.join(__dirname, '..');
const template = path.join(__dirname, 'simulation/motion.mjs');
const source = fs.readFileSync(template, 'utf8');

function section(title, ...blocks) {
  console.log(`\n${colors.bold(title)}\n\n${blocks.map((block) => block.trimEnd()).join('\n\n')}`);
}

const indent = (text) => text.replace(/^(?=.)/gm, '  ');

function listing(code) {
  const options = { highlightCode: colors.isColorSupported, linesBelow: Infinity };
  // Line 0 does not exist, so no line is marked.
  return codeFrameColumns(code.trimEnd(), { start: { line: 0 } }, options);
}

function runCompiled(script) {
  const args = ['--import', 'babel-plugin-specialize/register', `examples/simulation/${script}`];
  return execFileSync(process.execPath, args, { cwd: root, encoding: 'utf8' });
}

/** Drops Node's own frames, and makes paths relative to the project. */
function shorten(stack) {
  return stack
    .replace(/^ +at .*\bnode:.*\n/gm, '')
    .replaceAll(pathToFileURL(root + path.sep).href, '')
    .replaceAll(root + path.sep, '');
}

section(`1. One template, in ${path.relative(root, template)}`, listing(source));

const { code, metadata } = transformFileSync(template, { configFile: false, babelrc: false, plugins: [specialize] });
section(`2. The ${metadata.specialize.variants.length} variants that the plugin makes of it`, listing(code));

section('3. Their results: the height of a body let go at 10 m, over 4 s', indent(runCompiled('results.mjs')));

const stack = shorten(runCompiled('failure.mjs'));
const [line, column] = /motion\.mjs:(\d+):(\d+)/.exec(stack).slice(1).map(Number);
section(
  '4. A body with no mass fails: the trace names the variant, and points into the template',
  indent(stack),
  codeFrameColumns(
    source,
    { start: { line, column } },
    { highlightCode: colors.isColorSupported, linesAbove: 1, linesBelow: 1 },
  ),
);

console.log('\nNext: edit the template and run this again, or read docs/recipes.md.');
