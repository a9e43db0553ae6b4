/** Phrases that the terminal and the page share. */
import type { FileReport, VariantReport } from './index';
import type { Place } from './places';

export const NO_CALLS = 'no calls to specialize';

export function count(amount: number, one: string, many = `${one}s`): string {
  return `${amount.toLocaleString('en')} ${amount === 1 ? one : many}`;
}

/** As editors count: columns from 1. */
export function where({ file, start }: Place): string {
  return `${file}:${start.line}:${start.column + 1}`;
}

export function percentOf({ template, variant, support }: VariantReport['size']): number {
  return Math.round((100 * (variant + support)) / template);
}

export function describeSize(size: VariantReport['size']): string {
  const support = size.support ? ` + ${size.support.toLocaleString('en')} in helpers and held values` : '';
  return `${count(size.variant, 'byte')}${support}, ${percentOf(size)}% of the template's ${size.template.toLocaleString('en')}`;
}

/** Says "no misses" only of calls that were looked at, and never beside an accepted one. */
export function summarize(reports: FileReport[]): string {
  const variants = reports.reduce((sum, report) => sum + report.variants.length, 0);
  const all = reports.flatMap((report) => report.misses);
  const accepted = all.filter(({ isAccepted }) => isAccepted).length;
  const misses = all.length - accepted;
  const errors = reports.filter((report) => report.error).length;
  const parts = [`${count(variants, 'variant')} in ${count(reports.length, 'file')}`];
  if (misses) parts.push(count(misses, 'miss', 'misses'));
  if (accepted) parts.push(count(accepted, 'accepted miss', 'accepted misses'));
  if (errors) parts.push(`${count(errors, 'file')} not checked because of an error`);
  if (parts.length === 1) parts.push(variants ? 'no misses' : NO_CALLS);
  return parts.join(', ');
}

/** Spells out the characters by which source text could steer a terminal, or reorder what is read. */
export function visible(text: string): string {
  return text.replace(
    /[^\P{Cc}\n\t]|[\u202a-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
