const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { root } = require('./babel');

function link(target, location) {
  fs.mkdirSync(path.dirname(location), { recursive: true });
  fs.symlinkSync(target, location, 'junction');
}

/** A temporary folder in which this package, and the named ones from its node_modules, can be imported. */
function createScratch(packages = []) {
  const directory = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'specialize-')));
  const resolve = (...names) => path.resolve(directory, ...names);
  link(root, resolve('node_modules', 'babel-plugin-specialize'));
  for (const name of packages) link(path.join(root, 'node_modules', name), resolve('node_modules', name));

  return {
    directory,
    resolve,
    write(name, text) {
      const filename = resolve(name);
      fs.mkdirSync(path.dirname(filename), { recursive: true });
      fs.writeFileSync(filename, text);
      return filename;
    },
    remove: () => fs.rmSync(directory, { recursive: true, force: true }),
  };
}

module.exports = { createScratch, link };
