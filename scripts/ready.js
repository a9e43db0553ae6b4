// Makes a fresh clone usable: installs what is missing, then builds.
const { execSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');

const root = path.join(__dirname, '..');
const { dependencies, devDependencies } = require('../package.json');
const isInstalled = (name) => fs.existsSync(path.join(root, 'node_modules', name, 'package.json'));

if (!Object.keys({ ...dependencies, ...devDependencies }).every(isInstalled)) {
  execSync('npm ci --include=dev', { cwd: root, stdio: 'inherit' });
}
require('./build');
