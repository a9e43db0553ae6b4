/** Code frames for the terminal, with every stay marked under its line. */
import { groupBy, uniqueBy } from './report/collections';
import { stayKey, type Stay } from './report/misses';
import { visible } from './report/wording';

/** Minified code would fill the screen. */
const MAX_LINE = 160;
const LEAD = 20;

/** One frame for each file. `stays` are in reading order. */
export function frameStays(stays: Stay[]): string {
  const frames = [...groupBy(uniqueBy(stays, stayKey), ({ loc }) => loc.file)].map(([file, inFile]) => {
    const width = String(inFile.at(-1)?.loc.start.line).length;
    const rows = [...groupBy(inFile, ({ loc }) => String(loc.start.line))].flatMap(([number, onLine]) =>
      windowsOf(onLine).flatMap(({ text, marks }) => [
        `> ${number.padStart(width)} | ${text}`,
        ...marks.map((mark) => `  ${' '.repeat(width)} | ${mark}`),
      ]),
    );
    return [`Left to run time in ${file}:`, ...rows].join('\n');
  });
  return frames.join('\n');
}

/** The parts of one line that have stays: all of it, unless it is very long. */
function windowsOf(stays: Stay[]): { text: string; marks: string[] }[] {
  const windows: { text: string; marks: string[] }[] = [];
  let from = -Infinity;
  for (const { kind, line, loc } of stays) {
    const { start, end } = loc;
    const isLong = line.length > MAX_LINE;
    if (windows.length === 0 || (isLong && start.column > from + MAX_LINE - LEAD)) {
      from = isLong ? Math.max(0, start.column - LEAD) : 0;
      windows.push({ text: visible(line.slice(from, from + MAX_LINE)), marks: [] });
    }
    const isCut = end.line > start.line;
    // Tabs stay, so that the carets line up whatever their width.
    const margin = visible(line.slice(from, start.column)).replace(/[^\t]/g, ' ');
    const marked = visible(line.slice(start.column, Math.min(isCut ? Infinity : end.column, from + MAX_LINE)));
    windows
      .at(-1)
      ?.marks.push(`${margin}${'^'.repeat(marked.length || 1)} ${kind}${isCut ? `, to line ${end.line}` : ''}`);
  }
  return windows;
}
