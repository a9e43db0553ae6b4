/** A miss on the page: its cause, its remedy and the list of what it leaves to run time. */
import type { Finding } from '../report';
import { uniqueBy } from '../report/collections';
import { stayKey, type Miss, type Stay } from '../report/misses';
import { count, where } from '../report/wording';
import { html, type Markup } from './markup';

export function missBadges(findings: Finding[]): Markup {
  const accepted = findings.filter(({ miss }) => miss.isAccepted).length;
  const missed = findings.length - accepted;
  return html`${missed > 0 && html`<span class="badge missed">${count(missed, 'miss', 'misses')}</span>`}${
    accepted > 0 && html`<span class="badge accepted">${accepted} accepted</span>`
  }`;
}

/** `marked` has the stays that are marked in code beside it, by their number. Without such code the frames are open. */
export function renderMiss({ miss, stays }: Finding, marked?: Map<Stay, number>): Markup {
  const { code, cause, remedy, frames, loc, isAccepted } = miss;
  const items = uniqueBy(stays, stayKey).map((stay) => {
    const id = marked?.get(stay);
    const label = html`${stay.kind} <code>${stay.text}</code> <span>${where(stay.loc)}</span>`;
    return html`<li>${id === undefined ? label : html`<button data-show="${id}">${label}</button>`}</li>`;
  });
  return html`<div class="miss${isAccepted && ' accepted'}">
    <p><strong>${isAccepted && 'accepted: '}${code}</strong> ${prose(cause)}</p>
    <p>${prose(remedy)}</p>
    ${
      items.length > 0 &&
      html`<ul aria-label="Left to run time">
        ${items}
      </ul>`
    }
    <details ${!marked && 'open'}>
      <summary>${where(loc)}</summary>
      <pre>${frames}</pre>
    </details>
  </div>`;
}

export function describeStay({ kind }: Stay, { cause, isAccepted }: Miss): string {
  return `This ${kind} stays${isAccepted ? ' (accepted)' : ''}: ${cause}`;
}

/** Diagnostics put code in backticks. */
function prose(text: string): Markup {
  return html`${text.split(/`([^`]+)`/).map((part, index) => (index % 2 ? html`<code>${part}</code>` : part))}`;
}
