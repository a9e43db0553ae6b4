/**
 * Matches a variant with the source that it came from, by the `loc` of its nodes.
 *
 * A source node is kept if some generated node has its range. It is replaced if a value, or the body of a call, stands
 * where it stood. The head of a loop whose iterations were written out is unrolled. All else is pruned.
 */
import { types as t } from '@babel/core';
import { resolve } from 'node:path';
import type { Location } from '../../host';
import { childrenOf, encloses, keysOf, rangeKey, slotOf, spanOf, type Span } from './nodes';
import { marksIn, type Mark } from './marks';
import { locationOf } from './places';
import type { Printed } from './print';
import type { VariantReport } from './index';
import type { Source, Sources } from './sources';

export type Fate = 'kept' | 'replaced' | 'unrolled' | 'pruned';

/** Spans with the same `id`, on either side, are counterparts. */
export interface Link extends Span {
  id: number;
}

/** A function that gave code to the variant. Offsets are into its whole file. */
export interface Excerpt {
  source: Source;
  node: t.Node;
  /** Outer spans come first, and inner ones override them. */
  fates: (Span & { fate: Fate })[];
  links: Link[];
  /** Those of outer stays come first. */
  marks: Mark[];
}

export interface Trace {
  /** The template, then the helpers and callbacks. */
  excerpts: Excerpt[];
  generated: { listing: Printed; links: Link[] }[];
}

interface Placed extends Span {
  node: t.Node;
  /** Those of the listing that the node is in. */
  links: Link[];
}

export async function trace(variant: VariantReport, filename: string, sources: Sources): Promise<Trace> {
  const fileOf = (loc: Location): string => resolve(loc.filename ?? filename);
  const keyOf = (loc: Location, file = fileOf(loc)): string => `${rangeKey(loc)} ${file}`;

  const generated: Trace['generated'] = [variant.code, ...variant.support].map((listing) => ({ listing, links: [] }));
  const placed = new Map<t.Node, Placed>();
  const byOrigin = new Map<string, Placed[]>();
  const comments = new Set<string>();
  for (const { listing, links } of generated) {
    for (const [node, span] of listing.spans) {
      const item = { ...span, node, links };
      placed.set(node, item);
      if (node.loc) {
        const key = keyOf(node.loc);
        if (!byOrigin.get(key)?.push(item)) byOrigin.set(key, [item]);
      }
      for (const key of t.COMMENT_KEYS)
        for (const { value } of node[key as 'leadingComments'] ?? []) comments.add(value);
    }
  }

  const excerpts: Excerpt[] = [];
  const template = variant.detail.source.loc ?? variant.detail.loc;
  const stays = variant.misses.flatMap((finding) => finding.stays.map(({ loc }) => locationOf(loc)));
  const origins = [...placed.keys()].flatMap((node) => node.loc ?? []);
  for (const loc of [template, ...origins, ...stays]) {
    const file = fileOf(loc);
    if (file.endsWith('.json')) continue;
    if (excerpts.some(({ source, node }) => source.filename === file && encloses(node.loc as Location, loc))) continue;
    const source = await sources.load(file);
    const around = functionsAround(source.ast.program, loc);
    // A function that holds the call, or the template, is only their setting.
    const settings = [template, variant.detail.loc].filter((other) => fileOf(other) === file);
    const node =
      loc === template
        ? around.at(-1)
        : around.find((candidate) => !settings.some((other) => encloses(candidate.loc as Location, other)));
    if (node) excerpts.push({ source, node, fates: [], links: [], marks: marksIn(source, node, variant.misses) });
  }

  const unrolled = new Set(variant.unrolled.map(({ loc }) => keyOf(locationOf(loc))));
  let nextId = 0;
  for (const excerpt of excerpts) {
    const own = (node: t.Node): Placed[] => byOrigin.get(keyOf(node.loc as Location, excerpt.source.filename)) ?? [];
    const isUnrolled = (node: t.Node): boolean =>
      isLoopOrCall(node) && unrolled.has(keyOf(node.loc as Location, excerpt.source.filename));
    const hasCode = (node: t.Node): boolean =>
      origins.some((loc) => encloses(node.loc as Location, loc) && fileOf(loc) === excerpt.source.filename);
    const visit = (node: t.Node, parent: t.Node | undefined, standIns: Placed[], inherited: Fate): void => {
      const counterparts = own(node).length > 0 ? own(node) : standIns;
      const isOwnerKept = own(ownerOf(node, parent)).length > 0;
      const usual = counterparts.length > 0 ? fateOf(node, counterparts) : isOwnerKept ? 'kept' : inherited;
      const fate = isUnrolled(ownerOf(node, parent)) ? 'unrolled' : usual;
      excerpt.fates.push({ ...spanOf(node), fate });
      if (counterparts.length > 0 && !(parent && keyOf(parent.loc as Location) === keyOf(node.loc as Location))) {
        const id = nextId++;
        excerpt.links.push({ ...spanOf(node), id });
        for (const { start, end, links } of counterparts) links.push({ start, end, id });
      }
      for (const key of keysOf(node)) {
        const children = slotOf(node, key);
        children.forEach((child, index) => {
          const inPlace = counterparts.flatMap((item) => {
            const slot = item.node.type === node.type ? slotOf(item.node, key) : [];
            return (slot.length === children.length && placed.get(slot[index] as t.Node)) || [];
          });
          visit(child, node, canBeReplaced(child) ? inPlace : [], handedDown(fate, node, key, hasCode));
        });
      }
    };
    visit(excerpt.node, undefined, [], 'pruned');
    for (const comment of excerpt.source.ast.comments ?? []) {
      if (!encloses(excerpt.node.loc as Location, comment.loc as Location)) continue;
      excerpt.fates.push({ ...spanOf(comment), fate: comments.has(comment.value) ? 'kept' : 'pruned' });
    }
  }
  return { excerpts, generated };
}

