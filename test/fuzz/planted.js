// `npm run fuzz:planted`: shows that the generator can find faults, by putting each of these into a copy of the build.
const fs = require('node:fs');
const path = require('node:path');
const ts = require('typescript');
const { campaign } = require('./campaign');

const root = path.join(__dirname, '..', '..');
const MAX_PROGRAMS = 10_000;

/** What goes wrong, the source file, the right code and the wrong code. */
const BUGS = [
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
    'evaluate/changes',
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

function plant(build, file, right, wrong) {
  const source = fs.readFileSync(path.join(root, 'src', `${file}.ts`), 'utf8');
  if (source.split(right).length !== 2) throw new Error(`src/${file}.ts must have this once: ${right}`);
  const compilerOptions = { module: 'commonjs', target: 'es2022' };
  fs.rmSync(build, { recursive: true, force: true });
  fs.cpSync(path.join(root, 'dist'), build, { recursive: true });
  fs.writeFileSync(path.join(build, `${file}.js`), ts.transpile(source.replace(right, wrong), compilerOptions));
}

async function main() {
  // Inside node_modules, so that the copy finds its dependencies.
  const build = path.join(root, 'node_modules', '.cache', 'specialize-planted');
  for (const [title, ...edit] of BUGS) {
    plant(build, ...edit);
    const { programs, failures } = await campaign({ seed: 1, count: MAX_PROGRAMS, shrink: false, build });
    console.log(
      `${failures.length > 0 ? `caught by program ${programs} (${failures[0].failure})` : 'NOT CAUGHT'}: ${title}`,
    );
    if (failures.length === 0) process.exitCode = 1;
  }
  fs.rmSync(build, { recursive: true });
}

main();
