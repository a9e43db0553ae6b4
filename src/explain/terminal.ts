/** The report as text. */
import { createColors } from 'picocolors';
import type { Listing, TokenKind } from './report/listing';
import type { FileReport, Miss, Trace, VariantReport } from './report';
import { describeSize, NO_CALLS, visible, where } from './report/wording';

export type Colors = ReturnType<typeof createColors>;

const TOKEN_COLORS = {
  keyword: 'magenta',
  string: 'green',
  number: 'yellow',
  comment: 'gray',
  function: 'blue',
  type: 'cyan',
} as const satisfies Record<TokenKind, keyof Colors>;

/** picocolors' own guess would colour a pipe under `CI`, and on Windows. */
export function colorsFor(stream: NodeJS.WriteStream): Colors {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return createColors(false);
  if (FORCE_COLOR) return createColors(FORCE_COLOR !== '0' && FORCE_COLOR !== 'false');
  return createColors(stream.isTTY === true && TERM !== 'dumb');
}

/** The paragraphs about one file. When `brief`, they are only its misses. */
export function renderFile(report: FileReport, brief: boolean, colors: Colors): string[] {
  const traces = (report.trace ?? []).map((trace) => renderTrace(trace, report.variants, colors));
  if (brief || report.error || traces.length > 0)
    return [...traces, ...report.misses.map((miss) => renderMiss(miss, colors))];
  if (report.variants.length + report.misses.length === 0) return [`${visible(report.file)}: ${NO_CALLS}.`];

  const unshown = new Set(report.misses);
  const owners = new Map<Listing, string>();
  const paragraphs: string[] = [];
  for (const variant of report.variants) {
    paragraphs.push(renderHeading(variant, colors), indent(paint(variant.code, colors)));
    for (const listing of variant.support) {
      const owner = owners.get(listing);
      paragraphs.push(indent(owner === undefined ? paint(listing, colors) : renderShared(listing, owner, colors)));
      owners.set(listing, owner ?? variant.name);
    }
    for (const miss of variant.misses) {
      const again = `${colors.yellow('miss')} ${visible(where(miss.loc))} ${miss.code}, as above.`;
      paragraphs.push(indent(unshown.delete(miss) ? renderMiss(miss, colors) : again));
    }
  }
  return [...paragraphs, ...[...unshown].map((miss) => renderMiss(miss, colors))];
}

function renderTrace({ call, decisions }: Trace, variants: VariantReport[], colors: Colors): string {
  const names = variants.filter(({ loc }) => where(loc) === where(call)).map(({ name }) => name);
  const width = decisions.reduce((most, { loc }) => Math.max(most, where(loc).length), 0);
  const rows = decisions.map(({ verdict, subject, reason, loc, times }) => {
    const text = `${subject}: ${reason}${times > 1 ? ` (×${times})` : ''}`;
    return `  ${colors.dim(visible(where(loc).padEnd(width)))}  ${colors.bold(verdict.padEnd(8))}  ${visible(text)}`;
  });
  const heading = `${colors.bold(colors.cyan(visible(names.join(', '))))}  ${colors.dim(visible(where(call)))}`;
  return [heading, ...(rows.length > 0 ? rows : ['  Nothing was unrolled, inlined or given up.'])].join('\n');
}

function renderHeading({ name, loc, template, flags, size }: VariantReport, colors: Colors): string {
  const row = (label: string, value: string): string =>
    `  ${colors.dim(label.padEnd(10))}${visible(value).replaceAll('\n', `\n${' '.repeat(12)}`)}`;
  return [
    `${colors.bold(colors.cyan(visible(name)))}  ${colors.dim(visible(where(loc)))}`,
    row('template', `${template.name} (${where(template.loc)})`),
    row('flags', flags.join('\n') || 'none'),
    row('size', describeSize(size)),
  ].join('\n');
}

/** A long helper is printed once, however many variants use it. */
function renderShared(listing: Listing, owner: string, colors: Colors): string {
  const lines = listing.text.split('\n');
  if (lines.length <= 3) return paint(listing, colors);
  const heading = lines.find((line) => /^\w/.test(line)) ?? '';
  return colors.dim(visible(`${heading} … as under ${owner}`));
}

function renderMiss({ message }: Miss, colors: Colors): string {
  return `${colors.bold(colors.yellow('miss'))} ${paintFrames(message, colors.yellow, colors)}`;
}

export function renderError(message: string, colors: Colors): string {
  return `${colors.bold(colors.red('error'))} ${paintFrames(message, colors.red, colors)}`;
}

function paintFrames(message: string, accent: Colors['red'], colors: Colors): string {
  return visible(message)
    .replace(/(?<=^ +\|\s+)\^+/gm, (marker) => accent(marker))
    .replace(/^[> ] +\d* \|/gm, (gutter) => colors.dim(gutter));
}

function paint({ text, tokens }: Listing, colors: Colors): string {
  let painted = '';
  let offset = 0;
  for (const { kind, start, end } of tokens) {
    // Line by line, since a pager forgets the colour at the end of each.
    const token = visible(text.slice(start, end)).replace(/.+/g, (line) => colors[TOKEN_COLORS[kind]](line));
    painted += visible(text.slice(offset, start)) + token;
    offset = end;
  }
  return painted + visible(text.slice(offset));
}

function indent(text: string): string {
  return text.replace(/^(?=.)/gm, '  ');
}
