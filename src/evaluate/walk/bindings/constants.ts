/**
 * The values of bindings that are declared outside a template: functions, constants, enums and imports.
 *
 * An initializer is evaluated once per file, for its value alone; the code is thrown away, since the declaration
 * stays where it is. The objects in the value are then checked against every use of the binding, and *sealed*.
 */
import type { types as t } from '@babel/core';
import type { Definition, Imported, Imports } from '../../../analysis/definitions';
import { factsOf } from '../../../analysis/functions';
import { hasConstComment } from '../../../analysis/marks';
import { isConstant, type Analysis, type Binding } from '../../../analysis/scope';
import type { Timing } from '../../../analysis/timing';
import type { Miss } from '../../../diagnostics/catalogue';
import type { Limits } from '../../../options';
import * as b from '../../../residual/build';
import type { Variable } from '../../../residual/notes';
import { tidy } from '../../../residual/tidy';
import { isFunction, isLoop, targetsOf } from '../../../syntax/shapes';
import { Tracing, type Writes } from '../../proofs/constancy';
import type { ApiCall } from '../../proofs/receivers';
import { lookupTableOf } from '../../proofs/stateless';
import { Abandon, Context } from '../../state/context';
import { outerEnv, type Cell, type Env } from '../../state/environment';
import { escape } from '../../state/escape';
import { inBlock } from '../../state/flow';
import { discard } from '../../state/operands';
import { settle } from '../../state/plan';
import {
  hasIdentity,
  hasLocals,
  SOME_OBJECT,
  UNKNOWN,
  type FunctionValue,
  type ObjectValue,
  type Value,
} from '../../state/values';
import { evaluate } from '../expressions';
import { functionValue, inActivation } from '../functions/closures';
import { evaluateEnum } from './enums';
import { bindPattern } from './patterns';

/** What compiling a file's calls has shown, which may prove earlier ones wrong. */
export interface Lessons {
  /** By the syntax that makes the objects. */
  writes: Map<t.Node, Writes>;
  /** The globals that generated code mentions, which no new declaration may hide. */
  globals: Set<string>;
  /** The calls have to be compiled again. */
  isOutdated: boolean;
}

export interface Surroundings {
  limits: Limits;
  timing: Timing;
  lessons: Lessons;
  apiCall: ApiCall;
  holdsApiCall(node: t.Node): boolean;
  modules: Imports & {
    /** Why an import is not known, and what to do about it. */
    whyNotImported(binding: Binding): Partial<Miss>;
    /** The mentions of an export in the other files that have been read. */
    mentionsOf(binding: Binding): Definition[];
  };
}

export class Constants {
  private readonly values = new Map<Binding, Value>();
  private readonly namespaces = new Map<Analysis, Value>();
  private readonly trusted = new Map<ObjectValue, ObjectValue>();

  /** For each declaration that was evaluated: the code that it came to. */
  private readonly residues = new Map<t.Node, t.Statement[]>();

  /** The steps that evaluating declarations has taken. */
  steps = 0;
  readonly tracing: Tracing;

  constructor(readonly surroundings: Surroundings) {
    this.tracing = new Tracing(surroundings);
  }

  variableFor(ctx: Context, name: string, binding: Binding | undefined): Variable {
    const variable = ctx.outer.get(binding ?? name) ?? { name, kind: binding ? 'outer' : 'global', binding };
    ctx.outer.set(binding ?? name, variable);
    return variable;
  }

  /** `isReady`: it is out of its dead zone. `isFinal`: it will not be assigned again. */
  read(ctx: Context, binding: Binding): { value: Value; isReady: boolean; isFinal: boolean } {
    const moment = { ...ctx.moment, deferred: ctx.at.activation !== ctx.site && ctx.at.activation.node !== undefined };
    const isReady = this.surroundings.timing.isInitialized(binding, moment);
    if (binding.kind === 'import') {
      const value = this.resolve(this.surroundings.modules.imported(binding));
      const statement = binding.scope.analysis.parents.get(binding.declarations[0] as t.Node);
      const isFinal = value !== undefined || binding.declarations[0]?.type === 'ImportNamespaceSpecifier';
      return {
        value: value && statement && hasConstComment(statement) ? this.trust(value) : (value ?? UNKNOWN),
        isReady,
        isFinal,
      };
    }
    const isFinal = keepsValue(binding);
    if (!isReady || !isFinal) return { value: UNKNOWN, isReady, isFinal };
    return {
      value: this.isPrivate(ctx, binding) ? this.privateValue(ctx, binding) : this.valueOf(binding),
      isReady,
      isFinal,
    };
  }

