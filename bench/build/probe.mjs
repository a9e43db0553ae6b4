// Measures builds in a process of its own. A build is `{ input, size, withPlugin, presets }`.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import v8 from 'node:v8';
import babel from '@babel/core';
import plugin from 'babel-plugin-specialize';
import { INPUTS } from './inputs.mjs';

const WARM_UP_ROUNDS = 2;

const { measure, builds, rounds, limits } = JSON.parse(process.argv[2]);
const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'specialize-bench-')));

/** Each build gets a new folder, so it pays for the files it reads whatever an earlier build cached. */
function prepare({ input, size, withPlugin, presets }) {
  const { files, modules, variants } = INPUTS[input](size, fs.mkdtempSync(path.join(root, 'build-')));
  const options = { onMissed: 'error', ...(limits && { limits }), ...(modules && { modules }) };
  const plugins = withPlugin ? [[plugin, options]] : [];
  return () => {
    let made = 0;
    for (const { filename, code } of files) {
      const result = babel.transformSync(code, {
        filename,
        plugins,
        presets,
        configFile: false,
        babelrc: false,
        compact: false,
      });
      made += result.metadata.specialize?.variants.length ?? 0;
    }
    if (withPlugin && made !== variants) throw new Error(`Expected ${variants} variants, but got ${made}.`);
  };
}

/**
 * The best milliseconds of each build. They take turns in an order that never repeats: in a regular one, the same
 * build can meet the garbage collector every time.
 */
function time() {
  const best = builds.map(() => Infinity);
  const order = [...builds.keys()];
  for (let round = -WARM_UP_ROUNDS; round < rounds; round++) {
    for (const i of (round * Math.SQRT2) % 1 < 0.5 ? order : order.toReversed()) {
      const run = prepare(builds[i]);
      const start = performance.now();
      run();
      if (round >= 0) best[i] = Math.min(best[i], performance.now() - start);
    }
  }
  return best;
}

/** The most bytes of heap that one build adds. The heap is fullest just before a collection, or at the end. */
function memory() {
  const [build] = builds;
  // Babel loads much of itself on first use.
  prepare({ ...build, size: 2 })();
  const run = prepare(build);
  globalThis.gc();
  const idle = v8.getHeapStatistics().used_heap_size;
  const profiler = new v8.GCProfiler();
  profiler.start();
  run();
  const last = v8.getHeapStatistics().used_heap_size;
  const peaks = profiler.stop().statistics.map(({ beforeGC }) => beforeGC.heapStatistics.usedHeapSize);
  return Math.max(last, ...peaks) - idle;
}

try {
  console.log(JSON.stringify({ time, memory }[measure]()));
} finally {
  fs.rmSync(root, { recursive: true });
}
