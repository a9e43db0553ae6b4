import { specialize } from 'babel-plugin-specialize/runtime';

function heading(level, text) {
  return level <= 2 ? `${text}\n${(level === 1 ? '=' : '-').repeat(text.length)}` : `${'#'.repeat(level)} ${text}`;
}

function convert({ scale, offset }, celsius) {
  const scaled = scale ? celsius * scale : celsius;
  return offset ? scaled + offset : scaled;
}

const headings = specialize.each(heading, [1, 2, 3]);
const converters = specialize.each(convert, {
  kelvin: { offset: 273.15 },
  fahrenheit: { scale: 1.8, offset: 32 },
  réaumur: { scale: 0.8 },
});

console.log(headings[1]('Water'));
console.log(headings[3]('Boiling point'));
for (const unit of ['fahrenheit', 'réaumur', 'toString']) {
  if (Object.hasOwn(converters, unit)) console.log(`${converters[unit].name}: ${converters[unit](100)}`);
  else console.log(`${unit}: no such unit`);
}
