// JSX for the classic runtime, with comments wherever they may stand. The probe's factories make strings.
const { declareFunction } = require('../functions');

const COMPONENT_NAMES = ['Item', 'Row'];
const PROPS = { params: [{ type: 'pair' }], returns: 'str' };
const TEXTS = ['text', ' a b ', '\n  two\n  lines\n', '&amp;b', '// not a comment', '/* nor this */', '"\'\\n'];
const CHILD_STRINGS = ["' '", "''", "'a\\nb'", "'{<&amp;'", '`t`'];

const comment = (g, probability = 0.15) =>
  g.maybe(probability, g.pick([' /* note */ ', ' // note\n', '\n// <b>old</b>\n']));
const commented = (g, text, probability) => `${comment(g)}${text}${comment(g, probability)}`;

/** Declares the module's factory. Gives the comments that must come first, and the statements. */
function declareFactory(g) {
  const hasPragma = g.chance(0.2);
  const name = hasPragma ? g.pick(['el', 'h']) : (g.settings.factory ?? 'React');
  g.scope.reserve(name, 'const');
  g.module.factory = g.scope.add({ name, isOpaque: true, isPrivate: true });
  const own = `factory('${g.module.stem}')`;
  const forms =
    name === 'React'
      ? [`const React = { createElement: ${own}, Fragment: 'own' };`, "import * as React from 'probe';"]
      : [`const ${name} = ${own};`, `import { createElement as ${name} } from 'probe';`];
  return { pragma: hasPragma ? `/** @jsx ${name} */\n/** @jsxFrag Fragment */` : '', text: g.pick(forms) };
}

function tagName(g) {
  const isCallable = ({ isWritten, signature }) => isWritten && !signature.isClass && !signature.recursive;
  const fits = (variable) => /^[A-Z]|\./.test(variable.name) && (variable.isTag || isCallable(variable));
  return (g.chance(0.5) && g.variable(fits)?.name) || g.pick(['div', 'b', 'my-tag']);
}

const ATTRIBUTES = {
  number: [6, (g) => `${g.pick(['a', 'b'])}={${commented(g, g.expr('num'))}}`],
  string: [3, (g) => `s={${commented(g, g.chance(0.3) ? g.pick(CHILD_STRINGS) : g.expr('str'))}}`],
  quoted: [2, (g) => `data-s=${g.pick(['"a"', "'\"'", '"&lt;\\n"', '"two\n  lines"'])}`],
  bare: [1, () => 'on'],
  spread: [2, (g) => `{...${commented(g, g.expr('pair'))}}`],
  element: [1, (g) => `icon={${commented(g, element(g))}}`],
};

const nested = (g) => `(${commented(g, element(g), 0.4)})`;

const CHILDREN = {
  text: [4, (g) => g.pick(TEXTS)],
  string: [1, (g) => `{${g.pick(CHILD_STRINGS)}}`],
  value: [6, (g) => `{${commented(g, g.expr(g.pick(['str', 'str', g.type()])))}}`],
  known: [2, (g) => `{${commented(g, g.knownExpr(g.pick(['str', 'num', 'bool'])))}}`],
  element: [2, (g) => element(g)],
  guarded: [4, (g) => `{${g.test()} && ${nested(g)}}`],
  either: [3, (g) => `{${g.test()} ? ${nested(g)} : ${g.chance(0.5) ? nested(g) : 'null'}}`],
  helper: [
    6,
    (g) =>
      ((found) => found && `{${found.name}(${g.args(found.signature)})}`)(
        g.variable(({ isMarkup, isWritten }) => isMarkup && isWritten),
      ),
  ],
  mapped: [1, (g) => `{${g.leaf('num[]')}.map(${g.func({ params: [{ type: 'num' }], returns: 'str' })})}`],
  comment: [2, (g) => `{${comment(g, 1)}}`],
};

function element(g) {
  const room = --g.fuel > 0 ? 1 : 0;
  const children = () => g.times(room, room * 3, () => g.choose(CHILDREN) ?? '').join('');
  if (g.chance(0.12)) return `<${comment(g, 0.05)}>${children()}</>`;
  const name = tagName(g);
  const attributes = g.times(0, room * 2, () => `${comment(g)} ${g.choose(ATTRIBUTES)}`).join('');
  const open = `<${name}${attributes}${comment(g)}`;
  return g.chance(0.25) ? `${open} />` : `${open}>${children()}</${name}${comment(g, 0.05)}>`;
}

/** Nothing where a local hides the factory. */
const withFactory = (write) => (g, type) => g.variable((variable) => variable === g.module.factory) && write(g, type);

const jsxExpression = withFactory((g, type) =>
  type === 'str' || type === 'any' ? nested(g) : `(${nested(g)}, ${g.expr(type)})`,
);

const capitalized = (g, write) => g.with({ names: COMPONENT_NAMES }, write);

function component(g) {
  const variable = capitalized(g, () => g.declare('const', { signature: PROPS, known: true }));
  const text = `const ${variable.name} = ${g.func(PROPS, { size: [0, 1] })};`;
  variable.isWritten = true;
  return text;
}

/** A function expression that is its own tag, under a variable of another name. */
function selfTagged(g) {
  const inner = g.pick(COMPONENT_NAMES);
  const { name } = g.declare('const', { signature: PROPS, known: true, isWritten: true, isMarkup: true });
  return `const ${name} = function ${inner}({ a }) { return a & 3 ? <b><${inner} a={(a & 3) - 1} /></b> : 'leaf'; };`;
}

/** A helper that returns markup from several places. */
function markup(g) {
  const signature = { params: [{ type: g.pick(['bool', 'num']), known: true }, { type: g.type() }], returns: 'str' };
  const prologue = () => g.with({ fuel: 2 }, () => JSX_STATEMENTS.returned[1](g) ?? '');
  const { variable, text } = declareFunction(g, signature, { size: [1, 1], prologue });
  variable.isMarkup = true;
  return text;
}

const JSX_DECLARATIONS = { component: [2, component], selfTagged: [1, withFactory(selfTagged)], markup: [4, markup] };

const JSX_STATEMENTS = {
  logged: [5, withFactory((g) => g.with({ fuel: Math.max(g.fuel, 3) }, () => `log(${commented(g, element(g))});`))],
  returned: [
    2,
    withFactory(
      (g) =>
        g.frame.returns && `if (${g.test()}) return ${g.chance(0.5) ? nested(g) : element(g)};${comment(g, 0.5)}\n`,
    ),
  ],
  held: [
    2,
    withFactory((g) =>
      ((value) => `const ${g.declare('const', { type: 'str' }).name} = ${value};${comment(g, 0.5)}`)(element(g)),
    ),
  ],
  tag: [
    1,
    (g) => {
      const value = `${g.test()} ? 'i' : ${((name) => (/^[a-z-]+$/.test(name) ? `'${name}'` : name))(tagName(g))}`;
      return `const ${capitalized(g, () => g.declare('const', { isTag: true, isOpaque: true })).name} = ${value};`;
    },
  ],
};

module.exports = { JSX_DECLARATIONS, JSX_STATEMENTS, declareFactory, jsxExpression };
