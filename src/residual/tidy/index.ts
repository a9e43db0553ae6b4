/** Makes residual code read as if it had been written that way. Every rewrite keeps the order of effects. */
import type { types as t } from '@babel/core';
import * as b from '../build';
import { addComments, note, noteOf, type Variable } from '../notes';
import { removeDeadCode } from './dead-code';
import { forwardValues } from './forwarding';
import { concatenateJoins } from './joins';
import { splitObjects } from './members';
import { Simplifier } from './simplify';
import { flattenStrings } from './strings';
import { asAssignment, Usages } from './usage';

const MAX_ROUNDS = 10;
const MAX_SPLITS = 3;

/** Tidies code whose variables nothing outside it can mention. */
export function tidy(root: t.BlockStatement): void {
  let usages = simplify(root, true);
  let isChanged = concatenateJoins(root, usages);
  // What was a member may be an object in its turn.
  for (let round = 0; round < MAX_SPLITS; round++) {
    const made = splitObjects(root, usages);
    if (made.size > 0) forwardValues(root, made, usages);
    if (made.size === 0 && !isChanged) break;
    [usages, isChanged] = [simplify(root, true), false];
  }
  flattenStrings(root);
}

function simplify(root: t.BlockStatement, isWhole: boolean): Usages {
  for (let round = 1; ; round++) {
    const fragment = isWhole ? undefined : new Usages(root, false);
    removeDeadCode(root, (variable) => fragment?.isOurs(variable) ?? (variable.kind === 'local' && !variable.pinned));
    const usages = new Usages(root, isWhole);
    new Simplifier(usages).visit(root, { inTry: !isWhole, mayMoveReturns: true });
    if (!usages.changed || round === MAX_ROUNDS) return usages;
  }
}

/** `statements` followed by `code` as one expression, if they can be. */
export function collapse(statements: t.Statement[], code: t.Expression): t.Expression | undefined {
  const variable: Variable = { name: '', kind: 'local', result: true };
  // They hold the code of a call's arguments, which must be as it was if the inlining is taken back.
  const root = b.copyAroundFunctions(
    b.block([...statements, b.statement(b.assign(note(b.name(''), { variable }), code))]),
  );
  simplify(root, false);
  const last = root.body.pop();
  const result = asAssignment(last);
  if (!last || result?.variable !== variable || !root.body.every((item) => item.type === 'ExpressionStatement'))
    return undefined;
  const expression = b.sequence([...root.body.map((item) => item.expression), result.assignment.right]);
  addComments(expression, noteOf(last).comments);
  return expression;
}
