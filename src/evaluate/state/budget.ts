/** Keeps one variant's evaluation within the limits. Effort that is spent stays spent, or attempts could go on for ever. */
import type { Limits } from '../../metadata';
import type { Measurements } from './measurements';

const LIBRARY_SCALE = 8;

export class Budget {
  /** All steps, and those inside attempts. */
  steps = 0;
  private attempted = 0;
  /** Running out is a miss only if some of the effort went on the fixed arguments' data. */
  fixedReads = 0;

  /** What the limits are multiplied by. */
  private scale = 1;

  constructor(private readonly limits: Limits) {}

  /** A library's code takes far more steps than a template, and much of what it leaves is on the way to an error. */
  allowForLibrary(): void {
    this.scale = LIBRARY_SCALE;
  }

  /** Work outside attempts is roughly linear in the source, so it has a far looser bound. Says whether it is within. */
  spend(isAttempt: boolean): boolean {
    const effort = this.limits.effort * this.scale;
    return (!isAttempt || ++this.attempted <= effort) && ++this.steps <= 2_000_000 + 10 * effort;
  }

  /** The limit that the code emitted so far is over, if any. */
  exceeded({ size, otherSize }: Measurements): keyof Limits | undefined {
    const { outputSize, functionSize } = this.limits;
    return size + otherSize > outputSize * this.scale
      ? 'outputSize'
      : size > functionSize * this.scale
        ? 'functionSize'
        : undefined;
  }
}
