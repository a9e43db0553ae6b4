import { build } from 'esbuild';
import { minify } from 'terser';

/** Bytes after bundling and minifying, so that whatever the module still imports is counted. */
export async function minifiedSize(file) {
  const { outputFiles } = await build({ entryPoints: [file], bundle: true, format: 'esm', write: false });
  const { code } = await minify(outputFiles[0].text, { module: true });
  return Buffer.byteLength(code);
}
