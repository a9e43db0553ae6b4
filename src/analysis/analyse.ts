/** Builds the scopes of a file, and ties each mention of a name to its binding. */
import type { types as t } from '@babel/core';
import {
  declarationIn,
  enumMembers,
  hasUseStrict,
  isDescribed,
  isField,
  isFunction,
  isTypeOnly,
  nameOf,
  paramsOf,
  targetsOf,
  unwrap,
} from '../syntax/shapes';
import { forEachChild } from '../syntax/tree';
import { callsRune } from './compilers';
import { findJsxFactories, isComponentName } from './jsx';
import { Analysis, Scope, type Binding, type BindingKind, type ScopeKind } from './scope';
import { declaredNames, namesInTypes, Namespaces, partsOf } from './typescript';

interface Mention {
  node: t.Node;
  name: string;
  scope: Scope;
  writes: boolean;
}

export function analyse(program: t.Program, filename?: string): Analysis {
  const analysis = new Analysis(program, filename);
  new Analyser(analysis).run();
  return analysis;
}

class Analyser {
  private scope: Scope;
  private readonly mentions: Mention[] = [];
  private readonly blockFunctions: Binding[] = [];
  private readonly elements = new Map<t.Node, Scope>();
  private readonly exports: t.Node[] = [];
  private readonly implied: [name: string, scope: Scope][] = [];
  private readonly namespaces = new Namespaces();

  constructor(private readonly analysis: Analysis) {
    this.scope = analysis.root;
  }

  run(): void {
    const { program, root, bindings, names } = this.analysis;
    root.strict = program.sourceType === 'module' || hasUseStrict(program);
    this.declareContext();
    forEachChild(program, this.visit);
    for (const binding of this.blockFunctions) this.hoist(binding);
    for (const [scope, name] of this.namespaces.sharedNames()) {
      if (scope.bindings.has(name)) continue;
      this.bind(name, 'other', scope);
      // Babel does not merge namespaces, and means the outer one.
      if (scope.parent) this.implied.push([name, scope.parent]);
    }
    for (const { node, name, scope, writes } of this.mentions) {
      names.add(name);
      const binding = scope.lookup(name);
      if (!binding && node.type === 'Identifier') this.analysis.globals.push(node);
      if (!binding) continue;
      bindings.set(node, binding);
      binding.references.push(node);
      if (writes) binding.writes.push(node);
      if (scope.owner !== binding.scope.owner) binding.captured = true;
    }
    for (const [name, scope] of this.implied) Object.assign(scope.lookup(name) ?? {}, { isImplied: true });
    if (this.elements.size > 0) findJsxFactories(this.analysis, this.elements);
    for (const node of this.exports) {
      const binding = bindings.get(node);
      if (!binding) continue;
      binding.exported = true;
      if (binding.scope !== root && !this.namespaces.isSteady(binding)) binding.writes.push(node);
    }
  }

  private readonly visit = (node: t.Node, parent: t.Node): void => {
    this.analysis.parents.set(node, parent);
    switch (node.type) {
      case 'Identifier':
        return this.mention(node, node.name);
      case 'ThisExpression':
      case 'Super':
        return this.mention(node, 'this');
      case 'MetaProperty':
        return node.meta.name === 'new' ? this.mention(node, 'this') : void this.analysis.globals.push(node);
      case 'PrivateName':
        return this.mention(node, `#${node.id.name}`);
      case 'MemberExpression':
      case 'OptionalMemberExpression':
        this.visit(node.object, node);
        if (node.computed || node.property.type === 'PrivateName') this.visit(node.property, node);
        return;
      case 'ObjectProperty':
        this.visitKey(node);
        return this.visit(node.value, node);
      case 'AssignmentExpression':
        this.pattern(node.left, node);
        return this.visit(node.right, node);
      case 'UpdateExpression':
        return this.pattern(node.argument, node);
      case 'CallExpression':
        this.noteEval(node);
        if (node.callee.type === 'Identifier' && node.callee.name === 'require') this.analysis.requires.push(node);
        return forEachChild(node, this.visit);
      case 'LabeledStatement':
        return this.visit(node.body, node);
      case 'BreakStatement':
      case 'ContinueStatement':
        return;
      case 'BlockStatement':
      case 'ForStatement':
        return this.within('block', node, () => forEachChild(node, this.visit));
      case 'ForInStatement':
      case 'ForOfStatement':
        return this.within('block', node, () => {
          if (node.left.type === 'VariableDeclaration') this.visit(node.left, node);
          else this.pattern(node.left, node);
          this.visit(node.right, node);
          this.visit(node.body, node);
        });
      case 'SwitchStatement':
        this.visit(node.discriminant, node);
        return this.within('block', node, () => node.cases.forEach((item) => this.visit(item, node)));
      case 'CatchClause':
        return this.within('block', node, () => {
          if (node.param) this.pattern(node.param, node, (id) => this.declare(id, 'let', node));
          this.visit(node.body, node);
        });
      case 'WithStatement':
        this.visit(node.object, node);
        return this.within('block', node, () => {
          this.scope.porous = true;
          this.visit(node.body, node);
        });
      case 'JSXOpeningElement':
      case 'JSXClosingElement':
        if (node.type === 'JSXOpeningElement') this.elements.set(node, this.scope);
        this.visitTag(node.name, node);
        if (node.type === 'JSXOpeningElement') node.attributes.forEach((item) => this.visit(item, node));
        return;
      case 'JSXOpeningFragment':
        return void this.elements.set(node, this.scope);
      default:
        return isTypeOnly(node) ? this.visitType(node) : this.visitDeclaration(node);
    }
  };

