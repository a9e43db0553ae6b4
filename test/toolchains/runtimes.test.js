// `/register` under Node, with type stripping and with tsx, and the esbuild adapter under Bun.
const path = require('node:path');
const { createProject, run, workspace } = require('./support/project');
const { RUNTIME } = require('./support/sources');

const REGISTER = ['--import', 'babel-plugin-specialize/register'];
const TSX = ['--import', 'tsx'];
const bin = (name) => path.join(workspace, 'frameworks', 'node_modules', '.bin', name);
const NODES = { 'this Node': process.execPath, 'Node 24': bin('node') };

const GREET = `function greet({ loud }, name) {
  if (!name) throw new Error('no name');
  return loud ? name.toUpperCase() : 'PRUNED';
}`;
const REPORT = `let frame;
try { shout(''); } catch (error) { frame = error.stack.split('\\n')[1]; }
console.log(JSON.stringify({ value: shout('hi'), isPruned: !String(shout).includes('loud') && specialize.compiled, frame }));`;

const programs = {
  'main.mjs': {
    'greet.mjs': `export ${GREET}`,
    'main.mjs': `import { specialize } from '${RUNTIME}';\nimport { greet } from './greet.mjs';\nconst shout = specialize(greet, { loud: true });\n${REPORT}`,
  },
  'main.cjs': {
    'greet.cjs': `${GREET}\nexports.greet = greet;`,
    'main.cjs': `const { specialize } = require('${RUNTIME}');\nconst { greet } = require('./greet.cjs');\nconst shout = specialize(greet, { loud: true });\n${REPORT}`,
  },
  'main.ts': {
    'greet.ts': `export ${GREET.replace('{ loud }, name', '{ loud }: { loud: boolean }, name: string')}`,
    'main.ts': `import { specialize } from '${RUNTIME}';
import { greet } from './greet.ts';
export const flags = { loud: true } as const;
const shout = specialize(greet, flags);
${REPORT}`,
  },
};

async function expectCompiled(command, args, files) {
  const { stdout, output } = await run(command, args, { cwd: createProject(files, 'frameworks').directory });
  expect(output).toBe(stdout);
  const frame = expect.stringMatching(/at shout .*greet\.\w+:2:\d+/);
  expect(JSON.parse(stdout)).toEqual({ value: 'HI', isPruned: true, frame });
}

