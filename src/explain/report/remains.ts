/**
 * What a variant has of the source. The plugin tells of stays and decisions by call, and this tells the variants of one
 * call apart.
 */
import { types as t } from '@babel/core';
import type { VariantDetail } from '../../host';
import { groupBy } from './collections';
import { byPosition, isWithin, placeKey, type Locate, type Place } from './places';

export class Remains {
  readonly #origins: { node: t.Node; origin: Place }[];
  readonly #byOrigin: Map<string, { node: t.Node }[]>;

  constructor(variant: VariantDetail, locate: Locate) {
    this.#origins = nodesOf(variant).flatMap((node) => (node.loc ? { node, origin: locate(node.loc) } : []));
    this.#byOrigin = groupBy(this.#origins, ({ origin }) => placeKey(origin));
  }

  /** The generated nodes that came from exactly this range. */
  at(place: Place): t.Node[] {
    return (this.#byOrigin.get(placeKey(place)) ?? []).map(({ node }) => node);
  }

  /** Whether any code came from it, or from a part of it. */
  hasPartOf(place: Place): boolean {
    return this.#origins.some(({ origin }) => isWithin(origin, place));
  }

  /** The smallest range that holds this one and gave code, other than a value worked out at build time. */
  workAround(place: Place): Place | undefined {
    const isWork = (node: t.Node): boolean => !t.isLiteral(node) || t.isTemplateLiteral(node);
    const around = this.#origins.filter(({ node, origin }) => isWithin(place, origin) && isWork(node));
    return around
      .map(({ origin }) => origin)
      .sort(byPosition)
      .at(-1);
  }
}

/** The variants of a call share one list of helpers, so only those that this variant names count. */
function nodesOf({ code, support }: VariantDetail): t.Node[] {
  const declarations = new Map(
    support.flatMap((item) => Object.keys(t.getOuterBindingIdentifiers(item)).map((name) => [name, item] as const)),
  );
  const nodes: t.Node[] = [];
  const reached = new Set<t.Node>([code]);
  for (const root of reached) {
    t.traverseFast(root, (node) => {
      nodes.push(node);
      const declaration = (t.isIdentifier(node) || t.isJSXIdentifier(node)) && declarations.get(node.name);
      if (declaration) reached.add(declaration);
    });
  }
  return nodes;
}
