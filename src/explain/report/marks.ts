/** Finds the text of a variant's stays in a function that the page quotes. */
import { types as t } from '@babel/core';
import type { Location } from '../../host';
import type { Finding } from './index';
import type { Miss, Stay } from './misses';
import { childrenOf, encloses, spanOf, type Span } from './nodes';
import { byPosition } from './places';
import { displayName, type Source } from './sources';

/** Text that a miss leaves to run time. A stay has several if there are callbacks in it. */
export interface Mark extends Span {
  stay: Stay;
  miss: Miss;
}

export function marksIn(source: Source, node: t.Node, findings: Finding[]): Mark[] {
  const file = displayName(source.filename);
  return findings
    .flatMap(({ miss, stays }) => stays.map((stay) => ({ miss, stay })))
    .filter(({ stay: { loc } }) => loc.file === file && encloses(node.loc as Location, loc))
    .sort((a, b) => byPosition(a.stay.loc, b.stay.loc))
    .flatMap((mark) => spansOf(source, node, mark.stay.loc).map((span) => ({ ...span, ...mark })));
}

/** The text of a range, less the bodies of the callbacks in it, which have stays of their own or none. */
function spansOf(source: Source, node: t.Node, loc: Location): Span[] {
  const offsetOf = ({ line, column }: Location['start']): number => (source.lineStarts[line - 1] ?? 0) + column;
  const spans: Span[] = [];
  let start = offsetOf(loc.start);
  const skipBodies = (parent: t.Node): void => {
    if (t.isFunction(parent) && encloses(loc, parent.loc as Location)) {
      spans.push({ start, end: spanOf(parent.body).start });
      start = spanOf(parent.body).end;
    } else childrenOf(parent).forEach(skipBodies);
  };
  skipBodies(node);
  return [...spans, { start, end: offsetOf(loc.end) }];
}
