/**
 * Finds out what the build's other plugins and loaders make of a file, by running them on it ahead of their turn.
 *
 * Asking the host for the finished module would give it with its types lowered, and would deadlock in an import
 * cycle. Here a step that only lowers syntax is passed over, so `as const`, enums and comments survive.
 */
import type { Refusal } from '../../host';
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

/** The text itself if the step changes nothing but syntax, and nothing if there is no telling. */
async function apply(step: Step, filename: string, text: string): Promise<string | undefined> {
  try {
    const output = (await step.run(text)) ?? text;
    return isLowering(filename, text, output, isBabel(step)) ? text : output;
  } catch {
    return undefined;
  }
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
