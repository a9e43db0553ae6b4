/** What can get at a top-level name before some later piece of top-level code runs, in the files that have been read. */
import type { types as t } from '@babel/core';
import { isFunction, isWrapper, targetsOf } from '../syntax/shapes';
import type { Definition } from './definitions';
import type { Analysis, Binding } from './scope';
import type { Moment } from './timing';

export interface EarlyUses {
  /** The names whose declarations run first, and mention it or something that does. */
  users: Binding[];
  /** A mention in any other code that can run first. */
  obstacle?: t.Node;
}

interface Question {
  moment: Moment;
  mentionsOf(binding: Binding): Definition[];
  isApiCall(node: t.Node): boolean;
  /** For a mention of the name itself. */
  isHarmless(use: Definition): boolean;
}

export function earlyUsesOf(first: Binding, { moment, mentionsOf, isApiCall, isHarmless }: Question): EarlyUses {
  const { analysis: home, node: now } = moment;
  const isAtTop = home.scopeAround(now).owner === home.root;
  const names = new Set([first]);
  const users = new Set<Binding>();
  for (const name of names) {
    if (name.scope.parent || name.scope.watched) return { users: [], obstacle: name.declarations[0] };
    const own = name.references.map((node) => ({ node, analysis: name.scope.analysis }));
    for (const use of [...own, ...(name.exported ? mentionsOf(name) : [])]) {
      const { node, analysis } = use;
      const { parent } = analysis.usage(node);
      const step = stepOf(node, analysis);
      const isLater =
        analysis === home && isAtTop && step.type !== 'FunctionDeclaration' && isAfter(step, stepOf(now, home), home);
      if (
        isLater ||
        parent.type.startsWith('Export') ||
        (analysis === home && home.contains(now, node)) ||
        (name === first && isHarmless(use))
      )
        continue;

      const ids =
        step.type === 'VariableDeclarator'
          ? targetsOf(step.id)
          : /^(Class|Function)Declaration$/.test(step.type) && 'id' in step && step.id
            ? [step.id]
            : undefined;
      const isVariant = step.type === 'VariableDeclarator' && !!step.init && isApiCall(step.init);
      if (!ids?.length || (isVariant && !isOnlyPassed(node, analysis, isApiCall))) return { users: [], obstacle: node };
      for (const id of ids) {
        const user = analysis.root.bindings.get(id.type === 'Identifier' ? id.name : '');
        if (!user) return { users: [], obstacle: node };
        names.add(user);
        if (!isVariant && user !== first && step.type !== 'FunctionDeclaration') users.add(user);
      }
    }
  }
  return { users: [...users] };
}

/** Whether evaluating the arguments of the call of the API that a mention is in does no more than pass it on. */
function isOnlyPassed(node: t.Node, analysis: Analysis, isApiCall: (node: t.Node) => boolean): boolean {
  let [at, isPassed] = [node, true];
  for (
    let parent = analysis.parents.get(at);
    parent && parent.type !== 'Program';
    at = parent, parent = analysis.parents.get(at)
  ) {
    const isRun = parent.type === 'VariableDeclarator' && analysis.scopeAround(parent).owner === analysis.root;
    if (isRun) break;
    if (isFunction(parent)) isPassed = true;
    else
      isPassed &&=
        isApiCall(parent) ||
        isWrapper(parent) ||
        /^((Array|Object|Member)Expression|ObjectProperty)$/.test(parent.type);
  }
  return isPassed;
}

/** The top-level declarator, or else statement, that a node is in. */
function stepOf(node: t.Node, { parents, program }: Analysis): t.Node {
  const path = [node];
  for (let at = parents.get(node); at && at !== program; at = parents.get(at)) path.push(at);
  return path.findLast(({ type }) => !/^(VariableDeclaration|Export(Named|Default)Declaration)$/.test(type)) ?? node;
}

function isAfter(step: t.Node, other: t.Node, analysis: Analysis): boolean {
  const { parents, program } = analysis;
  const indexOf = (node: t.Node): number =>
    parents.get(node) === program ? program.body.indexOf(node as t.Statement) : indexOf(parents.get(node) as t.Node);
  return indexOf(step) > indexOf(other);
}
