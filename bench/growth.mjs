// Where inlining and unrolling stop paying, which is what the default limits are set from.
import fs from 'node:fs';
import babel from '@babel/core';
import plugin from 'babel-plugin-specialize';
import { runChild } from './child.mjs';
import { table, times } from './markdown.mjs';

const FOLDER = new URL('dist/growth/', import.meta.url);
const PROBE = new URL('speed/probe.mjs', import.meta.url);
const HUGE = 1e9;
const UNBOUNDED = { effort: HUGE, unroll: HUGE, inlineSize: HUGE, functionSize: HUGE, outputSize: HUGE };

const range = (length) => Array.from({ length }, (_, i) => i);

function validator(parts) {
  const template = fs
    .readFileSync(new URL('workloads/validate/source.mjs', import.meta.url), 'utf8')
    .split('export const')[0];
  const object = (entries) => ({
    type: 'object',
    required: entries.map(([key]) => key),
    properties: Object.fromEntries(entries),
  });
  const part = (p) =>
    object(range(8).map((i) => [`f${p}_${i}`, i % 2 ? { type: 'string' } : { type: 'number', minimum: i }]));
  const value = (p) => Object.fromEntries(range(8).map((i) => [`f${p}_${i}`, i % 2 ? 'text' : 100]));
  const schema = object(range(parts).map((p) => [`p${p}`, part(p)]));
  const data = Object.fromEntries(range(parts).map((p) => [`p${p}`, value(p)]));
  return {
    source: `${template}export const run = specialize(matches, ${JSON.stringify(schema)});`,
    driver: `export default ({ run }) => {
      const rows = Array.from({ length: 20 }, () => (${JSON.stringify(data)}));
      return () => rows.reduce((valid, row) => valid + run(row), 0);
    };`,
  };
}

function filter(rows, taps) {
  const kernel = range(rows).map((row) => range(taps).map((k) => 1 / (row + k + 2)));
  return {
    source: `import { specialize } from 'babel-plugin-specialize/runtime';
      export const run = specialize((kernel, input, output) => {
        for (let i = 0; i < output.length; i++) {
          let sum = 0;
          for (let row = 0; row < kernel.length; row++) {
            for (let k = 0; k < kernel[row].length; k++) sum += kernel[row][k] * input[i + 2 * row + k];
          }
          output[i] = sum;
        }
      }, ${JSON.stringify(kernel)});`,
    driver: `export default ({ run }) => {
      const input = Float64Array.from({ length: ${2 * rows + taps + 64} }, (_, i) => i / 7);
      const output = new Float64Array(64);
      return () => (run(input, output), output[9]);
    };`,
  };
}

const STUDIES = [
  {
    title: 'Objects of 8 fields in a schema',
    make: validator,
    sizes: [2, 8, 32, 128],
    settings: {
      Defaults: {},
      'A helper per object': { ...UNBOUNDED, inlineSize: 20 },
      'A helper per field': { ...UNBOUNDED, inlineSize: 0 },
      'All inlined': UNBOUNDED,
    },
  },
  {
    title: 'Taps of a filter',
    make: (taps) => filter(1, taps),
    sizes: [4, 16, 64, 256, 1024],
    settings: { Defaults: {}, 'A loop': { unroll: 0 }, 'All unrolled': UNBOUNDED },
  },
  {
    title: 'Side of a square kernel',
    make: (side) => filter(side, side),
    sizes: [8, 16, 24, 28],
    settings: { Defaults: {}, Loops: { unroll: 0 }, 'All unrolled': UNBOUNDED },
  },
];

function write(name, text) {
  const url = new URL(name, FOLDER);
  fs.writeFileSync(url, text);
  return fs.realpathSync(url);
}

export function benchmarkGrowth({ node, rounds }) {
  fs.mkdirSync(FOLDER, { recursive: true });
  const failures = [];
  const tables = STUDIES.map(({ title, make, sizes, settings }) => {
    const rows = sizes.map((size) => {
      console.error(`growth: ${title}, ${size}`);
      const { source, driver } = make(size);
      const requests = Object.values(settings).map((limits, i) => {
        const options = { configFile: false, compact: false, plugins: [[plugin, { limits, onMissed: 'ignore' }]] };
        return {
          file: write(`${i}.mjs`, babel.transformSync(source, options).code),
          driver: write('drive.mjs', driver),
          timed: true,
        };
      });
      const runs = range(rounds).map(() =>
        requests.map((request) => runChild(node, ['--allow-natives-syntax'], PROBE, request)),
      );
      if (new Set(runs.flat().map(({ results }) => results.join())).size > 1)
        failures.push(`${title}, ${size}: the results differ.`);
      const best = requests.map((_, i) => Math.min(...runs.map((run) => run[i].ms)));
      return [String(size), ...best.slice(1).map((ms) => times(ms / best[0]))];
    });
    return table([title, ...Object.keys(settings).slice(1)], rows);
  });
  const intro = '## Growth\n\nTime under other limits, as a ratio to the time under the defaults.';
  return { markdown: [intro, ...tables].join('\n\n'), targets: [], failures };
}
