/** The one choice of syntax for every file that the plugin parses itself: under an adapter, by import, or to explain. */
import type { ParserOptions, types as t } from '@babel/core';
import { declaredNames } from '../analysis/typescript';
import type { Syntax } from '../host';
import { declarationIn } from '../syntax/shapes';

export type { Syntax };

type Attempt = (text: string, options: ParserOptions) => t.File;

interface ParseError {
  pos?: number;
  reasonCode?: string;
  missingPlugin?: string | string[];
}

/** What bundlers accept and Babel wants a plugin for. Added on demand, since each version knows other names. */
const ON_DEMAND = new Set([
  'decoratorAutoAccessors',
  'deferredImportEvaluation',
  'explicitResourceManagement',
  'exportDefaultFrom',
  'importAttributes',
  'sourcePhaseImports',
]);

/** Valid TypeScript that Babel objects to, but builds the right tree for. */
const TOLERATED = new Set(['UnsupportedParameterDecorator', 'VarRedeclaration']);

const nameOf = (plugin: Syntax[number]): string => (Array.isArray(plugin) ? plugin[0] : plugin);

export function isTypeScript(filename: string): boolean {
  return /\.[cm]?tsx?$/.test(filename);
}

/** The part of a syntax that says how types are written. */
export function dialectOf(syntax: Syntax): Syntax {
  return syntax.filter((plugin) => /^(flow|typescript)$/.test(nameOf(plugin)));
}

function candidates(filename: string, text: string, given: Syntax): Syntax[] {
  const has = (name: string): boolean => given.some((plugin) => nameOf(plugin) === name);
  const rest = given.filter((plugin) => !/^(flow|flowComments|typescript|jsx)$/.test(nameOf(plugin)));
  let languages: Syntax[];
  // In a .ts file, `<T>x` is a cast.
  if (isTypeScript(filename) || has('typescript'))
    languages = [['typescript'], ['typescript', 'jsx']].slice(filename.endsWith('x') || has('jsx') ? 1 : 0) as Syntax[];
  else if (has('flow')) languages = [['jsx', ...dialectOf(given)]];
  // `f<T>(x)` is also two comparisons, so a Flow file may well parse as JavaScript.
  else languages = [['jsx'], ['jsx', 'flow']].slice(/@(no)?flow\b/.test(text) ? 1 : 0) as Syntax[];
  if (/\.[cm]?ts$/.test(filename) && has('jsx')) languages.unshift(['typescript']);
  // The legacy grammar takes `@a[b]` for one decorator, so it comes second.
  const isOpen = text.includes('@') && !has('decorators') && !has('decorators-legacy');
  const decorators: Syntax[] = isOpen ? [['decorators'], ['decorators-legacy']] : [[]];
  return decorators.flatMap((extra) => languages.map((language) => [...rest, ...language, ...extra]));
}

/** `given` is what the host is known to parse the file with. Throws the error of the syntax that got furthest. */
export function parseSource(attempt: Attempt, filename: string, text: string, given: Syntax = []): t.File {
  let furthest: ParseError | undefined;
  for (const plugins of candidates(filename, text, given)) {
    try {
      return parseAs(attempt, text, { plugins });
    } catch (thrown) {
      const error = thrown as ParseError;
      if (!furthest || (error.pos ?? 0) > (furthest.pos ?? 0)) furthest = error;
    }
  }
  throw furthest;
}

function parseAs(attempt: Attempt, text: string, options: ParserOptions & { plugins: Syntax }): t.File {
  let file: t.File;
  try {
    file = attempt(text, options);
  } catch (error) {
    const { pos = 0, reasonCode = '', missingPlugin = [] } = error as ParseError;
    const { plugins, errorRecovery } = options;
    const missing = [missingPlugin].flat().find((name) => ON_DEMAND.has(name)) as Syntax[number] | undefined;
    if (missing && !plugins.includes(missing))
      return parseAs(attempt, text, { ...options, plugins: [...plugins, missing] });
    // The old keyword of import attributes, which no plugin of Babel 8 accepts. Positions stay as they are.
    const keyword = /^(\s*)assert(?=\s*\{)/.exec(text.slice(pos));
    if (keyword && /['"]\s*$/.test(text.slice(Math.max(0, pos - 80), pos)))
      return parseAs(
        attempt,
        `${text.slice(0, pos)}${keyword[1]}with  ${text.slice(pos + keyword[0].length)}`,
        options,
      );
    if (errorRecovery || !TOLERATED.has(reasonCode) || !plugins.includes('typescript')) throw error;
    return parseAs(attempt, text, { ...options, errorRecovery: true });
  }
  for (const error of (file as { errors?: ParseError[] }).errors ?? []) {
    const { reasonCode = '', pos } = error;
    if (reasonCode === 'ImportAttributesUseAssert') continue;
    if (!TOLERATED.has(reasonCode) || (reasonCode === 'VarRedeclaration' && !clashesWithImport(file, text, pos)))
      throw error;
  }
  if (options.plugins.includes('typescript')) markShadowedImports(file.program);
  return file;
}

function importsOf(program: t.Program): t.ImportDeclaration[] {
  return program.body.filter((node) => node.type === 'ImportDeclaration');
}

function clashesWithImport({ program }: t.File, text: string, position = 0): boolean {
  const name = /^[\p{ID_Continue}$]+/u.exec(text.slice(position))?.[0];
  return importsOf(program).some(({ specifiers }) => specifiers.some(({ local }) => local.name === name));
}

function declaresValue({ type }: t.Node): boolean {
  return /^(Variable|Function|Class|TSEnum)Declaration$/.test(type);
}

/** In `import { Shape } from './t'; const Shape = {}` the import can only be a type, and Babel must be told so. */
function markShadowedImports(program: t.Program): void {
  const values = new Set(program.body.map(declarationIn).filter(declaresValue).flatMap(declaredNames));
  for (const node of importsOf(program)) {
    if (node.importKind === 'type') continue;
    node.specifiers.forEach((specifier, index) => {
      const { local, type } = specifier;
      if (!values.has(local.name)) return;
      if (type === 'ImportSpecifier') specifier.importKind = 'type';
      else if (node.specifiers.length === 1) node.importKind = 'type';
      else if (type === 'ImportDefaultSpecifier') {
        const imported = { ...local, name: 'default' };
        node.specifiers[index] = { ...specifier, type: 'ImportSpecifier', imported, importKind: 'type' };
      }
    });
  }
}
