// Spreads a range of seeds over worker threads, and adds up their verdicts.
const { once } = require('node:events');
const { Worker } = require('node:worker_threads');

const BATCH = 60;
// Node never frees a module that `vm` has run, so a worker is replaced after this many programs.
const LIFETIME = 12_000;
// Projects run as real ES modules.
const EXEC_ARGV = ['--experimental-vm-modules', '--no-warnings'];

// With the default, collecting Babel's short-lived trees takes a fifth of the time.
const LIMITS = { maxYoungGenerationSizeMb: 384 };

const count = (tally, key) => (tally[key] = (tally[key] ?? 0) + 1);

/**
 * Judges the programs of seeds `seed` to `seed + count - 1`, until `maxFailures` distinct failures are found.
 * Every `checkEvery`th gets the output checks too. `build` is another copy of `dist/` to test.
 * `kind` is `single` or `project`, and by default depends on the seed. `source` is a program to judge in their place.
 * `host` is `babel` or `esbuild`, to build projects with that one alone.
 */
async function campaign(options) {
  const { seed, jobs = 1, checkEvery = 10, maxFailures = 1, shrink = true, build, kind, host, source } = options;
  const { onFailure, onProgress } = options;
  const summary = { programs: 0, compared: 0, checked: 0, unfit: {}, missed: {}, failures: [] };
  // For single files, and for projects under each host.
  summary.runs = Object.fromEntries(
    ['single', 'babel', 'esbuild'].map((name) => [name, { compared: 0, changed: 0, crossed: 0 }]),
  );
  const end = seed + options.count;
  let next = seed;
  const isUnfinished = () => next < end && summary.failures.length < maxFailures;

  function add(verdict) {
    summary.programs++;
    if (verdict.unfit) return count(summary.unfit, verdict.unfit);
    summary.compared++;
    for (const { host: name = 'single', unfit, changed, crossed } of verdict.hosts ?? [verdict]) {
      if (!unfit) count(summary.runs[name], 'compared');
      if (changed) count(summary.runs[name], 'changed');
      if (crossed) count(summary.runs[name], 'crossed');
    }
    if (verdict.thorough) summary.checked++;
    for (const code of new Set(verdict.missed)) count(summary.missed, code);
    if (!verdict.failure) return;

    const known = verdict.shape && summary.failures.find(({ shape }) => shape === verdict.shape);
    if (known) return known.seeds.push(verdict.seed);
    summary.failures.push({ ...verdict, seeds: [verdict.seed] });
    onFailure?.(verdict);
  }

  async function work() {
    const workerData = { build, checkEvery, shrink, kind, host, source, keepGoing: maxFailures > 1 };
    const worker = new Worker(require.resolve('./worker'), { workerData, execArgv: EXEC_ARGV, resourceLimits: LIMITS });
    for (let done = 0; done < LIFETIME && isUnfinished(); done += BATCH) {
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
    if (isUnfinished()) await work();
  }

  await Promise.all(Array.from({ length: jobs }, work));
  return summary;
}

function describeFailure({ failure, host, seed, kind, detail, source, code }) {
  const title = `=== ${failure}${host ? ` under ${host}` : ''}${seed === undefined ? '' : ` (--kind ${kind} --seed ${seed} --count 1)`}`;
  return [title, source.trimEnd(), ...(code ? ['--- compiles to', code] : []), `--- ${detail}`, ''].join('\n');
}

module.exports = { campaign, describeFailure };
