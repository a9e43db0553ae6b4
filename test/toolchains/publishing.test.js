// A library that is built with tsup or tsdown, and an app that is built with Metro.
const fs = require('node:fs');
const path = require('node:path');
const { createProject, workspace } = require('./support/project');
const { RUNTIME } = require('./support/sources');

const bin = (name) => path.join(workspace, 'frameworks', 'node_modules', '.bin', name);
const IMPORT = `import { specialize } from '${RUNTIME}';`;

const CONFIGS = {
  tsup: `import specialize from 'babel-plugin-specialize/esbuild';
    export default { entry: ['src/index.ts'], format: 'esm', minify: true, esbuildPlugins: [specialize({ onMissed: 'error' })] };`,
  tsdown: `import specialize from 'babel-plugin-specialize/rolldown';
    export default { entry: ['src/index.ts'], minify: true, fixedExtension: false, plugins: [specialize({ onMissed: 'error' })] };`,
};

test.each(Object.keys(CONFIGS))(
  '%s compiles a library, whose `specialize.constant` holds for its users',
  async (tool) => {
    const project = createProject(
      {
        'package.json': { type: 'module' },
        [`${tool}.config.js`]: CONFIGS[tool],
        'src/convert.ts': 'export const convert = (units: Map<string, number>, x: number) => x * units.get("km")!;',
        'src/index.ts': `${IMPORT}
        import { convert } from './convert';
        export { convert };
        export const units = specialize.constant(new Map([['km', 1000]]));
        export const marked = { km: 1000 } as const;
        export const toMetres = specialize(convert, units);`,
        'user.js': `${IMPORT}
        import { convert, toMetres, units } from './dist/index.js';
        const own = specialize(convert, units);
        console.log(own(2), toMetres(3), /get/.test([own, toMetres]));`,
        'lost.js': `${IMPORT}
        import { marked } from './dist/index.js';
        specialize(({ km }, x) => (km ? x * km : x), marked);`,
      },
      'frameworks',
    );
    await project.node([bin(tool)]);
    expect(project.read('dist/index.js')).not.toContain('specialize');
    const run = async (name) => (await project.node(['--import', 'babel-plugin-specialize/register', name])).output;
    expect(await run('user.js')).toBe('2000 3000 false\n');
    expect(await run('lost.js')).toContain('changeable-data');
  },
);

test('Metro compiles calls within a file, and takes `define` from the Babel config', async () => {
  const project = createProject(
    {
      '.babelrc': { plugins: [['specialize', { onMissed: 'error', define: { __LOUD__: 'true' } }]] },
      'metro.config.js': `const { FileStore } = require('metro-cache');
        module.exports = {
          maxWorkers: 1,
          watchFolders: [__dirname, require('node:path').dirname(require.resolve('metro-runtime/package.json'))],
          cacheStores: [new FileStore({ root: __dirname + '/cache' })],
          resolver: { useWatchman: false },
        };`,
      'main.js': `const { specialize } = require('${RUNTIME}');
        const shout = specialize((loud, name) => (loud ? name.toUpperCase() : 'PRUNED'), __LOUD__);
        console.log(JSON.stringify(shout('hi')));`,
    },
    'frameworks',
  );
  await project.node([bin('metro'), 'build', 'main.js', '--out', 'out.js']);
  expect(fs.readFileSync(project.file('out.js'), 'utf8')).not.toContain('PRUNED');
  expect(await project.result('out.js')).toBe('HI');
});
