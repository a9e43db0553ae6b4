// Bundles projects with esbuild and the adapter. Those with the same settings share a build, an entry point each.
const fs = require('node:fs');
const path = require('node:path');
const esbuild = require('esbuild');
const { PACKAGES } = require('../realm');
const { unbundled } = require('./resolve');
const { REWRITABLE, isRewritten, rewrite } = require('./rewrite');

// Bundling renames functions, and by other numbers once the plugin has added or removed a declaration.
const BASE = { format: 'esm', write: false, keepNames: true, treeShaking: false, logLevel: 'silent', outdir: 'out' };

const framework = {
  name: 'framework',
  setup(build) {
    build.onLoad({ filter: REWRITABLE }, ({ path: file }) => {
      const text = fs.readFileSync(file, 'utf8');
      return isRewritten(file, text) ? { contents: rewrite(text), loader: path.extname(file).slice(1) } : undefined;
    });
  },
};

/** What a build must be told for this project, as data. */
function setUpOf({ settings: { options, loader, dropLabels, adapterFirst }, files }) {
  return {
    options,
    loader,
    dropLabels,
    adapterFirst,
    hasFramework: [...files.keys()].some((name) => REWRITABLE.test(name)),
  };
}

function optionsFor(project, adapter) {
  const { options, loader, dropLabels, adapterFirst, hasFramework } = setUpOf(project);
  const plugins = [hasFramework && framework, adapter?.(options)].filter(Boolean);
  if (adapterFirst) plugins.reverse();
  return { ...BASE, absWorkingDir: path.dirname(project.folder), loader, dropLabels, plugins };
}

const concerns = ({ location, text }, { folder }) => `${location?.file} ${text}`.includes(`${path.basename(folder)}/`);

const errorOf = ({ text, location }) => new Error(location?.lineText ? `${text}\n${location.lineText}` : text);

/** Sets each project's outcome in `built`. */
async function bundle(projects, adapter, built) {
  if (projects.length === 0) return;
  const entryPoints = projects.map(({ folder, entry }) => ({
    in: path.join(folder, entry),
    out: path.basename(folder),
  }));
  let result;
  try {
    result = await esbuild.build({
      ...optionsFor(projects[0], adapter),
      entryPoints,
      bundle: true,
      external: PACKAGES,
    });
  } catch (error) {
    // One error fails them all, so those that it does not concern are built again.
    for (const project of projects) {
      const message = error.errors?.find((each) => concerns(each, project));
      if (message || projects.length === 1) built.set(project, { error: message ? errorOf(message) : error });
    }
    const others = projects.filter((project) => !built.has(project));
    if (others.length < projects.length) return bundle(others, adapter, built);
    for (const project of others) await bundle([project], adapter, built);
    return;
  }
  for (const project of projects) {
    const { text } = result.outputFiles.find(
      (file) => path.basename(file.path, '.js') === path.basename(project.folder),
    );
    const diagnostics = result.warnings
      .filter((warning) => warning.pluginName && concerns(warning, project))
      .map((warning) => ({ code: /\d ([a-z-]+): /.exec(warning.text)?.[1], message: warning.text }));
    built.set(project, { program: unbundled(new Map([['bundle', text]]), 'bundle'), code: text, diagnostics });
  }
}

async function bundleAll(projects, adapter) {
  const groups = new Map();
  for (const project of projects) {
    const key = JSON.stringify(setUpOf(project));
    groups.set(key, [...(groups.get(key) ?? []), project]);
  }
  const built = new Map();
  for (const group of groups.values()) await bundle(group, adapter, built);
  return projects.map((project) => built.get(project));
}

class EsbuildHost {
  constructor(build) {
    this.adapter = require(path.resolve(build, 'integrations', 'esbuild.js'));
  }

  references(projects) {
    return bundleAll(projects);
  }

  /** Whether the project means the same unbundled. A bundle has no dead zones at its top level, for one thing. */
  async control(project) {
    const names = [...project.files.keys()];
    const entryPoints = names.map((name, index) => ({ in: path.join(project.folder, name), out: `${index}` }));
    try {
      const { outputFiles } = await esbuild.build({ ...optionsFor(project), entryPoints });
      const modules = outputFiles.map((file) => [names[path.basename(file.path, '.js')], file.text]);
      return { program: unbundled(new Map(modules), project.entry) };
    } catch (error) {
      return { error };
    }
  }

  async compiled(projects, references) {
    const built = await bundleAll(projects, this.adapter);
    return built.map((outcome, index) => ({ ...outcome, changed: outcome.code !== references[index].code }));
  }
}

module.exports = { EsbuildHost };
