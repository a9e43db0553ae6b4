/** One variant of a template. */
import type { types as t } from '@babel/core';
import { factsOf } from '../../../analysis/functions';
import * as b from '../../../residual/build';
import { isBindable, toBindable } from '../../../residual/names';
import { at, note, type Variable } from '../../../residual/notes';
import { arityOf, hasUseStrict, paramsOf, targetsOf } from '../../../syntax/shapes';
import { someNode } from '../../../syntax/tree';
import { Budget } from '../../state/budget';
import type { Context } from '../../state/context';
import { escape } from '../../state/escape';
import { since } from '../../state/measurements';
import { again, declareTemporary } from '../../state/operands';
import { enterCall } from '../../state/recursion';
import type { Slot } from '../../state/request';
import { UNKNOWN, type FunctionValue, type Result } from '../../state/values';
import { noteHidden } from '../misses/stays';
import { canShiftArguments } from './arguments';
import { directive, fillFunction } from './closures';
import { TangledParameters } from './parameters';

export interface Template {
  fn: FunctionValue;
  /** Constant code for the template itself. */
  code: t.Expression;
}

/** A gap is an open position. The code of each is constant. */
export type Fixed = readonly (Result | undefined)[];

export interface Made {
  node: t.FunctionExpression | t.ArrowFunctionExpression;
  /** By which it calls itself. */
  self: Variable | undefined;
  /** It uses the `this` or `arguments` around the template, and so must stay an arrow. */
  isLexical: boolean;
}

export function makeVariant(ctx: Context, template: Template, fixed: Fixed, name: string, self?: Variable): Made {
  const { fn } = template;
  const { analysis } = fn.env.scope;
  const facts = factsOf(fn.node, analysis);
  const isArrow = fn.node.type === 'ArrowFunctionExpression';
  const isOuterContext = (node: t.Node, binding = analysis.bindings.get(node)): boolean =>
    binding?.kind === 'context' && node.type !== 'PrivateName' && !binding.scope.isWithin(facts.scope);
  const isLexical = isArrow && someNode(fn.node, isOuterContext);
  const canCallItself = !isLexical && !ctx.plan.namelessVariants && isBindable(name);
  const own: Variable | undefined = canCallItself ? (self ?? { name, kind: 'local' }) : undefined;
  // Each variant of a call has a budget of its own.
  ctx.budget = new Budget(ctx.limits);
  Object.assign(ctx.measured, { size: 0, otherSize: 0 });
  ctx.request.inlined.clear();
  ctx.request.variant = { fn, fixed, self: own, forks: ctx.measured.forks };

  const fill = (slots: Slot[], hiddenArguments?: Result[]): Made['node'] => {
    const node = isArrow ? b.arrow([], []) : b.func([], []);
    const values = fixed.map((item) => item?.value ?? UNKNOWN);
    enterCall(ctx, { fn, args: values, key: '', kind: 'variant' }, () =>
      fillFunction(ctx, node, fn, { role: 'variant', slots, self: template.code, hiddenArguments }),
    );
    return node;
  };
  const rollback = ctx.checkpoint();
  const [before, start] = [{ ...ctx.measured }, ctx.journal.leftovers.length];
  const usesArguments = facts.argumentsUses.length > 0;
  const given = fixed.filter((item) => item !== undefined);
  let node: Made['node'] | undefined;
  try {
    if (!usesArguments || (given.length === fixed.length && canShiftArguments(fn.node, analysis))) {
      const slots = fixed.map((result): Slot => (result ? { kind: 'fixed', result } : { kind: 'open' }));
      node = fill(slots, usesArguments ? given : undefined);
      keepLength(node, lengthOf(fn.node, fixed));
    }
  } catch (error) {
    if (!(error instanceof TangledParameters)) throw error;
    rollback();
    node = undefined;
  }
  if (!node) {
    const params = paramsOf(fn.node);
    // Whatever `arguments` or a rest parameter holds is out of sight.
    for (const [i, item] of fixed.entries()) {
      const isHidden = usesArguments || !params[i] || params[i].type === 'RestElement';
      if (!item || !isHidden) continue;
      const holder = usesArguments ? facts.argumentsUses[0] : params.find(({ type }) => type === 'RestElement');
      if (holder && params[i]?.type !== 'Identifier') noteHidden(ctx, item.value, holder);
      escape(ctx, item.value, facts.argumentsUses[0] ?? fn.node);
    }
    const whole = fill(
      fixed.map((item, i): Slot =>
        item && params[i]?.type !== 'RestElement'
          ? { kind: 'passed', value: item.value, asWritten: ctx.request.sources[i] ?? fn.node }
          : { kind: 'open' },
      ),
    );
    node = forward(ctx, fn, whole, fixed, name);
  }
  const { decisions, lookups } = since(before, ctx.measured);
  const left = decisions > lookups ? ctx.journal.leftovers.splice(start) : [];
  for (const item of left) if (!item.isWeak) ctx.journal.leftovers.push(item);
  ctx.request.variant = undefined;
  return { node: note(node, { name, isVariant: true }), self: own, isLexical };
}

