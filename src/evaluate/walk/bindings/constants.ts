/**
 * The values of bindings that are declared outside a template: functions, constants, enums and imports.
 *
 * An initializer is evaluated once per file, for its value alone; the code is thrown away, since the declaration
 * stays where it is. The objects in the value are then checked against every use of the binding, and *sealed*.
 */
import type { types as t } from '@babel/core';
import type { Imported } from '../../../analysis/definitions';
import { factsOf } from '../../../analysis/functions';
import { hasConstComment } from '../../../analysis/marks';
import { isConstant, type Analysis, type Binding } from '../../../analysis/scope';
import * as b from '../../../residual/build';
import { tidy } from '../../../residual/tidy';
import { isFunction, isLoop, targetsOf } from '../../../syntax/shapes';
import { Constancy } from '../../proofs/constancy';
import { lookupTableOf } from '../../proofs/stateless';
import type { Budget } from '../../state/budget';
import { Context } from '../../state/context';
import { outerEnv, type Cell, type Env } from '../../state/environment';
import { escape } from '../../state/escape';
import { inBlock } from '../../state/flow';
import { newObject } from '../../state/objects';
import { discard } from '../../state/operands';
import { Abandon, Plan, untilSettled } from '../../state/plan';
import type { Constants, Surroundings } from '../../state/surroundings';
import {
  hasIdentity,
  hasLocals,
  isOpaque,
  UNKNOWN,
  type FunctionValue,
  type ObjectValue,
  type Value,
} from '../../state/values';
import { evaluate } from '../expressions';
import { functionValue, inActivation } from '../functions/closures';
import { asDeclared } from '../misses/names';
import { evaluateEnum } from './enums';
import { bindPattern } from './patterns';

export class FileConstants implements Constants {
  private readonly values = new Map<Binding, Value>();
  private readonly namespaces = new Map<Analysis, Value>();
  private readonly trusted = new Map<ObjectValue, ObjectValue>();

  /** For each declaration that was evaluated: the code that it came to. */
  private readonly residues = new Map<t.Node, t.Statement[]>();

  /** The steps that evaluating declarations has taken. */
  steps = 0;
  lastId = 0;
  readonly labels = new WeakMap<ObjectValue, string | undefined>();
  readonly proofs: Constancy;

  constructor(readonly surroundings: Surroundings) {
    this.proofs = new Constancy(surroundings);
  }

