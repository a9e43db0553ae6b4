/** A listing as HTML: links are nested spans, and the text inside them is cut wherever its colour, fate or stays change. */
import { memoize } from '../report/collections';
import { slice, type Listing } from '../report/listing';
import { spanOf, type Span } from '../report/nodes';
import type { Excerpt, Link } from '../report/fates';
import type { Mark } from '../report/marks';
import type { Stay } from '../report/misses';
import { escape, Markup } from './markup';
import { describeStay } from './misses';

/** What source code has, and generated code does not. */
interface Annotations extends Pick<Excerpt, 'fates' | 'marks'> {
  /** The number of each stay that is marked. */
  ids: Map<Stay, number>;
  firstLine: number;
  margin: string;
}

export function renderExcerpt({ source, node, fates, links, marks }: Excerpt, ids: Map<Stay, number>): Markup {
  const { start, end } = spanOf(node);
  const shift = <T extends Span>(span: T): T => ({ ...span, start: span.start - start, end: span.end - start });
  // The first line needs the indentation that the others have.
  const line = source.text.slice(source.text.lastIndexOf('\n', start) + 1, start);
  const margin = /^[ \t]*/.exec(line)?.[0] ?? '';
  return renderCode(slice(source, { start, end }), links.map(shift), {
    fates: fates.map(shift),
    marks: marks.map(shift),
    ids,
    firstLine: node.loc?.start.line,
    margin,
  });
}

export function renderCode(
  { text, tokens }: Listing,
  links: Link[],
  { fates = [], marks = [], ids = new Map(), firstLine = 1, margin = '' }: Partial<Annotations> = {},
): Markup {
  const classes = new Array<string>(text.length).fill('');
  for (const { start, end, fate } of fates) classes.fill(fate === 'kept' ? '' : fate, start, end);
  for (const { start, end, kind } of tokens) {
    for (let i = start; i < end; i++) if (classes[i] !== 'pruned') classes[i] = `${kind} ${classes[i]}`.trim();
  }
  const covers = coverage(text, marks);
  // Indentation is never underlined.
  for (const { index, 0: space } of text.matchAll(/\n\s*/g)) {
    covers.fill(undefined, index, index + space.length);
    for (let i = index; i < index + space.length; i++) if (classes[i] === 'unrolled') classes[i] = '';
  }

  let code = margin;
  let offset = 0;
  const writeUpTo = (end: number): void => {
    while (offset < end) {
      const start = offset;
      const [name = '', cover] = [classes[start], covers[start]];
      while (offset < end && classes[offset] === name && covers[offset] === cover) offset++;
      const piece = escape(text.slice(start, offset));
      if (cover) code += `<span ${markAttributes(name, cover, ids)}>${piece}</span>`;
      else code += name && piece.trim() ? `<span class="${name}">${piece}</span>` : piece;
    }
  };
  const ends: number[] = [];
  const closeUpTo = (position: number): void => {
    while ((ends.at(-1) ?? Infinity) <= position) {
      writeUpTo(ends.pop() as number);
      code += '</span>';
    }
    writeUpTo(position);
  };
  for (const { start, end, ids } of mergeLinks(links)) {
    closeUpTo(start);
    code += `<span data-link="${ids.join(' ')}">`;
    ends.push(Math.min(end, ends.at(-1) ?? text.length));
  }
  closeUpTo(text.length);

  let position = 0;
  const numbers = text.split('\n').map(({ length }, index) => {
    const onLine = covers.slice(position, (position += length + 1)).flatMap((cover) => cover ?? []);
    return onLine.length > 0 ? `<b class="${classOf(onLine)}">${firstLine + index}</b>` : firstLine + index;
  });
  return new Markup(
    `<div class="code"><pre class="lines" aria-hidden="true">${numbers.join('\n')}</pre><pre><code>${code}</code></pre></div>`,
  );
}

/** The marks over each character, innermost first. Neighbours with the same marks share one list. */
function coverage(text: string, marks: Mark[]): (Mark[] | undefined)[] {
  const covers = new Array<Mark[] | undefined>(text.length).fill(undefined);
  for (const mark of marks) {
    const extend = memoize((outer: Mark[] | undefined) => [mark, ...(outer ?? [])]);
    for (let i = mark.start; i < mark.end; i++) covers[i] = extend(covers[i]);
  }
  return covers;
}

function classOf(marks: Mark[]): string {
  return marks.every(({ miss }) => miss.isAccepted) ? 'stays accepted' : 'stays';
}

/** What stays is there at run time, whatever became of its parts: only its colour is kept. */
function markAttributes(name: string, marks: Mark[], ids: Map<Stay, number>): string {
  const classes = `${name.replace(/replaced|unrolled|pruned/, '').trim()} ${classOf(marks)}`.trim();
  const title = [...new Set(marks.map(({ stay, miss }) => describeStay(stay, miss)))].join('\n');
  return `class="${classes}" data-stay="${marks.map(({ stay }) => ids.get(stay)).join(' ')}" title="${escape(title)}"`;
}

/** One entry per span, outer ones first. An inlined call has two counterparts: the call, and the helper's body. */
function mergeLinks(links: Link[]): (Span & { ids: number[] })[] {
  const merged: (Span & { ids: number[] })[] = [];
  for (const { start, end, id } of links.toSorted((a, b) => a.start - b.start || b.end - a.end)) {
    const last = merged.at(-1);
    if (last?.start !== start || last.end !== end) merged.push({ start, end, ids: [id] });
    else if (!last.ids.includes(id)) last.ids.push(id);
  }
  return merged;
}
