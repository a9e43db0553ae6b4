/**
 * Gives every variable its final name, and finds the mentions that cannot reach their variable from where they stand.
 *
 * A variable keeps the name that it asks for unless that would capture a mention passing through its scope.
 */
import type { types as t } from '@babel/core';
import * as b from '../residual/build';
import { capitalize, isBindable, toBindable, uniqueName } from '../residual/names';
import { noteOf, variableOf, type Variable } from '../residual/notes';
import { isField, isFunction, isLoop, isMember, statementsOf, staticKey, targetsOf } from '../syntax/shapes';
import { forEachChild } from '../syntax/tree';

export interface Mention {
  node: t.Node;
  parent: t.Node;
  variable: Variable;
  scope: NameScope;
}

class NameScope {
  readonly declared: Variable[] = [];
  /** Variables of outer scopes that are mentioned in here. */
  readonly through = new Set<Variable>();
  readonly names = new Set<string>();
  readonly varScope: NameScope;

  constructor(
    readonly node: t.Node,
    readonly parent: NameScope | undefined,
    /** A `body` may not reuse the names of its parameters. A `frame` has a `this` of its own. */
    readonly kind: 'block' | 'body' | 'frame' | 'handler',
  ) {
    this.varScope = kind === 'body' || node.type === 'StaticBlock' || !parent ? this : parent.varScope;
  }

  /** The nodes that have a scope around this one, from the inside out. */
  nodes(): t.Node[] {
    return [this.node, ...(this.parent?.nodes() ?? [])];
  }

  isIn(node: t.Node): boolean {
    return this.node === node || (this.parent?.isIn(node) ?? false);
  }
}

export class Hygiene {
  readonly mentions: Mention[] = [];
  /** Mentions of variables declared outside the code, which its surroundings must provide. */
  readonly free: Mention[] = [];
  readonly unreachable: Mention[] = [];
  private readonly scopes: NameScope[] = [];
  private readonly homes = new Map<Variable, NameScope>();
  private readonly initializers = new Map<Variable, t.Node>();
  private readonly functions = new Set<Variable>();
  /** Names that a variable must not take, because it is mentioned where they are declared. */
  private readonly avoid = new Map<Variable, Set<string>[]>();

  hasJsx = false;

  constructor(root: t.BlockStatement) {
    this.visit(root, root, undefined);
    for (const mention of this.mentions) this.resolve(mention);
  }

  private open(node: t.Node, parent: NameScope | undefined, kind: NameScope['kind']): NameScope {
    const scope = new NameScope(node, parent, kind);
    this.scopes.push(scope);
    return scope;
  }

  private declare(pattern: t.Node, scope: NameScope): void {
    for (const id of targetsOf(pattern)) this.declareVariable(variableOf(id), scope);
  }

  private declareVariable(variable: Variable | undefined, scope: NameScope): void {
    if (!variable || this.homes.has(variable)) return;
    this.homes.set(variable, scope);
    scope.declared.push(variable);
  }

  private visit(node: t.Node, parent: t.Node, outer: NameScope | undefined): void {
    let scope = outer ?? this.open(node, undefined, 'block');
    const { variable, privates, factories } = noteOf(node);
    if (variable) this.mentions.push({ node, parent, variable, scope });
    this.hasJsx ||= !!factories;
    for (const factory of factories ?? []) this.visit(factory, node, scope);
    if (isFunction(node) || isField(node) || node.type === 'StaticBlock') return this.visitFrame(node, scope);
    if (node.type === 'VariableDeclaration') {
      for (const { id, init } of node.declarations) {
        this.declare(id, node.kind === 'var' ? scope.varScope : scope);
        const declared = variableOf(id);
        if (declared && init) this.initializers.set(declared, init);
      }
    } else if (node.type === 'TSEnumDeclaration') this.declare(node.id, scope);
    else if (node.type === 'ClassExpression') {
      scope = this.open(node, scope, 'block');
      if (node.id) this.declare(node.id, scope);
      for (const name of privates ?? []) this.declareVariable(name, scope);
    } else if (node.type === 'CatchClause') {
      scope = this.open(node, scope, 'block');
      if (node.param) this.declare(node.param, scope);
    } else if (node.type === 'SwitchStatement') {
      this.visit(node.discriminant, node, scope);
      const inner = this.open(node, scope, 'block');
      return node.cases.forEach((item) => this.visit(item, node, inner));
    } else if (outer && (node.type === 'BlockStatement' || isLoop(node))) {
      scope = this.open(node, scope, isFunction(parent) ? 'body' : parent.type === 'CatchClause' ? 'handler' : 'block');
    }
    forEachChild(node, (child) => this.visit(child, node, scope));
  }

  private visitFrame(node: t.Function | t.StaticBlock | t.Property, outer: NameScope): void {
    const id = 'id' in node ? node.id : undefined;
    let around = outer;
    if (id && node.type === 'FunctionExpression') around = this.open(id, outer, 'block');
    const variable = variableOf(id);
    if (variable) {
      // In sloppy code a function in a block is also a `var`, so no other name in the whole function may be the same.
      const isSloppy = node.type === 'FunctionDeclaration' && variable.binding?.scope.strict === false;
      this.declareVariable(variable, isSloppy ? outer.varScope : around);
      this.functions.add(variable);
    }
    const scope = this.open(node, around, node.type === 'ArrowFunctionExpression' ? 'block' : 'frame');
    for (const context of noteOf(node).context ?? []) this.declareVariable(context, scope);
    if (isFunction(node)) for (const param of node.params) this.declare(param, scope);
    forEachChild(node, (child) => {
      const isOutside = ('key' in node && child === node.key) || child.type === 'Decorator';
      this.visit(child, node, child === id ? around : isOutside ? outer : scope);
    });
  }

