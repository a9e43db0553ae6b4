// Variants that are made in a loop over known data.
const { spoil } = require('./spoil');
const { put, rows, spoilers } = require('./text');

/** `%` is the call, which mentions `row`. */
const LOOPS = rows(`
  const made$ = ROWS$.map((row) => %);
  const made$ = ROWS$.filter((row) => row.a).map((row, at, all) => { <<all[1].a++; ~ row.a += at; ~  ~ >> return %; });
  const made$ = []; for (const row of ROWS$) made$.push(%);
  function make$(row<< ~ , extra = log(1)>>) { << ~ log(row.a); ~ if (row.a > 2) return tick; ~ const own = [];>> return <<% ~ % ~ [%][0] ~ id(%)>>; } const first$ = make$(ROWS$[0]); const made$ = [first$, make$(<<ROWS$[1] ~ { op: 'neg' } ~ id(ROWS$[0])>>)];
  const made$ = []; const add$ = (row) => made$.push(%); add$(ROWS$[0]); <<ROWS$[0].a++; ~ >> add$(<<ROWS$[0] ~ ROWS$[1]>>);
  const made$ = {}; for (const [name, row] of Object.entries(ROWS$)) made$[name] = %;
  const made$ = {}; ROWS$.forEach((row) => { made$[row.op] = %; });
  const made$ = Object.fromEntries(ROWS$.map((row) => [row.op, %]));
  const made$ = []; for (<<let ~ var>> row of ROWS$) { <<row = { ...row, a: 7 }; ~ if (flip()) row = ROWS$[0]; ~ >> made$.push(%); <<row = ROWS$[1]; ~ >> }
  const made$ = []; for (const row of ROWS$) { if (<<flip() ~ row.a > 2>>) <<continue ~ break>>; made$.push(%); <<row.a++; ~ ROWS$.pop(); ~ ROWS$[1].op = 'neg'; ~  ~ >> }
  const made$ = []; for (let i = 0; i < ROWS$.length; i++) { const row = ROWS$[i]; made$.push(%); }
`);

const SPOILERS = spoilers(`
  %[<<0 ~ 1>>] :: <<%.a = 9 ~ %.op = 'neg' ~ keep(%), poke()>>
  % :: <<%.reverse() ~ %.push({ op: 'add', a: 8 })>>
`);

function family(g, isSpoiled) {
  const data = g.times(2, 4, () => "{ op: '<<add ~ mul ~ neg>>', a: N$ }");
  const args =
    '<<apply$, row ~ apply$, row ~ apply$, { ...row } ~ apply$, { op: row.op, a: 2 } ~ (op, x) => apply$({ op, a: row.a }, x), row.op>>';
  const { declaration, inside, between } = isSpoiled ? spoil(g, 'ROWS$', g.pick(SPOILERS)) : {};
  const run = 'for (const f of Object.values(made$)) attempt(() => f(N$));';
  return [
    `const ROWS$ = [${data}];`,
    declaration,
    `function apply$({ op, a }, x) { ${inside?.replaceAll('subject$', () => 'ROWS$') ?? ''} return op === 'add' ? x + a : op === 'mul' ? x * a : -x; }`,
    put(g.pick(LOOPS), `${g.api.specialize}(${args})`),
    run,
    between,
    isSpoiled && `poke();\n${run}`,
    'log(new Set(Object.values(made$)).size);',
  ];
}

module.exports = { family };
