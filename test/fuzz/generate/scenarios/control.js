// Subjects whose uses branch: a run-time choice among known things, and generators with their consumers.
const { put, rows, spoilers } = require('./text');

const CHOICES = rows(`
  %.table[key]
  %.table[x]
  %.table[device.count & 1 ? 'a' : 'b']
  %.table[key] ?? %.list[0]
  %.map.get(<<key ~ x>>)
  %.list[<<x ~ key ~ x & 1>>]
  <<x > 1 ~ flip()>> ? %.list[0] : <<%.list[1] ~ %.table.a ~ null>>
  %.list.<<find ~ findLast>>((it) => <<it.a === x ~ it.a < x ~ flip()>>)
  choose$(%, x)
  descend$(%.tree, x)
`);

const FOLLOWERS = rows(`
  log(hit?.a > 1 ? hit.a : x);
  if (!hit) <<return 'none' ~ throw x>>;
  log(hit<<?. ~ .>>run?.(x));
  log([hit === %.list[0], hit === %.table.a, typeof hit]);
  for (const n of hit?.steps ?? []) { if (n === x) <<break ~ continue ~ return n>>; log(n); }
  var seen = hit?.a; log(seen);
  log(late()); function late() { return hit?.a; }
  later.push(() => hit?.a + x);
  x += hit?.a ?? 1;
  switch (hit?.a) { case 0: log('zero'); case 1: break; default: log(tick()); }
  { const other = %.table[key]; log(other === hit ? 'same' : other?.a); }
  log(tag\`a\${x}\`);
`);

/** Each with a statement that leaves it. */
const SURROUNDINGS = [
  ['%', 'return x;'],
  ['%', 'return x;'],
  ['for (let i = 0; i < <<2 ~ id(2)>>; i++) { % }', '<<break ~ continue>>;'],
  ['try { % } <<finally { log(x); } ~ catch { log(0); }>>', 'throw 1;'],
  ['out: { % }', 'break out;'],
  ['switch (x & 1) { case 1: { % } default: log(x); }', 'break;'],
  ['out: for (const i of [0, 1]) { do { % } while (false); log(i); }', '<<continue out ~ break out ~ continue>>;'],
];

function useChoice(g) {
  const [around, exit] = g.pick(SURROUNDINGS);
  const followers = [...new Set(g.times(1, 3, () => g.pick(FOLLOWERS)))];
  if (g.chance(0.5)) followers.splice(g.int(0, followers.length), 0, `if (hit?.a === N$) ${exit}`);
  const choice = g.pick(CHOICES);
  const head = g.pick([
    `const hit = ${choice};`,
    `const hit = ${choice};`,
    `<<let ~ var>> hit = ${choice}; <<if (x > 2) hit = %.list[1]; ~ >>`,
    'let hit = %.tree; while (hit.left) hit = <<flip() ~ x > hit.a>> ? hit.left : hit.right;',
  ]);
  return `const later = []; ${put(around, `${head} ${followers.join(' ')}`)} return later.map((f) => f());`;
}

function choice(g) {
  const row = '<<{ a: N$ } ~ { a: N$, steps: [N$, N$] } ~ { a: N$, run(x) { return this.a + x; } } ~ ROW$>>';
  return {
    declarations: [
      'const ROW$ = { a: N$, run: (x) => -x };',
      'function choose$(all, x) { if (x > 2) return all.list[1]; <<log(x); ~ >> return x ? ROW$ : all.table.b; }',
      'function descend$(node, x) { return node.left ? descend$(x > node.a ? node.left : node.right, x) : node; }',
    ],
    value: `{
table: { <<__proto__: null, ~ __proto__: { c: ROW$ }, ~ get c() { return log(1) && ROW$; }, ~  ~  ~ >> a: ${row}, b: ${row}, 1: ${row} },
map: new Map([['a', ${row}], [<<1 ~ '1' ~ NaN ~ 0>>, ${row}]]),
list: [${row}, ${row}],
tree: { a: N$, left: { a: N$, left: ${row}, right: ${row} }, right: ${row} },
}`,
    uses: g.times(2, 2, () => useChoice(g)),
    spoilers: spoilers(`
      <<%.table[id('a')] ~ %.map.get(id('a')) ~ %.list[tick() & 1] ~ %.list.find(() => id(1)) ~ choose$(%, id(0)) ~ descend$(%.tree, id(1)) ~ ROW$>> :: <<%.a = 9 ~ %.run = tick ~ keep(%), poke()>>
      %.table :: <<%.c = { a: 7 } ~ delete %.a ~ %[id('b')] = { a: 8 } ~ Object.setPrototypeOf(%, { missing: { a: 6 } })>>
      %.map :: <<%.set('b', { a: 7 }) ~ %.clear()>>
      %.list :: %.reverse()
      %.tree :: %.left = %.right
    `),
  };
}

