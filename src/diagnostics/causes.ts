/** The ways in which constants get out of sight. A `detail` goes on from the name of the code at fault. */

export interface Why {
  detail?: string;
  remedy?: string;
}

export const IN_PACKAGE =
  'That code is part of a package. Call it without `specialize`, or accept this with `// specialize-ignore`.';

export function inUnlistedPackage(name: string): string {
  return `That code is part of a package. Add '${name}' to the option \`libraries\` of a bundler adapter, or accept this with \`// specialize-ignore\`.`;
}

const APART = 'Move that to a function of its own, which this one calls.';

export const WHY = {
  tied: {
    detail: 'uses `super` or a private name, which cannot leave its class',
    remedy: 'Move that to a method of its own, which the template calls.',
  },
  constructed: {
    detail: 'is made by a constructor that is not evaluated for these arguments',
    remedy: 'Write the data as an array or a plain object.',
  },
  literal: {
    detail: 'has a setter, a prototype, or a key or spread that is not known',
    remedy: 'Keep the flags in a literal of their own, with plain keys and values.',
  },
  holes: { detail: 'has holes', remedy: 'Fill them with `undefined`.' },
  tagged: {
    detail: 'is a tagged template whose tag is not followed to its end',
    remedy: 'Call the tag as a function, with an array of strings.',
  },
  regexp: {
    detail: 'is a regular expression that is shared or keeps a position',
    remedy: 'Write it as a literal where it is used, with `test`, `match`, `split` or `replace`.',
  },
  bound: { detail: 'is a bound function, and those are not followed', remedy: 'Use `specialize` in place of `bind`.' },
  symbol: {
    detail: 'is a symbol that is not made where a constant is defined',
    remedy: 'Give it a top-level `const`, or use a string.',
  },
  counter: { detail: 'is a counter that other code can reach too', remedy: 'Pass each number as a literal.' },
  result: {
    detail: 'cannot be worked out at build time',
    remedy: 'Write its result out as a literal. `explain --trace` shows what stopped it.',
  },
  mixed: { detail: 'mixes it with the arguments of each call', remedy: 'Give it a parameter of its own.' },
  iteration: {
    detail: 'it differs for each iteration of a loop',
    remedy: 'Make the variants in one call, from a table with a row for each: specialize.each(template, table).',
  },

  guarded: {
    detail: 'would throw for one of the values that it is made for',
    remedy: 'Leave that value out, or make the call for each of the others by itself.',
  },

  builtUp: {
    detail: 'is changed',
    remedy: 'Build it in one expression: a literal, or the result of a function that fills it.',
  },
  written: {
    detail: 'is changed',
    remedy: 'A write that can be seen wins over any mark. Let that code change a copy, or keep the flags apart.',
  },
  library: {
    detail: 'may be changed by its own library',
    remedy: 'If it never changes, wrap it in specialize.constant(...), where it is defined or at the call.',
  },
  inLibrary: { detail: 'belongs to a library that makes or finds that function only at run time' },
  scanned: { detail: 'is gone through by code that is not followed to its end' },
  sloppy: { remedy: "Add 'use strict' to the template or to its file, or move the call into that file." },
  untraced: {
    remedy: 'Its uses were too many to follow. If it never changes, mark it `as const`, or raise `limits.effort`.',
  },

  required: {
    detail: 'comes from a `require` that is not followed',
    remedy: 'Load it with `import` or, in a CommonJS file, into a top-level constant.',
  },
  closure: {
    detail: 'is a closure that was made outside the call, with variables that cannot be seen from here',
    remedy: 'Write the expression that makes it in the call of `specialize`.',
  },
  maker: {
    detail: 'belongs to the call that made the template',
    remedy: 'Write the expression that makes the template in the call of `specialize`.',
  },
  spread: { detail: 'is given a spread of unknown length', remedy: 'Pass it the array itself.' },
  immovable: { detail: 'has syntax that cannot be moved', remedy: APART },
  frame: { detail: 'has `super`, `new.target`, `using` or a directive', remedy: APART },
  arguments: { detail: 'does more with `arguments` than read it', remedy: 'Give it named or rest parameters.' },
  unreachable: {
    detail: 'needs something that cannot be reached from here',
    remedy: 'Export what it uses from its module, or rename what hides that name at the call.',
  },
  specializes: { detail: 'calls `specialize` itself', remedy: APART },
} satisfies Record<string, Why>;

/** These go on from "is a class" or "is an instance of a class". */
export const WHY_CLASS = {
  local: {
    detail: 'that is not declared at the top level',
    remedy: 'Declare the class at the top level of its module.',
  },
  unusual: {
    detail: 'with decorators, a static block, a computed key, `new.target` or a constructor that returns',
    remedy: 'Keep the flags and their methods in a class without these.',
  },
  base: {
    detail: 'that extends something which is not followed',
    remedy: 'Keep the flags and their methods in a class with no such base.',
  },
  busy: {
    detail: 'whose constructor does more than fill it',
    remedy: 'Let the constructor only work out and store values, and do the rest outside it.',
  },
  patched: {
    detail: 'that the program may patch',
    remedy: 'A patch that can be seen wins over any mark. Use the class only with `new`, `extends` and `instanceof`.',
  },
  open: {
    detail: 'that other code can reach, and so could patch',
    remedy:
      'If neither the value nor its classes ever change, wrap it in specialize.constant(...), where it is defined or at the call.',
  },
} satisfies Record<string, Why>;

/** For a function whose inlining was given up. */
export function notFollowedSince(reason: string): Why {
  return {
    detail: `is not followed, since ${reason}`,
    remedy: 'Make the decision in the template, and give that function only run-time values.',
  };
}
