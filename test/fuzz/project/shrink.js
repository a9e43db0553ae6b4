// Shrinks a project a file at a time, under the host that it failed on.
const { parseSync } = require('@babel/core');
const { shapeOf, smaller, tidy } = require('../shrink');
const { parseProject, printProject, syntaxOf } = require('./text');

/** How many candidates are judged together. An esbuild build of several costs little more than one. */
const BATCH = { babel: 1, esbuild: 4 };

function parses(text, plugins) {
  try {
    return Boolean(
      parseSync(text, {
        babelrc: false,
        configFile: false,
        browserslistConfigFile: false,
        highlightCode: false,
        parserOpts: { plugins },
      }),
    );
  } catch {
    return false;
  }
}

/** The next `count` edits that leave the file's syntax right. */
function take(edits, count, plugins) {
  const taken = [];
  for (let step; taken.length < count && !(step = edits.next()).done;) {
    if (parses(step.value.source, plugins)) taken.push(step.value);
  }
  return taken;
}

/** Keeps to the kind of failure. Gives the judge's verdict on the result, with `source`. */
async function shrinkProject(judge, source, first) {
  const { failure, host } = first;
  const thorough = !/^(behaviour|refused|internal-error|build fails)/.test(failure);
  let project = parseProject(source);
  let verdict = first;

  /** Adopts the first candidate that still fails, and gives its position. */
  async function adopt(...candidates) {
    const sources = candidates.map((files) => printProject({ ...project, files }));
    const verdicts = await judge.judgeAll(
      sources.map((text) => ({ source: text, thorough })),
      host,
    );
    const at = verdicts.findIndex((each) => each.failure === failure);
    if (at >= 0) [project, verdict] = [{ ...project, files: candidates[at] }, verdicts[at]];
    return at;
  }
  const edited = (name, text) => new Map(project.files).set(name, text);

  async function shrinkFile(name) {
    const without = new Map([...project.files].filter(([other]) => other !== name));
    if (name !== project.entry && (await adopt(without)) === 0) return;
    let edits = smaller(project.files.get(name), undefined, syntaxOf(name));
    for (let batch; (batch = take(edits, BATCH[host], syntaxOf(name))).length > 0;) {
      const at = await adopt(...batch.map((next) => edited(name, next.source)));
      if (at >= 0) edits = smaller(batch[at].source, batch[at].edit, syntaxOf(name));
    }
  }

  for (let before; before !== project;) {
    before = project;
    for (const name of [...project.files.keys()].reverse()) await shrinkFile(name);
  }
  for (const [name, text] of project.files) await adopt(edited(name, tidy(text, syntaxOf(name))));
  const shapes = [...project.files].map(([name, text]) => shapeOf(text, syntaxOf(name)));
  return { ...verdict, source: printProject(project), shape: `${failure} ${shapes.join(' ')}` };
}

module.exports = { shrinkProject };
