// Builds a project in fixtures/projects/ as a host would, with or without the plugin, and runs it.
const fs = require('node:fs');
const path = require('node:path');
const { format } = require('node:util');
const vm = require('node:vm');
const { babel, dialectsOf, plugin, preset, requireOwn, syntaxOptions } = require('./babel');

const esbuild = requireOwn('esbuild');
const adapter = requireOwn('babel-plugin-specialize/esbuild');

// esbuild takes only a `RegExp` from outside Jest's sandbox.
const SCRIPTS = vm.runInThisContext(String(/\.([cm]?[jt]s|[jt]sx)$/));

async function bundle({ directory, entry }, plugins) {
  const { outputFiles, warnings } = await esbuild.build({
    absWorkingDir: directory,
    entryPoints: [entry],
    bundle: true,
    write: false,
    platform: 'node',
    target: 'node20',
    logLevel: 'silent',
    plugins,
  });
  const lines = [];
  const console = { log: (...values) => void lines.push(format(...values)) };
  const require = (name) => requireOwn(name);
  // Each run has globals of its own.
  vm.runInNewContext(outputFiles[0].text, { console, require, Event, EventTarget, module: {} });
  return { lines, warnings };
}

/** Babel compiles each file. esbuild then only stands in for a module loader. */
function throughBabel(project, pluginOptions, misses) {
  const { react, typescript } = project.options.presets ?? {};
  const presets = {
    typescript: () => [preset('typescript'), { onlyRemoveTypeImports: false, ...typescript }],
    flow: () => preset('flow'),
    jsx: () => [preset('react'), { runtime: 'classic', development: false, ...react }],
  };
  function load({ path: filename }) {
    if (!filename.startsWith(project.directory + path.sep)) return undefined;
    const source = fs.readFileSync(filename, 'utf8');
    const { code, metadata } = babel.transformSync(source, {
      ...syntaxOptions(filename, source),
      sourceType: 'unambiguous',
      presets: dialectsOf(filename, source).map((dialect) => presets[dialect]()),
      plugins: pluginOptions ? [[plugin, { ...pluginOptions, onMissed: 'ignore', modules: [project.directory] }]] : [],
    });
    misses.push(...(metadata.specialize?.diagnostics ?? []).map((diagnostic) => diagnostic.code));
    return { contents: code, loader: 'js' };
  }
  return { name: 'babel', setup: (build) => build.onLoad({ filter: SCRIPTS }, load) };
}

/** Each gives the lines that the project prints, and the codes of its misses. Without options, there is no plugin. */
const HOSTS = {
  async babel(project, pluginOptions) {
    const misses = [];
    const { lines } = await bundle(project, [throughBabel(project, pluginOptions, misses)]);
    return { lines, misses: misses.sort() };
  },

  async esbuild(project, pluginOptions) {
    const { lines, warnings } = await bundle(
      project,
      pluginOptions ? [adapter({ ...pluginOptions, libraries: project.options.libraries })] : [],
    );
    const ours = warnings.filter(({ pluginName }) => pluginName === 'specialize');
    return { lines, misses: ours.map(({ text }) => /^\S+ ([\w-]+):/.exec(text)?.[1] ?? text).sort() };
  },
};

module.exports = { HOSTS };
