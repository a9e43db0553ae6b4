const path = require('node:path').posix;

const EXTENSIONS = ['.ts', '.tsx', '.js', '.jsx'];

/** What `Realm.runModules` takes, for modules that were compiled one by one. Imports resolve as a bundler's do. */
function unbundled(modules, entry) {
  function resolve(specifier, importer) {
    if (!specifier.startsWith('.')) return undefined;
    const name = path.join(path.dirname(importer), specifier);
    const stems = [name.replace(/\.jsx?$/, ''), path.join(name, 'index')];
    return [name, ...stems.flatMap((stem) => EXTENSIONS.map((extension) => stem + extension))].find((file) =>
      modules.has(file),
    );
  }
  return { modules, entry, resolve };
}

module.exports = { unbundled };
