// A figure that was not measured is NaN, and so is whatever is derived from it: a mean never skips a member.
import { fixed, table, times } from '../markdown.mjs';
import { GROUPS, WORKLOADS } from './workloads.mjs';

const geometricMean = (ratios) => ratios.reduce((product, ratio) => product * ratio) ** (1 / ratios.length);

function readFigures(entries) {
  const find = (name, subject) => entries.find((entry) => entry.workload.name === name && entry.subject === subject);
  const failed = (name, subject) => find(name, subject)?.failure !== undefined;
  const field = (key) => (name, subject) => (failed(name, subject) ? NaN : (find(name, subject)?.[key] ?? NaN));
  const ms = field('ms');
  const bytes = field('bytes');
  return {
    failed,
    ms,
    bytes,
    time: (name, subject = 'compiled') => ms(name, subject) / ms(name, 'by-hand'),
    size: (name) => bytes(name, 'compiled') / bytes(name, 'by-hand'),
    lead: (name) => ms(name, 'peer') / ms(name, 'compiled'),
  };
}

function timeSection({ ms, time, failed }, { workloads, subjects, rounds }, groups) {
  const columns = subjects.filter((subject) => subject !== 'by-hand' && subject !== 'peer');
  const rows = workloads.map((name) => [
    name,
    fixed(ms(name, 'by-hand') * 1000, 1),
    ...columns.map((subject) => (failed(name, subject) ? 'FAILED' : times(time(name, subject)))),
  ]);
  const means = groups.map(({ name, members }) => [
    `Geometric mean, ${name}`,
    '',
    ...columns.map((subject) => times(geometricMean(members.map((member) => time(member, subject))))),
  ]);
  return [
    '## Run time',
    `Time as a ratio to by-hand, a model-written baseline in the style of hand-specialized code. Best of ${rounds} ` +
      'interleaved rounds, with a fresh process for each subject and round.',
    table(['Workload', 'by-hand (µs)', ...columns], [...rows, ...means]),
  ];
}

function peerSection({ time, lead }, { workloads }) {
  const rows = workloads
    .filter((name) => Number.isFinite(time(name, 'peer')))
    .map((name) => [name, WORKLOADS[name].peer, times(time(name, 'peer')), times(lead(name))]);
  if (rows.length === 0) return [];
  return ['## Peers', table(['Workload', 'Peer', 'Peer time / by-hand', 'Peer time / compiled'], rows)];
}

function sizeSection({ bytes, size }, { workloads, subjects }, groups) {
  if (!subjects.includes('compiled')) return [];
  const rows = workloads.map((name) => [
    name,
    fixed(bytes(name, 'by-hand'), 0),
    fixed(bytes(name, 'compiled'), 0),
    times(size(name)),
  ]);
  const means = groups.map(({ name, members }) => [
    `Geometric mean, ${name}`,
    '',
    '',
    times(geometricMean(members.map(size))),
  ]);
  return [
    '## Minified size',
    'Bytes, bundled by esbuild and minified by terser.',
    table(['Workload', 'by-hand', 'compiled', 'Ratio'], [...rows, ...means]),
  ];
}

function listTargets({ ms, time, size, lead }) {
  const targets = GROUPS.flatMap(({ name, members, mean, slowest }) => {
    const ratios = members.map((member) => time(member));
    return [
      { name: `Time, geometric mean of ${name}`, ratio: geometricMean(ratios), atMost: mean },
      { name: `Time, slowest of ${name}`, ratio: Math.max(...ratios), atMost: slowest },
    ];
  });
  const split = (subject) => ms('validate-split', subject) / ms('validate', 'compiled');
  targets.push(
    { name: 'Speed of validate / Ajv', ratio: lead('validate'), atLeast: 1.5 },
    { name: 'Time of simulation', ratio: time('simulation'), atMost: 1.1 },
    // The aim is equal time; the margin is for noise.
    { name: 'Time of validate-split / validate, bundled', ratio: split('bundled'), atMost: 1.05 },
    { name: 'Time of validate-split / validate, not bundled', ratio: split('compiled'), atMost: 1.05 },
    ...GROUPS.filter((group) => group.size).map(({ name, members, size: atMost }) => ({
      name: `Size, largest of ${name}`,
      ratio: Math.max(...members.map(size)),
      atMost,
    })),
  );
  return targets.filter(({ ratio }) => Number.isFinite(ratio));
}

export function reportSpeed(entries, options) {
  const figures = readFigures(entries);
  const groups = GROUPS.filter(({ members }) => members.every((name) => options.workloads.includes(name)));
  const blocks = [timeSection, peerSection, sizeSection].flatMap((section) => section(figures, options, groups));
  return { markdown: blocks.join('\n\n'), targets: listTargets(figures) };
}
