/** Compiles one call of the API: evaluate, tidy, name. The user's tree is not touched until the result is placed. */
import type { types as t } from '@babel/core';
import { factsOf } from '../analysis/functions';
import type { Scope } from '../analysis/scope';
import type { Miss } from '../diagnostics/catalogue';
import { finish, type Finished } from '../emit/assemble';
import type { Linker } from '../emit/linker';
import { Abandon, Context } from '../evaluate/state/context';
import { settle } from '../evaluate/state/plan';
import type { Constants } from '../evaluate/walk/bindings/constants';
import type { Template } from '../evaluate/walk/functions/variant';
import { carry } from '../requests/carry';
import type { ApiUses } from '../requests/find';
import { evaluateRequest, type Outcome } from '../requests/requests';
import type { Site } from '../requests/site';
import { findTypos } from '../requests/typos';
import { statementsOf } from '../syntax/shapes';

export interface FileState {
  uses: ApiUses;
  constants: Constants;
  linker: Linker;
  /** Names that new declarations must not take. */
  taken: Set<string>;
}

/** Nothing in it leads back to the evaluation, which can then be freed while the file's other calls are compiled. */
export interface Compiled extends Finished, Pick<Outcome, 'templateName' | 'isSplit'> {
  template: t.Function;
  misses: Miss[];
}

/** Where a variant's code goes if it cannot stand at the call: before this statement, in this scope. */
export interface Remote {
  statement: t.Statement;
  scope: Scope;
}

/** `onTemplate` learns the template's name, for diagnostics. */
export function compileCall(site: Site, file: FileState, onTemplate: (name: string) => void): Compiled | Abandon {
  let template: Template | undefined;
  const compileAt = (remote: Remote | undefined): Compiled | Abandon => {
    let finished: Finished | undefined;
    const settled = settle(
      (plan) => {
        const ctx = new Context(file.constants, file.constants.surroundings.limits, plan, {
          analysis: site.analysis,
          node: site.call,
          deferred: false,
        });
        Object.assign(ctx, {
          isRequest: true,
          remote: remote !== undefined,
          homeIsStrict: (remote ?? site).scope.strict,
        });
        const outcome = evaluateRequest(ctx, site, file.uses, (found, name) => {
          template = found;
          onTemplate(name);
          const { scope, dependsOnMode } = factsOf(found.fn.node, found.fn.env.scope.analysis);
          if (ctx.homeIsStrict && !scope.strict && dependsOnMode)
            throw new Abandon({ code: 'out-of-reach', node: found.fn.node, name: 'sloppy mode' });
        });
        carry(ctx);
        return { ctx, outcome };
      },
      ({ ctx, outcome }) => (finished = finish(ctx, site, outcome, remote, file)),
    );
    if (settled instanceof Abandon) return settled;
    const { ctx, outcome } = settled;
    return Object.assign(finished as Finished, {
      template: outcome.template.fn.node,
      templateName: outcome.templateName,
      isSplit: outcome.isSplit,
      misses: [...ctx.plan.misses, ...ctx.misses, ...findTypos(ctx, outcome.template)],
    });
  };
  const here = compileAt(undefined);
  const remote =
    here instanceof Abandon && here.miss?.code === 'out-of-reach' && template && besideTemplate(template, site);
  const there = remote ? compileAt(remote) : here;
  return there instanceof Abandon ? here : there;
}

/** The place of a template's declaration, where its names mean what they mean in the template. */
function besideTemplate({ fn }: Template, site: Site): Remote | undefined {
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
