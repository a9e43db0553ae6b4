/**
 * The state of one evaluation: where code is being emitted, what has been spent, and how to undo it.
 *
 * There are two ways to take something back. An *attempt* (inlining, unrolling) is rolled back on the spot through
 * the journal. An *assumption* (that data which a closure reads never changes) may be refuted much later; the
 * refutation is written into the `Plan`, and the whole evaluation runs again.
 */
import type { types as t } from '@babel/core';
import type { Binding } from '../../analysis/scope';
import type { Moment } from '../../analysis/timing';
import type { Miss } from '../../diagnostics/catalogue';
import type { Limits } from '../../options';
import type { Block, Label, Variable } from '../../residual/notes';
import type { Constants } from '../walk/bindings/constants';
import type { Helper } from '../walk/functions/helpers';
import type { Cell } from './environment';
import type { CallRecord } from './recursion';
import type { FunctionValue, ObjectValue, Result, Value } from './values';

/** One residual function, or the code around the call. */
export interface Activation {
  /** The activation whose variables this one can see. */
  parent: Activation | undefined;
  strict: boolean;
  /** The function that `var`s are hoisted to. */
  node: t.Node | undefined;
}

/** When and where a variable or object came to be, which decides whether a change to it is certain to happen. */
export interface Birth {
  activation: Activation;
  arm: object;
  time: number;
}

/** The values, on one path, of the variables that are assigned on only some paths. Copied on writing. */
export type State = ReadonlyMap<Cell, Value>;

/** Somewhere to jump to, and the states in which that has been done. */
export interface Target {
  label: Label;
  jumps: { state: State; time: number; lastClosure: number }[];
}

/** A piece of knowledge given up. A loop that gives one up must be evaluated again without it. */
export interface Loss {
  birth: Birth;
  repeat(): void;
}

/** What earlier runs of this evaluation have learned. */
export class Plan {
  /** By allocation site: where the objects escape, or which of their keys are assigned. */
  readonly escaping = new Map<t.Node, t.Node>();
  readonly volatileKeys = new Map<t.Node, Set<string>>();
  readonly mutable = new Set<Binding>();
  /** Calls that are too large, too recursive or too many to inline. */
  readonly outlined = new Set<string>();
  readonly neverInline = new Set<t.Node>();
  /** Functions that stay in the output though they never escape. */
  readonly eager = new Set<t.Node>();
  readonly generalized = new Map<t.Node, Set<number>>();
  /** A variant cannot call itself by its name. */
  namelessVariants = false;
  /** Private constants of other files, which have to be copied. */
  readonly carried = new Set<Binding>();
  /** Those that were tried and cannot be, each with the miss that it would be to need it. */
  readonly uncarried = new Map<Binding, Miss | undefined>();
  /** Misses that explain the entries above. */
  readonly misses: Miss[] = [];
}

/** Gives up the innermost attempt or, outside all attempts, the whole call. */
export class Abandon {
  constructor(readonly miss?: Miss) {}
}

/** Gives up every attempt out to the inlined call with this key, which must become a helper. */
export class Outline extends Abandon {
  constructor(readonly key: string) {
    super();
  }
}

/** The plan has changed in a way that makes going on pointless. */
export class Restart {}

export interface Position {
  block: Block;
  state: State;
  /** A token for the run-time branch, loop body or `try` that is being evaluated. */
  arm: object;
  activation: Activation;
  targets: readonly Target[];
  calls: CallRecord | undefined;
  /** There is no room for statements here: a default value, say. */
  plain: boolean;
  /** When the innermost `try` around here began. */
  tryTime: number;
  speculating: boolean;
  /** The function is short of room, so calls become helpers wherever they can. */
  frugal: boolean;
  /** Run-time operations in the current function. */
  size: number;
  /** Run-time operations in the variant's other functions. */
  otherSize: number;
}

export type Checkpoint = () => void;

/** What a loop or a `try` adds to a size: code with one is not small. */
export const HEAVY = 15;

let lastSharedId = 0;

export class Context {
  at: Position;
  readonly site: Activation;
  readonly siteBlock: Block;
  /** The source being evaluated, for diagnostics. */
  here: t.Node;

  /** Counters. Their differences say whether a stretch of evaluation achieved anything. */
  clock = 0;
  forks = 0;
  loops = 0;
  decisions = 0;
  /** The decisions that only looked a member up. */
  lookups = 0;
  dataReads = 0;
  fixedReads = 0;
  progress = 0;
  lastClosure = -1;
  private lastId = 0;
  private steps = 0;
  allSteps = 0;

  readonly losses: Loss[] = [];
  readonly writes: [Cell, Value][] = [];
  readonly misses: Miss[] = [];
  readonly refutations: ((plan: Plan) => void)[] = [];
  private readonly journal: (() => void)[] = [];

