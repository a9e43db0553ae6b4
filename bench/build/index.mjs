// What the plugin adds to a build, and how that grows with the input.
import { runChild } from '../child.mjs';
import { fixed, table, times } from '../markdown.mjs';

const PROBE = new URL('probe.mjs', import.meta.url);

// A small young generation keeps short-lived garbage out of the peak.
const MEMORY_FLAGS = ['--expose-gc', '--max-semi-space-size=1'];

const PRESET_ENV = ['@babel/preset-env', { targets: { node: '20' } }];

/** `repeat` multiplies the rounds: it takes many to tell 2% from noise. */
const OVERHEADS = [
  { name: 'Large file without the import (acorn)', input: 'unrelated', atMost: 1.02, repeat: 3 },
  { name: 'File with 1,000 calls', input: 'calls', size: 1000, atMost: 2, repeat: 2 },
  // Other plugins need Babel's scope data made anew, which the plugin spares itself when it runs alone.
  { name: 'The same, beside preset-env', input: 'calls', size: 1000, presets: [PRESET_ENV], atMost: 2, repeat: 2 },
];

const GROWTHS = [
  { name: '300 to 3,000 calls', input: 'calls', size: 300 },
  { name: '600 to 6,000 template lines', input: 'template', size: 200 },
  { name: '20 to 200 importing modules', input: 'modules', size: 20 },
];
const GROWTH_AT_MOST = 12;

function measureOverhead({ name, input, size, presets, atMost, repeat }, { node, rounds, limits }) {
  const builds = [false, true].map((withPlugin) => ({ input, size, withPlugin, presets }));
  const [without, withIt] = runChild(node, [], PROBE, { measure: 'time', builds, rounds: rounds * repeat, limits });
  return {
    row: [name, fixed(without, 1), fixed(withIt, 1), times(withIt / without)],
    targets: [{ name: `Build time / Babel alone: ${name}`, ratio: withIt / without, atMost }],
  };
}

function measureGrowth({ name, input, size }, { node, rounds, limits }) {
  const builds = [size, size * 10].map((size) => ({ input, size, withPlugin: true }));
  const ms = runChild(node, [], PROBE, { measure: 'time', builds, rounds, limits });
  const megabytes = builds.map(
    (build) => runChild(node, MEMORY_FLAGS, PROBE, { measure: 'memory', builds: [build], limits }) / 2 ** 20,
  );
  const growth = ([small, large]) => large / small;
  const cells = (pair) => [pair.map((value) => fixed(value, 1)).join(' to '), times(growth(pair))];
  return {
    row: [name, ...cells(ms), ...cells(megabytes)],
    targets: [
      { name: `Build time growth: ${name}`, ratio: growth(ms), atMost: GROWTH_AT_MOST },
      { name: `Build memory growth: ${name}`, ratio: growth(megabytes), atMost: GROWTH_AT_MOST },
    ],
  };
}

export function benchmarkBuild(options) {
  const targets = [];
  const failures = [];

  function measureAll(header, cases, measure) {
    const rows = cases.map((item) => {
      console.error(`build: ${item.name}`);
      try {
        const measured = measure(item, options);
        targets.push(...measured.targets);
        return measured.row;
      } catch (error) {
        failures.push(`${item.name}: ${error.message}`);
        return [item.name, ...header.slice(1).map(() => 'FAILED')];
      }
    });
    return table(header, rows);
  }

  const blocks = [
    '## Build cost',
    'The two builds of a row take turns in one warmed-up process, and the best time of each counts. Memory is the ' +
      'peak heap that one build adds to a fresh process.',
    measureAll(['Input', 'Babel alone (ms)', 'With the plugin (ms)', 'Ratio'], OVERHEADS, measureOverhead),
    measureAll(['Ten times the input', 'Time (ms)', 'Growth', 'Memory (MB)', 'Growth'], GROWTHS, measureGrowth),
  ];
  return { markdown: blocks.join('\n\n'), targets, failures };
}