  /** Whether evaluating a binding's declaration has no effect, and cannot throw. */
  isInert(binding: Binding): boolean {
    this.valueOf(binding);
    const statements = this.residues.get(binding.declarations[0] as t.Node);
    if (statements?.length) tidy(b.block(statements));
    return statements?.length === 0;
  }

  exported(module: Analysis, name: string): Value | undefined {
    return this.resolve(this.surroundings.modules.exported(module, name));
  }

  /** Nothing unless the import is of a constant. */
  private resolve(imported: Imported): Value | undefined {
    if (!imported) return undefined;
    if (imported.kind === 'binding') {
      const { binding } = imported;
      const statement = binding.declarations[0] && binding.scope.analysis.statementAround(binding.declarations[0]);
      // A `var` in a block may never have been assigned.
      return keepsValue(binding) && (binding.kind !== 'var' || /^(Export|Variable)/.test(statement?.type ?? ''))
        ? this.valueOf(binding)
        : undefined;
    }
    const { module } = imported;
    if (!this.namespaces.has(module)) this.namespaces.set(module, { kind: 'namespace', module });
    return this.namespaces.get(module);
  }

  /** The same data, for a use at which the author has marked it as never changing. */
  trust(value: Value): Value {
    if (value.kind !== 'object' || !value.sealed) return value;
    let view = this.trusted.get(value);
    if (!view) {
      this.tracing.findWritesTo(value);
      const { any, keys: volatile } = this.surroundings.lessons.writes.get(value.site) ?? {};
      const mark = any ? {} : { immutable: true, marked: true, volatile };
      view = { ...value, id: -value.id, members: new Map(), anonymous: true, ...mark };
      this.trusted.set(value, view);
      for (const [key, member] of value.members) view.members.set(key, { ...member, value: this.trust(member.value) });
    }
    return view;
  }

  /**
   * Data that only the call itself mentions is as good as written there. It is evaluated with the call, where its
   * escapes are seen exactly, instead of being judged by its uses.
   */
  private isPrivate(ctx: Context, binding: Binding): boolean {
    const [reference, other] = binding.references;
    const [declaration] = binding.declarations;
    if (!ctx.isRequest || !reference || other || binding.exported || binding.scope.watched) return false;
    if (declaration?.type !== 'VariableDeclarator' || declaration.id.type !== 'Identifier') return false;
    const { analysis } = binding.scope;
    for (
      let node: t.Node | undefined = reference;
      node && !isFunction(node) && !isLoop(node);
      node = analysis.parents.get(node)
    ) {
      const owner = node.type === 'VariableDeclarator' ? analysis.bindings.get(node.id) : undefined;
      if (node === ctx.moment.node || (owner && ctx.privateConstants.has(owner))) return true;
    }
    return false;
  }

  private privateValue(ctx: Context, binding: Binding): Value {
    const { init } = binding.declarations[0] as t.VariableDeclarator;
    let value = ctx.privateConstants.get(binding);
    if (value || !init) return value ?? UNKNOWN;
    ctx.privateConstants.set(binding, UNKNOWN);
    ctx.onRollback(() => ctx.privateConstants.delete(binding));
    const shared = this.valueOf(binding);
    if (!isSpoiled(shared)) value = shared;
    else {
      const { moment } = ctx;
      ctx.moment = { ...moment, node: init };
      try {
        inActivation(ctx, { parent: undefined, strict: binding.scope.strict, node: undefined }, () => {
          value = evaluate(ctx, init, outerEnv(binding.scope)).value;
        });
      } finally {
        ctx.moment = moment;
      }
    }
    ctx.privateConstants.set(binding, value ?? UNKNOWN);
    return value ?? UNKNOWN;
  }

  private valueOf(binding: Binding): Value {
    if (!this.values.has(binding)) {
      // Whatever is met again on the way is not known yet.
      this.values.set(binding, UNKNOWN);
      this.evaluateDeclaration(binding);
    }
    return this.values.get(binding) ?? UNKNOWN;
  }