describe.each(Object.keys(NODES))('/register under %s', (name) => {
  const node = NODES[name];

  test.each(['main.mjs', 'main.cjs'])('compiles %s from another file, and maps it', (entry) =>
    expectCompiled(node, [...REGISTER, entry], programs[entry]),
  );

  test('compiles CommonJS that is imported', () =>
    expectCompiled(node, [...REGISTER, 'start.mjs'], { ...programs['main.cjs'], 'start.mjs': "import './main.cjs';" }));

  test.each([
    ['before', 'module', [...REGISTER, ...TSX]],
    ['after', 'module', [...TSX, ...REGISTER]],
    ['before', 'commonjs', [...REGISTER, ...TSX]],
    ['after', 'commonjs', [...TSX, ...REGISTER]],
  ])('sees the types when it is listed %s tsx, in a package of type %s', (_, type, flags) =>
    expectCompiled(node, [...flags, 'main.ts'], { ...programs['main.ts'], 'package.json': { type } }),
  );

  test('takes its options from package.json, and reaches into a library', async () => {
    const options = { libraries: ['counter'], define: { __LOUD__: 'true' }, onMissed: 'error' };
    const files = {
      'package.json': { type: 'module', 'babel-plugin-specialize': options },
      'node_modules/counter/package.json': { name: 'counter', type: 'module', exports: './index.js' },
      'node_modules/counter/index.js': 'let count = 0;\nexport const next = (twice) => (count += twice ? 2 : 1);',
      'main.js': `import { specialize } from '${RUNTIME}';
        import * as counter from 'counter';
        const leap = specialize(counter.next, __LOUD__);
        console.log(leap(), counter.next(false), leap(), String(leap).includes('twice'), Object.keys(counter));`,
    };
    const { output } = await run(node, [...REGISTER, 'main.js'], { cwd: createProject(files, 'frameworks').directory });
    expect(output).toBe("2 3 5 false [ 'next' ]\n");
  });

  test('takes nothing from an import that `require` would resolve otherwise', async () => {
    const files = {
      'package.json': { imports: { '#side': { import: './a.mjs', require: './b.mjs' } } },
      'a.mjs': "export const side = 'import';",
      'b.mjs': "export const side = 'require';",
      'call.mjs': `import { specialize } from '${RUNTIME}';\nimport { side } from '#side';\nconsole.log(specialize((x) => x, side)());`,
      'main.cjs': "require('./call.mjs');",
    };
    const { stdout } = await run(node, [...REGISTER, 'main.cjs'], {
      cwd: createProject(files, 'frameworks').directory,
    });
    expect(stdout).toBe('import\n');
  });

  test('compiles CommonJS that has a byte-order mark', () => {
    const files = programs['main.cjs'];
    return expectCompiled(node, [...REGISTER, 'main.cjs'], { ...files, 'main.cjs': `\uFEFF${files['main.cjs']}` });
  });

  test('reports a miss once', async () => {
    const main = `import { specialize } from '${RUNTIME}';\nconsole.log(specialize((on, x) => (on ? x : 0), process.argv[2])(1));`;
    const cwd = createProject({ 'main.mts': main }, 'frameworks').directory;
    const { stdout, output } = await run(node, [...TSX, ...REGISTER, 'main.mts', 'on'], { cwd });
    expect(stdout).toBe('1\n');
    expect(output.match(/main\.mts:2:\d+ unknown-flag/g)).toHaveLength(1);
  });
});

test.each(['module', 'commonjs'])("/register works with Node's type stripping, in a package of type %s", (type) => {
  const typed = Object.entries(programs['main.cjs']).map(([name, text]) => [
    name.replace('.cjs', '.ts'),
    text.replace('.cjs', '.ts').replace('const shout', 'const shout: (name: string) => string'),
  ]);
  const files = type === 'module' ? programs['main.ts'] : Object.fromEntries(typed);
  return expectCompiled(bin('node'), [...REGISTER, 'main.ts'], { ...files, 'package.json': { type } });
});

describe('Bun', () => {
  const IMPORT = "import specialize from 'babel-plugin-specialize/esbuild';";
  const bun = async (project, ...args) =>
    (await run(bin('bun'), args, { cwd: project.directory, env: { DO_NOT_TRACK: '1' } })).output;

  test.each(['main.ts', 'main.cjs'])('Bun.plugin compiles %s as it is loaded', async (entry) => {
    const project = createProject(
      {
        ...programs[entry],
        'bunfig.toml': 'preload = ["./preload.ts"]',
        'preload.ts': `${IMPORT}\nBun.plugin(specialize({ onMissed: 'error' }));`,
      },
      'frameworks',
    );
    expect(JSON.parse(await bun(project, entry))).toMatchObject({ value: 'HI', isPruned: true });
  });

  test('Bun.build follows other files, and takes its `define`', async () => {
    const project = createProject(
      {
        ...programs['main.ts'],
        'build.ts': `${IMPORT}
          const plugins = [specialize({ onMissed: 'error' })];
          await Bun.build({ entrypoints: ['main.ts'], outdir: 'dist', define: { LOUD: 'true' }, plugins });`,
      },
      'frameworks',
    );
    project.edit('main.ts', 'loud: true', 'loud: LOUD');
    expect(await bun(project, 'build.ts')).toBe('');
    expect(JSON.parse(await bun(project, 'dist/main.js'))).toMatchObject({ value: 'HI', isPruned: true });
  });
});
