function cellEnd(line, delimiter, start) {
  const end = line.indexOf(delimiter, start);
  return end === -1 ? line.length : end;
}

export function parseStock(line) {
  const a = cellEnd(line, ',', 0);
  const b = cellEnd(line, ',', a + 1);
  const c = cellEnd(line, ',', b + 1);
  const d = cellEnd(line, ',', c + 1);
  return { sku: line.slice(0, a), count: parseInt(line.slice(a + 1, b), 10), active: line.slice(c + 1, d) === 'yes' };
}
export function parseReading(line) {
  if (line.startsWith('#')) return null;
  const a = cellEnd(line, ';', 0);
  const b = cellEnd(line, ';', a + 1);
  const c = cellEnd(line, ';', b + 1);
  const station = line.slice(0, a).trim();
  const hour = line.slice(a + 1, b).trim();
  const rain = line.slice(b + 1, c).trim();
  return {
    station: station === 'NA' ? null : station,
    hour: hour === 'NA' ? null : parseInt(hour, 10),
    rain: rain === 'NA' ? null : Number(rain),
  };
}
