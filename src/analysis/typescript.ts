/** The names that TypeScript brings into a scope, or into its output, without an ordinary declaration or mention. */
import type { types as t } from '@babel/core';
import { isFunction, isMember, targetsOf } from '../syntax/shapes';
import { fieldsOf, hostTypes } from '../syntax/tree';
import { initOf, type Binding, type Scope } from './scope';

/** All the declarations of one namespace. What any of them exports is in scope in the others. */
class Namespace {
  readonly exports = new Set<string>();
  readonly inner = new Map<string, Namespace>();

  child(name: string): Namespace {
    const child = this.inner.get(name) ?? new Namespace();
    this.inner.set(name, child);
    return child;
  }
}

export class Namespaces {
  private readonly entered = new Map<Scope, Namespace>();
  private readonly names = new Map<Scope, Binding>();
  /** For each scope, the namespaces that it declares and does not export. */
  private readonly locals = new Map<Scope, Namespace>();

  /** Gives the namespace for each part of the dotted name. */
  declare(node: t.TSModuleDeclaration, scope: Scope): Namespace[] {
    const isExported = scope.analysis.parents.get(node)?.type === 'ExportNamedDeclaration';
    if (!this.locals.has(scope)) this.locals.set(scope, new Namespace());
    let namespace = (isExported && this.entered.get(scope)) || (this.locals.get(scope) as Namespace);
    const { ids, block } = partsOf(node);
    const levels = ids.map(({ name }, i) => {
      if (i > 0) namespace.exports.add(name);
      return (namespace = namespace.child(name));
    });
    for (const statement of block?.body ?? []) {
      const isPublic = node.declare || ('isExport' in statement && statement.isExport);
      const declaration = statement.type === 'ExportNamedDeclaration' ? statement.declaration : isPublic && statement;
      if (!declaration || /^TS(TypeAlias|Interface)Declaration$/.test(declaration.type)) continue;
      for (const name of declaredNames(declaration)) namespace.exports.add(name);
    }
    return levels;
  }

  enter(scope: Scope, namespace: Namespace | undefined, name: Binding): void {
    if (namespace) this.entered.set(scope, namespace);
    this.names.set(scope, name);
  }

  /**
   * What a namespace exports is a property of it. It is as good as a variable only if it is declared constant, the
   * namespace is only read from, and it is no function that could tell its `this`.
   */
  isSteady(binding: Binding): boolean {
    if (binding.kind !== 'const') return binding.kind === 'enum' || binding.kind === 'function';
    const { analysis } = binding.scope;
    const isRead = (node: t.Node): boolean => {
      const { parent } = analysis.usage(node);
      return isMember(parent)
        ? !analysis.isTarget(parent)
        : /^(Export|TSQualified|VariableDeclarator)/.test(parent.type);
    };
    const self = analysis.scopes.get(initOf(binding) as t.Node)?.bindings.get('this');
    return !self?.references.length && !!this.names.get(binding.scope)?.references.every(isRead);
  }

  sharedNames(): [Scope, string][] {
    return [...this.entered].flatMap(([scope, { exports }]) =>
      [...exports].map((name): [Scope, string] => [scope, name]),
    );
  }
}

/** Babel 7 nests the parts of a dotted name as declarations, and Babel 8 keeps them in the name. */
export function partsOf(node: t.TSModuleDeclaration): { ids: t.Identifier[]; block: t.TSModuleBlock | undefined } {
  const flatten = (id: t.Node): t.Identifier[] =>
    id.type === 'TSQualifiedName' ? [...flatten(id.left), id.right] : id.type === 'Identifier' ? [id] : [];
  const rest = node.body?.type === 'TSModuleDeclaration' ? partsOf(node.body) : { ids: [], block: node.body };
  return { ids: [...flatten(node.id), ...rest.ids], block: rest.block ?? undefined };
}

export function declaredNames(node: t.Node): string[] {
  let ids: t.Node[] = 'id' in node && node.id ? [node.id] : [];
  if (node.type === 'VariableDeclaration') ids = node.declarations.flatMap(({ id }) => targetsOf(id));
  else if (node.type === 'ImportDeclaration') ids = node.specifiers.map(({ local }) => local);
  else if (node.type === 'TSModuleDeclaration') ids = partsOf(node).ids.slice(0, 1);
  return ids.flatMap((id) => (id.type === 'Identifier' ? id.name : []));
}

/** The names in the signature of a class member. */
export function namesInTypes(member: t.Node): string[] {
  const names: string[] = [];
  const { typeAnnotation, returnType } = fieldsOf(member);
  for (const part of [typeAnnotation, returnType, ...(isFunction(member) ? member.params : [])]) {
    hostTypes().traverseFast(part as t.Node | undefined, (node) => {
      let name = node.type === 'TSTypeReference' ? node.typeName : undefined;
      while (name?.type === 'TSQualifiedName') name = name.left;
      if (name) names.push(name.name);
    });
  }
  return names;
}
