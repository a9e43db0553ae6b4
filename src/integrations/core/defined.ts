/** A bundler's `define` goes by how a name is written, so folding can hide a name from it or reveal one. */
import { types as t } from '@babel/core';
import { builtinAt } from '../../evaluate/builtins/globals';
import { DEFINABLE, definitionsIn, readDefined, type Defines } from '../../syntax/defined';
import { parseProgram, visit } from './tree';

export const NODE_ENV = 'process.env.NODE_ENV';

/** `a.b.c`, also for `a['b'].c`. */
function pathOf(node: t.Node): string | undefined {
  if (node.type === 'Identifier') return node.name;
  if (node.type !== 'MemberExpression' && node.type !== 'OptionalMemberExpression') return undefined;
  const { object, property, computed } = node;
  const key = computed ? t.isStringLiteral(property) && property.value : t.isIdentifier(property) && property.name;
  const base = key ? pathOf(object) : undefined;
  return base && `${base}.${key}`;
}

interface Mention {
  path: string;
  /** Whether it is only the start of a longer path. */
  goesOn: boolean;
}

function mentionsIn(filename: string, text: string): Mention[] {
  const mentions: Mention[] = [];
  const program = parseProgram(filename, text);
  if (!program) return mentions;
  visit(program, (node, parent) => {
    const path = parent && t.isReferenced(node, parent) ? pathOf(node) : undefined;
    if (path && parent) mentions.push({ path, goesOn: pathOf(parent) !== undefined });
  });
  return mentions;
}

/**
 * Why `output` would not agree with its source once `names` are replaced. `texts` are those of the compiled file,
 * `filename`, and of the files that were read for it.
 */
export function clashWithDefined(
  names: readonly string[],
  filename: string,
  texts: ReadonlyMap<string, string>,
  output: string,
): string | undefined {
  const rootOf = (name: string): string => name.split('.')[0] ?? name;
  const mayClash = (name: string): boolean =>
    (builtinAt(name) !== undefined || (name.includes('.') && output.includes(name.split('.').at(-1) ?? ''))) &&
    [...texts.values()].some((text) => text.includes(rootOf(name)));
  const suspects = names.filter(mayClash);
  if (suspects.length === 0) return undefined;

  const byFile = new Map([...texts].map(([name, text]) => [name, mentionsIn(name, text)]));
  const all = [...byFile.values()].flat();
  const builtIn = suspects.find((name) => builtinAt(name) && all.some(({ path }) => path === name));
  if (builtIn) return `the bundler replaces the built-in \`${builtIn}\`.\nGive the replacement a name of its own.`;

  // `process.env[key]` is left alone, and the `process.env.MODE` that it folds to is replaced.
  const count = (mentions: Mention[], name: string): number => mentions.filter(({ path }) => path === name).length;
  const revealed = suspects.find(
    (name) =>
      all.some(({ path, goesOn }) => !goesOn && name.startsWith(`${path}.`)) &&
      count(mentionsIn(filename, output), name) > count(byFile.get(filename) ?? [], name),
  );
  return (
    revealed && `a variant would spell out \`${revealed}\`, which the bundler replaces.\nPass its value as a flag.`
  );
}

/** A statement that makes the module depend on the definitions that may have been folded into it. */
export function mentionOfDefined(definitions: Defines, texts: ReadonlyMap<string, string>): string {
  const used = [...texts.values()].flatMap((text) => [...definitionsIn(text, definitions)]);
  const paths = new Set(used.flatMap(([path, text]) => (DEFINABLE.test(path) && readDefined(text) ? path : [])));
  const list = [...paths].join(', ');
  return list && `\n// The variants above depend on these.\n() => [${list}];\n`;
}
