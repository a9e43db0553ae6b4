/**
 * A proof by evaluation, for enclosed declarations: see `analysis/enclosure.ts`.
 *
 * Their data is presumed never to change, and their classes never to be patched. The evaluator reports each constant
 * that it lets out of sight. If that leads to something presumed, the file is compiled again without that presumption.
 */
import type { types as t } from '@babel/core';
import { classOf, isModelled, type ClassNode } from '../../analysis/classes';
import type { Enclosure } from '../../analysis/enclosure';
import { sequelOf } from '../../analysis/fillers';
import { isPromised } from '../../analysis/marks';
import type { Binding } from '../../analysis/scope';
import { walk } from '../../syntax/tree';
import { capturedBy } from '../state/environment';
import type { Exposure } from '../state/journal';
import { ClassShape, InstanceShape, type Shape } from '../state/shapes';
import type { Surroundings } from '../state/surroundings';
import type { ObjectValue, Value } from '../state/values';
import { isPatched } from './patches';

/** After this many rounds that a presumption has spoiled, none is made. */
const MAX_FAILURES = 3;

/** The values of a declaration. Nothing if evaluating it did not account for all that it does. */
export type ValuesOf = (declaration: t.Node) => readonly Value[] | undefined;

export class Presumptions {
  /** The syntax that makes each presumed thing, and the declarations that they are in. */
  private readonly sites = new Set<t.Node>();
  private readonly declarations = new Set<t.Node>();
  private readonly exposures: Exposure[] = [];
  /** The classes that `specialize.constant` may cover, those that it does, and those that are presumed only in that hope. */
  private readonly coverable = new Set<t.Node>();
  private readonly covered = new Set<t.Node>();
  private readonly hoped = new Set<t.Node>();

  constructor(private readonly surroundings: Surroundings) {}

  /** Whether what `site` makes for `binding` is presumed. */
  presume(binding: Binding, site: t.Node): boolean {
    const { distrusted, failures } = this.surroundings.lessons;
    if (failures >= MAX_FAILURES || distrusted.has(site) || !this.surroundings.enclosure().has(binding)) return false;
    this.sites.add(site);
    this.declarations.add(binding.declarations[0] as t.Node);
    return true;
  }

  /** The class that a name is declared as, if it is to be followed. */
  presumedClass(binding: Binding): ClassNode | undefined {
    const { lessons, timing, analyses } = this.surroundings;
    const { analysis } = binding.scope;
    const type = classOf(binding);
    if (
      !type ||
      !isModelled(type, analysis) ||
      (type.type === 'FunctionDeclaration' && !timing.isUsedInOrder(type, analysis))
    )
      return undefined;
    if (this.surroundings.modules.libraryOf(analysis.filename) && !binding.scope.parent)
      return isPatched(binding, this.surroundings) ? undefined : type;
    const isAskedFor = analyses().some(({ program }) => isPromised(program));
    if (isAskedFor && !binding.scope.parent && !isPatched(binding, this.surroundings)) this.coverable.add(type);
    if (this.presume(binding, type)) return type;
    if (!this.coverable.has(type) || lessons.distrusted.has(type) || lessons.failures >= MAX_FAILURES) return undefined;
    this.hoped.add(type);
    return type;
  }

  isHoped(type: t.Node): boolean {
    return this.hoped.has(type);
  }

  /** A class, or an instance of one, has been given to `specialize.constant`. */
  promise({ shape }: ObjectValue): void {
    for (
      let type = shape instanceof InstanceShape ? shape.type.shape : shape;
      type instanceof ClassShape;
      type = type.base?.shape as Shape
    )
      if (this.coverable.has(type.node)) this.covered.add(type.node);
  }

  expose(exposures: readonly Exposure[]): void {
    for (const exposure of exposures) this.exposures.push(exposure);
  }

  /** Call it when all calls have been compiled. */
  check(valuesOf: ValuesOf): void {
    if (this.sites.size + this.hoped.size === 0) return;
    const { lessons } = this.surroundings;
    const enclosure = this.surroundings.enclosure();
    // Initializers run whether or not a call needs them. Evaluating one may presume more.
    for (let count = 0; count < this.declarations.size;) {
      count = this.declarations.size;
      for (const node of enclosure.usersOf(this.declarations)) {
        const values = valuesOf(node);
        if (!values) this.exposures.push({ code: node, where: node });
        for (const value of values && enclosure.isOpen(node) ? values : []) this.exposures.push({ value, where: node });
      }
    }
    const reach = new Reach(enclosure, valuesOf);
    for (const exposure of this.exposures) reach.add(exposure);
    const exposed = [...reach.sites].filter(([site]) => this.sites.has(site));
    const wrong = [...exposed, ...[...this.hoped].map((type) => [type, type] as const)].filter(
      ([site]) => !this.covered.has(site),
    );
    for (const [site, where] of wrong) lessons.distrusted.set(site, where);
    if (wrong.length > 0) Object.assign(lessons, { isOutdated: true, failures: lessons.failures + 1 });
  }
}

/** All that unseen code can get to from what it was given. */
class Reach {
  /** Each with the place where the way to it was lost sight of. */
  readonly sites = new Map<t.Node, t.Node>();
  private readonly seen = new Set<Value | t.Node>();
  private readonly listed = new Set<Value>();

  constructor(
    private readonly enclosure: Enclosure,
    private readonly valuesOf: ValuesOf,
  ) {}

  add(exposure: Exposure): void {
    const queue: (Value | t.Node)[] = [];
    if ('code' in exposure) queue.push(exposure.code);
    else if (!exposure.onlyMembers || exposure.value.kind !== 'object') queue.push(exposure.value);
    else if (!this.listed.has(exposure.value) && this.listed.add(exposure.value))
      for (const member of exposure.value.shape.values()) queue.push(member);
    for (const item of queue) {
      if (this.seen.has(item)) continue;
      this.seen.add(item);
      const site = isValue(item) ? siteOf(item) : item;
      if (site && !this.sites.has(site)) this.sites.set(site, exposure.where);
      for (const next of isValue(item) ? this.insideValue(item) : this.insideCode(item)) queue.push(next);
    }
  }

  private insideValue(value: Value): (Value | t.Node)[] {
    if (value.kind === 'function') return [value.node, ...capturedBy(value), ...(value.home ? [value.home] : [])];
    if (value.kind !== 'object') return [];
    const { shape } = value;
    // Any instance leads to its class, and that makes more.
    const more =
      shape instanceof InstanceShape ? [shape.type] : shape instanceof ClassShape ? [value.site, shape.prototype] : [];
    return [...shape.values(), ...more];
  }

  private insideCode(code: t.Node): (Value | t.Node)[] {
    const { analysis } = this.enclosure;
    const names = this.enclosure.namesOf(code);
    const found: (Value | t.Node)[] =
      names.length > 0 ? [...(this.valuesOf(code) ?? []), ...names.flatMap(sequelOf)] : [];
    if (!analysis.parents.has(code)) return found;
    walk(code, (node) => {
      const binding = analysis.bindings.get(node);
      const [declaration] = binding?.declarations ?? [];
      if (binding && declaration && (binding.kind === 'self' || this.enclosure.has(binding))) found.push(declaration);
    });
    return found;
  }
}

function isValue(item: Value | t.Node): item is Value {
  return !('type' in item) || ('kind' in item && item.kind === 'unknown');
}

function siteOf(value: Value): t.Node | undefined {
  return value.kind === 'object' ? value.site : value.kind === 'function' ? value.node : undefined;
}
