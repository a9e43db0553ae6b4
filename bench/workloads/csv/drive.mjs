export default ({ parseStock, parseReading }) => {
  const count = 1000;
  const lines = (write) => Array.from({ length: count }, (_, i) => write(i)).join('\n').split('\n');
  const stock = lines((i) => `sku-${i},${(i * 7) % 300},aisle ${i % 9},${i % 3 ? 'yes' : 'no'}`);
  const weather = lines((i) => (i % 25 === 0 ? '# recalibrated' : `st${i % 40} ; ${i % 24}; ${i % 11 ? (i % 70) / 4 : 'NA'}`));
  const items = new Array(count);
  const readings = new Array(count);
  return () => {
    for (let i = 0; i < count; i++) {
      items[i] = parseStock(stock[i]);
      readings[i] = parseReading(weather[i]);
    }
    return JSON.stringify([items[77], items[78], readings[75], readings[77], readings[78]]);
  };
};
