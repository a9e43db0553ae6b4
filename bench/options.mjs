import { parseArgs } from 'node:util';
import { SUBJECTS } from './speed/subjects.mjs';
import { WORKLOADS } from './speed/workloads.mjs';

const USUAL_PARTS = ['speed', 'libraries', 'overhead', 'build'];
const PARTS = [...USUAL_PARTS, 'growth'];

export const USAGE = `Usage: npm run bench -- [WORKLOAD...] [options]

  WORKLOAD...       time only these workloads, and skip the other parts
  --subjects LIST   some of ${Object.keys(SUBJECTS).join(',')}; by-hand always runs
  --rounds N        rounds to take the best of (default 7)
  --node PATH       the Node.js binary to measure with
  --limits JSON     the plugin's \`limits\` option
  --only PART       ${PARTS.join(', ')}; growth runs only when asked for`;

/** The chosen names, in the order of `known`; all of them when none is chosen. */
function choose(what, chosen, known) {
  const unknown = chosen.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new Error(`Unknown ${what} "${unknown}". Choose from: ${known.join(', ')}.`);
  return chosen.length === 0 ? known : known.filter((name) => chosen.includes(name));
}

function readLimits(json) {
  try {
    return JSON.parse(json);
  } catch (cause) {
    throw new Error(`--limits takes JSON: ${cause.message}`, { cause });
  }
}

export function readOptions(args) {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      subjects: { type: 'string' },
      rounds: { type: 'string', default: '7' },
      node: { type: 'string', default: process.execPath },
      limits: { type: 'string' },
      only: { type: 'string' },
      help: { type: 'boolean', short: 'h' },
    },
  });
  const rounds = Number(values.rounds);
  if (!Number.isInteger(rounds) || rounds < 1) throw new Error('--rounds takes a positive whole number.');
  const only = values.only ?? (positionals.length > 0 ? 'speed' : undefined);
  const subjects = values.subjects ? ['by-hand', ...values.subjects.split(',')] : [];
  return {
    workloads: choose('workload', positionals, Object.keys(WORKLOADS)),
    subjects: choose('subject', subjects, Object.keys(SUBJECTS)),
    parts: choose('part', only ? [only] : USUAL_PARTS, PARTS),
    rounds,
    node: values.node,
    limits: values.limits === undefined ? undefined : readLimits(values.limits),
    help: values.help,
  };
}