  /** A type has no binding, but new code must not take its name. */
  private visitType(node: t.Node): void {
    const inner = declarationIn(node);
    for (const name of declaredNames(inner)) this.analysis.names.add(name);
    if (inner.type === 'TSModuleDeclaration') this.namespaces.declare(inner, this.scope);
  }

  /** `namespace A.B {}` is `namespace A { export namespace B {} }`. */
  private visitNamespace(node: t.TSModuleDeclaration): void {
    const { ids, block } = partsOf(node);
    const outer = this.scope;
    const levels = this.namespaces.declare(node, outer);
    ids.forEach((id, i) => {
      const binding = this.declare(id, 'other', node);
      this.scope = this.open('body', i === ids.length - 1 && block ? block : id);
      this.namespaces.enter(this.scope, levels[i], binding);
    });
    if (block) {
      this.analysis.parents.set(block, node);
      forEachChild(block, this.visit);
    }
    this.scope = outer;
  }

  private visitDeclaration(node: t.Node): void {
    if (isFunction(node)) return this.visitFunction(node);
    if (isField(node)) {
      this.visitKey(node);
      return this.within('function', node, () => {
        this.declareContext();
        if (node.value) this.visit(node.value, node);
      });
    }
    switch (node.type) {
      case 'VariableDeclaration':
        return node.declarations.forEach((item) => this.visitDeclarator(item, node));
      case 'ClassDeclaration':
      case 'ClassExpression':
        return this.visitClass(node);
      case 'StaticBlock':
        return this.within('function', node, () => {
          this.declareContext();
          forEachChild(node, this.visit);
        });
      case 'ImportDeclaration':
        for (const item of node.specifiers) {
          this.analysis.parents.set(item, node);
          if (isTypeOnly(item)) this.analysis.names.add(item.local.name);
          else this.declare(item.local, 'import', item);
        }
        return;
      case 'ExportNamedDeclaration':
        return this.visitExport(node);
      case 'ExportDefaultDeclaration':
        this.visit(node.declaration, node);
        return this.markExported(node.declaration);
      case 'TSEnumDeclaration':
        this.declare(node.id, 'enum', node);
        return this.within('block', node, () => {
          for (const item of enumMembers(node)) {
            this.analysis.parents.set(item, node);
            this.bind(nameOf(item.id), 'other', this.scope).declarations.push(item);
            if (item.initializer) this.visit(item.initializer, item);
          }
        });
      case 'TSModuleDeclaration':
        return this.visitNamespace(node);
      case 'TSImportEqualsDeclaration':
        this.declare(node.id, 'other', node);
        return this.visit(node.moduleReference, node);
      case 'TSQualifiedName':
        return this.visit(node.left, node);
      case 'EnumDeclaration':
        return void this.declare(node.id, 'other', node);
      default:
        forEachChild(node, this.visit);
    }
  }

