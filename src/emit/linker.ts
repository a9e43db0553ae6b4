/**
 * Makes the names in code from another module mean the same here.
 *
 * What that module exports or imports is imported, so it stays live and is not duplicated. The new imports go last,
 * and name only modules that the existing ones have already evaluated. What is private is copied, if it has no state.
 */
import { isBuiltin } from 'node:module';
import path from 'node:path';
import type { Analysis, Binding } from '../analysis/scope';
import { RUNTIME } from '../api-names';
import type { Miss } from '../diagnostics/catalogue';
import { IN_PACKAGE } from '../diagnostics/causes';
import type { Context } from '../evaluate/state/context';
import { Restart } from '../evaluate/state/plan';
import { requirementOf } from '../modules/commonjs';
import { isRelative, type Graph } from '../modules/graph';
import { isInstalled } from '../modules/libraries';
import { DEFAULT, PRIVATE, WHOLE } from '../modules/names';
import { whyImportStays } from '../modules/portable';
import { innerQuery, privateNamesOf } from '../modules/private-names';
import { originOf, type Module } from '../modules/read';
import { Specifiers } from '../modules/specifiers';
import { canCarry, privateState } from '../requests/carry';
import { toBindable, uniqueName } from '../residual/names';
import { noteOf, type Variable } from '../residual/notes';
import { targetsOf } from '../syntax/shapes';
import type { Edits } from './edits';
import type { Hygiene } from './hygiene';
import { addImports, isKept, type Import, type Route } from './imports';

export interface Links {
  /** The foreign variables that an import provides. They have been given their local names. */
  linked: Set<Variable>;
  /** Those among them whose import is an object, with the variable as its `value`. */
  cells: Set<Variable>;
  /** The file's existing imports among those. */
  reused: Binding[];
  commit(): void;
}

