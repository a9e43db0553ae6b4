/** The state of one evaluation. It joins the parts that each have a file, and knows where code is being emitted. */
import type { types as t } from '@babel/core';
import type { Binding } from '../../analysis/scope';
import type { Moment } from '../../analysis/timing';
import type { Limits } from '../../metadata';
import type { Block, Label } from '../../residual/notes';
import { isFault, runsOnce, type Inputs, type Leftover } from './blame';
import { Budget } from './budget';
import type { Memo } from './calls';
import type { Consumer, Continuation } from './choices';
import type { Cell } from './environment';
import { Journal, type Decision } from './journal';
import { EVENTS, NOTHING_MEASURED } from './measurements';
import { Abandon, Outline, Restart, type Plan } from './plan';
import type { CallRecord } from './recursion';
import { Request } from './request';
import type { Constants } from './surroundings';
import { blameOf, type FunctionValue, type PrimitiveValue, type Result, type Value } from './values';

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
  /** Calls stay as they are written: what they come to has been worked out beside them. */
  asWritten: boolean;
  memo: Memo | undefined;
  /** Receives the members that are evaluated, for telling what a call does with an object. */
  visited: Set<t.Node> | undefined;
  /** The closures whose bodies are being evaluated because they stay in the code. */
  kept: readonly FunctionValue[];
  inputs: Inputs;
  continuation: Continuation | undefined;
  /** The `for-of` or spread that a call is made for, should it be of a generator. */
  consumer: Consumer | undefined;
  /** This is one case of a split, and what is sure to throw in it, with the time of the last jump before that. */
  inCase: boolean;
  thrown: { statement: t.Statement; arm: object; since: number } | undefined;
}

export class Context {
  at: Position;
  /** The code around the call, and its statements. */
  readonly site: Activation;
  readonly siteBlock: Block;
  /** The source being evaluated, for diagnostics. */
  here: t.Node;

  readonly journal = new Journal();
  measured = { ...NOTHING_MEASURED };
  budget: Budget;
  readonly request: Request;
  readonly limits: Limits;

  /** The beginning, for telling whether a point is sure to be passed just once. */
  readonly start: Birth;
  /** For an initializer: whether statements after it belong to it, and what it has left in the module's counters. */
  isFilling = false;
  /** The constant that those statements fill, which the functions that they call find by its name. */
  filled: Cell | undefined;
  counts: ReadonlyMap<Binding, PrimitiveValue> = new Map();

  /** The plan has gained a split during this run. */
  hasNewSplits = false;

  /** These only order and tell apart what happens, so a rollback leaves gaps in them. */
  clock = 0;
  private lastId = 0;
  /** When the latest closure was made. */
  lastClosure = -1;

  /** With no `request`, it evaluates the initializer of a constant. */
  constructor(
    readonly constants: Constants,
    readonly plan: Plan,
    public moment: Moment,
    request?: Request,
    readonly isRequest = request !== undefined,
  ) {
    const scope = moment.analysis.scopeAround(moment.node);
    this.limits = constants.surroundings.limits;
    this.budget = new Budget(this.limits);
    this.request = request ?? new Request(scope);
    this.here = moment.node;
    this.site = { parent: undefined, strict: scope.strict, node: undefined };
    this.siteBlock = { statements: [], open: true, owner: this.site };
    this.at = {
      calls: undefined,
      kept: [],
      tryTime: 0,
      speculating: false,
      asWritten: false,
      visited: undefined,
      ...startOf(this.siteBlock, this.site),
    };
    this.start = this.birth();
  }

