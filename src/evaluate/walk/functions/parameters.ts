/**
 * The parameter list of a residual function.
 *
 * Open parameters stay as written. What a fixed one still needs, such as a variable because it is assigned, goes at
 * the start of the body. That is later than the language binds it, so the move is refused where it could be seen.
 */
import type { types as t } from '@babel/core';
import { factsOf, onlyReadsArguments } from '../../../analysis/functions';
import * as b from '../../../residual/build';
import { isPure } from '../../../residual/effects';
import { at, note, noteOf, variableOf, type Variable } from '../../../residual/notes';
import { paramsOf, targetsOf, withoutDefault } from '../../../syntax/shapes';
import { someNode, walk } from '../../../syntax/tree';
import { blameFrom, type Blame } from '../../state/blame';
import type { Context } from '../../state/context';
import { cellOf, type Env } from '../../state/environment';
import { escape, expose, loseCell } from '../../state/escape';
import { again, temporary } from '../../state/operands';
import { Abandon } from '../../state/plan';
import { isUndefined } from '../../state/questions';
import type { Slot } from '../../state/request';
import { SOME_OBJECT, type Value } from '../../state/values';
import { idOf, initialize } from '../bindings/cells';
import { bindPattern, keepPattern } from '../bindings/patterns';
import { noteHidden } from '../misses/stays';
import { canShiftRest } from './arguments';

/** The parameters cannot be split between the list and the body. */
export class TangledParameters extends Abandon {}

export function bindParameters(
  ctx: Context,
  fn: t.Function,
  env: Env,
  slots: readonly Slot[],
  optional: (Variable | undefined)[] = [],
  receiver?: Variable,
): t.Node[] {
  const prelude = ctx.at.block.statements;
  const params: t.Node[] = receiver ? [b.id(receiver)] : [];
  if (receiver) optional[0] = receiver;
  const source = paramsOf(fn);
  source.forEach((param, i) => {
    const slot = slots[i] ?? { kind: 'open' };
    if (param.type === 'RestElement' && slots.slice(i).some(({ kind }) => kind === 'fixed')) {
      params.push(bindRest(ctx, param, env, slots.slice(i)));
    } else if (slot.kind === 'fixed') {
      for (const id of targetsOf(param)) cellOf(id, env).variable.synthetic = param.type === 'Identifier';
      bindPattern(ctx, param, again(slot.result), env, 'param');
    } else if (slot.kind === 'passed' && !slot.asWritten) {
      const id = bindPassed(ctx, param, slot.value, env);
      optional[params.length] = variableOf(id);
      params.push(id);
    } else {
      const kept = keepParameter(ctx, param, slot, env);
      const isSimple = (kept.type === 'RestElement' ? kept.argument : kept).type === 'Identifier';
      if (!isSimple && prelude.length > 0 && (hasEffects(prelude) || mentionsAny(kept, declaredIn(prelude))))
        throw new TangledParameters();
      params.push(kept);
    }
  });
  if (slots.length > 0) {
    const usedEarly = [...env.cells.values()].some(
      ({ binding, variable }) => binding.kind === 'param' && variable.pinned,
    );
    // A generator binds its parameters when called, but starts its body only at the first `next()`.
    const moved = slots.some((slot) => slot.kind === 'fixed' || (slot.kind === 'passed' && !slot.asWritten));
    if (moved && (usedEarly || (fn.generator && hasEffects(prelude)))) throw new TangledParameters();
  }
  mapArguments(ctx, fn, env, slots);
  return params;
}

function keepParameter(ctx: Context, param: t.Node, slot: Slot, env: Env): t.Node {
  if (slot.kind !== 'passed') return keepPattern(ctx, param, env, 'param');
  const target = param.type === 'AssignmentPattern' && isUndefined(slot.value) === false ? param.left : param;
  if (target.type === 'Identifier') {
    const kept = keepPattern(ctx, param, env, 'param');
    initialize(ctx, cellOf(target, env), slot.value);
    return kept;
  }
  escape(ctx, slot.value, param);
  const blame: Blame | undefined = slot.asWritten && blameFrom({ origin: slot.asWritten }, param);
  return keepPattern(ctx, param, env, 'param', blame);
}

