/**
 * Binding and assignment patterns. One over known data is split into plain declarations. Any other is kept.
 *
 *     const { sum, scale = 1 } = flags;   ->   const sum = true; const scale = 1;
 */
import type { types as t } from '@babel/core';
import { isConstant } from '../../../analysis/scope';
import * as b from '../../../residual/build';
import { isPure } from '../../../residual/effects';
import { at, variableOf } from '../../../residual/notes';
import { isMember, staticKey, targetsOf, unwrap } from '../../../syntax/shapes';
import { blameAt, blameFrom, sourceOf, type Blame } from '../../state/blame';
import type { Context } from '../../state/context';
import { cellOf, type Cell, type Env } from '../../state/environment';
import { use } from '../../state/escape';
import { perhaps } from '../../state/flow';
import { elementsOf, keysToCopy, lengthOf, makeArray, makeObject, take } from '../../state/objects';
import { again, constant, discard, hold, insist } from '../../state/operands';
import { Abandon } from '../../state/plan';
import { isNullish, isUndefined } from '../../state/questions';
import { blameOf, isClass, isTracked, isTrackedArray, unknown, type Result, type Value } from '../../state/values';
import { evaluate, evaluateInPlace } from '../expressions';
import { keepTarget } from '../expressions/assignments';
import { choose, following } from '../expressions/conditionals';
import { isMissing, readKnownKey, throwNow } from '../expressions/references';
import { copyChildren } from '../expressions/verbatim';
import { noteLookUp } from '../misses/stays';
import { readSpecial, specialMember, symbolOf } from '../objects/members';
import { assignCell, assignVariable, declare, idOf, initialize } from './cells';

export type Mode = 'const' | 'let' | 'var' | 'param' | 'assign';

/** Emits what binds `pattern` to `result`. */
export function bindPattern(ctx: Context, pattern: t.Node, result: Result, env: Env, mode: Mode): void {
  const node = unwrap(pattern);
  if (node.type === 'Identifier') return bindName(ctx, node, result, env, mode);
  if (node.type === 'MemberExpression') {
    const code = use(ctx, result);
    return ctx.emit(b.statement(at(node, b.assign(keepTarget(ctx, node, env), code))));
  }
  if (node.type === 'AssignmentPattern')
    return bindPattern(ctx, node.left, withDefault(ctx, node, result, env), env, mode);
  const { kind: sort } = result.value;
  if (
    isTracked(result.value) ||
    isClass(result.value) ||
    sort === 'builtin' ||
    sort === 'namespace' ||
    (sort === 'primitive' && !isNullish(result.value))
  ) {
    const outcome = ctx.attempt(() => {
      const source = hold(ctx, result);
      if (node.type === 'ObjectPattern') splitObject(ctx, node, source, env, mode);
      else if (node.type === 'ArrayPattern') splitArray(ctx, node, source, env, mode);
      else throw new Abandon();
    });
    if (!(outcome instanceof Abandon)) return;
  }
  if (mode !== 'assign' && isMissing(ctx, result.value))
    return bindPattern(ctx, node, throwNow(ctx, b.array([b.spread(result.code)])), env, mode);
  const source = sourceOf(ctx, result.value);
  const blame = source && (source.blame || source.origin) && blameFrom(source, node);
  if (blame) noteLookUp(ctx, blame, node, node);
  const init = use(ctx, result);
  const kept = keepPattern(ctx, node, env, mode, blame) as t.ObjectPattern;
  const assigns = mode === 'assign' || (mode === 'var' && !canStayVar(kept));
  const isFinal = targetsOf(node).every((id) => assigns || isConstant(cellOf(id, env).binding));
  const kind = mode === 'param' ? (isFinal ? 'const' : 'let') : mode;
  ctx.emit(
    at(node, assigns || kind === 'assign' ? b.statement(b.assign(kept, init)) : b.declaration(kind, kept, init)),
  );
}

