import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

/** Runs a script in a fresh process. The request is its one argument and the answer its output, both as JSON. */
export function runChild(node, flags, script, request) {
  const args = [...flags, fileURLToPath(script), JSON.stringify(request)];
  const { error, status, signal, stdout, stderr } = spawnSync(node, args, { encoding: 'utf8', timeout: 300_000 });
  if (error) throw error;
  if (status !== 0) throw new Error(stderr.trim() || `ended by ${signal ?? `exit code ${status}`}`);
  return JSON.parse(stdout);
}
