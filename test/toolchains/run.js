// `npm run test:toolchains [-- jest arguments]`. Packs the package, installs it beside each set of tools in installs/,
// in a folder outside the checkout, and runs the tests there. SPECIALIZE_WORKSPACE names a folder to keep and reuse.
const { execFileSync, spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const root = path.join(__dirname, '..', '..');
const installs = path.join(__dirname, 'installs');

// `npm run` passes on its settings, this project's folder among them.
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => name !== 'npm_config_local_prefix'));

function npm(cwd, ...args) {
  const stdio = ['ignore', 'pipe', 'inherit'];
  return execFileSync('npm', [...args, '--loglevel=error'], { cwd, env, stdio, encoding: 'utf8' });
}

/** npm's cache is quicker, but its list of a package's versions may be older than the lockfile. */
function fetching(cwd, ...args) {
  try {
    npm(cwd, ...args, '--prefer-offline');
  } catch {
    npm(cwd, ...args, '--prefer-online');
  }
}

function install(name, workspace, tarball) {
  const folder = path.join(workspace, name);
  const lock = fs.readFileSync(path.join(installs, name, 'package-lock.json'), 'utf8');
  const stamp = path.join(folder, 'node_modules', '.installed-from');
  if (!fs.existsSync(stamp) || fs.readFileSync(stamp, 'utf8') !== lock) {
    console.log(`Installing ${name}`);
    fs.cpSync(path.join(installs, name), folder, { recursive: true });
    fetching(folder, 'ci', '--include=dev');
    fs.writeFileSync(stamp, lock);
  }
  fs.rmSync(path.join(folder, 'node_modules', 'babel-plugin-specialize'), { recursive: true, force: true });
  fetching(folder, 'install', '--no-save', '--include=dev', tarball);
}

const kept = process.env.SPECIALIZE_WORKSPACE;
if (kept) fs.mkdirSync(kept, { recursive: true });
const workspace = fs.realpathSync(kept || fs.mkdtempSync(path.join(os.tmpdir(), 'specialize-toolchains-')));

try {
  const packed = npm(root, 'pack', '--ignore-scripts', '--pack-destination', workspace).trim();
  const tarball = path.join(workspace, 'package.tgz');
  fs.renameSync(path.join(workspace, packed), tarball);
  for (const name of fs.readdirSync(installs)) install(name, workspace, tarball);

  const jest = [require.resolve('jest/bin/jest'), '--config', path.join(__dirname, 'jest.config.js')];
  const options = { stdio: 'inherit', env: { ...env, SPECIALIZE_WORKSPACE: workspace } };
  process.exitCode = spawnSync(process.execPath, [...jest, ...process.argv.slice(2)], options).status ?? 1;
} finally {
  if (!kept) fs.rmSync(workspace, { recursive: true, force: true });
}
