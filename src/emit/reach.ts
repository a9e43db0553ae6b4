/** Makes sure that every name in the finished code means, at its place, what it meant in the source. */
import type { types as t } from '@babel/core';
import type { FileState, Remote } from '../calls/compile-call';
import type { Outcome, Variant } from '../calls/requests';
import type { Site } from '../calls/site';
import { Abandon, Restart, type Context } from '../evaluate/context';
import type { Links } from '../modules/linker';
import { noteOf } from '../syntax/residual';
import { someNode } from '../syntax/tree';
import type { Hygiene, Mention } from './hygiene';
import { toBindable } from './names';

interface Draft {
  ctx: Context;
  site: Site;
  outcome: Outcome;
  file: FileState;
  root: t.BlockStatement;
  remote: Remote | undefined;
  /** The part of `root` that will stand at `remote`. */
  maker: t.Node | undefined;
}

/** Names the variables and links the foreign ones. If one is out of reach, changes the plan or gives up. */
export function bindNames(
  { ctx, site, outcome, file, root, remote, maker }: Draft,
  hygiene: Hygiene,
  isHoisted: boolean,
): Links {
  const links = file.linker.link(ctx, hygiene.free, file.taken);
  const hidden = hygiene.free.filter(({ variable, scope }) => {
    if (links.linked.has(variable)) return false;
    const around = maker && remote && scope.isIn(maker) ? remote.scope : site.scope;
    return (variable.kind !== 'global' && !variable.binding) || around.lookup(variable.name) !== variable.binding;
  });
  // Inside a function of their own, held values need no special names.
  const prefix = isHoisted ? toBindable(site.name || ctx.prefix, '').replace(/^_$/, '') : '';
  hygiene.assignNames(prefix, isHoisted ? file.taken : new Set(), jsxFactoriesIn(root, site, outcome, remote));
  checkSelfCalls(ctx, outcome, hygiene);
  reject(ctx, [...hygiene.unreachable, ...hidden], file);
  return links;
}

/** The names that JSX in the code will call. They must mean at its new place what they mean at the template. */
function jsxFactoriesIn(
  root: t.Node,
  { analysis, scope }: Site,
  { template }: Outcome,
  remote: Remote | undefined,
): ReadonlySet<string> {
  if (!analysis.hasJsx || !someNode(root, ({ type }) => type.startsWith('JSX'))) return new Set();
  const { env, node } = template.fn;
  for (const name of env.scope.analysis === analysis ? analysis.jsxFactories : []) {
    if ((remote?.scope ?? scope).lookup(name) !== env.scope.lookup(name))
      throw new Abandon({ code: 'out-of-reach', node, name });
  }
  return analysis.jsxFactories;
}

/** A variant's own name can clash with one that it uses, and its helpers cannot see it. */
function checkSelfCalls(ctx: Context, { variants }: Outcome, { unreachable }: Hygiene): void {
  const fails = ({ node, self, name }: Variant): boolean =>
    (node.type === 'FunctionExpression' && !!node.id && self?.name !== name) ||
    unreachable.some(({ variable }) => variable === self);
  if (!variants.some(fails)) return;
  ctx.plan.namelessVariants = true;
  throw new Restart();
}

/** Code that cannot reach a variable must not have been moved there. */
function reject(ctx: Context, mentions: readonly Mention[], { linker }: FileState): void {
  const { neverInline } = ctx.plan;
  const before = neverInline.size;
  for (const { node } of mentions) {
    const { blame } = noteOf(node);
    if (blame) neverInline.add(blame);
  }
  if (neverInline.size > before) throw new Restart();
  const [first] = mentions;
  if (first)
    throw new Abandon({
      code: 'out-of-reach',
      node: first.node,
      name: first.variable.binding?.name ?? first.variable.name,
      ...linker.explain(first.variable),
    });
}
