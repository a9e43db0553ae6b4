/**
 * Copies another module's private helpers and constants to the call, where nothing can tell the copy from the original.
 *
 *     const DIGITS = ['0', '1'];   DIGITS[n]           // copied
 *     const MISSING = {};          isMissing(MISSING)  // not copied: `isMissing` compares with the original
 */
import type { types as t } from '@babel/core';
import { declaredFunction, namesOf } from '../analysis/functions';
import { initOf, isConstant, type Binding } from '../analysis/scope';
import type { Miss } from '../diagnostics/catalogue';
import { Receivers } from '../evaluate/proofs/receivers';
import { isStatelessRegExp, lookupTableOf } from '../evaluate/proofs/stateless';
import type { Context } from '../evaluate/state/context';
import { outerEnv } from '../evaluate/state/environment';
import { use } from '../evaluate/state/escape';
import { Abandon, Restart } from '../evaluate/state/plan';
import { SymbolShape } from '../evaluate/state/shapes';
import type { Declared } from '../evaluate/state/surroundings';
import {
  hasIdentity,
  hasLocals,
  isOpaque,
  type FunctionValue,
  type ObjectValue,
  type Value,
} from '../evaluate/state/values';
import { enumLiteral } from '../evaluate/walk/bindings/enums';
import { evaluateInPlace } from '../evaluate/walk/expressions';
import { fillFunction } from '../evaluate/walk/functions/closures';
import * as b from '../residual/build';
import { isPure } from '../residual/effects';
import { at, note, variableOf, type Variable } from '../residual/notes';
import { isCall, isFunction, isMember, staticKey } from '../syntax/shapes';
import { walk } from '../syntax/tree';

type Mention = { node: t.Node; parent: t.Node; variable: Variable };

/** `mentions` are all those of the code that would use the copy. */
export function canCarry(ctx: Context, binding: Binding, mentions: readonly Mention[]): boolean {
  if (!isConstant(binding) || binding.scope.kind !== 'program' || binding.declarations.length !== 1) return false;
  if (ctx.plan.uncarried.has(binding) || !(declaredFunction(binding) ?? initOf(binding) ?? binding.kind === 'enum'))
    return false;
  const { proofs } = ctx.constants;
  const { value } = ctx.constants.read(ctx, binding);
  if (isOpaque(value)) return isOnlyMatched(ctx, binding) || !!lookupTableOf(binding);
  if (value.kind === 'unknown') return false;
  const declared = hasIdentity(value) ? proofs.originOf(value) : undefined;
  // Another name for something: its initializer makes nothing, and reaches the same thing again.
  if (!declared?.has(binding)) return true;
  if (value.kind === 'function' && !hasLocals(value) && isOnlyCalled(ctx, binding, value, mentions)) return true;
  if (!canBeMadeAgain(ctx, value, declared)) return false;

  const { shown, compared, callees } = proofs.identityOf(declared);
  const getsToOriginalCode = ({ variable: { binding: other } }: Mention): boolean =>
    !!other && callees.has(other) && (other.exported || other.kind === 'import');
  return !shown && !(compared && mentions.some(getsToOriginalCode));
}

function isOnlyMatched(ctx: Context, binding: Binding): boolean {
  const { analysis } = binding.scope;
  const init = initOf(binding);
  const receivers = new Receivers(analysis, ctx.constants.surroundings.apiCall);
  return init?.type === 'RegExpLiteral' && isStatelessRegExp(init, analysis, (use) => receivers.isPattern(use));
}

/** It does not matter what else its own module does with it. */
function isOnlyCalled(ctx: Context, binding: Binding, fn: FunctionValue, mentions: readonly Mention[]): boolean {
  const { analysis } = binding.scope;
  const calls = ({ child, parent }: { child: t.Node; parent: t.Node }): boolean => {
    if (!isMember(parent)) return isCall(parent) ? parent.callee === child : 'id' in parent && parent.id === child;
    return /^(apply|call)$/.test(staticKey(parent) ?? '') && !ctx.constants.proofs.isTampered(fn);
  };
  return (
    mentions.every(({ variable, node, parent }) => variable.binding !== binding || calls({ child: node, parent })) &&
    namesOf(fn.node, analysis).every(
      (name) => name === binding || name.references.every((reference) => calls(analysis.usage(reference))),
    )
  );
}

