/**
 * Tells a plugin that only lowers syntax from one that changes what the code says.
 *
 *   const mode = '__MODE__' as const;  ->  const mode = "__MODE__";    lowered: the source is still the better text
 *   const mode = '__MODE__' as const;  ->  const mode = 'production';  changed
 */
import { types as t } from '@babel/core';
import { parseProgram, visit } from './tree';

interface Outline {
  /** What the code does, in order, without its types, comments and layout. */
  atoms: string[];
  /** Whether it has syntax that lowering turns into more code. */
  grows: boolean;
}

const WRAPPERS =
  /^(TS(As|Satisfies|NonNull|Instantiation)Expression|TSTypeAssertion|TypeCastExpression|Export(Named|Default)Declaration|VariableDeclaration|EmptyStatement|ExpressionStatement|BlockStatement|TemplateLiteral)$/;
const GROWING = /^(JSX(Element|Fragment)|Decorator|TS(EnumDeclaration|ModuleDeclaration|ParameterProperty))$/;

function literalOf(node: t.Node): string | undefined {
  if (node.type === 'TemplateElement') return `=${node.value.cooked}`;
  if (node.type === 'StringLiteral') return `=${node.value}`;
  return node.type === 'NumericLiteral' || node.type === 'BooleanLiteral' ? `#${node.value}` : undefined;
}

function atomOf(node: t.Node): string {
  // A compiler numbers the names that shadow others.
  if (node.type === 'Identifier') return node.name.replace(/\d+$/, '');
  if (node.type === 'RegExpLiteral') return `/${node.pattern}/${node.flags}`;
  if (node.type === 'BigIntLiteral') return `${node.value}n`;
  return 'operator' in node ? `${node.type}${node.operator}` : node.type;
}

function isErased(node: t.Node): boolean {
  if (('declare' in node && node.declare) || /^(Import\w*Declaration|ExportAll|Directive)/.test(node.type)) return true;
  if (node.type === 'ExportNamedDeclaration' && !node.declaration) return true;
  if (node.type === 'Identifier') return node.name === 'this';
  if (node.type === 'ClassProperty') return !node.value;
  return (node.type.startsWith('TS') || t.isFlow(node)) && !WRAPPERS.test(node.type) && !GROWING.test(node.type);
}

function outline(program: t.Program): Outline {
  const result: Outline = { atoms: [], grows: false };
  const enums = new Set<string>();
  visit(program, (node) => void (node.type === 'TSEnumDeclaration' && enums.add(node.id.name)));
  visit(program, (node) => {
    if (isErased(node)) return false;
    // An enum's member may be replaced by its value.
    const isMember =
      node.type === 'MemberExpression' && node.object.type === 'Identifier' && enums.has(node.object.name);
    if (isMember || GROWING.test(node.type)) {
      result.grows = true;
      return false;
    }
    const isUndefined = node.type === 'UnaryExpression' && node.operator === 'void' && t.isLiteral(node.argument);
    const atom = isUndefined ? 'undefined' : (literalOf(node) ?? atomOf(node));
    if (atom !== '=' && !WRAPPERS.test(node.type)) result.atoms.push(atom);
    return !isUndefined;
  });
  return result;
}

/** The values written in a program, but for those that compilers merge or minify: markup and tagged templates. */
function literalsOf(program: t.Program): string[] {
  const literals: string[] = [];
  visit(program, (node, parent) => {
    const isValue = !isErased(node) || /^TS(Enum|ModuleBlock)/.test(node.type);
    if (
      !isValue ||
      node.type === 'TaggedTemplateExpression' ||
      (parent?.type === 'UnaryExpression' && parent.operator === 'void')
    )
      return false;
    const literal = parent?.type.startsWith('JSX') ? undefined : literalOf(node);
    if (literal && literal !== '=') literals.push(literal);
    return true;
  });
  return literals;
}

function isSubsequence(part: string[], whole: string[]): boolean {
  let index = 0;
  for (const atom of whole) if (atom === part[index]) index++;
  return index >= part.length;
}

/** Each name that a program imports or passes on, and each module that it imports for its effects. */
function linksOf(program: t.Program): string[] {
  const name = (node: t.Identifier | t.StringLiteral): string => (node.type === 'Identifier' ? node.name : node.value);
  return program.body.flatMap((node) => {
    if (!('source' in node) || !node.source) return [];
    const from = node.source.value;
    const specifiers: t.Node[] = ('specifiers' in node && node.specifiers) || [];
    const names = specifiers.map((item) =>
      item.type === 'ImportSpecifier' ? name(item.imported) : item.type === 'ExportSpecifier' ? name(item.local) : '',
    );
    return [from, ...names.map((item) => `${from}\0${item}`)];
  });
}

/**
 * Whether `after` says what `before` does. `mayRestructure` is for Babel, which can take code down to ES5: nothing is
 * left to compare then but the literals.
 */
export function isLowering(filename: string, before: string, after: string, mayRestructure = false): boolean {
  if (before === after) return true;
  if (filename.endsWith('.json')) return false;
  const [source, output] = [before, after].map((text) => parseProgram(filename, text));
  if (!source || !output) return false;
  const kept = new Set<string | undefined>();
  visit(output, (node) => void kept.add(literalOf(node)));
  if (!literalsOf(source).every((literal) => kept.has(literal))) return false;
  if (mayRestructure) return true;
  const [from, to] = [outline(source), outline(output)];
  // Lowering drops the imports of types, and adds none but those of helpers, which are packages.
  const links = new Set(linksOf(source));
  if (linksOf(output).some((link) => !links.has(link) && (!from.grows || link.startsWith('.')))) return false;
  return (from.grows || from.atoms.length === to.atoms.length) && isSubsequence(from.atoms, to.atoms);
}
