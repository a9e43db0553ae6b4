import type { Location } from '../metadata';

/** Fails the build. */
export class SpecializeError extends Error {
  constructor(
    readonly code: string,
    message: string,
    readonly loc?: Location,
  ) {
    super(message);
    // The message says where the fault is. The plugin's own frames would only hide that.
    this.stack = `Error: ${message}`;
  }
}

export function optionError(code: 'unknown-option' | 'invalid-option', cause: string, remedy: string): SpecializeError {
  return new SpecializeError(code, `babel-plugin-specialize ${code}: ${cause}\n${remedy}`);
}
