/** Every misuse and miss: its stable code, its cause and its remedy. `docs/diagnostics.md` has an example of each. */
import type { types as t } from '@babel/core';
import type { StayDetail } from '../host';
import type { Limits } from '../metadata';
import { WHY } from './causes';

export type MisuseCode = 'no-template' | 'not-a-function' | 'no-list' | 'empty-list' | 'too-many-variants';

export type MissCode =
  | 'template-not-visible'
  | 'unknown-flag'
  | 'changeable-data'
  | 'not-folded'
  | 'not-followed'
  | 'run-time-choice'
  | 'unknown-list'
  | 'unread-flag'
  | 'dynamic-scope'
  | 'unsupported-syntax'
  | 'out-of-reach'
  | 'import-cycle'
  | 'over-budget'
  | 'indirect-use'
  | 'internal-error';

export interface Stay {
  kind: StayDetail['kind'];
  node: t.Node;
}

export interface Problem<Code> {
  code: Code;
  /** What it is about. The call, if there is none. */
  node?: t.Node;
  /** Where knowledge was lost. */
  cause?: t.Node;
  /** The syntax that makes the value in question. */
  data?: t.Node;
  /** What stays in the variant because of it. */
  stays?: readonly Stay[];
  limit?: keyof Limits;
  name?: string;
  detail?: string;
  /** Replaces the usual remedy. */
  remedy?: string;
  /** The remedy changes the build's configuration, so it holds for a package's code too. */
  isOfHost?: boolean;
}

export type Miss = Problem<MissCode>;

/** Thrown by a call that is wrong, with or without the plugin. */
export class Misuse {
  constructor(readonly problem: Problem<MisuseCode>) {}
}

/** The parts of a message that depend on the source. */
export interface Wording {
  /** The problem's node, quoted. */
  subject: string;
  quote(node: t.Node | undefined): string;
  /** The key that it is the value of. */
  flag: string | undefined;
  template: string;
  variant: string;
  /** `line 6`, with the file if it is another one. */
  place(node: t.Node | undefined): string;
  /** Where some data is written: the name of the outermost literal, and whether its author can change that file. */
  homeOf(data: t.Node | undefined): { name?: string; isLiteral: boolean; isEditable: boolean };
  limits: Limits;
}

type Entry = (problem: Problem<string>, words: Wording) => [cause: string, remedy: string];

function stays({ stays: [first] = [] }: Problem<string>, { place, variant }: Wording): string {
  return `so the ${first?.kind} at ${place(first?.node)} stays in ${variant}.`;
}

/** A chooser drops the keys that it has no list for. */
const OF_BUILD = /\b(process|import\.meta)\.env\b|\b__[A-Z_]+__\b/;
const TO_DEFINE = ' If the build fixes it, give its value in the option `define`.';

function toSelect(template: string, flag: string | undefined): string {
  return flag
    ? `Pass a literal, or list the values of every key: specialize.select(${template}, { ${flag}: [...], ... }).`
    : `Pass a literal, or list its values: specialize.select(${template}, [...]).`;
}

/** A mark covers the literals inside the one that has it, so the outermost is named. */
function toKeepKnown(data: t.Node | undefined, { homeOf }: Wording): string {
  const { name, isEditable, isLiteral } = homeOf(data);
  if (!isEditable) return 'If it never changes, put /** @type {const} */ before its `import`.';
  if (!isLiteral) return 'If it never changes, wrap it in specialize.constant(...) where it is defined.';
  return `If it never changes, mark ${name ? `\`${name}\`` : 'it'} \`as const\` (in JavaScript, /** @type {const} */).`;
}

const LEFT = 'so the call is left to run time.';

