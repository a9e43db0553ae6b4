/**
 * Reading, declaring and assigning variables.
 *
 * Every assignment is emitted, even of a known value, so the residual variable is always right and knowledge of it
 * can be dropped at any point:
 *
 *     let force = 0; force -= 9.81; use(force)   ->   let force = 0; force = -9.81; use(-9.81)
 */
import type { types as t } from '@babel/core';
import { isConstant } from '../../../analysis/scope';
import * as b from '../../../residual/build';
import { at, homeOf, note, noteOf, variableOf } from '../../../residual/notes';
import { followRecipe } from '../../builtins/hoisting';
import type { Activation, Context, Target } from '../../state/context';
import { bindingOf, lookup, type Cell, type Env } from '../../state/environment';
import { escape, expose, loseCell, refuteCell } from '../../state/escape';
import { builtinCode } from '../../state/objects';
import { discard, holderOf, isShort, known } from '../../state/operands';
import { Abandon, Restart } from '../../state/plan';
import { isInLibrary } from '../../state/surroundings';
import { hasIdentity, isTracked, unknown, UNKNOWN, type Result, type Value } from '../../state/values';
import { readOuter } from './outer-names';

export function readVariable(ctx: Context, node: t.Node, name: string, env: Env): Result {
  const binding = bindingOf(node, env);
  const { cell = ctx.filled?.binding === binding && ctx.at.activation === ctx.site ? ctx.filled : undefined, movedBy } =
    lookup(binding, env);
  const result = cell ? readCell(ctx, cell) : readOuter(ctx, node, name, binding, env.scope.analysis);
  if (movedBy && !noteOf(result.code).movedBy) note(result.code, { movedBy });
  at(node, result.code);
  return result;
}

export function readCell(ctx: Context, cell: Cell): Result {
  if (cell.selection) {
    ctx.plan.unsplit.add(cell.binding.declarations[0] as t.Node);
    throw new Restart();
  }
  if (!isUsable(ctx, cell))
    return { value: UNKNOWN, code: note(mentionOf(ctx, cell), { pure: false, constant: false }) };
  const value = cell.birth.activation === ctx.at.activation ? currentValue(ctx, cell) : capturedValue(ctx, cell);
  if (value.kind === 'primitive' && isShort(value) && !cell.variable.tag) return known(value);
  const remade =
    outermost(cell.birth.activation) === ctx.site
      ? cell.variable.isInlined && !cell.constant && holderOf(ctx, value)
      : reachAnew(ctx, value, cell.binding.name);
  return { value, code: remade || (cell.alias ? b.copy(cell.alias) : mentionOf(ctx, cell)) };
}

/** Whether the variable is surely out of its dead zone. If not, it is left entirely to run time. */
function isUsable(ctx: Context, cell: Cell): boolean {
  const { variable } = cell;
  const inOtherCase =
    cell.mayBeSkipped &&
    !(cell.birth.activation === ctx.at.activation && variable.block && homeOf(variable.block).open);
  if (cell.value && !inOtherCase) return true;
  if (!variable.pinned) ctx.journal.set(variable, 'pinned', true);
  expose(ctx, cell);
  return false;
}

export function currentValue(ctx: Context, cell: Cell): Value {
  return cell.variable.volatile ? unknown(undefined, cell.blame) : (ctx.at.state.get(cell) ?? cell.value ?? UNKNOWN);
}

/** A closure may run at any later time. It sees the present value on the assumption that this is the last one. */
function capturedValue(ctx: Context, cell: Cell): Value {
  const value = cell.value ?? UNKNOWN;
  if (cell.constant) return value;
  if (cell.conditional || cell.variable.volatile || value.kind === 'unknown' || ctx.plan.mutable.has(cell.binding)) {
    expose(ctx, cell);
    return UNKNOWN;
  }
  if (!cell.assumed) ctx.journal.set(cell, 'assumed', true);
  return value;
}

