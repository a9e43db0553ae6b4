/** The blame for a name from outside the evaluated code, whose value is not known. */
import type { types as t } from '@babel/core';
import { initOf, isConstant, type Binding } from '../../../analysis/scope';
import { writesThrough } from '../../../analysis/state';
import { runsOnce, type Blame } from '../../state/blame';
import type { Context } from '../../state/context';
import type { UnknownValue } from '../../state/values';

/** Globals that give the same answers on every run. */
const STANDARD =
  /^(Intl|Reflect|URL|URLSearchParams|TextDecoder|TextEncoder|atob|btoa|decodeURI|escape|structuredClone|unescape)$/;

export function notKnown(ctx: Context, node: t.Node, value: UnknownValue, binding: Binding | undefined): UnknownValue {
  const blame = value.stateful ? undefined : blameForName(ctx, node, binding);
  if (!blame || blame.code === 'unknown-flag') ctx.at.inputs.runTimeReads++;
  return blame ? { ...value, blame } : value;
}

function blameForName(ctx: Context, root: t.Node, name: Binding | undefined): Blame | undefined {
  const blame = { code: 'not-folded', root, path: '' } as const;
  if (!name && root.type === 'Identifier' && root.name === 'require')
    return { ...blame, nature: 'import', whyUnread: () => REQUIRED };
  if (!name)
    return root.type === 'Identifier' && STANDARD.test(root.name) ? { ...blame, nature: 'standard' } : undefined;
  const imported = name.kind === 'import' ? ctx.constants.surroundings.modules.imported(name) : undefined;
  if (name.kind === 'import' && !imported) return { ...blame, nature: 'import', whyUnread: () => whyUnread(ctx, name) };
  const binding = imported?.kind === 'binding' ? imported.binding : name;
  const { analysis } = binding.scope;
  const node = initOf(binding) ?? binding.declarations[0];
  if (
    node &&
    /^Class(Declaration|Expression)$/.test(node.type) &&
    isConstant(binding) &&
    !writesThrough(binding).length
  )
    return {
      ...blame,
      ...CLASS,
      nature: 'data',
      root: node,
      cause: node,
      type: { node, analysis },
    };
  if (!runsOnce(ctx)) return undefined;
  const held = { ...blame, code: 'unknown-flag', nature: 'held' } as const;
  if (binding.kind === 'param' || binding.kind === 'context') return { ...held, nature: 'parameter' };
  if (isLoopVariable(binding)) return { ...held, detail: 'it differs for each iteration of a loop', remedy: ONE_EACH };
  const isCounter =
    ctx.at.calls && binding.writes.some((write) => analysis.usage(write).parent.type === 'UpdateExpression');
  return isCounter ? { ...blame, ...COUNTER, nature: 'data', cause: root } : undefined;
}

function whyUnread({ constants }: Context, binding: Binding): Pick<Blame, 'detail' | 'remedy'> {
  const { code, detail, remedy } = constants.surroundings.modules.whyNotImported(binding);
  return { detail: code === 'import-cycle' ? `comes from a module that imports this one (${detail})` : detail, remedy };
}

const REQUIRED = { detail: 'comes from a `require`, which is not followed', remedy: 'Load it with `import`.' };
const CLASS = {
  detail: 'is a class, and those are not evaluated',
  remedy: 'Write its data as a plain object, and its methods as functions.',
};
const COUNTER = { detail: 'is a counter, and those are not evaluated', remedy: 'Pass each number as a literal.' };
const ONE_EACH = 'Make the variants in one call, from a table with a row for each: specialize.each(template, table).';

function isLoopVariable({ scope }: Binding): boolean {
  return /^For(In|Of)?Statement$/.test(scope.node.type);
}

/** A constant that functions write to is state. One that only its own module's statements fill is data. */
export function asDeclared(binding: Binding, value: UnknownValue): UnknownValue {
  const writes = writesThrough(binding);
  if (writes.some(({ isLater }) => isLater)) return { ...value, blame: undefined, stateful: true };
  const root = initOf(binding);
  if (writes.length === 0 || !value.stateful || value.blame || root?.type !== 'NewExpression') return value;
  return { ...value, blame: { code: 'not-folded', nature: 'built-in', root, cause: root, path: '', ...CONSTRUCTED } };
}

export const CONSTRUCTED = {
  detail: 'is made by a constructor that is not evaluated',
  remedy: 'Write the data as an array or a plain object.',
};
