/** Gives back to the module that Vue or Svelte has made of a component what its compiler has taken away. */
import { types as t } from '@babel/core';
import { MACRO, RUNTIME } from '../../api-names';
import { readText } from '../../modules/libraries';
import * as b from '../../residual/build';
import { declarationIn, isWrapper, staticKey } from '../../syntax/shapes';
import { become } from '../../syntax/tree';
import { COMPONENT } from './bundler';
import { parseProgram, visit } from './tree';

const MARK = '* @type {const} ';
const SCRIPT = /<script\b(?:[^>"']|"[^"]*"|'[^']*')*>([^]*?)<\/script\s*>/g;

export function readComponent(program: t.Program, filename: string): void {
  const source = readText(filename) ?? '';
  const texts = COMPONENT.test(filename) ? [...source.matchAll(SCRIPT)].map(([, text = '']) => text) : [source];
  const scripts = texts.flatMap((text) => parseProgram(`${filename}.ts`, text) ?? []);
  const [before, after] = [declaratorsIn(scripts), declaratorsIn([program])];
  for (const [name, original] of before) {
    const literal = after.get(name)?.init;
    if (original && isMarked(original) && (t.isObjectExpression(literal) || t.isArrayExpression(literal)))
      t.addComment(literal, 'leading', MARK);
  }
  for (const node of scripts.flatMap(({ body }) => body).map(declarationIn)) {
    const lowered = t.isTSEnumDeclaration(node) && !before.has(node.id.name) ? after.get(node.id.name) : undefined;
    if (lowered) restoreEnum(lowered);
  }
  const markup = source.replace(SCRIPT, '');
  if (!/<template[^>]*\ssrc\s*=/.test(markup)) hideApi(program, markup);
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
  const isAlone = t.isVariableDeclaration(holder) && holder.declarations.length === 1;
  const hasComment = [isAlone ? holder : undefined, node].some((item) =>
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

/** `var E = (function (E) { E[(E['A'] = 0)] = 'A'; return E; })(E || {})` becomes a marked literal. */
function restoreEnum({ init }: t.VariableDeclarator): void {
  if (!t.isCallExpression(init) || !t.isFunction(init.callee) || !t.isBlockStatement(init.callee.body)) return;
  const entriesOf = (node: t.Node): (t.ObjectProperty | undefined)[] => {
    if (!t.isAssignmentExpression(node) || !t.isMemberExpression(node.left)) return [undefined];
    const { left, right } = node;
    const isPlain = t.isStringLiteral(right) || t.isNumericLiteral(right);
    const name = staticKey(left);
    if (name !== undefined) return [isPlain && name !== '__proto__' ? b.property(name, right) : undefined];
    const [inner] = entriesOf(left.property);
    return [
      inner,
      isPlain && t.isNumericLiteral(inner?.value) ? b.property(String(inner.value.value), right) : undefined,
    ];
  };
  const entries = init.callee.body.body
    .slice(0, -1)
    .flatMap((node) => (t.isExpressionStatement(node) ? entriesOf(node.expression) : [undefined]));
  if (!t.isReturnStatement(init.callee.body.body.at(-1)) || !entries.every((entry) => !!entry)) return;
  become(init, t.addComment(b.object(entries), 'leading', MARK));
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
