/** Evaluates the declaration of a constant, for its value and for what it does. */
import type { types as t } from '@babel/core';
import type { ClassNode } from '../../../analysis/classes';
import { functionClassOf, type Constructor } from '../../../analysis/constructors';
import { varsOf } from '../../../analysis/fillers';
import { initOf, type Binding } from '../../../analysis/scope';
import * as b from '../../../residual/build';
import { isPure } from '../../../residual/effects';
import { noteOf } from '../../../residual/notes';
import { tidy } from '../../../residual/tidy';
import { isFunction, targetsOf } from '../../../syntax/shapes';
import { become, walk } from '../../../syntax/tree';
import type { Capture } from '../../proofs/libraries';
import { lookupTableOf } from '../../proofs/stateless';
import type { Budget } from '../../state/budget';
import { Context } from '../../state/context';
import { capturedBy, childEnv, outerEnv, type Cell, type Env } from '../../state/environment';
import { escape } from '../../state/escape';
import { inBlock } from '../../state/flow';
import type { Exposure } from '../../state/journal';
import { newObject } from '../../state/objects';
import { discard, insist } from '../../state/operands';
import { Abandon, Plan, untilSettled } from '../../state/plan';
import { isInLibrary, type Constants } from '../../state/surroundings';
import {
  hasIdentity,
  hasLocals,
  isClass,
  UNDEFINED,
  UNKNOWN,
  type FunctionValue,
  type ObjectValue,
  type PrimitiveValue,
  type Value,
} from '../../state/values';
import { evaluate } from '../expressions';
import { functionValue } from '../functions/closures';
import { defineClass, defineFunctionClass } from '../objects/instances';
import { evaluateList } from '../statements';
import { initialize } from './cells';
import { evaluateEnum } from './enums';
import { capturesOf } from './libraries';
import { bindPattern } from './patterns';

const FREE_RUNS = 8;

export interface Initialized {
  values: Map<Binding, Value>;
  /** The code that it came to. */
  residue: t.Statement[];
  exposures: Exposure[];
  captures: Capture[];
  counts: ReadonlyMap<Binding, PrimitiveValue>;
}

/** `fillers` are statements that go on building it. They must be followed to the end, and do nothing else. */
export function runInitializer(
  constants: Constants,
  binding: Binding,
  fillers: readonly t.Statement[],
  announce: (value: Value) => void,
  type: ClassNode | undefined,
  spend: (steps: number) => void,
): Initialized | undefined {
  const { analysis } = binding.scope;
  const declaration = binding.declarations[0] as t.Node;
  // A call that only stands for a declaration is all that there is of it in the tree.
  const node = analysis.parents.has(declaration) ? declaration : (initOf(binding) ?? declaration);
  const [plan, budgets] = [new Plan(), [] as Budget[]];
  const outcome = untilSettled((): Initialized => {
    // A schema of many closures gives up one assumption at a time, and starts again for each.
    const spent = budgets.reduce((sum, { steps }) => sum + steps, 0);
    insist(budgets.length < FREE_RUNS || spent < constants.surroundings.limits.effort);
    const ctx = new Context(constants, plan, { analysis, node, deferred: false });
    budgets.push(ctx.budget);
    ctx.isFilling = fillers.length > 0;
    const env = outerEnv(analysis.scopeAround(node));
    const { statements: residue, outcome: values } = inBlock(ctx, () =>
      type ? new Map([[binding, classValue(ctx, binding, type, env)]]) : valuesOf(ctx, binding, fillers, env, announce),
    );
    insist(!ctx.isFilling || comesToNothing(residue));
    // What a closure does with constants counts only if it is itself let out of sight.
    const exposures = [...ctx.journal.exposures];
    // Anyone may call these, so what they can do to the variables that they close over has to be seen.
    const made = reachable(values.values());
    const functions = [...made].filter((value) => value.kind === 'function');
    for (const value of functions) value.leaked = value.escaped;
    const captures: Capture[] = [];
    const closures = new Set(functions);
    for (const fn of closures) {
      const held = hasLocals(fn) && isInLibrary(fn.node, constants.surroundings) ? capturesOf(ctx, fn) : undefined;
      if (!held && hasLocals(fn)) escape(ctx, fn);
      const fresh = held?.filter(({ value }) => !(hasIdentity(value) && made.has(value))) ?? [];
      captures.push(...(held ?? []));
      for (const value of reachable(fresh.map((item) => item.value)))
        if (value.kind === 'function') closures.add(value);
    }
    ctx.checkAssumptions();
    return { values, residue, exposures, captures, counts: ctx.counts };
  });
  for (const { steps } of budgets) spend(steps);
  return outcome instanceof Abandon ? undefined : outcome;
}

