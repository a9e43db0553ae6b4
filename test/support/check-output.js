// What must hold of every compiled file, whatever it computes.
const path = require('node:path');
const babel = require('@babel/core');
const { TraceMap, eachMapping, sourceContentFor } = require('@jridgewell/trace-mapping');

const { types: t, traverse } = babel;
const LINE_BREAK = /\r\n|[\n\r\u2028\u2029]/;

class OutputError extends Error {
  constructor(check, detail) {
    super(`${check}: ${detail}`);
    this.name = 'OutputError';
    this.check = check;
  }
}

/** Numbers the nodes in the order of a walk, which is the same for a tree and its copy. */
function numberNodes(program) {
  const numbers = new Map();
  t.traverseFast(program, (node) => {
    if (numbers.has(node)) {
      throw new OutputError('shared node', `the ${node.type} from line ${node.loc?.start.line} is in the tree twice`);
    }
    numbers.set(node, numbers.size);
  });
  return numbers;
}

/** Babel's scope data as lines of text. A node that has left the tree shows as `gone`. */
function describeScopes(program) {
  const numbers = numberNodes(program.node);
  const place = (node) => numbers.get(node) ?? 'gone';
  const places = (paths) => [...new Set(paths.map(({ node }) => place(node)))].sort().join(' ');

  const scopes = new Set([program.scope]);
  program.traverse({ Scopable: ({ scope }) => void scopes.add(scope) });

  const lines = Object.keys(program.scope.globals).map((name) => `global ${name}`);
  for (const scope of scopes) {
    for (const [name, binding] of Object.entries(scope.bindings)) {
      // Babel lists a `declare class` with no binding.
      if (!binding) continue;
      lines.push(
        `${binding.kind} ${name} of ${scope.block.type} ${place(scope.block)}, declared at ${place(binding.identifier)}, ` +
          `read at [${places(binding.referencePaths)}], written at [${places(binding.constantViolations)}]`,
      );
    }
  }
  return new Set(lines);
}

function checkScopes(program) {
  const held = describeScopes(program);
  let fresh;
  traverse(t.file(t.cloneNode(program.node)), {
    Program(copy) {
      fresh = describeScopes(copy);
      copy.stop();
    },
  });
  const differences = [
    ...[...held].filter((line) => !fresh.has(line)).map((line) => `held:  ${line}`),
    ...[...fresh].filter((line) => !held.has(line)).map((line) => `fresh: ${line}`),
  ];
  if (differences.length > 0) {
    throw new OutputError('scope data', `differs from a fresh crawl\n${differences.join('\n')}`);
  }
}

/** Listed last among the plugins, so that it sees the tree as the presets would. */
const inspector = () => ({ name: 'check-output', visitor: { Program: checkScopes } });

function checkParses(code, options) {
  try {
    babel.parseSync(code, options);
  } catch (error) {
    throw new OutputError('syntax', error.message);
  }
}

function checkMappings(map) {
  const trace = new TraceMap(map);
  const lines = new Map();
  eachMapping(trace, ({ source, originalLine, originalColumn, generatedLine, generatedColumn }) => {
    if (source === null) return;
    if (!lines.has(source)) lines.set(source, sourceContentFor(trace, source)?.split(LINE_BREAK) ?? []);
    const line = lines.get(source)[originalLine - 1];
    if (line === undefined || originalColumn < 0 || originalColumn > line.length) {
      throw new OutputError(
        'source map',
        `${generatedLine}:${generatedColumn} maps to ${originalLine}:${originalColumn}, which is outside ${source}`,
      );
    }
  });
}

function checkSameBytes(check, first, second) {
  if (first.code !== second.code) throw new OutputError(check, `gave\n${first.code}\nand then\n${second.code}`);
  if (first.map.mappings !== second.map.mappings) throw new OutputError(check, 'gave another source map');
}

/**
 * Compiles `source` and throws an `OutputError` unless the output parses, shares no node, has true scope data, maps
 * every position into its source, and is the same bytes on a second build and from another folder.
 *
 * The other folder is imaginary. For a file whose imports the plugin reads, name a real copy of it in `elsewhere`.
 * Returns Babel's result.
 */
function checkOutput(source, babelOptions, { elsewhere } = {}) {
  // Resolves the plugins here, since they could not be found from the other folder.
  const { options } = babel.loadPartialConfigSync({
    babelrc: false,
    configFile: false,
    browserslistConfigFile: false,
    filename: 'input.js',
    ...babelOptions,
    sourceMaps: true,
  });
  const result = babel.transformSync(source, { ...options, plugins: [...options.plugins, inspector] });
  checkParses(result.code, options);
  checkMappings(result.map);
  checkSameBytes('second build', result, babel.transformSync(source, options));

  const filename = elsewhere ?? path.resolve('/another/folder', path.basename(options.filename));
  const cwd = path.dirname(filename);
  checkSameBytes('another folder', result, babel.transformSync(source, { ...options, filename, cwd, root: cwd }));
  return result;
}

module.exports = { checkOutput, OutputError };
