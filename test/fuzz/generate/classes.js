// Classes whose instances have the keys of `obj`.
const { Scope } = require('./scope');
const { CALLBACK } = require('./values');

/** Field initializers and static blocks are functions of a kind: no `arguments`, `await`, `yield` or `return`. */
function inInitializer(g, self, write) {
  return g.with({ frame: { strict: true, labels: [], self }, scope: new Scope(g.scope, true) }, write);
}

const initial = (g, type) => inInitializer(g, undefined, () => g.expr(type));

const FIELDS = {
  field: [6, (g, key, type) => `${key} = ${initial(g, type)};`],
  computed: [1, (g, key, type) => `[(${g.expr()}, '${key}')] = ${initial(g, type)};`],
  getter: [1, (g, key, type) => g.func({ params: [], returns: type }, { form: 'method', key: `get ${key}` })],
  private: [
    1,
    (g, key, type) =>
      `#${key} = ${initial(g, type)};\nget ${key}() { return #${key} in this && this.#${key}; }\n` +
      `set ${key}(to) { this.#${key} = to; }`,
  ],
  method: [20, (g, key, type) => (type === 'fn' ? g.func(CALLBACK, { form: 'method', key, self: 'obj' }) : undefined)],
};

const EXTRAS = {
  staticField: [2, (g) => `static a = ${initial(g, g.type())};`],
  staticBlock: [2, (g) => `static {\n${inInitializer(g, undefined, () => g.statements(1, 2))}\n}`],
  ownName: [1, () => 'static title = log(this.name);'],
  dependent: [2, (g) => `z = ${inInitializer(g, 'obj', () => g.expr('num'))};`],
  super: [1, (g) => `y = super.a ?? ${initial(g, 'num')};`],
};

function writeClass(g, name, signature) {
  return g.inFrame({ strict: true }, () => {
    g.fuel -= 2;
    const parent = g.chance(0.4) && g.variable((variable) => variable.isWritten && variable.signature.isClass);
    const members = Object.entries(g.shapes.obj)
      .filter(() => !parent || g.chance(0.4))
      .map(([key, type]) => g.choose(FIELDS, key, type));
    members.push(...g.times(0, 1, () => g.choose(EXTRAS)));
    if (parent || signature.params.length > 0) {
      const prologue = () =>
        parent ? `super(${g.inFrame({ self: undefined }, () => g.args(parent.signature))});\n` : '';
      members.push(
        g.func({ ...signature, returns: 'num' }, { form: 'method', key: 'constructor', self: 'obj', prologue }),
      );
    }
    return `class ${name} ${parent ? `extends ${parent.name} ` : ''}{\n${members.join('\n')}\n}`;
  });
}

const classSignature = (g) => ({ params: g.times(0, 1, () => ({ type: g.type() })), returns: 'obj', isClass: true });

function classExpression(g) {
  return `(${writeClass(g, g.maybe(0.2, 'Inner'), classSignature(g))})`;
}

function classDeclaration(g) {
  const variable = g.declare('const', { signature: classSignature(g) });
  const text = g.chance(0.7)
    ? writeClass(g, variable.name, variable.signature)
    : `const ${variable.name} = ${writeClass(g, '', variable.signature)};`;
  variable.isWritten = true;
  return text;
}

module.exports = { FIELDS, classDeclaration, classExpression, initial };
