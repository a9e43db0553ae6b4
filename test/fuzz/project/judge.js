// Decides whether the plugin kept the meaning of projects, under each host.
const path = require('node:path');
const { COMPILED_TIMEOUT, REFERENCE_TIMEOUT, firstDifference } = require('../judge');
const { Realm } = require('../realm');
const { tidy } = require('../shrink');
const { withoutQuirks } = require('./quirks');
const { BabelHost } = require('./babel-host');
const { onDisk } = require('./disk');
const { EsbuildHost } = require('./esbuild-host');
const { watchPromises } = require('./promises');
const { parseProject, syntaxOf } = require('./text');

/** In TypeScript esbuild overlooks some mistakes, such as exporting a name that is not declared. */
function isValid({ files }, printings = 1) {
  try {
    for (let [name, text] of files) for (let done = 0; done < printings; done++) text = tidy(text, syntaxOf(name));
    return true;
  } catch {
    return false;
  }
}

/** The message without its paths and names, so that shrinking does not drift to another error. */
const gistOf = ({ message }) =>
  message
    .split('\n')[0]
    .replace(/\S*\/\S*|\(\d+:\d+\)|(["'`]).*?\1/g, '')
    .trim()
    .split(/\s+/)
    .slice(0, 4)
    .join(' ');

/**
 * A host builds lists of projects: `references` without the plugin, and `compiled` with it. Each outcome is
 * `{ error }`, or has a `program` for the realm. `control` builds one project by a route that must mean the same.
 */
class ProjectJudge {
  /** `build` is the folder of the built plugin. */
  constructor(build = path.dirname(require.resolve('babel-plugin-specialize'))) {
    this.realm = new Realm();
    this.hosts = { babel: new BabelHost(build), esbuild: new EsbuildHost(build) };
  }

  async runReference({ program, error }) {
    if (error) return { unfit: 'refused by the host', events: [error.message], names: [] };
    return this.realm.runModules(program, { isReference: true, timeout: REFERENCE_TIMEOUT });
  }

  /** Why a difference is not the plugin's doing, if it is not. */
  async excuse(host, project, expected) {
    if (!isValid(project)) return 'syntax';
    const run = async (copy) => this.runReference((await onDisk([copy], (projects) => host.references(projects)))[0]);
    const shielded = await run(withoutQuirks(project));
    const controls = [await this.runReference(await host.control(project)), ...(shielded.unfit ? [] : [shielded])];
    if (controls.some((control) => firstDifference(expected, control))) return 'changed by the host alone';
    return (await run(watchPromises(project))).unfit;
  }

  async compare(host, project, expected, built) {
    const { error, check, program, code, diagnostics, changed, crossed } = built;
    // Babel's printer has faults of its own. Under its presets they do no harm, and under an adapter the build fails.
    if (check === 'syntax' && !isValid(project, 2)) return { unfit: 'changed by the host alone' };
    if (check) return { failure: check, detail: error.message };
    if (error)
      return isValid(project)
        ? { failure: `build fails (${gistOf(error)})`, detail: error.message }
        : { unfit: 'syntax' };
    const internal = diagnostics.find((diagnostic) => diagnostic.code === 'internal-error');
    if (internal) return { failure: 'internal-error', detail: internal.message, code };

    const actual = await this.realm.runModules(program, { timeout: COMPILED_TIMEOUT });
    const detail = firstDifference(expected, actual);
    if (!detail) return { changed, crossed, missed: diagnostics.map((diagnostic) => diagnostic.code) };
    const unfit = await this.excuse(host, project, expected);
    return unfit
      ? { unfit }
      : { failure: actual.unfit === 'syntax' ? 'refused by the engine' : 'behaviour', detail, code };
  }

  /** Gives a map from each project to a verdict like those of `Judge`. */
  async judgeUnder(host, projects) {
    const verdicts = new Map();
    const fit = [];
    for (const [index, reference] of (await host.references(projects)).entries()) {
      const expected = await this.runReference(reference);
      if (expected.unfit) verdicts.set(projects[index], { unfit: expected.unfit, detail: expected.events[0] });
      else fit.push({ project: projects[index], reference, expected });
    }
    const built = await host.compiled(
      fit.map(({ project }) => project),
      fit.map(({ reference }) => reference),
    );
    for (const [index, { project, expected }] of fit.entries()) {
      verdicts.set(project, await this.compare(host, project, expected, built[index]));
    }
    return verdicts;
  }

  /**
   * Takes a list of `{ source, thorough }`. Each verdict is that of the first host that fails, or else of the first
   * that could compare, with `hosts` for every host's own. `only` names the one host to ask.
   */
  judgeAll(list, only) {
    const parsed = list.map(({ source, thorough }) => ({ ...parseProject(source), thorough }));
    return onDisk(parsed, async (projects) => {
      const byHost = [];
      for (const [name, host] of Object.entries(this.hosts)) {
        const supported = projects.filter(
          ({ settings }) => (only ?? name) === name && (settings.hosts?.includes(name) ?? true),
        );
        byHost.push([name, await this.judgeUnder(host, supported)]);
      }
      return projects.map((project) => {
        const all = byHost
          .filter(([, verdicts]) => verdicts.has(project))
          .map(([host, verdicts]) => ({ host, ...verdicts.get(project) }));
        return {
          ...(all.find(({ failure }) => failure) ??
            all.find(({ unfit }) => !unfit) ??
            all[0] ?? { unfit: 'needs another host' }),
          hosts: all,
        };
      });
    });
  }
}

module.exports = { ProjectJudge };
