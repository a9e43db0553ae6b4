/** From a settled evaluation to plain syntax. A fault found on the way changes the plan, and evaluation runs again. */
import type { types as t } from '@babel/core';
import type { Binding } from '../analysis/scope';
import { Abandon, Restart, type Context } from '../evaluate/state/context';
import type { FileState, Remote } from '../pipeline/steps';
import type { Outcome, Variant } from '../requests/requests';
import type { Site } from '../requests/site';
import * as b from '../residual/build';
import { isMovable, isPure } from '../residual/effects';
import { capitalize, isBindable } from '../residual/names';
import { homeOf, note, noteOf, variableOf, type Variable } from '../residual/notes';
import { tidy } from '../residual/tidy';
import { isFunction } from '../syntax/shapes';
import { someNode, walk } from '../syntax/tree';
import { bindNames } from './bind-names';
import { restoreBlocks } from './blocks';
import { buildChooser, nameVariants } from './chooser';
import { cutFactory } from './factory';
import { nameInSourceMap, restoreFunctionNames } from './function-names';
import { Hygiene } from './hygiene';
import { polish } from './plain-syntax';
import { canHoist, wrap } from './prelude';
import { shareFunctions } from './share';

export interface Finished {
  /** Statements that go before the one that holds the call. */
  prelude: t.Statement[];
  expression: t.Expression;
  /** A function that makes the variants, and the statement that it goes before. */
  factory?: { declaration: t.Statement; before: t.Statement };
  /** The distinct variants, each with the flags of every combination that it serves. */
  variants: { name: string; node: t.Function; flags: Variant['flags'][] }[];
  support: t.Statement[];
  /** The file's bindings that the new code mentions. */
  mentions: Set<Binding>;
}

export function finish(
  ctx: Context,
  site: Site,
  outcome: Outcome,
  remote: Remote | undefined,
  file: FileState,
): Finished {
  const { root, home, maker } = assemble(ctx, outcome, remote !== undefined);
  tidy(root);
  const result = home.at(-1);
  // An argument of the call is sure to throw.
  if (result?.type !== 'ReturnStatement' || !result.argument || root.body.at(-1)?.type !== 'ReturnStatement')
    throw new Abandon({ code: 'indirect-use' });
  fillSurvivingHoles(ctx, root);
  const declared = shareAndChoose(ctx, site, outcome, root, home, result);
  const prelude = (): t.Statement[] => root.body.slice(0, -1);
  const isHoisted = canHoist(site, prelude().every(isInert));
  const isPlaced = !remote && (isHoisted || root.body.length === 1);
  const placed = placements(site, outcome, result.argument, isPlaced);
  for (const variant of outcome.variants) shapeVariant(variant, placed, outcome.selection !== undefined);

  restoreBlocks(root);
  const hygiene = new Hygiene(root);
  const links = bindNames({ ctx, site, outcome, file, remote, maker }, hygiene, isHoisted);

  restoreFunctionNames(root, hygiene.mentions, placed);
  const variants = describeVariants(outcome, declared);
  const factory = maker && remote && cutFactory(root, maker, hygiene, site, outcome, remote, file.taken);
  const isQuiet = prelude().every(isInert);
  const expression = (root.body.at(-1) as t.ReturnStatement).argument as t.Expression;
  const wrapped = isHoisted || root.body.length === 1 ? undefined : wrap(prelude(), expression, isQuiet);
  const whole = b.block([
    ...(wrapped ? [] : prelude()),
    b.returns(wrapped ?? expression),
    ...(factory ? [factory.declaration] : []),
  ]);
  const support = [...prelude(), ...(maker ? home.slice(0, -1) : [])].filter(
    (item) => !variants.some(({ node }) => node === item),
  );
  for (const { node, name } of variants) nameInSourceMap(node, name);
  for (const item of support) if (item.type === 'FunctionDeclaration' && item.id) nameInSourceMap(item, item.id.name);
  polish(whole, site.call, (name) => site.scope.lookup(name) !== undefined || hygiene.declares(name), file.uses.quote);

  if (isHoisted) for (const name of hygiene.outermostNames()) file.taken.add(name);
  links.commit();
  for (const { variable } of hygiene.free)
    if (variable.kind === 'global') file.constants.surroundings.lessons.globals.add(variable.name);
  const mentions = new Set([...links.reused, ...hygiene.free.flatMap(({ variable }) => variable.binding ?? [])]);
  const end = whole.body.findIndex(({ type }) => type === 'ReturnStatement');
  return {
    prelude: whole.body.slice(0, end),
    expression: (whole.body[end] as t.ReturnStatement).argument as t.Expression,
    factory,
    variants,
    support,
    mentions,
  };
}

