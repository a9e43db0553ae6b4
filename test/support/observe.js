const path = require('node:path');
const { Worker } = require('node:worker_threads');

// Only there to end a miscompiled loop.
const KILL_AFTER_MS = 30_000;

/** Runs modules in a thread outside Jest's sandbox, so that imports, cycles and strictness are Node's own. */
function createObserver() {
  let worker;

  async function close() {
    const closing = worker;
    worker = undefined;
    await closing?.terminate();
  }

  /** Resolves to `{ results, effects }`: what two calls of the module's function gave, and what was logged. */
  async function observe(filename) {
    worker ??= new Worker(path.join(__dirname, 'observe-worker.js'));
    let timer;
    const { observation, failure } = await new Promise((resolve) => {
      timer = setTimeout(resolve, KILL_AFTER_MS, { failure: `${filename} did not finish` });
      worker.removeAllListeners('error').once('error', (error) => resolve({ failure: String(error?.stack) }));
      worker.once('message', resolve).postMessage(filename);
    });
    clearTimeout(timer);
    if (observation) return observation;
    await close();
    throw new Error(failure);
  }

  return { observe, close };
}

module.exports = { createObserver };
