// A project of two to four modules. Each is written after those that it imports, and the last is the entry.
const { printProject } = require('../../project/text');
const { changedConstant } = require('../constants');
const { declareFunction, observe } = require('../functions');
const { site, tightLimit } = require('../program');
const { scenario, splitScenario } = require('../scenarios');
const { MODULE_LEVEL } = require('../statements');
const { CALLBACK, literal } = require('../values');
const { run, templateSignature } = require('../variants');
const { TREATMENTS } = require('./hosted');
const { IDENTITY_DECLARATIONS } = require('./identity');
const { JSX_DECLARATIONS, declareFactory } = require('./jsx');
const links = require('./links');
const { namespace } = require('./namespaces');
const { declaringSubjects, reserveSubjects } = require('./subjects');
const { TYPED_STATEMENTS } = require('./typescript');
const { ProjectWriter } = require('./writer');

/** Decides each module's place, language and part, before any is written. */
function plan(g) {
  const [typed, jsx] = [g.pick([0, 0, 0.5, 0.7, 1]), g.pick([0, 0, 0, 0, 0.5, 1])];
  if (jsx) {
    const factory = g.pick(['React', 'React', 'h', 'el']);
    if (factory !== 'React') g.settings.factory = factory;
    g.types.push('str', 'str');
    if (g.chance(0.6)) g.names.push(factory, factory);
  }
  if (typed && g.chance(0.25)) g.settings.decorators = true;
  if (g.chance(0.04)) g.settings.options = tightLimit(g);

  const count = g.pick([2, 2, 2, 3, 3, 4]);
  const modules = Array.from({ length: count }, (_, index) => ({
    stem: index === count - 1 ? 'main' : 'abc'[index],
    folder: g.pick(['', '', '', 'lib/', 'lib/deep/', 'other/']),
    isEntry: index === count - 1,
    isTyped: g.chance(typed),
    // JSX seldom leaves its file, so it is mostly where the calls are.
    hasJsx: g.chance(index === count - 1 ? jsx * 2 : jsx / 2),
    exports: [],
    typeNames: [],
  }));
  if (count > 2 && g.chance(0.45)) Object.assign(modules.at(-2), { stem: 'index', isBarrel: true, hasJsx: false });
  if (g.chance(0.16)) g.choose(TREATMENTS, modules[0]);
  if (modules[0].isRewritten && g.chance(0.5)) g.settings.adapterFirst = true;
  for (const module of modules) {
    const extension = module.extension ?? `.${module.isTyped ? 't' : 'j'}s${module.hasJsx ? 'x' : ''}`;
    module.file = module.folder + module.stem + extension;
  }
  const [first] = modules;
  if (!first.isText && g.chance(0.07)) first.importsBack = g.pick(modules.slice(1).filter(({ isBarrel }) => !isBarrel));
  return modules;
}

function declaration(g) {
  return declaringSubjects(g, () => anyDeclaration(g));
}

function anyDeclaration(g) {
  const { isTyped, hasJsx } = g.module;
  const tables = [
    MODULE_LEVEL,
    IDENTITY_DECLARATIONS,
    IDENTITY_DECLARATIONS,
    isTyped && TYPED_STATEMENTS,
    hasJsx && JSX_DECLARATIONS,
  ];
  // What throws here ends the program, so values are built from what is known.
  return g.with({ fuel: g.int(2, 5), known: true }, () => g.choose(g.pick(tables.filter(Boolean)))) ?? '';
}

function declarations(g, min, max) {
  const last = () => (g.module.hasSites && g.chance(0.6) ? site(g, 3) : '');
  return g.times(min, max, () =>
    g.module.isTyped && g.chance(g.module.hasSites ? 0.2 : 0.08)
      ? namespace(g, { declaration: () => declaration(g), last })
      : declaration(g),
  );
}

/** The subject of a module's template is most often something that must not be copied. */
function lastDeclaration(g) {
  if (g.chance(0.35)) return declaration(g);
  const text = declaringSubjects(g, () => g.with({ fuel: 2, known: true }, () => g.choose(IDENTITY_DECLARATIONS)));
  if (g.chance(0.35)) reserveSubjects(g);
  return text;
}

function template(g) {
  const signature = templateSignature(g);
  const options = { size: [1, 1], prologue: signature.recursive ? undefined : () => g.opening() };
  const { variable, text } = g.with({ fuel: g.pick([3, 6, 10]) }, () => declareFunction(g, signature, options));
  variable.isTemplate = true;
  return text;
}

