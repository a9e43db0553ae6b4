/** Reads another module as the config's `babel-plugin-macros` leaves it: a macro means something only in its own file. */
import type { PluginItem, transformSync, types as t } from '@babel/core';
import { MACRO, RUNTIME } from '../api-names';
import type { Syntax } from '../host';
import { parseFile, type Parse } from './read';

export type Transform = typeof transformSync;

/** What `babel-plugin-macros` takes for a macro. */
const IMPORTS_MACRO = /[./]macro(\.c?js)?['"]/;

/** The text itself if there is nothing to expand, or if that fails. Code that mentions a macro is then not moved. */
export function expandMacros(
  babel: { parseSync: Parse; transformSync: Transform },
  macros: PluginItem,
  filename: string,
  text: string,
  syntax: Syntax,
): string {
  if (filename.endsWith('.json') || !IMPORTS_MACRO.test(text.replaceAll(MACRO, ''))) return text;
  const parserOverride = (code: string): t.File => parseFile(babel.parseSync, filename, code, syntax);
  // Our own calls are compiled as the module is read, and their misses are reported when it is built.
  const expand = (): string | null | undefined =>
    babel.transformSync(text.replaceAll(MACRO, RUNTIME), {
      filename,
      configFile: false,
      babelrc: false,
      browserslistConfigFile: false,
      retainLines: true,
      compact: false,
      plugins: [macros, { parserOverride } as PluginItem],
    })?.code;
  try {
    const expanded = expand();
    // A macro that counts, or reads the clock, will give the module itself yet another value.
    return expanded && expanded === expand() ? expanded : text;
  } catch {
    return text;
  }
}
