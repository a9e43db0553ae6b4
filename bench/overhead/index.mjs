// What a call costs when nothing is specialized: the wrapper of a missed call, and the runtime.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { isDeepStrictEqual } from 'node:util';
import babel from '@babel/core';
import plugin from 'babel-plugin-specialize';
import { runChild } from '../child.mjs';
import { fixed, table, times } from '../markdown.mjs';

const here = (name) => fileURLToPath(new URL(name, import.meta.url));

/** By the export of drive.mjs. */
const ROWS = {
  ieee754: 'ieee754',
  equations: 'equation',
  methods: 'equation, as methods',
  shapes: 'four shapes, one call',
  inlined: 'four shapes, a call each',
  factory: 'equation, from a factory',
};

// No subject allocates, and a short sample is less often interrupted.
const SAMPLE_MS = 1;

function compile() {
  const options = { configFile: false, babelrc: false, plugins: [[plugin, { onMissed: 'ignore' }]] };
  const { code, metadata } = babel.transformFileSync(here('source.mjs'), options);
  if (metadata.specialize.variants.length > 0 || code.includes('babel-plugin-specialize'))
    throw new Error('Each call in bench/overhead/source.mjs must be a miss that needs no runtime.');
  const file = here('../dist/overhead/missed.mjs');
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, `${code.replace('./templates.mjs', '../../overhead/templates.mjs')}\n`);
  return file;
}

/** For each row, the best time of each subject. */
function measure({ rounds, node }, failures) {
  const files = { hand: here('by-hand.mjs'), missed: compile(), runtime: here('source.mjs'), bind: here('bind.mjs') };
  const flags = ['--allow-natives-syntax', '--disallow-code-generation-from-strings'];
  const rows = Object.entries(ROWS).map(([entry, name]) => ({ entry, name, ms: {} }));
  for (let round = 1; round <= rounds; round++) {
    console.error(`overhead: round ${round} of ${rounds}`);
    for (const { entry, name, ms } of rows) {
      let wanted;
      for (const [subject, file] of Object.entries(files)) {
        const request = { file, driver: here('drive.mjs'), entry, timed: true, sampleMs: SAMPLE_MS };
        const answer = runChild(node, flags, new URL('../speed/probe.mjs', import.meta.url), request);
        wanted ??= answer.results;
        if (!isDeepStrictEqual(answer.results, wanted))
          failures.add(`${name}, ${subject}: gave ${answer.results}\nbut by-hand gave ${wanted}`);
        ms[subject] = Math.min(ms[subject] ?? Infinity, answer.ms);
      }
    }
  }
  return rows;
}

export function benchmarkOverhead(options) {
  const failures = new Set();
  const rows = measure(options, failures);
  const cells = rows.map(({ name, ms: { hand, missed, runtime, bind } }) => [
    name,
    fixed(hand * 1000, 1),
    ...[missed / hand, runtime / hand, bind / hand, runtime / bind].map(times),
  ]);
  return {
    markdown: [
      '## A missed call, and the runtime',
      'Time as a ratio to a by-hand wrapper, a model-written baseline in the style of hand-specialized code. ' +
        `Best of ${options.rounds} interleaved rounds, with a fresh process for each subject and round.`,
      table(['Calls', 'by-hand (µs)', 'missed', 'runtime', 'bind', 'runtime / bind'], cells),
    ].join('\n\n'),
    targets: rows.flatMap(({ name, ms }) => [
      { name: `Missed call / by-hand: ${name}`, ratio: ms.missed / ms.hand, atMost: 1.1 },
      { name: `Runtime / bind: ${name}`, ratio: ms.runtime / ms.bind, atMost: 1 },
    ]),
    failures: [...failures],
  };
}
