// Subjects that take some work to build: parsed, counted, filled in, or made by a factory.
const { rows, spoilers } = require('./text');

/** Each is the declarations, the value and the statements after it, for a `{ p: { a }, q: { a } }`. */
const RECORDS = [
  [
    '',
    `JSON.parse('{ "p": { "a": N$ }, <<"__proto__": { "a": 3 }, ~ "p": { "a": -0 }, ~ "1": { "a": 1e1 }, ~ >> "q": { "a": N$ } }'<< ~  ~ , (name, it) => (name === 'a' ? it + 1 : it)>>)`,
  ],
  [
    'let count$ = N$;\nconst next$ = () => ({ a: <<count$++ ~ ++count$ ~ (count$ += 2)>> });\nconst first$ = next$();\n<<const skipped$ = next$(); ~ const skipped$ = flip() && next$(); ~ next$(); ~ >>',
    '{ p: <<first$ ~ next$()>>, q: next$(), <<get r() { return { a: count$ }; } ~ r: { a: count$ }>> }',
  ],
  [
    '',
    '{}',
    '%.p = { a: N$ };\n%.q = <<%.p ~ { a: %.p.a + 1 } ~ { a: tick() }>>;\n<<%.p.a++; ~ log(%.p.a); %.p.a = 7; ~ >>',
  ],
  [
    'const NAMES$ = ["p", "q"];',
    '<<{} ~ Object.create(null)>>',
    '<<for (const name of NAMES$) %[name] = { a: name.length + N$ }; ~ for (let i = 0; i < 2; i++) %[NAMES$[i]] = { a: i }; ~ NAMES$.forEach((name, a) => { %[name] = { a }; }); ~ for (const name in { p: 1, q: 1 }) %[name] = { a: <<N$ ~ tick()>> };>>',
  ],
  [
    'const DEFAULTS$ = { p: { a: N$ }, q: { a: N$ } };',
    '<<{ ...DEFAULTS$, q: { a: N$ } } ~ Object.assign({}, DEFAULTS$) ~ DEFAULTS$ ~ Object.fromEntries(Object.entries(DEFAULTS$))>>',
  ],
  [
    'const tag$ = (strings, ...all) => ({ p: { a: strings<<.raw ~ >>[0].length }, q: all[0] });',
    'tag$`<<a\\n ~ \\u0041 ~ ab>>${{ a: N$ }}c`',
  ],
  ['', '{ p: { a: N$ }, get q() { return <<this.p ~ { a: this.p.a + 1 } ~ { a: tick() }>>; } }'],
];

function record(g) {
  const [declaration, value, fillers] = g.pick(RECORDS);
  return {
    declarations: [declaration],
    value,
    fillers,
    uses: rows(`
      return %.p.a > 1 ? %.q.a + x : [%.p === %.q, %.r?.a, %.a];
      for (const [name, it] of Object.entries(%)) if (it.a) log(name);
      for (const name in %) log(%[name].a * x);
      const all = { ...%, ...{ q: { a: x } } }; return all.p.a + all.q.a;
      return <<Object.keys ~ Reflect.ownKeys ~ Object.getOwnPropertyNames>>(%).map((name) => name + %[name].a).join();
      return Math.<<cos ~ sin ~ exp ~ log ~ tanh>>(%.p.a / 3) * x + Math.<<pow ~ atan2 ~ hypot>>(%.q.a, 0.3);
    `),
    spoilers: spoilers(`
      <<%.p ~ %.q ~ Object.values(%)[0] ~ Object.entries(%)[1][1] ~ ({ ...% }).p ~ %[id('p')]>> :: <<%.a = 9 ~ %.a++ ~ delete %.a ~ keep(%), poke()>>
      % :: <<%.p = { a: 8 } ~ %.z = { a: 1 } ~ Object.assign(%, { p: { a: 0 } })>>
      ${declaration.includes('next$') ? 'next$ :: %()' : declaration.includes('DEFAULTS$') ? 'DEFAULTS$.p :: %.a = 6' : '%.q :: %.a--'}
    `),
  };
}

function tagged() {
  return {
    declarations: [
      'const tag$ = (strings, ...values) => ({ strings, values });',
      'const make$ = (a) => tag$`<<a\\n ~ \\unicode ~ >>${a}b${N$}`;',
    ],
    value: '<<make$(N$) ~ tag$`x\\t${N$}y`>>',
    uses: rows(`
      return %.strings.map((text, i) => text + (%.values[i] ?? x)).join('');
      return [%.strings.raw[0], %.strings[0], %.strings.length, Object.isFrozen(%.strings), Object.keys(%.strings).length];
      return [%.strings === make$(x).strings, make$(1).strings === make$(2).strings, %.values[0]];
      return String.raw(%.strings, x, ...%.values);
      return <<%.strings ~ make$(x).strings.raw>>;
    `),
    spoilers: spoilers('%.values :: %[0] = 9\n%.strings :: %[0] = "z"\n% :: %.strings = make$(1).strings'),
  };
}

