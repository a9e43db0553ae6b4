// An ESLint rule: imports in `src/`, of types too, run one way. `docs/architecture.md` says what each layer is for.
const path = require('node:path');

const SOURCE = path.join(__dirname, '..', 'src');

/** Each imports only from itself and from those before it. A path belongs to the longest name that it starts with. */
const LAYERS = [
  ['api', 'runtime'],
  ['api-names', 'metadata'],
  ['host'],
  ['syntax'],
  ['diagnostics'],
  ['options'],
  ['manifest'],
  ['analysis'],
  ['residual'],
  ['residual/tidy'],
  ['modules'],
  ['evaluate/state'],
  ['evaluate/builtins'],
  ['evaluate/proofs'],
  ['evaluate/walk'],
  ['requests'],
  ['emit'],
  ['pipeline'],
  ['plugin'],
  ['index'],
  ['integrations/core'],
  ['integrations/hosts'],
  ['integrations'],
  ['explain/report'],
  ['explain/html'],
  ['explain'],
];
const RANKS = new Map(LAYERS.flatMap((names, rank) => names.map((name) => [name, rank])));

function layerOf(file) {
  const parts = path
    .relative(SOURCE, file)
    .replace(/\.[cm]?ts$/, '')
    .split(path.sep);
  return parts.map((_, i) => parts.slice(0, i + 1).join('/')).findLast((name) => RANKS.has(name));
}

module.exports = {
  meta: {
    type: 'problem',
    schema: [],
    messages: {
      upward: '`{{own}}` must not import `{{other}}`, which comes after it in scripts/layers.js.',
      unplaced: 'Give this file a layer in scripts/layers.js.',
    },
  },
  create(context) {
    const own = layerOf(context.filename);
    if (!own) return { Program: (node) => context.report({ node, messageId: 'unplaced' }) };
    const check = (node) => {
      if (typeof node.value !== 'string' || !node.value.startsWith('.')) return;
      const other = layerOf(path.resolve(path.dirname(context.filename), node.value));
      if (RANKS.get(other) > RANKS.get(own)) context.report({ node, messageId: 'upward', data: { own, other } });
    };
    return {
      ':matches(ImportDeclaration, ExportNamedDeclaration, ExportAllDeclaration, ImportExpression) > Literal': check,
      ':matches(TSImportType, TSExternalModuleReference, CallExpression[callee.name="require"]) Literal': check,
    };
  },
};
