// In Chromium: the example page under its Content Security Policy, and the Vite dev server.
/* global document */
const fs = require('node:fs');
const path = require('node:path');
const { TraceMap, originalPositionFor } = require('@jridgewell/trace-mapping');
const { launchBrowser } = require('./support/browser');
const { createProject, eventually, root } = require('./support/project');
const sources = require('./support/sources');

let browser;
beforeAll(async () => (browser = await launchBrowser()));
afterAll(() => browser?.close());

async function serve(project, command) {
  const job = project.startTool('vite', [command, '--host', '127.0.0.1']);
  return eventually(() => {
    expect(job.stdout).toMatch(/http:\S+\/\s/);
    return job.stdout.match(/http:\S+\//)[0];
  });
}

function copyExample(name) {
  const example = path.join(root, 'examples', name);
  const names = fs.readdirSync(example).filter((file) => /\.(js|html|css|json)$/.test(file));
  return createProject(
    Object.fromEntries(names.map((file) => [file, fs.readFileSync(path.join(example, file), 'utf8')])),
  );
}

test.each(['preview', 'dev'])(
  'the example validates with a library under a policy that forbids eval: vite %s',
  async (command) => {
    const project = copyExample('validation');
    if (command === 'preview') await project.tool('vite', ['build']);
    const page = await browser.newPage();
    const problems = [];
    page.on('pageerror', (error) => problems.push(error.message));
    await page.goto(await serve(project, command));
    await page.getByRole('status').filter({ hasText: 'A valid order.' }).waitFor();
    await page.getByLabel('Order').fill('{ "id": 1, "status": "lost" }');
    expect(await page.getByRole('status').textContent()).toBe(
      'Invalid type: Expected ("new" | "paid") but received "lost"',
    );
    expect(await page.textContent('#times')).toMatch(/^Valibot: 200000 orders .* Specialized: 200000 orders /);
    expect(await page.textContent('#code')).toMatch(/[!=]== ['"]paid['"]/);
    expect(problems).toEqual([]);
  },
);

test('the example filters an image under a policy that forbids eval', async () => {
  const project = copyExample('browser');
  await project.tool('vite', ['build']);

  const page = await browser.newPage();
  const problems = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
  await page.goto(await serve(project, 'preview'));

  const pictureOf = (id) => page.$eval(`#${id} canvas`, (canvas) => canvas.toDataURL());
  const pictures = new Set([await pictureOf('original')]);
  const kernels = await page.locator('option').allTextContents();
  for (const kernel of kernels) {
    await page.getByLabel('Kernel').selectOption(kernel);
    await page
      .getByRole('status')
      .filter({ hasText: `${kernel}: the pictures are identical` })
      .waitFor();
    expect(await pictureOf('specialized')).toBe(await pictureOf('generic'));
    pictures.add(await pictureOf('specialized'));
    for (const id of ['generic', 'specialized']) expect(await page.textContent(`#${id} .time`)).toMatch(/^\d+\.\d ms$/);
  }
  expect(pictures.size).toBe(5);

  const code = await page.textContent('#code');
  expect(code).toContain('source[');
  expect(code).not.toContain('weights');
  expect(problems).toEqual([]);

  // The policy is in force. The driver's own scripts are exempt from it, so the page has to load this one.
  const body = "try { new Function(''); document.title = 'allowed'; } catch (error) { document.title = error.name; }";
  await page.route('**/probe.js', (route) => route.fulfill({ contentType: 'text/javascript', body }));
  await page.addScriptTag({ url: '/probe.js' });
  expect(await page.evaluate(() => document.title)).toBe('EvalError');
});

describe('the Vite dev server', () => {
  /** Gives the page, and a function for its latest report. */
  async function open(files, entry, { onMissed = 'error', exclude = [] } = {}) {
    const project = createProject({
      ...files,
      'index.html': `<script type="module" src="/${entry}"></script>`,
      'tsconfig.json': { compilerOptions: { jsx: 'react' } },
      'vite.config.mjs': `
        import specialize from 'babel-plugin-specialize/vite';
        export default {
          plugins: [specialize({ onMissed: '${onMissed}' })],
          optimizeDeps: ${JSON.stringify({ exclude })},
        };`,
    });
    const page = await browser.newPage();
    const lines = [];
    page.on('console', (message) => lines.push(message.text()));
    await page.goto(await serve(project, 'dev'));
    await eventually(() => expect(lines).toContain('[vite] connected.'));
    const report = () => JSON.parse(lines.findLast((line) => line.startsWith('{')));
    await eventually(report);
    return { project, page, report };
  }

  /** Follows a frame through the map of the module that it is in, as developer tools do. Gives that module's code. */
  async function expectFrameAt({ project, page, report }, name) {
    expect(report()).toMatchObject({ compiled: true, name: 'shout', value: 'HI' });
    const [, url, line, column] = /^at shout \((.*):(\d+):(\d+)\)$/.exec(report().frame);
    const [code, map] = (await (await page.request.get(url)).text()).split(/\/\/# sourceMappingURL=\S*base64,/);
    const trace = new TraceMap(Buffer.from(map, 'base64').toString());
    expect(originalPositionFor(trace, { line: Number(line), column: column - 1 })).toMatchObject({
      source: expect.stringContaining(path.basename(name)),
      ...sources.positionOf(project.read(name), 'new Error'),
    });
    return code;
  }

  test('specializes TypeScript with JSX', async () => {
    const server = await open({ 'src/main.tsx': sources.tsx, 'src/react.js': sources.react }, 'src/main.tsx');
    expect(await expectFrameAt(server, 'src/main.tsx')).not.toContain(sources.PRUNED);
  });

  test('specializes a template from a package, unless the package is pre-bundled', async () => {
    const files = {
      ...sources.split,
      'src/main.js': sources.split['src/main.js'].replace('./format.js', 'formats'),
      'node_modules/formats/package.json': {
        name: 'formats',
        version: '1.0.0',
        type: 'module',
        exports: './format.js',
      },
      'node_modules/formats/format.js': sources.split['src/format.js'],
    };
    await expectFrameAt(await open(files, 'src/main.js', { exclude: ['formats'] }), 'node_modules/formats/format.js');
    const bundled = await open(files, 'src/main.js', { onMissed: 'warn' });
    expect(bundled.report()).toMatchObject({ compiled: true, name: 'shout', value: 'HI' });
    // It is a wrapper, so the template has a frame of its own.
    expect(bundled.report().frame).toMatch(/^at format /);
  });

  test("maps into the template's own file, and is never stale", async () => {
    const server = await open(sources.split, 'src/main.js');
    expect(await expectFrameAt(server, 'src/format.js')).not.toMatch(/["']\.\.\.["']/);
    for (const { edit, value } of sources.splitEdits) {
      server.project.edit(...edit);
      await eventually(() => expect(server.report()).toMatchObject({ name: 'shout', value }));
    }
  });
});
