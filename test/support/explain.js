const { spawnSync } = require('node:child_process');
const path = require('node:path');
const { bin } = require('../../package.json');

const command = path.join(__dirname, '..', '..', bin['babel-plugin-specialize']);

/** Runs the command in a folder, with its output piped. */
function runCommand(cwd, args, env = {}) {
  return spawnSync(process.execPath, [command, ...args], {
    cwd,
    encoding: 'utf8',
    maxBuffer: 1 << 26,
    env: { ...process.env, NO_COLOR: undefined, FORCE_COLOR: undefined, ...env },
  });
}

const IMPORT = "import { specialize } from 'babel-plugin-specialize/runtime';\n";

const EQUATION = `${IMPORT}
function equation({ sum, product }, a, b, c) {
  if (!sum) return a ** c;
  return product ? a + b * c : Math.abs(a) + b;
}
export const shifted = specialize(equation, { sum: true });
export const raised = specialize(equation, {});
`;

const MISS = `${IMPORT}
function advance({ drag }, speed) {
  return drag ? speed / 2 : speed;
}
export const step = specialize(advance, { drag: process.env.DRAG });
`;

module.exports = { command, EQUATION, IMPORT, MISS, runCommand };
