const path = require('node:path');
const adapter = require('babel-plugin-specialize/esbuild');
const esbuild = require('esbuild');
const fc = require('fast-check');
const { createScratch } = require('../support/scratch');

/** Bundles a module that has the API in scope, and loads it. Without `libraries` there is no plugin. */
async function buildWith(libraries, source, packages = libraries) {
  const scratch = createScratch(packages);
  try {
    const entry = scratch.write(
      'main.mjs',
      `import { specialize, __ } from 'babel-plugin-specialize/runtime';\n${source}`,
    );
    const outfile = path.join(scratch.directory, 'bundle.cjs');
    const options = { bundle: true, platform: 'node', mainFields: ['module', 'main'], logLevel: 'silent' };
    const { warnings } = await esbuild.build({
      ...options,
      entryPoints: [entry],
      outfile,
      plugins: libraries ? [adapter({ libraries })] : [],
    });
    return { exports: require(outfile), misses: warnings.map(({ text }) => text.split('\n')[0]) };
  } finally {
    scratch.remove();
  }
}

const text = fc.constantFrom('', 'a', 'ab', 'abcdef', ' Ab ', 'a@b.co', '12');
const number = fc.constantFrom(0, -0, 1, 2, 2.5, 10, -3, 100, NaN, Infinity);
const anything = fc.oneof(text, number, fc.constantFrom(true, false, null, undefined, [], {}, [1, 'a'], { a: 1 }));

/** A schema as code, with values that mostly fit it. */
const kind = (code, values) => ({ code, values: fc.oneof({ arbitrary: values, weight: 8 }, anything) });

/** Some fields, for an object's schema. `extra` keys appear in the values alone. */
function fields(inner) {
  return fc
    .uniqueArray(fc.tuple(fc.constantFrom('a', 'b', 'value', 'path', 'x y'), inner), {
      selector: ([key]) => key,
      minLength: 1,
      maxLength: 3,
    })
    .map((entries) => ({
      keys: entries.map(([key]) => key),
      code: `{ ${entries.map(([key, { code }]) => `'${key}': ${code}`).join(', ')} }`,
      values: fc.oneof(
        { arbitrary: fc.record(Object.fromEntries(entries.map(([key, { values }]) => [key, values]))), weight: 4 },
        fc.record(
          { ...Object.fromEntries(entries.map(([key, { values }]) => [key, values])), extra: anything },
          { requiredKeys: [] },
        ),
      ),
    }));
}

/** `grow` gives the schemas that are made of others. */
function nested(leaves, grow, depth = 2) {
  const leaf = fc.constantFrom(...leaves);
  return depth === 0
    ? leaf
    : fc.oneof(...(depth < 2 ? [leaf, leaf, leaf, leaf] : []), ...grow(nested(leaves, grow, depth - 1)));
}

const listOf = (values) => fc.array(values, { maxLength: 3 });

module.exports = { anything, buildWith, fields, kind, listOf, nested, number, text };
