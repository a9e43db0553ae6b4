// Each output check, shown a plugin with the fault that it is there to find.
const { checkOutput } = require('./support/check-output');

const source = 'const a = 1;\nfunction f(b) {\n  return a + b;\n}\nf(a);\n';
const onProgram = (edit) => ({
  plugins: [({ types }) => ({ visitor: { Program: (program, state) => void edit(program, types, state) } })],
});
const say = (program, t, text) => program.node.body.push(t.expressionStatement(t.stringLiteral(text)));

test('accepts an edit that keeps the scope data true', () => {
  const options = onProgram((program) => {
    program.node.body.pop();
    program.scope.crawl();
  });
  expect(checkOutput(source, options).code).not.toContain('f(a)');
});

let builds = 0;
test.each([
  ['shared node', ({ node }) => node.body.push(node.body[2])],
  ['scope data', ({ node }) => node.body.pop()],
  ['syntax', ({ node }, t) => node.body.push(t.breakStatement())],
  ['source map', ({ node }) => (node.body[2].expression.callee.loc.start = { line: 1, column: 80 })],
  ['second build', (program, t) => say(program, t, `build ${builds++}`)],
  ['another folder', (program, t, state) => say(program, t, state.filename)],
])('finds a fault: %s', (check, edit) => {
  expect(() => checkOutput(source, onProgram(edit))).toThrow(`${check}: `);
});
