/** How the command fails. */
import { sep } from 'node:path';
import { stripVTControlCharacters } from 'node:util';

export const EXIT = { ok: 0, missed: 1, failed: 2 } as const;

/** A problem that the user can mend. It is shown without a stack trace. */
export class PlainError extends Error {
  constructor(
    message: string,
    readonly code = 'usage',
  ) {
    super(message);
  }
}

/** Babel colours its code frames by its own rules, even in a pipe. */
export function messageOf(error: unknown): string {
  return stripVTControlCharacters(error instanceof Error ? error.message : String(error));
}

/** A report is the same on every machine, and gets its colour from the view. */
export function tidyMessage(message: string): string {
  const root = process.cwd() + sep;
  return messageOf(message).replace(/^\S.*/gm, (line) => line.replaceAll(root, ''));
}

export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

const FILE_PROBLEMS: Record<string, string> = {
  ENOENT: 'no such file or folder',
  ENOTDIR: 'no such file or folder',
  EISDIR: 'it is a folder, not a file',
  EACCES: 'permission denied',
};

export function fileProblem(error: unknown): string {
  return FILE_PROBLEMS[codeOf(error) ?? ''] ?? messageOf(error);
}
