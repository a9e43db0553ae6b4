// Stands for a framework that compiles some modules into something else: one number in them becomes another.
// Code or data that the plugin took from the text on disk still has the first.

const WRITTEN = 7001;
const LOADED = 7002;

/** The files that are rewritten: `actions` only if it has a marking. */
const REWRITABLE = /(actions|generated|\.svelte)\.[jt]sx?$/;
const MARKING = /^(\/\*.*\*\/\s*)*['"]use (server|client)['"]|^import ['"](server|client)-only['"]/m;

function isRewritten(name, text) {
  return REWRITABLE.test(name) && (!/actions\.\w+$/.test(name) || MARKING.test(text));
}

const rewrite = (text) => text.replaceAll(WRITTEN, LOADED);

module.exports = { REWRITABLE, WRITTEN, isRewritten, rewrite };
