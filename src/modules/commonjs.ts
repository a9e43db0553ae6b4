/**
 * Reads a CommonJS or UMD module as the ES module that it amounts to. The tree is never printed.
 *
 *     const { a } = require('./a'); exports.f = function () {};    ->    import { a } from './a'; export const f = ...
 *
 * Only what is assigned once, at the top level, is an export. A module that lets its `exports` out of sight is not read.
 */
import type { types as t } from '@babel/core';
import { analyse } from '../analysis/analyse';
import { functionClassOf } from '../analysis/constructors';
import { namesOf } from '../analysis/functions';
import { memberName } from '../analysis/members';
import { isConstant, type Analysis, type Binding } from '../analysis/scope';
import { isChangedAt } from '../analysis/state';
import * as b from '../residual/build';
import { toBindable, uniqueName } from '../residual/names';
import { at } from '../residual/notes';
import { isFunction, isMember, staticKey, targetsOf, writtenName } from '../syntax/shapes';
import { become, someNode, walk } from '../syntax/tree';
import { WHOLE } from './names';
import { readCompiledNamespaces } from './namespaces';

export interface CommonJs {
  /** It has `__esModule`, so hosts differ on what its default export is. */
  isMarked: boolean;
  /** It assigns `module.exports`, so what is required from it while it loads is not what it exports. */
  isReplaced: boolean;
  /** The top-level names of its source. */
  names: ReadonlySet<string>;
  /** Where its code ends: at what a UMD factory returns, or else at this offset, with `exports` in scope. */
  end: t.Node | number;
}

/** Changes the tree. Nothing if the module cannot be read so. */
export function readAsCommonJs(program: t.Program, filename: string): CommonJs | undefined {
  const factory = factoryOf(program);
  const last = factory?.body.at(-1);
  const returned = last?.type === 'ReturnStatement' ? last.argument : undefined;
  const end = returned ?? (factory ? (factory.end ?? 0) - 1 : (program.end ?? 0));
  if (factory) {
    program.directives.push(...factory.directives);
    program.body = returned
      ? [...factory.body.slice(0, -1), b.statement(b.assign(b.member(b.name('module'), 'exports'), returned))]
      : factory.body;
  }
  program.body = program.body.flatMap(takeApart);
  readCompiledNamespaces(program);
  const conversion = new Conversion(analyse(program, filename));
  return conversion.run()
    ? { isMarked: conversion.isMarked, isReplaced: conversion.isReplaced, names: conversion.names, end }
    : undefined;
}

/** One statement for each declarator, and for each operand of a comma. */
function takeApart(node: t.Statement): t.Statement[] {
  if (node.type === 'VariableDeclaration') return node.declarations.map((item) => ({ ...node, declarations: [item] }));
  if (node.type !== 'ExpressionStatement' || node.expression.type !== 'SequenceExpression') return [node];
  return node.expression.expressions.map(b.statement);
}

function isNamed(node: t.Node | undefined, name: string): boolean {
  return node?.type === 'Identifier' && node.name === name;
}

function isMemberOf(node: t.Node, owner: string, key: string): boolean {
  return isMember(node) && isNamed(node.object, owner) && staticKey(node) === key;
}

/** The body of the factory in `(function (root, factory) { ... module.exports = factory() ... })(this, function () { ... })`. */
function factoryOf({ body }: t.Program): t.BlockStatement | undefined {
  const [only, other] = body.filter(({ type }) => type !== 'EmptyStatement');
  const outer = only?.type === 'ExpressionStatement' && !other ? only.expression : undefined;
  const call = outer?.type === 'UnaryExpression' ? outer.argument : outer;
  const factory = call?.type === 'CallExpression' ? call.arguments.at(-1) : undefined;
  if (call?.type !== 'CallExpression' || !isFunction(call.callee) || factory?.type !== 'FunctionExpression')
    return undefined;
  const [name, [param, more]] = [call.callee.params[call.arguments.length - 1], factory.params];
  if (
    name?.type !== 'Identifier' ||
    more ||
    (param && !isNamed(param, 'exports')) ||
    factory.id ||
    factory.async ||
    factory.generator
  )
    return undefined;
  const isRun = (node: t.Node): boolean =>
    node.type === 'CallExpression' &&
    isNamed(node.callee, name.name) &&
    (param ? isNamed(node.arguments[0], 'exports') : node.arguments.length === 0);
  const isExported = (node: t.Node): boolean =>
    param
      ? isRun(node)
      : node.type === 'AssignmentExpression' && isMemberOf(node.left, 'module', 'exports') && isRun(node.right);
  const returns = factory.body.body.at(-1)?.type === 'ReturnStatement';
  return someNode(call.callee, isExported) && returns === !param ? factory.body : undefined;
}

