// Finds the built-ins that programs really call, by running them in a realm where each one reports its calls.
const vm = require('node:vm');
const { parseSync, types: t } = require('@babel/core');
const { REFERENCE_TIMEOUT } = require('./judge');
const { Realm } = require('./realm');

const OPTIONS = { babelrc: false, configFile: false, browserslistConfigFile: false, sourceType: 'unambiguous' };

/** Runs inside the realm. Makes the two functions that `instrument` puts into a program. */
function watch(names, called) {
  const entries = names.map((name) => [name, name.split('.').reduce((owner, key) => owner[key], globalThis)]);
  const watched = new Map();
  // `parseInt` and `Number.parseInt` are one function, but two rows.
  for (const [name, builtin] of entries) watched.set(builtin, [...(watched.get(builtin) ?? []), name]);
  globalThis.sawCall = (callee, isMember) => {
    const rows = watched.get(callee) ?? [];
    for (const name of rows) if (name.includes('.') === isMember) called.add(name);
    return callee;
  };
  globalThis.sawReceiver = (receiver, key) => (globalThis.sawCall(receiver?.[key], true), receiver);
}

/** `f(x)` becomes `sawCall(f)(x)`, and `o.m(x)` becomes `sawReceiver(o, 'm').m(x)`. The probe's own calls do not count. */
function instrument(source) {
  const insertions = [];
  const wrap = ({ start, end }, before, after) => insertions.push([start, before], [end, after]);
  const ast = parseSync(source, {
    ...OPTIONS,
    parserOpts: { createParenthesizedExpressions: true, errorRecovery: true },
  });
  t.traverseFast(ast, ({ type, callee }) => {
    if (type !== 'CallExpression') return;
    if (t.isIdentifier(callee) && callee.name !== 'require') wrap(callee, 'sawCall(', ', false)');
    if (
      t.isMemberExpression(callee, { computed: false }) &&
      t.isIdentifier(callee.property) &&
      !t.isSuper(callee.object)
    ) {
      wrap(callee.object, 'sawReceiver(', `, '${callee.property.name}')`);
    }
  });
  // Outer nodes come first, so at one position each later opening goes inside the earlier ones.
  insertions.sort(([a], [b]) => a - b);
  const pieces = insertions.map(([at, text], index) => source.slice(insertions[index - 1]?.[0] ?? 0, at) + text);
  return pieces.join('') + source.slice(insertions.at(-1)?.[0] ?? 0);
}

/** Those of `names`, such as `Array.prototype.at`, that none of the single-file programs in `sources` calls. */
function neverCalled(names, sources) {
  const called = new Set();
  const realm = new Realm();
  let context;
  for (const source of sources) {
    const missing = names.filter((name) => !called.has(name));
    if (missing.length === 0) break;
    // Parsing takes most of the time.
    if (!missing.some((name) => new RegExp(`${name.replace(/.*\.prototype/, '')}\\(`).test(source))) continue;
    if (context !== realm.context) vm.runInContext(`(${watch})`, (context = realm.context))(names, called);
    realm.run(instrument(source), { isModule: /^import /m.test(source), timeout: REFERENCE_TIMEOUT });
  }
  return names.filter((name) => !called.has(name));
}

module.exports = { neverCalled };
