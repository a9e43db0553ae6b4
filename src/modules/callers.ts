/** Whether whatever runs Babel will compile a file again after an edit to another file that was read for it. */

/** The callers that are known to follow Babel's external dependencies. Any other may cache its output for good. */
const TRACKING = new Set(['babel-loader', '@babel/cli']);

const ADVICE = new Map([
  ['babel-jest', 'Use "babel-plugin-specialize/jest" as Jest\'s transform, and no --runInBand in watch mode.'],
  ['@rollup/plugin-babel', 'Use "babel-plugin-specialize/rollup" in place of the Babel plugin.'],
  ['@babel/register', 'Move the template into this file, or compile ahead of time.'],
]);

const GENERAL = 'Run the plugin through babel-loader or a bundler adapter, or move the template into this file.';

const DECLARE = 'A script that does rebuild can pass Babel `caller: { name, tracksExternalDependencies: true }`.';

/** What to tell the user of a caller that cannot be trusted with `modules`. */
export function staleCaller(name: string): string | undefined {
  if (TRACKING.has(name)) return undefined;
  const advice = ADVICE.get(name) ?? `${GENERAL} ${DECLARE}`;
  return `The cache of ${name} may not notice an edit to that file, so \`modules\` is ignored. ${advice}`;
}

/**
 * The same for a host that names no caller. That is a script, which keeps nothing, unless this process holds a
 * bundler that goes on running: the Babel plugins of Vite's dev server are anonymous, and it keeps their output.
 */
export function staleProcess(): string | undefined {
  const { NODE_ENV, ROLLUP_WATCH, ROLLDOWN_WATCH } = process.env;
  // Vite sets NODE_ENV as it starts to serve, which is before its watchers are up.
  const goesOn =
    NODE_ENV === 'development' ||
    Boolean(ROLLUP_WATCH ?? ROLLDOWN_WATCH) ||
    process.getActiveResourcesInfo().some((resource) => /^(FSEventWrap|StatWatcher)$/.test(resource));
  // Vite is an ES module, but the native part of its bundler is in the cache of `require`.
  if (!goesOn || !Object.keys(require.cache).some((file) => /(rolldown|rollup)[^/\\]*\.node$/.test(file)))
    return undefined;
  return (
    'Babel is running in a dev server or watcher that may not notice an edit to that file, so `modules` is ignored. ' +
    `Use "babel-plugin-specialize/vite", or the adapter for your bundler. ${DECLARE}`
  );
}
