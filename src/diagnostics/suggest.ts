/** Finds what a misspelt word was meant to be. */

/** Edits, counting a swap of neighbours as one. */
function distance(a: string, b: string): number {
  let [older, old]: [number[], number[]] = [[], Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swap = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? older[j - 2] : undefined;
      const replace = (old[j - 1] as number) - (a[i - 1] === b[j - 1] ? 1 : 0);
      row.push(1 + Math.min(old[j] as number, row[j - 1] as number, replace, swap ?? Infinity));
    }
    [older, old] = [old, row];
  }
  return old[b.length] as number;
}

export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  // `x` is not a misspelling of `y`.
  let limit = word.length < 3 ? 0 : word.length < 7 ? 1 : 2;
  for (const candidate of candidates) {
    const edits =
      Math.abs(word.length - candidate.length) > limit
        ? Infinity
        : distance(word.toLowerCase(), candidate.toLowerCase());
    if (edits <= limit) [best, limit] = [candidate, edits - 1];
  }
  return best;
}

export function didYouMean(word: string, candidates: Iterable<string>): string {
  const meant = nearest(word, candidates);
  return meant ? `Did you mean \`${meant}\`? ` : '';
}