  read(ctx: Context, binding: Binding): { value: Value; isReady: boolean; isFinal: boolean } {
    const moment = { ...ctx.moment, deferred: ctx.at.activation !== ctx.site && ctx.at.activation.node !== undefined };
    const isReady = this.surroundings.timing.isInitialized(binding, moment);
    if (binding.kind === 'import') {
      const value = this.resolve(this.surroundings.modules.imported(binding));
      const statement = binding.scope.analysis.parents.get(binding.declarations[0] as t.Node);
      const isFinal = value !== undefined || binding.declarations[0]?.type === 'ImportNamespaceSpecifier';
      const isMarked = value && statement && hasConstComment(statement);
      const isLinked = isFinal || !this.surroundings.modules.isCyclic(binding);
      return { value: isMarked ? this.trust(value) : (value ?? UNKNOWN), isReady: isLinked, isFinal };
    }
    const isFinal = keepsValue(binding);
    if (!isReady || !isFinal) return { value: UNKNOWN, isReady, isFinal };
    const value = this.isPrivate(ctx, binding) ? this.privateValue(ctx, binding) : this.valueOf(binding);
    return { value, isReady, isFinal };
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

  trust(value: Value): Value {
    if (value.kind !== 'object' || !value.sealed) return value;
    let view = this.trusted.get(value);
    if (!view) {
      this.proofs.findWritesTo(value);
      const { any, keys: volatile } = this.surroundings.lessons.writes.get(value.site) ?? {};
      const mark = any ? {} : { immutable: true, marked: true, volatile };
      view = { ...value, id: `marked-${value.id}`, anonymous: true, ...mark };
      this.trusted.set(value, view);
      this.labels.set(view, this.labels.get(value));
      view.shape = value.shape.map((member) => ({ ...member, value: this.trust(member.value) }));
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
      if (node === ctx.moment.node || (owner && ctx.request.privateConstants.has(owner))) return true;
    }
    return false;
  }

  private privateValue(ctx: Context, binding: Binding): Value {
    const { init } = binding.declarations[0] as t.VariableDeclarator;
    let value = ctx.request.privateConstants.get(binding);
    if (value || !init) return value ?? UNKNOWN;
    ctx.journal.put(ctx.request.privateConstants, binding, UNKNOWN);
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
    ctx.request.privateConstants.set(binding, value ?? UNKNOWN);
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
    const init = node?.type === 'VariableDeclarator' && node.init;
    if (!node || !(isFunction(node) || node.type === 'TSEnumDeclaration' || init)) return;
    const scope = analysis.scopeAround(node);
    if (scope.isUncertain() || (init && this.surroundings.apiCall(init))) return;
    const table = lookupTableOf(binding);
    const announce = (value: Value): unknown => this.values.set(binding, value);
    let residue: t.Statement[] = [];
    const [plan, budgets] = [new Plan(), [] as Budget[]];
    const found = untilSettled(() => {
      const ctx = new Context(this, plan, { analysis, node, deferred: false });
      budgets.push(ctx.budget);
      const env = outerEnv(scope);
      const values = new Map<Binding, Value>();
      residue = [];
      if (table) values.set(binding, newObject(ctx, node, table));
      else if (binding.kind === 'self' && node.type === 'FunctionExpression') values.set(binding, UNKNOWN);
      else if (isFunction(node)) values.set(binding, functionValue(ctx, node, env));
      else if (node.type === 'TSEnumDeclaration') values.set(binding, evaluateEnum(ctx, node, env, announce));
      else residue = inBlock(ctx, () => evaluateDeclarator(ctx, node as t.VariableDeclarator, env, values)).statements;
      // Anyone may call these, so what they can do to the variables that they close over has to be seen.
      const functions = [...reachable(values.values())].filter((value) => value.kind === 'function');
      for (const value of functions) value.leaked = value.escaped;
      for (const value of functions) if (hasLocals(value)) escape(ctx, value);
      ctx.checkAssumptions();
      return values;
    });
    for (const { steps } of budgets) this.steps += steps;
    if (found instanceof Abandon) return void this.values.set(binding, UNKNOWN);
    this.residues.set(node, residue);
    const values = [...found].filter(([name]) => keepsValue(name));
    const made = reachable(found.values());
    // An enum is sealed from the start.
    const own = node.type === 'TSEnumDeclaration' ? [...found.values()].filter(hasIdentity) : made;
    this.proofs.findChanges(found, own);
    for (const value of made) seal(value);
    for (const [name, value] of values)
      this.values.set(name, value.kind === 'unknown' ? asDeclared(name, value) : value);
  }
}

function keepsValue(binding: Binding): boolean {
  const { node, analysis } = binding.scope;
  return (
    isConstant(binding) && !(binding.kind === 'param' && isFunction(node) && factsOf(node, analysis).mapsArguments)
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
    for (const member of value.shape.values()) if (hasIdentity(member) && !member.sealed) found.add(member);
  }
  return found;
}

function isSpoiled(value: Value, seen = new Set<Value>()): boolean {
  if (value.kind !== 'object' || isOpaque(value) || seen.has(value)) return false;
  seen.add(value);
  return (
    !value.immutable || value.volatile !== undefined || value.shape.values().some((member) => isSpoiled(member, seen))
  );
}

function seal(value: ObjectValue | FunctionValue): void {
  value.sealed = true;
  if (value.kind === 'function') return;
  value.immutable ||= !value.escaped;
  value.shape = value.shape.map((member) => (member.code ? { ...member, code: undefined } : member));
}
