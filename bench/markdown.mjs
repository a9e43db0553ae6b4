const ABSENT = '-';

export const fixed = (value, digits) => (Number.isFinite(value) ? value.toFixed(digits) : ABSENT);

export const times = (ratio) => (Number.isFinite(ratio) ? `${ratio.toFixed(ratio < 20 ? 2 : 0)}x` : ABSENT);

/** Padded, so that it also reads in a terminal. The first column is text and the others are figures. */
export function table(header, rows) {
  const widths = header.map((_, i) => Math.max(3, ...[header, ...rows].map((row) => row[i].length)));
  const pad = (cell, i) => (i === 0 ? cell.padEnd(widths[i]) : cell.padStart(widths[i]));
  const rule = widths.map((width, i) => (i === 0 ? '-'.repeat(width) : `${'-'.repeat(width - 1)}:`));
  return [header, rule, ...rows].map((row) => `| ${row.map(pad).join(' | ')} |`).join('\n');
}

/** A target is `{ name, ratio }` with `atMost` or `atLeast`. */
export function targetTable(targets) {
  const rows = targets.map(({ name, ratio, atMost, atLeast }) =>
    atMost === undefined
      ? [name, times(ratio), `at least ${times(atLeast)}`, ratio >= atLeast ? 'yes' : 'NO']
      : [name, times(ratio), `at most ${times(atMost)}`, ratio <= atMost ? 'yes' : 'NO'],
  );
  return table(['Figure', 'Measured', 'Target', 'Met'], rows);
}
