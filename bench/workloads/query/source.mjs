import { specialize } from 'babel-plugin-specialize/runtime';

const OPERATORS = {
  $ne: (value, operand) => value !== operand,
  $gte: (value, operand) => value >= operand,
  $lt: (value, operand) => value < operand,
  $in: (value, operand) => operand.includes(value),
  $exists: (value, operand) => (value !== undefined) === operand,
};

const get = (document, path) => path.split('.').reduce((value, key) => value?.[key], document);

function satisfies(query, document) {
  return Object.entries(query).every(([key, condition]) => {
    if (key === '$or') return condition.some((branch) => satisfies(branch, document));
    if (key === '$not') return !satisfies(condition, document);
    const value = get(document, key);
    if (typeof condition !== 'object') return value === condition;
    return Object.keys(condition).every((operator) => OPERATORS[operator](value, condition[operator]));
  });
}

function find(query, documents) {
  const found = [];
  for (const document of documents) {
    if (satisfies(query, document)) found.push(document);
  }
  return found;
}

export const findLeads = specialize(find, {
  age: { $gte: 25, $lt: 60 },
  'address.country': { $in: ['FR', 'JP', 'BR'] },
  $or: [{ plan: 'trial' }, { visits: { $gte: 20 }, plan: { $ne: 'pro' } }],
});
export const findUnreachable = specialize(find, { email: { $exists: false }, $not: { 'address.verified': true } });