function isLoopOrCall(node: t.Node): boolean {
  return t.isLoop(node) || t.isCallExpression(node) || t.isOptionalCallExpression(node);
}

/** The fate of the children under `key` that have no counterpart. */
function handedDown(fate: Fate, parent: t.Node, key: string, hasCode: (node: t.Node) => boolean): Fate {
  if (fate !== 'unrolled') return fate === 'replaced' ? fate : 'pruned';
  // Nothing tells whether an arm ever ran.
  if (/^(consequent|alternate|handler)$/.test(key) || (t.isLogicalExpression(parent) && key === 'right'))
    return 'pruned';
  if (key !== 'body') return fate;
  // A body that gave code is judged like any other. One that gave none was worked out at build time.
  const body = t.isBlockStatement(parent) ? parent : slotOf(parent, key)[0];
  return body && (body === parent || !t.isBlockStatement(body)) && hasCode(body) ? 'pruned' : fate;
}

/** Punctuation, a function's name and a template's text have no counterpart of their own: they share another's fate. */
function ownerOf(node: t.Node, parent: t.Node | undefined): t.Node {
  if (t.isExpressionStatement(node)) return node.expression;
  if (t.isVariableDeclarator(node)) return node.id;
  if (t.isTemplateElement(node)) return parent ?? node;
  return t.isFunction(parent) && 'id' in parent && parent.id === node ? parent : node;
}

function canBeReplaced(node: t.Node): boolean {
  return t.isIdentifier(node) || t.isCallExpression(node) || t.isMemberExpression(node);
}

function fateOf(node: t.Node, counterparts: Placed[]): Fate {
  if (!t.isExpression(node) || t.isFunction(node)) return 'kept';
  return counterparts.some((item) => item.node.type === node.type) ? 'kept' : 'replaced';
}

/** Outermost first. */
function functionsAround(program: t.Program, loc: Location): t.Node[] {
  const found: t.Node[] = [];
  for (let node: t.Node | undefined = program; node;) {
    if (t.isFunction(node)) found.push(node);
    node = childrenOf(node).find((child) => child.loc && encloses(child.loc, loc));
  }
  return found;
}
