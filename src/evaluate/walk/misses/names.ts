/** The blame for a name from outside the evaluated code, whose value is not known. */
import { isBuiltin } from 'node:module';
import type { types as t } from '@babel/core';
import { initOf, isConstant, type Binding } from '../../../analysis/scope';
import { isBuiltOn, writesThrough } from '../../../analysis/state';
import { WHY, type Why } from '../../../diagnostics/causes';
import { originOf } from '../../../modules/read';
import { isLoop } from '../../../syntax/shapes';
import { newBlame, runsOnce, type Blame } from '../../state/blame';
import type { Context } from '../../state/context';
import type { UnknownValue } from '../../state/values';
import { whyClassUnknown } from './classes';

/** Globals that give the same answers on every run. */
const STANDARD =
  /^(Buffer|Intl|URL|URLSearchParams|TextDecoder|TextEncoder|atob|btoa|decodeURI|escape|structuredClone|unescape)$/;

/** Globals that reach outside the program, as Node's own modules do. Nobody expects them to be followed. */
const HOST = /^(document|fetch|localStorage|navigator|postMessage|setInterval|setTimeout|window)$/;

export function notKnown(ctx: Context, node: t.Node, value: UnknownValue, binding: Binding | undefined): UnknownValue {
  const blame = value.stateful ? undefined : blameForName(ctx, node, binding);
  if (!blame || blame.code === 'unknown-flag') ctx.at.inputs.runTimeReads++;
  return blame ? { ...value, blame } : value;
}

function blameForName(ctx: Context, node: t.Node, name: Binding | undefined): Blame | undefined {
  const unread = (whyUnread?: () => Why): Blame => newBlame('not-folded', 'import', node, { whyUnread });
  if (!name) {
    const global = node.type === 'Identifier' ? node.name : '';
    if (HOST.test(global)) return unread();
    return global === 'require'
      ? unread(() => WHY.required)
      : STANDARD.test(global)
        ? newBlame('not-folded', 'standard', node)
        : undefined;
  }
  const imported = name.kind === 'import' ? ctx.constants.surroundings.modules.imported(name) : undefined;
  if (name.kind === 'import' && !imported)
    return unread(isBuiltin(originOf(name).source) ? undefined : () => whyUnread(ctx, name));
  const binding = imported?.kind === 'binding' ? imported.binding : name;
  const { analysis } = binding.scope;
  const made = initOf(binding) ?? binding.declarations[0];
  if (
    made &&
    /^Class(Declaration|Expression)$/.test(made.type) &&
    isConstant(binding) &&
    (runsOnce(ctx) || writesThrough(binding).length === 0)
  )
    return newBlame('not-folded', 'data', made, {
      type: { node: made, analysis },
      ...whyClassUnknown(ctx, { node: made, analysis }, 'is a class'),
    });
  if (!runsOnce(ctx)) return undefined;

  if (binding.kind === 'param' || binding.kind === 'context') return newBlame('unknown-flag', 'parameter', node);
  if (isLoop(binding.scope.node)) return newBlame('unknown-flag', 'held', node, WHY.iteration);
  const isCounter =
    ctx.at.calls && binding.writes.some((write) => analysis.usage(write).parent.type === 'UpdateExpression');
  return isCounter ? newBlame('not-folded', 'data', node, WHY.counter) : undefined;
}

function whyUnread({ constants }: Context, binding: Binding): Why {
  const { code, detail, remedy } = constants.surroundings.modules.whyNotImported(binding);
  return { detail: code === 'import-cycle' ? `comes from a module that imports this one (${detail})` : detail, remedy };
}

/** A constant that functions write to is state. One that only its own module's statements fill is data. */
export function asDeclared(binding: Binding, value: UnknownValue): UnknownValue {
  const writes = writesThrough(binding);
  const { type } = value.blame ?? {};
  if (writes.some(({ isLater }) => isLater) || (type && isBuiltOn(binding, type)))
    return { ...value, blame: undefined, stateful: true };
  const made = initOf(binding);
  const isFilled = writes.length > 0 && value.stateful && !value.blame && made?.type === 'NewExpression';
  return isFilled ? { ...value, blame: newBlame('not-folded', 'built-in', made, WHY.constructed) } : value;
}
