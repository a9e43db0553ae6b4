// A case is a folder in bench/libraries. `source.mjs` specializes the library and `library.mjs` calls it directly.
// `by-hand.mjs` is a model-written ceiling, which builds no error objects. `peer.mjs` uses a compiler on `new Function`.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import adapter from 'babel-plugin-specialize/esbuild';
import { build } from 'esbuild';

const BENCH = fileURLToPath(new URL('..', import.meta.url));

/** `target` is the least speed-up over the library. */
export const CASES = {
  valibot: { libraries: ['valibot'], target: 12 },
  typebox: { libraries: ['@sinclair/typebox'], target: 25, peer: 'TypeCompiler' },
  cfworker: { libraries: ['@cfworker/json-schema'], target: 25, peer: 'Ajv' },
  'json-logic': { libraries: ['json-logic-js'], target: 15 },
  'lodash-get': { libraries: ['lodash-es'], target: 8 },
  'date-fns': { libraries: ['date-fns'], target: 2.5 },
  dlv: { libraries: ['dlv'], target: 10 },
  cva: { libraries: ['class-variance-authority', 'clsx'], target: 5 },
  'es-toolkit-orderby': { libraries: ['es-toolkit'], target: 2 },
  'fast-sort': { libraries: ['fast-sort'], target: 3.3 },
};

export const caseFile = (name, base) => path.join(BENCH, 'libraries', name, base);

/** Gives the path of the bundle. Only `source` is built with the adapter, and any warning fails it. */
export async function bundle(name, subject) {
  const outfile = path.join(BENCH, 'dist', name, `${subject}.mjs`);
  const { warnings } = await build({
    entryPoints: [caseFile(name, `${subject}.mjs`)],
    outfile,
    bundle: true,
    format: 'esm',
    platform: 'node',
    mainFields: ['module', 'main'],
    logLevel: 'silent',
    plugins: subject === 'source' ? [adapter({ libraries: CASES[name].libraries })] : [],
  });
  if (warnings.length > 0) throw new Error(warnings.map(({ text }) => text).join('\n'));
  return outfile;
}

export const subjectsOf = (name) =>
  ['library', 'source', 'by-hand', 'peer'].filter((subject) => fs.existsSync(caseFile(name, `${subject}.mjs`)));
