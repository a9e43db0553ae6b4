// `npm run fuzz`: compares generated programs, compiled and uncompiled.
const fs = require('node:fs');
const os = require('node:os');
const { parseArgs } = require('node:util');
const { campaign, describeFailure } = require('./campaign');
const { programOf } = require('./search');

const USAGE = `Usage: npm run fuzz -- [options]
  --seed N          the first program's seed; the next has N + 1 (default: at random)
  --count N         how many programs (default: 10000)
  --kind K          single or project (default: two seeds in three are projects)
  --host H          build projects with babel or esbuild alone (default: both)
  --jobs N          how many threads (default: one per core)
  --no-shrink       print failures as they were generated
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
      ...{
        seed: text,
        count: text,
        jobs: text,
        'max-failures': text,
        'check-every': text,
        kind: text,
        host: text,
        file: text,
      },
      ...{ 'keep-going': flag, 'no-shrink': flag, print: flag, help: flag },
    },
  });
  function integer(name, fallback, least = 1) {
    const value = Number(values[name] ?? fallback);
    if (Number.isSafeInteger(value) && value >= least) return value;
    throw new Error(`--${name} must be a whole number, at least ${least}`);
  }
  if (![undefined, 'single', 'project'].includes(values.kind)) throw new Error('--kind must be single or project');
  if (![undefined, 'babel', 'esbuild'].includes(values.host)) throw new Error('--host must be babel or esbuild');
  return {
    ...values,
    shrink: !values['no-shrink'],
    seed: integer('seed', Math.floor(Math.random() * 1e9), 0),
    count: integer('count', 10_000),
    jobs: integer('jobs', os.availableParallelism()),
    checkEvery: integer('check-every', 10),
    maxFailures: values['keep-going'] ? integer('max-failures', 20) : 1,
  };
}

async function judgeFile(file) {
  const { failures, unfit } = await campaign({ seed: 0, count: 1, source: fs.readFileSync(file, 'utf8') });
  const [reason] = Object.keys(unfit);
  if (failures.length > 0) console.log(describeFailure(failures[0]));
  else console.log(reason ? `Cannot be compared: ${reason}` : 'No difference');
  return failures.length === 0 && !reason;
}

function report({ programs, compared, runs, checked, unfit, missed, failures }, seconds) {
  const list = (tally) =>
    Object.entries(tally)
      .map(([key, count]) => `${key} ${count}`)
      .join(', ') || 'none';
  console.log(
    `${programs} programs in ${seconds.toFixed(0)} s: ${compared} compared, ${checked} with the output checks`,
  );
  const { single, babel, esbuild } = runs;
  const share = (run, key) => `${((100 * run[key]) / (run.compared || 1)).toFixed(1)}%`;
  console.log(`Single files: ${single.compared}, ${share(single, 'changed')} really changed by the plugin`);
  console.log(
    `Projects under Babel: ${babel.compared}, ${share(babel, 'changed')} really changed, ${share(babel, 'crossed')} with code that crossed a file`,
  );
  console.log(`Projects under esbuild: ${esbuild.compared}, ${share(esbuild, 'changed')} with another bundle`);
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
    for (let index = 0; index < options.count; index++) console.log(programOf(options.seed + index, options.kind));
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
