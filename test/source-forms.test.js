// The same program, saved in the ways that people and tools save it, gives the same variant and right positions.
const { TraceMap, originalPositionFor } = require('@jridgewell/trace-mapping');
const { babel, compile, plugin, requireOwn, syntaxOptions } = require('./support/babel');
const { positionOf } = require('./support/frames');
const { reprint } = require('./support/reprint');
const { createScratch } = require('./support/scratch');

const scratch = createScratch();
afterAll(() => scratch.remove());

const IMPORT = "import { specialize } from 'babel-plugin-specialize/runtime';";
const SOURCE = `${IMPORT}

function total({ keys, strict }, row) {
  let sum = 0;
  for (const key of keys) {
    if (strict && !(key in row)) throw new Error(\`no
\${key}\`);
    sum += row[key];
  }
  return sum;
}

export const price = specialize(total, { keys: ['net', 'tax'], strict: true });
`;

const asCommonJs = (source) =>
  source
    .replace(IMPORT, "const { specialize } = require('babel-plugin-specialize/runtime');")
    .replace('export const', 'const')
    .concat('exports.price = price;\n');
const minified = (source) => requireOwn('esbuild').transformSync(source, { minifyWhitespace: true }).code;
const parenthesized = (source) =>
  source
    .replace('strict && !(key in row)', '((strict) && (!(key in row)))')
    .replace('of keys', 'of (keys)')
    .replace('sum += row[key]', '(sum) += (row)[(key)]')
    .replace(/specialize\(total, .*/, "((specialize)((total), ({ keys: ([('net'), 'tax']), strict: (true) })));");

/** The variant's code, whatever its layout and redundant parentheses. */
function variantIn(code, filename) {
  const { code: plain } = reprint(code, filename.replace(/\.c(?=js)/, '.m').replace(/\.\w*tsx?$/, '.mjs'));
  return plain.replace(/^export /gm, '').replace(/\nexports\.price.*|^#!.*\n/g, '');
}

const FORMS = [
  ['a byte-order mark', 'a.mjs', `\uFEFF${SOURCE}`],
  ['CRLF', 'a.mjs', SOURCE.replaceAll('\n', '\r\n')],
  ['CR', 'a.mjs', SOURCE.replaceAll('\n', '\r')],
  ['tabs', 'a.mjs', SOURCE.replaceAll('  ', '\t')],
  ['a shebang', 'a.mjs', `#!/usr/bin/env node\n${SOURCE}`],
  ['a byte-order mark on one long line', 'a.mjs', `\uFEFF${minified(SOURCE)}`],
  ['no semicolons', 'a.mjs', SOURCE.replaceAll(';', '')],
  ['no final newline', 'a.mjs', SOURCE.trimEnd()],
  ['double quotes', 'a.mjs', SOURCE.replaceAll("'", '"')],
  ['minified code', 'a.mjs', minified(SOURCE)],
  ['emoji before the code on its line', 'a.mjs', SOURCE.replace('if (strict', '/* 😀é */ if (strict')],
  ['non-ASCII names', 'größe 😀.mjs', SOURCE.replaceAll('total', '合計').replaceAll('keys', '𠮷clés')],
  ['escapes in names', 'a.mjs', SOURCE.replace('(total', '(t\\u006ftal').replace('= specialize', '= sp\\u{65}cialize')],
  ['.cjs', 'a.cjs', asCommonJs(SOURCE)],
  ['.js', 'a.js', asCommonJs(SOURCE)],
  ['.mts', 'a.mts', SOURCE.replace('row)', 'row: Record<string, number>)')],
  ['.tsx', 'a.tsx', SOURCE.replace('total({', 'total<Row,>({').replace('row)', 'row: Row)')],
  ['redundant parentheses', 'a.mjs', parenthesized(SOURCE)],
  ['parenthesized-expression nodes', 'a.mjs', parenthesized(SOURCE), { createParenthesizedExpressions: true }],
  ['tokens and ranges', 'a.mjs', SOURCE, { tokens: true, ranges: true }],
];

describe.each(FORMS.map(([form, name, source, parserOpts]) => ({ form, name, source, parserOpts })))(
  '$form',
  ({ name, source, parserOpts }) => {
    let result;
    beforeAll(() => {
      result = compile(source, scratch.resolve(name), { sourceMaps: true, ...(parserOpts && { parserOpts }) });
    });

    test('gives the same variant', () => {
      const { code } = compile(SOURCE, scratch.resolve('a.mjs'));
      expect(code).not.toMatch(/strict|for \(/);
      expect(variantIn(result.code, name)).toBe(variantIn(code, 'a.mjs'));
    });

    test('gives right positions', () => {
      const [line, column] = positionOf(result.code, 'new Error').split(':').map(Number);
      const mapped = originalPositionFor(new TraceMap(result.map), { line, column: column - 1 });
      expect(`${mapped.line}:${mapped.column + 1}`).toBe(positionOf(source, 'new Error'));

      const [{ name: variant, loc }] = result.metadata.specialize.variants;
      const [call] = source.match(/(\(specialize\)|sp(e|\\u\{65\})cialize)\(.{3}/);
      expect([variant, `${loc.start.line}:${loc.start.column + 1}`]).toEqual(['price', positionOf(source, call)]);
    });
  },
);

describe('syntax that the evaluator does not model is kept as written', () => {
  test.each([
    [
      'decorators',
      ['decorators'],
      '@sealed(x) class A { @logged m() { return flag ? x : 0; } } return A;',
      /@sealed\(x\)\s+class A[^]*@logged/,
    ],
    [
      'legacy decorators',
      ['decorators-legacy'],
      'class A { @column(flag) id; m(@inject(x) a) {} } return A;',
      /@column\(true\)[^]*@inject\(x\)/,
    ],
    ['an unused decorated class', ['decorators'], '@register class A {} return x;', /@register/],
    [
      'auto-accessors',
      ['decorators', 'decoratorAutoAccessors'],
      'return class { accessor on = flag; };',
      /accessor on = true/,
    ],
    [
      'using',
      ['explicitResourceManagement'],
      'if (flag) { using file = x.open(); } x.after();',
      /\{\s+using file = x\.open\(\);\s+\}\s+x\.after/,
    ],
    ['throw expressions', ['throwExpressions'], 'return x || throw new Error(flag);', /throw new Error\(/],
    ['function bind', ['functionBind'], 'return x::f(flag);', /x::f\(/],
    ['debugger', [], 'if (flag) debugger;', /debugger;/],
  ])('%s', (_, plugins, body, kept) => {
    const source = `${IMPORT} function t(flag, x) { ${body} } export const variant = specialize(t, true);`;
    const options = { ...syntaxOptions('a.mjs', source), parserOpts: { plugins } };
    const { code } = babel.transformSync(source, { ...options, plugins: [[plugin, { onMissed: 'error' }]] });
    expect(code).toMatch(kept);
    expect(code).not.toContain('specialize');

    // Whatever still reads the flag can find it.
    const ast = babel.parseSync(code, options);
    babel.traverse(ast, { Program: ({ scope }) => expect(Object.keys(scope.globals)).not.toContain('flag') });
  });

  test.each([
    ['do expressions', 'doExpressions', 'do { if (x) flag; else 2; }'],
    ['pipelines', ['pipelineOperator', { proposal: 'hack', topicToken: '%' }], 'x |> f(%, flag)'],
  ])('%s, which leave the template to run time with a miss', (_, syntax, body) => {
    const source = `${IMPORT} const t = (flag, x) => ${body}; export const variant = specialize(t, true);`;
    const options = {
      ...syntaxOptions('a.mjs', source),
      parserOpts: { plugins: [syntax] },
      generatorOpts: { topicToken: '%' },
    };
    const { code, metadata } = babel.transformSync(source, { ...options, plugins: [[plugin, { onMissed: 'ignore' }]] });
    expect(code).toContain(babel.transformSync(`const t = (flag, x) => ${body};`, options).code);
    expect(code).toContain('makeVariant(t, true)');
    expect(metadata.specialize.diagnostics.map((miss) => miss.code)).toEqual(['unsupported-syntax']);
  });
});

// Not a fixture, because Babel's TypeScript preset refuses the syntax. Under a bundler adapter, the host lowers it.
test("a namespace's exported variable can be assigned from outside", () => {
  const source = `${IMPORT}
    namespace Config {
      export let level = 1;
      export const read = specialize((scale: number) => scale * level, 10);
    }
    Config.level++;
    export const result = Config.read();`;
  const { code } = compile(source, scratch.resolve('a.ts'), { presets: [] });
  const lowered = requireOwn('esbuild').transformSync(code, { loader: 'ts', format: 'cjs' }).code;
  expect(requireOwn(scratch.write('namespace.cjs', lowered)).result).toBe(20);
});
