/**
 * Makes the names in code from another module mean the same here.
 *
 * What that module exports or imports is imported, so it stays live and is not duplicated. The new imports go last,
 * and name only modules that the existing ones have already evaluated. What is private is copied, if it has no state.
 */
import { isBuiltin } from 'node:module';
import type { types as t } from '@babel/core';
import { languageOf, type Analysis, type Binding } from '../analysis/scope';
import { RUNTIME } from '../api-names';
import type { Miss } from '../diagnostics/catalogue';
import type { Edits } from '../emit/edits';
import type { Hygiene } from '../emit/hygiene';
import { toBindable } from '../emit/names';
import { Restart, type Context } from '../evaluate/context';
import * as b from '../syntax/build';
import { at, noteOf, type Variable } from '../syntax/residual';
import { isIdentifierName, isTypeOnly } from '../syntax/shapes';
import { canCarry, privateState } from './carry';
import { isInstalled, isRelative, type Graph } from './graph';
import { whyImportStays } from './portable';
import { originOf, type Module } from './read';
import { Specifiers } from './specifiers';

/** `import { name as local } from 'source'`. The name `*` is the namespace. */
interface Route {
  source: string;
  name: string;
  attributes?: t.ImportAttribute[] | null;
}

export interface Links {
  /** The foreign variables that an import provides. They have been given their local names. */
  linked: Set<Variable>;
  /** The file's existing imports among those. */
  reused: Binding[];
  commit(): void;
}

export class Linker {
  /** The imports to add, by route. */
  private readonly added = new Map<string, Route & { local: string }>();
  private readonly refusals = new Map<Variable, Partial<Miss>>();
  private readonly specifiers: Specifiers;

  constructor(
    private readonly graph: Graph,
    private readonly analysis: Analysis,
  ) {
    this.specifiers = new Specifiers(graph, analysis);
  }

  /** Whether the added imports include the API, for code whose calls are still to be compiled. */
  get importsApi(): boolean {
    return [...this.added.values()].some(({ source }) => source === RUNTIME);
  }

  link(ctx: Context, { free: mentions, mentions: all }: Hygiene, taken: Set<string>): Links {
    // The copies themselves may have brought a use that tells them from their originals.
    const exposed = [...ctx.plan.carried].filter((binding) => !canCarry(ctx, binding, all));
    if (exposed.length > 0) {
      for (const binding of exposed) ctx.plan.uncarried.set(binding, undefined);
      ctx.plan.carried.clear();
      throw new Restart();
    }
    const foreign = mentions.filter(({ variable: { binding } }) => binding && binding.scope.analysis !== this.analysis);
    const assigned = new Set(foreign.filter(({ node }) => noteOf(node).assigned).map(({ variable }) => variable));
    const fresh = new Map<string, Route & { local: string }>();
    const commit = (): void => {
      for (const [key, item] of fresh) {
        this.added.set(key, item);
        taken.add(item.local);
      }
    };
    const links: Links = { linked: new Set(), reused: [], commit };
    const carried = ctx.plan.carried.size;
    for (const variable of new Set(foreign.map((mention) => mention.variable))) {
      const binding = variable.binding as Binding;
      const route =
        binding.scope.kind === 'program' && !assigned.has(variable) ? this.routeTo(binding, variable) : undefined;
      if (!route) {
        if (assigned.has(variable)) this.refusals.set(variable, ASSIGNED);
        else if (canCarry(ctx, binding, all)) ctx.plan.carried.add(binding);
        continue;
      }
      links.linked.add(variable);
      const existing = this.existingImport(ctx, route);
      const key = `${route.source}\0${route.name}`;
      if (existing) links.reused.push(existing);
      else if (!this.added.has(key) && !fresh.has(key)) {
        const base = toBindable(binding.name.replace('*default*', 'imported'), 'imported');
        let local = base;
        for (
          let n = 2;
          taken.has(local) ||
          [...fresh.values()].some((item) => item.local === local) ||
          mentions.some((item) => item.variable.kind === 'global' && item.variable.name === local);
          n++
        )
          local = base + n;
        fresh.set(key, { ...route, local });
      }
      variable.name = existing?.name ?? (this.added.get(key) ?? fresh.get(key))?.local ?? variable.name;
    }
    if (ctx.plan.carried.size > carried) throw new Restart();
    return links;
  }

  /** Why a variable could not be linked. */
  explain(variable: Variable): Partial<Miss> {
    const { binding } = variable;
    if (!binding || binding.scope.analysis === this.analysis) return {};
    return this.refusals.get(variable) ?? (binding.kind === 'context' ? OWN_FILE : privateState(binding));
  }

  private existingImport(ctx: Context, route: Route): Binding | undefined {
    const scope = this.analysis.scopeAround(ctx.moment.node);
    return [...this.analysis.root.bindings.values()].find((binding) => {
      const origin =
        binding.kind === 'import' && scope.lookup(binding.name) === binding ? originOf(binding) : undefined;
      // TypeScript may be about to drop an import that nothing used before.
      return origin?.source === route.source && origin.name === route.name && binding.references.length > 0;
    });
  }

