/** What an evaluation knows of the call that it is for, and what it has made for that call so far. */
import type { types as t } from '@babel/core';
import type { Binding, Scope } from '../../analysis/scope';
import type { Block, Variable } from '../../residual/notes';
import type { FunctionValue, ObjectValue, Result, Value } from './values';

export type Slot =
  | { kind: 'open' }
  /** Not a parameter of the residual function. The code is constant. */
  | { kind: 'fixed'; result: Result }
  /** Still a parameter, but its value is known. With `asWritten`, its pattern must not be taken apart. */
  | { kind: 'passed'; value: Value; asWritten?: t.Node };

export interface Helper {
  variable: Variable;
  declaration: t.FunctionDeclaration;
  /** The block of the closure that it is made from. Nothing if it belongs beside the variant. */
  block: Block | undefined;
  slots: Slot[];
  hasReceiver: boolean;
  /** Calls made before the parameters were known, which share this list. */
  optional: (Variable | undefined)[];
}

export class Request {
  /** The source of each fixed argument. */
  sources: readonly t.Node[] = [];
  /** Objects and functions reached through the fixed arguments, with their source. */
  readonly fixed = new Map<ObjectValue | FunctionValue, t.Node>();
  /** The keys asked of each fixed object, whether or not it has them. Code that an attempt leaves still asks. */
  readonly asked = new Map<ObjectValue, Set<string>>();
  /** Constants that only this call mentions, evaluated as if written in it. */
  readonly privateConstants = new Map<Binding, Value>();
  private readonly outer = new Map<Binding | string, Variable>();

  /** The variant being made. A gap in `fixed` is an open position. */
  variant?: {
    fn: FunctionValue;
    fixed: readonly (Result | undefined)[];
    self: Variable | undefined;
    /** As measured at its start. */
    forks: number;
    /** Code for each constant that the fixed arguments lead to. */
    paths?: ReadonlyMap<Value, () => t.Expression>;
  };
  /** The start of the names of helpers. */
  prefix = '';
  readonly helpers = new Map<string, Helper>();
  /** Helpers of earlier variants, which later ones do not share. */
  readonly retired: Helper[] = [];
  /** The sizeable calls that the current variant has inlined. */
  readonly inlined = new Set<string>();
  reportsInlined = 0;
  readonly hoisted = new Map<string, Variable>();
  /** The statements that stand with the variants, after the call's own. */
  readonly home: t.Statement[] = [];

  /** `homeScope` is where the variants will stand. `isRemote`: the call's own variables cannot be seen from there. */
  constructor(
    readonly homeScope: Scope,
    readonly isRemote = false,
  ) {}

  /** For a name that is bound outside the evaluated code, or not at all. */
  variableFor(name: string, binding?: Binding): Variable {
    const variable = this.outer.get(binding ?? name) ?? { name, kind: binding ? 'outer' : 'global', binding };
    this.outer.set(binding ?? name, variable);
    return variable;
  }

  retireHelpers(): void {
    this.retired.push(...this.helpers.values());
    this.helpers.clear();
  }
}
