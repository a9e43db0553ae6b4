// Builds one case in a process of its own, so that its time is that of a first build.
import { bundle } from './cases.mjs';

const { name } = JSON.parse(process.argv[2]);
const start = performance.now();
const file = await bundle(name, 'source');
console.log(JSON.stringify({ file, ms: performance.now() - start }));
