/** Makes sure that every name in the finished code means, at its place, what it meant in the source. */
import type { types as t } from '@babel/core';
import type { Scope } from '../analysis/scope';
import { WHY } from '../diagnostics/causes';
import { asCallee } from '../evaluate/state/calls';
import type { Context } from '../evaluate/state/context';
import { Restart } from '../evaluate/state/plan';
import { giveUpCopies } from '../requests/carry';
import type { Outcome, Variant } from '../requests/requests';
import * as b from '../residual/build';
import { toBindable } from '../residual/names';
import { at, noteOf, type Variable } from '../residual/notes';
import { hasUseStrict, isFunction, isReceiver } from '../syntax/shapes';
import { become } from '../syntax/tree';
import type { Draft, FileState } from './draft';
import type { Hygiene, Mention } from './hygiene';
import type { Links } from './linker';

/** Names the variables and links the foreign ones. If one is out of reach, changes the plan or gives up. */
export function bindNames(
  { ctx, site, outcome, file, remote, maker }: Draft,
  hygiene: Hygiene,
  isHoisted: boolean,
): Links {
  const links = file.linker.link(ctx, hygiene, file.taken);
  const hidden = hygiene.free.filter(({ variable, scope }) => {
    if (links.linked.has(variable)) return false;
    const around = maker && remote && scope.isIn(maker) ? remote.scope : site.scope;
    return around.lookup(variable.name) !== variable.binding || isReserved(variable.name, scope.nodes(), around);
  });
  // Inside a function of their own, held values need no special names.
  const prefix = isHoisted ? toBindable(site.name || ctx.request.prefix, '').replace(/^_$/, '') : '';
  const isBarred = (name: string, { binding }: Variable): boolean => {
    const outer = site.analysis.root.bindings.get(name);
    // Babel does not see that an enum hides an import, and would keep the import of a type.
    if (binding?.kind === 'enum' && outer?.kind === 'import') return true;
    // JSX mentions the factories that this file's own locals could hide. Code from other files brings more locals.
    return hygiene.hasJsx && !!outer?.mayBeJsxFactory && !site.analysis.jsxFactories.has(name);
  };
  hygiene.assignNames(prefix, isHoisted ? file.taken : new Set(), isBarred);
  checkSelfCalls(ctx, outcome, hygiene);
  reject(ctx, [...hygiene.unreachable, ...hidden], file);
  for (const { node, parent, variable } of hygiene.free) {
    if (!links.cells.has(variable)) continue;
    const member = at(node, b.member(b.name(variable.name), 'value'));
    become(node, isReceiver(node, parent) ? asCallee(member) : member);
  }
  return links;
}

/** Sloppy code may call a variable `package`, `yield` or `await`, but not all code can mention it. */
function isReserved(name: string, inside: readonly t.Node[], around: Scope): boolean {
  if (!/^(await|implements|interface|let|package|private|protected|public|static|yield)$/.test(name)) return false;
  const nodes = [...inside, around.owner.node];
  if (name === 'await') return nodes.some((node) => (isFunction(node) ? node.async : node.type === 'StaticBlock'));
  const isStrict = (node: t.Node): boolean =>
    node.type === 'ClassExpression' || (isFunction(node) && hasUseStrict(node.body));
  return (
    around.strict || nodes.some((node) => isStrict(node) || (name === 'yield' && isFunction(node) && node.generator))
  );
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
    const { movedBy } = noteOf(node);
    if (movedBy) neverInline.add(movedBy);
  }
  if (neverInline.size > before) throw new Restart();
  const [first] = mentions;
  if (!first) return;
  const { node, variable } = first;
  const earlier = variable.binding && ctx.plan.uncarried.get(variable.binding);
  const name = variable.binding?.name ?? variable.name;
  const home = variable.binding?.scope;
  const isOfMaker = !!home?.parent && variable.binding?.kind !== 'self' && !ctx.request.homeScope.isWithin(home);
  const why = isOfMaker ? WHY.maker : linker.explain(variable);
  throw giveUpCopies(ctx, earlier ?? { code: 'out-of-reach', node, name, ...why });
}

/** From here on the call is sure to be compiled, so the file's other calls must keep clear of its names. */
export function claimNames({ file }: Draft, hygiene: Hygiene, links: Links, isHoisted: boolean): void {
  if (isHoisted) for (const name of hygiene.outermostNames()) file.taken.add(name);
  links.commit();
  for (const { variable } of hygiene.free)
    if (variable.kind === 'global') file.constants.surroundings.lessons.globals.add(variable.name);
}
