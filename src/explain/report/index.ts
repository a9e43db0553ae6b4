/** Builds the report on one file, which the terminal, JSON and HTML views then show. */
import { resolve, sep } from 'node:path';
import type { DecisionDetail, DiagnosticDetail, Location, VariantDetail } from '../../host';
import { collect } from './collect';
import { loadConfig } from './config';
import { codeOf, messageOf, PlainError } from './failure';
import { rangeKey } from './nodes';
import { print, sizeOf, type Printed } from './print';
import { displayName, readText, type Sources } from './sources';

/** A location whose file is named, relative to the working folder. */
export interface Place extends Omit<Location, 'filename'> {
  file: string;
}

export interface Miss {
  code: string;
  cause: string;
  remedy: string;
  /** All of it, with code frames. */
  message: string;
  loc: Place;
}

export interface VariantReport {
  name: string;
  flags: string[];
  loc: Place;
  template: { name: string; loc: Place };
  code: Printed;
  support: Printed[];
  size: { template: number; variant: number; support: number };
  misses: Miss[];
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
  /** Each miss once, also those of calls that gave no variant. */
  misses: Miss[];
  trace?: Trace[];
  error?: { code: string; message: string };
}

export async function explainFile(filename: string, sources: Sources, trace: boolean): Promise<FileReport> {
  const file = displayName(filename);
  try {
    return { file, filename, ...(await explain(filename, sources, trace)) };
  } catch (error) {
    return { file, filename, variants: [], misses: [], error: describeError(error, filename) };
  }
}

async function explain(
  filename: string,
  sources: Sources,
  trace: boolean,
): Promise<Omit<FileReport, 'file' | 'filename'>> {
  const text = readText(filename);
  const config = await loadConfig(filename, sources.configFile);
  const { variants, misses, traces, generate } = collect(filename, text, config, trace);

  const place = ({ start, end, filename: other }: Location): Place => ({
    file: displayName(resolve(other ?? filename)),
    start: { line: start.line, column: start.column },
    end: { line: end.line, column: end.column },
  });
  const describe = ({ code, cause, remedy, message, loc }: DiagnosticDetail): Miss => ({
    code,
    cause,
    remedy,
    message: tidyMessage(message),
    loc: place(loc),
  });

  const missesByCall = new Map<string, Miss[]>();
  const allMisses = misses.map((detail) => {
    const miss = describe(detail);
    for (const key of new Set(detail.calls.map(rangeKey)))
      missesByCall.set(key, [...(missesByCall.get(key) ?? []), miss]);
    return miss;
  });

  // The variants of one call share their template, and often their helpers.
  const printed = memoize((node: Parameters<typeof print>[0]) => print(node, generate, config.parse));
  const size = memoize((node: Parameters<typeof print>[0]) => sizeOf(node, generate));
  const reports = variants.map((detail) => ({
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
    misses: missesByCall.get(rangeKey(detail.loc)) ?? [],
    detail,
  }));
  reports.sort((a, b) => byPosition(a.loc, b.loc));
  const calls = traces.map(({ call, decisions }) => ({ call: place(call), decisions: counted(decisions, place) }));
  calls.sort((a, b) => byPosition(a.call, b.call));
  return { variants: reports, misses: allMisses, trace: trace ? calls : undefined };
}

function byPosition({ start: a }: Place, { start: b }: Place): number {
  return a.line - b.line || a.column - b.column;
}

function counted(decisions: DecisionDetail[], place: (loc: Location) => Place): Trace['decisions'] {
  const rows = new Map<string, Trace['decisions'][number]>();
  for (const { verdict, subject, reason, loc } of decisions) {
    const row = { verdict, subject, reason, loc: place(loc) };
    const key = JSON.stringify(row);
    rows.set(key, { ...row, times: (rows.get(key)?.times ?? 0) + 1 });
  }
  return [...rows.values()];
}

function memoize<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key) as Value;
  };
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

/** A report is the same on every machine, and gets its colour from the view. */
function tidyMessage(message: string): string {
  const root = process.cwd() + sep;
  return messageOf(message).replace(/^\S.*/gm, (line) => line.replaceAll(root, ''));
}
