/**
 * What is known about the names in one file.
 *
 * Babel's own scope data merges things that the language keeps apart (a function's parameters and its `var`s, the two
 * bindings of a sloppy block-level function, a class's inner and outer name), and exists only for the file being
 * compiled. `this` and `arguments` are bindings here too, so moving code past them is ordinary shadowing.
 */
import type { types as t } from '@babel/core';
import { isWrapper, statementsOf, unwrap } from '../syntax/shapes';

export type BindingKind =
  | 'var'
  | 'let'
  | 'const'
  | 'param'
  | 'function'
  | 'class'
  | 'import'
  | 'enum'
  /** The name by which a function or class expression knows itself. */
  | 'self'
  /** `this` (with `super` and `new.target`), `arguments`, or a private name. */
  | 'context'
  /** Declared by syntax that is not modelled: a namespace, an enum's member, `using`. */
  | 'other';

export interface Binding {
  name: string;
  kind: BindingKind;
  scope: Scope;
  /** Declarators, functions, import specifiers and the like. */
  declarations: t.Node[];
  /** Every mention but the declarations. */
  references: t.Node[];
  /** The mentions that assign. */
  writes: t.Node[];
  exported: boolean;
  /** Mentioned in an inner function. */
  captured: boolean;
  /** Some JSX in its scope may compile to a call of it. */
  isJsxFactory?: boolean;
  /** The same, if a config names it. */
  mayBeJsxFactory?: boolean;
  /** Compiled TypeScript may mention it where no expression does. */
  isImplied?: boolean;
  /** For a sloppy block-level function: the `var` that it is copied to. */
  hoistsTo?: Binding;
  /** For a `var` that starts as a copy of the parameter of the same name. */
  copies?: Binding;
}

export type ScopeKind = 'program' | 'function' | 'body' | 'block';

export class Scope {
  readonly bindings = new Map<string, Binding>();
  /** The nearest scope that runs on its own: a function, a class field or the program. */
  readonly owner: Scope;
  strict: boolean;
  /** A direct `eval` in here, which can read and write these bindings. */
  watched: t.Node | undefined;
  /** `with`, or a sloppy `eval`, can put other bindings between here and the outer scopes. */
  porous = false;

  constructor(
    readonly kind: ScopeKind,
    readonly node: t.Node,
    readonly parent: Scope | undefined,
    readonly analysis: Analysis,
  ) {
    this.owner = kind === 'function' || !parent ? this : parent.owner;
    this.strict = parent?.strict ?? false;
  }

  lookup(name: string): Binding | undefined {
    let found = this.bindings.get(name);
    for (let scope = this.parent; scope && !found; scope = scope.parent) found = scope.bindings.get(name);
    return found;
  }

  isWithin(other: Scope): boolean {
    return this === other || (this.parent?.isWithin(other) ?? false);
  }

  /** Whether a name here might mean something other than what `lookup` says. */
  isUncertain(): boolean {
    return this.porous || (this.parent?.isUncertain() ?? false);
  }
}

export class Analysis {
  readonly root: Scope;
  readonly scopes = new Map<t.Node, Scope>();
  readonly bindings = new Map<t.Node, Binding>();
  readonly parents = new Map<t.Node, t.Node>();
  /** Every name that the file declares or mentions. */
  readonly names = new Set<string>();
  /** The mentions of names that the file does not declare, and of `import.meta`. */
  readonly globals: (t.Identifier | t.MetaProperty)[] = [];
  /** The calls of anything named `require`. */
  readonly requires: t.CallExpression[] = [];
  /** The names that compiled JSX may call. Empty if the file has no JSX. */
  readonly jsxFactories = new Set<string>();

  constructor(
    readonly program: t.Program,
    readonly filename: string | undefined,
  ) {
    this.root = new Scope('program', program, undefined, this);
    this.scopes.set(program, this.root);
  }

  get hasJsx(): boolean {
    return this.jsxFactories.size > 0;
  }

  /** The scope that `node` stands in. */
  scopeAround(node: t.Node): Scope {
    // A decorator runs outside the class, member or function whose part it decorates.
    let inDecorator = false;
    for (let child = node, at = this.parents.get(node); at; child = at, at = this.parents.get(at)) {
      const scope = this.scopes.get(at);
      inDecorator ||= child.type === 'Decorator';
      const outside =
        ('key' in at && at.key === child) ||
        (at.type === 'SwitchStatement' && at.discriminant === child) ||
        (at.type === 'WithStatement' && at.object === child) ||
        inDecorator;
      if (scope && !outside) return scope;
      if (scope) inDecorator = false;
    }
    return this.root;
  }

  /** `node` with the wrappers around it, and the parent of that. */
  usage(node: t.Node): { child: t.Node; parent: t.Node } {
    let child = node;
    let parent = this.parents.get(child) ?? this.program;
    while (isWrapper(parent)) [child, parent] = [parent, this.parents.get(parent) ?? this.program];
    return { child, parent };
  }

  contains(ancestor: t.Node, node: t.Node): boolean {
    let at: t.Node | undefined = node;
    while (at && at !== ancestor) at = this.parents.get(at);
    return at !== undefined;
  }

  /** The nearest statement around `node` that is an item of a list. */
  statementAround(node: t.Node): t.Statement {
    let at = node;
    for (let parent = this.parents.get(at); parent; at = parent, parent = this.parents.get(at)) {
      if (statementsOf(parent) && !(parent.type === 'SwitchCase' && parent.test === at)) break;
    }
    return at as t.Statement;
  }

  /** Whether `node` is assigned to, updated or deleted where it stands. */
  isTarget(node: t.Node): boolean {
    const { child, parent } = this.usage(node);
    switch (parent.type) {
      case 'AssignmentExpression':
      case 'AssignmentPattern':
      case 'ForInStatement':
      case 'ForOfStatement':
        return parent.left === child;
      case 'UnaryExpression':
        return parent.operator === 'delete';
      case 'ObjectProperty':
        return parent.value === child && this.parents.get(parent)?.type === 'ObjectPattern';
      default:
        return parent.type === 'UpdateExpression' || parent.type === 'ArrayPattern' || parent.type === 'RestElement';
    }
  }
}

export function languageOf({ filename = '', program }: Analysis): 'typescript' | 'flow' | 'javascript' {
  if (/\.[cm]?tsx?$/.test(filename)) return 'typescript';
  return program.body[0]?.leadingComments?.some(({ value }) => /@flow\b/.test(value)) ? 'flow' : 'javascript';
}

/** Whether a binding keeps the value that its one declaration gives it. */
export function isConstant(binding: Binding): boolean {
  // A namespace's `export const` is a property.
  if (binding.kind === 'const') return !(binding.exported && binding.scope.parent && binding.writes.length > 0);
  if (binding.kind === 'self' || binding.kind === 'context') return true;
  if (binding.kind === 'import' || binding.kind === 'other') return false;
  return binding.writes.length === 0 && binding.declarations.length === 1 && !binding.scope.watched;
}

export function initOf({ declarations: [node] }: Binding): t.Expression | undefined {
  return node?.type === 'VariableDeclarator' && node.id.type === 'Identifier' && node.init
    ? unwrap(node.init)
    : undefined;
}
