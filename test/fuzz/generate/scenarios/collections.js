// Subjects that are maps, sets, typed arrays and objects with symbols.
const { rows, spoilers } = require('./text');

const KEY = "<<0 ~ -0 ~ NaN ~ 1 ~ 1 ~ '1' ~ 'a' ~ 'a' ~ 'b' ~ undefined ~ KEY$>>";
const KEY_OBJECT = 'const KEY$ = { a: N$ };';

function map(g) {
  const [member, read, change] = g.pick([
    ['N$', 'it', '%?.toFixed()'],
    ['{ a: N$ }', 'it?.a', '% && %.a++'],
    ['(x) => x * N$', 'it?.(x)', '%?.(1)'],
    ['new Set([N$, N$])', 'it?.has(<<x ~ N$>>)', '%?.<<clear() ~ add(1).add(2)>>'],
    ["new Map([['a', N$]])", "it?.get('a')", "%?.set('a', 9)"],
  ]);
  const entries = g.times(1, 4, () => `[${KEY}, ${member}]`);
  return {
    declarations: [KEY_OBJECT],
    value: `<<new Map([${entries}]) ~ new Map([${entries}]).set(${KEY}, ${member}) ~ new Map(new Map([${entries}])) ~ new Map(Object.entries({ a: ${member}, 1: ${member} }))>>`,
    uses: rows(`
      const it = %.get(<<${KEY} ~ key ~ x>>); return [${read}, %.size, %.has(<<${KEY} ~ key>>)];
      for (const [name, it] of <<% ~ %.entries() ~ [...%] ~ Array.from(%)>>) { log([typeof name, ${read}]); <<if (x > 1) break; ~ >> }
      %.forEach((it, name, all) => { log([Object.is(name, -0), ${read}, all === %]); });
      return <<[...%.values()].map( ~ Array.from(%.values(), >>(it) => ${read});
      return [...%.keys()].map(String).join();
      const it = <<Map.prototype.get ~ %.get>>.call(%, ${KEY}); return ${read};
      const copy = new Map(%); for (const [name, it] of copy) { log(${read}); <<copy.delete(${KEY}) ~ copy.set('z', it) ~ copy.clear() ~ if (x > 1) copy.delete('a')>>; } return copy.size;
      const copy = new Map(); copy.set(<<key ~ 'a'>>, x).set('a', %.size); return [copy.get('a'), copy.size];
    `),
    spoilers: spoilers(`
      % :: <<%.clear() ~ %.delete([...%.keys()][0]) ~ %.set(${KEY}, ${member}) ~ Map.prototype.clear.call(%) ~ %[id('clear')]() ~ %.get = () => {}>>
      % :: %.forEach((it, name, all) => all.delete(name))
      <<[...%.values()][0] ~ %.values().next().value ~ [...%][0]?.[1] ~ %.get(id('a')) ~ [...new Map(%).values()][0]>> :: ${change}
      %.clear.bind(%) :: %()
    `),
  };
}

function set(g) {
  const members = g.times(1, 5, () => KEY);
  return {
    declarations: [KEY_OBJECT],
    value: `<<new Set([${members}]) ~ new Set([${members}]).add(${KEY}) ~ new Set('abca') ~ new Set([...new Set([${members}]), KEY$])>>`,
    uses: rows(`
      return [%.has(${KEY}), %.has(key), %.has(x), %.size];
      for (const it of <<% ~ %.keys() ~ %.values()>>) { if (it === key) <<continue ~ break ~ return 1>>; log(it?.a ?? String(it)); }
      %.forEach((it, again) => { log([it?.a, Object.is(it, again), Object.is(it, -0)]); });
      return <<[...%.entries()] ~ Array.from(%) ~ [...%]>>.join();
      return Set.prototype.has.call(%, ${KEY}) ? x : -x;
      const copy = new Set(%); for (const it of copy) { log(String(it)); <<copy.add(7) ~ copy.delete(${KEY}) ~ copy.add(x)>>; } return copy.size;
    `),
    spoilers: spoilers(`
      % :: <<%.clear() ~ %.add(2).add('b') ~ %.delete([...%][0]) ~ Set.prototype.add.call(%, 3) ~ %.has = flip ~ %.forEach((it, again, all) => all.delete(it))>>
      <<KEY$ ~ [...%].find((it) => it?.a >= 0) ?? {}>> :: (%).a++
    `).map(([part, change]) => [`(${part})`, change]),
  };
}