const PRODUCERS = rows(`
  for (const it of list) <<if (it.a !== x)  ~ >>yield it;
  for (let i = 0; i < list.length; i++) { log(i); yield list[i]; log(-i); }
  yield list[0]; if (x > 1) return <<list[1] ~ tick()>>; log(yield { a: x });
  yield* <<list ~ inner$(x) ~ counted(2) ~ new Set(list)>>;
  log(yield* inner$(x));
  for (const a of counted(2)) yield { a };
  yield list[0]; <<risk() ~ if (x > 1) throw x>>; yield list[1];
  let a = 0; while (a < x) yield { a: a++ };
`);
const GUARDS = rows(`
  %
  %
  try { % } finally { log('closed'); }
  try { % } finally { <<yield { a: 7 } ~ return 1 ~ risk()>>; }
  try { % } catch { log('caught'); yield { a: 8 }; }
`);

function consume(g) {
  const source = '<<items$(%, x) ~ items$(%, N$) ~ items$(%) ~ items$(%, tick())>>';
  if (g.chance(0.25))
    return `<<const all = [...${source}] ~ const all = Array.from(${source}) ~ const [first, second] = ${source}, all = [first, second]>>; return all.map((it) => it?.a);`;
  const exit = '<<break ~ continue ~ return it.a ~ throw it.a ~ break out ~ continue out ~ x++>>';
  const body = `log(it.a); <<if (<<it.a === x ~ flip() ~ it.a > 1 ~ true>>) ${exit}; ~ later.push(() => it.a + x);>>`;
  const guarded = (text) =>
    g.chance(0.3) ? `try { ${text} } <<finally { log('left'); } ~ catch { log('stopped'); }>>` : text;
  const loop = guarded(`for (<<const ~ let ~ var>> it of ${source}) { ${guarded(body)} log(x); }`);
  return `const later = []; out: for (const turn of <<[0] ~ [0, 1]>>) { ${loop} log(turn); } return later.map((f) => f());`;
}

function generator(g) {
  const body = g.times(1, 2, (at) => put(g.pick(GUARDS), `{ ${g.pick(PRODUCERS)} ${g.maybe(0.3, `log(${at});`)} }`));
  return {
    declarations: [
      "function* inner$(a) { try { yield { a }; yield { a: N$ }; return 5; } finally { log('inner'); } }",
      `function* items$(list, x<< ~  = tick() & 3 ~  = log(list.length)>>) { ${body.join(' ')} }`,
    ],
    value: '[{ a: N$ }, { a: N$ }<< ~ , { a: N$ }>>]',
    uses: g.times(2, 2, () => consume(g)),
    spoilers: spoilers(`
      <<%[0] ~ (items$(%, 9).next().value ?? {})>> :: <<%.a = 9 ~ keep(%), poke()>>
      % :: <<%.reverse() ~ %.length = 1 ~ %[2] = { a: 5 }>>
      items$ :: %.prototype.<<next = () => ({ done: true }) ~ return = () => log({})>>
    `),
  };
}

module.exports = { choice, generator };
