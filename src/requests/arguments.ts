/** Evaluates the arguments of a call of the API, once and in order, and holds their values. */
import type { types as t } from '@babel/core';
import { factsOf, obstacleAt } from '../analysis/functions';
import { memberName } from '../analysis/members';
import { isConstant } from '../analysis/scope';
import { Misuse, type Miss } from '../diagnostics/catalogue';
import { WHY } from '../diagnostics/causes';
import { methodAt } from '../evaluate/proofs/patches';
import { isFault, type Blame } from '../evaluate/state/blame';
import type { Context } from '../evaluate/state/context';
import { outerEnv } from '../evaluate/state/environment';
import { markFixed } from '../evaluate/state/objects';
import { hold } from '../evaluate/state/operands';
import { Abandon } from '../evaluate/state/plan';
import { isPlain } from '../evaluate/state/questions';
import type { Surroundings } from '../evaluate/state/surroundings';
import { blameOf, isClass, type ObjectValue, type Result, type Value } from '../evaluate/state/values';
import { evaluate } from '../evaluate/walk/expressions';
import { evaluateItem } from '../evaluate/walk/expressions/literals';
import { functionValue } from '../evaluate/walk/functions/closures';
import type { Template } from '../evaluate/walk/functions/variant';
import { whyClassUnknown } from '../evaluate/walk/misses/classes';
import { prototypeMemberCode } from '../evaluate/walk/objects/members';
import { requirementOf } from '../modules/commonjs';
import * as b from '../residual/build';
import { note } from '../residual/notes';
import { isMember, paramsOf, unwrap, withoutDefault } from '../syntax/shapes';
import { someNode, walk } from '../syntax/tree';
import type { ApiUses } from './find';
import type { Site } from './site';

export interface Argument extends Result {
  source: t.Node;
}

export function readTemplate(ctx: Context, site: Site): Template {
  const [source] = site.call.arguments;
  if (!source) throw new Misuse({ code: 'no-template' });
  if (source.type === 'SpreadElement') throw new Abandon({ code: 'indirect-use', node: source });
  walk(site.call, (node) => {
    const obstacle = obstacleAt(node, site.analysis);
    if (obstacle) throw new Abandon(obstacle);
  });
  const { value, code } = hold(
    ctx,
    readMethod(ctx, site, unwrap(source)) ?? evaluate(ctx, source, outerEnv(site.scope)),
    'template',
  );
  if (
    (value.kind === 'object' && !isClass(value)) ||
    value.kind === 'namespace' ||
    isPlain(value) ||
    /^(RegExp|Array|Object)(Literal|Expression)$/.test(unwrap(source).type)
  ) {
    throw new Misuse({ code: 'not-a-function', node: source });
  }
  if (value.kind !== 'function') throw new Abandon(whyNotVisible(ctx, site, source, blameOf(value)));
  const { obstacle, usesSuper } = factsOf(value.node, value.env.scope.analysis);
  if (obstacle) throw new Abandon(obstacle);
  const isPrivate = (node: t.Node): boolean =>
    node.type === 'PrivateName' &&
    !value.env.scope.analysis.contains(value.node, value.env.scope.analysis.bindings.get(node)?.scope.node ?? node);
  if ('key' in value.node && (usesSuper || someNode(value.node, isPrivate)))
    throw new Abandon({ code: 'unsupported-syntax', node: source, ...WHY.tied });
  return { fn: value, code };
}

/** A method is looked up once, at the call, so it can be a template though its class is not known from then on. */
function readMethod(ctx: Context, site: Site, source: t.Node): Result | undefined {
  const found = methodAt(source, ctx.moment, ctx.constants.surroundings);
  if (!found || isClass(ctx.constants.read(ctx, found.binding).value)) return undefined;
  const { binding, method, isStatic } = found;
  const type = b.mention(ctx.request.variableFor(binding.name, binding), true);
  const key = memberName(source) ?? '';
  return {
    value: { ...functionValue(ctx, method, outerEnv(site.analysis.root)), sealed: true },
    code: isStatic ? note(b.member(type, key), { pure: true }) : prototypeMemberCode(type, key),
  };
}

function rootOf(source: t.Node): t.Node {
  const node = unwrap(source);
  return isMember(node) ? rootOf(node.object) : node;
}

