// Calls in the scripts of Vue and Svelte components, in Vite's dev server and in its build.
const { createProject } = require('./support/project');
const { RUNTIME } = require('./support/sources');

const script = (flags, type = '') => `import { specialize } from '${RUNTIME}';
import { greet } from './greet.js';
${flags}
function fail(isOn${type}, name${type}) {
  if (isOn) throw new Error(name);
}
const shout = specialize(greet, flags);
const trip = specialize(fail, true);
globalThis.made = { shout, trip };`;

const JS = script('/** @type {const} */ const flags = { loud: true };');
const TS = script('const flags = { loud: true } as const;', ': unknown');

const vue = (lang, text) =>
  `<script setup${lang}>\n${text}\n</script>\n<template><p>{{ shout('hi') }} {{ flags.loud }}</p></template>`;
const svelte = (lang, text) => `<script${lang}>\n${text}\n</script>\n<p>{shout('hi')} {flags.loud}</p>`;

const FRAMEWORKS = {
  vue: {
    component: vue,
    plugin: "(await import('@vitejs/plugin-vue')).default()",
    render: `import { createSSRApp } from 'vue';
      import { renderToString } from 'vue/server-renderer';
      const html = await renderToString(createSSRApp(App));`,
  },
  svelte: {
    component: svelte,
    plugin: "(await import('@sveltejs/vite-plugin-svelte')).svelte({ configFile: false })",
    render: "import { render } from 'svelte/server';\nconst html = render(App).body;",
  },
};

describe.each(Object.keys(FRAMEWORKS))('%s', (name) => {
  const { component, plugin, render } = FRAMEWORKS[name];
  const projectWith = (lang, text) =>
    createProject(
      {
        'package.json': { type: 'module' },
        [`App.${name}`]: component(lang, text),
        'greet.js': "export const greet = ({ loud }, name) => (loud ? name.toUpperCase() : 'PRUNED');",
        'main.js': `import App from './App.${name}';
          ${render}
          let frame;
          try { made.trip('x'); } catch (error) { frame = error.stack.split('\\n')[1]; }
          console.log(JSON.stringify({ html, isPruned: !/PRUNED|greet|isOn/.test([made.shout, made.trip]), frame }));`,
        'run.mjs': `import specialize from 'babel-plugin-specialize/vite';
          import { build, createServer, createServerModuleRunner } from 'vite';
          const plugins = [specialize({ onMissed: 'error' }), ${plugin}];
          if (process.argv[3] === 'last') plugins.reverse();
          const config = { configFile: false, logLevel: 'error', plugins };
          if (process.argv[2] === 'build') await build({ ...config, build: { ssr: 'main.js', sourcemap: true } });
          else {
            const server = await createServer({ ...config, server: { middlewareMode: true, ws: false, watch: null }, optimizeDeps: { noDiscovery: true } });
            const { code } = await server.environments.client.transformRequest('/App.${name}');
            if (/specialize\\(/.test(code.split('//#')[0])) throw new Error(code);
            await createServerModuleRunner(server.environments.ssr, { hmr: false }).import('/main.js');
            await server.close();
          }`,
      },
      'frameworks',
    );

  test.each([
    ['JavaScript', '', JS, 'first'],
    ['TypeScript', ' lang="ts"', TS, 'last'],
  ])('%s is specialized alike in the dev server and the build, and maps to its lines', async (_, lang, text, order) => {
    const project = projectWith(lang, text);
    const expected = {
      html: expect.stringContaining('HI true'),
      isPruned: true,
      frame: expect.stringMatching(/trip .*App\.\w+(\?.*)?:6:\d+/),
    };
    expect(JSON.parse((await project.node(['run.mjs', 'dev', order])).output)).toEqual(expected);
    expect((await project.node(['run.mjs', 'build', order])).output).toBe('');
    expect(await project.result('dist/main.js')).toEqual(expected);
  });

  test.each(['dev', 'build'])('an enum, and the mark in a module of runes, are known in %s', async (command) => {
    const project = projectWith(
      ' lang="ts"',
      name === 'vue' ? script('enum Mode { Off, On }\nconst flags = { loud: Mode.On } as const;') : TS,
    );
    project.write(
      'state.svelte.ts',
      `import { specialize } from '${RUNTIME}';
      export const marked = { by: 2 } as const;
      export const twice = specialize(({ by }: typeof marked, x: number) => (by ? x * by : x), marked);`,
    );
    project.edit('main.js', 'let frame;', "import './state.svelte.ts';\nlet frame;");
    const { output } = await project.node(['run.mjs', command]);
    const result = command === 'dev' ? JSON.parse(output) : await project.result('dist/main.js');
    expect(result).toMatchObject({ html: expect.stringContaining('HI'), isPruned: true });
  });

  test('data that the markup changes is a miss', async () => {
    const project = projectWith('', script('const flags = { loud: true };'));
    project.edit(`App.${name}`, 'flags.loud', 'Object.assign(flags, { loud: false })');
    expect((await project.node(['run.mjs', 'build'], { fails: true })).output).toContain('changeable-data');
  });
});
