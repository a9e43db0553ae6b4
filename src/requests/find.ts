/** Finds the imports of the API, and follows them to their uses. */
import type { types as t } from '@babel/core';
import { isConstant, type Analysis, type Binding } from '../analysis/scope';
import { originOf } from '../modules/read';
import { isCall, isFunction, isMember, isTypeOnly, nameOf, staticKey, unwrap, type Call } from '../syntax/shapes';
import { walk } from '../syntax/tree';

export type CallKind = 'specialize' | 'each' | 'select';
export type Meaning = CallKind | 'module' | 'compiled' | 'constant' | '__';

const MEMBERS: Partial<Record<Meaning, Partial<Record<string, Meaning>>>> = {
  module: { specialize: 'specialize', __: '__', default: 'module' },
  specialize: { each: 'each', select: 'select', compiled: 'compiled', constant: 'constant' },
};

/** The modules that may be passing the API on. */
export interface Barrels {
  /** What the export `name` of `source` is, if it is part of the API. With `key`, what a namespace has there. */
  meaningOf(source: string, name: string, importer: Analysis, key?: string): Meaning | undefined;
  /** Whether an import could give `__` in a way that `meaningOf` does not see. */
  mayHidePlaceholder(source: string, importer: Analysis): boolean;
}

export class ApiUses {
  readonly calls = new Map<t.Node, CallKind>();
  /** The nodes that have one of the calls inside them. */
  readonly holders = new Set<t.Node>();
  readonly placeholders = new Set<t.Node>();
  /** Reads of `specialize.compiled`. */
  readonly compiled: t.Node[] = [];
  /** Calls of `specialize.constant`. */
  readonly promises: t.CallExpression[] = [];
  /** Uses that cannot be followed. */
  readonly indirect: t.Node[] = [];
  /** Uses under `with`, or beside a sloppy `eval`. */
  readonly hidden: t.Node[] = [];
  /** Parts of the API that the file exports. `isFindable`: an importer that may read this file will see what it is. */
  readonly exports: { node: t.Node; isFindable: boolean }[] = [];
  /** The imports and the constants that only rename parts of the API. */
  readonly bindings = new Map<Binding, Meaning>();
  /** The module names in those imports and exports. */
  readonly sources: t.StringLiteral[] = [];
  private isLeaky = false;
  private readonly followed = new Set<t.Node>();

  constructor(
    readonly analysis: Analysis,
    names: readonly string[],
    private readonly barrels: Barrels,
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
      } else if (node.type === 'ImportDeclaration') {
        for (const { local } of node.specifiers) this.throughBarrel(analysis.bindings.get(local), /^(specialize|__)$/);
      } else if ('source' in node && node.source) this.findReexports(node, node.source, isSource(node.source));
      else if (node.type === 'TSImportEqualsDeclaration' && node.moduleReference.type === 'TSExternalModuleReference') {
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
    this.findImportsIn([...this.calls.keys()].flatMap((call): t.Node[] => (call as Call).arguments.slice(1)));
    for (const call of this.calls.keys()) {
      for (let node = analysis.parents.get(call); node && !this.holders.has(node); node = analysis.parents.get(node))
        this.holders.add(node);
    }
  }

  /** Whether `__` gets somewhere from where it could come back as a run-time value. */
  get leaksPlaceholder(): boolean {
    return this.isLeaky || [...this.placeholders].some((node) => !this.calls.has(this.analysis.usage(node).parent));
  }

  /** The quotation mark that the file uses. */
  get quote(): string {
    return String(this.sources[0]?.extra?.raw).charAt(0);
  }

  /**
   * Follows an import that may be part of the API. Asking about every import would read the whole project, so with
   * `words` it asks only about what is called that.
   */
  private throughBarrel(binding: Binding | undefined, words?: RegExp): void {
    if (binding?.kind !== 'import' || this.bindings.has(binding)) return;
    const { analysis, barrels } = this;
    const { source, name, declaration } = originOf(binding);
    const keyAt = (reference: t.Node): string | undefined => {
      const { child, parent } = analysis.usage(reference);
      return isMember(parent) && parent.object === child ? staticKey(parent) : undefined;
    };
    // Libraries for translation have a function called `__`.
    const isAsked = (use: t.Node, word = ''): boolean =>
      !!words?.test(word) && !(word === '__' && isCalled(use, analysis));
    const isNamed = (use: t.Node): boolean => [name, binding.name, keyAt(use)].some((word) => isAsked(use, word));
    if (words && !binding.references.some(isNamed)) return;
    const meaning = name === '*' ? undefined : barrels.meaningOf(source, name, analysis);
    if (meaning) {
      this.sources.push(declaration.source);
      return this.intoPattern((binding.declarations[0] as t.ImportSpecifier).local, meaning);
    }
    for (const reference of binding.references) {
      const key = keyAt(reference);
      const member = key === undefined ? undefined : barrels.meaningOf(source, name, analysis, key);
      if (!member || this.followed.has(reference)) continue;
      this.followed.add(reference);
      this.sources.push(declaration.source);
      this.follow(analysis.usage(reference).parent, member);
    }
    this.isLeaky ||= !words && barrels.mayHidePlaceholder(source, analysis);
  }

