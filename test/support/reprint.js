const { requireOwn, syntaxOptions } = require('./babel');

const babel = requireOwn('@babel/core');
const { generate } = requireOwn('@babel/generator');

/** Splits source text into its comments and its code, printed in one way whatever the original's layout and quotes. */
function reprint(text, filename, source = text) {
  const ast = babel.parseSync(text, syntaxOptions(filename, source));
  babel.types.traverseFast(ast, (node) => {
    if (node.type !== 'DirectiveLiteral') delete node.extra;
    delete node.loc;
  });
  const { code } = generate(ast, { comments: false, jsescOption: { quotes: 'single', minimal: true } });
  return { code, comments: ast.comments.map((comment) => comment.value.replace(/\s+/g, ' ').trim()) };
}

module.exports = { reprint };
