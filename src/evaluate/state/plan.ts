/** Runs an evaluation until none of its assumptions is refuted. */
import { Abandon, Plan, Restart, type Context } from './context';

/** Every run only adds to the plan, so this is reached only by code built to reach it. */
const MAX_RUNS = 40;

export interface Run<T> {
  ctx: Context;
  outcome: T;
}

/** `finish` may reject a run too, by changing the plan and throwing `Restart`. */
export function settle<T>(run: (plan: Plan) => Run<T>, finish?: (settled: Run<T>) => void): Run<T> | Abandon {
  const plan = new Plan();
  for (let count = 0; count < MAX_RUNS; count++) {
    try {
      const result = run(plan);
      const { refutations } = result.ctx;
      for (const refute of refutations) refute(plan);
      if (refutations.length > 0) continue;
      finish?.(result);
      return result;
    } catch (error) {
      if (error instanceof Abandon) return error;
      if (!(error instanceof Restart)) throw error;
    }
  }
  return new Abandon({ code: 'over-budget', limit: 'effort' });
}
