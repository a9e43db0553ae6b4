/** The report as text. */
import { createColors } from 'picocolors';
import { frameStays } from './frames';
import type { Listing, TokenKind } from './report/listing';
import { missesWithoutVariant, type FileReport, type Finding, type Trace, type VariantReport } from './report';
import { stayKey, type Miss } from './report/misses';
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
  if (brief || report.error || traces.length > 0) {
    const misses = report.misses.map((miss) =>
      brief && miss.isAccepted ? renderCause(miss, colors) : renderMiss({ miss, stays: miss.stays }, colors),
    );
    return [...traces, ...misses];
  }
  if (report.variants.length + report.misses.length === 0) return [`${visible(report.file)}: ${NO_CALLS}.`];

  const renderOnce = missRenderer(colors);
  const owners = new Map<Listing, string>();
  const paragraphs: string[] = [];
  for (const variant of report.variants) {
    paragraphs.push(renderHeading(variant, colors), indent(paint(variant.code, colors)));
    for (const listing of variant.support) {
      const owner = owners.get(listing);
      paragraphs.push(indent(owner === undefined ? paint(listing, colors) : renderShared(listing, owner, colors)));
      owners.set(listing, owner ?? variant.name);
    }
    paragraphs.push(...variant.misses.map((finding) => indent(renderOnce(finding))));
  }
  return [...paragraphs, ...missesWithoutVariant(report).map(renderOnce)];
}

/** A miss is told in full once. Under later variants it has only its stays, and only if they differ. */
function missRenderer(colors: Colors): (finding: Finding) => string {
  const shown = new Map<Miss, string>();
  return ({ miss, stays }) => {
    const [earlier, key] = [shown.get(miss), stays.map(stayKey).join()];
    shown.set(miss, key);
    if (earlier === undefined) return renderMiss({ miss, stays }, colors);
    const again = `${labelOf(miss, colors)} ${visible(where(miss.loc))} ${miss.code}, as above.`;
    if (earlier === key || stays.length === 0) return again;
    return `${again}\n${paintFrames(frameStays(stays), accentOf(miss, colors), colors)}`;
  };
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

function renderHeading({ name, loc, template, flags, size, unrolled }: VariantReport, colors: Colors): string {
  const row = (label: string, value: string): string =>
    `  ${colors.dim(label.padEnd(10))}${visible(value).replaceAll('\n', `\n${' '.repeat(12)}`)}`;
  const loops = unrolled.map((loop) => `${loop.text} (${where(loop.loc)})`);
  return [
    `${colors.bold(colors.cyan(visible(name)))}  ${colors.dim(visible(where(loc)))}`,
    row('template', `${template.name} (${where(template.loc)})`),
    row('flags', flags.join('\n') || 'none'),
    row('size', describeSize(size)),
    ...(loops.length > 0 ? [row('unrolled', loops.join('\n'))] : []),
  ].join('\n');
}

/** A long helper is printed once, however many variants use it. */
function renderShared(listing: Listing, owner: string, colors: Colors): string {
  const lines = listing.text.split('\n');
  if (lines.length <= 3) return paint(listing, colors);
  const heading = lines.find((line) => /^\w/.test(line)) ?? '';
  return colors.dim(visible(`${heading} … as under ${owner}`));
}

function renderMiss({ miss, stays }: Finding, colors: Colors): string {
  const rest = [miss.frames, frameStays(stays), miss.remedy].filter(Boolean).join('\n');
  return `${renderCause(miss, colors)}\n${paintFrames(rest, accentOf(miss, colors), colors)}`;
}

function renderCause(miss: Miss, colors: Colors): string {
  return `${labelOf(miss, colors)} ${visible(`${where(miss.loc)} ${miss.code}: ${miss.cause}`)}`;
}

function labelOf(miss: Miss, colors: Colors): string {
  return colors.bold(accentOf(miss, colors)(miss.isAccepted ? 'accepted' : 'miss'));
}

function accentOf({ isAccepted }: Miss, colors: Colors): Colors['red'] {
  return isAccepted ? colors.blue : colors.yellow;
}

export function renderError(message: string, colors: Colors): string {
  return `${colors.bold(colors.red('error'))} ${paintFrames(message, colors.red, colors)}`;
}

function paintFrames(message: string, accent: Colors['red'], colors: Colors): string {
  return visible(message)
    .replace(/(?<=^ +\|\s+)\^.*/gm, (marker) => accent(marker))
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
