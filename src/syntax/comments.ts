/** Comments that tools act on. */
import type { types as t } from '@babel/core';

/** It says something about the very node that it stands before, and would be false of any other. */
export function isAnnotation({ value }: t.Comment): boolean {
  return /[#@]__(PURE|NO_SIDE_EFFECTS)__|@type\s*\{\s*const\s*\}/.test(value);
}

/** It says how the whole file is to be compiled. */
export function isPragma({ value }: t.Comment): boolean {
  return /@jsx(Frag|ImportSource|Runtime)?\s/.test(value);
}
