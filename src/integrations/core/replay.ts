/**
 * Finds out what the build's other plugins and loaders make of a file, by running them on it ahead of their turn.
 *
 * Asking the host for the finished module would give it with its types lowered, and would deadlock in an import
 * cycle. Here a step that only lowers syntax is passed over, so `as const`, enums and comments survive.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Refusal } from '../../host';
import { erased } from './erase';
import { isLowering } from './lowering';

/** One plugin's transform, or one loader. */
export interface Step {
  name: string;
  /** Gives nothing if it leaves the text alone. Throws if it cannot be run out of turn. */
  run(text: string): Promise<string | undefined>;
}

const isBabel = ({ name }: Step): boolean => /\bbabel\b/.test(name);

export function changedBy(name: string): Refusal {
  return {
    reason: `is changed by ${name} in a way that cannot be followed`,
    remedy: 'Keep that plugin or loader off the file, or move what the variant needs to another.',
  };
}

/** A plugin that counts, or reads the clock, will give the module itself yet another text in its turn. */
export async function givesAgain(run: () => Promise<string | undefined>, text: string): Promise<boolean> {
  await sleep(2);
  return (await run().catch(() => undefined)) === text;
}

/** The text itself if the step changes nothing but syntax, and nothing if there is no telling. */
async function apply(step: Step, filename: string, text: string): Promise<string | undefined> {
  async function attempt(input: string): Promise<string | undefined> {
    try {
      const output = (await step.run(input)) ?? input;
      if (isLowering(filename, input, output, isBabel(step))) return input;
      return (await givesAgain(() => step.run(input), output)) ? output : undefined;
    } catch {
      return undefined;
    }
  }
  const output = await attempt(text);
  if (output !== undefined) return output;
  // In its turn, the step may get the file with its types lowered.
  const plain = erased(filename, text);
  return plain !== undefined && (await attempt(plain)) === plain ? text : undefined;
}

export function isJson(text: string): boolean {
  try {
    JSON.parse(text.replace(/^\uFEFF/, ''));
    return true;
  } catch {
    return false;
  }
}

/** An imported file, after all of `steps`. */
export async function replayImported(steps: Step[], filename: string, source: string): Promise<string | Refusal> {
  let text = source;
  for (const step of steps) {
    const output = await apply(step, filename, text);
    if (output === undefined) return changedBy(step.name);
    if (output === text) continue;
    if (filename.endsWith('.json') && !isJson(output)) return changedBy(step.name);
    // Code that is taken meets the step again, in the file that it is taken into.
    const again = await apply(step, filename, output);
    if (!again?.includes(output)) return changedBy(step.name);
    text = output;
  }
  return text;
}

/**
 * The file to compile, with the replacements made that `steps` are going to make. Nothing if it has to wait for a
 * step that `comesFirst`, and that does more than replace: the real run of that step would do it all a second time.
 */
export async function replayOwn<Own extends Step>(
  steps: Own[],
  filename: string,
  source: string,
  comesFirst: (step: Own) => boolean,
): Promise<string | undefined> {
  const lines = (text: string): number => text.split('\n').length;
  let text = source;
  for (const step of steps) {
    const output = await apply(step, filename, text);
    if (output === text) continue;
    // While the lines stay where they are, so does the source map.
    if (output !== undefined && lines(output) === lines(text) && (await apply(step, filename, output)) === output)
      text = output;
    else if (comesFirst(step)) return undefined;
  }
  return text;
}
