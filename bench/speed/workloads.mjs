// A workload is a folder: `source.mjs` uses the API, `by-hand.mjs` is a model-written baseline in the style of
// hand-specialized code, and `drive.mjs` takes either module and returns the timed function. `peer.mjs` is the
// same job in a library.
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('../workloads', import.meta.url));

const FIRST_FOUR = ['equation', 'particles', 'convolve', 'elementwise'];
const SEVEN = [...FIRST_FOUR, 'validate', 'decode', 'formula'];
/** Written without seeing what the plugin makes of them. */
const EXTRA = ['serialize', 'sort', 'stack-machine', 'csv', 'router', 'query'];

/** Each group has a target for its geometric mean and for its slowest member. */
export const GROUPS = [
  { name: 'the first four', members: FIRST_FOUR, mean: 1.1, slowest: 1.3 },
  { name: 'the first seven', members: SEVEN, mean: 1.1, slowest: 1.35 },
  { name: 'the extra six', members: EXTRA, mean: 1.1, slowest: 1.35 },
];

/** `plain: false` marks a source that is more than `specialize(f, ...fixed)` on a template in the same file. */
export const WORKLOADS = {
  ...Object.fromEntries([...SEVEN, ...EXTRA].map((name) => [name, {}])),
  validate: { peer: 'Ajv' },
  serialize: { peer: 'fast-json-stringify' },
  simulation: { plain: false },
  'validate-split': { plain: false, modules: ['template.mjs', 'schema.mjs'] },
};

export function loadWorkload(name) {
  if (!Object.hasOwn(WORKLOADS, name)) throw new Error(`"${name}" is not listed in bench/speed/workloads.mjs.`);
  const { peer, plain = true, modules = [] } = WORKLOADS[name];
  const file = (base) => path.join(ROOT, name, base);
  return { name, peer, plain, modules: modules.map(file), file };
}
