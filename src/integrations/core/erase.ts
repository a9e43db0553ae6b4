/** A stand-in in plain JavaScript for a file with types or JSX, to show to a plugin that can parse nothing else. */
import { transformSync, types as t, type NodePath, type PluginItem } from '@babel/core';
import { babelOptions, parseProgram } from './tree';

const MODIFIERS = ['abstract', 'accessibility', 'definite', 'override', 'readonly', 'decorators', 'implements'];

/** What stands for a node: an expression that keeps the code in it, `null` for nothing, or itself. */
function standIn(node: t.Node): t.Node | null {
  const kind = 'importKind' in node ? node.importKind : 'exportKind' in node ? node.exportKind : undefined;
  if (kind === 'type' || kind === 'typeof' || ('declare' in node && node.declare)) return null;
  if (node.type === 'TSParameterProperty') return node.parameter;
  if (node.type === 'TSEnumDeclaration')
    return t.variableDeclaration('var', [t.variableDeclarator(t.identifier(node.id.name))]);
  if (t.isJSXElement(node) || t.isJSXFragment(node)) {
    const attributes = t.isJSXElement(node) ? node.openingElement.attributes : [];
    const parts = [
      ...attributes.map((item) => (t.isJSXAttribute(item) ? item.value : item.argument)),
      ...node.children,
    ];
    const inner = parts.map((part) => (part && 'expression' in part && t.isJSX(part) ? part.expression : part));
    return t.arrayExpression(inner.filter((part) => t.isExpression(part)));
  }
  if (!node.type.startsWith('TS') && !t.isFlow(node)) return node;
  return t.isExpression(node) && 'expression' in node ? (node.expression as t.Node) : null;
}

function enter(path: NodePath): void {
  const node = standIn(path.node);
  if (!node) path.remove();
  else if (node !== path.node) path.replaceWith(node);
  else {
    for (const key of MODIFIERS) Reflect.deleteProperty(node, key);
    if (!node.type.startsWith('Optional')) Reflect.deleteProperty(node, 'optional');
  }
}

/** It is never built, so it need not run. Nothing if the text does not parse. */
export function erased(filename: string, text: string): string | undefined {
  const program = parseProgram(filename, text);
  const plugin = {
    parserOverride: () => program && t.file(program),
    visitor: { Program: (root: NodePath) => root.traverse({ enter }) },
  };
  try {
    const options = { ...babelOptions(filename), compact: false, plugins: [plugin as PluginItem] };
    return (program && transformSync(text, options)?.code) ?? undefined;
  } catch {
    return undefined;
  }
}
