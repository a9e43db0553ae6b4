// The faults that `planted.js` puts into the plugin: what goes wrong, the source file, the right code and the wrong code.
// Projects are built by Babel alone, which is quicker, unless the last entry names another host.

const IN_ONE_FILE = [
  ['`n + 0` is `n`', 'evaluate/algebra', "(operator === '-' && Object.is(y, 0))", '(/[-+]/.test(operator) && y === 0)'],
  [
    "a decided test's effects are dropped",
    'evaluate/conditionals',
    'if (isPure(test.code)) return next();',
    'return next();',
  ],
  [
    '`x && true` is always `x`',
    'evaluate/conditionals',
    "(asTest || (isBoolean(left.code) && typeOf(outcome.value) === 'boolean'))",
    'true',
  ],
  ['`(true && o.m)()` becomes `o.m()`', 'evaluate/calls', 'return isMember(code) ||', 'return'],
  [
    '`catch` forgets what `try` assigned',
    'evaluate/try',
    'inArm(ctx, runHandler, anyMoment())',
    'inArm(ctx, runHandler, before)',
  ],
  [
    'a closure keeps a value that changes later',
    'evaluate/cells',
    "if (!cell.assumed) ctx.set(cell, 'assumed', true);",
    '',
  ],
  ['the dead zone is ignored', 'evaluate/cells', 'if (cell.value && !inOtherCase) return true;', 'return true;'],
  ["an object's members do not escape with it", 'evaluate/escape', '    escapeMembers(ctx, value, where);', ''],
  ["an unrolled loop's closures share one `let`", 'evaluate/unroll', 'if (copies) env = nextIteration(ctx, env);', ''],
  [
    '`includes` does not find `NaN`',
    'evaluate/builtins/arrays',
    'search(invocation, true)',
    'search(invocation, false)',
  ],
  ['array methods visit holes', 'evaluate/builtins/arrays', ' && value.members.size === lengthOf(ctx, value)', ''],
  [
    'a constant cannot be changed through a copy of its list',
    'evaluate/trace',
    "if (COPIES.has(key) || key === 'concat')",
    'if (false)',
  ],
  [
    'appends are merged though a closure looks',
    'emit/tidy/stores',
    'if (start !== c.right && !isUnseen) return false;',
    '',
  ],
];

const COPYING = [
  [
    'a private object is copied though its identity shows',
    'modules/carry',
    'return !shown && !(compared && mentions.some(getsToOriginalCode));',
    'return true;',
  ],
  [
    'a private object is copied though an exported function compares it',
    'modules/carry',
    ' && !(compared && mentions.some(getsToOriginalCode))',
    '',
  ],
  [
    'a private function is copied though it is used as a value',
    'modules/carry',
    ' && isOnlyCalled(ctx, binding, value, mentions)',
    '',
  ],
  ['a tagged template is copied to another file', 'modules/portable', 'isStringRaw(node.tag, from) ?', 'true ?'],
  [
    'a private regexp is copied though a look-alike `match` gets it',
    'analysis/stateless',
    '|| isPattern(use)',
    '|| isNamedAsPattern(use, analysis)',
  ],
];

const MOVING = [
  ['`as const` reaches through a cast', 'analysis/marks', 'return !isCast && !isWrapper(item);', 'return true;'],
  [
    'a TypeScript class moves into JavaScript',
    'modules/portable',
    'return whyClassStays(node, from, to);',
    'return undefined;',
  ],
  ['`a < b, c > (d)` is printed as it is', 'emit/printing', 'shielded.set(less, holder);', ';', 'esbuild'],
  [
    'a comment on a JSX element lands among the children',
    'emit/polish',
    '!noteOf(child.expression).comments',
    'true',
    'esbuild',
  ],
  ['JSX moves under a local named like its factory', 'evaluate/verbatim', 'factories: factoriesAt(ctx, node, env)', ''],
  [
    'the blocks of a merged namespace do not see each other',
    'analysis/typescript',
    'for (const name of declaredNames(declaration)) namespace.exports.add(name);',
    '',
    'esbuild',
  ],
];

const READING = [
  [
    "code is taken from a `'use server'` or `server-only` module",
    'modules/boundaries',
    'if (!marking) return undefined;',
    'return undefined;',
  ],
  ['code is taken from a `.svelte.js` file', 'modules/boundaries', 'return OWNED.test(filename);', 'return false;'],
  [
    "the adapter ignores another plugin's `onLoad`",
    'integrations/hosts/esbuild',
    'if (!theirs || code === undefined ||',
    'if (true ||',
    'esbuild',
  ],
  ['the adapter ignores `loader`', 'integrations/hosts/esbuild', 'return notCode(loader);', ';', 'esbuild'],
  ['the adapter ignores `dropLabels`', 'integrations/hosts/esbuild', 'dropsIn: () => initialOptions,', '', 'esbuild'],
];

const group = (cause, kind, faults) =>
  faults.map(([title, file, right, wrong, host = 'babel']) => ({ cause, kind, host, title, file, right, wrong }));

const FAULTS = [
  ...group('evaluating', 'single', IN_ONE_FILE),
  ...group('copying', 'project', COPYING),
  ...group('moving', 'project', MOVING),
  ...group('reading', 'project', READING),
];

module.exports = { FAULTS };
