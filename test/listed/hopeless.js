// Prints, as JSON by library, the misses and results of libraries that cannot be followed.
const { buildWith } = require('./support');

const PROGRAMS = {
  zod: `import * as z from 'zod';
    const run = specialize((schema, x) => schema.safeParse(x).success, z.object({ id: z.number() }));
    export const seen = [run({ id: 1 }), run({})];`,
  dayjs: `import dayjs from 'dayjs';
    const run = specialize((format, date) => dayjs(date).format(format), 'YYYY-MM');
    export const seen = [run(new Date(2024, 2, 3))];`,
};

async function main() {
  const reports = {};
  for (const [name, source] of Object.entries(PROGRAMS)) {
    const { exports, misses } = await buildWith([name], source);
    reports[name] = { seen: exports.seen, misses };
  }
  console.log(JSON.stringify(reports));
}

main();
