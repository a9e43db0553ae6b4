/** The steps that put a call's code together, and give it the form in which it can stand in the file. */
import type { types as t } from '@babel/core';
import type { Binding } from '../analysis/scope';
import { Abandon, Restart } from '../evaluate/state/plan';
import { findLeftovers } from '../requests/leftovers';
import type { Outcome, Variant } from '../requests/requests';
import { findTypos } from '../requests/typos';
import * as b from '../residual/build';
import { isMovable, isPure } from '../residual/effects';
import { capitalize, isBindable } from '../residual/names';
import { homeOf, note, noteOf, variableOf } from '../residual/notes';
import { isFunction } from '../syntax/shapes';
import { someNode, walk } from '../syntax/tree';
import { buildChooser, nameVariants } from './chooser';
import type { Compiled, Draft } from './draft';
import { cutFactory } from './factory';
import { nameInSourceMap } from './function-names';
import type { Hygiene, Mention } from './hygiene';
import { toPlainSyntax } from './plain-syntax';
import { canHoist, wrap } from './prelude';
import { shareFunctions } from './share';

export function assemble(call: Omit<Draft, 'root' | 'home' | 'maker'>): Draft {
  const { request, siteBlock } = call.ctx;
  request.retireHelpers();
  const home = [...request.home];
  for (const { declaration, block } of request.retired) {
    if (block) homeOf(block).statements.unshift(declaration);
    else home.push(declaration);
  }
  home.push(b.returns(call.outcome.result));
  const maker = call.remote && b.arrow([], home);
  const root = b.block([...siteBlock.statements, ...(maker ? [b.returns(maker)] : home)]);
  return { root, home: maker ? home : root.body, maker, ...call };
}

/** A function that never escapes can still be part of a literal that stays, and then needs its body. */
export function checkComplete({ ctx, root, home }: Draft): void {
  // An argument of the call is sure to throw.
  const returns = (last?: t.Statement): boolean => last?.type === 'ReturnStatement' && !!last.argument;
  if (!returns(home.at(-1)) || !returns(root.body.at(-1))) throw new Abandon({ code: 'indirect-use' });
  const before = ctx.plan.eager.size;
  walk(root, (node) => {
    const { hole } = noteOf(node);
    if (hole) ctx.plan.eager.add(hole);
    if (hole && ctx.plan.eager.size === before) throw new Error('a function was left without a body');
  });
  if (ctx.plan.eager.size > before) throw new Restart();
}

/** Merges equal functions and, for `select`, builds the chooser. */
export function shareAndChoose({ ctx, site, outcome, root, home }: Draft): void {
  const merged = site.kind === 'each' ? undefined : shareFunctions(home, root);
  if (!outcome.selection) return;
  const { flags, combinations } = outcome.selection;
  for (const item of combinations) item.variable = merged?.get(item.variable) ?? item.variable;
  nameVariants(outcome.templateName, flags, combinations);
  const { chooser, support } = buildChooser(flags, combinations, (name) => b.mention(ctx.request.variableFor(name)));
  const name = site.name || `choose${capitalize(ctx.request.prefix)}`;
  (home.at(-1) as t.ReturnStatement).argument = note(chooser, { name, isVariant: true });
  home.splice(-1, 0, ...support);
}

export interface Placement {
  /** The call's own statements go before the one that holds it. */
  isHoisted: boolean;
  /** The names that the outermost functions will infer from where they are put. */
  inferred: Map<t.Node, string | undefined>;
}

export function choosePlacement({ site, outcome, remote, root, home }: Draft): Placement {
  const isHoisted = canHoist(site, root.body.slice(0, -1).every(isInert));
  const inferred: Placement['inferred'] = new Map();
  if (!remote && (isHoisted || root.body.length === 1)) {
    if (!outcome.isSplit) inferred.set((home.at(-1) as t.ReturnStatement).argument as t.Node, site.inferred);
    else for (const { node, name } of outcome.variants) inferred.set(node, site.parts?.names.get(name)?.name);
  }
  if (!outcome.selection) for (const variant of outcome.variants) shapeVariant(variant, inferred);
  return { isHoisted, inferred };
}

