// Smaller versions of a program, by edits to its text that follow its syntax. Every edit makes the tree smaller or
// a leaf plainer, so shrinking ends. Many edits break the program; the judge finds those unfit at little cost.
const { parseSync, transformSync, types: t } = require('@babel/core');

const OPTIONS = { babelrc: false, configFile: false, browserslistConfigFile: false, sourceType: 'unambiguous' };

const childrenOf = (node) => t.VISITOR_KEYS[node.type].flatMap((key) => node[key] ?? []).filter(Boolean);

/** The nearest descendants that pass `test`, and theirs, down to `levels`. */
function nearest(node, test, levels) {
  return childrenOf(node).flatMap((child) => {
    if (!test(child)) return nearest(child, test, levels);
    return levels > 1 ? [child, ...nearest(child, test, levels - 1)] : [child];
  });
}

const isValue = (node) => t.isExpression(node) && !t.isSuper(node);

function collectEdits(source, plugins) {
  const ast = parseSync(source, { ...OPTIONS, parserOpts: { plugins, createParenthesizedExpressions: true } });
  const text = (node) => source.slice(node.start, node.end);
  const edits = [];
  const edit = ({ start, end }, replacement, gain = end - start - replacement.length) =>
    edits.push({ start, end, replacement, gain });

  function remove(node) {
    const comma = /^\s*,/.exec(source.slice(node.end, node.end + 20))?.[0] ?? '';
    const before = comma ? '' : (/,\s*$/.exec(source.slice(Math.max(0, node.start - 20), node.start))?.[0] ?? '');
    edit({ start: node.start - before.length, end: node.end + comma.length }, '');
  }

  function visit(node, parent) {
    for (const key of t.VISITOR_KEYS[node.type]) {
      if (Array.isArray(node[key]) && !t.isTemplateLiteral(node)) node[key].filter(Boolean).forEach(remove);
    }
    if (t.isStatement(node) && !t.isFunction(parent)) {
      for (const inner of nearest(node, t.isStatement, 2)) {
        edit(node, t.isBlockStatement(inner) ? text(inner).slice(1, -1) : text(inner));
      }
      if (t.isBlockStatement(node)) edit(node, text(node).slice(1, -1));
      if (!t.isExpressionStatement(node)) {
        for (const inner of childrenOf(node).filter(isValue)) edit(node, `${text(inner)};`);
      }
      if (node.alternate) edit({ start: node.consequent.end, end: node.end }, '');
      if (node.handler && node.finalizer) edit({ start: node.handler.end, end: node.end }, '');
      if (node.handler && node.finalizer) edit(node.handler, '');
    }
    if (t.isVariableDeclarator(node) && node.init && !t.isIdentifier(node.id)) edit(node.id, '[]');
    if (t.isAssignmentPattern(node)) edit(node, text(node.left));
    if (node.async) edit(node, text(node).replace(/^async /, ''));
    if (isValue(node) && (!t.isIdentifier(node) || t.isReferenced(node, parent))) {
      if (!t.isNumericLiteral(node) || text(node).length > 1) {
        for (const digit of '01') edit(node, digit, node.end - node.start);
      }
      for (const inner of nearest(node, isValue, 3)) edit(node, text(inner));
    }
    for (const child of childrenOf(node)) visit(child, node);
  }

  visit(ast.program);
  for (const comment of ast.comments) edit(comment, '');
  return edits.filter(({ gain }) => gain > 0).sort(inOrder);
}

/** Greatest gain first, and then from the end, so that a use goes before its declaration. */
const inOrder = (a, b) => b.gain - a.gain || b.start - a.start;

/**
 * Yields `{ source, edit }`. It resumes after `last`, the edit that made `source`: those before it have just failed.
 * `plugins`, here and below, are the parser's.
 */
function* smaller(source, last, plugins) {
  const edits = collectEdits(source, plugins);
  const resume = last ? edits.findIndex((edit) => inOrder(edit, last) >= 0) : 0;
  const seen = new Set([source]);
  for (const edit of [...edits.slice(resume), ...edits.slice(0, resume)]) {
    const candidate = source.slice(0, edit.start) + edit.replacement + source.slice(edit.end);
    if (!seen.has(candidate)) yield { source: candidate, edit };
    seen.add(candidate);
  }
}

/** The program, indented and without needless parentheses. */
function tidy(source, plugins) {
  return `${transformSync(source, { ...OPTIONS, parserOpts: { plugins } }).code}\n`;
}

/** What is left of a program without its names and values. Failures of the same shape are mostly the same fault. */
function shapeOf(source, plugins) {
  const kinds = new Set();
  t.traverseFast(parseSync(source, { ...OPTIONS, parserOpts: { plugins } }).program, (node) =>
    kinds.add(t.isLiteral(node) ? 'Literal' : node.type),
  );
  return [...kinds].sort().join();
}

module.exports = { shapeOf, smaller, tidy };
