const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { compile, requireOwn, root } = require('./support/babel');

const { Lexer } = requireOwn('marked');

const COMPILED = ['--import', 'babel-plugin-specialize/register'];
const read = (name) => fs.readFileSync(path.join(root, name), 'utf8');
const compiled = (name) => compile(read(name), path.join(root, name)).code;

function run(...args) {
  const env = { ...process.env, NO_COLOR: '1', FORCE_COLOR: undefined };
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: root, env, encoding: 'utf8' });
  if (status !== 0) throw new Error(`node ${args.join(' ')} failed:\n${stderr}`);
  return { stdout, stderr };
}

/** `file:line:column` of the first `text` in a file, as a stack frame shows it. */
function locate(name, text) {
  const lines = read(name).split('\n');
  const index = lines.findIndex((line) => line.includes(text));
  return `${name}:${index + 1}:${lines[index].indexOf(text) + 1}`;
}

describe('recipes', () => {
  const files = fs.readdirSync(path.join(root, 'examples/recipes'));
  const tokens = Lexer.lex(read('docs/recipes.md'));

  /** The code blocks that follow the page's link to a file: its text, then what it prints. */
  function blocksAfter(file) {
    const start = tokens.findIndex(({ raw }) => raw.includes(`](../examples/recipes/${file})`));
    if (start < 0) throw new Error(`docs/recipes.md does not link to ${file}`);
    return tokens.slice(start).flatMap(({ type, text }) => (type === 'code' ? [`${text}\n`] : []));
  }

  // What only the template has, and so must be gone from the compiled recipe.
  const pruned = {
    'network.mjs': /if \(leaks\) change|growth === '\w+'\) change/,
    'lookup.mjs': /\b(level|scale|offset)\b/,
    'methods.mjs': /\b(axis|sign|type)\b/,
    'jobs.mjs': /\bdryRun\b|uploaded/,
    'dependencies.mjs': /if \(.*\)|audit:/,
    'handlers.mjs': /\bstep\b|mute \?/,
    'facades.mjs': /\b(side|cut)\b/,
  };

  test('the page shows every file as it is, and no other code', () => {
    expect(files.filter((file) => file.endsWith('.mjs')).sort()).toEqual(Object.keys(pruned).sort());
    for (const file of files) expect(blocksAfter(file)[0]).toBe(read(`examples/recipes/${file}`));
    expect(tokens.filter(({ lang }) => lang === 'js' || lang === 'json')).toHaveLength(files.length);
  });

  describe.each(Object.keys(pruned))('%s', (file) => {
    const name = `examples/recipes/${file}`;

    test('prints what the page says, compiled and not', () => {
      const [, printed] = blocksAfter(file);
      expect(run(name).stdout).toBe(printed);
      expect(run(...COMPILED, name).stdout).toBe(printed);
    });

    test('loses its flags and the runtime', () => {
      expect(read(name)).toMatch(pruned[file]);
      expect(compiled(name)).not.toMatch(pruned[file]);
      expect(compiled(name)).not.toContain('babel-plugin-specialize');
    });
  });

  test('the failing node has the trace that the page shows: its variant, at the line of the template', () => {
    const name = 'examples/recipes/network.mjs';
    const { stderr } = run(...COMPILED, name);
    const trace = stderr.replaceAll(`${pathToFileURL(root)}/`, '').replaceAll(root + path.sep, '');
    const [, , shown] = blocksAfter('network.mjs');
    expect(trace).toContain(shown);
    expect(shown).toMatch(/at advance\S*quadratic/i);
    expect(shown).toContain(locate(name, 'new RangeError'));
  });

  test('each facade keeps its doc comment, and has its own parameters', () => {
    const code = compiled('examples/recipes/facades.mjs');
    expect(code).toMatch(/`width` characters\. \*\/\nexport \w+ zeroPad\b[^(]*\(text, width\)/);
    expect(code).toMatch(/contents\. \*\/\nexport \w+ leader\b[^(]*\(text, fill\)/);
    expect(code).toMatch(/8 characters\. \*\/\nexport \w+ cell\b[^(]*\(text\)/);
  });
});

describe('npm start', () => {
  const name = 'examples/simulation/motion.mjs';
  let sections;
  beforeAll(() => {
    sections = run('examples/start.js')
      .stdout.split(/^\d\. .*\n/m)
      .slice(1);
  });
  const withoutGutter = (listing) => listing.replace(/^ +\d+ \| ?/gm, '').trim();

  test('shows the template', () => {
    expect(withoutGutter(sections[0])).toBe(read(name).trim());
  });

  test('shows the variants, with no flag left', () => {
    expect(withoutGutter(sections[1])).toBe(compiled(name));
    expect(sections[1]).toMatch(/\bbounce\b[^]*\bswing\b[^]*\bglide\b/);
    expect(sections[1]).not.toMatch(/gravity|spring|drag|floor|advance|specialize/);
  });

  test('shows the results that the uncompiled simulation gives', () => {
    const { stdout } = run('examples/simulation/results.mjs');
    expect(stdout.match(/ends at +-?\d+\.\d\d m/g)).toHaveLength(3);
    expect(sections[2].replace(/^ +/gm, '').trim()).toBe(stdout.trim());
  });

  test('shows a trace that names the variant and points into the template', () => {
    expect(sections[3]).toContain(`at glide (${locate(name, 'new RangeError')})`);
    expect(sections[3]).toMatch(/^> +\d+ \|.*throw new RangeError/m);
  });
});
