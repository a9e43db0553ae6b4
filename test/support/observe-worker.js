// Loads a module with Node's own loaders, calls its function twice, and reports all that can be observed.
const { pathToFileURL } = require('node:url');
const { inspect } = require('node:util');
const { parentPort } = require('node:worker_threads');

const ENGINE_ERRORS = new Set(['RangeError', 'ReferenceError', 'SyntaxError', 'TypeError', 'URIError']);
const FORMAT = { depth: null, compact: true, breakLength: Infinity, maxArrayLength: null, maxStringLength: null };

// A proxy is shown without running its traps, which would be effects of the test's own.
const show = (value) => inspect(value, { ...FORMAT, showProxy: true });

function showThrown(thrown) {
  if (!(thrown instanceof Error)) return `throws ${show(thrown)}`;
  // The wording of the engine's own messages may differ.
  return ENGINE_ERRORS.has(thrown.name) ? `throws ${thrown.name}` : `throws ${thrown.name}: ${thrown.message}`;
}

let effects = [];

globalThis.log = (...values) => {
  effects.push(values.map(show).join(' '));
  return values.at(-1);
};

globalThis.attempt = (action) => {
  try {
    return action();
  } catch (thrown) {
    return showThrown(thrown);
  }
};

async function observe(filename) {
  effects = [];
  const { default: run } = await import(pathToFileURL(filename));
  if (typeof run !== 'function') throw new Error(`${filename} must export a function`);
  const results = [];
  for (const call of [1, 2]) {
    effects.push(`call ${call}`);
    try {
      results.push(show(await run()));
    } catch (thrown) {
      results.push(showThrown(thrown));
    }
  }
  return { results, effects };
}

parentPort.on('message', (filename) => {
  observe(filename).then(
    (observation) => parentPort.postMessage({ observation }),
    (error) => parentPort.postMessage({ failure: String(error?.stack ?? error) }),
  );
});
