// A workload is a folder: `source.mjs` uses the API, `by-hand.mjs` is a model-written baseline in the style of
// hand-specialized code, and `drive.mjs` takes either module and returns the timed function. `peer.mjs` is the
// same job in a library.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const BENCH = fileURLToPath(new URL('..', import.meta.url));

const FIRST_FOUR = ['equation', 'particles', 'convolve', 'elementwise'];
const SEVEN = [...FIRST_FOUR, 'validate', 'decode', 'formula'];
/** Written without seeing what the plugin makes of them. */
const EXTRA = ['serialize', 'sort', 'stack-machine', 'csv', 'router', 'query'];

/** Written from the README alone, in whatever style came naturally. */
const EVERYDAY = fs.readdirSync(path.join(BENCH, 'everyday'));

/** Each group has a target for its geometric mean and for its slowest member, and some for their largest. */
export const GROUPS = [
  { name: 'the first four', members: FIRST_FOUR, mean: 1.1, slowest: 1.3 },
  { name: 'the first seven', members: SEVEN, mean: 1.1, slowest: 1.35, size: 1.5 },
  { name: 'the extra six', members: EXTRA, mean: 1.1, slowest: 1.35, size: 1.5 },
  { name: 'the everyday thirteen', members: EVERYDAY, mean: 1.15, slowest: 1.4 },
];

/** `plain: false` marks a source that is more than `specialize(f, ...fixed)` on a template in the same file. */
export const WORKLOADS = {
  ...Object.fromEntries([...SEVEN, ...EXTRA].map((name) => [name, {}])),
  validate: { peer: 'Ajv' },
  serialize: { peer: 'fast-json-stringify' },
  simulation: { plain: false },
  'validate-split': { plain: false, modules: ['template.mjs', 'schema.mjs'] },
  ...Object.fromEntries(EVERYDAY.map((name) => [name, { plain: false, folder: 'everyday' }])),
};

export function loadWorkload(name) {
  if (!Object.hasOwn(WORKLOADS, name)) throw new Error(`"${name}" is not listed in bench/speed/workloads.mjs.`);
  const { peer, plain = true, modules = [], folder = 'workloads' } = WORKLOADS[name];
  const file = (base) => path.join(BENCH, folder, name, base);
  return { name, peer, plain, modules: modules.map(file), file };
}
