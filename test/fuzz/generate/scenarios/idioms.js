// Subjects for the idioms that have a rewrite of their own: filters, joins, small tables, descents and registries.
const { rows, spoilers } = require('./text');

const TEST =
  '<<(it) => it.a > x ~ (it) => flip() ~ (it, i) => log(i) !== x ~ (it) => it.a ~ (it) => it.run?.(x) ~ (it, i, all) => all.length > x ~ Boolean ~ (it) => (x++, risk(), true)>>';

const FILTERS = rows(`
  return %.list.filter(${TEST}).map(<<(it) => it.a + x ~ ({ a }) => log(a) ~ (it, i) => [it.a, i] ~ (it) => ({ a: it.a, at: tick() }) ~ (it) => () => it.a + x>>)<< ~ .join() ~ .length>>;
  %.list.filter(${TEST}).forEach(<<(it) => log(it.a) ~ function (it) { log([it.a, arguments.length]); } ~ (it) => { if (it.a === x) return; x += it.a; }>>); return x;
  return %.list.filter(${TEST}).reduce(<<(sum, it) => sum + it.a ~ (all, it) => [all, it.a]>>, <<0 ~ x ~ tick() ~ [] ~ x++>>);
  for (const it of %.list.filter(${TEST})) { log(it.a); if (<<it.a === x ~ flip()>>) <<break ~ continue ~ return it.a>>; log(x); } return x;
  const kept = %.list.filter(${TEST}); << ~ x++; ~ if (!kept.length) return 0; ~ log(kept); ~ kept.length = 1; ~ kept.length(); ~ for (const it of kept) if (flip()) break;>> return [kept.reduce((sum, it) => sum + it.a, x), kept.map(<<(it) => it.a ~ (it, i) => i>>), kept.length];
  const to = <<{} ~ device ~ null>>; ({ a: to.<<a ~ count>>, b: <<x ~ to.b>> } = <<%.rates ~ %.list[0] ~ { a: x, get b() { return log(to?.a); } }>>); return [to.a, to.b, x, Math.ceil(Math.log2(<<6 ~ 8>>))];
  const own = [...%.list]; return own.filter((it) => (<<own.pop() ~ own[1] = { a: 9 } ~ own.push({ a: 8 }) ~ it.a++>>, flip())).map((it) => it.a);
`);

const PART = "<<'k' + x ~ `${key?.toString()}` ~ x ~ key ~ noisy('p') ~ null ~ String(log(x)) ~ (flip() ? 'y' : 'n')>>";
const JOINS = rows(`
  const parts = [<< ~ 'first' ~ 'a', String(x)>>]; for (const it of %.list) if (<<it.a > x ~ flip()>>) parts.push(${PART}<< ~ , 'more'>>); << ~ log(parts.length); ~ log(1);>> return parts.join(<<'' ~ ', ' ~  ~ key>>);
  const parts = []; for (let i = 0; i < id(2); i++) { try { parts.push(${PART}); risk(); } catch { parts.push('!'); } } const text = parts.join('--'); return text;
  const [p, q] = [${PART}, ${PART}]; return [<<'base' ~ p>>, p, x > 1 && 'big', q].filter(Boolean).join(' ');
`);

const TABLES = rows(`
  return %.rates[<<key ~ log(key) ~ String(key)>>]<< ~  ?? 'none' ~  || x>>;
  return <<Object.hasOwn(%.rates, key) ~ %.rates.hasOwnProperty(key) ~ Object.prototype.hasOwnProperty.call(log(1) && %.rates, key)>> ? %.rates[key] : 0;
  const own = { ...%.rates, z: 1 }; const hit = own[key]; own.a = <<x ~ 7>>; return [hit, own[key]];
  return %.names[<<x ~ key>>]<<. ~ ?.>>toUpperCase();
  const name = x > 1 ? 'a' : <<'b' ~ flip() ? 'c' : 'toString'>>; log(name); return [%.rates[name], name.padEnd(2)];
  return (<<flip() ~ x>> ? %.names : %.more).<<includes ~ indexOf>>(key);
  return { first: <<tick() ~ x++ ~ () => x ~ [log(x)]>>, hit: <<%.list.find((it) => it.a < x) ~ %.tree[key]>>?.a, other: <<log(x) ~ %.list[x]?.a>> };
  return <<noisy(1) ~ x++>> + (%.list.find((it) => it.a === x++)?.a ?? 0) + (flip() ? 1 : -0) * 2 + key ** <<0 ~ 1>>;
  const by = (n) => (it) => it + n; const then = (f, g) => (it) => g(f(it)); return id([1, x]).map(%.names.map(by).reduce(then));
  const sums = new Map(); for (const it of %.list) <<if (x > 1)  ~ >>sums.set(it.a, (sums.get(it.a) ?? 0) + x); << ~ keep(sums), poke(); ~ sums.set(key, 1);>> return [[...sums], sums.size];
  return [%.scale(x), Math.pow(<<x ~ key>>, 1), Boolean(key) ? 1 : 0];
`);

const STEP =
  "<<node = x > node.a ? node.left : node.right; ~ if (flip()) node = node.left; else { log(node.a); node = node.right; } ~ node = node[flip() ? 'left' : 'right']; ~ const next = node[<<key ~ 'left'>>]; if (!next) break; node = next;>>";
const EXTRA =
  '<< ~  ~ x++; ~ if (node.a === x) <<break ~ return node.a ~ throw x>>; ~ later.push(() => x); ~ try { if (flip()) break; } finally { log(0); } ~ if (flip()) { node = node.right; continue; }>>';