export class Linker {
  /** The imports to add, by route. */
  private readonly added = new Map<string, Import>();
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
    const globals = new Set(mentions.flatMap(({ variable }) => (variable.kind === 'global' ? variable.name : [])));
    const fresh = new Map<string, Import>();
    const commit = (): void => {
      for (const [key, item] of fresh) {
        this.added.set(key, item);
        taken.add(item.local);
      }
    };
    const links: Links = { linked: new Set(), cells: new Set(), reused: [], commit };
    const carried = ctx.plan.carried.size;
    for (const variable of new Set(foreign.map((mention) => mention.variable))) {
      const cell = this.cellFor(variable.binding as Binding, assigned.has(variable));
      const binding = cell ?? (variable.binding as Binding);
      const route =
        binding.scope.kind === 'program' && (cell || !assigned.has(variable))
          ? this.routeTo(binding, variable)
          : undefined;
      if (cell && route) links.cells.add(variable);
      if (!route) {
        if (assigned.has(variable)) this.refusals.set(variable, ASSIGNED);
        else if (canCarry(ctx, binding, all)) ctx.plan.carried.add(binding);
        continue;
      }
      links.linked.add(variable);
      const existing = this.existingImport(ctx, route);
      const key = [route.source, route.name, route.member].join('\0');
      if (existing) links.reused.push(existing);
      else if (!this.added.has(key) && !fresh.has(key)) {
        const base = toBindable(binding.name === DEFAULT ? nameOfDefault(binding) : binding.name, 'imported');
        const isFree = (name: string): boolean =>
          !taken.has(name) && !globals.has(name) && ![...fresh.values()].some(({ local }) => local === name);
        fresh.set(key, { ...route, local: uniqueName(base, isFree) });
      }
      variable.name = existing?.name ?? (this.added.get(key) ?? fresh.get(key))?.local ?? variable.name;
    }
    if (ctx.plan.carried.size > carried) throw new Restart();
    return links;
  }

  /** An import cannot be assigned, and what comes from CommonJS is not live. */
  private cellFor(binding: Binding, isAssigned: boolean): Binding | undefined {
    const module = this.graph.modules.get(binding.scope.analysis.filename ?? '');
    return module && this.graph.libraryOf(module.filename) && (isAssigned || module.commonJs)
      ? privateNamesOf(module).cells.get(binding)
      : undefined;
  }

  /** Why a variable could not be linked. */
  explain(variable: Variable): Partial<Miss> {
    const { binding } = variable;
    if (!binding || binding.scope.analysis === this.analysis) return {};
    return this.refusals.get(variable) ?? (binding.kind === 'context' ? OWN_FILE : whyPrivate(binding, this.graph));
  }

  private existingImport(ctx: Context, route: Route): Binding | undefined {
    const scope = this.analysis.scopeAround(ctx.moment.node);
    return [...this.analysis.root.bindings.values()].find((binding) => {
      const origin =
        binding.kind === 'import' && scope.lookup(binding.name) === binding ? originOf(binding) : undefined;
      // TypeScript may be about to drop an import that nothing used before.
      return (
        origin?.source === route.source &&
        origin.name === route.name &&
        route.member === undefined &&
        binding.references.length > 0
      );
    });
  }

  private routeTo(binding: Binding, variable: Variable): Route | undefined {
    const { graph } = this;
    const module = graph.modules.get(binding.scope.analysis.filename ?? '') as Module;
    const route =
      (binding.exported ? this.throughOwnImport(binding, module) : undefined) ?? this.intoLibrary(binding, module);
    if (route || graph.isCommonJs !== !!module.commonJs) return route;
    const after = graph.isCommonJs ? this.loads().find(({ file }) => file === module.filename)?.after : undefined;
    if (graph.isCommonJs && !after) return undefined;
    const other = this.besideModule(binding, module, variable);
    return other && { ...other, after };
  }

  /** The modules that this file loads, each with the statement that does so if that is a `require`. */
  private loads(): (Omit<Route, 'name'> & { file: string | undefined })[] {
    const { analysis, graph } = this;
    const all = analysis.program.body.flatMap((node): Omit<Route, 'name'>[] => {
      if (isKept(node, analysis)) return [{ source: node.source.value, attributes: node.attributes }];
      const ids =
        graph.isCommonJs && node.type === 'VariableDeclaration'
          ? node.declarations.flatMap(({ id }) => targetsOf(id))
          : [];
      const required = ids
        .flatMap((id) => analysis.bindings.get(id) ?? [])
        .flatMap((name) => requirementOf(name) ?? []);
      return required.map(({ source }) => ({ source: source.value, after: node }));
    });
    return all
      .filter(({ source }) => this.isLoaded(source))
      .map((item) => ({ ...item, file: graph.resolve(item.source, graph.filename) }));
  }

  private exportedAs(binding: Binding, module: Module, from: Module | undefined): string | undefined {
    const isIt = (name: string): boolean => {
      const entry = from?.exports.get(name);
      const found =
        entry && 'binding' in entry && entry.binding === binding
          ? entry
          : from && this.graph.exported(from.analysis, name);
      return !!found && 'binding' in found && found.binding === binding;
    };
    // Looking through all that a library's index exports would read the whole of it.
    const others = this.graph.libraryOf(module.filename) ? [] : (from?.exports.keys() ?? []);
    const name = [...new Set([binding.name, ...module.exports.keys(), ...others])]
      .filter((item) => from === module || item !== 'default' || !this.graph.libraryOf(module.filename))
      .find(isIt);
    if (!from?.commonJs || this.graph.isCommonJs || (name !== WHOLE && name !== 'default')) return name;
    return name === WHOLE && !from.commonJs.isMarked ? 'default' : undefined;
  }

  private throughOwnImport(binding: Binding, module: Module): Route | undefined {
    for (const { file, ...route } of this.loads()) {
      const name = this.exportedAs(binding, module, this.graph.load(file));
      if (name !== undefined) return { ...route, name };
    }
    return undefined;
  }

  /** Any module of a listed library can be imported by its path, and has its private names among its exports. */
  private intoLibrary(binding: Binding, module: Module): Route | undefined {
    const { graph } = this;
    const root = graph.libraryOf(module.filename);
    if (!root || graph.reach(module) !== true) return undefined;
    const isPrivate = privateNamesOf(module).names.has(binding);
    const target = binding.kind === 'import' && !isPrivate ? graph.imported(binding) : undefined;
    const owner =
      target &&
      graph.modules.get((target.kind === 'binding' ? target.binding.scope.analysis : target.module).filename ?? '');
    if (owner && target.kind === 'binding')
      return this.throughOwnImport(target.binding, owner) ?? this.intoLibrary(target.binding, owner);

    const after = graph.isCommonJs ? this.loads().find(({ file }) => graph.libraryOf(file) === root)?.after : undefined;
    const source = this.specifiers.byPath((owner ?? module).filename);
    if (!source || (graph.isCommonJs && (!after || !module.commonJs))) return undefined;
    if (owner) return owner.commonJs || !graph.libraryOf(owner.filename) ? undefined : { source, name: '*' };
    if (isPrivate && module.commonJs) return { source, name: PRIVATE, member: binding.name, after };
    if (isPrivate) return { source: source + innerQuery(module.filename), name: PRIVATE + binding.name };
    const name = binding.exported ? this.exportedAs(binding, module, module) : undefined;
    return name === undefined ? undefined : { source, name, after };
  }

  /** By the module's own path, or as the module itself imports the name. */
  private besideModule(binding: Binding, module: Module, variable: Variable): Route | undefined {
    const exported = binding.exported ? this.exportedAs(binding, module, module) : undefined;
    const file = exported === undefined ? undefined : this.specifiers.forFile(module.filename);
    if (exported !== undefined && file !== undefined) return { source: file, name: exported };
    if (binding.kind !== 'import') return undefined;
    const { source, name, declaration } = originOf(binding);
    const earlier = module.requests.slice(0, module.requests.indexOf(source));
    // A cycle through a file that was not read could leave `source` unevaluated, and importing it would change the order.
    if (!isInstalled(module.filename) && !earlier.every((item) => this.graph.isFullyRead(item, module.filename))) {
      this.refusals.set(variable, UNREAD);
      return undefined;
    }
    const isModule = (): boolean => {
      const imported = this.graph.load(this.graph.resolve(source, module.filename));
      return isBuiltin(source) || (!!imported && !imported.commonJs);
    };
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

  addImports(edits: Edits, quote: string, taken: Set<string>): void {
    addImports([...this.added.values()], this.analysis, edits, quote, taken);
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

function nameOfDefault({ scope }: Binding): string {
  const { filename = '' } = scope.analysis;
  return isInstalled(filename) ? path.parse(filename).name.replace(/^_|\..*/g, '') : 'imported';
}

function whyPrivate(binding: Binding, graph: Graph): Partial<Miss> {
  const { filename = '' } = binding.scope.analysis;
  const module = graph.modules.get(filename);
  const refusal = module && graph.libraryOf(filename) ? graph.reach(module) : undefined;
  if (refusal === true)
    return { detail: 'is private to a module that cannot be given more exports', remedy: IN_PACKAGE };
  if (refusal)
    return { detail: `is private to a module that ${refusal.reason}`, remedy: refusal.remedy, isOfHost: true };
  return privateState(binding);
}