/** Whether an initializer's code does no more than make and fill objects of its own. It uses the code up. */
export function comesToNothing(residue: t.Statement[]): boolean {
  const root = b.block(residue);
  walk(root, (node) => {
    if ((node.type !== 'CallExpression' && node.type !== 'AssignmentExpression') || !noteOf(node).store)
      return !isFunction(node);
    const [target, ...values] =
      node.type === 'CallExpression' ? [node.callee, ...node.arguments] : [node.left, node.right];
    if (
      target?.type === 'MemberExpression' &&
      (!target.computed || isPure(target.property)) &&
      target.object.type !== 'Super'
    )
      become(node, b.sequence([target.object, ...(values as t.Expression[])]));
    return true;
  });
  if (residue.length > 0) tidy(root);
  return residue.length === 0;
}

function classValue(ctx: Context, binding: Binding, type: ClassNode, env: Env): Value {
  return type.type === 'FunctionDeclaration'
    ? defineFunctionClass(ctx, functionClassOf(binding) as Constructor, env)
    : defineClass(ctx, binding, type, env);
}

function valuesOf(
  ctx: Context,
  binding: Binding,
  fillers: readonly t.Statement[],
  env: Env,
  announce: (value: Value) => void,
): Map<Binding, Value> {
  const node = binding.declarations[0] as t.Node;
  const one = (value: Value): Map<Binding, Value> => new Map([[binding, value]]);
  const table = lookupTableOf(binding);
  if (table && !ctx.constants.surroundings.enclosure().has(binding)) return one(newObject(ctx, node, table));

  if (binding.kind === 'self' && node.type === 'FunctionExpression') return one(UNKNOWN);
  if (isFunction(node)) return one(functionValue(ctx, node, env));
  if (node.type === 'TSEnumDeclaration') return one(evaluateEnum(ctx, node, env, announce));

  const { id, init } = node as t.VariableDeclarator;
  const result = evaluate(ctx, init as t.Expression, env);
  if (id.type === 'Identifier' && fillers.length === 0) return (discard(ctx, result), one(result.value));
  const cells = targetsOf(id).map((target): Cell => {
    const name = env.scope.analysis.bindings.get(target) as Binding;
    return {
      binding: name,
      variable: { name: name.name, kind: 'local' },
      birth: ctx.birth(),
      value: undefined,
      held: [],
    };
  });
  const inner = { ...env, cells: new Map(cells.map((cell) => [cell.binding, cell])) };
  bindPattern(ctx, id, result, inner, 'const');
  const { moment } = ctx;
  ctx.filled = fillers.length > 0 ? cells[0] : undefined;
  for (const statement of fillers) {
    ctx.moment = { ...moment, node: statement };
    const scoped = childEnv(ctx, inner, inner.scope, inner.frame, varsOf(statement, env.scope.analysis));
    for (const cell of scoped.cells.values()) {
      ctx.emit(b.declaration('let', b.id(cell.variable)));
      initialize(ctx, cell, UNDEFINED, false);
    }
    insist(evaluateList(ctx, [statement], scoped.cells.size > 0 ? scoped : inner));
  }
  Object.assign(ctx, { moment, filled: undefined });
  // A closure that they have made finds the name as any other function does.
  if (fillers.length > 0) inner.cells.clear();
  return new Map(cells.map(({ binding: name, value }) => [name, value ?? UNKNOWN]));
}

/** With `throughClosures`, what functions close over counts too. */
export function reachable(roots: Iterable<Value>, throughClosures = false): Set<ObjectValue | FunctionValue> {
  const withStatics = [...roots].flatMap((value) => (isClass(value) ? value.shape.values() : value));
  const found = new Set(withStatics.filter(hasIdentity).filter(({ sealed }) => !sealed));
  for (const value of found) {
    const inside =
      value.kind === 'object' ? value.shape.values() : throughClosures && hasLocals(value) ? capturedBy(value) : [];
    for (const member of inside) if (hasIdentity(member) && !member.sealed) found.add(member);
  }
  return found;
}
