const { execFileSync } = require('node:child_process');
const path = require('node:path');

execFileSync(process.execPath, [require.resolve('typescript/bin/tsc'), '--noCheck'], {
  cwd: path.join(__dirname, '..'),
  stdio: 'inherit',
});