export const CATALOGUE: Record<MisuseCode | MissCode, Entry> = {
  'no-template': () => [
    'the call has no template.',
    'Pass the function to specialize first: specialize(template, flags).',
  ],
  'not-a-function': (_, { subject }) => [
    `the template ${subject} is not a function.`,
    'Pass the function first and the flags after it: specialize(template, flags).',
  ],
  'no-list': ({ name }, { template }) => [
    `\`specialize.${name}\` needs an array or an object after the template.`,
    `List the values: specialize.${name}(${template}, [...]).`,
  ],
  'empty-list': ({ name }) => [
    `the list${name === undefined ? '' : ` for \`${name}\``} is empty, so no variant could ever be chosen.`,
    'List at least one value.',
  ],
  'too-many-variants': ({ detail }, { limits }) => [
    `the call asks for ${detail} variants, and \`limits.variants\` is ${limits.variants}.`,
    'List fewer values, pass the flags that matter least as ordinary arguments, or raise `limits.variants`.',
  ],

  'template-not-visible': ({ detail, data }, words) => [
    `the template ${words.subject} ${detail ?? 'is not a function that can be seen at build time'}, ${LEFT}`,
    data
      ? toKeepKnown(data, words)
      : 'Write the template in place, or bind it, before the call, to a name that is never reassigned.',
  ],
  'unknown-flag': (problem, words) => [
    `${words.flag ? `\`${words.flag}\`` : words.subject} is not known at build time${problem.detail ? `, since ${problem.detail}` : ''}, ${stays(problem, words)}`,
    toSelect(words.template, words.flag ?? problem.name) +
      (OF_BUILD.test(words.quote(problem.cause) + words.subject) ? TO_DEFINE : ''),
  ],
  'changeable-data': (problem, words) => {
    const place = words.place(problem.cause);
    const isExported = problem.cause?.type === 'VariableDeclarator';
    const who = isExported ? `any module that imports it (${place})` : `code that gets it at ${place}`;
    return [
      `${words.subject} ${problem.detail ? `${problem.detail} at ${place}` : `may be changed by ${who}`}, ${stays(problem, words)}`,
      toKeepKnown(problem.data, words),
    ];
  },
  'not-folded': (problem, words) => {
    const { node, cause, detail } = problem;
    const { subject, quote, place } = words;
    const why = !detail
      ? cause === node
        ? `${subject} is not worked out at build time`
        : `${subject} is constant, but ${quote(cause)} at ${place(cause)} is not worked out at build time`
      : cause === node
        ? `${subject} ${detail}`
        : `what becomes of ${subject} depends on ${quote(cause)} at ${place(cause)}, which ${detail}`;
    return [`${why}, ${stays(problem, words)}`, 'Work the answer out yourself, and pass it as a flag.'];
  },
  'not-followed': (problem, words) => {
    const { cause, detail = 'is not known at build time' } = problem;
    const callee = cause && 'callee' in cause ? cause.callee : cause;
    const where = `at ${words.place(cause)}`;
    const route =
      detail === WHY.closure.detail ? `, called ${where},` : ` goes to ${words.quote(callee)} ${where}, which`;
    return [
      `${words.subject}${route} ${detail}, ${stays(problem, words)}`,
      'Call a function that is declared in this file or imported, or pass it as a fixed argument.',
    ];
  },
  'run-time-choice': (problem, words) => [
    `which part of ${words.subject} is meant at ${words.place(problem.cause)} is known only at run time, ${stays(problem, words)}`,
    'Give each part a branch of its own, or a variant of its own with `specialize.each`.',
  ],
  'unknown-list': ({ detail }, { subject }) => [
    `${subject} is not ${detail} known at build time, ${LEFT}`,
    'Write it in the call, or in a `const` that nothing changes or that is marked `as const`.',
  ],
  'unread-flag': ({ name, detail }, { template }) => [
    `\`${template}\` never reads \`${name}\`, but it reads \`${detail}\`, which is not given.`,
    `Did you mean \`${detail}\`?`,
  ],
  'dynamic-scope': ({ node }, { place }) => [
    `\`eval\` or \`with\` at ${place(node)} hides what names mean, ${LEFT}`,
    'Move it to a function that neither holds the template nor is inside it.',
  ],
  'unsupported-syntax': ({ node, detail }, { subject, place }) => [
    `${subject} at ${place(node)} ${detail ?? 'cannot be moved into a variant'}, ${LEFT}`,
    'Move it to a function of its own, which the template calls.',
  ],
  'out-of-reach': ({ name, node, detail }, { place }) => [
    `the variant needs ${/^(\w+ |JSX)/.test(name ?? '') ? name : `\`${name}\``} (${place(node)}), which ${detail ?? 'cannot be had at the call'}, ${LEFT}`,
    'Rename what shadows it, or move the call next to the template.',
  ],
  'import-cycle': ({ detail }, { subject }) => [
    `${subject} comes from a module that imports this one (${detail}), and may not be ready yet, ${LEFT}`,
    'Break the cycle, or move the template to a module outside it.',
  ],
  'over-budget': ({ node, limit = 'effort' }, { place, limits, variant }) => [
    `\`limits.${limit}\` (${limits[limit]}) ran out at ${place(node)}, so that part of ${variant} is not specialized.`,
    `Raise \`limits.${limit}\`, or pass the large data as an ordinary argument.`,
  ],
  'indirect-use': ({ detail }, { subject }) => [
    `${subject} ${detail ?? 'is used in a way that cannot be followed at build time'}, so it is left to run time.`,
    'Call `specialize` directly, with its arguments written out.',
  ],
  'internal-error': ({ detail, name }) => [
    name === 'unused'
      ? `the plugin failed to find what this call no longer needs (${detail}), so that code stays.`
      : name === 'fatal'
        ? `the plugin failed to put the code of this call into the file (${detail}).`
        : `the plugin failed on this call (${detail}), ${LEFT}`,
    `${name === 'fatal' ? '' : 'The program is still right. '}Please report this, with the call and its template.`,
  ],
};
