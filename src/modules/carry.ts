/** Copies another module's private helpers and constants to the call, where a copy is as good as the original. */
import type { types as t } from '@babel/core';
import { declaredFunction } from '../analysis/functions';
import { isConstant, type Binding } from '../analysis/scope';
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
import { isCall, isMember, staticKey, unwrap } from '../syntax/shapes';

const TAKES_CALLBACK =
  /^(every|filter|find(Last)?(Index)?|flatMap|forEach|map|reduce(Right)?|some|sort|toSorted|replace(All)?)$/;

export function canCarry(ctx: Context, binding: Binding): boolean {
  if (!isConstant(binding) || binding.scope.kind !== 'program' || binding.declarations.length !== 1) return false;
  const { analysis } = binding.scope;
  const usedOnly = (asObjectOf: RegExp | undefined, asArgumentOf: RegExp | undefined, asCallee = false): boolean =>
    binding.references.every((reference) => {
      const { child, parent } = analysis.usage(reference);
      if (isMember(parent))
        return parent.object === child && !analysis.isTarget(parent) && !!asObjectOf?.test(staticKey(parent) ?? '');
      if (!isCall(parent)) return parent.type === 'ExportSpecifier';
      return parent.callee === child
        ? asCallee
        : isMember(parent.callee) && !!asArgumentOf?.test(staticKey(parent.callee) ?? '');
    });
  // A function's copy is another object, which must not be kept or compared.
  if (declaredFunction(binding)) return usedOnly(/^(call|apply)$/, TAKES_CALLBACK, true);
  const init = initOf(binding);
  if (init?.type === 'RegExpLiteral') {
    // With `g` or `y`, `test` and `exec` keep a position.
    const isStateless = !/[gy]/.test(init.flags);
    return (
      !binding.exported &&
      usedOnly(
        isStateless ? /^(test|exec|source|flags)$/ : undefined,
        init.flags.includes('y') ? undefined : /^(match(All)?|replace(All)?|search|split)$/,
      )
    );
  }
  if (init && isLookupTable(init, binding)) return !binding.exported && usedOnly(/^(has|get|size)$/, undefined);
  return (init !== undefined || binding.kind === 'enum') && isPlainData(ctx.constants.read(ctx, binding).value);
}

function initOf({ declarations: [node] }: Binding): t.Expression | undefined {
  return node?.type === 'VariableDeclarator' && node.id.type === 'Identifier' && node.init
    ? unwrap(node.init)
    : undefined;
}

/** `new Set([...])` or `new Map([...])` of primitives. */
function isLookupTable(init: t.Expression, { scope }: Binding): boolean {
  if (
    init.type !== 'NewExpression' ||
    init.callee.type !== 'Identifier' ||
    !/^(Set|Map)$/.test(init.callee.name) ||
    scope.lookup(init.callee.name)
  )
    return false;
  const isLiteral = (node: t.Node | null, depth: number): boolean =>
    node?.type === 'ArrayExpression'
      ? depth > 0 && node.elements.every((item) => isLiteral(item, depth - 1))
      : /^(String|Numeric|Boolean|Null)Literal$/.test(node?.type ?? '');
  return init.arguments.every((item) =>
    isLiteral(unwrap(item), init.callee.type === 'Identifier' && init.callee.name === 'Map' ? 2 : 1),
  );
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
      if (!isPure(code) && !isLookupTable(init, binding)) {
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
