// The option `libraries` under each bundler: one instance, the same public names, live settings and true traces.
const { BUNDLERS, createBundled } = require('./support/bundlers');
const { eventually } = require('./support/project');

const options = { libraries: ['greeter', 'legacy'], onMissed: 'error' };

const files = {
  'node_modules/greeter/package.json': { name: 'greeter', type: 'module', sideEffects: false, exports: './index.js' },
  'node_modules/greeter/index.js': "export * from './greet.js';\nexport { setMark } from './settings.js';\n",
  'node_modules/greeter/settings.js':
    "let mark = '.';\nexport const getMark = () => mark;\nexport const setMark = (next) => (mark = next);\n",
  'node_modules/greeter/greet.js': `import { getMark } from './settings.js';
const seen = [];
export const count = () => seen.length;
export function greet({ loud }, name) {
  if (!name) throw new Error('no name');
  seen.push(name);
  return (loud ? name.toUpperCase() : name) + getMark();
}
`,
  'node_modules/legacy/package.json': { name: 'legacy', main: 'index.js' },
  'node_modules/legacy/index.js': `(function (root, factory) {
  if (typeof define === 'function' && define.amd) define(factory);
  else if (typeof exports === 'object') module.exports = factory();
  else root.legacy = factory();
})(this, function () {
  'use strict';
  var legacy = {};
  var operations = { twice: function (n) { return n * 2; } };
  legacy.run = function (name, n) { return operations[name](n); };
  legacy.define = function (name, operation) { operations[name] = operation; };
  return legacy;
});
`,
  'src/variants.js': `import { specialize } from 'babel-plugin-specialize/runtime';
import { greet } from 'greeter';
export const shout = specialize(greet, { loud: true });
`,
  'src/legacy.js': `import { specialize } from 'babel-plugin-specialize/runtime';
import legacy from 'legacy';
export const twice = specialize(legacy.run, 'twice');
`,
  'src/main.js': `import * as greeter from 'greeter';
import { shout } from './variants.js';
const values = [shout('a'), greeter.setMark('!') && shout('b'), greeter.greet({}, 'c'), greeter.count()];
let frame;
try { shout(''); } catch (error) { frame = error.stack.split('\\n')[1]; }
console.log(JSON.stringify({ name: shout.name, values, keys: Object.keys(greeter).sort(), frame }));
`,
  'src/old.js': `import legacy from 'legacy';
import { twice } from './legacy.js';
const values = [twice(2), (legacy.define('twice', (n) => -n), twice(2))];
console.log(JSON.stringify({ name: twice.name, values, keys: Object.keys(legacy) }));
`,
  'custom.mjs':
    "export const before = process.argv[2] === 'rollup' ? [(await import('@rollup/plugin-commonjs')).default()] : [];",
};

const expected = { name: 'shout', values: ['A.', 'B!', 'c!', 3], keys: ['count', 'greet', 'setMark'] };

describe.each(BUNDLERS)('%s', (bundler) => {
  test('an ES module keeps one instance and its public names, and a trace points into it', async () => {
    const report = await createBundled(bundler, files).build({ options });
    expect(report).toEqual({ ...expected, frame: expect.stringMatching(/at shout .*greeter.greet\.js:5:20/) });
  });

  test("a UMD module's registry stays live", async () => {
    const report = await createBundled(bundler, files).build({ options, entry: 'src/old.js', custom: true });
    expect(report).toEqual({ name: 'twice', values: [4, -2], keys: ['run', 'define'] });
  });

  test('an external package is a miss', async () => {
    const { errors } = await createBundled(bundler, files).attempt({ options, external: ['greeter'] });
    expect(errors).toEqual([expect.stringContaining('is external to the bundle')]);
  });

  test('a folder of the project can be listed, and an edit to it is seen', async () => {
    const moved = Object.entries(files).map(([name, text]) => [
      name.replace('node_modules/greeter', 'src/greeter'),
      typeof text === 'string' ? text.replace("'greeter'", "'./greeter/index.js'") : text,
    ]);
    const project = createBundled(bundler, Object.fromEntries(moved));
    const builds = project.watch({ options: { ...options, libraries: ['./src/greeter'] } });
    await eventually(async () => expect(await project.result('dist/main.cjs')).toMatchObject(expected));
    project.write(
      'src/greeter/greet.js',
      files['node_modules/greeter/greet.js'].replaceAll('seen', 'met').replace('toUpperCase()', 'repeat(2)'),
    );
    await eventually(async () =>
      expect((await project.result('dist/main.cjs')).values).toEqual(['aa.', 'bb!', 'c!', 3]),
    );
    expect(builds().at(-1).errors).toEqual([]);
  });
});

describe("Vite's dev server", () => {
  test('reaches a package that it compiles itself', async () => {
    const custom = "export const config = { ssr: { noExternal: ['greeter'] } };";
    const project = createBundled('vite-dev', { ...files, 'custom.mjs': custom });
    expect(await project.build({ options, custom: true })).toMatchObject(expected);
  });

  test('gives a miss for one that it leaves to Node', async () => {
    const project = createBundled('vite-dev', files);
    const { warnings } = await project.attempt({ options: { libraries: ['greeter'] } });
    expect(warnings).toEqual([expect.stringContaining('ssr.noExternal')]);
    expect(await project.result('dist/main.cjs')).toMatchObject(expected);
  });
});
