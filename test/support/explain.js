const { spawnSync } = require('node:child_process');
const path = require('node:path');
const { format } = require('node:util');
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

/** As `runCommand` with `explain`, but in this process, which saves loading Babel each time. Needs Jest. */
async function explainInProcess(cwd, args, env = {}) {
  const { readArguments } = require('../../dist/explain/arguments');
  const { run } = require('../../dist/explain/run');
  const output = { stdout: '', stderr: '' };
  const capture = (method, stream) =>
    jest.spyOn(console, method).mockImplementation((...parts) => (output[stream] += `${format(...parts)}\n`));
  const mocks = [capture('log', 'stdout'), capture('error', 'stderr')];
  const environment = jest.replaceProperty(process, 'env', { ...process.env, NO_COLOR: '', FORCE_COLOR: '0', ...env });
  const home = process.cwd();
  process.chdir(cwd);
  try {
    const status = await run(readArguments(['explain', ...args]));
    return { ...output, status };
  } finally {
    process.chdir(home);
    environment.restore();
    for (const mock of mocks) mock.mockRestore();
  }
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

module.exports = { command, EQUATION, explainInProcess, IMPORT, MISS, runCommand };
