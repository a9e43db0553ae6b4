/**
 * Where the call's scope would change what the template's names mean, its variants are made beside the template.
 *
 *     function makeStep(logger) { return function step(x) { ... }; }   ...   makeStep(logger)
 */
import type { types as t } from '@babel/core';
import type { Remote } from '../pipeline/steps';
import type { Outcome } from '../requests/requests';
import type { Site } from '../requests/site';
import * as b from '../residual/build';
import { capitalize, toBindable } from '../residual/names';
import { at } from '../residual/notes';
import { declaredBy } from '../residual/tidy/usage';
import type { Finished } from './assemble';
import type { Hygiene } from './hygiene';

/** Takes the variants out into a function of the values that the call holds, and calls that instead. */
export function cutFactory(
  root: t.BlockStatement,
  maker: t.ArrowFunctionExpression,
  hygiene: Hygiene,
  site: Site,
  outcome: Outcome,
  remote: Remote,
  taken: Set<string>,
): Finished['factory'] {
  const held = new Set(root.body.flatMap(declaredBy));
  const inside = hygiene.mentions.filter(({ scope }) => scope.isIn(maker));
  const names = [...new Set(inside.filter(({ variable }) => held.has(variable)).map(({ variable }) => variable.name))];
  const base = `make${capitalize(toBindable(site.name || outcome.templateName, 'variant'))}`;
  let name = base;
  for (let n = 2; taken.has(name) || hygiene.outermostNames().has(name); n++) name = base + n;
  taken.add(name);
  (root.body.at(-1) as t.ReturnStatement).argument = b.call(b.name(name), names.map(b.name));
  maker.params = names.map(b.name);
  const isLexical = hygiene.free.some(
    ({ scope, variable }) => variable.binding?.kind === 'context' && scope.isIn(maker),
  );
  const declaration: t.Statement = isLexical
    ? b.declaration('const', b.name(name), maker)
    : {
        ...b.func(names.map(b.name), []),
        type: 'FunctionDeclaration',
        id: b.name(name),
        body: maker.body as t.BlockStatement,
      };
  return { declaration: at(outcome.template.fn.node, declaration), before: remote.statement };
}
