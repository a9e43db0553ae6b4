/** Follows the API through the modules that pass it on: `export { specialize, __ } from '...'`. */
import type { Analysis } from '../analysis/scope';
import { MACRO, RUNTIME } from '../api-names';
import type { Graph } from '../modules/graph';
import { isInstalled } from '../modules/libraries';
import { originOf, type Module } from '../modules/read';
import { ApiUses, memberOf, type Barrels, type Meaning } from './find';

export class GraphBarrels implements Barrels {
  private readonly uses = new Map<Module, ApiUses | undefined>();

  /** `isBlind`: the graph reads no file, though the host does when it compiles this one. */
  constructor(
    private readonly graph: Graph,
    private readonly isBlind: boolean,
  ) {}

  meaningOf(
    source: string,
    name: string,
    importer: Analysis,
    key?: string,
    seen = new Set<string>(),
  ): Meaning | undefined {
    if (name === '*' && key !== undefined) return this.meaningOf(source, key, importer, undefined, seen);
    if (source === RUNTIME || source === MACRO) return name === '*' ? 'module' : memberOf('module', name);
    const module = this.load(source, importer);
    if (!module || seen.has(`${module.filename}\0${name}`)) return undefined;
    seen.add(`${module.filename}\0${name}`);
    const next = (from: { source: string; name: string }): Meaning | undefined =>
      this.meaningOf(from.source, from.name, module.analysis, key, seen);
    const entry = module.exports.get(name);
    if (!entry) {
      const stars = name === 'default' || name === '*' ? [] : module.stars;
      return stars.map((star) => next({ source: star, name })).find(Boolean);
    }
    if ('source' in entry) return next(entry);
    const { binding } = entry;
    if (binding.kind === 'import') return next(originOf(binding));
    const [declaration] = binding.declarations;
    if (declaration?.type !== 'VariableDeclarator' || !declaration.init) return undefined;
    const uses = this.usesIn(module);
    uses?.findImportsIn([declaration.init]);
    return uses?.bindings.get(binding);
  }

  mayHidePlaceholder(source: string, importer: Analysis, seen = new Set<Module>()): boolean {
    const module = source === RUNTIME || source === MACRO ? undefined : this.load(source, importer);
    if (!module || seen.has(module)) return this.isBlind;
    seen.add(module);
    const hides = (other: string): boolean => this.mayHidePlaceholder(other, module.analysis, seen);
    return !!this.usesIn(module)?.leaksPlaceholder || module.stars.some(hides);
  }

  private load(source: string, { filename }: Analysis): Module | undefined {
    const file = this.graph.resolve(source, filename);
    // Looking through a library's index would read all of it. One that is a folder of the project may pass the API on.
    return file && isInstalled(file) && this.graph.libraries.rootOf(file) ? undefined : this.graph.load(file);
  }

  private usesIn(module: Module): ApiUses | undefined {
    if (!this.uses.has(module)) {
      // In a cycle, it is not known yet.
      this.uses.set(module, undefined);
      this.uses.set(module, new ApiUses(module.analysis, [RUNTIME, MACRO], this));
    }
    return this.uses.get(module);
  }
}
