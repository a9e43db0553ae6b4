/**
 * The two ways to take something back. An *attempt*, such as inlining, is abandoned and rolled back on the spot. An
 * *assumption*, such as that data which a closure reads never changes, may be refuted much later: that goes into the
 * plan, and the whole evaluation runs again.
 */
import type { types as t } from '@babel/core';
import type { Binding } from '../../analysis/scope';
import type { Miss } from '../../diagnostics/catalogue';
import type { Split } from './choices';

/** What earlier runs of this evaluation have learned. */
export class Plan {
  /** By allocation site: where the objects escape, or which of their keys are assigned. */
  readonly escaping = new Map<t.Node, t.Node>();
  readonly volatileKeys = new Map<t.Node, Set<string>>();
  readonly mutable = new Set<Binding>();
  /** Calls that are too large, too recursive or too many to inline, each with the reason. */
  readonly outlined = new Map<string, string>();
  readonly neverInline = new Set<t.Node>();
  /** Functions that stay in the output though they never escape. */
  readonly eager = new Set<t.Node>();
  readonly generalized = new Map<t.Node, Set<number>>();
  /** The choices to split, by their statement. Each is offered once, and given up for good if splitting it fails. */
  readonly splits = new Map<t.Node, Split[]>();
  readonly offered = new Set<t.Node>();
  readonly unsplit = new Set<t.Node>();
  splitRuns = 0;
  /** A variant cannot call itself by its name. */
  namelessVariants = false;
  /** Private constants of other files, which have to be copied. */
  readonly carried = new Set<Binding>();
  /** Those that were tried and cannot be, each with the miss that it would be to need it. */
  readonly uncarried = new Map<Binding, Miss | undefined>();
  /** For `select`: the allocation site of each combination's flags. */
  readonly combinations: t.Node[] = [];
  /** Misses that explain the entries above. */
  readonly misses: Miss[] = [];
}

/** Gives up the innermost attempt or, outside all attempts, the whole call. */
export class Abandon {
  /** `reason` is for the trace. */
  constructor(
    readonly miss?: Miss,
    readonly reason?: string,
  ) {}
}

/** Gives up every attempt out to the inlined call with this key, which must become a helper. */
export class Outline extends Abandon {
  constructor(
    readonly key: string,
    reason: string,
  ) {
    super(undefined, reason);
  }
}

/** The plan has changed in a way that makes going on pointless. */
export class Restart {}

/** Each run only adds to what is known, so this is reached only by code built to reach it. */
const MAX_RUNS = 40;

/** The only loop that starts anything again: it runs `steps` until they do not throw `Restart`. */
export function untilSettled<T>(steps: () => T, maxRuns = MAX_RUNS): T | Abandon {
  for (let count = 0; count < maxRuns; count++) {
    try {
      return steps();
    } catch (error) {
      if (error instanceof Abandon) return error;
      if (!(error instanceof Restart)) throw error;
    }
  }
  return new Abandon({ code: 'over-budget', limit: 'effort' });
}

export function reasonOf({ reason, miss }: Abandon): string {
  return reason ?? (miss?.name ? `\`${miss.name}\` cannot be moved` : 'something in it cannot be evaluated');
}
