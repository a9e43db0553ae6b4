/** The report as one page that needs no other file. */
import { createHash } from 'node:crypto';
import { missesWithoutVariant, type FileReport, type VariantReport } from '../report';
import { displayName, type Sources } from '../report/sources';
import { trace, type Trace } from '../report/fates';
import { count, describeSize, NO_CALLS, percentOf, summarize, where } from '../report/wording';
import { renderCode, renderExcerpt } from './code';
import { html, Markup } from './markup';
import { missBadges, renderMiss } from './misses';
import { SCRIPT } from './script';
import { STYLE } from './style';

/** One entry of the list, and what it shows. */
interface View {
  name: string;
  badge: Markup;
  body: Markup;
}

export async function renderPage(reports: FileReport[], sources: Sources): Promise<string> {
  const tabs: Markup[] = [];
  const panels: Markup[] = [];
  for (const report of reports) {
    tabs.push(html`<div class="file" role="presentation">${breakable(report.file)}</div>`);
    for (const { name, badge, body } of await viewsOf(report, sources)) {
      const id = `v${panels.length + 1}`;
      tabs.push(
        html`<button role="tab" id="tab-${id}" aria-controls="panel-${id}" title="${name}">
          <span class="name">${breakable(name)}</span>${badge}
        </button>`,
      );
      panels.push(html`<section role="tabpanel" id="panel-${id}" aria-labelledby="tab-${id}" hidden>${body}</section>`);
    }
  }

  const policy = `default-src 'none'; img-src data:; style-src '${digest(STYLE)}'; script-src '${digest(SCRIPT)}'`;
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta http-equiv="Content-Security-Policy" content="${policy}" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>specialize: ${reports.length === 1 ? reports[0]?.file : count(reports.length, 'file')}</title>
        <link rel="icon" href="data:," />
        ${new Markup(`<style>${STYLE}</style>`)}
      </head>
      <body>
        <nav>
          <h1>specialize <span>explain</span></h1>
          <p>${summarize(reports)}</p>
          <div role="tablist" aria-label="Variants" aria-orientation="vertical">${tabs}</div>
        </nav>
        <main>${panels}</main>
        <footer>
          <p class="legend">
            <code><span class="keyword">kept</span></code>
            <code><span class="replaced">replaced</span></code>
            <code><span class="unrolled">unrolled</span></code>
            <code><span class="pruned">pruned</span></code>
            <code><span class="stays">missed</span></code>
            <code><span class="stays accepted">accepted</span></code>
          </p>
          <p id="status" role="status"></p>
          <p id="keys">
            Point at code, or <kbd>Tab</kbd> to it: <kbd>←</kbd><kbd>↑</kbd><kbd>↓</kbd><kbd>→</kbd> move,
            <kbd>Enter</kbd> crosses over
          </p>
        </footer>
        ${new Markup(`<script>${SCRIPT}</script>`)}
      </body>
    </html> `.text;
}

/** A long path or name wraps after a slash or an underscore. */
function breakable(text: string): Markup[] {
  return text.split(/(?<=[/_])/).map((part) => html`${part}<wbr />`);
}

function digest(text: string): string {
  return `sha256-${createHash('sha256').update(text).digest('base64')}`;
}

async function viewsOf(report: FileReport, sources: Sources): Promise<View[]> {
  const views: View[] = [];
  for (const variant of report.variants) {
    views.push({
      name: variant.name,
      badge: html`${missBadges(variant.misses)}<span class="badge">${percentOf(variant.size)}%</span>`,
      body: renderVariant(variant, await trace(variant, report.filename, sources)),
    });
  }
  const notice = (name: string, badge: Markup, content: Markup): number =>
    views.push({
      name,
      badge,
      body: html`<header><h2>${name}</h2></header>
        ${content}`,
    });

  const others = missesWithoutVariant(report);
  if (others.length > 0)
    notice('Not specialized', missBadges(others), html`${others.map((finding) => renderMiss(finding))}`);
  if (report.error) {
    notice(
      'Not compiled',
      html`<span class="badge failed">error</span>`,
      html`<pre class="error">${report.error.message}</pre>`,
    );
  }
  if (views.length === 0) notice('No variants', html``, html`<p>${report.file} has ${NO_CALLS}.</p>`);
  return views;
}

function renderVariant(
  { name, loc, template, flags, size, misses }: VariantReport,
  { excerpts, generated }: Trace,
): Markup {
  const marked = new Set(excerpts.flatMap(({ marks }) => marks.map(({ stay }) => stay)));
  const ids = new Map([...marked].map((stay, id) => [stay, id]));
  const left = excerpts.map((excerpt, index) => {
    const place = `${displayName(excerpt.source.filename)}:${excerpt.node.loc?.start.line}`;
    const title = index === 0 ? html`Template <code>${template.name}</code>` : 'Helper or callback';
    return html`<h3>${title}<span>${place}</span></h3>
      ${renderExcerpt(excerpt, ids)}`;
  });
  const right = generated.map(({ listing, links }, index) => {
    const title = [html`Generated <code>${name}</code>`, html`Helpers and held values`][index];
    return html`${title && html`<h3>${title}</h3>`}${renderCode(listing, links)}`;
  });
  const pane = (side: string, label: string, content: Markup[]): Markup =>
    html`<div class="pane ${side}" role="group" aria-label="${label}" aria-describedby="keys" tabindex="0">
      ${content}
    </div>`;

  return html`<header>
      <h2><code>${name}</code><span>${where(loc)}</span></h2>
      <dl>
        <dt>Flags</dt>
        <dd class="flags">${flags.map((text) => html`<code>${text || 'none'}</code>`)}</dd>
        <dt>Size</dt>
        <dd>${describeSize(size)}</dd>
      </dl>
    </header>
    ${misses.length > 0 && html`<div class="misses">${misses.map((finding) => renderMiss(finding, ids))}</div>`}
    <div class="panes">${pane('source', 'Source', left)}${pane('generated', 'Generated code', right)}</div>`;
}
