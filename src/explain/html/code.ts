/** A listing as HTML: links are nested spans, and the text inside them is cut wherever its colour or fate changes. */
import { slice, type Listing } from '../report/listing';
import { spanOf, type Span } from '../report/nodes';
import type { Excerpt, Link } from '../report/fates';
import { escape, Markup } from './markup';

export function renderExcerpt({ source, node, fates, links }: Excerpt): Markup {
  const { start, end } = spanOf(node);
  const shift = <T extends Span>(span: T): T => ({ ...span, start: span.start - start, end: span.end - start });
  // The first line needs the indentation that the others have.
  const line = source.text.slice(source.text.lastIndexOf('\n', start) + 1, start);
  const margin = /^[ \t]*/.exec(line)?.[0] ?? '';
  return renderCode(slice(source, { start, end }), links.map(shift), fates.map(shift), node.loc?.start.line, margin);
}

export function renderCode(
  { text, tokens }: Listing,
  links: Link[],
  fates: Excerpt['fates'] = [],
  firstLine = 1,
  margin = '',
): Markup {
  const classes = new Array<string>(text.length).fill('');
  for (const { start, end, fate } of fates) classes.fill(fate === 'kept' ? '' : fate, start, end);
  for (const { start, end, kind } of tokens) {
    for (let i = start; i < end; i++) if (classes[i] !== 'pruned') classes[i] = `${kind} ${classes[i]}`.trim();
  }

  let code = margin;
  let offset = 0;
  const writeUpTo = (end: number): void => {
    while (offset < end) {
      const start = offset;
      const name = classes[start];
      while (offset < end && classes[offset] === name) offset++;
      const piece = escape(text.slice(start, offset));
      code += name && piece.trim() ? `<span class="${name}">${piece}</span>` : piece;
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

  const numbers = text.split('\n').map((_, index) => firstLine + index);
  return new Markup(
    `<div class="code"><pre class="lines" aria-hidden="true">${numbers.join('\n')}</pre><pre><code>${code}</code></pre></div>`,
  );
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
