// Judges the batches of programs that `campaign.js` sends it.
const { parentPort, workerData } = require('node:worker_threads');
const { Judge } = require('./judge');
const { ProjectJudge } = require('./project/judge');
const { shrinkProject } = require('./project/shrink');
const { isProject } = require('./project/text');
const { programOf, shrinkFailure } = require('./search');

const { build, checkEvery, host, keepGoing, kind, shrink, source: given } = workerData;
const judge = new Judge(build);
const projectJudge = new ProjectJudge(build);

// Generated programs reject promises that nothing awaits.
process.on('unhandledRejection', () => {});

async function judgeBatch({ first, count }) {
  const programs = Array.from({ length: count }, (_, index) => {
    const seed = first + index;
    if (given) return { source: given, thorough: true };
    return { seed, source: programOf(seed, kind), thorough: seed % checkEvery === 0 };
  });
  const ofProjects = await projectJudge.judgeAll(
    programs.filter(({ source }) => isProject(source)),
    host,
  );

  const verdicts = [];
  for (const { seed, source, thorough } of programs) {
    const verdict = isProject(source) ? ofProjects.shift() : judge.judge(source, { thorough });
    const facts = { seed, thorough, kind: isProject(source) ? 'project' : 'single' };
    if (!verdict.failure) {
      verdicts.push({ ...verdict, ...facts });
      continue;
    }
    const shrunk = () =>
      isProject(source) ? shrinkProject(projectJudge, source, verdict) : shrinkFailure(judge, source, verdict);
    verdicts.push({ ...verdict, source, ...(shrink && (await shrunk())), ...facts });
    if (!keepGoing) break;
  }
  return verdicts;
}

parentPort.on('message', (batch) => {
  if (!batch) return parentPort.close();
  judgeBatch(batch).then(
    (verdicts) => parentPort.postMessage(verdicts),
    // Thrown outside the promise, since rejections are ignored.
    (error) =>
      setImmediate(() => {
        throw error;
      }),
  );
});