/** Wraps what cannot be hoisted, and makes plain syntax of it all. */
export function toCompiled(draft: Draft, { isHoisted }: Placement, hygiene: Hygiene, reused: Binding[]): Compiled {
  const { ctx, site, outcome, file, root, home, maker } = draft;
  const variants = describeVariants(outcome);
  const leftovers = findLeftovers(ctx, root);
  const factory = cutFactory(draft, hygiene);
  const prelude = root.body.slice(0, -1);
  const result = root.body.at(-1) as t.ReturnStatement;
  const isWrapped = !isHoisted && prelude.length > 0;
  if (isWrapped) result.argument = wrap(prelude, result.argument as t.Expression, prelude.every(isInert));
  const whole = b.block([
    ...(isWrapped ? [] : prelude),
    b.returns(result.argument ?? null),
    ...(factory ? [factory.declaration] : []),
  ]);
  const support = [...prelude, ...(maker ? home.slice(0, -1) : [])].filter(
    (item) => !variants.some(({ node }) => node === item),
  );
  for (const { node, name } of variants) nameInSourceMap(node, name);
  for (const item of support) if (item.type === 'FunctionDeclaration' && item.id) nameInSourceMap(item, item.id.name);
  toPlainSyntax(whole, site.call, (name) => !!site.scope.lookup(name) || hygiene.declares(name), file.uses.quote);

  const end = whole.body.findIndex(({ type }) => type === 'ReturnStatement');
  return {
    template: outcome.template.fn.node,
    templateName: outcome.templateName,
    isSplit: outcome.isSplit,
    misses: [...ctx.plan.misses, ...ctx.journal.misses, ...leftovers, ...findTypos(ctx, outcome.template)],
    decisions: ctx.journal.decisions,
    exposures: ctx.journal.exposures,
    steps: ctx.budget.steps,
    prelude: whole.body.slice(0, end),
    expression: (whole.body[end] as t.ReturnStatement).argument as t.Expression,
    factory,
    variants,
    support,
    mentions: new Set([...reused, ...hygiene.free.filter(isUse).flatMap(({ variable }) => variable.binding ?? [])]),
  };
}

/** TypeScript drops an import that only might be the JSX factory, so that must not count as keeping its module loaded. */
function isUse({ node, parent, variable }: Mention): boolean {
  return !(variable.binding?.kind === 'import' && node.type === 'Identifier' && parent.type.startsWith('JSXOpening'));
}

function isInert(statement: t.Statement): boolean {
  if (statement.type !== 'VariableDeclaration') return statement.type === 'FunctionDeclaration';
  return statement.declarations.every(
    ({ id, init }) =>
      id.type === 'Identifier' &&
      (!init || isMovable(init) || (isPure(init) && init.type === 'CallExpression' && init.arguments.every(isMovable))),
  );
}

/** A variant that calls itself, or cannot infer its name, is a function with a name of its own. */
function shapeVariant({ node, self, name, isLexical }: Variant, placed: Placement['inferred']): void {
  const callsItself = self && someNode(node, (item) => variableOf(item) === self);
  const needsName = placed.has(node) ? (placed.get(node) ?? name) !== name : placed.size === 0;
  if (!callsItself && (isLexical || !needsName || !isBindable(name))) return;
  Object.assign(node, {
    type: 'FunctionExpression',
    expression: undefined,
    id: callsItself ? note(b.name(name), { variable: self }) : null,
  });
}

function describeVariants(outcome: Outcome): Compiled['variants'] {
  const distinct = new Map<object, Compiled['variants'][number]>();
  for (const [i, variant] of outcome.variants.entries()) {
    const variable = outcome.selection?.combinations[i]?.variable;
    const entry = distinct.get(variable ?? variant) ?? {
      name: variable?.name ?? variant.name,
      node: functionIn(variant.node),
      flags: [],
    };
    entry.flags.push(variant.flags);
    distinct.set(variable ?? variant, entry);
  }
  return [...distinct.values()];
}

/** Restoring a name may have turned the node into an expression around the function. */
function functionIn(root: t.Node): t.Function {
  let found: t.Function | undefined;
  walk(root, (node) => !(found ??= isFunction(node) ? node : undefined));
  return found as t.Function;
}