function bindPassed(ctx: Context, param: t.Node, value: Value, env: Env): t.Identifier {
  const target = withoutDefault(param);
  if (target.type === 'Identifier') {
    const cell = cellOf(target, env);
    initialize(ctx, cell, value);
    return idOf(cell, target);
  }
  const variable = temporary(ctx, target.type === 'ArrayPattern' ? 'items' : 'options');
  bindPattern(ctx, target, { value, code: b.mention(variable, true) }, env, 'param');
  return at(param, b.id(variable));
}

/** `(...all)` with fixed arguments becomes `(...rest) { const all = [1, 2, ...rest]; }`. */
function bindRest(ctx: Context, param: t.RestElement, env: Env, slots: readonly Slot[]): t.Node {
  const fixed = slots.flatMap((slot) => (slot.kind === 'fixed' ? slot.result : []));
  if (
    fixed.length === slots.length &&
    param.argument.type === 'Identifier' &&
    canShiftRest(cellOf(param.argument, env).binding)
  ) {
    env.frame.hiddenRest = fixed;
    return keepPattern(ctx, param, env, 'param');
  }
  const items = slots.map((slot) => {
    if (slot.kind !== 'fixed') throw new TangledParameters();
    noteHidden(ctx, slot.result.value, param);
    escape(ctx, slot.result.value, param);
    return again(slot.result).code;
  });
  const variable = temporary(ctx, 'rest');
  const code = b.array([...items, note(b.spread(b.mention(variable, true)), { pure: true })]);
  bindPattern(ctx, param.argument, { value: SOME_OBJECT, code }, env, 'param');
  return at(param, { type: 'RestElement', argument: b.id(variable) });
}

function hasEffects(statements: readonly t.Statement[]): boolean {
  // Reading a member counts, since it may give something else later.
  const isQuiet = (init?: t.Expression | null): boolean => !init || (isPure(init) && !someNode(init, isUnsteadyRead));
  return !statements.every(
    (item) =>
      item.type === 'VariableDeclaration' &&
      item.declarations.every(({ id, init }) => id.type === 'Identifier' && isQuiet(init)),
  );
}

function isUnsteadyRead(node: t.Node): boolean {
  const variable = variableOf(node);
  return node.type === 'MemberExpression'
    ? !noteOf(node).constant && !noteOf(node).steady
    : !!variable && !noteOf(node).constant;
}

function declaredIn(statements: t.Statement[]): Set<Variable | undefined> {
  const declared = new Set<Variable | undefined>();
  walk(b.block(statements), (node) => {
    if (node.type === 'VariableDeclarator') for (const id of targetsOf(node.id)) declared.add(variableOf(id));
  });
  return declared;
}

function mentionsAny(node: t.Node, variables: Set<Variable | undefined>): boolean {
  return someNode(node, (item) => !!variableOf(item) && variables.has(variableOf(item)));
}

/** In sloppy code with simple parameters, `arguments[0]` and the first parameter are one variable. */
function mapArguments(ctx: Context, fn: t.Function, env: Env, slots: readonly Slot[]): void {
  const { analysis } = env.scope;
  const facts = factsOf(fn, analysis);
  if (!facts.mapsArguments || env.frame.hiddenArguments) return;
  const writer = facts.argumentsUses.find((use) => !onlyReadsArguments(use, analysis));
  paramsOf(fn).forEach((param, i) => {
    const cell = cellOf(param, env);
    const slot = slots[i];
    cell.variable.pinned = true;
    expose(ctx, cell);
    if (!writer) return;
    if (slot?.kind === 'passed' && slot.asWritten) cell.blame = blameFrom({ origin: slot.asWritten }, writer);
    cell.constant = false;
    loseCell(ctx, cell);
  });
}
