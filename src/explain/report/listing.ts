/** Text with its syntax highlighting, which comes from Babel's own tokens and so is exact for every dialect. */
import type { types as t } from '@babel/core';
import { childrenOf, spanOf, type Span } from './nodes';

export type TokenKind = 'keyword' | 'string' | 'number' | 'comment' | 'function' | 'type';

export interface Token extends Span {
  kind: TokenKind;
}

export interface Listing {
  text: string;
  /** The tokens that have a colour, in order. */
  tokens: Token[];
}

interface ParserToken extends Span {
  type: string | { label: string };
}

const KINDS: Record<string, TokenKind> = {
  string: 'string',
  template: 'string',
  '`': 'string',
  '...`': 'string',
  '...${': 'string',
  regexp: 'string',
  num: 'number',
  bigint: 'number',
};

const CONSTANTS = new Set(['true', 'false', 'null', 'undefined', 'NaN', 'Infinity']);

/** `file` must have been parsed from `text` with the `tokens` option. */
export function highlight(text: string, file: t.File): Listing {
  const names = classifyNames(file.program);
  const tokens: Token[] = [];
  for (const { type, start, end } of (file.tokens ?? []) as ParserToken[]) {
    const word = text.slice(start, end);
    let kind: TokenKind | undefined;
    if (typeof type === 'string') kind = 'comment';
    else if (Object.hasOwn(KINDS, type.label)) kind = KINDS[type.label];
    else if (type.label === 'jsxText') continue;
    else if (CONSTANTS.has(word)) kind = 'number';
    else if (names.has(start)) kind = names.get(start);
    // A word that is no name in the tree is a keyword, which also settles `of`, `async` and `o.default`.
    else if (/^[a-z]+$/.test(word)) kind = 'keyword';
    if (kind && end > start) tokens.push({ kind, start, end });
  }
  return { text, tokens };
}

/** Every name by its offset, with its colour if it has one. */
function classifyNames(program: t.Program): Map<number, TokenKind | undefined> {
  const names = new Map<number, TokenKind | undefined>();
  const pending: t.Node[] = [program];
  for (let node; (node = pending.pop());) {
    const { start } = spanOf(node);
    if ((node.type === 'Identifier' || node.type === 'JSXIdentifier') && !names.has(start)) {
      names.set(start, /^[A-Z]/.test(node.name) ? 'type' : undefined);
    }
    const named = functionName(node);
    if (named?.type === 'Identifier') names.set(spanOf(named).start, 'function');
    for (const child of childrenOf(node)) pending.push(child);
  }
  return names;
}

function functionName(node: t.Node): t.Node | null | undefined {
  if (node.type === 'FunctionDeclaration' || node.type === 'FunctionExpression') return node.id;
  if (node.type !== 'CallExpression') return undefined;
  return node.callee.type === 'MemberExpression' && !node.callee.computed ? node.callee.property : node.callee;
}

export function slice({ text, tokens }: Listing, { start, end }: Span): Listing {
  return {
    text: text.slice(start, end),
    tokens: tokens
      .filter((token) => token.start >= start && token.end <= end)
      .map((token) => ({ kind: token.kind, start: token.start - start, end: token.end - start })),
  };
}
