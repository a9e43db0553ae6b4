// What the build benchmarks compile. Each input is `{ files, modules?, variants }`: the files to transform, the
// plugin's `modules` option, and how many variants must come out, so that giving up cannot pass for speed.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';

const IMPORT = "import { specialize } from 'babel-plugin-specialize/runtime';";

const EQUATION = `function equation({ sum, product, scale }, a, b, c) {
  if (!sum) return scale * a ** c;
  return product ? scale * a + b * c : scale * a + b;
}`;

const range = (length) => Array.from({ length }, (_, i) => i);

// No two calls have the same flags, so no cache can stand in for the work.
const call = (i) =>
  `export const variant${i} = specialize(equation, { sum: ${i % 3 > 0}, product: ${i % 2 > 0}, scale: ${i + 2} });`;

const block = (i) => `  const term${i} = input[${i}] * flags.scale;
  if (flags.${i % 2 === 0 ? 'add' : 'subtract'}) total += term${i};
  else if (term${i} > total) total -= term${i};`;

const file = (folder, base, lines) => ({ filename: path.join(folder, base), code: lines.join('\n') });

export const INPUTS = {
  unrelated() {
    const filename = createRequire(import.meta.url).resolve('acorn');
    return { files: [{ filename, code: fs.readFileSync(filename, 'utf8') }], variants: 0 };
  },

  calls(count, folder) {
    return { files: [file(folder, 'calls.mjs', [IMPORT, EQUATION, ...range(count).map(call)])], variants: count };
  },

  template(blocks, folder) {
    const lines = [
      IMPORT,
      'function score(flags, input) {',
      '  let total = 0;',
      ...range(blocks).map(block),
      '  return total;',
      '}',
      'export const added = specialize(score, { add: true, scale: 3 });',
    ];
    return { files: [file(folder, 'template.mjs', lines)], variants: 1 };
  },

  modules(count, folder) {
    const shared = path.join(folder, 'equation.mjs');
    fs.writeFileSync(shared, `export ${EQUATION}\n`);
    const imports = [IMPORT, "import { equation } from './equation.mjs';"];
    const files = range(count).map((i) => file(folder, `module${i}.mjs`, [...imports, call(i)]));
    for (const { filename, code } of files) fs.writeFileSync(filename, code);
    return { files, modules: [shared], variants: count };
  },
};
