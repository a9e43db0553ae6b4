// Reads the fixture folders. fixtures/README.md describes their format.
const fs = require('node:fs');
const path = require('node:path');
const { root } = require('./babel');
const { linkWorkspaces, listFiles } = require('./project');

const FIXTURES = path.join(root, 'fixtures');
const OPTIONS = new Set([
  'absent',
  'comments',
  'expected',
  'expectedCompiled',
  'keepsRuntime',
  'misses',
  'pluginOptions',
  'present',
  'variants',
]);

const PROJECTS = 'projects';
const PROJECT_OPTIONS = new Set(['absent', 'hosts', 'libraries', 'misses', 'present', 'presets', 'prints']);

// So low that most attempts to unroll, inline or fold are abandoned half-way.
const TIGHT_LIMITS = { unroll: 2, depth: 2, inlineSize: 3, functionSize: 10, outputSize: 30, valueSize: 3 };

/** `flag` is not found in `flags`, nor `if` in `shift`. */
function contains(code, text) {
  const escaped = text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  return new RegExp(`${/^\w/.test(text) ? '\\b' : ''}${escaped}${/\w$/.test(text) ? '\\b' : ''}`).test(code);
}

function foldersIn(directory) {
  const entries = fs.readdirSync(directory, { withFileTypes: true });
  return entries.filter((entry) => entry.isDirectory()).map((entry) => entry.name);
}

function readOptions(folder, known = OPTIONS) {
  const filename = path.join(folder, 'options.json');
  const options = fs.existsSync(filename) ? JSON.parse(fs.readFileSync(filename, 'utf8')) : {};
  const unknown = Object.keys(options).find((key) => !known.has(key));
  if (unknown) throw new Error(`${filename}: unknown option "${unknown}"`);
  return options;
}

function readFixture(name, scratch) {
  const folder = path.join(FIXTURES, name);
  const files = listFiles(folder).filter((file) => file !== 'options.json');
  const input = files.find((file) => /^input\.\w+$/.test(file));
  if (!input) throw new Error(`${folder} has no input file`);
  const options = readOptions(folder);

  // A workspace needs links in node_modules, which do not belong in the repository.
  let directory = folder;
  if (fs.existsSync(path.join(folder, 'packages'))) {
    directory = scratch.resolve('source', name);
    fs.cpSync(folder, directory, { recursive: true });
    linkWorkspaces(directory);
  }

  return {
    name,
    directory,
    input,
    filename: path.join(directory, input),
    source: fs.readFileSync(path.join(folder, input), 'utf8'),
    snapshot: path.join(folder, input.replace('input', 'output')),
    options,
    pluginOptions: {
      onMissed: options.misses ? 'ignore' : 'error',
      ...(files.length > 1 && { modules: [directory] }),
      ...options.pluginOptions,
    },
  };
}

function readFixtures(scratch) {
  const groups = foldersIn(FIXTURES).filter((group) => group !== PROJECTS);
  return groups.flatMap((group) =>
    foldersIn(path.join(FIXTURES, group)).map((name) => readFixture(`${group}/${name}`, scratch)),
  );
}

/** Each is copied to where it can import this package, and where no tsconfig.json but its own applies. */
function readProjects(scratch) {
  return foldersIn(path.join(FIXTURES, PROJECTS)).map((name) => {
    const folder = path.join(FIXTURES, PROJECTS, name);
    const entry = fs.readdirSync(folder).find((file) => /^main\.\w+$/.test(file));
    if (!entry) throw new Error(`${folder} has no main file`);
    const directory = scratch.resolve(name);
    fs.cpSync(folder, directory, { recursive: true, filter: (file) => !/^output\./.test(path.basename(file)) });
    const packages = path.join(directory, 'packages');
    if (readOptions(folder, PROJECT_OPTIONS).libraries) fs.renameSync(packages, path.join(directory, 'node_modules'));
    const snapshot = path.join(folder, entry.replace('main', 'output'));
    return { name, directory, entry, snapshot, options: readOptions(folder, PROJECT_OPTIONS) };
  });
}

module.exports = { contains, readFixtures, readProjects, TIGHT_LIMITS };
