// Runs one subject in a process of its own, so that no other subject's type feedback or garbage reaches it.
import { pathToFileURL } from 'node:url';
import { inspect } from 'node:util';
import { runInThisContext } from 'node:vm';

const WARM_UP_MS = 50;
const WARM_UP_CALLS = 3;
const MEASURE_MS = 80;
// Long enough to include the collections that an allocating subject causes.
const SAMPLE_MS = 10;

const { file, driver, entry = 'default', timed, sampleMs = SAMPLE_MS } = JSON.parse(process.argv[2]);
const { [entry]: drive } = await import(pathToFileURL(driver));
const work = drive(await import(pathToFileURL(file)));
const show = (value) => inspect(value, { depth: null, maxArrayLength: null, maxStringLength: null });

let result;

/** Milliseconds per call. */
function sample(minimumMs, minimumCalls) {
  const start = performance.now();
  let calls = 0;
  let elapsed;
  do {
    result = work();
    calls++;
    elapsed = performance.now() - start;
  } while (elapsed < minimumMs || calls < minimumCalls);
  return elapsed / calls;
}

/**
 * V8 optimizes the driver's own function only after thousands of calls, and `convolve` then takes half the time.
 * Asking for it brings every subject to that steady state, rather than only those that get there before time is up.
 */
function warmUp() {
  const optimize = runInThisContext('(f) => { %PrepareFunctionForOptimization(f); %OptimizeFunctionOnNextCall(f); }');
  sample(WARM_UP_MS, WARM_UP_CALLS);
  optimize(work);
  sample(WARM_UP_MS, WARM_UP_CALLS);
}

function bestSample() {
  warmUp();
  const end = performance.now() + MEASURE_MS;
  let best = Infinity;
  while (performance.now() < end) best = Math.min(best, sample(sampleMs, 1));
  return best;
}

// The first and the last result: state that leaks from call to call shows only in the second.
const first = show(work());
const ms = timed ? bestSample() : sample(0, 1);
console.log(JSON.stringify({ ms, results: [first, show(result)] }));