  private visitDeclarator(node: t.VariableDeclarator, parent: t.VariableDeclaration): void {
    this.analysis.parents.set(node, parent);
    const { kind } = parent;
    this.pattern(node.id, node, (id) => {
      if (node.init && callsRune(node.init, this.analysis.filename)) return void this.declare(id, 'other', node);
      if (kind !== 'var') return void this.declare(id, kind === 'let' || kind === 'const' ? kind : 'other', node);
      const binding = this.declare(id, 'var', node, this.varScope(this.scope));
      // In `catch (e) { var e = 1 }` the initializer assigns to the catch parameter.
      if (this.scope.lookup(id.name) === binding) return;
      this.mention(id, id.name, true);
      binding.writes.push(id);
    });
    if (node.init) this.visit(node.init, node);
  }

  private visitFunction(node: t.Function): void {
    if (node.type === 'FunctionDeclaration' && node.id) {
      const binding = this.declare(node.id, 'function', node);
      const plain = !node.async && !node.generator;
      if (plain && !this.scope.strict && this.scope.kind === 'block') this.blockFunctions.push(binding);
      if (this.analysis.parents.get(node)?.type === 'IfStatement') binding.writes.push(node);
    }
    if ('key' in node) this.visitKey(node);
    const outer = this.scope;
    if (node.type === 'FunctionExpression' && node.id) {
      this.scope = this.open('block', node.id);
      this.declare(node.id, 'self', node);
    }
    this.within('function', node, () => {
      this.scope.strict ||= hasUseStrict(node.body);
      if (node.type !== 'ArrowFunctionExpression') this.declareContext();
      for (const param of paramsOf(node)) this.pattern(param, node, (id) => this.declareParameter(id, param));
      const { body } = node;
      if (body.type !== 'BlockStatement') return this.visit(body, node);
      this.analysis.parents.set(body, node);
      this.within('body', body, () => forEachChild(body, this.visit));
    });
    this.scope = outer;
  }

  /** In sloppy `function (_, _) {}` the name means the last one. Each earlier one is a variable that nothing can name. */
  private declareParameter(id: t.Identifier, param: t.Node): void {
    const { bindings } = this.scope;
    const earlier = bindings.get(id.name);
    if (earlier?.kind === 'param') bindings.set(`${id.name} ${bindings.size}`, earlier).delete(id.name);
    this.declare(id, 'param', param);
  }

  private visitClass(node: t.Class): void {
    if (node.type === 'ClassDeclaration' && node.id) this.declare(node.id, 'class', node);
    node.decorators?.forEach((item) => this.visit(item, node));
    this.within('block', node, () => {
      this.scope.strict = true;
      if (node.id) this.bind(node.id.name, 'self', this.scope).declarations.push(node);
      for (const item of node.body.body) {
        if (isDescribed(item, node)) for (const name of namesInTypes(item)) this.implied.push([name, this.scope]);
        if ('key' in item && item.key.type === 'PrivateName') this.bind(`#${item.key.id.name}`, 'context', this.scope);
      }
      if (node.superClass) this.visit(node.superClass, node);
      this.visit(node.body, node);
    });
  }

  private visitKey(node: t.Method | t.Property): void {
    node.decorators?.forEach((item) => this.visit(item, node));
    if (('computed' in node && node.computed) || node.key.type === 'PrivateName') this.visit(node.key, node);
  }

  private visitTag(node: t.JSXOpeningElement['name'], parent: t.Node): void {
    this.analysis.parents.set(node, parent);
    if (node.type === 'JSXMemberExpression') this.visitTag(node.object, node);
    else if (node.type === 'JSXIdentifier' && isComponentName(node, parent)) this.mention(node, node.name);
  }

  private visitExport(node: t.ExportNamedDeclaration): void {
    if (node.declaration) {
      this.visit(node.declaration, node);
      this.markExported(node.declaration);
    }
    if (node.source) return;
    for (const item of node.specifiers) {
      if (item.type !== 'ExportSpecifier' || isTypeOnly(item)) continue;
      this.analysis.parents.set(item, node);
      this.visit(item.local, item);
      this.exports.push(item.local);
    }
  }

  private markExported(node: t.Node): void {
    if (node.type === 'VariableDeclaration') for (const { id } of node.declarations) targetsOf(id, this.exports);
    else if ('id' in node && node.id) this.exports.push(node.id);
  }