/** The call's own statements, then the helpers and the result, which are inside `maker` if they stand elsewhere. */
function assemble(
  ctx: Context,
  outcome: Outcome,
  isRemote: boolean,
): { root: t.BlockStatement; home: t.Statement[]; maker?: t.ArrowFunctionExpression } {
  ctx.retireHelpers();
  const home = [...ctx.home];
  for (const { declaration, block } of ctx.retired) {
    if (block) homeOf(block).statements.unshift(declaration);
    else home.push(declaration);
  }
  home.push(b.returns(outcome.result));
  if (!isRemote) {
    const root = b.block([...ctx.siteBlock.statements, ...home]);
    return { root, home: root.body };
  }
  const maker = b.arrow([], home);
  return { root: b.block([...ctx.siteBlock.statements, b.returns(maker)]), home, maker };
}

/** A function that never escapes can still be part of a literal that stays. */
function fillSurvivingHoles(ctx: Context, root: t.Node): void {
  const before = ctx.plan.eager.size;
  walk(root, (node) => {
    const { hole } = noteOf(node);
    if (hole) ctx.plan.eager.add(hole);
    if (hole && ctx.plan.eager.size === before) throw new Error('a function was left without a body');
  });
  if (ctx.plan.eager.size > before) throw new Restart();
}

/** Merges equal functions and, for `select`, builds the chooser. Gives the declaration of each combination. */
function shareAndChoose(
  ctx: Context,
  site: Site,
  outcome: Outcome,
  root: t.BlockStatement,
  home: t.Statement[],
  result: t.ReturnStatement,
): Map<Variant, Variable> {
  const merged = site.kind === 'each' ? undefined : shareFunctions(home, root);
  if (!outcome.selection) return new Map();
  const { flags, combinations } = outcome.selection;
  for (const item of combinations) item.variable = merged?.get(item.variable) ?? item.variable;
  nameVariants(outcome.templateName, flags, combinations);
  const global = (name: string): t.Expression => b.mention(ctx.constants.variableFor(ctx, name, undefined));
  const { chooser, support } = buildChooser(flags, combinations, global);
  result.argument = note(chooser, { name: site.name || `choose${capitalize(ctx.prefix)}`, isVariant: true });
  home.splice(-1, 0, ...support);
  return new Map(combinations.map(({ variant, variable }) => [variant, variable]));
}

function isInert(statement: t.Statement): boolean {
  if (statement.type !== 'VariableDeclaration') return statement.type === 'FunctionDeclaration';
  return statement.declarations.every(
    ({ id, init }) =>
      id.type === 'Identifier' &&
      (!init || isMovable(init) || (isPure(init) && init.type === 'CallExpression' && init.arguments.every(isMovable))),
  );
}

/** The names that the outermost functions will infer from where they are put. */
function placements(
  site: Site,
  outcome: Outcome,
  result: t.Expression,
  isPlaced: boolean,
): Map<t.Node, string | undefined> {
  if (!isPlaced) return new Map();
  if (!outcome.isSplit) return new Map([[result, site.inferred]]);
  return new Map(outcome.variants.map(({ node, name }) => [node, site.parts?.names.get(name)?.name]));
}

/** A variant that calls itself, or cannot infer its name, is a function with a name of its own. */
function shapeVariant(
  { node, self, name, isLexical }: Variant,
  placed: ReadonlyMap<t.Node, string | undefined>,
  isDeclared: boolean,
): void {
  if (isDeclared) return;
  const callsItself = self && someNode(node, (item) => variableOf(item) === self);
  const needsName = placed.has(node) ? (placed.get(node) ?? name) !== name : placed.size === 0;
  if (!callsItself && (isLexical || !needsName || !isBindable(name))) return;
  Object.assign(node, {
    type: 'FunctionExpression',
    expression: undefined,
    id: callsItself ? note(b.name(name), { variable: self }) : null,
  });
}

function describeVariants(outcome: Outcome, declared: ReadonlyMap<Variant, Variable>): Finished['variants'] {
  const distinct = new Map<object, Finished['variants'][number]>();
  for (const variant of outcome.variants) {
    const variable = declared.get(variant);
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
