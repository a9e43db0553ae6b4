const path = require('node:path');
const ts = require('typescript');

const directory = path.join(__dirname, 'types');
const { config } = ts.readConfigFile(path.join(directory, 'tsconfig.json'), ts.sys.readFile);
const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, directory);
const program = ts.createProgram(fileNames, options);
const checker = program.getTypeChecker();

test('every assertion in test/types holds, and every mistake there is an error', () => {
  expect(fileNames.map((file) => path.basename(file))).toEqual(
    expect.arrayContaining(['specialize.ts', 'each.ts', 'select.ts', 'import.mts']),
  );
  const host = ts.createCompilerHost(options);
  expect(ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), host)).toBe('');
});

// Type equality ignores the names of parameters, but an editor shows them.
test('variants keep the names of their parameters', () => {
  const module = checker.getSymbolAtLocation(program.getSourceFile(path.join(directory, 'names.ts')));
  const shown = checker
    .getExportsOfModule(module)
    .map((symbol) => [symbol.name, checker.typeToString(checker.getTypeOfSymbol(symbol))]);

  expect(Object.fromEntries(shown)).toEqual({
    leading: '(this: Date, text: string, width?: number | undefined, ...parts: 1[]) => void',
    open: '(this: Date, side: string, width?: number | undefined, ...parts: 1[]) => void',
    openOptional: '(this: Date, text: string, width?: number | undefined, ...rest: 1[]) => void',
    left: '(this: Date, text: string, width?: number | undefined, ...parts: 1[]) => void',
    chosen: '(this: Date, text: string, width?: number | undefined, ...parts: 1[]) => void',
  });
});
