// How and where a change is hidden. Most ways keep the subject mentioned only by declarations and calls of the API.
const { expand, put, rows } = require('./text');

const ROUTES = rows(`
  [%][0]
  ({ held: % }).held
  ({ ...{ held: % } }).held
  Object.entries({ held: % })[0][1]
  new Map([[1, %]]).get(1)
  [...new Set([%])][0]
  [%][tick() & 0]
  [%].find(() => id(true))
  (id(true) ? % : {})
  id(%)
  id({ held: % }).held
  call(() => %)
  ((held = %) => held)()
  (function () { return arguments[0]; })(%)
  ((...all) => all[0])(%)
  [...(function* (held) { yield held; })(%)][0]
  new (class { constructor(held) { this.held = held; } })(%).held
  ((strings, held) => held)\`\${%}\`
`);

/** `PART` is the part, and `CHANGE` changes `it`. */
const INDIRECT = rows(`
  { const it = PART; CHANGE; }
  { let it; it <<= ~ ??=>> PART; CHANGE; }
  { const it = PART; keep(() => { CHANGE; }); poke(); }
  { const it = PART; keep(() => { CHANGE; }); }
  keep(() => { const it = PART; CHANGE; });
  [PART].<<forEach ~ map ~ some>>((it) => { CHANGE; });
  for (const it of <<[PART] ~ id([PART]) ~ new Set([PART])>>) { CHANGE; }
  try { throw PART; } catch (it) { CHANGE; }
  id((it) => { CHANGE; })(PART);
  id(function () { const it = this.held; CHANGE; }).call({ held: PART });
  ({ set slot(it) { CHANGE; } }).slot = PART;
  void \`\${{ toString() { const it = PART; CHANGE; return ''; } }}\`;
  Promise.resolve([PART]).then(([it]) => { CHANGE; }).catch(log);
`);

const CONDITIONS = rows(`
  if (<<flip() ~ id(true) ~ tick() ~ id(false)>>) { % }
  for (let turn = 0; turn < id(2); turn++) { % }
  try { risk(); } catch { % }
  try { log(0); } finally { % }
  switch (tick() & 1) { case 1: % }
`);

/** Each is a declaration that holds the change, and a statement that sets it off. */
const HOLDERS = [
  ['function helper$() { % }', '<<helper$() ~ call(helper$) ~ keep(helper$), poke()>>;'],
  ['const helper$ = () => { % };', '<<helper$() ~ helper$.call(null) ~ [0].forEach(helper$)>>;'],
  ['function helper$(unused = (() => { % })()) {}', 'helper$(<< ~ id(undefined)>>);'],
  ['function helper$(n) { if (n > 0) return helper$(n - 1); % }', 'helper$(<<2 ~ id(2)>>);'],
  ['function* helper$() { try { yield 1; } finally { % } }', 'for (const step of helper$()) break;'],
  ['const helper$ = { get now() { % return 1; } };', "<<helper$.now ~ ({ ...helper$ }) ~ helper$[id('now')]>>;"],
  ['const helper$ = { idle() {}, act() { % } };', "helper$[<<'act' ~ id('act')>>]();"],
  ['const helper$ = { valueOf() { % return 1; } };', 'log(helper$ + 1);'],
  ["const helper$ = new Map([['act', () => { % }]]);", "helper$.get(<<'act' ~ id('act')>>)();"],
  ['class Helper$ { constructor() { % } }', '<<new Helper$() ~ new (class extends Helper$ {})()>>;'],
  ['class Helper$ { <<field ~ #field>> = (() => { % })(); }', 'new Helper$();'],
  ['class Helper$ { static act() { % } }', 'Helper$.act();'],
  ['class Helper$ { act() { % } }\nconst helper$ = new Helper$();', '<<helper$ ~ id(helper$)>>.act();'],
];

/** Declarations that make the change as the module loads. */
const INITIALIZERS = [
  'const other$ = (() => { try { % } catch {} return 1; })();',
  'const other$ = [1].map(() => { try { % } catch {} });',
  'const other$ = attempt(() => { % });',
  'const { other$ = (() => { try { % } catch {} })() } = {};',
  'class Other$ { static { try { % } catch {} } }',
  'attempt(() => { % });',
];

function change(g, [path, action], subject) {
  let part = put(expand(g, path), subject);
  for (let steps = g.pick([0, 0, 0, 1, 1, 2]); steps > 0; steps--) part = `(${put(g.pick(ROUTES), part)})`;
  const text = g.chance(0.5)
    ? `(${put(action, part)});`
    : g.pick(INDIRECT).replace(/PART|CHANGE/g, (slot) => (slot === 'PART' ? part : `(${put(action, 'it')})`));
  return g.chance(0.25) ? put(g.pick(CONDITIONS), text) : text;
}

/**
 * Gives any of: `declaration`, which goes before the variants; `inside`, a statement for a variant's template, where the
 * subject is `subject$`; and `between`, which goes between two runs of the variants.
 */
function spoil(g, root, spoiler) {
  const { specialize } = g.api;
  const second = (args, run = 'attempt(spoil$);') => `const spoil$ = ${specialize}(${args});\n${run}`;
  const [path, action] = spoiler;
  const ways = [
    () => ({ inside: change(g, spoiler, 'subject$') }),
    () => ({ inside: `if (x > 1) { ${change(g, spoiler, 'subject$')} }` }),
    () => ({ between: second(`(given) => { ${change(g, spoiler, 'given')} }, ${root}`) }),
    () => ({ between: second(`(on) => { if (on) { ${change(g, spoiler, root)} } }, <<true ~ true ~ false ~ id(1)>>`) }),
    () => ({ between: second(`id((given) => { ${change(g, spoiler, 'given')} }), ${root}`) }),
    () => ({ between: second(`(it) => { ${put(action, 'it')}; }, ${put(path, root)}`) }),
    () => {
      const [out, back] = g.pick([
        ['return %;', 'const it = spoil$();'],
        ['return { held: [%] };', 'const [it] = spoil$().held;'],
        ['return () => %;', 'const it = spoil$()();'],
        ['throw %;', 'let it; try { spoil$(); } catch (thrown) { it = thrown; }'],
        ['out.held = %;', 'const out = {}; spoil$(out); const it = out.held;'],
        ['out(%);', 'let it; spoil$((held) => { it = held; });'],
      ]);
      const run = `attempt(() => { ${back} ${put(action, 'it')}; });`;
      return { between: second(`(given, out) => { ${put(out, put(path, 'given'))} }, ${root}`, run) };
    },
    () => {
      const [holder, trigger] = g.pick(HOLDERS);
      const declaration = put(holder, change(g, spoiler, root));
      if (g.chance(0.4)) return { declaration, inside: trigger };
      return { declaration, between: second(`(on) => { if (on) { ${trigger} } }, true`) };
    },
    () => ({ [g.pick(['declaration', 'between'])]: put(g.pick(INITIALIZERS), change(g, spoiler, root)) }),
  ];
  return g.pick([...ways, ways.at(-2)])();
}

module.exports = { spoil };