/** The module that `require('./a')` names. */
export function requiredBy(node: t.Node | null | undefined, analysis: Analysis): t.StringLiteral | undefined {
  if (node?.type !== 'CallExpression' || !isNamed(node.callee, 'require') || analysis.bindings.has(node.callee))
    return undefined;
  const [source, other] = node.arguments;
  return source?.type === 'StringLiteral' && !other ? source : undefined;
}

/** For a top-level name that `require` gives a value: the module, and which of its exports that is. */
export function requirementOf(binding: Binding): { source: t.StringLiteral; name: string } | undefined {
  const { analysis, parent } = binding.scope;
  const [node] = binding.declarations;
  if (parent || node?.type !== 'VariableDeclarator' || !node.init || !isConstant(binding)) return undefined;
  const { id, init } = node;
  const source = requiredBy(
    init.type === 'MemberExpression' && id.type === 'Identifier' ? init.object : init,
    analysis,
  );
  const part =
    init.type === 'MemberExpression'
      ? init
      : id.type === 'ObjectPattern' &&
        id.properties.find((item) => item.type === 'ObjectProperty' && analysis.bindings.get(item.value) === binding);
  const name = part ? memberName(part) : id.type === 'Identifier' ? WHOLE : undefined;
  return source && name !== undefined && analysis.parents.get(analysis.parents.get(node) as t.Node) === analysis.program
    ? { source, name }
    : undefined;
}

class Conversion {
  isMarked = false;
  isReplaced = false;
  readonly names: ReadonlySet<string>;
  private readonly replaced = new Map<t.Node, t.Statement[]>();
  private ownKeys: Set<string | undefined> | undefined;
  private readonly added: t.Statement[] = [];
  /** By key: the assignments to `exports.key`, and its other mentions. */
  private readonly members = new Map<string, { writes: t.Node[]; reads: t.Node[] }>();

  constructor(private readonly analysis: Analysis) {
    this.names = new Set(analysis.root.bindings.keys());
  }

  run(): boolean {
    const { program, root, bindings } = this.analysis;
    const mentions: t.Node[] = [];
    let isPlain = !root.watched && !root.bindings.get('this')?.references.length;
    walk(program, (node) => {
      const isFree = (name: string): boolean =>
        isNamed(node, name) && this.analysis.parents.has(node) && !bindings.has(node);
      const { parent } = isFree('module') || isFree('exports') ? this.analysis.usage(node) : {};
      if (node.type === 'ReturnStatement') isPlain &&= this.analysis.scopeAround(node).owner !== root;
      if (!parent || (parent.type === 'UnaryExpression' && parent.operator === 'typeof')) return;
      if (isFree('exports') || isMemberOf(parent, 'module', 'exports'))
        mentions.push(isFree('exports') ? node : parent);
      else isPlain &&= isMember(parent);
    });
    const whole = mentions.filter((node) => this.analysis.isTarget(node));
    if (
      !isPlain ||
      mentions.length === 0 ||
      !(whole[0] ? this.readWhole(whole[0], mentions) : mentions.every((node) => this.readMention(node)))
    )
      return false;
    for (const [key, uses] of this.members) this.readMember(key, uses);
    for (const statement of program.body) this.readRequire(statement);
    program.body = [...program.body.flatMap((item) => this.replaced.get(item) ?? item), ...this.added];
    return true;
  }

  /** The statement that is nothing but `node`, if that is at the top level. */
  private statementOf(node: t.Node): t.Node | undefined {
    const { parents, program } = this.analysis;
    const statement = parents.get(node);
    return statement?.type === 'ExpressionStatement' && parents.get(statement) === program ? statement : undefined;
  }

  private assignmentOf(target: t.Node): { statement: t.Node; value: t.Expression } | undefined {
    const { parent } = this.analysis.usage(target);
    const statement = this.statementOf(parent);
    return statement && parent.type === 'AssignmentExpression' && parent.operator === '='
      ? { statement, value: parent.right }
      : undefined;
  }

