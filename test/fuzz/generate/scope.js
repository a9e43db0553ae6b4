// Which names a generated program may use and declare, so that it parses and seldom stops in a dead zone.

/** A member of an enum or a namespace is a variable with a name such as `N.x`, which is hidden when `N` is. */
const rootOf = (name) => (name.includes('.') ? name.slice(0, name.indexOf('.')) : name);

/**
 * A variable is `{ name, type, known, mutable, signature }`. `known` means that it was built from build-time values;
 * `signature` is set for a function or class. `isOpaque` keeps it from all but the productions that look for it.
 * The others are hints: a program that belies them is still a fair test.
 */
class Scope {
  constructor(parent, isFunction) {
    this.parent = parent;
    this.isFunction = isFunction;
    this.variables = new Map();
    /** Names that may not be declared here with `let`: parameters, declarations, and each `var` that passes through. */
    this.taken = new Set();
    this.lexical = new Set();
    /** Names used here and declared further out. Declaring one now would put that use in the dead zone. */
    this.borrowed = new Set();
  }

  /** The scopes that a `var` written here is hoisted through. */
  hoistPath() {
    return this.isFunction ? [this] : [this, ...this.parent.hoistPath()];
  }

  canDeclare(name, kind) {
    return kind === 'var' ? this.hoistPath().every((scope) => !scope.lexical.has(name)) : !this.taken.has(name);
  }

  wouldCapture(name, kind) {
    return (kind === 'var' ? this.hoistPath() : [this]).some(
      (scope) => scope.borrowed.has(name) || scope.taken.has(name),
    );
  }

  reserve(name, kind) {
    for (const scope of kind === 'var' ? this.hoistPath() : [this]) scope.taken.add(name);
    if (kind !== 'var' && kind !== 'param') this.lexical.add(name);
  }

  add(variable) {
    (variable.kind === 'var' ? this.hoistPath().at(-1) : this).variables.set(variable.name, variable);
    return variable;
  }

  visible() {
    const found = [];
    const hidden = new Set();
    for (let scope = this; scope; scope = scope.parent) {
      for (const variable of scope.variables.values()) if (!hidden.has(rootOf(variable.name))) found.push(variable);
      for (const name of scope.lexical) hidden.add(name);
      for (const name of scope.variables.keys()) hidden.add(name);
    }
    return found.reverse();
  }

  use({ name }) {
    for (let scope = this; scope && !scope.variables.has(name); scope = scope.parent) scope.borrowed.add(rootOf(name));
    return name;
  }
}

module.exports = { Scope, rootOf };
