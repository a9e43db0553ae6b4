const { spawnSync } = require('node:child_process');
const path = require('node:path');

/** Runs a file that is meant to throw, and gives the frames of its stack as `{ name, position: 'file:line:column' }`. */
function framesOf(filename) {
  const { stderr } = spawnSync(process.execPath, ['--enable-source-maps', filename], { encoding: 'utf8' });
  const frames = [...stderr.matchAll(/^ +at (?:async )?(?:(.+) \()?([^()\n]+:\d+:\d+)\)?/gm)];
  if (frames.length === 0) throw new Error(`${filename} printed no stack trace:\n${stderr}`);
  return frames.map(([, name, position]) => ({ name, position: path.basename(position) }));
}

/** Where `text` first is in `source`, as `line:column`, both counted from 1 as in a stack trace. */
function positionOf(source, text) {
  const index = source.indexOf(text);
  if (index < 0) throw new Error(`The source does not contain ${text}`);
  const lines = source.slice(0, index).split(/\r\n|[\r\n]/);
  return `${lines.length}:${lines.at(-1).length + 1}`;
}

module.exports = { framesOf, positionOf };
