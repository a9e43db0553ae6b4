// Compiles the app, prints the result and runs it.
const { execFileSync } = require('node:child_process');
const path = require('node:path');
const { transformFileSync } = require('@babel/core');

const app = path.join(__dirname, 'app');
const library = path.join(__dirname, 'rows');

const { code } = transformFileSync(path.join(app, 'main.mjs'), {
  configFile: false,
  // Plain Babel reads only the files listed in `modules`. The bundler plugins need no such list.
  plugins: [[require('babel-plugin-specialize'), { modules: [app, library], onMissed: 'error' }]],
});

console.log(`${code}\n\n// Output`);
process.stdout.write(execFileSync(process.execPath, ['--input-type=module'], { cwd: app, input: code }));
