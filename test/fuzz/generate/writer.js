// The state of one program while it is written. Productions, which call it `g`, are tables of
// `name: [weight, (g, ...arguments) => text]`; one that does not apply returns nothing.
const { expression, leaf, place } = require('./expressions');
const { writeFunction } = require('./functions');
const { Scope } = require('./scope');
const { statements } = require('./statements');
const { chooseTypes } = require('./values');

// Few names, so that they shadow each other. Some look like names that a compiler would invent.
const NAMES = 'a b c i k n x y v f h item value result a2 x2 _a _x index args'.split(' ');
const AWKWARD_NAMES = 'undefined NaN Infinity Math Object Array Symbol RangeError __proto__ self rest'.split(' ');

class Writer {
  constructor(random) {
    this.random = random;
    this.weights = new Map();
    this.serial = 0;
    this.scope = new Scope(null, true);
    /** What the enclosing function allows. */
    this.frame = { strict: false, labels: [] };
    /** Productions left to spend. At zero, only leaves are written. */
    this.fuel = 0;
    this.depth = 0;
    this.nesting = 0;
    /** Whether to write only what could be known at build time. */
    this.known = false;
    /** Inside a loop over an array, which must not grow for ever. */
    this.iterating = false;

    this.wildness = this.pick([0, 0, 0, 0.01, 0.03, 0.1]);
    this.knownShare = this.pick([0.15, 0.3, 0.55]);
    this.sparseness = this.pick([0.2, 0.45, 0.7]);
    this.maxDepth = this.pick([2, 3, 3, 4]);
    this.names = NAMES.filter(() => this.chance(0.6)).concat(this.chance(0.15) ? this.pick(AWKWARD_NAMES) : 'z');
    Object.assign(this, chooseTypes(this));
  }

  int(min, max) {
    return this.random.nextInt(min, max);
  }

  chance(probability) {
    return this.int(0, 9999) < probability * 10000;
  }

  pick(list) {
    return list.length > 0 ? list[this.int(0, list.length - 1)] : undefined;
  }

  /** Favours the end of the list, where the latest variables are. */
  pickRecent(list) {
    return this.pick(this.chance(0.5) ? list.slice(-3) : list);
  }

  maybe(probability, text) {
    return this.chance(probability) ? text : '';
  }

  times(min, max, write) {
    return Array.from({ length: this.int(min, max) }, (_, index) => write(index));
  }

  /**
   * Each program drops some productions and favours others. A program with a bit of everything makes the evaluator
   * give up early; one with few features repeats them until they meet each other.
   */
  weigh(table) {
    if (!this.weights.has(table)) {
      const bag = [];
      let total = 0;
      for (const [weight, write] of Object.values(table)) {
        total += weight * (this.chance(this.sparseness) ? 0.01 : this.pick([1, 1, 1, 1, 5]));
        bag.push({ write, upTo: total });
      }
      this.weights.set(table, { bag, total });
    }
    return this.weights.get(table);
  }

  choose(table, ...args) {
    const { bag, total } = this.weigh(table);
    for (let tries = 0; tries < 8; tries++) {
      const point = (this.int(0, 999999) / 1e6) * total;
      const text = bag.find(({ upTo }) => point < upTo).write(this, ...args);
      if (text !== undefined) return text;
    }
    return undefined;
  }

  /** Runs `write` with some of the state replaced. */
  with(changes, write) {
    const saved = {};
    for (const key in changes) saved[key] = this[key];
    Object.assign(this, changes);
    const result = write();
    Object.assign(this, saved);
    return result;
  }

  inScope(write) {
    return this.with({ scope: new Scope(this.scope, false) }, write);
  }

  inFrame(changes, write) {
    return this.with({ frame: { ...this.frame, ...changes } }, write);
  }

  /** Picks and takes a name. The variable is not offered to other code until `scope.add` is called with it. */
  reserve(kind, facts) {
    let name = this.pick(this.names);
    for (let tries = 0; ; tries++) {
      const fits = this.scope.canDeclare(name, kind);
      if (fits && (!this.scope.wouldCapture(name, kind) || this.chance(this.wildness * 3))) break;
      name = tries < 3 ? this.pick(this.names) : `v${this.serial++}`;
    }
    this.scope.reserve(name, kind);
    return { name, kind, mutable: kind !== 'const', ...facts };
  }

  declare(kind, facts) {
    return this.scope.add(this.reserve(kind, facts));
  }

  variable(test) {
    // One that is declared further down is safe only inside a function, which may be called later.
    const isReady = ({ pendingIn }) => !pendingIn || pendingIn !== this.scope.hoistPath().at(-1) || this.chance(0.04);
    const found = this.pickRecent(this.scope.visible().filter((variable) => test(variable) && isReady(variable)));
    if (found) this.scope.use(found);
    return found;
  }

  type() {
    return this.pick(this.types);
  }

  expr(type = 'any') {
    return expression(this, type);
  }

  leaf(type = 'any') {
    return leaf(this, type);
  }

  /** Something to assign to, or nothing. */
  place(type) {
    return place(this, type);
  }

  knownExpr(type) {
    return this.with({ known: true }, () => this.expr(type));
  }

  /** A condition, decided at build time in a fair share of cases. */
  test() {
    const type = this.chance(0.75) ? 'bool' : this.type();
    return this.chance(this.knownShare) ? this.knownExpr(type) : this.expr(type);
  }

  /** Arguments that suit a signature, now and then too few, too many or spread. */
  args({ params, rest, recursive }) {
    const list = params.map(({ type, known }, index) => {
      const text = known && this.chance(0.85) ? this.knownExpr(type) : this.expr(type);
      return recursive && index === 0 ? `(${text} & 3)` : text;
    });
    if (rest) list.push(...this.times(0, 2, () => (this.chance(0.2) ? `...${this.expr('num[]')}` : this.expr('num'))));
    else if (this.chance(0.05)) list.push(this.expr());
    while (list.length > 0 && params[list.length - 1]?.optional && this.chance(0.6)) list.pop();
    if (list.length > 0 && this.chance(0.02)) list.pop();
    if (this.chance(0.04)) list.push(`...[${list.splice(this.int(0, list.length))}]`);
    return list;
  }

  func(signature, options) {
    return writeFunction(this, signature, options);
  }

  statements(min, max) {
    return statements(this, min, max);
  }

  /** A type for a parameter or a variable. This and the next three have something to give only in a project. */
  annotation() {
    return '';
  }

  dialectStatement() {
    return undefined;
  }

  opening() {
    return '';
  }

  importedTemplate() {
    return undefined;
  }

  block(min = 1, max = 3) {
    return this.inScope(() => `{\n${this.statements(min, max)}\n}`);
  }
}

module.exports = { Writer };
