// Every folder in fixtures/projects/ is snapshotted, and built and run with and without the plugin under each host.
const fs = require('node:fs');
const path = require('node:path');
const { babel, isOtherBabel, plugin, requireOwn, syntaxOptions } = require('./support/babel');
const { contains, readProjects, TIGHT_LIMITS } = require('./support/fixtures');
const { HOSTS } = require('./support/hosts');
const { createScratch } = require('./support/scratch');

const { reprinting } = requireOwn('./dist/integrations/core/reprint');
const { parseSource } = requireOwn('./dist/modules/parse');

const { resolveModule } = requireOwn('./dist/modules/resolve');
const reaching = requireOwn('./dist/plugin').createPlugin({
  modules: { resolve: (specifier, importer) => resolveModule(specifier, importer), reach: () => true, depend() {} },
});

const scratch = createScratch();
afterAll(() => scratch.remove());

describe.each(readProjects(scratch))('$name', (project) => {
  const { directory, entry, options, snapshot } = project;
  // The adapter has the Babel of this project.
  const hosts = (options.hosts ?? (options.libraries ? ['esbuild'] : Object.keys(HOSTS))).filter(
    (host) => host === 'babel' || !isOtherBabel,
  );

  for (const host of hosts) {
    test(`prints the same under ${host}`, async () => {
      // The original goes first, so that a wrong expectation cannot pass.
      expect((await HOSTS[host](project)).lines).toEqual(options.prints);
      expect(await HOSTS[host](project, {})).toEqual({ lines: options.prints, misses: options.misses ?? [] });
      expect((await HOSTS[host](project, { limits: TIGHT_LIMITS })).lines).toEqual(options.prints);
    });
  }

  if (isOtherBabel) return;
  test('matches its snapshot', () => {
    const filename = path.join(directory, entry);
    const source = fs.readFileSync(filename, 'utf8');
    // As under an adapter, which takes whatever syntax its bundler does.
    const parserOverride = (text, given, parse) =>
      parseSource((code, options) => parse(code, { ...given, ...options }), filename, text);
    const chosen = options.libraries ? reaching : plugin;
    const { code } = babel.transformSync(source, {
      ...syntaxOptions(filename, source),
      sourceType: 'module',
      plugins: [
        [
          (...args) => ({ ...chosen(...args), ...reprinting, parserOverride }),
          { onMissed: 'ignore', modules: [directory], libraries: options.libraries },
        ],
      ],
    });
    if (process.env.UPDATE_FIXTURES) fs.writeFileSync(snapshot, `${code}\n`);
    expect(`${code}\n`).toBe(fs.readFileSync(snapshot, 'utf8'));
    expect((options.absent ?? []).filter((text) => contains(code, text))).toEqual([]);
    expect((options.present ?? []).filter((text) => !contains(code, text))).toEqual([]);
  });
});
