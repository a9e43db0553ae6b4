// The faults that `planted.js` puts into the plugin: what goes wrong, the source file, the right code and the wrong code.
// Projects are built by Babel alone, which is quicker, unless the last entry names another host.

const IN_ONE_FILE = [
  [
    '`n + 0` is `n`',
    'evaluate/state/algebra',
    "(operator === '-' && Object.is(y, 0))",
    '(/[-+]/.test(operator) && y === 0)',
  ],
  [
    "a decided test's effects are dropped",
    'evaluate/walk/expressions/conditionals',
    'if (isPure(test.code)) return next();',
    'return next();',
  ],
  [
    '`x && true` is always `x`',
    'evaluate/walk/expressions/conditionals',
    "(asTest || (isBoolean(left.code) && typeOf(outcome.value) === 'boolean'))",
    'true',
  ],
  ['`(true && o.m)()` becomes `o.m()`', 'evaluate/state/calls', 'return isMember(code) ||', 'return'],
  [
    '`catch` forgets what `try` assigned',
    'evaluate/walk/statements/try',
    'inArm(ctx, runHandler, anyMoment())',
    'inArm(ctx, runHandler, before)',
  ],
  [
    'a closure keeps a value that changes later',
    'evaluate/walk/bindings/cells',
    "if (!cell.assumed) ctx.journal.set(cell, 'assumed', true);",
    '',
  ],
  [
    'the dead zone is ignored',
    'evaluate/walk/bindings/cells',
    'if (cell.value && !inOtherCase) return true;',
    'return true;',
  ],
  [
    "an object's members do not escape with it",
    'evaluate/state/escape',
    '    for (const member of value.shape.values()) escape(ctx, member, where);\n  }',
    '}',
  ],
  [
    "an unrolled loop's closures share one `let`",
    'evaluate/walk/statements/unroll',
    'if (copies) env = nextIteration(ctx, env);',
    '',
  ],
  [
    '`includes` does not find `NaN`',
    'evaluate/builtins/arrays',
    'search(invocation, true)',
    'search(invocation, false)',
  ],
  ['array methods visit holes', 'evaluate/builtins/arrays', ' && value.shape.size === lengthOf(ctx, value)', ''],
  [
    'a constant cannot be changed through a copy of its list',
    'evaluate/proofs/data-flow',
    "gives === 'copy' || gives === 'pairs' ?",
    'false ?',
  ],
  [
    'appends are merged though a closure looks',
    'residual/tidy/stores',
    'if (start !== c.right && !isUnseen) return false;',
    '',
  ],
];

const COPYING = [
  [
    'a private object is copied though its identity shows',
    'requests/carry',
    'return !shown && !(compared && mentions.some(getsToOriginalCode));',
    'return true;',
  ],
  [
    'a private object is copied though an exported function compares it',
    'requests/carry',
    ' && !(compared && mentions.some(getsToOriginalCode))',
    '',
  ],
  [
    'a private function is copied though it is used as a value',
    'requests/carry',
    ' && isOnlyCalled(ctx, binding, value, mentions)',
    '',
  ],
  ['a tagged template is copied to another file', 'modules/portable', 'isStringRaw(node.tag, from) ?', 'true ?'],
  [
    'a private regexp is copied though a look-alike `match` gets it',
    'evaluate/proofs/stateless',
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
    'emit/plain-syntax',
    '!noteOf(child.expression).comments',
    'true',
    'esbuild',
  ],
  [
    'JSX moves under a local named like its factory',
    'evaluate/walk/expressions/verbatim',
    'factories: factoriesAt(ctx, node, env)',
    '',
  ],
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

const EVERYDAY = [
  [
    'what gets out of sight stays presumed',
    'evaluate/proofs/presumptions',
    'for (const exposure of this.exposures) reach.add(exposure);',
    '',
  ],
  [
    'an instance does not lead to its class',
    'evaluate/proofs/presumptions',
    'shape instanceof InstanceShape ? [shape.type]',
    'shape instanceof InstanceShape ? []',
  ],
  [
    'a function that gets out of sight hides what it mentions',
    'evaluate/proofs/presumptions',
    'return [value.node, ...capturedBy(value), ',
    'return [...capturedBy(value), ',
  ],
  [
    'a mention in other code leaves a name enclosed',
    'analysis/enclosure',
    'if (!user || analysis.scopeAround(reference).isUncertain()) exposed.push(node);',
    'if (!user) continue;',
  ],
  [
    'a constructor may have effects',
    'evaluate/walk/objects/instances',
    'effects && isPure(effects) && !value.escaped',
    'true',
  ],
  [
    'an override is ignored',
    'evaluate/state/shapes',
    'this.methods.get(key) ?? this.base?.shape.method(key)',
    'this.base?.shape.method(key) ?? this.methods.get(key)',
  ],
  [
    'a table inherits no key',
    'evaluate/walk/statements/keys',
    'const inherits = table.shape.className !== undefined &&',
    'const inherits = false &&',
  ],
  [
    'a key is not converted before it is compared',
    'evaluate/walk/statements/keys',
    'if (type !== usual) {',
    'if (false) {',
  ],
  [
    'a generator is fused through its `try`',
    'evaluate/walk/functions/generators',
    '&& yieldsPlainly(fn)',
    "&& !someNode(fn.node, (item) => item.type === 'YieldExpression' && item.delegate)",
  ],
  [
    'a fused filter misses a change to its list',
    'evaluate/walk/functions/filters',
    'freezeOrder(ctx, list.value as ObjectValue);',
    '',
  ],
  ['what is pushed is converted at once', 'residual/tidy/joins', '(isText(item) || guards.has(node))', 'true'],
];

const group = (cause, kind, faults) =>
  faults.map(([title, file, right, wrong, host = 'babel']) => ({ cause, kind, host, title, file, right, wrong }));

const FAULTS = [
  ...group('evaluating', 'single', IN_ONE_FILE),
  ...group('following', 'single', EVERYDAY),
  ...group('copying', 'project', COPYING),
  ...group('moving', 'project', MOVING),
  ...group('reading', 'project', READING),
];

module.exports = { FAULTS };
