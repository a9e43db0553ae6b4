/**
 * Results as building material.
 *
 * Evaluating an expression may emit statements, which run before the code that it yields. Operands to its left must
 * then run earlier still, so they are moved to temporaries. The tidier puts back those that it can.
 *
 *     f() + inlined(x)   ->   const t = f(); ...the body...; t + result
 */
import type { types as t } from '@babel/core';
import * as b from '../../residual/build';
import { effectsOf, isMovable, isPure } from '../../residual/effects';
import { at, homeOf, noteOf, variableOf, type Variable } from '../../residual/notes';
import { collapse } from '../../residual/tidy';
import type { Activation, Context } from './context';
import { Abandon } from './plan';
import { primitive, type Member, type PrimitiveValue, type Result, type Value } from './values';

/** How a result will be used. `held` means that its members are likely to be read. */
export type Want = 'value' | 'test' | 'effect' | 'held';

export function known(value: PrimitiveValue): Result {
  return { value, code: b.literal(value.value) };
}

export function constant(value: b.Primitive): Result {
  return known(primitive(value));
}

/** Whether a primitive is better repeated than named. */
export function isShort({ value }: PrimitiveValue): boolean {
  return typeof value !== 'string' || value.length <= 80;
}

/** `result`, preceded by the effects of results whose values are no longer needed. */
export function after(spent: readonly (Result | undefined)[], result: Result): Result {
  const effects = spent.flatMap((item) => (item ? effectsOf(item.code) : []));
  return effects.length > 0 ? { value: result.value, code: b.sequence([...effects, result.code]) } : result;
}

export function discard(ctx: Context, result: Result): void {
  for (const effect of effectsOf(result.code)) ctx.emit(b.statement(effect));
}

export function temporary(ctx: Context, name: string): Variable {
  return { name, kind: 'local', synthetic: true, block: ctx.at.block };
}

export function resultVariable(ctx: Context, name = 'result'): Variable {
  return { ...temporary(ctx, name), result: true };
}

export function declareTemporary(variable: Variable, kind: 'const' | 'let', init: t.Expression | null): t.Statement {
  const statement = b.declaration(kind, b.id(variable), init);
  return init ? at(init, statement) : statement;
}

export function assignTemporary(variable: Variable, code: t.Expression): t.Statement {
  return b.statement(at(code, b.assign(b.id(variable), code)));
}

/** Whether a result's code can be repeated, dropped or delayed. */
function isHeld(ctx: Context, result: Result): boolean {
  if (!noteOf(result.code).constant) return false;
  return !(
    ctx.request.isRemote &&
    ctx.at.activation === ctx.site &&
    result.value.kind !== 'primitive' &&
    variableOf(result.code)?.kind !== 'local'
  );
}

/** Evaluates a result now, and gives constant code for it. */
export function hold(ctx: Context, result: Result, name = ''): Result {
  const { value, code } = result;
  if (isHeld(ctx, result)) return result;
  if (value.kind === 'primitive' && isShort(value)) {
    discard(ctx, result);
    return { value, code: at(code, b.literal(value.value)) };
  }
  const variable = temporary(ctx, name);
  ctx.emit(declareTemporary(variable, 'const', code));
  if (value.kind === 'object' && code.type === 'ObjectExpression' && !value.sealed && !value.holder)
    ctx.journal.set(value, 'holder', b.mention(variable, true));
  return { value, code: at(code, b.mention(variable, true)) };
}

/** Another use of a held result. */
export function again(result: Result): Result {
  return { value: result.value, code: b.copy(result.code) };
}

export function toMember(ctx: Context, result: Result, source?: t.Node): Member {
  return { value: result.value, code: isHeld(ctx, result) ? b.copy(result.code) : undefined, source };
}

/** Code for a member that does not go through its object, if there is any that is still in scope. */
export function directCode(ctx: Context, { value, code }: Member): t.Expression | undefined {
  if (value.kind === 'primitive' && isShort(value)) return b.literal(value.value);
  const block = variableOf(code && rootOf(code))?.block;
  if (!code || !block) return code && b.copy(code);
  const home = homeOf(block);
  let activation: Activation | undefined = ctx.at.activation;
  while (activation && activation !== home.owner) activation = activation.parent;
  return home.open && activation ? b.copy(code) : undefined;
}

