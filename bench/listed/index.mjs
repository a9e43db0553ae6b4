// Times each library as it is, specialized, and by its own compiler if it has one.
import { isDeepStrictEqual } from 'node:util';
import { runChild } from '../child.mjs';
import { fixed, table, times } from '../markdown.mjs';
import { minifiedSize } from '../speed/size.mjs';
import { runSubject } from '../speed/subjects.mjs';
import { bundle, caseFile, CASES, subjectsOf } from './cases.mjs';

async function prepare(name, node) {
  const builds = [1, 2, 3].map(() => runChild(node, [], new URL('build.mjs', import.meta.url), { name }));
  const files = { source: builds[0].file };
  for (const subject of subjectsOf(name)) files[subject] ??= await bundle(name, subject);
  const bytes = { source: await minifiedSize(files.source), library: await minifiedSize(files.library) };
  return { name, files, bytes, buildMs: Math.min(...builds.map(({ ms }) => ms)), ms: {} };
}

function timeOnce({ name, files, ms }, node) {
  const workload = { file: (base) => caseFile(name, base) };
  let expected;
  for (const subject of subjectsOf(name)) {
    const outcome = runSubject({ workload, subject, file: files[subject] }, { node, timed: true });
    expected ??= outcome.results;
    if (!isDeepStrictEqual(outcome.results, expected))
      throw new Error(`${subject} gave ${outcome.results}, and not ${expected}`);
    ms[subject] = Math.min(ms[subject] ?? Infinity, outcome.ms);
  }
}

export async function benchmarkLibraries({ node, rounds }) {
  const cases = new Set();
  const failures = [];
  async function attempt(name, action) {
    try {
      await action();
    } catch (error) {
      failures.push(`${name}: ${error.message}`);
      cases.forEach((item) => item.name === name && cases.delete(item));
    }
  }
  for (const name of Object.keys(CASES)) await attempt(name, async () => cases.add(await prepare(name, node)));
  for (let round = 1; round <= rounds; round++) {
    console.error(`libraries: round ${round} of ${rounds}`);
    for (const item of cases) await attempt(item.name, () => timeOnce(item, node));
  }
  const rows = [...cases].map(({ name, ms, bytes, buildMs }) => [
    name,
    ...['source', 'by-hand', 'peer'].map((subject) => times(ms.library / ms[subject])),
    CASES[name].peer ?? '',
    `${bytes.source} / ${bytes.library}`,
    fixed(buildMs / 1000, 1),
  ]);
  const markdown = [
    '## Libraries',
    `Speed-ups over calling the library. The ceiling is model-written in the style of hand-specialized code. Best of ${rounds} rounds.`,
    table(['Case', 'Specialized', 'Ceiling', 'Compiler', 'Which', 'Bytes / library alone', 'First build (s)'], rows),
  ].join('\n\n');
  const targets = [...cases].map(({ name, ms }) => ({
    name: `Speed-up of ${name}`,
    ratio: ms.library / ms.source,
    atLeast: CASES[name].target,
  }));
  return { markdown, targets, failures };
}
