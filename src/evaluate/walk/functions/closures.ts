/**
 * Functions that stay functions.
 *
 * A closure is first emitted as a hole. If it is only ever inlined, the hole is dead code, and nothing that its body
 * might do has spoiled any knowledge. Its body is evaluated when it escapes, which is the first moment it could run.
 */
import type { types as t } from '@babel/core';
import { factsOf } from '../../../analysis/functions';
import type { Binding } from '../../../analysis/scope';
import * as b from '../../../residual/build';
import { addComments, at, note, type Variable } from '../../../residual/notes';
import { hasUseStrict, inferredName, isAnonymous, staticKey } from '../../../syntax/shapes';
import { startOf, type Context, type Position } from '../../state/context';
import { childEnv, scopeOf, type Env, type Frame } from '../../state/environment';
import { escape } from '../../state/escape';
import { temporary } from '../../state/operands';
import { Abandon } from '../../state/plan';
import type { Slot } from '../../state/request';
import { isInLibrary } from '../../state/surroundings';
import { UNKNOWN, type FunctionValue, type Result, type Value } from '../../state/values';
import { declare, idOf, initialize } from '../bindings/cells';
import { moveBody } from '../moves';
import { evaluateReturn, evaluateScope } from '../statements';
import { bindParameters } from './parameters';

export function functionValue(ctx: Context, node: t.Function, env: Env): FunctionValue {
  return { kind: 'function', id: ctx.newId(), node, env, birth: ctx.birth() };
}

export function makeClosure(
  ctx: Context,
  node: t.Function,
  env: Env,
  isReady = true,
): { value: FunctionValue; code: t.Function } {
  // Its body is evaluated after the attempt has ended, too late to keep a tagged template from being repeated.
  if (ctx.at.speculating && factsOf(node, env.scope.analysis).tagged)
    throw new Abandon(undefined, 'a tagged template must not be repeated');
  const code = at(node, { ...b.func([], []), type: node.type } as t.Function);
  if ('kind' in node) Object.assign(code, { kind: node.kind });
  note(code, { hole: node, name: isAnonymous(node) ? nameAt(node, env) : undefined });
  const value = functionValue(ctx, node, env);
  value.hole = { block: ctx.at.block, fill: () => fillHole(ctx, value, code) };
  ctx.lastClosure = ctx.clock;
  if (isReady && ctx.plan.eager.has(node)) escape(ctx, value);
  return { value, code };
}

/** The name that an anonymous function or class gets from its place in the source. */
export function nameAt(node: t.Node, env: Env): string | undefined {
  const { child, parent } = env.scope.analysis.usage(node);
  return inferredName(child, parent);
}

export function functionName({ node, env }: Pick<FunctionValue, 'node' | 'env'>): string {
  if ('key' in node) return staticKey(node) ?? '';
  return (('id' in node ? node.id?.name : undefined) ?? nameAt(node, env) ?? '').replace('*default*', '');
}

function fillHole(ctx: Context, fn: FunctionValue, node: t.Function): void {
  const empty = { ...node };
  ctx.journal.onRollback(() => Object.assign(node, empty));
  const { decisions } = ctx.measured;
  ctx.record('functionKept');
  ctx.within({ kept: [...ctx.at.kept, fn] }, () => fillFunction(ctx, node, fn, { role: 'own', slots: [] }));
  // What was decided in there does not depend on how the code around it is called.
  if (fn.birth.activation === ctx.site) ctx.measured.decisions = decisions;
}

export function selfBinding({ node, env }: FunctionValue): Binding | undefined {
  return node.type === 'FunctionExpression' && node.id ? env.scope.analysis.bindings.get(node.id) : undefined;
}

/** The environment of a function's parameters. `self` is code for the function itself. */
export function functionEnv(ctx: Context, fn: FunctionValue, role: Frame['role'], self?: t.Expression): Env {
  moveBody(ctx, fn.node, fn.env);
  if (isInLibrary(fn.node, ctx.constants.surroundings)) ctx.budget.allowForLibrary();
  const frame: Frame = { node: fn.node, role, parent: fn.env.frame, home: fn.home };
  const binding = selfBinding(fn);
  let { env } = fn;
  if (binding) {
    // Outside the new frame, so that a mention with no code to stand in for it is blamed on the move.
    env = childEnv(ctx, env, binding.scope);
    for (const cell of env.cells.values()) {
      Object.assign(cell, { value: fn, constant: true, alias: self });
      cell.variable.exact = true;
    }
  }
  return childEnv(ctx, env, scopeOf(fn.node, env), frame);
}