function rootOf(code: t.Node): t.Node {
  return code.type === 'MemberExpression' ? rootOf(code.object) : code;
}

/** The name of a local object, in place of a variable that only ever passes it along. The tidier can then take it apart. */
export function holderOf(ctx: Context, value: Value): t.Expression | undefined {
  const isLocal =
    value.kind === 'object' && !value.sealed && !value.anonymous && value.birth.activation === ctx.at.activation;
  return isLocal && value.holder ? directCode(ctx, { value, code: value.holder }) : undefined;
}

export interface Operand extends Result {
  /** `...code`. */
  spread?: boolean;
  /** For its temporary, should it need one. */
  name?: string;
}

/** Operands that are evaluated from left to right. */
export class Operands {
  readonly items: Operand[] = [];
  private settled = 0;

  constructor(
    private readonly ctx: Context,
    initial: readonly (Result | undefined)[] = [],
  ) {
    for (const item of initial) if (item) this.items.push(item);
  }

  /** Evaluates the next operands. The code of earlier ones may be replaced, so read it only at the end. */
  addAll<T extends Operand>(evaluate: () => T[]): T[] {
    const { statements } = this.ctx.at.block;
    const mark = statements.length;
    const added = evaluate();
    if (statements.length > mark && this.settled < this.items.length) {
      const later = statements.splice(mark);
      for (; this.settled < this.items.length; this.settled++) this.settle(this.items[this.settled] as Operand);
      for (const statement of later) statements.push(statement);
    }
    for (const item of added) this.items.push(item);
    return added;
  }

  add<T extends Operand>(evaluate: () => T): T {
    return this.addAll(() => [evaluate()])[0] as T;
  }

  private settle(item: Operand): void {
    const original = item.code;
    this.ctx.journal.onRollback(() => (item.code = original));
    // Spreading runs an iterator, which must not be put off either.
    item.code = hold(
      this.ctx,
      item.spread ? { value: { kind: 'unknown' }, code: b.array([b.spread(original)]) } : item,
      item.name,
    ).code;
  }
}

/**
 * Evaluates where statements cannot go. It first tries with statements and folds them into one expression,
 * and otherwise does without everything that needs them. With `mayGoAhead`, what puts a closure together can come before all else.
 */
export function expressionOnly(ctx: Context, evaluate: () => Result, mayGoAhead = false): Result {
  if (ctx.at.plain) return evaluate();
  const rollback = ctx.checkpoint();
  const block = ctx.newBlock();
  const [outcome, { statements }] = [ctx.within({ block }, evaluate), block];
  block.open = false;
  if (statements.length === 0) return outcome;
  if (mayGoAhead && outcome.value.kind === 'function' && statements.every(isTimeless)) {
    block.mergedInto = ctx.at.block;
    for (const statement of statements) ctx.emit(statement);
    return outcome;
  }
  const code = collapse(statements, outcome.code);
  if (code) {
    if (outcome.value.kind !== 'primitive' || !isPure(code)) return { value: outcome.value, code };
    return known(outcome.value);
  }
  rollback();
  return ctx.within({ plain: true }, evaluate);
}

/** A constant that has no effect, and is the same whenever it is made. */
function isTimeless(statement: t.Statement): boolean {
  const isSteady = (code: t.Node): boolean =>
    isMovable(code) ||
    (code.type === 'MemberExpression' && !!noteOf(code).steady && isPure(code) && isSteady(code.object));
  return (
    statement.type === 'VariableDeclaration' &&
    statement.kind === 'const' &&
    statement.declarations.every(({ id, init }) => id.type === 'Identifier' && !!init && isSteady(init))
  );
}

/** Throws unless `condition` holds. For use inside an attempt. */
export function insist(condition: unknown, reason?: string): asserts condition {
  if (!condition) throw new Abandon(undefined, reason);
}