  private resolve(mention: Mention): void {
    const { variable } = mention;
    const home = this.homes.get(variable) ?? this.declareHoisted(mention);
    const isContext = variable.name === 'this' || (variable.name === 'arguments' && variable.kind !== 'local');
    let scope: NameScope | undefined = mention.scope;
    for (; scope && scope !== home; scope = scope.parent) {
      if (isContext && scope.kind === 'frame') return void this.unreachable.push(mention);
      scope.through.add(variable);
    }
    if (!scope) (variable.kind === 'outer' || variable.kind === 'global' ? this.free : this.unreachable).push(mention);
  }

  /** A `var` whose declarations have all been pruned gets a new one. */
  private declareHoisted({ variable, scope: from }: Mention): NameScope | undefined {
    if (!variable.hoisted) return undefined;
    let scope: NameScope | undefined = from.varScope;
    while (scope && scope.node !== variable.owner && scope.parent?.node !== variable.owner)
      scope = scope.parent?.varScope;
    if (!scope) return undefined;
    const id = b.id(variable);
    const declaration = b.declaration('var', id);
    statementsOf(scope.node)?.unshift(declaration);
    this.declareVariable(variable, scope);
    this.mentions.push({ node: id, parent: declaration.declarations[0] as t.Node, variable, scope });
    return scope;
  }

  /** The outermost variables join the user's scope: they get `prefix`, and names that `taken` lacks. */
  assignNames(prefix: string, taken: ReadonlySet<string>, isBarred: (name: string, of: Variable) => boolean): void {
    for (const scope of this.scopes) {
      const authors = scope.declared.filter(({ synthetic }) => !synthetic);
      const wanted = new Set(authors.map(({ name }) => name));
      const needed = new Set(authors.filter((item) => item.exact || this.functions.has(item)).map(({ name }) => name));
      for (const variable of scope.through) {
        const names = variable.synthetic ? wanted : needed;
        if (names.size > 0 && !this.avoid.get(variable)?.push(names)) this.avoid.set(variable, [names]);
      }
    }
    const captured = new Set<Variable>();
    for (const scope of this.scopes) {
      const passing = new Map([...scope.through].map((variable) => [variable.name, variable]));
      const counters = new Map<string, number>();
      const rank = (variable: Variable): number =>
        variable.exact ? 0 : this.functions.has(variable) ? 1 : variable.synthetic ? 3 : 2;
      for (const variable of scope.declared.sort((x, y) => rank(x) - rank(y))) {
        if (variable.kind === 'context' || variable.exact) {
          const other = variable.exact && passing.get(variable.name);
          if (other) captured.add(other);
          const clashes = scope.parent
            ? isDeclared(scope, variable.name, false)
            : taken.has(variable.name) || scope.names.has(variable.name);
          if (variable.exact && clashes) captured.add(variable);
        } else {
          const isOutermost = !scope.parent;
          const base = this.baseName(variable, isOutermost ? prefix : '');
          const isFree = (name: string): boolean =>
            !passing.has(name) &&
            !isBarred(name, variable) &&
            !this.avoid.get(variable)?.some((names) => names.has(name)) &&
            !(isOutermost && taken.has(name)) &&
            !isDeclared(scope, name, variable.synthetic === true);
          // `name` says more than `value2`.
          const key =
            variable.synthetic && !isOutermost && !variable.tag && !isFree(base)
              ? keyOfValue(this.initializers.get(variable))
              : undefined;
          variable.name = key && isFree(key) ? key : uniqueName(base, isFree, counters);
        }
        scope.names.add(variable.name);
      }
    }
    for (const mention of this.mentions) {
      const { node, variable } = mention;
      if (captured.has(variable)) this.unreachable.push(mention);
      if (node.type === 'Identifier' || node.type === 'JSXIdentifier') node.name = variable.name;
    }
  }

  declares(name: string): boolean {
    return this.scopes.some(({ names }) => names.has(name));
  }

  /** The names that the code adds to the user's scope. */
  outermostNames(): ReadonlySet<string> {
    return (this.scopes[0] as NameScope).names;
  }

  private baseName(variable: Variable, prefix: string): string {
    let name = variable.name || nameFromValue(this.initializers.get(variable));
    if (prefix && variable.synthetic && !this.functions.has(variable)) name = prefix + capitalize(name);
    if (variable.tag && name !== variable.binding?.name) name = capitalize(name);
    return isBindable(name) ? name : toBindable(name, 'value');
  }
}

/** With `anywhere`, shadowing counts too: it is legal, but no help to a reader. */
function isDeclared(scope: NameScope, name: string, anywhere: boolean): boolean {
  if (scope.names.has(name)) return true;
  const looksOut = anywhere || scope.kind === 'body' || scope.kind === 'handler';
  return looksOut && !!scope.parent && isDeclared(scope.parent, name, anywhere);
}

function keyOfValue(value: t.Node | undefined): string | undefined {
  const key = value && isMember(value) ? staticKey(value) : undefined;
  return key && isBindable(key) ? key : undefined;
}

function nameFromValue(value: t.Node | undefined): string {
  const key = keyOfValue(value);
  if (key) return key;
  return value?.type === 'ArrayExpression' ? 'items' : value && isFunction(value) ? 'callback' : 'value';
}
