import { specialize } from 'babel-plugin-specialize/runtime';

function swap(items, i, j) {
  const item = items[i];
  items[i] = items[j];
  items[j] = item;
}

function quicksort(compare, items, low = 0, high = items.length - 1) {
  if (low >= high) return items;
  const pivot = items[(low + high) >> 1];
  let i = low;
  let j = high;
  while (i <= j) {
    while (compare(items[i], pivot) < 0) i++;
    while (compare(items[j], pivot) > 0) j--;
    if (i <= j) swap(items, i++, j--);
  }
  quicksort(compare, items, low, j);
  return quicksort(compare, items, i, high);
}

const ascending = (key) => (a, b) => a[key] - b[key];

export const byAge = specialize(quicksort, ascending('age'));
export const byScore = specialize(quicksort, (a, b) => b.score - a.score);
export const byTeamThenId = specialize(quicksort, (a, b) => a.team - b.team || a.id - b.id);
