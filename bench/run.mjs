// `npm run bench`: Markdown goes to stdout and progress to stderr. A missed target is reported; only a subject
// that does not build, does not run or gives another result fails the command.
import { execFileSync } from 'node:child_process';
import os from 'node:os';
import { benchmarkBuild } from './build/index.mjs';
import { benchmarkGrowth } from './growth.mjs';
import { benchmarkLibraries } from './listed/index.mjs';
import { targetTable } from './markdown.mjs';
import { readOptions, USAGE } from './options.mjs';
import { benchmarkOverhead } from './overhead/index.mjs';
import { benchmarkSpeed } from './speed/index.mjs';

let options;
try {
  options = readOptions(process.argv.slice(2));
} catch (error) {
  console.error(`${error.message}\n\n${USAGE}`);
  process.exit(2);
}
if (options.help) {
  console.log(USAGE);
  process.exit(0);
}

const version = execFileSync(options.node, ['--version'], { encoding: 'utf8' }).trim();
const cpu = os.cpus()[0]?.model ?? os.arch();
console.log(`Node ${version} on ${os.type()}, ${cpu}, ${os.availableParallelism()} cores.`);
if (options.limits) console.log(`Limits: \`${JSON.stringify(options.limits)}\`.`);

const PARTS = {
  speed: benchmarkSpeed,
  libraries: benchmarkLibraries,
  overhead: benchmarkOverhead,
  build: benchmarkBuild,
  growth: benchmarkGrowth,
};
const targets = [];
const failures = [];
for (const part of options.parts) {
  const report = await PARTS[part](options);
  console.log(`\n${report.markdown}`);
  targets.push(...report.targets);
  failures.push(...report.failures);
}

if (targets.length > 0) console.log(`\n## Targets\n\n${targetTable(targets)}`);
for (const failure of failures) console.error(`\nFAILED ${failure}`);
if (failures.length > 0) process.exitCode = 1;