  readonly helpers = new Map<string, Helper>();
  /** Helpers of earlier variants, which later ones do not share. */
  readonly retired: Helper[] = [];
  /** The sizeable calls that the current variant has inlined. */
  readonly inlined = new Set<string>();
  /** Objects and functions reached through the fixed arguments, with their source. */
  readonly fixed = new Map<ObjectValue | FunctionValue, t.Node>();
  readonly outer = new Map<Binding | string, Variable>();
  /** Constants that only this call mentions, evaluated as if written in it. */
  readonly privateConstants = new Map<Binding, Value>();
  /** The keys asked of each fixed object, whether or not it has them. */
  readonly asked = new Map<ObjectValue, Set<string>>();
  /** This evaluates a call of the API, not the initializer of a constant. */
  isRequest = false;
  /** The variant's code will stand where the call's own variables cannot be seen. */
  remote = false;
  /** Whether the place where the variant's code will stand is strict. */
  homeIsStrict: boolean;
  /** The variant being made. A gap in `fixed` is an open position. */
  variant?: { fn: FunctionValue; fixed: readonly (Result | undefined)[]; self: Variable | undefined };
  /** The statements that stand with the variants, after the call's own. */
  readonly home: t.Statement[] = [];
  /** The source of each fixed argument. */
  sources: readonly t.Node[] = [];
  /** The start of the names of helpers. */
  prefix = '';

  constructor(
    readonly constants: Constants,
    readonly limits: Limits,
    readonly plan: Plan,
    public moment: Moment,
  ) {
    this.here = moment.node;
    this.site = { parent: undefined, strict: moment.analysis.scopeAround(moment.node).strict, node: undefined };
    this.siteBlock = { statements: [], open: true, owner: this.site };
    this.homeIsStrict = this.site.strict;
    this.at = {
      block: this.siteBlock,
      state: new Map(),
      arm: {},
      activation: this.site,
      targets: [],
      calls: undefined,
      plain: false,
      tryTime: 0,
      speculating: false,
      frugal: false,
      size: 0,
      otherSize: 0,
    };
  }

  /** A request numbers its values alike on each run, so that the plan can refer to them. Constants outlive it. */
  newId(): number {
    return this.isRequest ? this.lastId++ + 0.5 : ++lastSharedId;
  }

  birth(): Birth {
    return { activation: this.at.activation, arm: this.at.arm, time: ++this.clock };
  }

  /** Whether the current point is passed exactly once on every path from `birth` to any later use. */
  isCertain(birth: Birth): boolean {
    const { arm, targets } = this.at;
    return arm === birth.arm && targets.every(({ jumps }) => (jumps.at(-1)?.time ?? 0) < birth.time);
  }

  newBlock(): Block {
    return { statements: [], open: true, owner: this.at.activation };
  }

  emit(statement: t.Statement): void {
    if (this.at.plain) throw new Abandon();
    this.at.block.statements.push(statement);
  }

  /** Changes a record in a way that a rollback undoes. */
  set<T extends object, K extends keyof T>(record: T, key: K, value: T[K]): void {
    const old = record[key];
    record[key] = value;
    this.journal.push(() => (record[key] = old));
  }

  onRollback(undo: () => void): void {
    this.journal.push(undo);
  }

  checkpoint(): Checkpoint {
    const at = { ...this.at };
    const { forks, loops, decisions, lookups } = this;
    const lists: unknown[][] = [at.block.statements, this.losses, this.writes, this.misses, this.refutations];
    const lengths = lists.map((list) => list.length);
    const depth = this.journal.length;
    return () => {
      while (this.journal.length > depth) this.journal.pop()?.();
      lists.forEach((list, i) => (list.length = lengths[i] ?? 0));
      Object.assign(this, { at: { ...at }, forks, loops, decisions, lookups });
    };
  }

  /** Runs `body`, or leaves no trace of it. */
  attempt<T>(body: () => T, key?: string): T | Abandon {
    const rollback = this.checkpoint();
    const { speculating } = this.at;
    this.at.speculating = true;
    try {
      const result = body();
      this.at.speculating = speculating;
      return result;
    } catch (error) {
      if (!(error instanceof Abandon) || (error instanceof Outline && error.key !== key)) throw error;
      rollback();
      return error;
    }
  }

  /** Unrolled code that calls helpers is far faster than a loop that has lost its flags, so that is tried second. */
  attemptUnrolling<T>(body: () => T): T | Abandon {
    const first = this.attempt(body);
    if (!(first instanceof Abandon) || first.miss?.limit !== 'functionSize' || this.at.frugal) return first;
    return this.attempt(() => {
      this.at.frugal = true;
      const result = body();
      this.at.frugal = false;
      return result;
    });
  }

  /** Work outside attempts is roughly linear in the source, so it has a far looser bound. */
  tick(): void {
    if (this.at.speculating && ++this.steps > this.limits.effort) throw this.overBudget('effort');
    if (++this.allSteps > 2_000_000 + 10 * this.limits.effort) throw this.overBudget('effort');
  }

  /** Each variant of a call has a budget of its own. */
  resetBudget(): void {
    this.steps = this.allSteps = this.at.size = this.at.otherSize = 0;
    this.inlined.clear();
  }

  retireHelpers(): void {
    this.retired.push(...this.helpers.values());
    this.helpers.clear();
  }

  overBudget(limit: keyof Limits, node = this.here): Abandon {
    return new Abandon({ code: 'over-budget', node, limit });
  }

  /** Throws unless the code emitted so far fits. */
  checkSize(): void {
    const { size, otherSize } = this.at;
    if (size + otherSize > this.limits.outputSize) throw this.overBudget('outputSize');
    if (size > this.limits.functionSize) throw this.overBudget('functionSize');
  }

  /** Notes that a run-time test of `value` stays in the code. */
  fork(value: Value, test: t.Node): void {
    this.forks++;
    this.at.size++;
    if (value.kind === 'unknown' && value.blame && this.at.activation !== this.site) {
      this.misses.push({ ...value.blame, branch: test });
    }
  }
}