  /** Walks a pattern, declaring its names if `declare` is given and assigning to them if not. */
  private pattern(node: t.Node, parent: t.Node, declare?: (id: t.Identifier) => void): void {
    this.analysis.parents.set(node, parent);
    if ('decorators' in node && node.decorators) {
      // The decorators of a parameter run outside its function.
      const inner = this.scope;
      this.scope = inner.parent ?? inner;
      node.decorators.forEach((item) => this.visit(item, node));
      this.scope = inner;
    }
    switch (node.type) {
      case 'Identifier':
        return declare ? declare(node) : this.mention(node, node.name, true);
      case 'ObjectProperty':
        if (node.computed) this.visit(node.key, node);
        return this.pattern(node.value, node, declare);
      case 'AssignmentPattern':
        this.pattern(node.left, node, declare);
        return this.visit(node.right, node);
      case 'MemberExpression':
      case 'OptionalMemberExpression':
      case 'CallExpression':
      case 'Decorator':
        return this.visit(node, parent);
      default:
        forEachChild(node, (child) => child.type === 'Decorator' || this.pattern(child, node, declare));
    }
  }

  private noteEval(node: t.CallExpression): void {
    const callee = unwrap(node.callee);
    if (callee.type !== 'Identifier' || callee.name !== 'eval') return;
    if (!this.scope.strict && this.scope.owner.parent) this.scope.owner.porous = true;
    for (let scope: Scope | undefined = this.scope; scope; scope = scope.parent) scope.watched ??= node;
  }

  /** Annex B: a sloppy block-level function is also a `var`, unless that would clash with another declaration. */
  private hoist(binding: Binding): void {
    const top = this.varScope(binding.scope);
    for (let scope = binding.scope.parent; scope && scope.owner === top.owner; scope = scope.parent) {
      const other = scope.bindings.get(binding.name);
      const isCatch = scope.node.type === 'CatchClause' && scope.node.param?.type === 'Identifier';
      if (other && !isCatch && other.kind !== 'var' && !(other.kind === 'function' && scope === top)) return;
    }
    binding.hoistsTo = this.bind(binding.name, 'var', top);
    binding.hoistsTo.writes.push(...binding.declarations);
  }

  private varScope(from: Scope): Scope {
    return from.kind === 'block' && from.parent ? this.varScope(from.parent) : from;
  }

  private declare(id: t.Identifier, kind: BindingKind, declaration: t.Node, scope = this.scope): Binding {
    const outer = scope.kind === 'body' && scope.parent?.kind === 'function' ? scope.parent : undefined;
    const param = outer?.bindings.get(id.name);
    // Without expressions among the parameters, `var a` is the parameter `a`.
    const merges = param && kind === 'var' && outer && isFunction(outer.node) && outer.node.params.every(isPlainParam);
    const binding = merges && !scope.bindings.has(id.name) ? param : this.bind(id.name, kind, scope);
    if (param && kind === 'var' && binding !== param && binding.kind === 'var') binding.copies = param;
    if (kind === 'function' && binding.kind === 'var') binding.kind = 'function';
    if (binding.copies || binding.kind === 'context') binding.writes.push(id);
    binding.declarations.push(declaration);
    this.analysis.bindings.set(id, binding);
    return binding;
  }

  private bind(name: string, kind: BindingKind, scope: Scope): Binding {
    let binding = scope.bindings.get(name);
    if (!binding || (binding.kind === 'context' && kind !== 'context')) {
      binding = { name, kind, scope, declarations: [], references: [], writes: [], exported: false, captured: false };
      scope.bindings.set(name, binding);
      this.analysis.names.add(name);
    }
    return binding;
  }

  private declareContext(): void {
    this.bind('this', 'context', this.scope);
    this.bind('arguments', 'context', this.scope);
  }

  private mention(node: t.Node, name: string, writes = false): void {
    this.mentions.push({ node, name, scope: this.scope, writes });
  }

  private open(kind: ScopeKind, node: t.Node): Scope {
    const scope = new Scope(kind, node, this.scope, this.analysis);
    this.analysis.scopes.set(node, scope);
    return scope;
  }

  private within(kind: ScopeKind, node: t.Node, body: () => void): void {
    const outer = this.scope;
    this.scope = this.open(kind, node);
    body();
    this.scope = outer;
  }
}

function isPlainParam(param: t.Node): boolean {
  return (param.type === 'RestElement' ? param.argument : param).type === 'Identifier';
}
