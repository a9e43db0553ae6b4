/** Ranges of source text, in any file. */
import { resolve } from 'node:path';
import type { Location } from '../../host';
import { memoize } from './collections';
import { encloses, rangeKey } from './nodes';
import { displayName } from './sources';

/** A location whose file is named, relative to the working folder. */
export interface Place extends Omit<Location, 'filename'> {
  file: string;
}

export type Locate = (loc: Location) => Place;

/** A location with no file is in `filename`. */
export function locateIn(filename: string): Locate {
  const nameOf = memoize((file: string) => displayName(resolve(file)));
  return ({ start, end, filename: other }) => {
    const file = nameOf(other ?? filename);
    return { file, start: { line: start.line, column: start.column }, end: { line: end.line, column: end.column } };
  };
}

export function locationOf({ file, start, end }: Place): Location {
  return { start, end, filename: resolve(file) };
}

export function placeKey(place: Place): string {
  return `${rangeKey(place)} ${place.file}`;
}

export function isWithin(inner: Place, outer: Place): boolean {
  return inner.file === outer.file && encloses(outer, inner);
}

/** In reading order, outer before inner. */
export function byPosition(a: Place, b: Place): number {
  return (
    a.start.line - b.start.line ||
    a.start.column - b.start.column ||
    b.end.line - a.end.line ||
    b.end.column - a.end.column
  );
}
