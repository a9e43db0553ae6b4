// Compiles src/ to CommonJS in dist/, and the runtime to an ES module as well. `npm run typecheck` checks the types.
const fs = require('node:fs');
const path = require('node:path');
const ts = require('typescript');
const { bin, exports: entryPoints } = require('../package.json');

const root = path.join(__dirname, '..');
const dist = path.join(root, 'dist');

function failOn(diagnostics) {
  if (diagnostics.length === 0) return;
  const host = { getCanonicalFileName: (name) => name, getCurrentDirectory: () => root, getNewLine: () => '\n' };
  console.error(ts.formatDiagnostics(diagnostics, host));
  process.exit(1);
}

const config = ts.getParsedCommandLineOfConfigFile(
  path.join(root, 'tsconfig.json'),
  { noCheck: true },
  { ...ts.sys, onUnRecoverableConfigFileDiagnostic: (diagnostic) => failOn([diagnostic]) },
);
const program = ts.createProgram(config.fileNames, config.options);
failOn([...config.errors, ...program.getSyntacticDiagnostics()]);

const outputs = new Map();
failOn(program.emit(undefined, (filename, text) => outputs.set(path.resolve(filename), text)).diagnostics);

const runtime = ts.transpileModule(fs.readFileSync(path.join(root, 'src', 'runtime.ts'), 'utf8'), {
  compilerOptions: { target: config.options.target, module: ts.ModuleKind.ES2022 },
});
outputs.set(path.join(dist, 'runtime.mjs'), runtime.outputText);
// Not a second copy of the declarations: `__` is a `unique symbol`, and two copies would be two types.
outputs.set(path.join(dist, 'runtime.d.mts'), "export * from './runtime.js';\n");

// Of the declarations, only those that an entry point leads to are shipped.
const declarationOf = (folder, name) => `${path.resolve(folder, name).replace(/\.js$/, '')}.d.ts`;
const entryFiles = JSON.stringify(entryPoints).match(/\.\/dist\/[^"]+\.js\b/g);
const declarations = new Set(entryFiles.map((name) => declarationOf(root, name)));
for (const filename of declarations) {
  for (const { fileName } of ts.preProcessFile(outputs.get(filename)).importedFiles) {
    if (fileName.startsWith('.')) declarations.add(declarationOf(path.dirname(filename), fileName));
  }
}
for (const filename of outputs.keys())
  if (filename.endsWith('.d.ts') && !declarations.has(filename)) outputs.delete(filename);

// What is left from a deleted source file must not be packed.
fs.rmSync(dist, { recursive: true, force: true });
const commands = Object.values(bin).map((command) => path.join(root, command));
for (const [filename, text] of outputs) {
  fs.mkdirSync(path.dirname(filename), { recursive: true });
  fs.writeFileSync(filename, text, { mode: commands.includes(filename) ? 0o755 : 0o644 });
}
