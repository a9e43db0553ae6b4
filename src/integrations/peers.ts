import { createRequire } from 'node:module';

const load = createRequire(__filename);

/** Loads an optional peer dependency, or says how to get it. */
export function requirePeer<Exports>(name: string, entryPoint: string): Exports {
  try {
    load.resolve(name);
  } catch (cause) {
    throw new Error(
      `babel-plugin-specialize/${entryPoint} needs the package \`${name}\`. Install it: npm install --save-dev ${name}`,
      { cause },
    );
  }
  return load(name) as Exports;
}