/** Not if a name in the pattern has become a `let`, as a fixed parameter and a `var` of inlined code do. */
export function canStayVar(kept: t.Node): boolean {
  return targetsOf(kept).every((id) => variableOf(id)?.hoisted);
}

function bindName(ctx: Context, id: t.Identifier, result: Result, env: Env, mode: Mode): void {
  if (mode === 'assign')
    return ctx.emit(b.statement(at(id, b.assign(assignVariable(ctx, id, result.value, env), result.code))));
  const cell = cellOf(id, env);
  if (mode !== 'var')
    return declare(ctx, cell, result, mode === 'param' ? (isConstant(cell.binding) ? 'const' : 'let') : mode, id);
  const isInlined = env.frame.role === 'inline';
  if (isLikeConst(ctx, cell, env)) {
    ctx.journal.set(cell, 'variable', { ...cell.variable, hoisted: false, owner: undefined });
    return declare(ctx, cell, result, isInlined ? 'const' : 'var', id, true);
  }
  assignCell(ctx, cell, result.value);
  const target = idOf(cell, id);
  const isDeclared = !isInlined && cell.variable.hoisted;
  const code = isDeclared
    ? b.declaration('var', target, result.code)
    : b.statement(at(id, b.assign(target, result.code)));
  ctx.emit(at(id, code));
}

/** A `var` that is declared once, at the top of its function, before anything has used it. */
function isLikeConst(ctx: Context, cell: Cell, env: Env): boolean {
  const { binding } = cell;
  const { parents } = env.scope.analysis;
  const statement = parents.get(binding.declarations[0] as t.Node);
  const isAtTop = statement !== undefined && parents.get(statement) === binding.scope.node;
  const isUnused = !cell.mentioned && !cell.assumed && !cell.exposed;
  return (
    binding.kind === 'var' && isConstant(binding) && isAtTop && isUnused && cell.birth.arm === ctx.at.arm && !env.given
  );
}

function withDefault(ctx: Context, node: t.AssignmentPattern, result: Result, env: Env): Result {
  const missing = isUndefined(result.value);
  if (missing === false) return result;
  const fallback = (): Result => evaluate(ctx, node.right, env, missing ? 'held' : 'value');
  if (missing) return following(ctx, result, fallback);
  const held = hold(ctx, result, node.left.type === 'Identifier' ? node.left.name : '');
  // The test is not the author's, so it is no miss. A later test of the value is.
  const test = { value: unknown('boolean'), code: b.binary('===', held.code, b.literal(undefined)) };
  const chosen = choose(ctx, node, test, fallback, () => again(held));
  if (chosen.value.kind !== 'unknown') return chosen;
  const defined = isDefined(node.right);
  return { ...chosen, value: { ...chosen.value, blame: blameOf(result.value), defined } };
}

function isDefined(fallback: t.Node): boolean {
  return /^(Array|Object|ArrowFunction|Function|New)Expression$|Literal$/.test(unwrap(fallback).type);
}

function splitObject(ctx: Context, node: t.ObjectPattern, source: Result, env: Env, mode: Mode): void {
  const taken = new Set<string>();
  for (const item of node.properties) {
    const object = source.value;
    if (item.type === 'RestElement') {
      insist(isTracked(object));
      const keys = keysToCopy(ctx, object).filter((key) => !taken.has(key));
      insist(keys.length <= ctx.limits.unroll);
      const entries = keys.map((key): [string, Result] => [key, take(ctx, source, key)]);
      bindPattern(ctx, item.argument, makeObject(ctx, item, entries), env, mode);
      continue;
    }
    let key = staticKey(item);
    if (key === undefined) {
      const computed = evaluate(ctx, item.key, env);
      discard(ctx, computed);
      const symbol = symbolOf(computed.value);
      const hidden = symbol && isPure(computed.code) && specialMember(ctx, object, symbol);
      if (hidden) {
        insist(!node.properties.some(({ type }) => type === 'RestElement'));
        const owner = again(source);
        bindPattern(
          ctx,
          item.value,
          readSpecial(ctx, item, owner, hidden, () => b.member(owner.code, computed.code)),
          env,
          mode,
        );
        continue;
      }
      insist(computed.value.kind === 'primitive');
      key = String(computed.value.value);
    }
    taken.add(key);
    const [name, owner] = [key, again(source)];
    const special = specialMember(ctx, object, name);
    // A getter would run before the target is found.
    insist(!special || item.value.type !== 'MemberExpression');
    const member = special
      ? readSpecial(ctx, item, owner, special, () => b.member(owner.code, name))
      : readKnownKey(ctx, owner, name);
    insist(member);
    bindPattern(ctx, item.value, { value: member.value, code: at(item.key, member.code) }, env, mode);
  }
}

