// Puts projects where the plugin and esbuild can read them.
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const IN_MEMORY = '/dev/shm';

/** Paths are used again, since the plugin remembers what it parsed at each and would fill the heap. */
const vacant = [];

function temporaryFolder() {
  if (vacant.length > 0) {
    fs.mkdirSync(vacant.at(-1));
    return vacant.pop();
  }
  try {
    return fs.mkdtempSync(path.join(IN_MEMORY, 'specialize-fuzz-'));
  } catch {
    return fs.mkdtempSync(path.join(fs.realpathSync(os.tmpdir()), 'specialize-fuzz-'));
  }
}

function write(folder, { files, settings: { factory, decorators } }) {
  for (const name of new Set([...files.keys()].map(path.dirname)))
    fs.mkdirSync(path.join(folder, name), { recursive: true });
  for (const [name, text] of files) fs.writeFileSync(path.join(folder, name), text);
  if (!factory && !decorators) return;
  const jsx = factory && { jsxFactory: factory, jsxFragmentFactory: 'Fragment' };
  const compilerOptions = { ...jsx, experimentalDecorators: decorators };
  fs.writeFileSync(path.join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
}

/** Calls `use` with the projects, each with a `folder` that holds its files until `use` is done. */
async function onDisk(projects, use) {
  const root = temporaryFolder();
  try {
    fs.writeFileSync(path.join(root, 'package.json'), '{ "type": "module" }');
    const placed = projects.map((project, index) => ({ ...project, folder: path.join(root, `p${index}`) }));
    for (const project of placed) write(project.folder, project);
    return await use(placed);
  } finally {
    fs.rmSync(root, { recursive: true });
    vacant.push(root);
  }
}

module.exports = { onDisk };
