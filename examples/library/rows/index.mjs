// The library: plain JavaScript that neither imports the plugin nor needs a build of its own.

// Exported, so that a variant in another module can import it: a private class could not be shared.
export class RowError extends Error {}

const PARSERS = {
  string: (text) => text,
  boolean: (text) => text === 'yes',
  number(text, column) {
    const value = Number(text);
    if (Number.isNaN(value)) throw new RowError(`${column}: "${text}" is not a number`);
    return value;
  },
};

/** Reads one line of delimited text. The schema comes first, so that users can fix it. */
export function readRow({ separator = ',', columns }, line) {
  const cells = line.split(separator);
  const row = {};
  let index = 0;
  for (const [column, type] of Object.entries(columns)) {
    row[column] = PARSERS[type](cells[index++], column);
  }
  return row;
}
