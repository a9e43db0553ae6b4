// The programs that the tools build. Each prints a report of its variant `shout`.
const path = require('node:path');

const RUNTIME = 'babel-plugin-specialize/runtime';

/** In a branch that `shout` never takes. */
const PRUNED = 'only-in-the-template';

const REPORT = `
var frame;
try {
  shout('');
} catch (error) {
  frame = error.stack.split('\\n')[1].trim();
}
console.log(JSON.stringify({ compiled: specialize.compiled, name: shout.name, value: shout('hi'), frame: frame }));
`;

const PLAIN_BODY = `
function format({ loud, checked }, text) {
  if (!loud) return '${PRUNED}';
  if (checked && !text) throw new Error('no text');
  return text.toUpperCase();
}

const shout = specialize(format, { loud: true, checked: true });
${REPORT}`;

const plain = `import { specialize } from '${RUNTIME}';\n${PLAIN_BODY}`;
const commonjs = `const { specialize } = require('${RUNTIME}');\n${PLAIN_BODY}`;

const tsx = `import { specialize } from '${RUNTIME}';
import { React } from './react';

enum Volume { Quiet, Loud }
const FLAGS = { volume: Volume.Loud, checked: true } as const;

function format({ volume, checked }: { volume: Volume; checked: boolean }, text: string): string {
  if (volume === Volume.Quiet) return '${PRUNED}';
  if (checked && !text) throw new Error('no text');
  return <upper>{text}</upper>;
}

const shout = specialize(format, FLAGS);
${REPORT}`;

const react = 'export const React = { createElement: (tag, props, text) => text.toUpperCase() };\n';

const flow = `// @flow\n${plain.replace('checked }, text)', 'checked }: {| loud: boolean, checked: boolean |}, text: string): string')}`;

/** Valid, but its flag is known only at run time. */
const missed = plain.replace('loud: true', 'loud: process.argv.length > 0');

const misused = plain.replace('specialize(format,', 'specialize(42,');

/** The template, its flags and the call in three files. The flags come through a barrel. */
const split = {
  'src/main.js': `import { specialize } from '${RUNTIME}';
import { format } from './format.js';
import { loud } from './flags/index.js';

const shout = specialize(format, { loud, checked: true });
${REPORT}`,
  'src/format.js': `// A comment, so that this file's lines differ from those of the call.

export function format({ loud, checked }, text) {
  if (checked && !text) throw new Error('no text');
  if (!loud) return text + '...';
  return text.toUpperCase();
}
`,
  'src/flags/index.js': "export * from './volume.js';\n",
  'src/flags/volume.js': 'export const loud = true;\n',
  'src/flags/mute.js': 'export const loud = false;\n',
};

/** Edits to `split`, each to a file other than the one with the call, and what `shout('hi')` gives after it. */
const splitEdits = [
  { edit: ['src/format.js', 'toUpperCase()', "toUpperCase() + '!'"], value: 'HI!' },
  { edit: ['src/flags/index.js', 'volume.js', 'mute.js'], value: 'hi...' },
  { edit: ['src/flags/mute.js', 'false', 'true'], value: 'HI!' },
];

/** Where `text` first stands in `source`: the line from 1 and the column from 0. */
function positionOf(source, text) {
  const lines = source.slice(0, source.indexOf(text)).split('\n');
  return { line: lines.length, column: lines.at(-1).length };
}

/** How often the statement that starts with `text` ran, by a file's Istanbul coverage. */
function hitsAt({ statementMap, s: counts }, source, text) {
  const { line, column } = positionOf(source, text);
  const keys = Object.keys(counts).filter((key) => {
    const { start } = statementMap[key];
    return start.line === line && start.column === column;
  });
  return keys.reduce((sum, key) => sum + counts[key], 0);
}

/** The report must come from a compiled `shout`, whose stack frame leads to the `throw` in the file `name`. */
function expectSpecialized(report, project, name) {
  expect(report).toMatchObject({ compiled: true, name: 'shout', value: 'HI' });
  const { line, column } = positionOf(project.read(name), 'new Error');
  expect(report.frame).toMatch(/^at (\w+\.)?shout \(/);
  expect(report.frame).toContain(`/${path.basename(name)}:${line}:${column + 1})`);
}

module.exports = {
  PRUNED,
  RUNTIME,
  commonjs,
  expectSpecialized,
  flow,
  hitsAt,
  missed,
  misused,
  plain,
  positionOf,
  react,
  split,
  splitEdits,
  tsx,
};
