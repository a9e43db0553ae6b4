// `node run.js NAME SEED COUNT` generates schemas for a library, specializes it to each, and compares whole results with
// the library's on generated values. It prints a report as JSON. Jest's sandbox would make the builds several times slower.
const { inspect } = require('node:util');
const fc = require('fast-check');
const { buildWith } = require('./support');

const VALUES = 60;

async function main([name, seed, count]) {
  const { libraries, head, schemas, uses } = require(`./${name}`);
  const samples = fc.sample(schemas, { seed: Number(seed), numRuns: Number(count) });
  const lines = samples.flatMap(({ code }, i) => [
    `const schema${i} = ${code};`,
    `export const pairs${i} = [${uses(`schema${i}`).map(([variant, direct]) => `[${variant}, ${direct}]`)}];`,
  ]);
  const { exports, misses } = await buildWith(libraries, [head, ...lines].join('\n'));

  const report = { misses, compared: 0, outcomes: {}, differences: [] };
  samples.forEach(({ code, values }, i) => {
    for (const value of fc.sample(values, { seed: Number(seed) + i, numRuns: VALUES })) {
      exports[`pairs${i}`].forEach((pair, use) => {
        const [actual, expected] = pair.map((run) => observe(run, value));
        report.compared++;
        if (use === 0) report.outcomes[expected] = (report.outcomes[expected] ?? 0) + 1;
        if (actual !== expected) report.differences.push({ code, use, value: inspect(value), actual, expected });
      });
    }
  });
  console.log(JSON.stringify({ ...report, differences: report.differences.slice(0, 3) }));
}

function observe(run, value) {
  const show = (item) => inspect(item, { depth: null, breakLength: Infinity });
  try {
    return show(run(structuredClone(value)));
  } catch (error) {
    return `throws ${error.name}: ${error.message} ${show(error.issues)}`;
  }
}

main(process.argv.slice(2));