/** A list that is unknown because its file is not read has a better remedy than the usual one. */
export function withImportRemedy(miss: Miss, { analysis }: Site, { modules }: Surroundings): Miss {
  const binding = miss.code === 'unknown-list' && miss.node ? analysis.bindings.get(rootOf(miss.node)) : undefined;
  return binding?.kind === 'import' ? { ...miss, remedy: modules.whyNotImported(binding).remedy } : miss;
}

function whyNotVisible(ctx: Context, { analysis }: Site, source: t.Node, blame: Blame | undefined): Miss {
  const miss: Miss = { code: 'template-not-visible', node: source };
  const root = rootOf(source);
  const binding = analysis.bindings.get(root);
  if (binding && (binding.kind === 'import' || requirementOf(binding)))
    return { ...miss, ...ctx.constants.surroundings.modules.whyNotImported(binding) };
  if (blame?.code === 'changeable-data')
    return {
      ...miss,
      cause: blame.cause,
      data: blame.root,
      detail: 'is a member of an object that may be changed',
      remedy: blame.remedy,
    };
  if (blame?.whyUnread) return { ...miss, ...blame.whyUnread() };
  if (blame?.type) return { ...miss, ...whyClassUnknown(ctx, blame.type, 'belongs to a class') };
  if (isFault(blame) && blame.detail && blame.code !== 'unknown-flag')
    return { ...miss, cause: blame.cause, remedy: blame.remedy };
  if (!binding || root !== unwrap(source)) return miss;
  if (binding.writes.length > 0) return { ...miss, cause: binding.writes[0], detail: 'is assigned again' };
  if (binding.scope.watched && !isConstant(binding)) return { code: 'dynamic-scope', node: binding.scope.watched };
  if (binding.kind === 'param') return { ...miss, detail: 'is a parameter' };
  return ctx.constants.read(ctx, binding).isReady
    ? miss
    : { ...miss, detail: 'may not be initialized when the call runs' };
}

/** The arguments after the template. A gap is `__`. */
export function readArguments(ctx: Context, site: Site, uses: ApiUses, template: Template): (Argument | undefined)[] {
  const env = outerEnv(site.scope);
  const params = site.kind === 'specialize' ? paramsOf(template.fn.node) : [];
  const args: (Argument | undefined)[] = [];
  for (const source of site.call.arguments.slice(1)) {
    if (site.kind === 'specialize' && uses.placeholders.has(unwrap(source))) {
      args.push(undefined);
      continue;
    }
    for (const item of evaluateItem(ctx, source, env, 'held')) {
      const mayBePlaceholder = item.value.kind === 'unknown' && !item.value.type && uses.leaksPlaceholder;
      if (item.spread || mayBePlaceholder) throw new Abandon({ code: 'indirect-use', node: source });
      const { value, code } = hold(ctx, item, nameFor(params[args.length]));
      if (value.kind === 'object' && ctx.plan.escaping.size > 0) trustIfUnchanged(ctx, site, source, value);
      args.push({ value: markFixed(ctx, { value }, source), code, source });
    }
  }
  while (args.length > 0 && !args.at(-1)) args.pop();
  return args;
}

function nameFor(param: t.Node | undefined): string {
  const target = param && withoutDefault(param);
  return target?.type === 'Identifier' ? target.name : 'flags';
}

/**
 * The evaluator loses sight of `kernel[i]` for an unknown `i`, and must then fear the worst of every row.
 * Following the argument through the template's source may still show that nothing changes it.
 */
function trustIfUnchanged(ctx: Context, site: Site, source: t.Node, object: ObjectValue): void {
  const copies = new Map<ObjectValue, ObjectValue>();
  const copy = (value: Value, node: t.Node | undefined): Value => {
    if (value.kind !== 'object' || !node || value.site !== unwrap(node))
      return value.kind === 'object' ? { ...value, sealed: true } : value;
    const shape = value.shape.map((member) => ({ value: copy(member.value, member.source) }));
    const fresh = { ...value, shape, escaped: undefined, volatile: undefined };
    copies.set(value, fresh);
    return fresh;
  };
  ctx.constants.proofs.findChangesAt(site.analysis, source, copy(object, source) as ObjectValue);
  for (const [original, { escaped, volatile }] of copies) if (!escaped && !volatile) original.immutable = true;
}
