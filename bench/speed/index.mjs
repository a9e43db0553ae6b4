// Times every subject of every workload. A round runs each once, so a slow spell of the machine hits all alike.
import { isDeepStrictEqual } from 'node:util';
import { reportSpeed } from './report.mjs';
import { minifiedSize } from './size.mjs';
import { prepare, runSubject } from './subjects.mjs';
import { loadWorkload } from './workloads.mjs';

async function prepareEntries({ workloads, subjects, limits }) {
  const entries = [];
  for (const workload of workloads.map(loadWorkload)) {
    for (const subject of subjects) {
      try {
        const file = await prepare(subject, workload, limits);
        if (!file) continue;
        const bytes = subject === 'compiled' || subject === 'by-hand' ? await minifiedSize(file) : undefined;
        entries.push({ workload, subject, file, bytes, ms: Infinity });
      } catch (error) {
        entries.push({ workload, subject, failure: error.message });
      }
    }
  }
  return entries;
}

function timeOnce(entry, node, expected) {
  try {
    const { ms, results } = runSubject(entry, { node, timed: true });
    if (entry.subject === 'by-hand') expected.set(entry.workload, results);
    const wanted = expected.get(entry.workload);
    if (!isDeepStrictEqual(results, wanted)) throw new Error(`gave ${results}\nbut by-hand gave ${wanted}`);
    entry.ms = Math.min(entry.ms, ms);
  } catch (error) {
    entry.failure = error.message;
  }
}

export async function benchmarkSpeed(options) {
  const entries = await prepareEntries(options);
  const expected = new Map();
  for (let round = 1; round <= options.rounds; round++) {
    console.error(`speed: round ${round} of ${options.rounds}`);
    // The first round runs forwards, which gives each workload its by-hand result before the others need it.
    for (const entry of round % 2 === 1 ? entries : entries.toReversed()) {
      if (!entry.failure) timeOnce(entry, options.node, expected);
    }
  }
  const failed = entries.filter((entry) => entry.failure);
  return {
    ...reportSpeed(entries, options),
    failures: failed.map(({ workload, subject, failure }) => `${workload.name}, ${subject}: ${failure}`),
  };
}
