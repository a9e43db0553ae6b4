/**
 * Where the call's scope would change what the template's names mean, its variants are made beside the template.
 *
 *     function makeStep(logger) { return function step(x) { ... }; }   ...   makeStep(logger)
 */
import type { types as t } from '@babel/core';
import type { Template } from '../evaluate/walk/functions/variant';
import type { Site } from '../requests/site';
import * as b from '../residual/build';
import { capitalize, toBindable, uniqueName } from '../residual/names';
import { at } from '../residual/notes';
import { declaredBy } from '../residual/tidy/usage';
import { statementsOf } from '../syntax/shapes';
import type { Compiled, Draft, Remote } from './draft';
import type { Hygiene } from './hygiene';

/** Takes the variants out into a function of the values that the call holds, and calls that instead. */
export function cutFactory({ root, maker, remote, site, outcome, file }: Draft, hygiene: Hygiene): Compiled['factory'] {
  if (!maker || !remote) return undefined;
  const { taken } = file;
  const held = new Set(root.body.flatMap(declaredBy));
  const inside = hygiene.mentions.filter(({ scope }) => scope.isIn(maker));
  const names = [...new Set(inside.filter(({ variable }) => held.has(variable)).map(({ variable }) => variable.name))];
  const base = `make${capitalize(toBindable(site.name || outcome.templateName, 'variant'))}`;
  const name = uniqueName(base, (item) => !taken.has(item) && !hygiene.outermostNames().has(item));
  taken.add(name);
  (root.body.at(-1) as t.ReturnStatement).argument = b.call(b.name(name), names.map(b.name));
  maker.params = names.map(b.name);
  const isLexical = hygiene.free.some(
    ({ scope, variable }) => variable.binding?.kind === 'context' && scope.isIn(maker),
  );
  const declaration: t.Statement = isLexical
    ? b.declaration('const', b.name(name), maker)
    : { ...b.namedFunc(b.name(name), names.map(b.name)), body: maker.body as t.BlockStatement };
  return { declaration: at(outcome.template.fn.node, declaration), before: remote.statement };
}

/** The place of a template's declaration, where its names mean what they mean in the template. */
export function besideTemplate({ fn }: Template, site: Site): Remote | undefined {
  const { analysis } = site;
  const isForeign = fn.env.scope.analysis !== analysis;
  let statement = analysis.statementAround(isForeign ? site.call : fn.node);
  while (isForeign && analysis.parents.get(statement) !== analysis.program)
    statement = analysis.statementAround(analysis.parents.get(statement) as t.Node);
  const scope = analysis.scopeAround(statement);
  const holder = analysis.parents.get(statement) as t.Node;
  const isAround = site.scope.isWithin(scope) && statementsOf(holder) && holder.type !== 'SwitchCase';
  return isAround && scope !== site.scope ? { statement, scope } : undefined;
}
