// What a programmer without the plugin would write in place of `specialize(f, ...fixed)`, as Babel plugins.
import babel from '@babel/core';

const { template, types: t } = babel;

const replaceCalls = (replace) => () => ({
  visitor: {
    ImportDeclaration(path) {
      if (path.node.source.value === 'babel-plugin-specialize/runtime') path.remove();
    },
    CallExpression(path) {
      if (!t.isIdentifier(path.node.callee, { name: 'specialize' })) return;
      const [callee, ...fixed] = path.node.arguments;
      path.replaceWith(replace(callee, fixed, path));
    },
  },
});

/** `f.bind(undefined, { up: true })` */
export const toBind = replaceCalls((callee, fixed) => template.expression.ast`${callee}.bind(undefined, ${fixed})`);

/** `const fixed = { up: true }` and `(a, b) => f(fixed, a, b)`: the constant saves an allocation per call. */
export const toWrappers = replaceCalls((callee, fixed, path) => {
  const constants = fixed.map((value) => {
    const name = path.scope.generateUid('fixed');
    path.getStatementParent().insertBefore(template.statement.ast`const ${t.identifier(name)} = ${value};`);
    return name;
  });
  const open = path.scope.getBinding(callee.name).path.node.params.slice(fixed.length);
  const names = open.map(() => path.scope.generateUid('open'));
  return template.expression.ast(`(${names}) => ${callee.name}(${[...constants, ...names]})`);
});
