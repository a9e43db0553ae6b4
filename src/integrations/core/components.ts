/** Gives back to the module that Vue or Svelte has made of a component what its compiler has taken away. */
import { types as t } from '@babel/core';
import { MACRO, RUNTIME } from '../../api-names';
import { readText } from '../../modules/libraries';
import { isWrapper } from '../../syntax/shapes';
import { parseProgram, visit } from './tree';

const SCRIPT = /<script\b(?:[^>"']|"[^"]*"|'[^']*')*>([^]*?)<\/script\s*>/g;

export function readComponent(program: t.Program, filename: string): void {
  const source = readText(filename) ?? '';
  const scripts = [...source.matchAll(SCRIPT)].flatMap(([, text = '']) => parseProgram(`${filename}.ts`, text) ?? []);
  const [before, after] = [declaratorsIn(scripts), declaratorsIn([program])];
  for (const [name, original] of before) {
    const literal = after.get(name)?.init;
    if (original && isMarked(original) && (t.isObjectExpression(literal) || t.isArrayExpression(literal)))
      t.addComment(literal, 'leading', '* @type {const} ');
  }
  hideApi(program, source.replace(SCRIPT, ''));
}

/** By name. Nothing for a name that is declared twice. */
function declaratorsIn(programs: t.Program[]): Map<string, (t.VariableDeclarator & { holder?: t.Node }) | undefined> {
  const found = new Map<string, (t.VariableDeclarator & { holder?: t.Node }) | undefined>();
  for (const program of programs) {
    visit(program, (node, holder) => {
      if (t.isVariableDeclarator(node) && t.isIdentifier(node.id))
        found.set(node.id.name, found.has(node.id.name) ? undefined : { ...node, holder });
    });
  }
  return found;
}

/** With a cast inside the literal, which is gone now, the mark would cover too much. */
function isMarked({ init, holder }: t.VariableDeclarator & { holder?: t.Node }): boolean {
  let [node, isConst] = [init, false];
  const hasComment = [holder, node].some((item) =>
    /@type\s*\{\s*const\s*\}/.test(item?.leadingComments?.at(-1)?.value ?? ''),
  );
  for (; node && isWrapper(node); node = node.expression) {
    const type = t.isTSAsExpression(node) ? node.typeAnnotation : undefined;
    isConst ||= t.isTSTypeReference(type) && t.isIdentifier(type.typeName, { name: 'const' });
  }
  let hasCast = false;
  if (node)
    visit(
      node,
      (part) =>
        void (hasCast ||=
          isWrapper(part) || (part !== node && !!part.leadingComments?.some(({ value }) => value.includes('@')))),
    );
  return (isConst || hasComment) && !hasCast;
}

/** In development, Vue hands every import of a `<script setup>` to the component's markup. */
function hideApi(program: t.Program, markup: string): void {
  const names = program.body
    .flatMap((node) =>
      t.isImportDeclaration(node) && [RUNTIME, MACRO].includes(node.source.value) ? node.specifiers : [],
    )
    .map(({ local }) => local.name)
    .filter((name) => !markup.split(/[^\w$]+/).includes(name));
  visit(program, (node) => {
    if (
      t.isVariableDeclarator(node) &&
      t.isIdentifier(node.id, { name: '__returned__' }) &&
      t.isObjectExpression(node.init)
    )
      node.init.properties = node.init.properties.filter(
        (item) => !('key' in item && t.isIdentifier(item.key) && names.includes(item.key.name)),
      );
  });
}
