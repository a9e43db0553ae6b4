// Classes with what only TypeScript has: parameter properties, `abstract`, `declare` and legacy decorators.
const { FIELDS, initial } = require('../classes');
const { Scope } = require('../scope');
const { CALLBACK, isPrimitive } = require('../values');

const MODIFIERS = ['private', 'public', 'readonly', 'protected readonly'];

/** Written in the scope around the class, which is where TypeScript evaluates it. */
function decorator(g, probability) {
  if (!g.settings.decorators || !g.chance(probability)) return '';
  g.needsEsbuild();
  const value = () => g.leaf(g.pick(['num', 'num', 'str', 'bool']));
  const argument = g.with({ fuel: 0, frame: { strict: true, labels: [] } }, () =>
    g.chance(0.3) ? `${g.leaf('bool')} ? ${value()} : ${value()}` : value(),
  );
  return `@note(${argument}) `;
}

/** Each of `fields` becomes a parameter property, whose default may be something that the instance then shares. */
function constructor(g, fields) {
  const decorators = fields.map(() => decorator(g, 0.4));
  const last = decorator(g, 0.4);
  return g.with({ scope: new Scope(g.scope, true), frame: { strict: true, labels: [] } }, () => {
    for (const [name] of fields) g.scope.reserve(name, 'let');
    const params = fields.map(([name, type], index) => {
      const value = g.with({ fuel: 0 }, () => g.leaf(type));
      return `${decorators[index]}${g.pick(MODIFIERS)} ${name}${g.annotation()} = ${value}`;
    });
    for (const [name, type] of fields) g.scope.add({ name, type, mutable: true });
    // Named as what its decorator reads, where that is free.
    const read = /^@note\(([a-z]\w*)\)/.exec(last)?.[1];
    const name = read && !/^(true|false)$/.test(read) && g.scope.canDeclare(read, 'param') ? read : 'extra';
    g.scope.reserve(name, 'let');
    if (last) params.push(`${last}${name}?: any`);
    return `constructor(${params.join(', ')}) {\n${g.inFrame({ self: 'obj' }, () => g.statements(0, 1))}\n}`;
  });
}

const EXTRAS = {
  declared: [3, (g) => `${decorator(g, 0.8)}declare w: number;`],
  bare: [2, (g) => `${decorator(g, 0.3)}u${g.pick(['?: number', '!: number', ''])};`],
  modified: [
    2,
    (g) => `${decorator(g, 0.3)}${g.pick(['private', 'static readonly'])} t: number = ${initial(g, 'num')};`,
  ],
  method: [2, (g) => `${decorator(g, 0.5)}protected ${g.func(CALLBACK, { form: 'method', key: 'act', self: 'obj' })}`],
  overloaded: [1, () => 'over(): void;\nover(given?: number) { return given; }'],
  index: [0.5, () => '[key: string]: any;'],
};

function typedClass(g) {
  g.fuel -= 2;
  const variable = g.declare('const', { signature: { params: [], returns: 'obj', isClass: true } });
  const isAbstract = g.chance(0.25);
  const head = `${decorator(g, 0.5)}${isAbstract ? 'abstract ' : ''}class ${variable.name}${g.maybe(0.15, '<T>')}`;
  const fields = Object.entries(g.shapes.obj);
  const parameters = fields.filter(() => g.chance(0.5));
  const members = fields
    .filter((field) => !parameters.includes(field))
    .map(([key, type]) => FIELDS.field[1](g, key, type));
  members.push(...g.times(0, 1, () => g.choose(EXTRAS)));
  if (isAbstract) members.push(g.pick(['abstract run(): void;', 'abstract size: number;']));
  if (parameters.length > 0) members.push(constructor(g, parameters));
  variable.isWritten = true;

  const shared = g.pick(parameters.filter(([, type]) => !isPrimitive(type)));
  const use = shared ? `keep(new ${variable.name}().${shared[0]})` : `new ${variable.name}()`;
  return `${head} {\n${members.join('\n')}\n}\n${g.maybe(0.7, `attempt(() => ${use});`)}`;
}

module.exports = { typedClass };
