/** `// specialize-ignore` on the line before a call accepts that call's misses. */
import type { types as t } from '@babel/core';

const DIRECTIVE = /^[\s*]*specialize-ignore(?![\w-])/m;

/** Gives the test for the calls of a file that has these comments. */
export function acceptedBy(
  comments: readonly t.Comment[],
  text: string,
  parentOf: (node: t.Node) => t.Node | undefined,
): (call: t.Node) => boolean {
  const lines = new Set<number | undefined>();
  for (const { value, loc, start = 0 } of comments) {
    // One at the end of a line of code is about that code. The reason may go on for some lines.
    const goesOn = lines.size > 0 && lines.has((loc?.start.line ?? 0) - 1);
    const standsAlone = (): boolean => /^\s*\{?\s*$/.test(text.slice(start - (loc?.start.column ?? 0), start));
    if ((goesOn || DIRECTIVE.test(value)) && standsAlone()) lines.add(loc?.end.line);
  }
  const isAccepted = (node: t.Node): boolean => {
    if (node.loc && lines.has(node.loc.start.line - 1)) return true;
    // A formatter may have moved the call to the line after its `const name =` or `memo(`.
    const parent = parentOf(node);
    return !!parent && NAMES.test(parent.type) && isAccepted(parent);
  };
  return (call) => lines.size > 0 && isAccepted(call);
}

const NAMES = /^(VariableDeclarator|(Assignment|ArrowFunction|Call)Expression|(Object|Class|ClassPrivate)Property)$/;
