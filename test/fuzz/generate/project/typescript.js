// TypeScript's own expressions and declarations. Types are never checked, so they need not be right.
const { invoke } = require('../expressions');
const { literal } = require('../values');
const { typedClass } = require('./typed-classes');

const typeName = (g) => g.pick(['any', 'number', 'unknown[]', 'Record<string, any>', ...g.module.typeNames]);

function cast(g, text) {
  const angled = g.module.hasJsx ? [] : [`(<any>${text})`];
  const type = typeName(g);
  return g.pick([
    `(${text} as ${type})`,
    `(${text} as unknown as ${type})`,
    `(${text} satisfies ${type})`,
    `(${text}!)`,
    ...angled,
  ]);
}

/** `as const` over parts that a cast, or a name, leaves changeable. Gives the literal and the paths into it. */
function partlyConstant(g) {
  const parts = g.times(1, 3, () => {
    if (g.chance(0.35)) return { type: 'num', text: g.knownExpr('num') };
    const type = g.pick(['num[]', 'pair']);
    const named = g.chance(0.25) && g.variable((variable) => variable.type === type && !variable.isOpaque);
    const value = g.with({ fuel: 0 }, () => literal(g, type));
    return {
      type,
      text: named ? named.name : `${value} as ${type === 'pair' ? 'Record<string, number>' : 'number[]'}`,
    };
  });
  const isList = g.chance(0.35);
  const members = parts.map(({ text }, index) => (isList ? text : `k${index}: ${text}`)).join(', ');
  return { text: `${isList ? `[${members}]` : `{ ${members} }`} as const`, parts, isList };
}

function constantDeclaration(g) {
  const { text, parts, isList } = partlyConstant(g);
  function change({ name, type }) {
    if (type === 'num' || g.chance(0.3)) return '';
    const member = `${name}${type === 'pair' ? '.a' : '[0]'}`;
    const write = g.pick([`${member} = 8;`, `keep(${name}), poke();`, `keep(${name}), poke();`]);
    return `\n${write}${g.maybe(0.6, `\nlog(${member});`)}`;
  }
  if (isList) {
    const variables = parts.map(({ type }) => g.declare('const', { type, known: true }));
    return `const [${variables.map(({ name }) => name)}] = ${text};${variables.map(change).join('')}`;
  }
  const { name } = g.declare('const', { isOpaque: true });
  const variables = parts.map(({ type }, index) =>
    g.scope.add({ name: `${name}.k${index}`, type, known: true, isThing: true }),
  );
  return `const ${name} = ${text};${variables.map(change).join('')}`;
}

function enumeration(g) {
  const isConst = g.chance(0.3);
  const variable = g.reserve('const', { type: 'any', known: true, isThing: true, isOpaque: isConst });
  const keys = [
    ...new Set(g.times(1, 3, () => g.pick(['A', 'B', g.pick(g.names.filter((name) => /^[a-z]/.test(name)))]))),
  ];
  let mayCount = true;
  const members = keys.map((key, index) => {
    const isText = g.chance(0.25);
    const earlier = index > 0 && mayCount && g.pick([keys[index - 1], `${variable.name}.${keys[index - 1]}`]);
    const outer = !isConst && g.chance(0.2) && g.variable(({ type, name }) => type === 'num' && !keys.includes(name));
    const values = [mayCount && '', ` = ${g.int(-1, 4)}`, earlier && ` = ${earlier} ${g.pick(['+', '<<', '|'])} 1`];
    const value = outer ? ` = ${outer.name}` : g.pick(values.filter((text) => text !== false));
    mayCount = !isText && !outer;
    return { key, type: isText ? 'str' : 'num', text: key + (isText ? ` = '${g.pick(['a', 'b', ''])}'` : value) };
  });
  g.scope.add(variable);
  for (const { key, type } of members) g.scope.add({ name: `${variable.name}.${key}`, type, known: true });
  return `${isConst ? 'const ' : ''}enum ${variable.name} { ${members.map(({ text }) => text).join(', ')} }`;
}

/** Takes a name that other modules use for values, and gives it none. */
function typeOnly(g) {
  const { name } = g.reserve('const');
  const isAmbient = g.scope === g.moduleScope && g.chance(0.4);
  if (isAmbient)
    return g.pick([`declare const ${name}: any;`, `declare function ${name}(): void;`, `declare class ${name} {}`]);
  return g.pick([`type ${name} = ${typeName(g)};`, `interface ${name} { a: number }`]);
}

const assigning = (write) => (g, type) =>
  ((target) => target && write(g, target, type))(g.known ? undefined : g.place(type));

const TYPED_EXPRESSIONS = {
  cast: [8, (g, type) => cast(g, g.expr(type))],
  castTarget: [
    2,
    assigning((g, target, type) => `(${g.pick([`(${target} as any)`, `${target}!`])} = ${g.expr(type)})`),
  ],
  castUpdate: [2, assigning((g, target, type) => (type === 'num' ? `((${target} as number)++)` : undefined))],
  // The cast is erased, so this is still a method call.
  castMethod: [1, (g, type) => (g.known ? undefined : `${cast(g, 'device.last')}(${g.expr(type)})`)],
  typeArguments: [
    2,
    (g, type) => {
      const fits = ({ isWritten, signature }) => isWritten && !signature.isClass && signature.returns === type;
      const callee = g.variable(fits);
      if (!callee) return undefined;
      if (g.chance(0.5)) return invoke(g, cast(g, callee.name), callee.signature);
      return `${callee.name}<${typeName(g)}>(${g.args(callee.signature)})`;
    },
  ],
  constant: [
    2,
    (g, type) => {
      const { text, parts, isList } = partlyConstant(g);
      const at = parts.findIndex((part) => part.type === type);
      return at < 0 ? undefined : `(${text})${isList ? `[${at}]` : `.k${at}`}`;
    },
  ],
};

const TYPED_STATEMENTS = {
  constant: [4, constantDeclaration],
  enum: [3, enumeration],
  typeOnly: [2, typeOnly],
  class: [4, typedClass],
};

module.exports = { TYPED_EXPRESSIONS, TYPED_STATEMENTS, typeName };
