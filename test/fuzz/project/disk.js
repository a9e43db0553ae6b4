// Puts projects where the plugin and esbuild can read them.
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const IN_MEMORY = '/dev/shm';

function temporaryFolder() {
  try {
    return fs.mkdtempSync(path.join(IN_MEMORY, 'specialize-fuzz-'));
  } catch {
    return fs.mkdtempSync(path.join(fs.realpathSync(os.tmpdir()), 'specialize-fuzz-'));
  }
}

function tsconfigOf({ factory, decorators }) {
  const jsx = factory && { jsxFactory: factory, jsxFragmentFactory: 'Fragment' };
  return JSON.stringify({ compilerOptions: { ...jsx, experimentalDecorators: decorators } });
}

/** Calls `use` with the projects, each with a `folder` that holds its files until `use` is done. */
async function onDisk(projects, use) {
  const root = temporaryFolder();
  try {
    fs.writeFileSync(path.join(root, 'package.json'), '{ "type": "module" }');
    return await use(
      projects.map((project, index) => {
        const folder = path.join(root, `p${index}`);
        for (const [name, text] of [...project.files, ['tsconfig.json', tsconfigOf(project.settings)]]) {
          fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
          fs.writeFileSync(path.join(folder, name), text);
        }
        return { ...project, folder };
      }),
    );
  } finally {
    fs.rmSync(root, { recursive: true });
  }
}

module.exports = { onDisk };