/** Whether a declaration's own objects are wholly known and never change, and its functions close over no state. */
function canBeMadeAgain(ctx: Context, root: Value, declared: Declared): boolean {
  const values = new Set([root]);
  for (const value of values) {
    if (value.kind === 'unknown') return false;
    if (!hasIdentity(value) || ctx.constants.proofs.originOf(value) !== declared) continue;
    if (value.kind === 'function' ? hasLocals(value) : value.escaped || value.volatile || !isPlainData(value))
      return false;
    if (value.kind === 'object') for (const member of value.shape.values()) values.add(member);
  }
  return true;
}

/** A symbol is nothing but its identity. */
function isPlainData({ shape }: ObjectValue): boolean {
  return shape.isOrdinary || (shape.isOpaque && !(shape instanceof SymbolShape));
}

/** Declares the plan's carried bindings ahead of everything else. */
export function carry(ctx: Context): void {
  const position = ({ declarations: [node] }: Binding): number => node?.start ?? 0;
  const bindings = [...ctx.plan.carried].sort((x, y) => position(x) - position(y));
  try {
    ctx.siteBlock.statements.unshift(...inOrderOfNeed(new Map(bindings.map((item) => [item, declareCopy(ctx, item)]))));
  } catch (error) {
    throw error instanceof Abandon ? giveUpCopies(ctx, error.miss) : error;
  }
}

/** The initializer of one module's constant may mention another's. */
function inOrderOfNeed(waiting: Map<Binding, t.Statement>): t.Statement[] {
  const ordered: t.Statement[] = [];
  const add = (binding: Binding | undefined): void => {
    const statement = binding && waiting.get(binding);
    if (!statement) return;
    waiting.delete(binding);
    walk(statement, (node) => (add(variableOf(node)?.binding), !isFunction(node)));
    ordered.push(statement);
  };
  for (const binding of waiting.keys()) add(binding);
  return ordered;
}

function declareCopy(ctx: Context, binding: Binding): t.Statement {
  const variable = Object.assign(ctx.request.variableFor(binding.name, binding), { kind: 'local' });
  const id = note(b.name(binding.name), { variable });
  const source = binding.declarations[0] as t.Node;
  const { value } = ctx.constants.read(ctx, binding);
  if (value.kind === 'function' && source.type === 'FunctionDeclaration') {
    const declaration = b.namedFunc(id);
    fillFunction(ctx, declaration, value, { role: 'own', slots: [] });
    return declaration;
  }
  if (value.kind === 'object' && source.type === 'TSEnumDeclaration')
    return at(source, b.declaration('const', id, enumLiteral(value)));
  const init = initOf(binding) as t.Expression;
  const code = use(ctx, evaluateInPlace(ctx, init, outerEnv(binding.scope)));
  // Evaluating it a second time must do nothing, and give the same.
  if (!isPure(code) && !lookupTableOf(binding))
    throw new Abandon({ code: 'out-of-reach', node: source, name: binding.name, ...privateState(binding) });
  return at(source, b.declaration('const', id, code));
}

/** The copies may be needed only by an exported function that was inlined, and that can be called instead. */
export function giveUpCopies({ plan }: Context, miss: Miss | undefined): Abandon | Restart {
  if (plan.carried.size === 0) return new Abandon(miss);
  for (const binding of plan.carried) plan.uncarried.set(binding, miss);
  plan.carried.clear();
  return new Restart();
}

export function privateState({ name }: Binding): { detail: string; remedy: string } {
  return {
    detail: 'is private to its module and cannot be copied',
    remedy: `Export \`${name}\`, or use it through an exported function, or move the call into that module.`,
  };
}
