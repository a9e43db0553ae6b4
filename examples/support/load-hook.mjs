import { fileURLToPath } from 'node:url';
import compileExample from './compile.js';

const examples = new URL('..', import.meta.url).href;

export async function load(url, context, nextLoad) {
  if (!url.startsWith(examples) || !url.endsWith('.mjs')) return nextLoad(url, context);
  const { code } = compileExample(fileURLToPath(url), { sourceMaps: 'inline' });
  return { format: 'module', source: code, shortCircuit: true };
}
