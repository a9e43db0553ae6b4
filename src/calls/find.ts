/** Finds the imports of the API, and follows them to their uses. */
import type { types as t } from '@babel/core';
import { isConstant, type Analysis, type Binding } from '../analysis/scope';
import { isCall, isMember, isTypeOnly, nameOf, staticKey, unwrap } from '../syntax/shapes';

export type CallKind = 'specialize' | 'each' | 'select';
type Meaning = CallKind | 'module' | 'compiled' | '__';

const MEMBERS: Partial<Record<Meaning, Partial<Record<string, Meaning>>>> = {
  module: { specialize: 'specialize', __: '__', default: 'module' },
  specialize: { each: 'each', select: 'select', compiled: 'compiled' },
};

export class ApiUses {
  readonly calls = new Map<t.Node, CallKind>();
  /** The nodes that have one of the calls inside them. */
  readonly holders = new Set<t.Node>();
  readonly placeholders = new Set<t.Node>();
  /** Reads of `specialize.compiled`. */
  readonly compiled: t.Node[] = [];
  /** Uses that cannot be followed. */
  readonly indirect: t.Node[] = [];
  /** Uses under `with`, or beside a sloppy `eval`. */
  readonly hidden: t.Node[] = [];
  /** `__` gets somewhere from where it could come back as a run-time value. */
  leaksPlaceholder = false;
  /** The imports and the constants that only rename parts of the API. */
  readonly bindings = new Set<Binding>();
  /** The module names in those imports. */
  readonly sources: t.StringLiteral[] = [];

  constructor(
    private readonly analysis: Analysis,
    names: readonly string[],
  ) {
    const isSource = (node: t.Node | undefined): node is t.StringLiteral =>
      node?.type === 'StringLiteral' && names.includes(node.value);
    for (const statement of analysis.program.body) {
      const node = statement.type === 'ExportNamedDeclaration' ? (statement.declaration ?? statement) : statement;
      if (isTypeOnly(node)) continue;
      if (node.type === 'ImportDeclaration' && isSource(node.source)) {
        this.sources.push(node.source);
        for (const item of node.specifiers) {
          this.intoPattern(
            item.local,
            item.type === 'ImportSpecifier' ? memberOf('module', nameOf(item.imported)) : 'module',
          );
        }
      } else if (
        node.type === 'TSImportEqualsDeclaration' &&
        node.moduleReference.type === 'TSExternalModuleReference'
      ) {
        if (!isSource(node.moduleReference.expression)) continue;
        this.sources.push(node.moduleReference.expression);
        this.intoPattern(node.id, 'module');
      }
    }
    for (const call of analysis.requires) {
      const [source] = call.arguments;
      if (!isSource(source) || !this.isRequire(call.callee)) continue;
      this.sources.push(source);
      this.follow(call, 'module');
    }
    for (const call of this.calls.keys()) {
      for (let node = analysis.parents.get(call); node && !this.holders.has(node); node = analysis.parents.get(node))
        this.holders.add(node);
    }
    this.leaksPlaceholder ||= [...this.placeholders].some((node) => !this.calls.has(analysis.usage(node).parent));
  }

  /** The quotation mark that the file uses. */
  get quote(): string {
    return String(this.sources[0]?.extra?.raw).charAt(0);
  }

  private isRequire(callee: t.Node): boolean {
    const binding = this.analysis.bindings.get(callee);
    const [declaration] = binding?.declarations ?? [];
    const init = declaration?.type === 'VariableDeclarator' && declaration.init ? unwrap(declaration.init) : undefined;
    const maker = init?.type === 'CallExpression' ? init.callee : undefined;
    return (
      !binding ||
      (maker?.type === 'Identifier' ? maker.name : maker && isMember(maker) && staticKey(maker)) === 'createRequire'
    );
  }

  private follow(node: t.Node, meaning: Meaning): void {
    const { child, parent } = this.analysis.usage(node);
    if (meaning === 'compiled')
      return void (
        this.analysis.isTarget(node) || parent.type === 'ExportSpecifier' ? this.indirect : this.compiled
      ).push(node);
    const member = isMember(parent) && parent.object === child ? memberOf(meaning, staticKey(parent)) : undefined;
    if (member && !this.analysis.isTarget(parent)) return this.follow(parent, member);
    if (isCall(parent) && parent.callee === child && meaning !== 'module' && meaning !== '__')
      return void this.calls.set(parent, meaning);
    // `(0, api.specialize)(...)`, as compilers write it.
    if (
      parent.type === 'SequenceExpression' &&
      parent.expressions.length === 2 &&
      parent.expressions[0]?.type === 'NumericLiteral'
    ) {
      return this.follow(parent, meaning);
    }
    if (parent.type === 'VariableDeclarator' && parent.init === child) return this.intoPattern(parent.id, meaning);
    if (meaning === '__') this.placeholders.add(node);
    else if (parent.type !== 'ExpressionStatement') this.leak(node, meaning);
  }

  private leak(node: t.Node, meaning: Meaning | undefined): void {
    if (meaning === '__' || meaning === 'module') this.leaksPlaceholder = true;
    if (meaning !== '__') this.indirect.push(node);
  }

  private intoPattern(pattern: t.Node, meaning: Meaning | undefined): void {
    if (!meaning) return;
    if (pattern.type === 'ObjectPattern') {
      for (const item of pattern.properties) {
        if (item.type === 'RestElement') this.leak(item, meaning);
        else this.intoPattern(item.value, memberOf(meaning, staticKey(item)));
      }
      return;
    }
    const binding = this.analysis.bindings.get(pattern);
    const isFixed = binding && (isConstant(binding) || binding.kind === 'import' || binding.kind === 'other');
    if (!binding || !isFixed || pattern.type !== 'Identifier') return this.leak(pattern, meaning);
    this.bindings.add(binding);
    for (const reference of binding.references) {
      if (this.analysis.scopeAround(reference).isUncertain()) this.hidden.push(reference);
      else this.follow(reference, meaning);
    }
  }
}

function memberOf(meaning: Meaning, key: string | undefined): Meaning | undefined {
  const members = MEMBERS[meaning];
  return members && key !== undefined && Object.hasOwn(members, key) ? members[key] : undefined;
}
