// Imports and exports. A module's `exports` are its variables, under the names that others import them by.
const path = require('node:path').posix;
const { RUNTIME } = require('../program');
const { rootOf } = require('../scope');

const renamed = (variable, root) => ({ ...variable, name: root + variable.name.slice(rootOf(variable.name).length) });
const rootsOf = (variables) => [...new Set(variables.map(({ name }) => rootOf(name)))];
const under = (variables, root) => variables.filter(({ name }) => rootOf(name) === root);
const alias = (from, to) => (from === to ? from : `${from} as ${to}`);

function specifier(g, { file, isText }) {
  const relative = path.relative(path.dirname(g.module.file), file).replace(/^(?!\.\.\/)/, './');
  const bare = relative.replace(/\.\w+$/, '');
  if (isText) return `'${relative}'`;
  if (bare.endsWith('/index') && g.chance(0.6)) return `'${bare.slice(0, -'index'.length)}'`;
  return `'${g.pick([relative, relative.replace(/\.ts$/, '.js'), relative.replace(/\.ts$/, '.js'), bare])}'`;
}

/** Exports some of what the module declared, and always its templates. `lines` may get the keyword. */
function writeExports(g, lines) {
  const { module } = g;
  const own = [...g.scope.variables.values()].filter(({ isImported, isPrivate }) => !isImported && !isPrivate);
  const share = g.pick([0.3, 0.8, 1, 1, 1]);
  const list = [];
  for (const root of rootsOf(own)) {
    const variables = under(own, root);
    if (!variables.some(({ isTemplate, isTest }) => isTemplate || isTest) && !g.chance(share)) continue;
    const taken = rootsOf(module.exports);
    const other = g.pick(['default', 'default', g.pick(g.names)]);
    const name = g.chance(0.25) && !taken.includes(other) && !g.scope.taken.has(other) ? other : root;
    module.exports.push(...variables.map((variable) => renamed(variable, name)));

    const declaration = new RegExp(
      `^(?:(?:const|let) ${root} = [^,]*$|(function|class) ${root}\\b|(?:const )?enum ${root} )`,
    );
    const at = lines.findIndex((line) => declaration.test(line));
    if (at >= 0 && name === root && g.chance(0.8)) lines[at] = `export ${lines[at]}`;
    else if (at >= 0 && name === 'default' && declaration.exec(lines[at])[1]) lines[at] = `export default ${lines[at]}`;
    else if (name === 'default' && g.chance(0.5) && !variables[0].isOpaque) lines.push(`export default ${root};`);
    else list.push(alias(root, name));
  }
  lines.push(`export { ${list.join(', ')} };`);
  if (!module.isTyped) return;
  module.exportedType = `Type${g.serial++}`;
  lines.push(`export type ${module.exportedType} = number;`);
}

/** Takes `wanted` as a name if it is free, and otherwise another. */
function localName(g, wanted) {
  if (wanted === 'default' || g.chance(0.2) || !g.scope.canDeclare(wanted, 'const')) return g.reserve('const').name;
  g.scope.reserve(wanted, 'const');
  return wanted;
}

function bind(g, variable) {
  const isMember = variable.name.includes('.') && variable.name.endsWith('.a');
  g.scope.add({ ...variable, kind: 'const', mutable: isMember && variable.mutable, isImported: true });
}

function writeImport(g, from, variables = from.exports) {
  const source = specifier(g, from);
  if (g.chance(0.15) && !from.isText) {
    const name = `ns${g.serial++}`;
    for (const variable of variables) bind(g, { ...variable, name: `${name}.${variable.name}` });
    return `import * as ${name} from ${source};`;
  }
  const roots = rootsOf(variables).filter((root) => under(variables, root)[0].isTemplate || g.chance(0.85));
  const pairs = roots.map((root) => [root, localName(g, root)]);
  for (const [root, local] of pairs) for (const variable of under(variables, root)) bind(g, renamed(variable, local));
  const head = pairs.find(([root]) => root === 'default');
  const named = pairs.filter((pair) => pair !== head).map((pair) => alias(...pair));
  const clauses = [head?.[1], named.length > 0 && `{ ${named.join(', ')} }`].filter(Boolean);
  return clauses.length > 0 ? `import ${clauses.join(', ')} from ${source};` : `import ${source};`;
}

/** An import that TypeScript leaves out, so that it does not make the module run. */
function writeTypeImport(g, from) {
  const local = g.chance(0.5) ? g.reserve('const').name : `Local${g.serial++}`;
  const name = alias(from.exportedType, local);
  g.module.typeNames.push(local);
  return `import ${g.pick([`type { ${name} }`, `{ type ${name} }`, `{ ${name} }`])} from ${specifier(g, from)};`;
}

/** Passes on what `from` exports, except names that the barrel has already. */
function writeReexport(g, from) {
  const { exports } = g.module;
  const source = specifier(g, from);
  const taken = rootsOf(exports);
  const roots = rootsOf(from.exports);
  const form = g.int(0, 5);
  if (form === 0) {
    const name = `group${g.serial++}`;
    exports.push(...from.exports.map((variable) => ({ ...variable, name: `${name}.${variable.name}` })));
    return `export * as ${name} from ${source};`;
  }
  if (form < 3 && !from.isText && !roots.some((root) => taken.includes(root))) {
    exports.push(...from.exports.filter(({ name }) => rootOf(name) !== 'default'));
    return `export * from ${source};`;
  }
  const pairs = roots.map((root) => [root, taken.includes(root) || g.chance(0.2) ? `passed${g.serial++}` : root]);
  for (const [root, name] of pairs)
    exports.push(...under(from.exports, root).map((variable) => renamed(variable, name)));
  if (form < 5) return `export { ${pairs.map((pair) => alias(...pair)).join(', ')} } from ${source};`;
  const locals = pairs.map(() => `local${g.serial++}`);
  const imported = pairs.map(([root], index) => alias(root, locals[index]));
  return `import { ${imported.join(', ')} } from ${source};\nexport { ${pairs.map(([, name], index) => alias(locals[index], name)).join(', ')} };`;
}

function writeApiReexport(g) {
  const [text, api] = g.pick([
    ['*', { specialize: 'specialize', hole: '__' }],
    ['{ specialize, __ }', { specialize: 'specialize', hole: '__' }],
    ['{ specialize as fix, __ as hole }', { specialize: 'fix', hole: 'hole' }],
    ['{ __ as hole }', { hole: 'hole' }],
  ]);
  g.module.api = api;
  return `export ${text} from ${RUNTIME};`;
}

/** Sets `g.api`. `barrel`, if any, passes some of it on. */
function writeApiImport(g, barrel) {
  if (barrel) {
    g.api = { specialize: 'specialize', ...barrel.api };
    const direct = barrel.api.specialize ? '' : `import { specialize } from ${RUNTIME};\n`;
    return `${direct}import { ${Object.values(barrel.api).join(', ')} } from ${specifier(g, barrel)};`;
  }
  const [clause, specialize, hole] = g.pick([
    ...Array(4).fill(['{ specialize, __ }', 'specialize', '__']),
    ['{ specialize as fix, __ as _ }', 'fix', '_'],
    ['* as api', 'api.specialize', 'api.__'],
  ]);
  g.api = { specialize, hole };
  return `import ${clause} from ${RUNTIME};`;
}

module.exports = {
  specifier,
  writeApiImport,
  writeApiReexport,
  writeExports,
  writeImport,
  writeReexport,
  writeTypeImport,
};