function mentionOf(ctx: Context, cell: Cell): t.Expression {
  if (!cell.mentioned) ctx.journal.set(cell, 'mentioned', true);
  const code = b.mention(cell.variable, cell.constant && !cell.variable.volatile);
  return cell.binding.name === 'this' ? note({ type: 'ThisExpression' }, noteOf(code)) : code;
}

/** The identifier that declares a cell's variable. */
export function idOf(cell: Cell, source: t.Node): t.Identifier {
  return at(source, b.id(cell.variable));
}

/** Records that a declaration has given the cell its first value. */
export function initialize(ctx: Context, cell: Cell, value: Value, constant = keepsValue(cell)): void {
  noteSkipping(ctx, cell);
  ctx.journal.set(cell, 'value', value);
  ctx.journal.set(cell, 'constant', constant);
  cell.variable.block = ctx.at.block;
  remember(ctx, cell, value);
}

/** In `l: { f = () => k; if (x) break l; const k = 1; }`, the closure outlives a block that may not initialize `k`. */
function noteSkipping(ctx: Context, cell: Cell): void {
  const { binding, birth } = cell;
  const jumpedAfterClosure = ({ jumps }: Target): boolean =>
    jumps.some(({ time, lastClosure }) => time > birth.time && lastClosure > birth.time);
  if (binding.captured && !cell.value && ctx.at.targets.some(jumpedAfterClosure))
    ctx.journal.set(cell, 'mayBeSkipped', true);
}

function keepsValue({ binding }: Cell): boolean {
  return isConstant(binding) && binding.kind !== 'var';
}

function remember(ctx: Context, cell: Cell, value: Value): void {
  if (cell.exposed) escape(ctx, value);
  else if (hasIdentity(value) && cell.held.at(-1) !== value) cell.held.push(value);
}

/** Declares a variable with a value, or lets constant code stand in for it. */
export function declare(
  ctx: Context,
  cell: Cell,
  result: Result,
  kind: 'const' | 'let' | 'var',
  source: t.Node,
  constant = keepsValue(cell),
): void {
  const { variable } = cell;
  const { value } = result;
  noteSkipping(ctx, cell);
  const canStandIn =
    constant && cell.binding.writes.length === 0 && !cell.mentioned && !cell.mayBeSkipped && !variable.tag;
  const isLiteral = value.kind === 'primitive' && isShort(value);
  const copied = variableOf(result.code);
  // A second name for a value is worth keeping only if the author meant it as one.
  const isCopy =
    noteOf(result.code).constant &&
    (variable.synthetic ||
      ((ctx.constants.surroundings.isExpanding || result.code.type === 'MemberExpression') &&
        hasIdentity(value) &&
        value.sealed &&
        (ctx.constants.surroundings.isExpanding || isInLibrary(source, ctx.constants.surroundings))) ||
      (value.kind === 'builtin' && isFromPattern(cell)) ||
      (copied?.kind === 'local' && (hasIdentity(value) || !isRenaming(cell))));
  if (canStandIn && (isLiteral || isCopy)) {
    if (isLiteral) discard(ctx, result);
    else if (copied?.synthetic && !copied.binding && (!copied.name || copied.result))
      ctx.journal.set(copied, 'name', variable.name);
    ctx.journal.set(cell, 'alias', isLiteral ? b.literal(value.value) : result.code);
  } else {
    ctx.emit(at(source, b.declaration(kind, idOf(cell, source), result.code)));
  }
  initialize(ctx, cell, value, constant);
}

function isFromPattern({ binding }: Cell): boolean {
  const [node] = binding.declarations;
  return node?.type === 'VariableDeclarator' && node.id.type !== 'Identifier';
}

/** `const alias = other`. */
function isRenaming({ binding }: Cell): boolean {
  const [node] = binding.declarations;
  return node?.type === 'VariableDeclarator' && node.id.type === 'Identifier' && node.init?.type === 'Identifier';
}

