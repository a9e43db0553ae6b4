/** `// specialize-ignore` on the line before a call accepts that call's misses. */
import type { types as t } from '@babel/core';

const DIRECTIVE = /^[\s*]*specialize-ignore(?![\w-])/;

/** Gives the test for the calls of a file that has these comments. */
export function acceptedBy(
  comments: readonly t.Comment[],
  parentOf: (node: t.Node) => t.Node | undefined,
): (call: t.Node) => boolean {
  const lines = new Set(comments.filter(({ value }) => DIRECTIVE.test(value)).map(({ loc }) => loc?.end.line));
  const isAccepted = (node: t.Node): boolean => {
    if (node.loc && lines.has(node.loc.start.line - 1)) return true;
    // A formatter may have moved the call to the line after its `const name =`.
    const parent = parentOf(node);
    return !!parent && NAMES.test(parent.type) && isAccepted(parent);
  };
  return (call) => lines.size > 0 && isAccepted(call);
}

const NAMES = /^(VariableDeclarator|AssignmentExpression|(Object|Class|ClassPrivate)Property)$/;
