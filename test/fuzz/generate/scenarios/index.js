// Small programs in everyday style. Each builds a subject, makes variants that use it, and runs them before and after
// the subject may have been spoiled.
const built = require('./built');
const classes = require('./classes');
const collections = require('./collections');
const control = require('./control');
const idioms = require('./idioms');
const { family } = require('./families');
const { spoil } = require('./spoil');
const { expand, named, put } = require('./text');

const SPOILED_SHARE = 0.4;

/**
 * Each gives `declarations`, the `value` of the subject, the bodies of templates (`uses`) and `spoilers`. A body has the
 * subject as `%`, a small number `x` and any `key`. There may also be `fillers`, which follow the subject's declaration,
 * a `method` to specialize, and `isNamed` for a value that mentions its own name.
 */
const SUBJECTS = [
  ...[classes, collections, built, control, idioms].flatMap(Object.values),
  ...Array(3).fill(idioms.idioms),
  ...Array(4).fill(classes.hierarchy),
  ...[built.record, built.record, collections.map, control.choice, control.choice, control.generator],
];

const KEY =
  "<<'a' ~ 'a' ~ 'b' ~ 'c' ~ 1 ~ '1' ~ -0 ~ NaN ~ undefined ~ 'missing' ~ '__proto__' ~ 'toString' ~ 'length' ~ noisy('a')>>";

/** Data with state of its own, or that a use changes, cannot be promised to be constant. */
const CAN_BE_PROMISED = [
  classes.hierarchy,
  classes.tree,
  classes.builder,
  collections.map,
  collections.set,
  control.choice,
  idioms.idioms,
];

function chooseSubject(g) {
  const isSpoiled = g.chance(SPOILED_SHARE);
  const write = g.pick(SUBJECTS);
  const subject = write(g, isSpoiled);
  const isPromised = !isSpoiled && CAN_BE_PROMISED.includes(write) && g.chance(0.25);
  return { ...subject, isSpoiled, isPromised, serial: g.serial++ };
}

function declare({ declarations, value, fillers }) {
  return [...declarations, `const root$ = ${value};`, fillers && put(fillers, 'root$')];
}

function variant(g, subject, name, fixed, inside = '') {
  const { specialize } = g.api;
  const use = put(g.pick(subject.uses), 'subject$');
  const body = g.chance(0.5) ? `${inside} ${use}` : `try { ${use} } finally { ${inside} }`;
  const text = inside ? body : use;
  return g.pick([
    `const ${name} = ${specialize}((subject$, x, key) => { ${text} }, ${fixed});`,
    `function ${name}Template(subject$, x, key) { ${text} }\nconst ${name} = ${specialize}(${name}Template, ${fixed});`,
    `const ${name} = ${specialize}(function ({ subject$ }, x, key) { ${text} }, { subject$: ${fixed} });`,
    `const ${name} = ${specialize}((on, x, key) => { if (!on) return; ${text.replaceAll('subject$', () => 'root$')} }, true);`,
  ]);
}

function exercise(g, subject) {
  const { specialize } = g.api;
  const { declaration, inside, between } = subject.isSpoiled ? spoil(g, 'root$', g.pick(subject.spoilers)) : {};
  const isInCall = !subject.isSpoiled && !subject.fillers && !subject.isNamed && g.chance(0.2);
  const value = isInCall ? subject.value : 'root$';
  const fixed = subject.isPromised ? `${specialize}.constant(${value})` : value;
  const names = g.times(1, 2, (at) => `use${at}$`);
  const variants = names.map((name, at) => variant(g, subject, name, fixed, at === 0 ? inside : ''));
  const calls = names.flatMap((name) => [1, 2].map(() => `attempt(() => ${name}(<<0 ~ 1 ~ 2 ~ 3>>, ${KEY}));`));
  if (subject.method && g.chance(0.2)) {
    variants.push(`const method$ = ${specialize}(${subject.method}, N$);`);
    variants.push(`const receive$ = ${specialize}((self, method) => method.call(self), root$);`);
    calls.push('attempt(() => <<receive$(method$) ~ method$.call(root$)>>);');
  }
  const runs = expand(g, calls.join('\n'));
  if (!subject.isSpoiled) return [...variants, runs];
  // What was spoiled may make a later argument throw, so the change seldom comes first.
  const steps = g.chance(0.15) ? [between, ...variants, runs] : [...variants, runs, between];
  return [declaration, ...steps, 'poke();', runs, g.maybe(0.15, `id(Promise.resolve()).then(() => { ${runs} });`)];
}

const print = (g, lines, serial) => named(expand(g, lines.filter(Boolean).join('\n')), serial);

function scenario(g) {
  if (g.chance(0.07)) return print(g, family(g, g.chance(SPOILED_SHARE)), g.serial++);
  const subject = chooseSubject(g);
  const exported = g.api.isModule && g.chance(0.05) && 'export { root$ };';
  return print(g, [...declare(subject), ...exercise(g, subject), exported], subject.serial);
}

/** A scenario over two modules: the `text` that exports `names`, and `use`, which writes the importer's part. */
function splitScenario(g) {
  const subject = chooseSubject(g);
  const text = print(g, declare(subject), subject.serial);
  const names = [...text.matchAll(/^(?:const|class|function\*?) (\w+)/gm)].map(([, name]) => name);
  return {
    text: `${text}\nexport { ${names.join(', ')} };`,
    names,
    use: () => print(g, exercise(g, subject), subject.serial),
  };
}

module.exports = { scenario, splitScenario };
