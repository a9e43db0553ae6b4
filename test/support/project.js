// Builds a folder of sources into one that Node runs, with or without the plugin.
const fs = require('node:fs');
const path = require('node:path');
const { babel, dialectsOf, presetsFor, syntaxOptions } = require('./babel');
const { link } = require('./scratch');

const SOURCE = /\.([cm]?[jt]s|[jt]sx)$/;
const NEEDS_SUFFIX = /\.(m?ts|[jt]sx)$/;

/** Node does not load `a.ts`, so it is built as `a.ts.mjs`. */
const builtName = (name) => (NEEDS_SUFFIX.test(name) ? `${name}.mjs` : name);

const readJson = (filename) => JSON.parse(fs.readFileSync(filename, 'utf8'));
const isFile = (filename) => fs.statSync(filename, { throwIfNoEntry: false })?.isFile();

function listFiles(directory, prefix = '') {
  return fs.readdirSync(path.join(directory, prefix), { withFileTypes: true }).flatMap((entry) => {
    const name = path.join(prefix, entry.name);
    if (entry.name === 'node_modules' || /^output\.\w+$/.test(name)) return [];
    return entry.isDirectory() ? listFiles(directory, name) : [name];
  });
}

/** Links each `packages/*` into node_modules, as a package manager does for a workspace. */
function linkWorkspaces(directory) {
  const packages = path.join(directory, 'packages');
  if (!fs.existsSync(packages)) return;
  for (const folder of fs.readdirSync(packages)) {
    const { name } = readJson(path.join(packages, folder, 'package.json'));
    link(path.join(packages, folder), path.join(directory, 'node_modules', name));
  }
}

/** Where the `paths` of the folder's tsconfig.json send a specifier. */
function aliasTarget(specifier, directory) {
  const tsconfig = path.join(directory, 'tsconfig.json');
  const paths = isFile(tsconfig) ? readJson(tsconfig).compilerOptions.paths : {};
  for (const [pattern, [target]] of Object.entries(paths)) {
    const prefix = pattern.replace('*', '');
    if (pattern.endsWith('*') ? specifier.startsWith(prefix) : specifier === pattern) {
      return path.join(directory, target.replace('*', specifier.slice(prefix.length)));
    }
  }
}

/** TypeScript's resolution, written apart from the plugin's so that the two cannot share a mistake. */
function resolveSource(specifier, importer, directory) {
  const base = specifier.startsWith('.')
    ? path.resolve(path.dirname(importer), specifier)
    : aliasTarget(specifier, directory);
  if (!base) return undefined;
  return [base, base.replace(/js$/, 'ts'), `${base}.ts`, `${base}.tsx`, path.join(base, 'index.ts')].find(isFile);
}

function pointImportsAtBuiltFiles(importer, directory) {
  return () => ({
    post({ ast }) {
      for (const { source } of ast.program.body) {
        const target = source && resolveSource(source.value, importer, directory);
        if (!target) continue;
        source.value = `./${builtName(path.relative(path.dirname(importer), target))}`.replaceAll(path.sep, '/');
        delete source.extra;
      }
    },
  });
}

function buildFile(filename, directory, { plugins = [], ...babelOptions }) {
  const source = fs.readFileSync(filename, 'utf8');
  if (!SOURCE.test(filename)) return source;
  const isPlain = dialectsOf(filename, source).length === 0;
  // Without the plugin, plain JavaScript runs exactly as it was written.
  if (isPlain && plugins.length === 0) return source;
  return babel.transformSync(source, {
    ...syntaxOptions(filename, source),
    presets: presetsFor(filename, source),
    plugins: isPlain ? plugins : [...plugins, pointImportsAtBuiltFiles(filename, directory)],
    ...babelOptions,
  }).code;
}

function buildProject(from, to, babelOptions = {}) {
  for (const name of listFiles(from)) {
    const target = path.join(to, builtName(name));
    fs.mkdirSync(path.dirname(target), { recursive: true });
    fs.writeFileSync(target, buildFile(path.join(from, name), from, babelOptions));
  }
  linkWorkspaces(to);
}

module.exports = { buildProject, builtName, linkWorkspaces, listFiles };
