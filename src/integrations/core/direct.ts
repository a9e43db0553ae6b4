/** Compiles a file at once, for a host that runs modules as it loads them. Other files are read as they are on disk. */
import type { Modules, Refusal } from '../../host';
import { Libraries, readText } from '../../modules/libraries';
import type { Options } from '../../options';
import { mayRead } from './imports';
import { conclude, runPass, withInlineMap } from './transform';

export interface Loading {
  resolve: Modules['resolve'];
  /** Says why a library's file is not loaded with its private names. */
  whyNotReached?(text: string): Refusal | undefined;
}

/** The code with its source map, or nothing if it is to be left as it is. Misses go to the console. */
export function compileDirectly(
  filename: string,
  code: string,
  options: Options,
  loading: Loading,
): string | undefined {
  const libraries = new Libraries(options.libraries ?? []);
  const { whyNotReached } = loading;
  const modules: Modules = {
    resolve(specifier, importer, isRequire) {
      const file = loading.resolve(specifier, importer, isRequire);
      return typeof file === 'string' ? mayRead(file, options, libraries) : file;
    },
    reach: whyNotReached && ((file) => whyNotReached(readText(file) ?? '') ?? true),
    depend() {},
  };
  // Babel finds a map at the end of the text by itself.
  const input = { filename, code, map: true };
  const host = { defined: new Map(), warn: ({ message }: { message: string }) => console.warn(message) };
  const output = conclude(runPass(input, options, modules), input, options, host);
  return output && withInlineMap(output);
}
