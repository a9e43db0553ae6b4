/**
 * Makes the names in code from another module mean the same here.
 *
 * What that module exports or imports is imported, so it stays live and is not duplicated. The new imports go last,
 * and name only modules that the existing ones have already evaluated. What is private is copied, if it has no state.
 */
import { isBuiltin } from 'node:module';
import path from 'node:path';
import type { types as t } from '@babel/core';
import type { Analysis, Binding } from '../analysis/scope';
import { MACRO, RUNTIME } from '../api-names';
import type { Miss } from '../diagnostics/catalogue';
import type { Edits } from '../emit/edits';
import type { Mention } from '../emit/hygiene';
import { toBindable } from '../emit/names';
import { Restart, type Context } from '../evaluate/context';
import * as b from '../syntax/build';
import { at, noteOf, type Variable } from '../syntax/residual';
import { isIdentifierName, isTypeOnly } from '../syntax/shapes';
import { canCarry, privateState } from './carry';
import { isInstalled, isRelative, type Graph } from './graph';
import { originOf, type Module } from './read';
import { findUp, resolveModule } from './resolve';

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

  constructor(
    private readonly graph: Graph,
    private readonly analysis: Analysis,
  ) {}

  /** Whether the added imports include the API, for code whose calls are still to be compiled. */
  get importsApi(): boolean {
    return [...this.added.values()].some(({ source }) => source === RUNTIME);
  }

  link(ctx: Context, mentions: readonly Mention[], taken: Set<string>): Links {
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
        else if (canCarry(ctx, binding)) ctx.plan.carried.add(binding);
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
    if (binding ? binding.scope.analysis === this.analysis : variable.kind !== 'outer') return {};
    const ownFile = {
      detail: 'means something else in each module',
      remedy: 'Read it into an exported constant, and use that in the template.',
    };
    return this.refusals.get(variable) ?? (binding && binding.kind !== 'context' ? privateState(binding) : ownFile);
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
        if (node.type !== 'ImportDeclaration' || isTypeOnly(node) || !this.isLoaded(node.source.value)) continue;
        const name = exportedAs(this.graph.load(this.graph.resolve(node.source.value, this.graph.filename)));
        if (name !== undefined) return { source: node.source.value, name, attributes: node.attributes };
      }
      const name = exportedAs(module);
      if (name !== undefined && this.mayReachInto(module.filename))
        return { source: this.specifierFor(module.filename), name };
    }
    if (binding.kind !== 'import') return undefined;
    const { source, name, declaration } = originOf(binding);
    const earlier = module.requests.slice(0, module.requests.indexOf(source));
    // A cycle through a file that was not read could leave `source` unevaluated, and importing it would change the order.
    if (!isInstalled(module.filename) && !earlier.every((item) => this.graph.isFullyRead(item, module.filename))) {
      this.refusals.set(variable, UNREAD);
      return undefined;
    }
    const rebased = this.rebase(source, module.filename);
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

  /** A path into another package goes past its `exports`, and a bundler may load that file a second time. */
  private mayReachInto(file: string): boolean {
    return packageOf(file) === packageOf(this.graph.filename as string);
  }

  /** What `source`, as written in `importer`, is called from the compiled file. */
  private rebase(source: string, importer: string): string | undefined {
    const here = this.graph.filename as string;
    if (source === MACRO || source === RUNTIME) return RUNTIME;
    if (isRelative(source))
      return this.mayReachInto(importer) ? relativeTo(here, path.resolve(path.dirname(importer), source)) : undefined;
    if (isBuiltin(source) || /^(\/|\w+:)/.test(source)) return source;
    const [theirs, ours] = [resolveModule(source, importer), resolveModule(source, here)];
    if (theirs === ours) return theirs || packageOf(importer) === packageOf(here) ? source : undefined;
    return theirs && this.mayReachInto(theirs) ? relativeTo(here, theirs) : undefined;
  }

  /** A relative specifier for a file, with its extension written as the project writes it. */
  private specifierFor(file: string): string {
    const written = /\.[cm]?[jt]sx?$|\.json$/.exec(this.graph.specifiers.get(file) ?? '')?.[0];
    const isBare = !isRelative(this.graph.specifiers.get(file) ?? '');
    return relativeTo(
      this.graph.filename as string,
      file.replace(/\.\w+$/, (actual) => written ?? (isBare ? actual : '')),
    );
  }

  addImports(edits: Edits, quote: string): void {
    const last = this.analysis.program.body.findLast((node) => 'source' in node && node.source);
    const statements = new Map<string, t.ImportDeclaration>();
    for (const { source, name, local, attributes } of last ? this.added.values() : []) {
      const key = name === '*' || name === 'default' ? `${source}\0${name}` : source;
      const existing = key === source ? this.analysis.program.body.find((node) => canTake(node, source)) : undefined;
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
const UNREAD = {
  detail: 'cannot be imported here without reading the files that its module imports first',
  remedy: 'Add those files, or their folder, to the `modules` option.',
};
const ELSEWHERE = {
  detail: 'comes from a module that cannot be imported from here',
  remedy: "Export it from the template's module, or move the call into that module.",
};

function canTake(node: t.Statement, source: string): boolean {
  if (node.type !== 'ImportDeclaration' || node.source.value !== source || isTypeOnly(node) || node.phase) return false;
  return node.specifiers.every(({ type }) => type !== 'ImportNamespaceSpecifier');
}

function detached({ type, key, value }: t.ImportAttribute): t.ImportAttribute {
  return {
    type,
    key: key.type === 'Identifier' ? b.name(key.name) : { type: key.type, value: key.value },
    value: { type: value.type, value: value.value },
  };
}

function packageOf(file: string): string | undefined {
  return findUp('package.json', path.dirname(file));
}

function relativeTo(importer: string, file: string): string {
  const relative = path.relative(path.dirname(importer), file).replaceAll(path.sep, '/');
  return isRelative(relative) ? relative : `./${relative}`;
}
