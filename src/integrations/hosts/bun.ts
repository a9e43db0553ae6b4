/** The esbuild adapter under `Bun.plugin`, which compiles modules as Bun loads them. */
import path from 'node:path';
import { MAY_USE_API } from '../../api-names';
import { isInstalled, readText } from '../../modules/libraries';
import type { Options } from '../../options';
import { compileDirectly } from '../core/direct';

interface Builder {
  onLoad(
    options: { filter: RegExp },
    load: (args: { path: string }) => { contents: string; loader: string } | undefined,
  ): void;
}

declare const Bun: { resolveSync(specifier: string, folder: string): string };

function resolve(specifier: string, importer: string, isRequire = false): string | undefined {
  try {
    const file = isRequire
      ? require.resolve(specifier, { paths: [path.dirname(importer)] })
      : Bun.resolveSync(specifier, path.dirname(importer));
    return path.isAbsolute(file) ? file : undefined;
  } catch {
    return undefined;
  }
}

export function setUpBunRuntime(builder: Builder, options: Options): void {
  // The callback is synchronous, for `require`.
  builder.onLoad({ filter: /\.[cm]?[jt]sx?$/ }, ({ path: filename }) => {
    const text = isInstalled(filename) ? undefined : readText(filename);
    const contents = text && MAY_USE_API.test(text) && compileDirectly(filename, text, options, { resolve });
    const loader = path.extname(filename).replace(/^\.[cm]?/, '');
    return contents ? { contents, loader: loader === 'js' ? 'jsx' : loader } : undefined;
  });
}
