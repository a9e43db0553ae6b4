/**
 * What may move from one file to another: only code that means the same where it lands. This is the whole list, and
 * syntax that is not on it stays in its file.
 */
import fs from 'node:fs';
import path from 'node:path';
import type { types as t } from '@babel/core';
import { directivesOf, importsMacro } from '../analysis/compilers';
import { isStringRaw } from '../analysis/functions';
import { languageOf, type Analysis } from '../analysis/scope';
import { decoratorsIn, isField, isFunction, isTypeOnly, isWrapper, staticKey } from '../syntax/shapes';
import { someNode } from '../syntax/tree';
import { findUp } from './resolve';

/** Completes "the variant needs `name`, which ...". */
export interface Refusal {
  name: string;
  detail: string;
  remedy?: string;
}

const kinds = (suffix: string, names: string): string[] => names.split(' ').map((name) => name + suffix);

const ALWAYS = new Set([
  ...kinds('Expression', 'Array Assignment Await Binary Conditional Logical Member New Object Sequence This Unary'),
  ...kinds('Expression', 'OptionalCall OptionalMember Update Yield'),
  ...kinds('Literal', 'BigInt Boolean Null Numeric RegExp String Template'),
  ...kinds('Statement', 'Block Break Continue Debugger DoWhile Empty Expression For ForIn ForOf If Labeled Return'),
  ...kinds('Statement', 'Switch Throw Try While'),
  // A function is judged when its body is needed. An enum becomes an object where the language has none.
  ...kinds('Expression', 'ArrowFunction Function'),
  ...kinds('Declaration', 'Function TSEnum Variable'),
]);

/** Hosts give each module its own of these. */
const PER_MODULE = /^(require|module|exports|__dirname|__filename)$/;

const ownFile = (name: string): Refusal => ({ name, detail: 'depends on the file that it is in' });

/** Judges an expression or a statement by itself. Its parts are judged in their turn, if they are kept. */
export function whySyntaxStays(node: t.Node, from: Analysis, to: Analysis): Refusal | undefined {
  if (ALWAYS.has(node.type) || isWrapper(node) || isTypeOnly(node)) return undefined;
  switch (node.type) {
    case 'Identifier':
      return PER_MODULE.test(node.name) && !from.bindings.has(node) ? ownFile(node.name) : undefined;
    case 'MetaProperty':
      return node.meta.name === 'import' ? ownFile('import.meta') : undefined;
    case 'CallExpression':
      return node.callee.type === 'Import' ? ownFile('import()') : undefined;
    case 'TaggedTemplateExpression':
      return isStringRaw(node.tag, from) ? undefined : TAGGED;
    case 'ClassDeclaration':
    case 'ClassExpression':
      return whyClassStays(node, from, to);
    default:
      // JSX is compiled with its own file's factory.
      return ownFile(node.type.startsWith('JSX') ? 'JSX' : node.type === 'ImportExpression' ? 'import()' : node.type);
  }
}

const TAGGED = {
  name: 'a tagged template',
  detail: 'would give its tag another array of strings',
  remedy: 'Put it in an exported function, which the template calls.',
};

/** A directive asks a compiler to treat that function, or all those of that file, in its own way. */
export function whyBodyStays(fn: t.Function, from: Analysis, to: Analysis): Refusal | undefined {
  const [theirs, ours] = [directivesOf(from.program), directivesOf(to.program)];
  const directive = directivesOf(fn.body)[0] ?? theirs.find((text) => !ours.includes(text));
  return directive === undefined ? undefined : ownFile(`'${directive}'`);
}

function whyClassStays(node: t.Class, from: Analysis, to: Analysis): Refusal | undefined {
  const members = node.body.body.filter((item) => !isTypeOnly(item));
  const isDecorated = decoratorsIn(node).length > 0;
  // A decorator may be given the types as values, and those are not imported here.
  if (
    isDecorated &&
    members.some((item) => someNode(item, (part) => 'typeAnnotation' in part && !!part.typeAnnotation))
  )
    return ownFile('a decorator');
  if (hasSameClassRules(from, to)) return undefined;
  const differs = (name: string): Refusal => ({ name, detail: 'is compiled by other rules in this file' });
  if (isDecorated) return differs('a decorator');
  if (members.some((item) => isFunction(item) && item.params.some(({ type }) => type === 'TSParameterProperty')))
    return differs('a parameter property');
  const accessors = members.flatMap((item) => (item.type === 'ClassMethod' ? [staticKey(item)] : []));
  // A field is defined under some rules and assigned under others. With no value it may be dropped.
  const isAlike = (field: t.Node): boolean => {
    if (field.type !== 'ClassProperty') return field.type === 'ClassPrivateProperty';
    const key = staticKey(field);
    if (!field.value || node.superClass || key === undefined || key === '__proto__') return false;
    return !accessors.includes(key) && !accessors.includes(undefined) && !(field.static && key in Function.prototype);
  };
  return members.filter(isField).every(isAlike) ? undefined : differs('a class field');
}

function hasSameClassRules(from: Analysis, to: Analysis): boolean {
  const shares = (name: string): boolean => nearest(name, from.filename) === nearest(name, to.filename);
  return languageOf(from) === languageOf(to) && shares('package.json') && shares('tsconfig.json');
}

/** Whether one of a module's imports can be repeated in another file. `isModule`: it is known to be of an ES module. */
export function whyImportStays(
  { declaration, name }: { declaration: t.ImportDeclaration; name: string },
  isModule: () => boolean,
  from: Analysis,
  to: Analysis,
): string | undefined {
  if (importsMacro(declaration)) return 'is a macro, and is expanded only in its own file';
  if (declaration.phase || declaration.source.value.includes('!'))
    return 'is imported in a way that depends on its file';
  // From CommonJS, Node takes `module.exports` as the default export, and bundlers take `exports.default`.
  const dependsOnInterop = (name === 'default' || name === '*') && followsNode(from) !== followsNode(to) && !isModule();
  return dependsOnInterop ? 'may come from CommonJS, which this file imports by other rules' : undefined;
}

/** Whether hosts load a file's imports by Node's rules for ES modules. */
export function followsNode({ filename = '' }: { filename?: string }): boolean {
  if (/\.[cm][jt]s$/.test(filename)) return /\.m[jt]s$/.test(filename);
  const manifest = nearest('package.json', filename);
  return manifest !== undefined && /"type"\s*:\s*"module"/.test(fs.readFileSync(manifest, 'utf8'));
}

function nearest(name: string, filename = ''): string | undefined {
  return findUp(name, path.dirname(filename));
}