/** Records an assignment to a variable, and gives the identifier to assign to. */
export function assignVariable(ctx: Context, node: t.Identifier, value: Value, env: Env): t.Identifier {
  const binding = bindingOf(node, env);
  const { cell, movedBy } = lookup(binding, env);
  if (!cell) {
    escape(ctx, value);
    if (binding) ctx.constants.assign(ctx, binding, value);
    return at(node, note(b.id(ctx.request.variableFor(node.name, binding)), { movedBy, assigned: true }));
  }
  if (cell.alias) throw new Abandon({ code: 'unsupported-syntax', node });
  assignCell(ctx, cell, value);
  return note(idOf(cell, node), { movedBy });
}

export function assignCell(ctx: Context, cell: Cell, value: Value): void {
  if (!cell.mentioned) ctx.journal.set(cell, 'mentioned', true);
  if (cell.binding.kind === 'const' || cell.binding.kind === 'self' || cell.binding.kind === 'other') {
    // This throws, or does nothing.
    cell.variable.pinned = true;
    return escape(ctx, value);
  }
  // The closure of a constant has it, and will read it though no code here does.
  if (outermost(cell.birth.activation) !== ctx.site) cell.variable.pinned = true;
  if (!isUsable(ctx, cell) || cell.birth.activation !== ctx.at.activation) loseCell(ctx, cell);
  if (cell.variable.volatile) {
    ctx.record('operationKept');
    return escape(ctx, value);
  }
  if (value.kind !== 'unknown') ctx.record('variableChanged');
  setValue(ctx, cell, value);
}

/** Changes what is known of a variable on the current path. */
export function setValue(ctx: Context, cell: Cell, value: Value): void {
  refuteCell(ctx, cell);
  if (!cell.conditional && ctx.isCertain(cell.birth)) ctx.journal.set(cell, 'value', value);
  else {
    if (!cell.conditional) ctx.journal.set(cell, 'conditional', true);
    ctx.at.state = new Map(ctx.at.state).set(cell, value);
    ctx.journal.writes.push([cell, value]);
    // A handler may get hold of it halfway, before later changes that would otherwise count as certain.
    if (cell.birth.time < ctx.at.tryTime) escape(ctx, value);
  }
  remember(ctx, cell, value);
}

function outermost(activation: Activation): Activation {
  return activation.parent ? outermost(activation.parent) : activation;
}

/** A variant cannot name the variable of a closure that a constant holds, but may have another way to its value. */
function reachAnew(ctx: Context, value: Value, name: string): t.Expression | undefined {
  if (value.kind === 'builtin') return builtinCode(ctx, value.path);
  if (value.kind === 'unknown') return value.recipe && followRecipe(ctx, name, value.recipe);
  const declared = hasIdentity(value) && value.sealed ? ctx.constants.proofs.originOf(value) : undefined;
  const [binding] = [...(declared ?? [])].find(([{ scope }, other]) => other === value && !scope.parent) ?? [];
  return binding && ctx.constants.read(ctx, binding).isReady
    ? b.mention(ctx.request.variableFor(binding.name, binding), true)
    : pathTo(ctx, value);
}

const MAX_SEARCHED = 5_000;

/** The way to a constant from a fixed argument, through members that never change. */
function pathTo(ctx: Context, target: Value): t.Expression | undefined {
  const { variant } = ctx.request;
  if (!variant || !hasIdentity(target) || !target.sealed) return undefined;
  if (!variant.paths) {
    const paths = new Map<Value, () => t.Expression>(
      variant.fixed.flatMap((item) => (item ? [[item.value, () => b.copy(item.code)] as const] : [])),
    );
    for (const [owner, path] of paths) {
      if (!isTracked(owner) || !owner.immutable || paths.size > MAX_SEARCHED) continue;
      for (const [key, { value, accessor }] of owner.shape.entries())
        if (hasIdentity(value) && !accessor && !owner.volatile?.has(key) && !paths.has(value))
          paths.set(value, () => note(b.member(path(), key), { pure: true, steady: true, constant: true }));
    }
    variant.paths = paths;
  }
  return variant.paths.get(target)?.();
}
