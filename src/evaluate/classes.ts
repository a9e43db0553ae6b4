/** Classes. They are never known, but what is known is carried into their keys, fields and methods. */
import type { types as t } from '@babel/core';
import * as b from '../syntax/build';
import { at, note } from '../syntax/residual';
import { isField, isFunction, isTypeOnly } from '../syntax/shapes';
import { hostTypes } from '../syntax/tree';
import { idOf, initialize } from './cells';
import { Abandon, type Context } from './context';
import { cellOf, childEnv, scopeOf, type Env, type Frame } from './environment';
import { use } from './escape';
import { evaluate } from './expressions';
import { bindContext, fillFunction, functionValue, inActivation, nameAt } from './functions';
import { expressionOnly } from './operands';
import { privateName } from './operators';
import { hoist, leaveScope } from './scopes';
import { evaluateList, keepComments } from './statements';
import { SOME_OBJECT } from './values';
import { copyChildren, shell } from './verbatim';

export function evaluateClassDeclaration(ctx: Context, node: t.ClassDeclaration, env: Env): void {
  const cell = cellOf(node.id ?? node, env);
  const code = evaluateClass(ctx, node, env);
  // It is `let A = class A {}` until the names are given, and a declaration again if they agree.
  ctx.emit(at(node, b.declaration('let', idOf(cell, node.id ?? node), note(code, { declares: true }))));
  initialize(ctx, cell, SOME_OBJECT);
}

export function evaluateClass(ctx: Context, node: t.Class, outer: Env): t.ClassExpression {
  const code: t.ClassExpression = { ...shell(node), type: 'ClassExpression' };
  code.decorators = node.decorators?.map((item) => copyChildren(ctx, item, outer));
  const env = childEnv(ctx, outer, scopeOf(node, outer));
  const self = [...env.cells.values()].find(({ binding }) => binding.kind === 'self');
  const privates = [...env.cells.values()].filter((cell) => cell !== self).map(({ variable }) => variable);
  if (self && node.id) {
    self.variable.exact = true;
    code.id = idOf(self, node.id);
  }
  // The heritage and the keys are strict code that runs here and now.
  const { activation } = ctx.at;
  const { strict } = activation;
  activation.strict = true;
  try {
    code.superClass = node.superClass && inPlace(ctx, node.superClass, env);
    const members = node.body.body.filter((item) => !isTypeOnly(item) && !('abstract' in item && item.abstract));
    // Every key is evaluated before any member can run.
    const body = members.map((item) => memberShell(ctx, item, env));
    members.forEach((item, i) => {
      fillMember(ctx, body[i] as t.Node, item, env);
      keepComments(item, members[i - 1], i === members.length - 1, body.slice(i, i + 1));
    });
    code.body = at(node.body, { type: 'ClassBody', body });
  } finally {
    activation.strict = strict;
  }
  return note(code, { name: node.id ? undefined : nameAt(node, outer), privates });
}

function inPlace(ctx: Context, node: t.Node, env: Env): t.Expression {
  return use(
    ctx,
    expressionOnly(ctx, () => evaluate(ctx, node, env)),
  );
}

function memberShell<T extends t.ClassBody['body'][number]>(ctx: Context, node: T, env: Env): T {
  const code = shell(node);
  if (!('key' in node && 'key' in code)) return code;
  code.decorators = node.decorators?.map((item) => copyChildren(ctx, item, env));
  const { key } = node;
  if (key.type === 'PrivateName') code.key = privateName(ctx, key, env);
  else code.key = 'computed' in node && node.computed ? inPlace(ctx, key, env) : shell(key);
  return code;
}

function fillMember(ctx: Context, code: t.Node, node: t.Node, env: Env): void {
  if (isFunction(node) && isFunction(code))
    return fillFunction(ctx, code, functionValue(ctx, node, env), { role: 'own', slots: [] });
  if (!isField(node) && node.type !== 'StaticBlock') throw new Abandon({ code: 'unsupported-syntax', node });
  const frame: Frame = { node: undefined, role: 'own', parent: env.frame };
  ctx.forks++;
  const statements = inActivation(ctx, { parent: ctx.at.activation, strict: true, node: code }, () => {
    const inner = childEnv(ctx, env, scopeOf(node, env), frame);
    note(code, { context: bindContext(ctx, inner) });
    if (node.type === 'StaticBlock') {
      evaluateList(ctx, node.body, hoist(ctx, inner));
      leaveScope(ctx, inner);
    } else if (isField(code)) {
      code.value = node.value && inPlace(ctx, node.value, inner);
      // `x!: T` and a decorator's metadata need the type.
      code.typeAnnotation = node.typeAnnotation && hostTypes().cloneNode(node.typeAnnotation);
    }
  });
  if (code.type === 'StaticBlock') code.body = statements;
}