  private evaluateDeclaration(binding: Binding): void {
    const { analysis } = binding.scope;
    const [node] = binding.declarations;
    if (
      !node ||
      !(isFunction(node) || node.type === 'TSEnumDeclaration' || (node.type === 'VariableDeclarator' && node.init))
    )
      return;
    const scope = analysis.scopeAround(node);
    if (
      scope.isUncertain() ||
      (node.type === 'VariableDeclarator' && node.init && this.surroundings.apiCall(node.init))
    )
      return;
    const table = lookupTableOf(binding);
    if (table) {
      this.residues.set(node, []);
      return void this.values.set(binding, { ...SOME_OBJECT, table });
    }
    const { limits } = this.surroundings;
    let residue: t.Statement[] = [];
    const runs: Context[] = [];
    const found = settle((plan) => {
      const ctx = new Context(this, limits, plan, { analysis, node, deferred: false });
      runs.push(ctx);
      const env = outerEnv(scope);
      const values = new Map<Binding, Value>();
      residue = [];
      if (binding.kind === 'self' && node.type === 'FunctionExpression') values.set(binding, UNKNOWN);
      else if (isFunction(node)) values.set(binding, functionValue(ctx, node, env));
      else if (node.type === 'TSEnumDeclaration')
        values.set(
          binding,
          evaluateEnum(ctx, node, env, (value) => this.values.set(binding, value)),
        );
      else residue = inBlock(ctx, () => evaluateDeclarator(ctx, node, env, values)).statements;
      // Anyone may call these, so what they can do to the variables that they close over has to be seen.
      const functions = [...reachable(values.values())].filter((value) => value.kind === 'function');
      for (const value of functions) value.leaked = value.escaped;
      for (const value of functions) if (hasLocals(value)) escape(ctx, value);
      return { ctx, outcome: values };
    });
    for (const { allSteps } of runs) this.steps += allSteps;
    if (found instanceof Abandon) return void this.values.set(binding, UNKNOWN);
    this.residues.set(node, residue);
    const values = [...found.outcome].filter(([name]) => keepsValue(name));
    const made = reachable(found.outcome.values());
    // An enum is sealed from the start.
    const own = node.type === 'TSEnumDeclaration' ? [...found.outcome.values()].filter(hasIdentity) : made;
    this.tracing.findChanges(found.outcome, own);
    for (const value of made) seal(value);
    for (const [name, value] of values)
      this.values.set(name, value.kind === 'unknown' ? { ...value, blame: undefined } : value);
  }
}

function keepsValue(binding: Binding): boolean {
  return (
    isConstant(binding) &&
    !(
      binding.kind === 'param' &&
      isFunction(binding.scope.node) &&
      factsOf(binding.scope.node, binding.scope.analysis).mapsArguments
    )
  );
}

function evaluateDeclarator(ctx: Context, node: t.VariableDeclarator, outer: Env, values: Map<Binding, Value>): void {
  const { analysis } = outer.scope;
  const result = evaluate(ctx, node.init as t.Expression, outer);
  const bindings = targetsOf(node.id).map((id) => analysis.bindings.get(id) as Binding);
  if (node.id.type === 'Identifier') {
    values.set(bindings[0] as Binding, result.value);
    return discard(ctx, result);
  }
  const cells = bindings.map((binding): Cell => ({
    binding,
    variable: { name: binding.name, kind: 'local' },
    birth: ctx.birth(),
    value: undefined,
    held: [],
  }));
  bindPattern(ctx, node.id, result, { ...outer, cells: new Map(cells.map((cell) => [cell.binding, cell])) }, 'const');
  for (const { binding, value } of cells) values.set(binding, value ?? UNKNOWN);
}

function reachable(roots: Iterable<Value>): Set<ObjectValue | FunctionValue> {
  const found = new Set([...roots].filter(hasIdentity).filter(({ sealed }) => !sealed));
  for (const value of found) {
    if (value.kind !== 'object') continue;
    for (const member of value.members.values())
      if (hasIdentity(member.value) && !member.value.sealed) found.add(member.value);
  }
  return found;
}

function isSpoiled(value: Value, seen = new Set<Value>()): boolean {
  if (value.kind !== 'object' || seen.has(value)) return false;
  seen.add(value);
  return (
    !value.immutable ||
    value.volatile !== undefined ||
    [...value.members.values()].some((member) => isSpoiled(member.value, seen))
  );
}

function seal(value: ObjectValue | FunctionValue): void {
  value.sealed = true;
  if (value.kind === 'function') return;
  value.immutable ||= !value.escaped;
  for (const [key, member] of value.members) if (member.code) value.members.set(key, { ...member, code: undefined });
}
