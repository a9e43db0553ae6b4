// The whole fixture suite, under each version of Babel.
const path = require('node:path');
const { nodeOf, root, run, workspace } = require('./support/project');

test.each([
  ['babel-7.22', /^7\.22\./],
  ['tools', /^7\.(29|[3-9]\d)\./],
  ['babel-8', /^8\./],
])(
  'the fixtures pass on the Babel of %s',
  async (install, version) => {
    const folder = path.join(workspace, install);
    const manifest = "createRequire(require.resolve('@babel/core'))('@babel/types/package.json')";
    const versions = `require('@babel/core').version + ' ' + require('node:module').${manifest}.version`;
    const found = await run(nodeOf(install), ['-p', versions], { cwd: folder });
    expect(found.stdout.split(' ')).toEqual([expect.stringMatching(version), expect.stringMatching(version)]);

    const jest = [require.resolve('jest/bin/jest'), '--runTestsByPath', 'test/fixtures.test.js'];
    const { output } = await run(nodeOf(install), jest, { cwd: root, env: { SPECIALIZE_BABEL_ROOT: folder } });
    expect(output).toMatch(/^Tests: +(\d+) passed, \1 total$/m);
  },
  900_000,
);
