// `node bench/check.mjs WORKLOAD` builds a workload and runs it untimed. It prints, as JSON, the result of each
// subject that is this project's own code, and the compiled code.
import fs from 'node:fs';
import { prepare, runSubject } from './speed/subjects.mjs';
import { loadWorkload } from './speed/workloads.mjs';

const workload = loadWorkload(process.argv[2]);
const report = { results: {} };
for (const subject of ['by-hand', 'runtime', 'compiled']) {
  const file = await prepare(subject, workload);
  report.results[subject] = runSubject({ workload, subject, file }, { node: process.execPath, timed: false }).results;
  if (subject === 'compiled') report.code = fs.readFileSync(file, 'utf8');
}
console.log(JSON.stringify(report));