  private routeTo(binding: Binding, variable: Variable): Route | undefined {
    const module = this.graph.modules.get(binding.scope.analysis.filename ?? '') as Module;
    const exportedAs = (from: Module | undefined): string | undefined =>
      from &&
      [...new Set([binding.name, ...module.exports.keys(), ...from.exports.keys()])].find((name) => {
        const entry = from.exports.get(name);
        const found = entry && 'binding' in entry && entry.binding === binding ? entry : this.graph.find(from, name);
        return found && 'binding' in found && found.binding === binding;
      });
    if (binding.exported) {
      for (const node of this.analysis.program.body) {
        if (!this.isKept(node) || !this.isLoaded(node.source.value)) continue;
        const name = exportedAs(this.graph.load(this.graph.resolve(node.source.value, this.graph.filename)));
        if (name !== undefined) return { source: node.source.value, name, attributes: node.attributes };
      }
      const name = exportedAs(module);
      const source = name === undefined ? undefined : this.specifiers.forFile(module.filename);
      if (name !== undefined && source !== undefined) return { source, name };
    }
    if (binding.kind !== 'import') return undefined;
    const { source, name, declaration } = originOf(binding);
    const earlier = module.requests.slice(0, module.requests.indexOf(source));
    // A cycle through a file that was not read could leave `source` unevaluated, and importing it would change the order.
    if (!isInstalled(module.filename) && !earlier.every((item) => this.graph.isFullyRead(item, module.filename))) {
      this.refusals.set(variable, UNREAD);
      return undefined;
    }
    const isModule = (): boolean => isBuiltin(source) || !!this.graph.load(this.graph.resolve(source, module.filename));
    const detail = whyImportStays({ declaration, name }, isModule, module.analysis, this.analysis);
    if (detail) return void this.refusals.set(variable, { detail, remedy: IN_A_FUNCTION });
    const rebased = this.specifiers.rebase(source, module.analysis);
    if (rebased === undefined) this.refusals.set(variable, ELSEWHERE);
    return rebased === undefined ? undefined : { source: rebased, name, attributes: declaration.attributes };
  }

  private isLoaded(source: string): boolean {
    return [...this.graph.specifiers].some(
      ([file, specifier]) =>
        this.graph.modules.has(file) &&
        (specifier === source || (isRelative(source) && this.graph.resolve(source, this.graph.filename) === file)),
    );
  }

  /** Whether an import is sure to be evaluated. TypeScript drops one whose names are not used as values. */
  private isKept(node: t.Statement): node is t.ImportDeclaration {
    if (node.type !== 'ImportDeclaration' || isTypeOnly(node) || node.phase) return false;
    const isValue = (item: t.ImportDeclaration['specifiers'][number]): boolean =>
      !isTypeOnly(item) &&
      (languageOf(this.analysis) !== 'typescript' || this.analysis.bindings.get(item.local)?.references.length !== 0);
    return node.specifiers.length === 0 || node.specifiers.some(isValue);
  }

  addImports(edits: Edits, quote: string): void {
    const last = this.analysis.program.body.findLast((node) => 'source' in node && node.source);
    const statements = new Map<string, t.ImportDeclaration>();
    for (const { source, name, local, attributes } of last ? this.added.values() : []) {
      const key = name === '*' || name === 'default' ? `${source}\0${name}` : source;
      const takes = (node: t.Statement): boolean => this.isKept(node) && canTake(node, source, attributes);
      const existing = key === source ? this.analysis.program.body.find(takes) : undefined;
      const statement = (existing as t.ImportDeclaration | undefined) ??
        statements.get(key) ?? {
          type: 'ImportDeclaration',
          specifiers: [],
          source: b.quoted(source, quote),
          attributes: attributes?.map(detached),
        };
      const imported = isIdentifierName(name) ? b.name(name) : ({ type: 'StringLiteral', value: name } as const);
      const type = name === '*' ? 'ImportNamespaceSpecifier' : 'ImportDefaultSpecifier';
      statement.specifiers.push(
        key === source ? { type: 'ImportSpecifier', local: b.name(local), imported } : { type, local: b.name(local) },
      );
      if (!existing) statements.set(key, at(last as t.Node, statement));
    }
    if (last) edits.insertAfter(last, [...statements.values()]);
  }
}

const ASSIGNED = {
  detail: 'only its own module can assign',
  remedy: 'Assign it in an exported function, which the template calls, or move the call into that module.',
};
const OWN_FILE = {
  detail: 'means something else in each module',
  remedy: 'Read it into an exported constant, and use that in the template.',
};
const UNREAD = {
  detail: 'cannot be imported here without reading the files that its module imports first',
  remedy: 'Add those files, or their folder, to the `modules` option.',
};
const IN_A_FUNCTION = 'Use it in an exported function, which the template calls, or move the call into that module.';
const ELSEWHERE = {
  detail: 'comes from a module that cannot be imported from here',
  remedy: "Export it from the template's module, or move the call into that module.",
};

function canTake(node: t.ImportDeclaration, source: string, attributes: Route['attributes']): boolean {
  if (node.source.value !== source || !node.attributes?.length !== !attributes?.length) return false;
  return node.specifiers.every(({ type }) => type !== 'ImportNamespaceSpecifier');
}

function detached({ type, key, value }: t.ImportAttribute): t.ImportAttribute {
  return {
    type,
    key: key.type === 'Identifier' ? b.name(key.name) : { type: key.type, value: key.value },
    value: { type: value.type, value: value.value },
  };
}