const DESCENTS = rows(`
  const later = []; let node = %.tree; while (node<<. ~ ?.>>left) { ${EXTRA} ${STEP} } const seen = node?.a; log(seen); return [seen, x, later.map((f) => f())];
  const later = []; let node = %.tree; for (let i = 0; i < id(3) && node.left; i++) { ${EXTRA} ${STEP} } return node === %.tree.left || node.a;
  for (let node = %.tree; node; node = flip() ? node.left : node.right) log(node.a); return x;
  let at = 0; while (%.low[at] >= 0) at = <<x > at ~ flip()>> ? %.low[at] : %.high[at]; return %.names[at];
`);

function idioms() {
  const leaf = '{ a: N$ }';
  return {
    declarations: [
      'const makeScale$ = (f, top) => { const most = <<f(top) ~ -f(top) * 2 ~ flip() ? f(top) : f(1)>>; return (n) => f(n) / most; };',
    ],
    value: `{
list: [{ a: N$ }, { a: N$, run: (n) => n > 1 }<< ~ , { a: N$ }>>],
rates: { <<__proto__: null, ~  ~ >> a: N$, b: 'bee'<< ~ , 1: 5 ~ , length: 0>> },
names: ['a', 'b', 'c'], more: ['missing', NaN], low: [1, -1, <<-1 ~ 1>>], high: [2, -1, 1],
tree: { a: N$, left: { a: N$, left: ${leaf}, right: ${leaf} }, right: ${leaf} },
scale: makeScale$(Math.<<log10 ~ sin>>, N$),
}`,
    uses: [...FILTERS, ...JOINS, ...TABLES, ...DESCENTS],
    spoilers: spoilers(`
      <<%.list[0] ~ %.list.filter(() => id(1)).map((it) => it)[1] ~ %.tree.left.left ~ %.rates>> :: <<%.a = 9 ~ delete %.a ~ keep(%), poke()>>
      <<%.list ~ %.names ~ %.low>> :: %.reverse()
      %.tree :: %.left = %.right
    `),
  };
}

/** Filled by calls of a function, with other statements between them. */
function registry() {
  return {
    declarations: [
      'function define$(name, a) { <<root$[name] = { a } ~ root$[name] = { a, bump() { root$[name].a++; } } ~ log(name); root$[name] = { a }>>; }',
    ],
    value: '{}',
    isNamed: true,
    fillers: `define$('a', N$);
<< ~ const idle$ = [1]; ~ const early$ = log(%.b); ~ const early$ = Object.keys(%).length; ~ log(Object.keys(%));>>
<<define$('b', N$); ~ for (<<var ~ let>> at$ = 0; at$ < 2; at$++) define$('b' + at$, at$); ~ ['b', 'c'].forEach(define$); ~ %.grow = () => define$('z', 9);>>`,
    uses: rows(`
      return Object.entries(%).map(([name, it]) => name + it.a);
      return %[key]?.a > 1 ? x : %.a.a;
      %.a.bump?.(); %.grow?.(); return [%.a.a, %.z?.a];
    `),
    spoilers: spoilers(`
      % :: <<define$('a', 8) ~ %.a.bump?.() ~ %.grow?.() ~ delete %.a>>
      %.a :: %.a = 9
    `),
  };
}

/** A class in the older style, and one that holds instances of itself. */
function olderStyle() {
  return {
    declarations: [
      `function Base$(a) { this.a = a; << ~  ~ this.list = [a]; ~ keep(this); ~ Object.freeze(this);>> }
<<Base$.prototype.get = function (n) { return this.a > 1 ? n : -n; }; ~ Base$.prototype = { get(n) { return this.a + n; }, kind: 'base' }; ~ Object.assign(Base$.prototype, { get: function (n) { return [this.a, n]; } });>>
<< ~ Base$.make = function (a) { return new this(a); }; ~ log(new Base$(1).get(1)); ~ Base$.prototype.kind = 'late';>>`,
      `function Sub$(a) { Base$.<<call(this, a) ~ apply(this, [a + 1])>>; this.b = a; }
Sub$.prototype = <<Object.create(Base$.prototype) ~ Object.create(Base$.prototype) ~ new Base$(0) ~ Base$.prototype>>;
<< ~ Sub$.prototype.constructor = Sub$;>>
<< ~ Sub$.prototype.get = function (n) { return [this.b, Base$.prototype.get.call(this, n)]; };>>`,
      'class Unit$ { constructor(a) { this.a = a; } get(n) { return this === Unit$.ONE ? n : this.a; } static ONE = new Unit$(1); static TWO = new this(2); }',
    ],
    value: '<<new Base$(N$) ~ new Sub$(N$) ~ new Sub$(N$) ~ Unit$.ONE ~ Unit$.TWO>>',
    method: '<<Base$ ~ Sub$ ~ Unit$>>.prototype.get',
    uses: rows(`
      return %.get(x);
      return [% instanceof Base$, % instanceof Sub$, %.kind, %.constructor === Sub$, Sub$.make === Base$.make];
      return [Object.keys(%), { ...% }, 'get' in %, Base$.make?.(x).get(1)];
      const all = []; for (const name in %) all.push(name); return all;
      return new Sub$(x).get(%.a);
    `),
    spoilers: spoilers(`
      <<Base$.prototype ~ Sub$.prototype ~ Object.getPrototypeOf(%) ~ %.constructor.prototype ~ %>> :: <<%.get = tick ~ %.kind = 'patched'>>
      <<% ~ Unit$.ONE>> :: %.a = 9
      Unit$ :: %.ONE = %.TWO
    `),
  };
}

module.exports = { idioms, olderStyle, registry };