  /** A request numbers its values alike on each run, so that the plan can refer to them. Constants outlive it. */
  newId(): string {
    return this.isRequest ? `local${this.lastId++}` : `constant${this.constants.lastId++}`;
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

  /** Evaluates `body` with these parts of the position changed. */
  within<T>(changes: Partial<Position>, body: () => T): T {
    const before: Record<string, unknown> = {};
    for (const key in changes) before[key] = this.at[key as keyof Position];
    Object.assign(this.at, changes);
    const outcome = body();
    Object.assign(this.at, before);
    return outcome;
  }

  emit(statement: t.Statement): void {
    if (this.at.plain) throw new Abandon(undefined, 'it needs statements, and stands where only an expression can');
    this.at.block.statements.push(statement);
  }

  record(event: keyof typeof EVENTS, count = 1): void {
    EVENTS[event](this.measured, count);
  }

  /** Notes that a run-time test of `value` stays in the code. */
  fork(test: Result, node: t.Node): void {
    this.record('branchKept');
    this.noteTest(test, node);
  }

  noteTest({ value, code }: Result, node: t.Node): void {
    const blame = blameOf(value);
    // Whether a table has the key depends on the key.
    if (blame && !(blame.nature === 'chosen' && !/\.[^.[]+$/.test(blame.path)))
      this.leave({ kind: 'branch', node, blame, marks: [node.loc, code.loc, this.here.loc] });
  }

  /** Notes work on constants that is left in a variant. What is made of run-time or unseen values counts only if fixed. */
  leave(leftover: Leftover): void {
    const { nature, origin } = leftover.blame;
    const counts = origin ? isFault(leftover.blame) : nature === 'data' || nature === 'built-in';
    if (counts && !runsOnce(this)) this.journal.leftovers.push(leftover);
  }

  /** Adds to the trace. `{here}` in the reason quotes `node`. `position` puts it ahead of the decisions that were taken inside. */
  decide(verdict: Decision['verdict'], node: t.Node, reason: string, subject = node, position = Infinity): void {
    if (this.constants.surroundings.isTraced)
      this.journal.decisions.splice(position, 0, { verdict, node, subject, reason });
  }

  /** Gives the function that takes back all that happens from now on. */
  checkpoint(): () => void {
    const { at, measured, here, lastClosure } = this;
    const [position, counts, undo] = [{ ...at }, { ...measured }, this.journal.checkpoint(at.block.statements)];
    return () => {
      undo();
      Object.assign(this, { at: { ...position }, measured: { ...counts }, here, lastClosure });
    };
  }

  /** Runs `body`, or leaves no trace of it. */
  attempt<T>(body: () => T, key?: string): T | Abandon {
    const rollback = this.checkpoint();

    try {
      return this.within({ speculating: true }, body);
    } catch (error) {
      if (!(error instanceof Abandon) || (error instanceof Outline && error.key !== key)) throw error;

      rollback();
      return error;
    }
  }

  /**
   * Unrolled code that calls helpers is far faster than a loop that has lost its flags, so that is tried second.
   * Running out of budget on the fixed arguments' data is a miss at `node`.
   */
  attemptUnrolling<T>(node: t.Node, body: () => T): T | Abandon {
    const { fixedReads } = this.budget;
    let outcome = this.attempt(body);
    if (outcome instanceof Abandon && outcome.miss?.limit === 'functionSize' && !this.at.frugal)
      outcome = this.attempt(() => this.within({ frugal: true }, body));
    if (outcome instanceof Abandon && outcome.miss?.code === 'over-budget' && this.budget.fixedReads > fixedReads)
      this.journal.misses.push({ ...outcome.miss, node });
    return outcome;
  }

  /** Ends the run if it has relied on something that turned out to be false. */
  checkAssumptions(): void {
    // What this run has lost sight of, the next may not.
    if (this.hasNewSplits) {
      this.plan.splitRuns++;
      throw new Restart();
    }
    for (const refute of this.journal.refutations) refute(this.plan);
    if (this.journal.refutations.length > 0) throw new Restart();
  }

  tick(): void {
    if (!this.budget.spend(this.at.speculating)) throw this.overBudget('effort');
  }

  /** Throws unless the code emitted so far fits. */
  checkSize(): void {
    const limit = this.budget.exceeded(this.measured);
    if (limit) throw this.overBudget(limit);
  }

  overBudget(limit: keyof Limits): Abandon {
    return new Abandon({ code: 'over-budget', node: this.here, limit }, `\`limits.${limit}\` ran out`);
  }
}

/** The position at the start of a function. */
export function startOf(
  block: Block,
  activation: Activation,
): Omit<Position, 'calls' | 'kept' | 'tryTime' | 'speculating' | 'asWritten' | 'visited'> {
  return {
    block,
    activation,
    state: new Map(),
    arm: {},
    targets: [],
    plain: false,
    frugal: false,
    continuation: undefined,
    consumer: undefined,
    memo: undefined,
    inCase: false,
    thrown: undefined,
    inputs: { values: [], runTimeReads: 0 },
  };
}
