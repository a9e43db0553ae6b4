/** Everything that an evaluation has learned or changed, in a form that can be taken back. */
import type { types as t } from '@babel/core';
import type { Miss } from '../../diagnostics/catalogue';
import type { DecisionDetail } from '../../host';
import type { Blame, Leftover } from './blame';
import type { Birth } from './context';
import type { Cell } from './environment';
import type { Plan } from './plan';
import type { Value } from './values';

/** A piece of knowledge given up. A loop that gives one up must be evaluated again without it. */
export interface Loss {
  birth: Birth;
  repeat(): void;
}

/** Something that the evaluator did, and why, for `explain --trace`. */
export type Decision = Omit<DecisionDetail, 'loc' | 'subject'> & { node: t.Node; subject: t.Node };

/** A constant, or source code, that is left to code which is not evaluated. */
export type Exposure = ({ value: Value; onlyMembers?: boolean } | { code: t.Node }) & { where: t.Node };

export class Journal {
  readonly exposures: Exposure[] = [];
  readonly losses: Loss[] = [];
  /** Assignments on only some paths. */
  readonly writes: [Cell, Value][] = [];
  readonly misses: Miss[] = [];
  readonly leftovers: Leftover[] = [];
  /** Values that are not known, and that the variant changes. */
  readonly state: Blame[] = [];
  readonly refutations: ((plan: Plan) => void)[] = [];
  readonly decisions: Decision[] = [];
  private readonly undo: (() => void)[] = [];

  set<T extends object, K extends keyof T>(record: T, key: K, value: T[K]): void {
    const old = record[key];
    record[key] = value;
    this.undo.push(() => (record[key] = old));
  }

  /** For a key that the map does not have yet. */
  put<K, V>(map: Map<K, V>, key: K, value: V): void {
    map.set(key, value);
    this.undo.push(() => map.delete(key));
  }

  add<T>(set: Set<T>, item: T): void {
    if (!set.has(item) && set.add(item)) this.undo.push(() => set.delete(item));
  }

  onRollback(undo: () => void): void {
    this.undo.push(undo);
  }

  /** Gives the function that takes back all that happens from now on, also to `statements`. */
  checkpoint(statements: unknown[]): () => void {
    const lists: unknown[][] = [statements, this.losses, this.writes, this.misses, this.refutations, this.decisions];
    lists.push(this.leftovers, this.state, this.exposures);
    const lengths = lists.map((list) => list.length);
    const depth = this.undo.length;
    return () => {
      while (this.undo.length > depth) this.undo.pop()?.();
      lists.forEach((list, i) => (list.length = lengths[i] ?? 0));
    };
  }
}
