/** The module names that mean the API, and the test of a file's text that spares other files any work. */

export const RUNTIME = 'babel-plugin-specialize/runtime';
export const MACRO = 'babel-plugin-specialize/macro';

/**
 * Matches every file that may use the API: it names the package, or calls or imports a `specialize`,
 * which a barrel may be passing on.
 */
export const MAY_USE_API = /babel-plugin-specialize\/(?:runtime|macro)|\bspecialize\s*[(.,}<]|\bspecialize\s+as\s/;