  /** Whether a function that is no class's assigns `this[key]`. With no key: whether it may assign any. */
  private isAssignedByThis(key: string | undefined): boolean {
    const { analysis } = this;
    this.ownKeys ??= new Set(
      [...analysis.scopes.values()].flatMap(({ node: fn, bindings }) => {
        const isMethod =
          isFunction(fn) &&
          !fn.type.startsWith('Class') &&
          !namesOf(fn, analysis).some(functionClassOf) &&
          !someNode(
            analysis.statementAround(fn),
            (node) => node !== fn && memberName(node) === 'prototype' && !analysis.contains(fn, node),
          );
        return (isMethod ? (bindings.get('this')?.references ?? []) : []).flatMap((use) => {
          const { parent } = analysis.usage(use);
          if (isMember(parent)) return analysis.isTarget(parent) ? [staticKey(parent)] : [];
          return parent.type === 'VariableDeclarator' || isChangedAt(use, analysis) ? [undefined] : [];
        });
      }),
    );
    return this.ownKeys.has(key);
  }

  /** Exports a value under these keys, and gives the name that it goes by. */
  private exportAs(keys: readonly string[], value: t.Expression, statement: t.Node): string {
    const { bindings, names } = this.analysis;
    const own = bindings.get(value);
    const [declaration] = own?.declarations ?? [];
    const isAlias =
      own && isConstant(own) && (own.kind === 'function' || (declaration?.start ?? Infinity) < (value.start ?? 0));
    const name = isAlias ? own.name : uniqueName(toBindable(keys[0] ?? '', 'exported'), (item) => !names.has(item));
    names.add(name);
    const constant = at(value, b.declaration('const', at(value, b.name(name)), value));
    at(value, constant.declarations[0] as t.Node);
    this.replaced.set(statement, [...(this.replaced.get(statement) ?? []), ...(isAlias ? [] : [constant])]);
    const specifiers = keys.map((key): t.ExportSpecifier => ({
      type: 'ExportSpecifier',
      local: b.name(name),
      exported: b.quoted(key, ''),
    }));
    this.added.push({ type: 'ExportNamedDeclaration', specifiers });
    return name;
  }

  /** `module.exports = value`. */
  private readWhole(target: t.Node, mentions: readonly t.Node[]): boolean {
    const assignment = isMember(target) ? this.assignmentOf(target) : undefined;
    const others = mentions.filter((node) => node !== target);
    if (
      !assignment ||
      others.some(
        (node) => !isMember(node) || this.analysis.isTarget(node) || (node.start ?? 0) < (assignment.value.start ?? 0),
      )
    )
      return false;
    const { statement, value } = assignment;
    this.isReplaced = true;
    const entries = value.type === 'ObjectExpression' && others.length === 0 ? entriesOf(value) : undefined;
    if (entries && [...entries.keys(), undefined].some((key) => this.isAssignedByThis(key)))
      return this.exportAs([WHOLE], value, statement) !== '';
    for (const [key, item] of entries ?? []) this.exportAs([key], item, statement);
    this.isMarked = someNode(
      this.analysis.program,
      (node) => memberName(node) === '__esModule' || (node.type === 'StringLiteral' && node.value === '__esModule'),
    );
    if (entries) return true;
    const name = this.exportAs([WHOLE], value, statement);
    const owners = new Set([...others, ...(this.analysis.bindings.get(value)?.references ?? [])]);
    for (const owner of owners) {
      const { parent } = this.analysis.usage(owner);
      const [key, method] = [
        memberName(parent),
        isMember(parent) && this.analysis.isTarget(parent) && this.assignmentOf(parent),
      ];
      if (key !== undefined && method && isFunction(method.value))
        this.exportAs([key], at(parent, b.member(b.name(name), key)), this.end());
    }
    for (const node of others) become(node, at(node, b.name(name)));
    return true;
  }

  /** A place after all statements. */
  private end(): t.Node {
    const { body } = this.analysis.program;
    if (body.at(-1)?.type !== 'EmptyStatement') body.push({ type: 'EmptyStatement' });
    return body.at(-1) as t.Node;
  }

  private readMention(node: t.Node): boolean {
    const { child, parent } = this.analysis.usage(node);
    const key = isMember(parent) && parent.object === child ? staticKey(parent) : undefined;
    if (key !== undefined) {
      this.usesOf(key)[this.analysis.isTarget(parent) ? 'writes' : 'reads'].push(parent);
      return true;
    }
    const statement = this.statementOf(parent);
    if (!statement || parent.type !== 'CallExpression') return false;
    const [first, second, descriptor] = parent.arguments;
    // TypeScript's `export * from`.
    const source = writtenName(parent.callee) === '__exportStar' ? requiredBy(first, this.analysis) : undefined;
    if (source) return !!this.replaced.set(statement, [{ type: 'ExportAllDeclaration', source }]);
    if (!isMemberOf(parent.callee, 'Object', 'defineProperty') || first !== child || !second || !descriptor)
      return false;
    if (second.type !== 'StringLiteral') return isMemberOf(second, 'Symbol', 'toStringTag');
    const passed = this.passedOnBy(descriptor);
    this.usesOf(second.value).writes.push(parent);
    if (passed) {
      const specifier: t.ExportSpecifier = { type: 'ExportSpecifier', local: b.name(passed.name), exported: second };
      this.replaced.set(statement, [
        { type: 'ExportNamedDeclaration', source: passed.source, specifiers: [specifier] },
      ]);
    }
    return true;
  }