/** Closes a cycle. The later module will declare what this one imports, with nothing in it that calls back. */
function importBack(g, later) {
  const serial = g.serial++;
  const variables = [
    { name: `back${serial}`, type: 'fn', signature: CALLBACK, isWritten: true, known: true },
    { name: `LATE${serial}`, type: 'num', known: true, pendingIn: g.scope },
  ];
  later.owes = variables;
  return links.writeImport(g, later, variables);
}

function payBack(g, [func, constant]) {
  const text = g.with({ fuel: 2 }, () => g.func(CALLBACK, { form: 'function', key: func.name }));
  return `export ${text}\nexport const ${constant.name} = ${g.int(0, 9)};`;
}

function imports(g, earlier) {
  const { module } = g;
  const lines = [];
  for (const from of earlier) {
    if (module.isTyped && from.exportedType && g.chance(0.35)) lines.push(links.writeTypeImport(g, from));
    if (from === earlier.at(-1) || g.chance(0.5)) lines.push(links.writeImport(g, from));
    else if (g.chance(0.3)) lines.push(`import ${g.maybe(0.2, '{} from ')}${links.specifier(g, from)};`);
  }
  if (module.importsBack) lines.push(importBack(g, module.importsBack));
  if (module.hasSites)
    lines.push(
      links.writeApiImport(
        g,
        earlier.find(({ api }) => api),
      ),
    );
  return lines
    .map((line) => [g.int(0, 99), line])
    .sort(([a], [b]) => a - b)
    .map(([, line]) => line);
}

/** Calls what the variants were made from, and its neighbours, which shows whether they share what they should. */
function callOriginals(g) {
  const isCallable = ({ isImported, isWritten, signature }) => isImported && isWritten && !signature.isClass;
  const callees = [g.variable(({ isTemplate }) => isTemplate), g.chance(0.5) && g.variable(isCallable)];
  return callees.filter(Boolean).map(({ name, signature }) => run(g, name, signature));
}

function writeBarrel(g, earlier) {
  const lines = earlier.map((from) => links.writeReexport(g, from));
  if (g.chance(0.35)) lines.push(links.writeApiReexport(g));
  return [...lines, g.maybe(0.3, "log('barrel');")];
}

/** The host loads its text as a string. */
function writeText(g) {
  g.module.exports.push({ name: 'default', type: 'str', known: true });
  return [`export default ${literal(g, 'str')};`];
}

function writeModule(g, earlier) {
  const { module } = g;
  if (module.isBarrel) return writeBarrel(g, earlier);
  if (module.isText) return writeText(g);
  // The host rewrites a module after the plugin has, so a call in it would have folded the wrong values.
  module.hasSites = module.isEntry || (!module.isRewritten && g.chance(0.12));
  const factory = module.hasJsx ? declareFactory(g) : {};
  const owed = module.owes ? payBack(g, module.owes) : '';
  const head = [
    factory.pragma,
    module.marking,
    ...declaringSubjects(g, () => imports(g, earlier)),
    factory.text,
    g.maybe(0.85, `log('${module.stem}');`),
    owed,
  ];

  const lines = module.isEntry ? declarations(g, 0, 2) : [...declarations(g, 0, 1), lastDeclaration(g), template(g)];
  if (module.hasSites) lines.push(site(g, g.pick([3, 6, 10])));
  if (!module.isEntry) {
    links.writeExports(g, lines);
    if (!module.isRewritten && !module.marking && g.chance(0.05)) module.scenario = splitScenario(g);
    return [...head, ...lines, module.scenario?.text];
  }
  if (g.chance(0.25)) lines.push(site(g, 5));
  if (g.chance(0.03)) lines.push(changedConstant(g));
  if (g.chance(0.12)) lines.push(scenario(g));
  for (const from of earlier.filter((other) => other.scenario))
    lines.push(`import { ${from.scenario.names.join(', ')} } from ${links.specifier(g, from)};`, from.scenario.use());
  return [...head, ...lines, ...callOriginals(g), g.maybe(0.4, `attempt(() => { ${observe(g)} });`), 'poke();'];
}

/** `random` is fast-check's source of numbers. */
function writeProject(random) {
  const g = new ProjectWriter(random);
  const modules = plan(g);
  const files = modules.map((module, index) => {
    const lines = g.inModule(module, () => writeModule(g, modules.slice(0, index)));
    return [
      module.file,
      `${lines
        .filter(Boolean)
        .join('\n')
        .replace(/\n{2,}/g, '\n')}\n`,
    ];
  });
  return printProject({ settings: g.settings, files: new Map(files) });
}

module.exports = { writeProject };
