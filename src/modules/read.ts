/** Reads and parses another module. It is never run. Each version of a file is parsed once. */
import type { parseSync, types as t } from '@babel/core';
import { analyse } from '../analysis/analyse';
import type { Analysis, Binding } from '../analysis/scope';
import type { Syntax } from '../host';
import * as b from '../residual/build';
import { at } from '../residual/notes';
import { definitionsIn, type Defines } from '../syntax/defined';
import { isTypeOnly, nameOf, staticKey, targetsOf } from '../syntax/shapes';
import { walk } from '../syntax/tree';
import { readAsCommonJs, type CommonJs } from './commonjs';
import { replaceDefined } from './forms/defined';
import { KEPT_PROMISE, readKeptPromises } from './forms/promises';
import { DEFAULT } from './names';
import { readCompiledNamespaces } from './namespaces';
import { parseSource } from './parse';
import { followsNode } from './portable';

export type Parse = typeof parseSync;

export interface Reader {
  parse: Parse;
  /** Compiles the calls in a module that uses the API. */
  prepare(program: t.Program, filename: string): void;
  definitions?: Defines;
}

/** An export is the module's own binding, or another module's export. `*` is that module's namespace. */
export type Export = { binding: Binding } | { source: string; name: string; isOrdinary: boolean };

export interface Module {
  filename: string;
  text: string;
  analysis: Analysis;
  exports: Map<string, Export>;
  /** The sources of its `export * from`. */
  stars: string[];
  /** The modules that are evaluated before it, in order. */
  requests: string[];
  commonJs?: CommonJs;
}

export const READABLE = /\.(json|[cm]?[jt]s|[jt]sx)$/;
const MAX_CACHED = 2_000;
/** A file's text on disk, the text that the host loads in its place, and the host's syntax for it. */
export interface Source {
  filename: string;
  onDisk: string;
  text: string;
  syntax: Syntax;
}

/** By parser, since Babel versions differ in their node shapes. */
const caches = new WeakMap<Parse, Map<string, { source: Source; module: Module | undefined }>>();

/** Nothing if the text does not parse, or is no module or JSON. */
export function readModule(source: Source, reader: Reader): Module | undefined {
  const { filename, onDisk, text, syntax } = source;
  const definitions = definitionsIn(text, reader.definitions ?? new Map());
  const key = JSON.stringify([filename, text === onDisk, syntax, [...definitions]]);
  const cache = caches.get(reader.parse) ?? new Map<string, { source: Source; module: Module | undefined }>();
  let entry = cache.get(key);
  if (entry?.source.text !== text || entry.source.onDisk !== onDisk)
    entry = { source, module: parseModule(source, { ...reader, definitions }) };
  cache.delete(key);
  caches.set(reader.parse, cache.set(key, entry));
  if (cache.size > MAX_CACHED) cache.delete(cache.keys().next().value as string);
  return entry.module;
}

/** Parses a file with the host's Babel and none of its config. */
export function parseFile(
  parse: Parse,
  filename: string,
  text: string,
  syntax: Syntax,
  sourceType: 'module' | 'script' = 'module',
): t.File {
  const options = { filename, configFile: false, babelrc: false, browserslistConfigFile: false } as const;
  const attempt = (code: string, parserOpts: object): t.File =>
    parse(code, {
      ...options,
      sourceType,
      parserOpts: { ...parserOpts, sourceFilename: filename },
    }) as t.File;
  return parseSource(attempt, filename, text, syntax);
}

function parseModule(source: Source, reader: Reader): Module | undefined {
  return parseEsModule(source, reader) ?? parseCommonJs(source, reader);
}

function parseCommonJs({ filename, text, syntax }: Source, reader: Reader): Module | undefined {
  if (!/\bexports\b/.test(text) || !/\.c?[jt]sx?$/.test(filename) || followsNode({ filename })) return undefined;
  let program: t.Program;
  try {
    ({ program } = parseFile(reader.parse, filename, text, syntax, 'script'));
  } catch {
    return undefined;
  }
  if (program.body.some(({ type }) => /^TS(Export|Import)/.test(type))) return undefined;
  settle(program, filename, text, reader);
  const commonJs = readAsCommonJs(program, filename);
  return commonJs && { filename, text, commonJs, ...listExports(analyse(program, filename)) };
}

function parseEsModule({ filename, onDisk, text, syntax }: Source, reader: Reader): Module | undefined {
  const isJson = filename.endsWith('.json');
  if (!isJson && !/\b(import|export)\b/.test(text)) return undefined;
  const json = text.replace(/^\uFEFF/, '');
  let program: t.Program;
  try {
    if (isJson) JSON.parse(json);
    ({ program } = parseFile(reader.parse, filename, isJson ? `(${json})` : text, syntax));
  } catch {
    return undefined;
  }
  if (isJson) readAsJson(program);
  if (!program.body.some(({ type }) => /^(Import|Export)/.test(type))) return undefined;
  if (!isJson) settle(program, filename, text, reader);
  nameDefaultExport(program);
  readCompiledNamespaces(program);
  // Where the host only blanked some code, positions still fit the text that its author knows.
  return { filename, text: text.length === onDisk.length ? onDisk : text, ...listExports(analyse(program, filename)) };
}

