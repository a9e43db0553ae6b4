import { __, specialize } from 'babel-plugin-specialize/runtime';

function fit(text, width, fill, { side, cut }) {
  if (cut && text.length > width) return `${text.slice(0, width - 1)}…`;
  return side === 'start' ? text.padStart(width, fill) : text.padEnd(width, fill);
}

/** Pads `text` with zeros on the left, to `width` characters. */
export const zeroPad = specialize(fit, __, __, '0', { side: 'start' });

/** Follows `text` with `fill`, to the 16 characters of a line in the contents. */
export const leader = specialize(fit, __, 16, __, { side: 'end' });

/** Pads or cuts `text` to a table cell of exactly 8 characters. */
export const cell = specialize(fit, __, 8, ' ', { side: 'end', cut: true });

console.log(`${leader('Recipes', '.')}${zeroPad('7', 3)}`);
console.log(`|${cell('short')}|${cell('far too long')}|`);
console.log(`parameters: ${zeroPad.length}, ${leader.length} and ${cell.length}`);
