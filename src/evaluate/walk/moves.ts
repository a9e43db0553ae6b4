/** Keeps code from another file out of this one, unless it may move. */
import type { types as t } from '@babel/core';
import { mayUsePrototype } from '../../analysis/functions';
import { whyBodyStays, whySyntaxStays, type Refusal } from '../../modules/portable';
import type { Context } from '../state/context';
import { lookup, type Env } from '../state/environment';
import { Abandon, Restart } from '../state/plan';

const REMEDY = 'Put it in an exported function, which the template calls, or move the call into that module.';

export function moveSyntax(ctx: Context, node: t.Node, env: Env): void {
  const [from, to] = [env.scope.analysis, ctx.moment.analysis];
  if (from !== to) refuse(ctx, node, env, whySyntaxStays(node, from, to));
}

/** `env` is the one that the function was made in. */
export function moveBody(ctx: Context, fn: t.Function, env: Env): void {
  const [from, to] = [env.scope.analysis, ctx.moment.analysis];
  if (from === to) return;
  const isShared = fn.generator && mayUsePrototype(fn, from, ctx.constants.surroundings.mentionsOf);
  refuse(
    ctx,
    fn,
    env,
    isShared ? { name: 'prototype', detail: 'a copy of its generator would not share' } : whyBodyStays(fn, from, to),
  );
}

function refuse(ctx: Context, node: t.Node, env: Env, refusal: Refusal | undefined): void {
  if (!refusal) return;
  // A closure may be evaluated long after the attempt that inlined its maker has succeeded.
  const maker = ctx.at.speculating ? undefined : lookup(undefined, env).movedBy;
  if (!maker || ctx.plan.neverInline.has(maker))
    throw new Abandon({ code: 'out-of-reach', node, remedy: REMEDY, ...refusal });
  ctx.plan.neverInline.add(maker);
  throw new Restart();
}
