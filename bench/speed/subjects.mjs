// The ways to get a workload's functions. Generated modules stay in bench/dist, where they can be read.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import babel from '@babel/core';
import plugin from 'babel-plugin-specialize';
import adapter from 'babel-plugin-specialize/rollup';
import { rollup } from 'rollup';
import { minify } from 'terser';
import { runChild } from '../child.mjs';
import { toBind, toWrappers } from './rewrites.mjs';

// Inside the package, so that generated code can import the runtime by name.
const OUTPUT = fileURLToPath(new URL('../dist', import.meta.url));

function transform(workload, plugin) {
  const options = { configFile: false, babelrc: false, plugins: [plugin] };
  return babel.transformFileSync(workload.file('source.mjs'), options).code;
}

function save(workload, base, code) {
  const folder = path.join(OUTPUT, workload.name);
  fs.mkdirSync(folder, { recursive: true });
  for (const module of workload.modules) fs.copyFileSync(module, path.join(folder, path.basename(module)));
  fs.writeFileSync(path.join(folder, base), `${code}\n`);
  return path.join(folder, base);
}

function compile(workload, limits) {
  const options = { onMissed: 'error' };
  if (limits) options.limits = limits;
  if (workload.modules.length > 0) options.modules = workload.modules;
  return save(workload, 'compiled.mjs', transform(workload, [plugin, options]));
}

/**
 * Unbundled, a schema's module is still evaluated. Its objects have the keys of the data that it describes, so V8 gives
 * both one shape, and stores the data's fields in a slower form. A bundler drops them.
 */
async function bundle(workload, limits) {
  const build = await rollup({ input: workload.file('source.mjs'), plugins: [adapter({ onMissed: 'error', limits })] });
  const { output } = await build.generate({ format: 'es' });
  return save(workload, 'bundled.mjs', output[0].code);
}

async function wrapAndMinify(workload) {
  const { code } = await minify(transform(workload, toWrappers), { module: true, compress: { passes: 3 } });
  return save(workload, 'terser.mjs', code);
}

/** Each gives the path of its module, or nothing where it does not apply. */
export const SUBJECTS = {
  'by-hand': (workload) => workload.file('by-hand.mjs'),
  compiled: compile,
  bundled: (workload, limits) => workload.modules.length > 0 && bundle(workload, limits),
  runtime: (workload) => workload.file('source.mjs'),
  bind: (workload) => workload.plain && save(workload, 'bind.mjs', transform(workload, toBind)),
  terser: (workload) => workload.plain && wrapAndMinify(workload),
  peer: (workload) => workload.peer && workload.file('peer.mjs'),
};

export const prepare = async (subject, workload, limits) => SUBJECTS[subject](workload, limits);

export function runSubject({ workload, subject, file }, { node, timed }) {
  const flags = timed ? ['--allow-natives-syntax'] : [];
  // Only the peers need `new Function`.
  if (subject !== 'peer') flags.push('--disallow-code-generation-from-strings');
  const request = { file, driver: workload.file('drive.mjs'), timed };
  return runChild(node, flags, new URL('probe.mjs', import.meta.url), request);
}
