/** Builds the report on one file, which the terminal, JSON and HTML views then show. */
import type { DecisionDetail, Location, VariantDetail } from '../../host';
import type { Options } from '../../options';
import { collect } from './collect';
import { groupBy, memoize } from './collections';
import { loadConfig } from './config';
import { codeOf, messageOf, PlainError, tidyMessage } from './failure';
import { describeMisses, holdersOf, type Miss, type Stay } from './misses';
import { byPosition, locateIn, placeKey, type Locate, type Place } from './places';
import { print, sizeOf, type Printed } from './print';
import { Remains } from './remains';
import { displayName, readText, type Sources } from './sources';
import { findUnrolled, type Unrolled } from './unrolled';

/** A miss, with those of its stays that concern the code at hand. */
export interface Finding {
  miss: Miss;
  stays: Stay[];
}

export interface VariantReport {
  name: string;
  flags: string[];
  loc: Place;
  template: { name: string; loc: Place };
  code: Printed;
  support: Printed[];
  size: { template: number; variant: number; support: number };
  /** The misses of its call, less those that leave work only in the call's other variants. */
  misses: Finding[];
  callMisses: Miss[];
  unrolled: Unrolled[];
  detail: VariantDetail;
}

/** The decisions behind one call of the API. One that was taken again, as in an unrolled loop, is counted. */
export interface Trace {
  call: Place;
  decisions: (Omit<DecisionDetail, 'loc'> & { loc: Place; times: number })[];
}

export interface FileReport {
  file: string;
  filename: string;
  variants: VariantReport[];
  /** Each miss once, also the accepted ones and those of calls that gave no variant. */
  misses: Miss[];
  trace?: Trace[];
  error?: { code: string; message: string };
}

export async function explainFile(
  filename: string,
  sources: Sources,
  trace: boolean,
  options: Options = {},
): Promise<FileReport> {
  const file = displayName(filename);
  try {
    return { file, filename, ...(await explain(filename, sources, trace, options)) };
  } catch (error) {
    return { file, filename, variants: [], misses: [], error: describeError(error, filename) };
  }
}

/** What no variant shows: the misses of calls that gave none. */
export function missesWithoutVariant({ variants, misses }: FileReport): Finding[] {
  const compiled = new Set(variants.map(({ loc }) => placeKey(loc)));
  const isBare = (call: Place): boolean => !compiled.has(placeKey(call));
  return misses
    .filter(({ calls }) => calls.length === 0 || calls.some(isBare))
    .map((miss) => ({ miss, stays: miss.stays.filter(({ call }) => isBare(call)) }));
}

async function explain(
  filename: string,
  sources: Sources,
  trace: boolean,
  options: Options,
): Promise<Omit<FileReport, 'file' | 'filename'>> {
  const text = readText(filename);
  const config = await loadConfig(filename, sources.configFile);
  const { variants, traces, generate, ...collected } = collect(filename, text, config, options);
  const place = locateIn(filename);
  const misses = [
    ...describeMisses(collected.misses, false, place),
    ...describeMisses(collected.accepted, true, place),
  ];
  const tracesByCall = groupBy(traces, ({ call }) => placeKey(place(call)));

  // The variants of one call share their template, and often their helpers.
  const printed = memoize((node: Parameters<typeof print>[0]) => print(node, generate, config.parse));
  const size = memoize((node: Parameters<typeof print>[0]) => sizeOf(node, generate));
  const reports = [...groupBy(variants, ({ loc }) => placeKey(place(loc)))].flatMap(([call, details]) => {
    const siblings = new Map(details.map((detail) => [new Remains(detail, place), detail]));
    const all = [...siblings.keys()];
    const callMisses = misses.filter(({ calls }) => calls.some((other) => placeKey(other) === call));
    const holders = memoize((stay: Stay) => holdersOf(stay, all));
    const findingsOf = (remains: Remains): Finding[] =>
      callMisses.flatMap((miss) => {
        const ofCall = miss.stays.filter((stay) => placeKey(stay.call) === call);
        const stays = ofCall.filter((stay) => holders(stay).includes(remains));
        return stays.length > 0 || ofCall.length === 0 ? { miss, stays } : [];
      });
    const decisions = (tracesByCall.get(call) ?? []).flatMap((item) => item.decisions);
    const combinations = details.reduce((sum, { flags }) => sum + (flags.length || 1), 0);
    const unrolled = findUnrolled(decisions, all, combinations, place);

    return [...siblings].map(([remains, detail]) => ({
      name: detail.name,
      flags: detail.flags,
      loc: place(detail.loc),
      template: { name: detail.template, loc: place(detail.source.loc ?? detail.loc) },
      code: printed(detail.code),
      support: detail.support.map(printed),
      size: {
        template: size(detail.source),
        variant: size(detail.code),
        support: detail.support.reduce((sum, node) => sum + size(node), 0),
      },
      misses: findingsOf(remains),
      callMisses,
      unrolled: unrolled.get(remains) ?? [],
      detail,
    }));
  });
  reports.sort((a, b) => byPosition(a.loc, b.loc));
  if (!trace) return { variants: reports, misses };
  const calls = traces.map(({ call, decisions }) => ({ call: place(call), decisions: counted(decisions, place) }));
  return { variants: reports, misses, trace: calls.sort((a, b) => byPosition(a.call, b.call)) };
}

function counted(decisions: DecisionDetail[], place: Locate): Trace['decisions'] {
  const rows = new Map<string, Trace['decisions'][number]>();
  for (const { verdict, subject, reason, loc } of decisions) {
    const row = { verdict, subject, reason, loc: place(loc) };
    const key = JSON.stringify(row);
    rows.set(key, { ...row, times: (rows.get(key)?.times ?? 0) + 1 });
  }
  return [...rows.values()];
}

function describeError(error: unknown, filename: string): FileReport['error'] {
  if (error instanceof PlainError) return { code: error.code, message: error.message };
  const file = displayName(filename);
  // Babel puts the file in front of every message, also of ours, which name it already.
  const message = tidyMessage(messageOf(error).replace(`${filename}: `, ''));
  const code = codeOf(error) ?? 'error';
  if (code !== 'BABEL_PARSE_ERROR') return { code, message: message.includes(file) ? message : `${file}: ${message}` };
  const { loc } = error as { loc?: Location['start'] };
  const where = loc ? `${file}:${loc.line}:${loc.column + 1}` : file;
  return { code: 'syntax-error', message: `${where} syntax error: ${message.replace(/ \(\d+:\d+\):?\n+/, '\n')}` };
}
