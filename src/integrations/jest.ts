/**
 * A Jest transformer: `babel-jest`, whose cache key also covers the files listed in the option `modules`. On its own,
 * `babel-jest` keys a file by its text and its Babel config, and would go on running yesterday's template.
 */
import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { transformAsync, transformSync, type BabelFileResult, type TransformOptions } from '@babel/core';
import { MAY_USE_API } from '../api-names';
import { requirePeer } from './peers';

interface JestOptions {
  config: { cwd: string; rootDir: string };
}

interface Transformer {
  getCacheKey(source: string, filename: string, options: JestOptions): string;
  getCacheKeyAsync(source: string, filename: string, options: JestOptions): Promise<string>;
}

interface BabelJest {
  createTransformer(config: object): Transformer;
}

// Jest's main process remembers each file's code until that file changes, and asks for no key. It runs tests itself
// only under --runInBand: workers are new for every run, and do not get its arguments.
const remembersCode = process.argv.some((argument) => /^--watch(All|-all)?(=true)?$/.test(argument));

function extendKey(key: string, result: BabelFileResult | null): string {
  const { externalDependencies = [] } = (result ?? {}) as { externalDependencies?: Iterable<string> };
  const hash = createHash('sha256').update(key);
  // With the manifest, a new version of the plugin does not inherit the old one's output.
  for (const filename of [require.resolve('../../package.json'), ...externalDependencies]) {
    hash.update(`\0${filename}\0`);
    if (statSync(filename, { throwIfNoEntry: false })?.isFile()) hash.update(readFileSync(filename));
  }
  return hash.digest('hex').slice(0, 32);
}

/** Takes the options of `babel-jest`. */
function createTransformer(config: object = {}): Transformer {
  const babelOptions: TransformOptions & { excludeJestPreset?: boolean } = { ...config };
  delete babelOptions.excludeJestPreset;
  const caller = {
    name: 'babel-jest',
    ...babelOptions.caller,
    ...(!remembersCode && { tracksExternalDependencies: true }),
  };
  const babelJest = requirePeer<BabelJest>('babel-jest', 'jest');
  const inner = babelJest.createTransformer({ ...config, caller });

  // Plugins register their dependencies as they are set up, so compiling no code at all is enough to learn them.
  function optionsFor(filename: string, { config: { cwd, rootDir } }: JestOptions): TransformOptions {
    return { cwd, root: rootDir, ...babelOptions, caller, filename, code: false };
  }

  return {
    ...inner,
    getCacheKey(source, filename, options) {
      const key = inner.getCacheKey(source, filename, options);
      return MAY_USE_API.test(source) ? extendKey(key, transformSync('', optionsFor(filename, options))) : key;
    },
    async getCacheKeyAsync(source, filename, options) {
      const key = await inner.getCacheKeyAsync(source, filename, options);
      return MAY_USE_API.test(source) ? extendKey(key, await transformAsync('', optionsFor(filename, options))) : key;
    },
  };
}

export = { createTransformer };
