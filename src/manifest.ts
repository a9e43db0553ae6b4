/** The options of `/register` and `explain`, which have no config of their own. */
import fs from 'node:fs';
import path from 'node:path';
import { readOptions, type Options } from './options';

const KEY = 'babel-plugin-specialize';

/** From the nearest `package.json` that has them, at or above `folder`. Its paths are made absolute, or relative to `base`. */
export function optionsInManifest(folder: string, base = folder): Options | undefined {
  const file = path.join(folder, 'package.json');
  const text = fs.existsSync(file) ? fs.readFileSync(file, 'utf8').replace(/^\uFEFF/, '') : '';
  const options = text.includes(KEY) ? (JSON.parse(text) as Record<string, Options | undefined>)[KEY] : undefined;
  if (options === undefined)
    return path.dirname(folder) === folder ? undefined : optionsInManifest(path.dirname(folder), base);
  readOptions(options);
  const rebase = (name: string): string =>
    name.startsWith('.') ? `./${path.relative(base, path.resolve(folder, name))}` : name;
  return {
    ...options,
    modules: options.modules?.map((name) => path.resolve(folder, name)),
    libraries: options.libraries?.map(rebase),
  };
}
