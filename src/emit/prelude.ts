/** Where the statements go that a call needs besides its variants: held values and helpers. */
import type { types as t } from '@babel/core';
import { Abandon } from '../evaluate/state/plan';
import type { Site } from '../requests/site';
import * as b from '../residual/build';
import { isMovable } from '../residual/effects';
import { note, variableOf } from '../residual/notes';
import { asDeclaration, declaredBy } from '../residual/tidy/usage';
import { isField, isFunction, isLoop, isMember, isWrapper } from '../syntax/shapes';
import { someNode, walk } from '../syntax/tree';

/**
 * Whether they can stand before the statement that holds the call. That statement must evaluate the call at most
 * once, in its own scope and, unless they are inert, before anything else.
 */
export function canHoist({ call, analysis, scope }: Site, isInert: boolean): boolean {
  const statement = analysis.statementAround(call);
  if (scope !== analysis.scopeAround(statement) || analysis.parents.get(statement)?.type === 'SwitchCase') return false;
  for (let node: t.Node = call; node !== statement;) {
    const parent = analysis.parents.get(node) as t.Node;
    if (isFunction(parent) || isField(parent) || isLoop(parent)) return false;
    // They may mention a variable that an earlier declarator initializes.
    if (parent.type === 'VariableDeclaration' && parent.declarations[0] !== node) return false;
    if (parent.type === 'VariableDeclarator' && parent.init !== node) return false;
    if (!isInert && !evaluatesFirst(parent, node, analysis)) return false;
    node = parent;
  }
  return true;
}

function evaluatesFirst(parent: t.Node, child: t.Node, analysis: Site['analysis']): boolean {
  if (parent.type === 'AssignmentExpression') {
    const { left } = parent;
    const isSteady =
      left.type === 'Identifier' ||
      (isMember(left) &&
        !left.computed &&
        left.object.type === 'Identifier' &&
        left.object.name === 'exports' &&
        !analysis.bindings.has(left.object));
    return parent.operator === '=' && parent.right === child && isSteady;
  }
  if (parent.type === 'CallExpression') return parent.callee === child;
  return (
    isWrapper(parent) ||
    /^(VariableDeclarat(or|ion)|Export(Named|Default)Declaration|(Expression|Return)Statement)$/.test(parent.type)
  );
}

/** `((held) => { ...; return expression; })(value)`. The values stay outside, since they may `await` or `yield`. */
export function wrap(statements: readonly t.Statement[], expression: t.Expression, isPure: boolean): t.Expression {
  const own = new Set(statements.flatMap(declaredBy));
  const [params, args, body]: [t.Identifier[], t.Expression[], t.Statement[]] = [[], [], []];
  let isInOrder = true;
  for (const statement of statements) {
    const { id, init } = asDeclaration(statement)?.declarator ?? {};
    const isAlone = init && !someNode(init, (node) => own.has(variableOf(node) as never));
    if (
      isInOrder &&
      isAlone &&
      id?.type === 'Identifier' &&
      !isFunction(init) &&
      init.type !== 'ClassExpression' &&
      !isMovable(init)
    ) {
      params.push(id);
      args.push(init);
    } else if (
      isInOrder &&
      statement.type === 'ExpressionStatement' &&
      suspends(statement) &&
      !someNode(statement, (node) => own.has(variableOf(node) as never))
    ) {
      params.push(b.name(`_unused${params.length}`));
      args.push(statement.expression);
    } else {
      body.push(statement);
      isInOrder &&= statement.type === 'FunctionDeclaration' || (!!init && isMovable(init));
    }
  }
  const suspending = body.find(suspends);
  if (suspending)
    throw new Abandon({
      code: 'unsupported-syntax',
      node: suspending,
      detail: 'has to be evaluated in a statement of its own',
    });
  const call = b.call(Object.assign(b.arrow(params, [...body, b.returns(expression)]), { expression: true }), args);
  const annotation = { type: 'CommentBlock', value: '#__PURE__' } as const;
  return isPure ? note(call, { comments: [{ leading: [annotation], trailing: [] }] }) : call;
}

export function suspends(root: t.Node): boolean {
  let found = false;
  walk(
    root,
    (node) => !isFunction(node) && !(found ||= node.type === 'AwaitExpression' || node.type === 'YieldExpression'),
  );
  return found;
}
