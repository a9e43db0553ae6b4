const fs = require('node:fs');
const path = require('node:path');
const { Linter } = require('eslint');
const layers = require('../scripts/layers');

const root = path.join(__dirname, '..');
const filesIn = (folder, extension) =>
  fs
    .readdirSync(path.join(root, folder), { recursive: true })
    .filter((file) => file.endsWith(extension))
    .map((file) => path.join(root, folder, file));

test('no folder has more than 20 files', () => {
  const folders = filesIn('src', '.ts').map(path.dirname);
  expect([...new Set(folders)].filter((one) => folders.filter((other) => other === one).length > 20)).toEqual([]);
});

test('the only cycle of imports is the walk', () => {
  const imports = new Map(
    filesIn('dist', '.js').map((file) => [
      file,
      Array.from(fs.readFileSync(file, 'utf8').matchAll(/require\("(\.[^"]*)"\)/g), ([, specifier]) =>
        require.resolve(path.resolve(path.dirname(file), specifier)),
      ),
    ]),
  );
  const reachesItself = (file) => {
    const reached = new Set(imports.get(file));
    for (const other of reached) imports.get(other)?.forEach((next) => reached.add(next));
    return reached.has(file);
  };
  const cyclic = [...imports.keys()].filter(reachesItself);
  expect(cyclic).toContain(path.join(root, 'dist/evaluate/walk/expressions/index.js'));
  expect(cyclic.filter((file) => !file.startsWith(path.join(root, 'dist/evaluate/walk')))).toEqual([]);
});

test.each([
  ['evaluate/walk/a.ts', "import '../state/values';", []],
  ['evaluate/walk/functions/a.ts', "import '../expressions';", []],
  ['evaluate/state/a.ts', "import '../walk/expressions';", ['upward']],
  ['residual/a.ts', "export * from './tidy';", ['upward']],
  ['syntax/a.ts', "require('../plugin');", ['upward']],
  ['evaluate/a.ts', '', ['unplaced']],
])('the lint rule for layers: in %s, %s', (file, code, expected) => {
  const config = { files: ['**/*.ts'], plugins: { local: { rules: { layers } } }, rules: { 'local/layers': 'error' } };
  const messages = new Linter({ cwd: root }).verify(code, config, path.join(root, 'src', file));
  expect(messages.map(({ messageId }) => messageId)).toEqual(expected);
});
