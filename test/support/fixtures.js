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

function foldersIn(directory) {
  const entries = fs.readdirSync(directory, { withFileTypes: true });
  return entries.filter((entry) => entry.isDirectory()).map((entry) => entry.name);
}

function readOptions(folder) {
  const filename = path.join(folder, 'options.json');
  const options = fs.existsSync(filename) ? JSON.parse(fs.readFileSync(filename, 'utf8')) : {};
  const unknown = Object.keys(options).find((key) => !OPTIONS.has(key));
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
  return foldersIn(FIXTURES).flatMap((group) =>
    foldersIn(path.join(FIXTURES, group)).map((name) => readFixture(`${group}/${name}`, scratch)),
  );
}

module.exports = { readFixtures };