export interface Filling {
  role: Exclude<Frame['role'], 'inline'>;
  slots: readonly Slot[];
  /** Receives, by position, the parameters that may be dropped if unused. */
  optional?: (Variable | undefined)[];
  self?: t.Expression;
  hiddenArguments?: readonly Result[];
  /** For a helper that is made from a method: its `this`, which becomes the first parameter. */
  receiver?: Value;
}

/** Evaluates code that runs in a function of its own, and gives its statements. */
export function inActivation(ctx: Context, activation: Position['activation'], body: () => void): t.Statement[] {
  const outer = ctx.at;
  const block = { statements: [], open: true, owner: activation };
  const { size, otherSize } = ctx.measured;
  ctx.at = { ...outer, ...startOf(block, activation) };
  Object.assign(ctx.measured, { size: 0, otherSize: otherSize + size });
  body();
  block.open = false;
  ctx.at = { ...outer };
  Object.assign(ctx.measured, { size, otherSize: ctx.measured.otherSize + ctx.measured.size - size });
  return block.statements;
}

/** Gives `target` the parameters and body of `fn`, specialized to the slots. */
export function fillFunction(ctx: Context, target: t.Function, fn: FunctionValue, filling: Filling): void {
  const { node } = fn;
  const facts = factsOf(node, fn.env.scope.analysis);
  if (facts.obstacle) throw new Abandon(facts.obstacle);
  const parent = fn.sealed ? ctx.site : fn.birth.activation;
  const around = filling.role !== 'own' && parent === ctx.site ? ctx.request.homeScope.strict : parent.strict;
  const strict = around || (facts.scope.strict && (facts.dependsOnMode || hasUseStrict(node.body) || 'key' in node));
  const statements = inActivation(ctx, { parent, strict, node: target }, () => {
    const env = functionEnv(ctx, fn, filling.role, filling.self);
    env.frame.hiddenArguments = filling.hiddenArguments;
    if (filling.role === 'own' && node.type === 'FunctionExpression' && target.type === node.type && node.id) {
      for (const cell of env.parent?.cells.values() ?? []) target.id = idOf(cell, node.id);
    }
    const self = filling.receiver && bindReceiver(ctx, env, filling.receiver);
    note(target, { hole: undefined, context: self ? [] : bindContext(ctx, env) });
    target.params = bindParameters(
      ctx,
      node,
      env,
      filling.slots,
      filling.optional,
      self,
    ) as t.FunctionExpression['params'];
    evaluateBody(ctx, node, env);
  });
  target.body = at(node.body, b.block(statements));
  if (node.body.type === 'BlockStatement') {
    target.body.directives = node.body.directives.map((item) => at(item, directive(item.value.value)));
    if (node.body.innerComments)
      addComments(target.body, [{ leading: [], trailing: [], inner: node.body.innerComments }]);
  }
  const inClass = node.type === 'ClassMethod' || node.type === 'ClassPrivateMethod';
  if (strict && !around && !inClass && !hasUseStrict(target.body)) {
    if (target.params.some(({ type }) => type !== 'Identifier'))
      throw new Abandon({ code: 'out-of-reach', node, name: 'strict mode' });
    target.body.directives.push(directive('use strict'));
  }
  Object.assign(at(node, target), { async: node.async, generator: node.generator });
  if (target.type === 'ArrowFunctionExpression') target.expression = node.body.type !== 'BlockStatement';
}

function bindReceiver(ctx: Context, env: Env, value: Value): Variable {
  const variable = temporary(ctx, 'self');
  for (const cell of env.cells.values()) {
    if (cell.binding.name !== 'this') continue;
    cell.variable.synthetic = true;
    declare(ctx, cell, { value, code: b.mention(variable, true) }, 'const', env.scope.node);
  }
  return variable;
}

export function directive(value: string): t.Directive {
  return { type: 'Directive', value: { type: 'DirectiveLiteral', value } };
}

/** Initializes `this` and `arguments`, and gives their variables. */
export function bindContext(ctx: Context, env: Env): Variable[] {
  const { node } = env.scope;
  // Before `super()`, `this` throws.
  const mayThrow = node.type === 'ClassMethod' && node.kind === 'constructor';
  const cells = [...env.cells.values()].filter(({ binding }) => binding.kind === 'context');
  for (const cell of cells) if (!mayThrow || cell.binding.name !== 'this') initialize(ctx, cell, UNKNOWN);
  return cells.map(({ variable }) => variable);
}

/** Says whether the end of the body is reached. */
export function evaluateBody(ctx: Context, node: t.Function, env: Env): boolean {
  const { body } = node;
  return body.type === 'BlockStatement'
    ? evaluateScope(ctx, body, body.body, env)
    : evaluateReturn(ctx, body, body, env);
}