  private usesOf(key: string): { writes: t.Node[]; reads: t.Node[] } {
    const uses = this.members.get(key) ?? { writes: [], reads: [] };
    this.members.set(key, uses);
    return uses;
  }

  /** `{ get: function () { return other.name; } }`. */
  private passedOnBy(descriptor: t.Node): { source: t.StringLiteral; name: string } | undefined {
    const getter = descriptor.type === 'ObjectExpression' ? entriesOf(descriptor)?.get('get') : undefined;
    const [only, other] = getter?.type === 'FunctionExpression' ? getter.body.body : [];
    const read =
      only?.type === 'ReturnStatement' && !other && only.argument?.type === 'MemberExpression'
        ? only.argument
        : undefined;
    const owner = read && this.analysis.bindings.get(read.object);
    const [required, name] = [owner && requirementOf(owner), read && staticKey(read)];
    return required?.name === WHOLE && name !== undefined ? { source: required.source, name } : undefined;
  }

  private readMember(key: string, { writes, reads }: { writes: t.Node[]; reads: t.Node[] }): void {
    // Compilers start with `exports.a = exports.b = void 0`.
    const isBlank = (node: t.Node): boolean =>
      node.type === 'AssignmentExpression'
        ? isBlank(node.right)
        : node.type === 'UnaryExpression' && node.operator === 'void';
    const [write, other] = writes.filter(
      (node, i) =>
        i > 0 || !isBlank(this.analysis.usage(node).parent) || this.analysis.scopeAround(node) !== this.analysis.root,
    );
    this.isMarked ||= key === '__esModule';
    const assignment =
      write && !other && isMember(write) && key !== '__esModule' ? this.assignmentOf(write) : undefined;
    if (!assignment || this.isAssignedByThis(key) || this.isAssignedByThis(undefined)) return;
    const name = this.exportAs([key], assignment.value, assignment.statement);
    for (const read of reads) {
      const { child, parent } = this.analysis.usage(read);
      const isCallee =
        ('callee' in parent && parent.callee === child && parent.type !== 'NewExpression') ||
        parent.type === 'TaggedTemplateExpression';
      const scope = this.analysis.scopeAround(read);
      const isLater = scope.owner !== this.analysis.root || (read.start ?? 0) > (assignment.value.end ?? Infinity);
      if (!isCallee && isLater && scope.lookup(name) === this.analysis.root.bindings.get(name))
        become(read, at(read, b.name(name)));
    }
  }

  private readRequire(statement: t.Statement): void {
    const { analysis } = this;
    const bare = statement.type === 'ExpressionStatement' ? requiredBy(statement.expression, analysis) : undefined;
    const ids =
      statement.type === 'VariableDeclaration' ? statement.declarations.flatMap(({ id }) => targetsOf(id)) : [];
    const names = ids.flatMap((id) => {
      const binding = analysis.bindings.get(id);
      const required = binding && requirementOf(binding);
      return required ? [{ ...required, local: id as t.Identifier }] : [];
    });
    const source = bare ?? (names.length === ids.length ? names[0]?.source : undefined);
    const specifiers = names.map(({ name, local }): t.ImportSpecifier => ({
      type: 'ImportSpecifier',
      local,
      imported: b.quoted(name, ''),
    }));
    if (source) this.replaced.set(statement, [{ type: 'ImportDeclaration', source, specifiers }]);
  }
}

/** The members of a literal that has only plain keys, with its methods as functions. */
function entriesOf({ properties }: t.ObjectExpression): Map<string, t.Expression> | undefined {
  const entries = new Map<string, t.Expression>();
  for (const item of properties) {
    const key = memberName(item);
    if (key === undefined || key === '__proto__' || entries.has(key) || item.type === 'SpreadElement') return undefined;
    if (item.type === 'ObjectProperty') entries.set(key, item.value as t.Expression);
    else if (item.kind !== 'method' || someNode(item, ({ type }) => type === 'Super')) return undefined;
    else
      entries.set(
        key,
        at(item, { ...b.func(item.params, []), body: item.body, async: item.async, generator: item.generator }),
      );
  }
  return entries;
}
