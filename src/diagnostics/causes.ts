/** The ways in which constants get out of sight. A `detail` goes on from the name of the code at fault. */

export interface Why {
  detail?: string;
  remedy?: string;
}

const APART = 'Move that to a function of its own, which this one calls.';

export const WHY = {
  instance: {
    detail: 'is an instance of a class, and those are not evaluated',
    remedy: 'Pass a plain object, and write its methods as functions that take it.',
  },
  class: {
    detail: 'is a class, and those are not evaluated',
    remedy: 'Write its data as a plain object, and its methods as functions.',
  },
  method: { detail: 'belongs to a class, and those are not evaluated', remedy: 'Write it as a plain function.' },
  constructed: {
    detail: 'is made by a constructor that is not evaluated',
    remedy: 'Write the data as an array or a plain object.',
  },
  literal: {
    detail: 'has an accessor, a prototype, or a key or spread that is not known',
    remedy: 'Keep the flags in a literal of their own, with plain keys and values.',
  },
  holes: { detail: 'has holes', remedy: 'Fill them with `undefined`.' },
  tagged: {
    detail: 'is a tagged template, and those are not evaluated',
    remedy: 'Call the tag as a function, with an array of strings.',
  },
  regexp: {
    detail: 'is a regular expression that is built, shared or keeps a position',
    remedy: 'Write it as a literal where it is used, with `test`, `match`, `split` or `replace`.',
  },
  bound: { detail: 'is a bound function, and those are not followed', remedy: 'Use `specialize` in place of `bind`.' },
  symbol: { detail: 'is a symbol, and those are not evaluated', remedy: 'Use a string.' },
  counter: { detail: 'is a counter, and those are not evaluated', remedy: 'Pass each number as a literal.' },
  result: {
    detail: 'cannot be worked out at build time',
    remedy: 'Write its result out as a literal. `explain --trace` shows what stopped it.',
  },
  mixed: { detail: 'mixes it with the arguments of each call', remedy: 'Give it a parameter of its own.' },
  iteration: {
    detail: 'it differs for each iteration of a loop',
    remedy: 'Make the variants in one call, from a table with a row for each: specialize.each(template, table).',
  },

  builtUp: {
    detail: 'is changed',
    remedy: 'Build it in one expression: a literal, or the result of a function that fills it.',
  },
  written: {
    detail: 'is changed',
    remedy: 'A write that can be seen wins over any mark. Let that code change a copy, or keep the flags apart.',
  },
  untraced: {
    remedy: 'Its uses were too many to follow. If it never changes, mark it `as const`, or raise `limits.effort`.',
  },

  required: { detail: 'comes from a `require`, which is not followed', remedy: 'Load it with `import`.' },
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
  arguments: { detail: 'uses `arguments`', remedy: 'Give it named or rest parameters.' },
  unreachable: {
    detail: 'needs something that cannot be reached from here',
    remedy: 'Export what it uses from its module, or rename what hides that name at the call.',
  },
  specializes: { detail: 'calls `specialize` itself', remedy: APART },
} satisfies Record<string, Why>;

/** For a function whose inlining was given up. */
export function notFollowedSince(reason: string): Why {
  return {
    detail: `is not followed, since ${reason}`,
    remedy: 'Make the decision in the template, and give that function only run-time values.',
  };
}
