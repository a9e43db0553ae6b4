/**
 * Which top-level declarations only the calls of the API can lead to.
 *
 *     class Shape { ... }                            // enclosed: only `unit` mentions it,
 *     const unit = new Shape(1);                     // and only the call mentions `unit`
 *     export const area = specialize(measure, unit);
 *
 * All that ever runs of such code is run by an initializer or by a variant, and the evaluator walks both. So it sees
 * every use, where a search of the source would lose track.
 */
import type { types as t } from '@babel/core';
import { isFunction, unwrap } from '../syntax/shapes';
import { someNode } from '../syntax/tree';
import { sequelOf } from './fillers';
import { isConstant, type Analysis, type Binding } from './scope';

export class Enclosure {
  /** For each declaration, those that it mentions and those that mention it. */
  private readonly needs = new Map<t.Node, Set<t.Node>>();
  private readonly users = new Map<t.Node, Set<t.Node>>();
  private readonly names = new Map<t.Node, Binding[]>();
  private readonly filled = new Map<t.Node, t.Node>();
  private positions: Map<t.Node, number> | undefined;
  private readonly open: Set<t.Node>;

  /** `calls` are those that are being compiled. */
  constructor(
    readonly analysis: Analysis,
    private readonly calls: ReadonlySet<t.Node>,
  ) {
    const exposed: t.Node[] = [];
    for (const binding of analysis.root.bindings.values()) {
      const [node, other] = binding.declarations;
      if (!node || !this.isTopLevel(node)) continue;
      this.names.set(node, [...(this.names.get(node) ?? []), binding]);
      for (const filler of sequelOf(binding)) this.filled.set(filler, node);
      if (binding.exported || analysis.root.watched || other || binding.isImplied || isFactory(binding))
        exposed.push(node);
      // What is assigned to it later is not part of its declaration.
      if (!isConstant(binding) && binding.kind !== 'let') exposed.push(node);
    }
    for (const [node, names] of this.names) {
      for (const reference of names.flatMap(({ references }) => references)) {
        const user = this.ownerOf(reference);
        if (!user || analysis.scopeAround(reference).isUncertain()) exposed.push(node);
        else if (!calls.has(user)) {
          this.needs.set(user, (this.needs.get(user) ?? new Set<t.Node>()).add(node));
          this.users.set(node, (this.users.get(node) ?? new Set<t.Node>()).add(user));
        }
      }
    }
    // `export const size = table.length` gives out only its value, which the evaluator can look at.
    const isResult = (node: t.Node): boolean =>
      node.type === 'VariableDeclarator' &&
      !analysis.root.watched &&
      !!node.init &&
      !someNode(node, (item) => isFunction(item) || calls.has(item) || item.type === 'ClassExpression') &&
      this.namesOf(node).every(
        (name) => name.kind === 'const' && name.declarations.length === 1 && sequelOf(name).length === 0,
      ) &&
      /^(Member|Call|Binary|Unary|Conditional)Expression$|^TemplateLiteral$/.test(unwrap(node.init).type);
    this.open = spread(exposed, new Map([...this.needs].filter(([node]) => !isResult(node))));
  }

  isOpen(declaration: t.Node): boolean {
    return this.open.has(declaration);
  }

  has({ scope, declarations: [node] }: Binding): boolean {
    return scope === this.analysis.root && !!node && this.names.has(node) && !this.open.has(node);
  }

  /** These declarations and all that mention them, however indirectly, in the order of the source. */
  usersOf(declarations: Iterable<t.Node>): t.Node[] {
    return [...spread(declarations, this.users)].sort((x, y) => this.positionOf(x) - this.positionOf(y));
  }

  namesOf(declaration: t.Node): readonly Binding[] {
    return this.names.get(declaration) ?? [];
  }

  positionOf(node: t.Node): number {
    const { analysis } = this;
    const parent = analysis.parents.get(node);
    const within =
      parent?.type === 'VariableDeclaration'
        ? parent.declarations.indexOf(node as t.VariableDeclarator) / parent.declarations.length
        : 0;
    this.positions ??= new Map(analysis.program.body.map((statement, i) => [statement, i]));
    return (this.positions.get(analysis.statementAround(node)) ?? Infinity) + within;
  }

  private isTopLevel(node: t.Node): boolean {
    const { parents, program } = this.analysis;
    const statement = node.type === 'VariableDeclarator' ? this.analysis.statementAround(node) : node;
    return (
      /^(VariableDeclarator|(Class|Function)Declaration)$/.test(node.type) &&
      parents.get(statement) === program &&
      /^(Variable|ExportNamed|Class|Function)Declaration$/.test(statement.type)
    );
  }

  /** The call or declaration that a mention is in. */
  private ownerOf(reference: t.Node): t.Node | undefined {
    let node: t.Node | undefined = reference;
    while (node && !this.calls.has(node) && !this.names.has(node))
      node = this.filled.get(node) ?? this.analysis.parents.get(node);
    return node;
  }
}

function isFactory({ isJsxFactory, mayBeJsxFactory, scope }: Binding): boolean {
  return scope.analysis.hasJsx && !!(isJsxFactory || mayBeJsxFactory);
}

function spread(start: Iterable<t.Node>, edges: ReadonlyMap<t.Node, ReadonlySet<t.Node>>): Set<t.Node> {
  const reached = new Set(start);
  for (const node of reached) for (const next of edges.get(node) ?? []) reached.add(next);
  return reached;
}