/** The positions that count towards the template's `length`, and are open. */
function lengthOf(template: t.Function, fixed: Fixed): number {
  return Array.from({ length: arityOf(paramsOf(template)) }).filter((_, i) => !fixed[i]).length;
}

/** With its default fixed, `(a, flag = true, b)` would become `(a, b)`, whose `length` is 2 and not 1. */
function keepLength(node: Made['node'], length: number): void {
  if (arityOf(node.params) <= length) return;
  if (hasUseStrict(node.body)) throw new TangledParameters();
  const left = node.params[length] as t.Identifier;
  node.params[length] = at(left, { type: 'AssignmentPattern', left, right: b.literal(undefined) });
}

/**
 * Where parameters cannot be removed, the specialized function keeps them all, and the variant only calls it:
 * `function (x) { return variant_body.call(this, 4, ...arguments); }`.
 */
function forward(
  ctx: Context,
  fn: FunctionValue,
  whole: Made['node'],
  fixed: Fixed,
  name: string,
): t.FunctionExpression {
  const variable: Variable = { name: toBindable(`${name}_body`, 'body'), kind: 'local', synthetic: true, pinned: true };
  const id = b.id(variable);
  ctx.request.home.push(
    whole.type === 'ArrowFunctionExpression'
      ? declareTemporary(variable, 'const', whole)
      : { ...whole, type: 'FunctionDeclaration', id },
  );

  const self: Variable = { name: 'this', kind: 'context' };
  const list: Variable = { name: 'arguments', kind: 'context' };
  let open = 0;
  const args = fixed.map((item) => (item ? again(item).code : b.member(b.mention(list), String(open++))));
  const slice = b.member(b.member(b.array([]), 'slice'), 'call');
  const rest = b.spread(open === 0 ? b.mention(list) : b.call(slice, [b.mention(list), b.literal(open)]));
  const receiver: t.Expression = note({ type: 'ThisExpression' }, { variable: self });
  const call = b.call(b.member(b.mention(variable, true), 'call'), [receiver, ...args, rest]);
  const params = paramsOf(fn.node)
    .filter((_, i) => !fixed[i])
    .slice(0, lengthOf(fn.node, fixed))
    .map((param) => {
      const [first] = targetsOf(param);
      const text = first === param && first.type === 'Identifier' ? first.name : 'value';
      return at(param, b.id({ name: text, kind: 'local' }));
    });
  const node = at(fn.node, note(b.func(params, [b.returns(call)]), { context: [self, list] }));
  // A sloppy function would box `this` on the way.
  if (!ctx.request.homeScope.strict) node.body.directives.push(directive('use strict'));
  return node;
}
