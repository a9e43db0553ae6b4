/** Misses, and the work that each leaves to run time. */
import { resolve } from 'node:path';
import type { DiagnosticDetail, StayDetail } from '../../host';
import { memoize, uniqueBy } from './collections';
import { tidyMessage } from './failure';
import { byPosition, placeKey, type Locate, type Place } from './places';
import type { Remains } from './remains';
import { readText } from './sources';
import { where } from './wording';

export interface Stay {
  kind: StayDetail['kind'];
  /** Its source text, on one line and cut if it is long. */
  text: string;
  loc: Place;
  call: Place;
  /** The whole line that it starts on. */
  line: string;
}

export interface Miss {
  code: string;
  cause: string;
  remedy: string;
  /** All of it, with code frames. */
  message: string;
  /** The lines of `message` between its first and the remedy, less the frame of a stay: a view shows all of those. */
  frames: string;
  loc: Place;
  /** By a `specialize-ignore` comment. */
  isAccepted: boolean;
  calls: Place[];
  /** In reading order, each once for each call. */
  stays: Stay[];
}

const MAX_TEXT = 60;

export function describeMisses(details: DiagnosticDetail[], isAccepted: boolean, locate: Locate): Miss[] {
  const linesOf = memoize((file: string) => readText(resolve(file)).split(/[\n\u2028\u2029]/));
  const describeStay = (detail: StayDetail): Stay => {
    const loc = locate(detail.loc);
    const lines = linesOf(loc.file).slice(loc.start.line - 1, loc.end.line);
    return { kind: detail.kind, text: quote(lines, loc), loc, call: locate(detail.call), line: lines[0] ?? '' };
  };
  return details.map(({ code, cause, remedy, loc, calls, ...detail }) => {
    const message = tidyMessage(detail.message);
    const stays = uniqueBy(detail.stays.map(describeStay), (stay) => `${stayKey(stay)} ${placeKey(stay.call)}`);
    return {
      code,
      cause,
      remedy,
      message,
      frames: framesOf(message, stays[0]),
      loc: locate(loc),
      isAccepted,
      calls: uniqueBy(calls.map(locate), placeKey),
      stays: inReadingOrder(stays),
    };
  });
}

/** Equal for the same work, whichever call has it. */
export function stayKey({ kind, loc }: Stay): string {
  return `${kind} ${placeKey(loc)}`;
}

/**
 * Which of the variants of its call have a stay: those whose code comes closest to it. Its own range may be in none,
 * since a held value has the range of the flag.
 */
export function holdersOf({ loc }: Stay, variants: Remains[]): Remains[] {
  if (variants.length === 1) return variants;
  const ranges = variants.map((variant) => variant.workAround(loc));
  const closest = ranges
    .flatMap((range) => range ?? [])
    .sort(byPosition)
    .at(-1);
  return closest ? variants.filter((_, i) => ranges[i] && placeKey(ranges[i]) === placeKey(closest)) : variants;
}

/** The files keep the order in which they were met. */
function inReadingOrder(stays: Stay[]): Stay[] {
  const files = [...new Set(stays.map(({ loc }) => loc.file))];
  return stays.toSorted(({ loc: a }, { loc: b }) => files.indexOf(a.file) - files.indexOf(b.file) || byPosition(a, b));
}

function quote(lines: string[], { start, end }: Place): string {
  const text = lines
    .map((line, i) => line.slice(i === 0 ? start.column : 0, i === lines.length - 1 ? end.column : undefined).trim())
    .join(' ');
  return text.length > MAX_TEXT ? `${text.slice(0, MAX_TEXT - 1)}…` : text;
}

/** A frame is a position, a line of source and a line of carets. That of the first stay comes last. */
function framesOf(message: string, first: Stay | undefined): string {
  const lines = message.split('\n').slice(1);
  const frames = lines.slice(0, lines.findLastIndex((line) => /^[> ] +\d* \|/.test(line)) + 1);
  return (first && frames.at(-3) === where(first.loc) ? frames.slice(0, -3) : frames).join('\n');
}