/** Does to a module what the build is going to do to it. */
function settle(program: t.Program, filename: string, text: string, { prepare, definitions }: Reader): void {
  if (definitions) replaceDefined(program, filename, definitions);
  if (text.includes(KEPT_PROMISE)) readKeptPromises(program, filename);
  if (text.includes('babel-plugin-specialize/')) prepare(program, filename);
}

/** `with { type: 'text' }` and `import source` do not mean the module's code. */
export function isOrdinary(node: { phase?: unknown; attributes?: t.ImportAttribute[] | null }): boolean {
  return !node.phase && !node.attributes?.some(({ value }) => value.value !== 'json');
}

/** In JSON `__proto__` is a key like any other. Bundlers also export each top-level member by name. */
function readAsJson(program: t.Program): void {
  walk(
    program,
    (node) => void (node.type === 'ObjectProperty' && staticKey(node) === '__proto__' && (node.computed = true)),
  );
  const { expression: declaration } = program.body[0] as t.ExpressionStatement;
  program.body = [{ type: 'ExportDefaultDeclaration', declaration }];
  if (declaration.type !== 'ObjectExpression') return;
  const members = new Map(
    declaration.properties.map((item) => [
      staticKey(item as t.ObjectProperty),
      (item as t.ObjectProperty).value as t.Expression,
    ]),
  );
  for (const [key, value] of members) {
    if (!key || key === 'default' || /^(Object|Array)Expression$/.test(value.type)) continue;
    program.body.push({
      type: 'ExportNamedDeclaration',
      specifiers: [],
      declaration: b.declaration('const', b.name(key), b.copy(value)),
    });
  }
}

/** Gives `export default <expression>` the binding that the specification gives it. */
function nameDefaultExport(program: t.Program): void {
  const index = program.body.findIndex(({ type }) => type === 'ExportDefaultDeclaration');
  const node = program.body[index];
  if (node?.type !== 'ExportDefaultDeclaration' || isTypeOnly(node.declaration)) return;
  const { declaration } = node;
  if (declaration.type === 'FunctionDeclaration' || declaration.type === 'ClassDeclaration')
    declaration.id ??= at(declaration, b.name(DEFAULT));
  else {
    const constant = b.declaration('const', at(declaration, b.name(DEFAULT)), declaration as t.Expression);
    at(declaration, constant.declarations[0] as t.Node);
    program.body[index] = { ...node, type: 'ExportNamedDeclaration', specifiers: [], declaration: constant };
  }
}

function listExports(analysis: Analysis): Omit<Module, 'filename' | 'text'> {
  const exports = new Map<string, Export>();
  const stars: string[] = [];
  const requests: string[] = [];
  const own = (id: t.Node | null | undefined, name?: string): void => {
    const binding = id && analysis.bindings.get(id);
    if (binding) exports.set(name ?? (binding.name === DEFAULT ? 'default' : binding.name), { binding });
  };
  for (const node of analysis.program.body) {
    if (isTypeOnly(node)) continue;
    if ('source' in node && node.source && !isElided(node, analysis)) requests.push(node.source.value);
    if (node.type === 'ExportAllDeclaration' && isOrdinary(node)) stars.push(node.source.value);
    else if (node.type === 'ExportDefaultDeclaration')
      own('id' in node.declaration ? node.declaration.id : undefined, 'default');
    if (node.type !== 'ExportNamedDeclaration') continue;
    const { declaration, source } = node;
    if (declaration?.type === 'VariableDeclaration')
      for (const { id } of declaration.declarations) for (const name of targetsOf(id)) own(name);
    else if (declaration && 'id' in declaration) own(declaration.id);
    for (const item of node.specifiers.filter((specifier) => !isTypeOnly(specifier))) {
      const name =
        item.type === 'ExportSpecifier'
          ? nameOf(item.local)
          : item.type === 'ExportNamespaceSpecifier'
            ? '*'
            : 'default';
      if (source) exports.set(nameOf(item.exported), { source: source.value, name, isOrdinary: isOrdinary(node) });
      else if (item.type === 'ExportSpecifier') own(item.local, nameOf(item.exported));
    }
  }
  return { analysis, exports, stars, requests };
}

/** TypeScript drops an import that is used only for its types. */
function isElided(node: t.Statement, analysis: Analysis): boolean {
  if (
    node.type !== 'ImportDeclaration' ||
    node.specifiers.length === 0 ||
    !/\.[cm]?tsx?$/.test(analysis.filename ?? '')
  )
    return false;
  return node.specifiers.every(({ local }) => !analysis.bindings.get(local)?.references.length);
}

/** Where an imported name comes from. */
export function originOf(binding: Binding): { declaration: t.ImportDeclaration; source: string; name: string } {
  const specifier = binding.declarations[0] as t.ImportDeclaration['specifiers'][number];
  const declaration = binding.scope.analysis.parents.get(specifier) as t.ImportDeclaration;
  const name =
    specifier.type === 'ImportSpecifier'
      ? nameOf(specifier.imported)
      : specifier.type === 'ImportDefaultSpecifier'
        ? 'default'
        : '*';
  return { declaration, source: declaration.source.value, name };
}
