// Builds a project file by file with Babel's presets, as its command line would.
const path = require('node:path');
const babel = require('@babel/core');
const { checkOutput, OutputError } = require('../../support/check-output');
const { isReallyChanged } = require('../judge');
const { unbundled } = require('./resolve');
const { isRewritten, rewrite } = require('./rewrite');
const { syntaxOf } = require('./text');

const BASE = { babelrc: false, configFile: false, browserslistConfigFile: false, highlightCode: false };
const MAY_CALL_API = /specialize|\bfix\b/;

const presetLists = new Map();

/** The same objects each time, so that Babel sets the presets up once. */
function presetsFor(name, factory) {
  const key = `${path.extname(name)} ${factory}`;
  if (!presetLists.has(key)) {
    const [pragma, pragmaFrag] = factory ? [factory, 'Fragment'] : [];
    const presets = [
      /\.tsx?$/.test(name) && [require('@babel/preset-typescript'), { allowDeclareFields: true, jsxPragma: pragma }],
      name.endsWith('x') && [
        require('@babel/preset-react'),
        { runtime: 'classic', useSpread: true, pragma, pragmaFrag },
      ],
    ];
    presetLists.set(
      key,
      presets.filter(Boolean).map((preset) => babel.createConfigItemSync(preset, { type: 'preset' })),
    );
  }
  return presetLists.get(key);
}

/** Whether a variant holds code that was written in another file than `filename`. */
function hasForeignCode({ code, support }, filename) {
  let found = false;
  for (const root of [code, ...support]) {
    babel.types.traverseFast(root, ({ loc }) => void (found ||= Boolean(loc?.filename) && loc.filename !== filename));
  }
  return found;
}

class BabelHost {
  constructor(build) {
    const { createPlugin } = require(path.resolve(build, 'plugin.js'));
    this.plugin = createPlugin({ warn() {}, onVariant: (variant) => this.variants.push(variant) });
  }

  options({ folder, settings }, name) {
    return { ...BASE, filename: path.join(folder, name), presets: presetsFor(name, settings.factory) };
  }

  load(project, name, code) {
    return isRewritten(name, project.files.get(name)) ? rewrite(code) : code;
  }

  /** Plain JavaScript is left as it is, unless `isStrict` asks for all that the host does without the plugin. */
  reference(project, isStrict) {
    try {
      const modules = [...project.files].map(([name, text]) => {
        const options = this.options(project, name);
        const code = isStrict || options.presets.length > 0 ? babel.transformSync(text, options).code : text;
        return [name, this.load(project, name, code)];
      });
      return { program: unbundled(new Map(modules), project.entry) };
    } catch (error) {
      return { error };
    }
  }

  references(projects) {
    return projects.map((project) => this.reference(project, false));
  }

  /** Whether the project means the same once Babel has printed it. */
  control(project) {
    return this.reference(project, true);
  }

  /** Only a `thorough` project has the plugin run on files that do not mention it, and gets the output checks. */
  compile(project, reference) {
    const { folder, settings, files, thorough } = project;
    const plugins = [babel.createConfigItemSync([this.plugin, { ...settings.options, modules: [folder] }])];
    const modules = new Map(reference.program.modules);
    const built = {
      program: unbundled(modules, project.entry),
      diagnostics: [],
      code: '',
      changed: false,
      crossed: false,
    };
    for (const [name, text] of files) {
      const callsApi = MAY_CALL_API.test(text);
      if (!callsApi && !thorough) continue;
      const options = { ...this.options(project, name), plugins };
      this.variants = [];
      const { code, metadata } = babel.transformSync(text, options);
      modules.set(name, this.load(project, name, code));
      built.diagnostics.push(...(metadata.specialize?.diagnostics ?? []));
      built.changed ||= this.variants.some(isReallyChanged);
      built.crossed ||= this.variants.some((variant) => hasForeignCode(variant, options.filename));
      if (!callsApi) continue;
      built.code += `// file: ${name}\n${code}\n`;
      if (thorough)
        checkOutput(
          text,
          { ...options, presets: [], parserOpts: { plugins: syntaxOf(name) } },
          { elsewhere: options.filename },
        );
    }
    return built;
  }

  compiled(projects, references) {
    return projects.map((project, index) => {
      try {
        return this.compile(project, references[index]);
      } catch (error) {
        return { error, check: error instanceof OutputError ? error.check : undefined };
      }
    });
  }
}

module.exports = { BabelHost };
