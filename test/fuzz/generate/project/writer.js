// The state of one project while it is written. Its modules share names and types, so that these clash and fit.
const { ProgramWriter } = require('../program');
const { Scope } = require('../scope');
const { CALLBACK } = require('../values');
const { HOSTED_STATEMENTS, hostedLeaf } = require('./hosted');
const { IDENTITY_EXPRESSIONS, IDENTITY_STATEMENTS } = require('./identity');
const { JSX_STATEMENTS, jsxExpression } = require('./jsx');
const { opening } = require('./subjects');
const { TYPED_EXPRESSIONS, TYPED_STATEMENTS, typeName } = require('./typescript');

/** The probe's, which one module may use while another declares the same name. */
const GLOBALS = [
  { name: 'scale', type: 'fn', signature: CALLBACK, isWritten: true, isGlobal: true },
  { name: 'unit', type: 'num', isGlobal: true },
];

class ProjectWriter extends ProgramWriter {
  constructor(random) {
    super(random);
    /** The first line of the project: see `project/text.js`. */
    this.settings = {};
    /** The one being written: `{ file, isTyped, hasJsx, isRewritten, typeNames, factory }`. */
    this.module = undefined;
    /** The variables that the next template should use. */
    this.subjects = [];
    this.frame.strict = true;
    // A bundler refuses an assignment to a constant, and renames what `eval` would look for.
    this.wildness = 0;
    this.isBundled = true;
    this.maxDepth = Math.min(this.maxDepth, 3);
    /** How often a production comes from the tables that only projects have. */
    this.spice = this.pick([0.1, 0.2, 0.35]);
    this.names = this.names.filter((name) => !/^(undefined|__proto__)$/.test(name) && this.chance(0.6));
    this.names.push('z', 'y2', ...(this.chance(0.4) ? ['scale', 'unit'] : []));
    this.types.push(this.pick(['pair', 'obj', 'fn', 'any']));
    this.scope = new Scope(null, true);
    for (const variable of GLOBALS) this.scope.add(variable);
  }

  inModule(module, write) {
    const scope = new Scope(this.scope, true);
    return this.with({ module, scope, moduleScope: scope }, write);
  }

  /** For what Babel's presets refuse, or lower otherwise than TypeScript does. */
  needsEsbuild() {
    this.settings.hosts = ['esbuild'];
  }

  /** Exports are chosen once the module is written. */
  exported() {
    return '';
  }

  expr(type = 'any') {
    const { isTyped, hasJsx } = this.module;
    if (this.fuel <= 0 || this.depth > this.maxDepth) return super.expr(type);
    const spend = (write) => this.with({ depth: this.depth + 1 }, () => (this.fuel--, write())) ?? super.expr(type);
    if (hasJsx && !this.known && this.chance(type === 'str' || type === 'any' ? 0.45 : 0.06)) {
      return spend(() => jsxExpression(this, type));
    }
    if (!this.chance(this.spice)) return super.expr(type);
    return spend(() => this.choose(isTyped && this.chance(0.5) ? TYPED_EXPRESSIONS : IDENTITY_EXPRESSIONS, type));
  }

  /** One that `isReserved` is left to the opening of a template, since nearly any other use keeps it from being copied. */
  variable(test) {
    return super.variable((variable) => (!variable.isReserved || this.isOpening) && test(variable));
  }

  leaf(type = 'any') {
    return hostedLeaf(this, type) ?? super.leaf(type);
  }

  annotation() {
    return this.module.isTyped && this.chance(0.3) ? `: ${typeName(this)}` : '';
  }

  dialectStatement() {
    if (!this.chance(this.spice + 0.1)) return undefined;
    const { isTyped, hasJsx, isRewritten } = this.module;
    const tables = [
      IDENTITY_STATEMENTS,
      isTyped && this.fuel > 0 && TYPED_STATEMENTS,
      hasJsx && JSX_STATEMENTS,
      (isRewritten || this.settings.dropLabels) && HOSTED_STATEMENTS,
    ];
    return this.choose(this.pick(tables.filter(Boolean)));
  }

  opening() {
    return this.nesting > 0 ? '' : opening(this);
  }

  /** `first` is the type that its first parameter must have, if any. */
  importedTemplate(first) {
    // JSX and namespaces matter to the templates that are written among them.
    if (this.nesting > 0 || this.chance(this.module.hasJsx || this.inNamespace ? 0.6 : 0.06)) return undefined;
    const fits = ({ params, recursive }) => !first || (params[0].type === first && !recursive);
    return this.variable(({ isTemplate, signature }) => isTemplate && fits(signature));
  }
}

module.exports = { ProjectWriter };
