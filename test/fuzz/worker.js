// Judges the batches of programs that `campaign.js` sends it.
const { parentPort, workerData } = require('node:worker_threads');
const { Judge } = require('./judge');
const { programOf, shrinkFailure } = require('./search');

const { build, checkEvery, keepGoing, shrink } = workerData;
const judge = new Judge(build);

// Generated programs reject promises that nothing awaits.
process.on('unhandledRejection', () => {});

parentPort.on('message', (batch) => {
  if (!batch) return parentPort.close();
  const { first, count } = batch;
  const verdicts = [];
  for (let seed = first; seed < first + count; seed++) {
    const source = programOf(seed);
    const thorough = seed % checkEvery === 0;
    const verdict = judge.judge(source, { thorough });
    if (!verdict.failure) {
      verdicts.push({ ...verdict, thorough });
      continue;
    }
    verdicts.push({ seed, ...(shrink ? shrinkFailure(judge, source, verdict) : { ...verdict, source }) });
    if (!keepGoing) break;
  }
  parentPort.postMessage(verdicts);
});
