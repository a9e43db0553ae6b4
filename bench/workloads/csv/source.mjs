import { specialize } from 'babel-plugin-specialize/runtime';

const DEFAULTS = { delimiter: ',', comment: null, trim: false, missing: null };

const CONVERTERS = {
  text: (cell) => cell,
  integer: (cell) => parseInt(cell, 10),
  number: Number,
  flag: (cell) => cell === 'yes',
};

function parseRow(options, line) {
  const { columns, delimiter, comment, trim, missing } = { ...DEFAULTS, ...options };
  if (comment && line.startsWith(comment)) return null;
  const row = {};
  let start = 0;
  columns.forEach(({ name, type = 'text', skip }) => {
    let end = line.indexOf(delimiter, start);
    if (end === -1) end = line.length;
    if (!skip) {
      let cell = line.slice(start, end);
      if (trim) cell = cell.trim();
      row[name] = missing !== null && cell === missing ? null : CONVERTERS[type](cell);
    }
    start = end + delimiter.length;
  });
  return row;
}

export const parseStock = specialize(parseRow, {
  columns: [{ name: 'sku' }, { name: 'count', type: 'integer' }, { skip: true }, { name: 'active', type: 'flag' }],
});
export const parseReading = specialize(parseRow, {
  delimiter: ';',
  comment: '#',
  trim: true,
  missing: 'NA',
  columns: [{ name: 'station' }, { name: 'hour', type: 'integer' }, { name: 'rain', type: 'number' }],
});
