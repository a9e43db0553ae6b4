/** Keeps TypeScript from changing its meaning when Babel prints it back for the bundler. */
import type { BabelFile, types as t } from '@babel/core';
import { parenthesized } from '../../emit/printing';
import { isTypeScript } from '../../modules/parse';
import * as b from '../../residual/build';
import { visit } from './tree';

/** Hooks for the only plugin of a pass. No other would expect the tree that they leave. */
export const reprinting = {
  pre({ ast, code, opts }: BabelFile): void {
    if (isTypeScript(opts.filename ?? '')) keepEmptyImports(ast.program, code);
  },
  post({ ast, opts }: BabelFile): void {
    if (isTypeScript(opts.filename ?? '')) mendForPrinting(ast.program);
  },
};

function mendForPrinting(program: t.Program): void {
  visit(program, (node) => {
    // `(n as number)++` loses its parentheses.
    if (node.type === 'UpdateExpression' && /^TS(As|Satisfies|TypeAssertion)/.test(node.argument.type))
      node.argument = parenthesized(node.argument);
    // So does `<number>(a + b) * 2`.
    if (node.type === 'TSTypeAssertion' && /^(Binary|Logical|TSAs|TSSatisfies)Expression$/.test(node.expression.type))
      node.expression = parenthesized(node.expression);
    // The decorator of `@inject clock = real` is parsed onto the name, and printed only from the whole parameter.
    if (node.type === 'AssignmentPattern' && 'decorators' in node.left && node.left.decorators)
      [node.decorators, node.left.decorators] = [node.left.decorators, null];
  });
}

/** TypeScript drops `import {} from './a'`, but not the `import './a'` that Babel prints. An empty name keeps the braces. */
function keepEmptyImports(program: t.Program, text: string): void {
  for (const node of program.body) {
    if (node.type !== 'ImportDeclaration' || node.specifiers.length > 0 || node.importKind === 'type') continue;
    if (/\}\s*from\s*$/.test(text.slice(node.start ?? 0, node.source.start ?? 0)))
      node.specifiers.push({ type: 'ImportSpecifier', local: b.name(''), imported: b.name('') });
  }
}
