/**
 * What an expression may be, as far as the source shows: the functions, classes and object literals that reach it.
 * The answer is never known to be complete. It serves to find evidence, such as a write, and not to prove its absence.
 */
import type { types as t } from '@babel/core';
import { isCall, isField, isFunction, isMember, paramsOf, staticKey, unwrap } from '../syntax/shapes';
import { walk } from '../syntax/tree';
import { callersOf } from './functions';
import { memberName, membersOf } from './members';
import type { Analysis, Binding } from './scope';

/** A class stands for its instances too, and a program for its namespace. */
export interface Definition {
  node: t.Node;
  analysis: Analysis;
}

/** What an import means, where other files may be read. */
export type Imported = { kind: 'binding'; binding: Binding } | { kind: 'namespace'; module: Analysis } | undefined;

export interface Imports {
  imported(binding: Binding): Imported;
  exported(module: Analysis, name: string): Imported;
}

const MAX_NODES = 200;

export class Definitions {
  private readonly seen = new Set<t.Node>();

  constructor(private readonly imports: Imports) {}

  /** The functions that run if `callee` is called or constructed. */
  functionsAt(callee: t.Node, analysis: Analysis): { fn: t.Function; analysis: Analysis }[] {
    return this.of(callee, analysis)
      .flatMap((found) => (isFunction(found.node) ? [found] : this.members(found, 'constructor')))
      .flatMap(({ node, analysis: home }) => (isFunction(node) ? [{ fn: node, analysis: home }] : []));
  }

  of(source: t.Node | null | undefined, analysis: Analysis): Definition[] {
    const node = source && unwrap(source);
    if (!node) return [];
    if (isFunction(node) || /^(Class(Declaration|Expression)|ObjectExpression)$/.test(node.type))
      return [{ node, analysis }];
    if (this.seen.has(node) || this.seen.size > MAX_NODES) return [];
    this.seen.add(node);
    const any = (...nodes: t.Node[]): Definition[] => nodes.flatMap((item) => this.of(item, analysis));
    if (node.type === 'NewExpression') return any(node.callee);
    if (node.type === 'ConditionalExpression') return any(node.consequent, node.alternate);
    if (node.type === 'LogicalExpression') return any(node.left, node.right);
    if (node.type === 'ArrayExpression') return any(...node.elements.filter((item) => item !== null));
    if (isCall(node)) return this.functionsAt(node.callee, analysis).flatMap((callee) => this.results(callee));
    if (isMember(node)) {
      const found = any(node.object).flatMap((owner) => this.members(owner, staticKey(node)));
      return found.length > 0 ? found : this.named(memberName(node), analysis);
    }
    const binding = analysis.bindings.get(node);
    const owner = binding?.name === 'this' ? ownerOf(binding.scope.node, analysis) : undefined;
    if (!owner) return binding ? this.ofBinding(binding) : [];
    return node.type === 'Super' && 'superClass' in owner ? this.of(owner.superClass, analysis) : any(owner);
  }

  /** Where the owner is not known, any member of that name in the file will do. */
  named(key: string | undefined, analysis: Analysis): Definition[] {
    return (membersOf(analysis).defined.get(key ?? '') ?? []).flatMap((node) => this.of(node, analysis));
  }

  private results({ fn, analysis }: { fn: t.Function; analysis: Analysis }): Definition[] {
    const results: (t.Node | null | undefined)[] = [fn.body];
    walk(fn.body, (node) => (node.type === 'ReturnStatement' && results.push(node.argument), !isFunction(node)));
    return results.flatMap((node) => this.of(node, analysis));
  }

  private ofBinding(binding: Binding): Definition[] {
    const imported = this.imports.imported(binding);
    if (imported || binding.kind === 'import') return this.ofImport(imported);
    const { analysis, node: fn } = binding.scope;
    const sourcesOf = (node: t.Node): (t.Node | null | undefined)[] => {
      if (node.type === 'VariableDeclarator') {
        const loop = analysis.parents.get(analysis.parents.get(node) as t.Node);
        if (node.id.type === 'ObjectPattern') return membersOf(analysis).defined.get(binding.name) ?? [];
        return [loop?.type === 'ForOfStatement' ? loop.right : node.init];
      }
      if (binding.kind !== 'param' || !isFunction(fn)) return [node];
      const position = paramsOf(fn).findIndex((param) => param === node);
      return callersOf(fn, analysis).calls.map((call) => call.arguments[position]);
    };
    const assigned = binding.writes.map((write) => (analysis.usage(write).parent as t.AssignmentExpression).right);
    return [...binding.declarations.flatMap(sourcesOf), ...assigned].flatMap((node) => this.of(node, analysis));
  }

  private ofImport(imported: Imported): Definition[] {
    if (imported?.kind === 'binding') return this.ofBinding(imported.binding);
    return imported ? [{ node: imported.module.program, analysis: imported.module }] : [];
  }

  /** With no key, all of them. */
  members({ node, analysis }: Definition, key: string | undefined): Definition[] {
    if (node.type === 'Program') return key === undefined ? [] : this.ofImport(this.imports.exported(analysis, key));
    const isClass = node.type === 'ClassDeclaration' || node.type === 'ClassExpression';
    const items: t.Node[] = isClass ? node.body.body : node.type === 'ObjectExpression' ? node.properties : [];
    const own = items
      .filter((item) => 'key' in item && (key === undefined || staticKey(item) === key))
      .flatMap((item) => this.of(item.type === 'ObjectProperty' || isField(item) ? item.value : item, analysis));
    if (own.length > 0 || !isClass) return own;
    return this.of(node.superClass, analysis).flatMap((base) => this.members(base, key));
  }
}

/** The class or object literal that a method or a field is written in. */
function ownerOf(member: t.Node, analysis: Analysis): t.Node | undefined {
  let owner = analysis.parents.get(member);
  if (owner?.type === 'ClassBody' || owner?.type === 'ObjectProperty') owner = analysis.parents.get(owner);
  return owner && /^(Class|ObjectExpression)/.test(owner.type) ? owner : undefined;
}
