/** Copies another module's private helpers and constants to the call, where a copy is as good as the original. */
import type { types as t } from '@babel/core';
import { declaredFunction } from '../analysis/functions';
import { isConstant, type Binding } from '../analysis/scope';
import { initOf, isOnlyUsedAs, lookupTableOf } from '../analysis/stateless';
import { Abandon, type Context } from '../evaluate/context';
import { outerEnv } from '../evaluate/environment';
import { use } from '../evaluate/escape';
import { evaluate } from '../evaluate/expressions';
import { fillFunction } from '../evaluate/functions';
import { expressionOnly } from '../evaluate/operands';
import type { Value } from '../evaluate/values';
import * as b from '../syntax/build';
import { isPure } from '../syntax/effects';
import { at, note } from '../syntax/residual';

const TAKES_CALLBACK =
  /^(every|filter|find(Last)?(Index)?|flatMap|forEach|map|reduce(Right)?|some|sort|toSorted|replace(All)?)$/;

export function canCarry(ctx: Context, binding: Binding): boolean {
  if (!isConstant(binding) || binding.scope.kind !== 'program' || binding.declarations.length !== 1) return false;
  // A function's copy is another object, which must not be kept or compared.
  if (declaredFunction(binding))
    return isOnlyUsedAs(binding, { ownerOf: /^(call|apply)$/, argumentOf: TAKES_CALLBACK, callee: true });
  const { value } = ctx.constants.read(ctx, binding);
  if (value.kind === 'unknown') return !!(value.regexp ?? value.table);
  return (initOf(binding) !== undefined || binding.kind === 'enum') && isPlainData(value);
}

/** Never changed, never handed to unknown code, and closed over no state. */
function isPlainData(value: Value, seen = new Set<Value>()): boolean {
  if (value.kind === 'function') return value.env.parent === undefined;
  if (value.kind !== 'object') return value.kind !== 'unknown';
  if (seen.has(value)) return true;
  seen.add(value);
  return (
    !value.escaped && !value.volatile && [...value.members.values()].every((member) => isPlainData(member.value, seen))
  );
}

/** Declares the plan's carried bindings ahead of everything else. */
export function carry(ctx: Context): void {
  const position = ({ declarations: [node] }: Binding): number => node?.start ?? 0;
  const statements = [...ctx.plan.carried]
    .sort((x, y) => position(x) - position(y))
    .map((binding): t.Statement => {
      const variable = Object.assign(ctx.constants.variableFor(ctx, binding.name, binding), { kind: 'local' });
      const id = note(b.name(binding.name), { variable });
      const source = binding.declarations[0] as t.Node;
      const { value } = ctx.constants.read(ctx, binding);
      if (value.kind === 'function' && source.type === 'FunctionDeclaration') {
        const declaration: t.FunctionDeclaration = { ...b.func([], []), type: 'FunctionDeclaration', id };
        fillFunction(ctx, declaration, value, { role: 'own', slots: [] });
        return declaration;
      }
      if (value.kind === 'object' && source.type === 'TSEnumDeclaration') {
        const members = [...value.members].map(([key, member]) =>
          b.property(key, b.literal(member.value.kind === 'primitive' ? member.value.value : undefined)),
        );
        return at(source, b.declaration('const', id, b.object(members)));
      }
      const init = initOf(binding) as t.Expression;
      const code = use(
        ctx,
        expressionOnly(ctx, () => evaluate(ctx, init, outerEnv(binding.scope))),
      );
      // Evaluating it a second time must do nothing, and give the same.
      if (!isPure(code) && !lookupTableOf(binding)) {
        throw new Abandon({ code: 'out-of-reach', node: source, name: binding.name, ...privateState(binding) });
      }
      return at(source, b.declaration('const', id, code));
    });
  ctx.siteBlock.statements.unshift(...statements);
}

export function privateState({ name }: Binding): { detail: string; remedy: string } {
  return {
    detail: 'is private to its module and cannot be copied',
    remedy: `Export \`${name}\`, or use it through an exported function, or move the call into that module.`,
  };
}
