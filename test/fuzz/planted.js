// `npm run fuzz:planted`: shows that the generator can find faults, by putting each into a copy of the build.
// Arguments, if any, choose the faults whose cause or title has one of them.
const fs = require('node:fs');
const path = require('node:path');
const ts = require('typescript');
const { campaign } = require('./campaign');
const { FAULTS } = require('./faults');

const root = path.join(__dirname, '..', '..');
const MAX_PROGRAMS = 10_000;

function faultySource({ file, right, wrong }) {
  const source = fs.readFileSync(path.join(root, 'src', `${file}.ts`), 'utf8');
  if (source.split(right).length !== 2) throw new Error(`src/${file}.ts must have this once: ${right}`);
  return source.replace(right, wrong);
}

function plant(build, fault) {
  const compilerOptions = { module: 'commonjs', target: 'es2022' };
  fs.rmSync(build, { recursive: true, force: true });
  fs.cpSync(path.join(root, 'dist'), build, { recursive: true });
  fs.writeFileSync(path.join(build, `${fault.file}.js`), ts.transpile(faultySource(fault), compilerOptions));
}

/** The first program that fails under `build`, and passes under the real one. */
async function firstCatch(build, { kind, host }, seed = 1) {
  const count = MAX_PROGRAMS + 1 - seed;
  const [failure] = (await campaign({ seed, count, kind, host, shrink: false, build })).failures;
  if (!failure) return undefined;
  const real = await campaign({ seed: failure.seed, count: 1, kind, host, shrink: false });
  return real.failures.length === 0 ? failure : firstCatch(build, { kind, host }, failure.seed + 1);
}

async function main(words) {
  // An edit that no longer applies should show at once.
  FAULTS.forEach(faultySource);
  const isChosen = ({ cause, title }) => words.length === 0 || words.some((word) => `${cause} ${title}`.includes(word));
  // Inside node_modules, so that the copy finds its dependencies.
  const build = path.join(root, 'node_modules', '.cache', 'specialize-planted');
  for (const fault of FAULTS.filter(isChosen)) {
    plant(build, fault);
    const caught = await firstCatch(build, fault);
    const how =
      caught &&
      `caught by ${fault.kind} ${caught.seed} (${caught.failure}${caught.host ? ` under ${caught.host}` : ''})`;
    console.log(`${fault.cause}: ${fault.title}: ${how ?? 'NOT CAUGHT'}`);
    if (!caught) process.exitCode = 1;
  }
  fs.rmSync(build, { recursive: true, force: true });
}

main(process.argv.slice(2));
