// Spreads a range of seeds over worker threads, and adds up their verdicts.
const { once } = require('node:events');
const { Worker } = require('node:worker_threads');

const BATCH = 20;

const count = (tally, key) => (tally[key] = (tally[key] ?? 0) + 1);

/**
 * Judges the programs of seeds `seed` to `seed + count - 1`, until `maxFailures` distinct failures are found.
 * Every `checkEvery`th gets the output checks too. `build` is another copy of `dist/` to test.
 */
async function campaign(options) {
  const { seed, jobs = 1, checkEvery = 10, maxFailures = 1, shrink = true, build, onFailure, onProgress } = options;
  const summary = { programs: 0, compared: 0, changed: 0, checked: 0, unfit: {}, missed: {}, failures: [] };
  const end = seed + options.count;
  let next = seed;

  function add(verdict) {
    summary.programs++;
    if (verdict.unfit) return count(summary.unfit, verdict.unfit);
    summary.compared++;
    if (verdict.changed) summary.changed++;
    if (verdict.thorough) summary.checked++;
    for (const code of new Set(verdict.missed)) count(summary.missed, code);
    if (!verdict.failure) return;

    const known = verdict.shape && summary.failures.find(({ shape }) => shape === verdict.shape);
    if (known) return known.seeds.push(verdict.seed);
    summary.failures.push({ ...verdict, seeds: [verdict.seed] });
    onFailure?.(verdict);
  }

  async function work() {
    const workerData = { build, checkEvery, shrink, keepGoing: maxFailures > 1 };
    const worker = new Worker(require.resolve('./worker'), { workerData });
    while (next < end && summary.failures.length < maxFailures) {
      const batch = { first: next, count: Math.min(BATCH, end - next) };
      next += batch.count;
      worker.postMessage(batch);
      const [verdicts] = await once(worker, 'message').catch((cause) => {
        throw new Error(`A worker died on one of ${batch.count} programs from seed ${batch.first}`, { cause });
      });
      verdicts.forEach(add);
      onProgress?.(summary);
    }
    // Left to exit by itself, so that it writes its coverage.
    worker.postMessage(null);
    await once(worker, 'exit');
  }

  await Promise.all(Array.from({ length: jobs }, work));
  return summary;
}

function describeFailure({ failure, seed, detail, source, code }) {
  const title = `=== ${failure}${seed === undefined ? '' : ` (--seed ${seed} --count 1)`}`;
  return [title, source.trimEnd(), ...(code ? ['--- compiles to', code] : []), `--- ${detail}`, ''].join('\n');
}

module.exports = { campaign, describeFailure };
