function swap(items, i, j) {
  const item = items[i];
  items[i] = items[j];
  items[j] = item;
}

export function byAge(items, low = 0, high = items.length - 1) {
  if (low >= high) return items;
  const pivot = items[(low + high) >> 1];
  let i = low;
  let j = high;
  while (i <= j) {
    while (items[i].age < pivot.age) i++;
    while (items[j].age > pivot.age) j--;
    if (i <= j) swap(items, i++, j--);
  }
  byAge(items, low, j);
  return byAge(items, i, high);
}
export function byScore(items, low = 0, high = items.length - 1) {
  if (low >= high) return items;
  const pivot = items[(low + high) >> 1];
  let i = low;
  let j = high;
  while (i <= j) {
    while (items[i].score > pivot.score) i++;
    while (items[j].score < pivot.score) j--;
    if (i <= j) swap(items, i++, j--);
  }
  byScore(items, low, j);
  return byScore(items, i, high);
}
export function byTeamThenId(items, low = 0, high = items.length - 1) {
  if (low >= high) return items;
  const pivot = items[(low + high) >> 1];
  let i = low;
  let j = high;
  while (i <= j) {
    while ((items[i].team - pivot.team || items[i].id - pivot.id) < 0) i++;
    while ((items[j].team - pivot.team || items[j].id - pivot.id) > 0) j--;
    if (i <= j) swap(items, i++, j--);
  }
  byTeamThenId(items, low, j);
  return byTeamThenId(items, i, high);
}
