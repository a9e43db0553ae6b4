/** What happens on entering and leaving a scope: hoisted `var`s and functions, and declarations never reached. */
import type { types as t } from '@babel/core';
import type { Scope } from '../../../analysis/scope';
import * as b from '../../../residual/build';
import { at } from '../../../residual/notes';
import type { Context } from '../../state/context';
import { cellOf, childEnv, lookup, type Cell, type Env } from '../../state/environment';
import { escape, use } from '../../state/escape';
import { constant } from '../../state/operands';
import { UNDEFINED, UNKNOWN } from '../../state/values';
import { evaluate } from '../expressions';
import { makeClosure } from '../functions/closures';
import { assignCell, declare, idOf, initialize, readCell } from './cells';

export function enterScope(ctx: Context, outer: Env, scope: Scope): Env {
  return hoist(ctx, childEnv(ctx, outer, scope));
}

export function hoist(ctx: Context, env: Env): Env {
  const functions: [Cell, t.FunctionDeclaration][] = [];
  for (const cell of env.cells.values()) {
    const source = cell.binding.declarations.findLast((node) => node.type === 'FunctionDeclaration');
    if (source && cell.binding.kind === 'function') functions.push([cell, source]);
    else if (cell.binding.kind === 'var') hoistVar(ctx, cell, env);
  }
  // All exist before any is evaluated, since they may call each other.
  for (const [cell, source] of functions) {
    const { value, code } = makeClosure(ctx, source, env, false);
    const declaration = Object.assign(code as t.FunctionDeclaration, { id: idOf(cell, source.id ?? source) });
    cell.declaration = { source, code: declaration };
    // Being a function declaration, it is initialized in every case of a `switch`.
    cell.mayBeSkipped = false;
    initialize(ctx, cell, value);
    if (env.frame.role === 'inline' || env.scope.node.type === 'SwitchStatement') ctx.emit(declaration);
  }
  for (const [cell, source] of functions) if (ctx.plan.eager.has(source)) escape(ctx, cell.value ?? UNKNOWN);
  return env;
}

function hoistVar(ctx: Context, cell: Cell, env: Env): void {
  const { binding, variable } = cell;
  const param = binding.copies && lookup(binding.copies, env).cell;
  const first = param ? readCell(ctx, param) : undefined;
  const id = idOf(cell, binding.declarations[0] ?? env.scope.node);
  // An inlined `var` must start afresh each time, as `let` does.
  if (env.frame.role === 'inline') ctx.emit(b.declaration('let', id, first?.code));
  else {
    Object.assign(variable, { hoisted: true, owner: ctx.at.activation.node });
    if (first) ctx.emit(b.declaration('var', id, first.code));
  }
  initialize(ctx, cell, first?.value ?? UNDEFINED);
}

/** Puts a hoisted function where its author wrote it. */
export function declareFunction(ctx: Context, node: t.FunctionDeclaration, env: Env, reached: boolean): void {
  const cell = cellOf(node.id ?? node, env);
  const isEmitted = env.frame.role === 'inline' || env.scope.node.type === 'SwitchStatement';
  if (cell.declaration?.source === node && !isEmitted) ctx.emit(cell.declaration.code);
  const outer = cell.binding.hoistsTo;
  const copy = reached && outer?.references.length ? lookup(outer, env).cell : undefined;
  if (!copy) return;
  const { value, code } = readCell(ctx, cell);
  assignCell(ctx, copy, value);
  ctx.emit(b.statement(at(node, b.assign(idOf(copy, node), code))));
}

export function declareWithoutValue(ctx: Context, id: t.Node, kind: 'const' | 'let' | 'var', env: Env): void {
  const cell = cellOf(id, env);
  if (kind === 'var') {
    if (cell.variable.hoisted) ctx.emit(b.declaration(kind, idOf(cell, id)));
    return;
  }
  const { statements } = ctx.at.block;
  declare(ctx, cell, constant(undefined), 'let', id);
  const last = statements.at(-1);
  if (!cell.alias && last?.type === 'VariableDeclaration') for (const item of last.declarations) item.init = null;
}

export function declareUsing(
  ctx: Context,
  node: t.VariableDeclarator,
  kind: t.VariableDeclaration['kind'],
  env: Env,
): void {
  const cell = cellOf(node.id, env);
  const init = node.init && use(ctx, evaluate(ctx, node.init, env));
  cell.variable.pinned = true;
  ctx.emit(b.declaration(kind, idOf(cell, node.id), init));
  initialize(ctx, cell, UNKNOWN);
}

export function leaveScope(ctx: Context, env: Env): void {
  for (const cell of env.cells.values()) {
    const { binding, variable } = cell;
    if (
      !cell.value &&
      binding.kind !== 'context' &&
      (variable.pinned || (binding.captured && ctx.lastClosure > cell.birth.time))
    ) {
      // Code that is kept can still run into its dead zone.
      ctx.emit(b.declaration('let', idOf(cell, binding.declarations[0] ?? env.scope.node)));
    }
    if (!binding.captured && ctx.at.state.has(cell)) {
      const state = new Map(ctx.at.state);
      state.delete(cell);
      ctx.at.state = state;
    }
  }
}
