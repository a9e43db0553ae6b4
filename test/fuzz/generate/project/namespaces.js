// TypeScript namespaces: plain, dotted and merged. What one exports is in scope afterwards as `N.x`.
const { Scope, rootOf } = require('../scope');

/** One block. `inherited` are the exports of an earlier block of the same name; `write` gives the statements. */
function block(g, path, inherited, write) {
  const scope = new Scope(g.scope, true);
  for (const name of path.slice(1)) scope.reserve(name, 'const');
  for (const variable of inherited) {
    scope.reserve(rootOf(variable.name), 'const');
    scope.add(variable);
  }
  const exported = [];
  const lines = g.with({ scope, inNamespace: true }, () => [
    ...g.times(1, 2, (index) => {
      const text = index === 0 && write.first ? write.first() : write.declaration();
      // Babel lets a namespace export nothing that can be assigned.
      const name = /^(?:const (\w+)(?:: \w+)? = [^,\n]*;$|function (\w+))/.exec(text)?.slice(1).find(Boolean);
      if (!name || g.chance(0.1)) return text;
      const members = [...scope.variables.values()].filter((variable) => rootOf(variable.name) === name);
      exported.push(...members);
      for (const variable of members)
        if (path.length > 1) scope.add({ ...variable, name: `${path.at(-1)}.${variable.name}` });
      return `export ${text}`;
    }),
    g.with({ subjects: inherited.length > 0 ? inherited : g.subjects }, write.last),
  ]);
  for (const variable of exported) g.scope.add({ ...variable, name: [...path, variable.name].join('.') });
  return { exported, text: `namespace ${path.join('.')} {\n${lines.join('\n')}\n}` };
}

/** `write.declaration()` and `write.last()` give what stands in a block. */
function namespace(g, write) {
  const { name } = g.declare('const', { isOpaque: true });
  const path = g.chance(0.3) ? [name, g.pick(g.names.filter((other) => other !== name))] : [name];
  // A name that is declared both outside and inside, so that it matters which one is meant.
  const number = (value) => `const ${g.declare('const', { type: 'num', known: true }).name} = ${value};`;
  const outer = number(10);
  const inner = () => g.with({ names: [/\w+(?= =)/.exec(outer)[0]] }, () => number(20));
  // Without a value in it, the namespace would be only a type.
  const first = block(g, path, [], { ...write, first: inner, last: () => `log('${name}');\n${write.last()}` });
  if (g.chance(0.6)) return `${outer}\n${first.text}`;
  // In Babel's output one block does not see the other's exports.
  g.needsEsbuild();
  return `${outer}\n${first.text}\n${block(g, path, first.exported, write).text}`;
}

module.exports = { namespace };