  /** Any import that reaches these expressions may be `__`, under whatever name. */
  findImportsIn(expressions: readonly t.Node[]): void {
    const sources = new Set(expressions);
    for (const source of sources) {
      walk(source, (node) => {
        const binding = this.analysis.bindings.get(node);
        const [declaration] = binding?.declarations ?? [];
        if (declaration?.type === 'VariableDeclarator' && declaration.init) sources.add(declaration.init);
        this.throughBarrel(binding);
        // Where it comes from is not known, and only the run-time implementation can tell.
        const word =
          node.type === 'Identifier'
            ? binding?.kind !== 'param' && binding?.name
            : isMember(node)
              ? staticKey(node)
              : undefined;
        this.isLeaky ||=
          word === '__' && !this.placeholders.has(node) && !isCalled(node, this.analysis) && !this.renames(node);
        return !isFunction(node);
      });
    }
  }

  /** The `__` of `const gap = __`. */
  private renames(node: t.Node): boolean {
    const { parent } = this.analysis.usage(node);
    return parent.type === 'VariableDeclarator' && this.bindings.has(this.analysis.bindings.get(parent.id) as Binding);
  }

  private findReexports(node: t.Statement, source: t.StringLiteral, isApi: boolean): void {
    const count = this.exports.length;
    if (node.type === 'ExportAllDeclaration' && isApi) this.exports.push({ node, isFindable: true });
    for (const item of node.type === 'ExportNamedDeclaration' ? node.specifiers : []) {
      const name = item.type === 'ExportSpecifier' ? nameOf(item.local) : '*';
      if (isTypeOnly(item) || (!isApi && name !== 'specialize')) continue;
      this.noteExport(item, nameOf(item.exported), this.barrels.meaningOf(source.value, name, this.analysis));
    }
    if (this.exports.length > count) this.sources.push(source);
  }

  private noteExport(node: t.Node, name: string, meaning: Meaning | undefined): void {
    // Files are looked at only if they have the word `specialize`.
    const isFindable = meaning === '__' || meaning === 'module' || (meaning === 'specialize' && name === meaning);
    if (meaning) this.exports.push({ node, isFindable });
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
    if (meaning === 'constant' && parent.type === 'CallExpression' && parent.callee === child) {
      const isPlain = parent.arguments.length === 1 && parent.arguments[0]?.type !== 'SpreadElement';
      return isPlain ? void this.promises.push(parent) : this.leak(node, meaning);
    }
    if (isCall(parent) && parent.callee === child && meaning !== 'module' && meaning !== '__' && meaning !== 'constant')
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
    if (parent.type === 'ExportSpecifier') return this.noteExport(node, nameOf(parent.exported), meaning);
    if (meaning === '__') this.placeholders.add(node);
    else if (parent.type !== 'ExpressionStatement') this.leak(node, meaning);
  }

  private leak(node: t.Node, meaning: Meaning | undefined): void {
    if (meaning === '__' || meaning === 'module') this.isLeaky = true;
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
    this.bindings.set(binding, meaning);
    const statement = this.analysis.statementAround(pattern);
    if (statement.type === 'ExportNamedDeclaration' && binding.exported)
      this.noteExport(pattern, binding.name, meaning);
    for (const reference of binding.references) {
      if (this.analysis.scopeAround(reference).isUncertain()) this.hidden.push(reference);
      else this.follow(reference, meaning);
    }
  }
}

function isCalled(node: t.Node, analysis: Analysis): boolean {
  const { child, parent } = analysis.usage(node);
  return (isCall(parent) && parent.callee === child) || parent.type === 'TaggedTemplateExpression';
}

export function memberOf(meaning: Meaning, key: string | undefined): Meaning | undefined {
  const members = MEMBERS[meaning];
  return members && key !== undefined && Object.hasOwn(members, key) ? members[key] : undefined;
}
