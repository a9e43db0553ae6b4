// `npm run fuzz`: compares generated programs, compiled and uncompiled.
const fs = require('node:fs');
const os = require('node:os');
const { parseArgs } = require('node:util');
const { campaign, describeFailure } = require('./campaign');
const { Judge } = require('./judge');
const { programOf, shrinkFailure } = require('./search');

const USAGE = `Usage: npm run fuzz -- [options]
  --seed N          the first program's seed; the next has N + 1 (default: at random)
  --count N         how many programs (default: 10000)
  --jobs N          how many threads (default: one per core)
  --keep-going      shrink and group failures, instead of stopping at the first
  --max-failures N  with --keep-going, stop at this many groups (default: 20)
  --check-every N   give every Nth program the output checks too (default: 10)
  --print           print the programs, and run nothing
  --file PATH       judge and shrink this program instead`;

function readArguments() {
  const text = { type: 'string' };
  const flag = { type: 'boolean' };
  const { values } = parseArgs({
    options: {
      ...{ seed: text, count: text, jobs: text, 'max-failures': text, 'check-every': text, file: text },
      ...{ 'keep-going': flag, print: flag, help: flag },
    },
  });
  function integer(name, fallback, least = 1) {
    const value = Number(values[name] ?? fallback);
    if (Number.isSafeInteger(value) && value >= least) return value;
    throw new Error(`--${name} must be a whole number, at least ${least}`);
  }
  return {
    ...values,
    seed: integer('seed', Math.floor(Math.random() * 1e9), 0),
    count: integer('count', 10_000),
    jobs: integer('jobs', os.availableParallelism()),
    checkEvery: integer('check-every', 10),
    maxFailures: values['keep-going'] ? integer('max-failures', 20) : 1,
  };
}

function judgeFile(file) {
  process.on('unhandledRejection', () => {});
  const judge = new Judge();
  const source = fs.readFileSync(file, 'utf8');
  const verdict = judge.judge(source, { thorough: true });
  if (verdict.failure) console.log(describeFailure(shrinkFailure(judge, source, verdict)));
  else console.log(verdict.unfit ? `Cannot be compared: ${verdict.unfit}` : 'No difference');
  return !verdict.failure && !verdict.unfit;
}

function report({ programs, compared, changed, checked, unfit, missed, failures }, seconds) {
  const list = (tally) =>
    Object.entries(tally)
      .map(([key, count]) => `${key} ${count}`)
      .join(', ') || 'none';
  console.log(
    `${programs} programs in ${seconds.toFixed(0)} s: ${compared} compared, ${checked} with the output checks`,
  );
  console.log(`Really changed by the plugin: ${((100 * changed) / (compared || 1)).toFixed(1)}%`);
  console.log(`Not comparable: ${list(unfit)}`);
  console.log(`With a miss: ${list(missed)}`);
  console.log(`Failures: ${failures.length}`);
  for (const { failure, seeds } of failures) console.log(`  ${failure}: seeds ${seeds.join(', ')}`);
}

async function main(options) {
  if (options.help) {
    console.log(USAGE);
    return true;
  }
  if (options.file) return judgeFile(options.file);
  if (options.print) {
    for (let index = 0; index < options.count; index++) console.log(programOf(options.seed + index));
    return true;
  }

  console.log(`${options.count} programs from seed ${options.seed}`);
  const started = performance.now();
  let milestone = 10_000;
  const summary = await campaign({
    ...options,
    onFailure: (failure) => console.log(describeFailure(failure)),
    onProgress({ programs }) {
      if (programs < milestone || programs === options.count) return;
      console.log(`${milestone} done`);
      milestone += 10_000;
    },
  });
  report(summary, (performance.now() - started) / 1000);
  return summary.failures.length === 0;
}

let options;
try {
  options = readArguments();
} catch (error) {
  console.error(`${error.message}\n${USAGE}`);
  process.exit(2);
}
main(options).then((passed) => (process.exitCode = passed ? 0 : 1));
