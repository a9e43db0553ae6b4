// The plugin is not allowed to read this file, so each call of these is a miss. They are as small as a template
// gets, which makes the cost of a wrapper as large as it gets.
export function equation({ bare, sum, product }, a, b, c) {
  if (bare) return a;
  if (!sum) return a ** c;
  return product ? a + b * c : a + b;
}

export const scale = (factor, x) => factor * x;
export const clamp = (low, high, x) => (x < low ? low : x > high ? high : x);
export const wrap = (x, size) => x % size;
export const distance = (x, y, isSigned) => (isSigned ? x - y : Math.abs(x - y));

export const FLAGS = [{ bare: true }, { sum: true }, { sum: true, product: true }, {}];
