#!/usr/bin/env node
/** The `babel-plugin-specialize` command. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { HELP, readArguments } from './arguments';
import { EXIT, messageOf, PlainError } from './report/failure';

async function main(args: string[]): Promise<number> {
  const command = readArguments(args);
  if (command.kind !== 'explain') {
    console.log(command.kind === 'help' ? HELP : version());
    return EXIT.ok;
  }
  try {
    require.resolve('@babel/core');
  } catch {
    throw new PlainError('explain needs Babel. Install it with: npm install --save-dev @babel/core');
  }
  // Loaded late, so that `--help` is quick and works without Babel.
  const { run } = await import('./run.js');
  return run(command);
}

function version(): string {
  return (JSON.parse(readFileSync(join(__dirname, '../../package.json'), 'utf8')) as { version: string }).version;
}

// A reader such as `head` may close the pipe early. The exit code still tells the result.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

main(process.argv.slice(2)).then(
  (code) => void (process.exitCode = code),
  (error: unknown) => {
    console.error(error instanceof PlainError ? messageOf(error) : error);
    process.exitCode = EXIT.failed;
  },
);
