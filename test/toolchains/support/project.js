// Small user projects, made in the workspace that run.js prepares.
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');

const root = path.join(__dirname, '..', '..', '..');
const workspace = process.env.SPECIALIZE_WORKSPACE;
if (!workspace) throw new Error('These tests need the packed package. Run them with `npm run test:toolchains`.');

// The tools must not take themselves to be inside this Jest.
const inherited = Object.entries(process.env).filter(([name]) => !/^(NODE_ENV|JEST_.*|FORCE_COLOR)$/.test(name));
const baseEnv = {
  ...Object.fromEntries(inherited),
  NO_COLOR: '1',
  NEXT_TELEMETRY_DISABLED: '1',
  YARN_ENABLE_TELEMETRY: '0',
};

const cleanups = [];
afterEach(async () => {
  while (cleanups.length > 0) await cleanups.pop()();
});

/** Starts a command, which is ended with the test. */
function start(command, args, { cwd, env } = {}) {
  const child = spawn(command, args, { cwd, env: { ...baseEnv, ...env } });
  const job = { stdout: '', output: '', closed: once(child, 'close') };
  child.stdout.setEncoding('utf8').on('data', (text) => (job.stdout += text));
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (job.output += text));
  // A command that could not start has failed its test already.
  cleanups.push(() => {
    child.kill();
    // esbuild's own process can outlive it, and would hold the pipes open.
    for (const stream of [child.stdout, child.stderr]) stream.destroy();
    return job.closed.catch(() => {});
  });
  return job;
}

/** Runs a command to its end. It must succeed, unless `fails` says that it must not. */
async function run(command, args, { fails = false, ...options } = {}) {
  const job = start(command, args, options);
  const [status] = await job.closed;
  if ((status !== 0) !== fails) throw new Error(`${command} ${args.join(' ')} exited with ${status}:\n${job.output}`);
  return job;
}

/** Repeats `check` until it stops throwing. */
async function eventually(check) {
  const deadline = Date.now() + 45_000;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(200);
    }
  }
}

const nodeOf = (install) =>
  ['babel-8', 'frameworks'].includes(install)
    ? path.join(workspace, install, 'node_modules', '.bin', 'node')
    : process.execPath;

/** A folder of `files` that sees the packages of one of installs/, or none if `install` is `null`. */
function createProject(files, install = 'tools') {
  const directory = fs.mkdtempSync(path.join(workspace, install ?? '', 'project-'));
  cleanups.push(() => fs.rmSync(directory, { recursive: true, force: true }));
  const file = (name) => path.join(directory, name);
  const tool = (name) => path.join(workspace, 'tools', 'node_modules', '.bin', name);

  const project = {
    directory,
    file,
    read: (name) => fs.readFileSync(file(name), 'utf8'),
    write(name, content) {
      fs.mkdirSync(path.dirname(file(name)), { recursive: true });
      fs.writeFileSync(file(name), typeof content === 'string' ? content : JSON.stringify(content));
    },
    edit(name, before, after) {
      expect(project.read(name)).toContain(before);
      project.write(name, project.read(name).replace(before, after));
    },
    node: (args, options) => run(nodeOf(install), args, { cwd: directory, ...options }),
    startNode: (args) => start(nodeOf(install), args, { cwd: directory }),
    tool: (name, args, options) => project.node([tool(name), ...args], options),
    startTool: (name, args) => project.startNode([tool(name), ...args]),
    npm: (...args) => run('npm', [...args, '--prefer-offline'], { cwd: directory }),
    /** What a script prints, as JSON. */
    result: async (name) => JSON.parse((await project.node(['--enable-source-maps', name])).stdout),
  };

  // Watchers and caches distrust a file that is only moments old, and would rebuild it for that reason alone.
  const past = new Date(Date.now() - 60_000);
  for (const [name, content] of Object.entries({ 'package.json': { private: true }, ...files })) {
    project.write(name, content);
  }
  for (const name of ['', ...fs.readdirSync(directory, { recursive: true })]) fs.utimesSync(file(name), past, past);
  return project;
}

module.exports = { createProject, eventually, nodeOf, root, run, workspace };
