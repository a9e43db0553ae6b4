// What a template opens with. Projects are small, and chance alone seldom has a template use what its module declared.
const { HOSTED_STATEMENTS } = require('./hosted');
const { showingsOf } = require('./identity');
const { JSX_STATEMENTS } = require('./jsx');
const { TYPED_STATEMENTS } = require('./typescript');

/** Runs `write`, and makes what it declares the subjects of the templates that follow. */
function declaringSubjects(g, write) {
  const before = new Set(g.scope.variables.values());
  const text = write();
  const declared = [...g.scope.variables.values()].filter((variable) => !before.has(variable) && !variable.isTemplate);
  if (declared.length > 0) g.subjects = declared;
  return text;
}

function useSubject(g) {
  return g.with({ isOpening: true }, () => writeUse(g));
}

function writeUse(g) {
  const isSubject = (variable) => g.subjects.includes(variable);
  const subject =
    (g.chance(0.7) && g.variable((variable) => isSubject(variable) && variable.isTest)) || g.variable(isSubject);
  const text = subject && g.pick(showingsOf(g, subject))?.();
  if (!text) return '';
  return g.frame.returns && g.chance(0.2) ? `if (flip()) return ${text};` : `log(${text});`;
}

/** Keeps the subjects private, and out of all other code. A function that tests for one is still exported. */
function reserveSubjects(g) {
  for (const subject of g.subjects)
    if (!subject.isTest && !subject.isImported) Object.assign(subject, { isPrivate: true, isReserved: true });
}

const chooseEvenly = (g, table) => g.pick(Object.values(table))[1](g) ?? '';

function opening(g) {
  const { isTyped, hasJsx, isRewritten } = g.module;
  const inDialect = (table) => g.with({ fuel: 3 }, () => chooseEvenly(g, table));
  const lines = g.with({ nesting: g.nesting + 1, subjects: g.subjects }, () => [
    g.chance(0.85) ? useSubject(g) : '',
    isRewritten || g.settings.dropLabels ? g.choose(HOSTED_STATEMENTS) : '',
    isTyped && g.chance(0.3) ? `${declaringSubjects(g, () => inDialect(TYPED_STATEMENTS))}\n${useSubject(g)}` : '',
    hasJsx && g.chance(g.module.isEntry ? 0.8 : 0.2) ? inDialect(JSX_STATEMENTS) : '',
    // Otherwise there would often be nothing to prune.
    g.chance(0.8) ? `if (${g.knownExpr('bool')}) ${g.block(1, 1)}` : '',
  ]);
  return `${lines.join('\n')}\n`;
}

module.exports = { declaringSubjects, opening, reserveSubjects };