function splitArray(ctx: Context, node: t.ArrayPattern, source: Result, env: Env, mode: Mode): void {
  const { value } = source;
  const length = isTrackedArray(value) ? lengthOf(ctx, value) : undefined;
  node.elements.forEach((item, i) => {
    // A default value may have changed the array.
    insist(length === undefined || (isTrackedArray(value) && value.shape.length === length));
    const elements = elementsOf(ctx, source, i, item?.type === 'RestElement' ? Infinity : i + 1);
    if (item?.type === 'RestElement') bindPattern(ctx, item.argument, makeArray(ctx, item, elements), env, mode);
    else if (item) bindPattern(ctx, item, elements[0] ?? constant(undefined), env, mode);
  });
  if (node.elements.length === 0) elementsOf(ctx, source, 0, 0);
}

/** The pattern as written, binding its names to unknown values. */
export function keepPattern(ctx: Context, pattern: t.Node, env: Env, mode: Mode, blame?: Blame): t.Node {
  const node = unwrap(pattern);
  const keep = (inner: t.Node): t.Node => keepPattern(ctx, inner, env, mode, blame);
  const inPlace = (inner: t.Node): t.Expression => use(ctx, evaluateInPlace(ctx, inner, env));
  switch (node.type) {
    case 'Identifier':
      return keepName(ctx, node, env, mode, unknown(undefined, blame));
    case 'AssignmentPattern': {
      const early = isMember(unwrap(node.left)) ? keep(node.left) : undefined;
      const right = perhaps(ctx, () => inPlace(node.right));
      const left = unwrap(node.left);
      if (left.type === 'Identifier') {
        const kept = keepName(ctx, left, env, mode, { kind: 'unknown', blame, defined: isDefined(node.right) });
        return at(node, { type: node.type, left: kept, right });
      }
      return at(node, { type: node.type, left: (early ?? keep(node.left)) as t.Identifier, right });
    }
    case 'ObjectProperty': {
      const key = node.computed ? inPlace(node.key) : at(node.key, b.property(staticKey(node) ?? '', b.name('')).key);
      const { type, computed } = node;
      return at(node, {
        type,
        key,
        computed,
        shorthand: false,
        value: keepPattern(ctx, node.value, env, mode, blameAt(blame, staticKey(node))) as t.Identifier,
      });
    }
    case 'TSParameterProperty':
      for (const id of targetsOf(node)) Object.assign(cellOf(id, env).variable, { exact: true, pinned: true });
      return copyChildren(ctx, node, env, keep);
    case 'ObjectPattern':
    case 'ArrayPattern':
    case 'RestElement':
      return copyChildren(ctx, node, env, keep);
    default:
      if (!isMember(node)) throw new Abandon({ code: 'unsupported-syntax', node });
      return keepTarget(ctx, node, env);
  }
}

function keepName(ctx: Context, id: t.Identifier, env: Env, mode: Mode, value: Value): t.Identifier {
  if (mode === 'assign') return assignVariable(ctx, id, value, env);
  const cell = cellOf(id, env);
  if (mode === 'var') assignCell(ctx, cell, value);
  else initialize(ctx, cell, value);
  const kept = idOf(cell, id);
  if (id.decorators?.length) kept.decorators = id.decorators.map((item) => copyChildren(ctx, item, env));
  return kept;
}
