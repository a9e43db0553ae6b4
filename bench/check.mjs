// `node bench/check.mjs WORKLOAD...` builds workloads and runs them untimed. It prints, as JSON by workload, the
// result of each subject that is this project's own code, and the compiled code.
import fs from 'node:fs';
import { prepare, runSubject } from './speed/subjects.mjs';
import { loadWorkload } from './speed/workloads.mjs';

const reports = {};
for (const workload of process.argv.slice(2).map(loadWorkload)) {
  const report = (reports[workload.name] = { results: {} });
  for (const subject of ['by-hand', 'runtime', 'compiled']) {
    const file = await prepare(subject, workload);
    report.results[subject] = runSubject({ workload, subject, file }, { node: process.execPath, timed: false }).results;
    if (subject === 'compiled') report.code = fs.readFileSync(file, 'utf8');
  }
}
console.log(JSON.stringify(reports));
