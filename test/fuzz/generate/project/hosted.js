// Modules that the host does not load as their text on disk. `project/rewrite.js` plays the host's part.
const { WRITTEN } = require('../../project/rewrite');
const { assignment } = require('../statements');

const MARKINGS = ["'use server';", '"use client";', "import 'server-only';", "import 'client-only';"];

/** Each changes the plan of one module, or the build's settings. */
const TREATMENTS = {
  marked: [5, (g, module) => Object.assign(module, { stem: 'actions', isRewritten: true, marking: g.pick(MARKINGS) })],
  svelte: [2, (g, module) => Object.assign(module, { stem: 'store.svelte', isRewritten: true, hasJsx: false })],
  // Nothing in the file shows it, so only a host that can be asked about its plugins can know.
  generated: [
    2,
    (g, module) => {
      g.needsEsbuild();
      return Object.assign(module, { stem: 'generated', isRewritten: true });
    },
  ],
  text: [
    2,
    (g, module) => {
      g.needsEsbuild();
      g.settings.loader = { '.mjs': 'text' };
      return Object.assign(module, { extension: '.mjs', isText: true, isTyped: false, hasJsx: false });
    },
  ],
  labels: [
    2,
    (g, module) => {
      g.needsEsbuild();
      g.settings.dropLabels = ['DEV'];
      return module;
    },
  ],
};

/** A value that the host will replace. */
function hostedLeaf(g, type) {
  if (!g.module.isRewritten || !g.chance(0.4)) return undefined;
  return { num: `${WRITTEN}`, any: `${WRITTEN}`, str: `'${WRITTEN}'` }[type];
}

const HOSTED_STATEMENTS = {
  rewritten: [1, (g) => (g.module.isRewritten ? `log(${WRITTEN});` : undefined)],
  dropped: [
    1,
    (g) => {
      if (!g.settings.dropLabels) return undefined;
      // Without functions, in which the label could come again.
      const statement = g.with(
        { fuel: 0, spice: -1 },
        () => (g.chance(0.5) && assignment(g)) || `log(${g.leaf('num')});`,
      );
      return `DEV: ${g.chance(0.5) ? statement : `{ ${statement} }`}`;
    },
  ],
};

module.exports = { HOSTED_STATEMENTS, TREATMENTS, hostedLeaf };
