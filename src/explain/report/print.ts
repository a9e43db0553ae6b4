/**
 * Prints generated code, and finds where each node of it landed.
 *
 * A source map gives only where things start. Parsing the printed text gives a twin of the tree with whole ranges, and
 * the tokens to highlight.
 */
import { types as t, type GeneratorOptions } from '@babel/core';
import type { Config } from './config';
import { highlight, slice, type Listing } from './listing';
import { keysOf, slotOf, spanOf, type Span } from './nodes';

export type Generate = (node: t.Node, options: GeneratorOptions) => { code: string };

export interface Printed extends Listing {
  spans: Map<t.Node, Span>;
}

export function print(node: t.Node, generate: Generate, parse: Config['parse']): Printed {
  const text = generate(node, { compact: false, jsescOption: { minimal: true } }).code.trim();
  const [before, after] = t.isMethod(node) ? ['({', '\n})'] : t.isExpression(node) ? ['(', '\n)'] : ['', ''];
  const spans = new Map<t.Node, Span>();
  let file: t.File;
  try {
    // Out of its place the code may break a rule, by using `this.#x` or `super`.
    file = parse(before + text + after, { tokens: true, errorRecovery: true, allowAwaitOutsideFunction: true });
  } catch {
    return { text, tokens: [], spans };
  }

  const pair = (original: t.Node, parsed: t.Node | undefined): void => {
    const twin = parsed && unwrap(parsed, original);
    if (!twin) return;
    const { start, end } = spanOf(twin);
    spans.set(original, { start: start - before.length, end: end - before.length });
    for (const key of keysOf(original)) {
      const twins = slotOf(twin, key);
      const children = slotOf(original, key);
      if (children.length === twins.length) children.forEach((child, index) => pair(child, twins[index]));
    }
  };
  pair(node, file.program.body[0]);
  const listing = highlight(before + text + after, file);
  return { ...slice(listing, { start: before.length, end: before.length + text.length }), spans };
}

/** Takes off what printing put around a node: our own brackets, parentheses, or braces against a dangling `else`. */
function unwrap(twin: t.Node, original: t.Node): t.Node {
  if (twin.type === original.type) return twin;
  if (twin.type === 'ExpressionStatement' || twin.type === 'ParenthesizedExpression') {
    return unwrap(twin.expression, original);
  }
  if (twin.type === 'ObjectExpression' && t.isMethod(original)) return twin.properties[0] ?? twin;
  return twin.type === 'BlockStatement' && twin.body[0] ? unwrap(twin.body[0], original) : twin;
}

/** Bytes without comments or spare white space, so that layout does not count. */
export function sizeOf(node: t.Node, generate: Generate): number {
  return Buffer.byteLength(generate(node, { minified: true, comments: false, jsescOption: { minimal: true } }).code);
}
