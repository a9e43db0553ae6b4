const fs = require('node:fs');
const path = require('node:path');
const { createProject } = require('./project');

const BUNDLERS = ['vite', 'rollup', 'rolldown', 'webpack', 'rspack', 'esbuild'];

const BASE = {
  'bundle.mjs': fs.readFileSync(path.join(__dirname, 'bundle.mjs'), 'utf8'),
  'tsconfig.json': {
    compilerOptions: {
      target: 'es2022',
      module: 'esnext',
      moduleResolution: 'bundler',
      jsx: 'react',
      rootDir: 'src',
      outDir: 'dist',
      sourceMap: true,
      strict: false,
    },
  },
};

/** A project that one bundler builds, from src/main.js unless the settings have an `entry`. See bundle.mjs. */
function createBundled(bundler, files, install) {
  const project = createProject({ ...BASE, ...files }, install);
  const args = (settings) => ['bundle.mjs', bundler, JSON.stringify({ entry: 'src/main.js', ...settings })];
  const reportsOf = ({ stdout }) => (stdout.match(/^\{"warnings".*\n/gm) ?? []).map((line) => JSON.parse(line));

  async function attempt(settings) {
    const job = await project.node(args(settings));
    return { ...reportsOf(job)[0], console: job.output.replace(/^\{"warnings".*\n/gm, '') };
  }

  return {
    ...project,
    attempt,
    /** Builds without a warning, and gives what the bundle prints. */
    async build(settings) {
      const { errors, warnings, console } = await attempt(settings);
      expect({ errors, warnings, console }).toEqual({ errors: [], warnings: [], console: '' });
      return project.result('dist/main.cjs');
    },
    /** Starts watching, and gives a function that lists the builds so far. */
    watch(settings) {
      const job = project.startNode(args({ ...settings, watch: true }));
      return () => reportsOf(job);
    },
  };
}

module.exports = { BUNDLERS, createBundled };
