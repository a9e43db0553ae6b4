// Destructuring, in declarations, parameters and assignments.
const { elementOf, isArray } = require('./values');

const canDestructure = (g, type) => isArray(type) || type in g.shapes;

/** A pattern for a value of `type`. `bind(type)` writes each name or place in it. */
function pattern(g, type, bind) {
  const part = (inner) => {
    // The default comes first, so that it does not see the name that it is for.
    const fallback = g.chance(0.3) ? ` = ${g.expr(inner)}` : '';
    return (canDestructure(g, inner) && g.chance(0.4) ? pattern(g, inner, bind) : bind(inner)) + fallback;
  };
  if (isArray(type)) {
    const parts = g.times(g.chance(0.05) ? 0 : 1, 2, () => (g.chance(0.1) ? '' : part(elementOf(type))));
    return `[${[...parts, ...(g.chance(0.25) ? [`...${bind(type)}`] : [])].join(', ')}]`;
  }
  const fields = Object.entries(g.shapes[type]).filter(() => g.chance(0.7));
  if (g.chance(0.2)) fields.push(['absent', 'any']);
  if (g.chance(0.3)) fields.reverse();
  const key = (name) => (g.chance(0.9) ? name : g.pick([`['${name}']`, `[log('${name}')]`]));
  const parts = fields.map(([name, field]) => `${key(name)}: ${part(field)}`.replace(/^(\w+): \1\b(?![.[])/, '$1'));
  return `{ ${[...parts, ...(g.chance(0.15) ? [`...${bind('pair')}`] : [])].join(', ')} }`;
}

/** Declares a name or a pattern of names in the current scope. */
function binding(g, kind, facts, patternChance = 0.3) {
  const bind = (type) => g.declare(kind, { ...facts, type }).name;
  return canDestructure(g, facts.type) && g.chance(patternChance) ? pattern(g, facts.type, bind) : bind(facts.type);
}

function assignmentPattern(g, type) {
  if (!canDestructure(g, type)) return undefined;
  return `(${pattern(g, type, (inner) => g.place(inner) ?? 'device.slot')} = ${g.expr(type)})`;
}

module.exports = { assignmentPattern, binding };