function typedArray(g) {
  const type = '<<Uint8 ~ Int8 ~ Uint8Clamped ~ Int16 ~ Uint32 ~ Int32 ~ Float32 ~ Float64>>Array';
  const list = `[${g.times(2, 4, () => "<<N$ ~ 0.1 ~ 1.5 ~ 2.5 ~ -1 ~ -0 ~ 300 ~ NaN ~ 2 ** 32 + 1 ~ '7'>>")}]`;
  return {
    declarations: [`const SOURCE$ = <<${list} ~ new ${type}(${list})>>;`],
    value: `<<new ${type}(SOURCE$) ~ new ${type}(${list}) ~ ${type}.from(SOURCE$) ~ ${type}.of(...SOURCE$) ~ new ${type}(3) ~ (SOURCE$.subarray?.(1) ?? new Uint8Array(2))>>`,
    uses: rows(`
      return [%[0], %[1], %[<<9 ~ -1 ~ 0.5 ~ '-0' ~ x>>], %.length];
      let sum = 0; for (let i = 0; i < %.length; i++) sum += %[i] * x; return sum;
      for (const it of %) log(it > 1 ? it : x);
      return <<[...%] ~ Array.from(%) ~ %.map((it) => it * 1.5) ~ %.subarray(1) ~ %.slice(0, 2) ~ Object.keys(%)>>.join();
      const copy = new ${type}(%); copy[0] = <<x + 0.5 ~ 257.5>>; copy[9] = 1; return [copy[0], copy[9], Array.isArray(%), %.byteLength];
    `),
    spoilers: spoilers(`
      <<% ~ %.subarray(0) ~ new Uint8Array(%.buffer) ~ SOURCE$>> :: <<%[0] = 9 ~ %[1]++ ~ %.fill(5) ~ %.reverse() ~ %[tick() & 1] = 77>>
      %.buffer :: <<new Uint8Array(%).fill(3) ~ new DataView(%).setUint8(0, 9)>>
      % :: <<%.set([8]) ~ %.copyWithin(0, 1) ~ %.forEach((it, at, all) => all[at]++)>>
    `),
  };
}

function symbols() {
  return {
    declarations: ['A$', 'B$'].map(
      (name) => `const ${name} = <<Symbol() ~ Symbol('s') ~ Symbol.for('s') ~ Symbol.for('t')>>;`,
    ),
    value:
      '{ [A$]: { a: N$ }, kind: <<A$ ~ B$>>, <<[B$]: { a: 5 }, ~ get [B$]() { return { a: tick() }; }, ~ >> 1: N$ }',
    uses: rows(`
      return [%[A$]?.a, %[B$]?.a, B$ in %, typeof %.kind, A$ === B$, %.kind === Symbol.for('s')];
      switch (%.kind) { case A$: return x; case B$: return -x; default: return %[A$]; }
      const copy = <<{ ...% } ~ Object.assign({}, %) ~ Object.fromEntries(Object.entries(%))>>; return [copy[A$]?.a, copy[B$]?.a];
      const { <<kind ~ [A$]: kind>>, ...rest } = %; return [rest[A$]?.a, Reflect.ownKeys(rest).length];
      return <<Reflect.ownKeys ~ Object.getOwnPropertyNames ~ Object.keys ~ Object.getOwnPropertySymbols>>(%).map(String).join();
      return <<%.kind.description ~ String(%.kind) ~ %.kind + '' ~ Symbol.keyFor(%.kind) ~ Symbol() === Symbol() ~ %[%.kind]?.a>>;
    `),
    spoilers: spoilers(`
      <<%[A$] ~ ({ ...% })[A$] ~ Object.assign({}, %)[A$] ~ (({ kind, ...rest }) => rest)(%)[A$] ~ %[Object.getOwnPropertySymbols(%)[0]] ~ %[id(A$)]>> :: %.a = 9
      % :: <<%[Symbol.for('s')] = { a: 8 } ~ delete %[A$] ~ %.kind = Symbol('s') ~ Object.assign(%, { [B$]: { a: 7 } })>>
    `),
  };
}

module.exports = { map, set, symbols, typedArray };
