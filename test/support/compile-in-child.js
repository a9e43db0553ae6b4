// node compile-in-child.js INPUT OUTPUT: compiles one file under this process's own limits, and prints how it went.
const fs = require('node:fs');
const { compile } = require('./babel');

const [input, output] = process.argv.slice(2);
const source = fs.readFileSync(input, 'utf8');

try {
  const { code, metadata } = compile(source, input, { pluginOptions: { onMissed: 'ignore' }, compact: true });
  fs.writeFileSync(output, code);
  const misses = metadata.specialize.diagnostics.map(({ code, loc }) => ({ code, line: loc.start.line }));
  console.log(JSON.stringify({ size: code.length, misses }));
} catch ({ name, code, loc, message }) {
  console.log(JSON.stringify({ error: { name, code, loc, message: message.slice(0, 500) } }));
}