function regExp() {
  const text = "<<'ab1' ~ 'a1b22a' ~ 'bAa' ~ '' ~ String(key) ~ 'a' + x>>";
  const source = '<<a ~ (a)|(b) ~ (?<word>[a-z])(?<digits>[0-9]+)? ~ [0-9]* ~ ^.>>';
  const flags = '<< ~ g ~ g ~ gi ~ y ~ d>>';
  return {
    declarations: [],
    value: `<</${source}/${flags} ~ new RegExp('${source}', '${flags}') ~ new RegExp(/${source}/g<< ~ , 'i'>>) ~ new RegExp(['a', 'b'].join('|'), 'g')>>`,
    uses: rows(`
      const found = <<%.exec(${text}) ~ (${text}).match(%)>>; return [found?.[0], found?.[1], found?.index, found?.groups?.word, %.lastIndex];
      return [%.test(${text}), %.test(${text}), %.source, %.flags, %.global];
      for (const found of (${text}).matchAll(<<% ~ new RegExp(%.source, 'g')>>)) log([found[0], found.index, found.groups?.digits]);
      return [(${text}).search(%), 'ab1'.search(%), (${text}).replace(%, '[$&]'), 'a1b'.split(%).length];
      const own = new RegExp(%, 'g'); for (let i = 0, found; i < 3 && (found = own.exec(${text})); i++) log([found[0], own.lastIndex]); return own.lastIndex;
      return <<%.exec('ab1') ~ 'ab1'.match(%) ~ [...'ab1'.matchAll(/(?<word>[a-z])/g)]>>;
    `),
    spoilers: spoilers(`
      % :: <<%.lastIndex = 2 ~ %.lastIndex++ ~ %.test('aab') ~ %.exec('ba1') ~ mimic.match(%)>>
      % :: <<%.compile('b', 'g') ~ %[id('compile')]('1') ~ %.exec = () => null>>
    `),
  };
}

function closures(g) {
  const part = (depth) =>
    depth > 0
      ? g.pick([
          () => `both$(${part(depth - 1)}, ${part(depth - 1)})`,
          () => `when$(N$, ${part(depth - 1)})`,
          () => `lazy$(() => <<root$ ~ inner$>>)`,
        ])()
      : '<<add$(N$) ~ inner$ ~ cell$.read>>';
  return {
    declarations: [
      'const add$ = (n) => (x) => x + n;',
      'function both$(...all) { return (x) => <<all[0](x) + all[1](x) ~ all.reduce((sum, f) => sum + f(x), 0)>>; }',
      'const when$ = (n, f) => function (x) { return x > n ? f(x - 1) : n; };',
      'const lazy$ = (get) => { <<return (x) => (x > 0 ? get()(x - 1) : 0); ~ let f; return (x) => (x > 0 ? (f ??= get())(x - 1) : 0);>> };',
      'const makeCell$ = (<<n ~ n = 1>>) => { const box = { a: N$ }; return { box, read: (x) => <<n ~ box.a ~ n + box.a ~ n++>> + x, write(to) { n = to; } }; };',
      'const cell$ = makeCell$(N$);',
      'const inner$ = <<add$(N$) ~ when$(1, cell$.read) ~ both$(cell$.read, lazy$(() => inner$))>>;',
    ],
    value: `both$(${part(g.int(0, 2))}, ${part(g.int(0, 1))})`,
    isNamed: true,
    uses: ['return %(x);', 'return %(N$ & 1) + inner$(x);', 'return [%(x), % === inner$, %.length, %.a];'],
    spoilers: spoilers(
      'cell$ :: <<%.write(9) ~ %.box.a = 8 ~ %.read = tick>>\ncell$.write :: keep(%), poke()\ncell$.box :: %.a++\n% :: %.a = 1',
    ),
  };
}

function argumentLists() {
  const item =
    '<<x ~ key ~ null ~ undefined ~ %.a ~ %.list ~ noisy(1) ~ id(null) ~ "t" ~ x ~ [x, [key]] ~ (x > 2 ? Symbol() : 1)>>';
  return {
    declarations: [
      'function count$(a, b) { <<a = 9; ~ arguments[0] = 8; ~ arguments.length = 1; ~ keep(arguments), poke(); ~  ~  ~ >> let sum = a; for (let i = 0; i < arguments.length; i++) sum += arguments[i]; return <<sum ~ [sum, b, arguments[3]] ~ [...arguments].join()>>; }',
      'const rest$ = (first, ...all) => { <<all[0] = first; ~ all.pop(); ~  ~ >> return [all[0], all[1], all[first], all.length]; };',
    ],
    value: "{ a: N$, list: [N$, N$], text: 'abc' }",
    uses: rows(`
      return <<count$ ~ rest$>>(<<%.a ~ x>><< ~ , x ~ , ...%.list ~ , tick(), x, tick()>>);
      return count$.<<apply(null, %.list) ~ call(null, x, %.a)>>;
      return [${item}, ${item}, ${item}].join(<< ~ '' ~ %.text ~ key ~ undefined>>);
      return [%.text.<<length ~ missing ~ at.name ~ constructor.name>>, 'text'.prop, %.text[x], globalThis.<<Math.PI ~ unit ~ missing ~ Number.isInteger(%.a) ~ undefined>>];
    `),
    spoilers: spoilers(
      '% :: <<%.a = 9 ~ %.text = "z">>\n%.list :: <<%.push(5) ~ %.toString = tick ~ keep(%), poke()>>',
    ),
  };
}

module.exports = { argumentLists, closures, record, regExp, tagged };
