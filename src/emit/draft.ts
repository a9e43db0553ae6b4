/** The code of one call on its way from the evaluator to the file. */
import type { types as t } from '@babel/core';
import type { Binding, Scope } from '../analysis/scope';
import type { Miss } from '../diagnostics/catalogue';
import type { Context } from '../evaluate/state/context';
import type { Decision, Exposure } from '../evaluate/state/journal';
import type { Constants } from '../evaluate/state/surroundings';
import type { ApiUses } from '../requests/find';
import type { Outcome, Variant } from '../requests/requests';
import type { Site } from '../requests/site';
import type { Linker } from './linker';

export interface FileState {
  uses: ApiUses;
  constants: Constants;
  linker: Linker;
  /** Names that new declarations must not take. */
  taken: Set<string>;
}

/** Where a variant's code goes if it cannot stand at the call: before this statement, in this scope. */
export interface Remote {
  statement: t.Statement;
  scope: Scope;
}

export interface Draft {
  ctx: Context;
  site: Site;
  outcome: Outcome;
  file: FileState;
  remote: Remote | undefined;
  /** The call's own statements, then the helpers, then a `return` of what the call becomes. */
  root: t.BlockStatement;
  /** The list that has the helpers and that `return`. It is the body of `maker` if they are to stand at `remote`. */
  home: t.Statement[];
  maker?: t.ArrowFunctionExpression;
}

/** Nothing in it leads back to the evaluation, which can then be freed while the file's other calls are compiled. */
export interface Compiled extends Pick<Outcome, 'templateName' | 'isSplit'> {
  template: t.Function;
  misses: Miss[];
  decisions: Decision[];
  exposures: Exposure[];
  /** The effort that the last variant took. */
  steps: number;
  /** Statements that go before the one that holds the call. */
  prelude: t.Statement[];
  expression: t.Expression;
  /** A function that makes the variants, and the statement that it goes before. */
  factory?: { declaration: t.Statement; before: t.Statement };
  /** The distinct variants, each with the flags of every combination that it serves. */
  variants: { name: string; node: t.Function; flags: Variant['flags'][] }[];
  support: t.Statement[];
  /** The file's bindings that the new code mentions. */
  mentions: Set<Binding>;
}
