/** Makes residual code read as if it had been written that way. Every rewrite keeps the order of effects. */
import type { types as t } from '@babel/core';
import * as b from '../../syntax/build';
import { addComments, note, noteOf, type Variable } from '../../syntax/residual';
import { removeDeadCode } from './dead-code';
import { Simplifier } from './simplify';
import { asAssignment, Usages } from './usage';

const MAX_ROUNDS = 10;

/** `isWhole`: nothing outside `root` can mention its variables. */
export function tidy(root: t.BlockStatement, isWhole = true): void {
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const fragment = isWhole ? undefined : new Usages(root, false);
    removeDeadCode(root, (variable) => fragment?.isOurs(variable) ?? (variable.kind === 'local' && !variable.pinned));
    const usages = new Usages(root, isWhole);
    new Simplifier(usages).visit(root, { inTry: !isWhole, mayMoveReturns: true });
    if (!usages.changed) return;
  }
}

/** `statements` followed by `code` as one expression, if they can be. They are spoiled if not. */
export function collapse(statements: t.Statement[], code: t.Expression): t.Expression | undefined {
  const variable: Variable = { name: '', kind: 'local', result: true };
  const root = b.block([...statements, b.statement(b.assign(note(b.name(''), { variable }), code))]);
  tidy(root, false);
  const last = root.body.pop();
  const result = asAssignment(last);
  if (!last || result?.variable !== variable || !root.body.every((item) => item.type === 'ExpressionStatement'))
    return undefined;
  const expression = b.sequence([...root.body.map((item) => item.expression), result.assignment.right]);
  addComments(expression, noteOf(last).comments);
  return expression;
}
