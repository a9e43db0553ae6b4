/** Classes. They are never known, but what is known is carried into their keys, fields and methods. */
import type { types as t } from '@babel/core';
import { languageOf } from '../../../analysis/scope';
import * as b from '../../../residual/build';
import { at, note } from '../../../residual/notes';
import {
  decoratorsIn,
  isDescribed,
  isField,
  isFunction,
  isTypeOnly,
  paramsOf,
  withoutDefault,
} from '../../../syntax/shapes';
import { fieldsOf, hostTypes } from '../../../syntax/tree';
import type { Context } from '../../state/context';
import { cellOf, childEnv, scopeOf, type Env, type Frame } from '../../state/environment';
import { use } from '../../state/escape';
import { Abandon } from '../../state/plan';
import { SOME_OBJECT } from '../../state/values';
import { idOf, initialize } from '../bindings/cells';
import { hoist, leaveScope } from '../bindings/scopes';
import { evaluateInPlace } from '../expressions';
import { privateName } from '../expressions/operators';
import { copyChildren, shell } from '../expressions/verbatim';
import { evaluateList, keepComments } from '../statements';
import { bindContext, fillFunction, functionValue, inActivation, nameAt } from './closures';

export function evaluateClassDeclaration(ctx: Context, node: t.ClassDeclaration, env: Env): void {
  const cell = cellOf(node.id ?? node, env);
  const code = evaluateClass(ctx, node, env);
  if (decoratorsIn(node).length > 0) cell.variable.pinned = true;
  // It is `let A = class A {}` until the names are given, and a declaration again if they agree.
  ctx.emit(at(node, b.declaration('let', idOf(cell, node.id ?? node), note(code, { declares: true }))));
  initialize(ctx, cell, SOME_OBJECT);
}

export function evaluateClass(ctx: Context, node: t.Class, outer: Env): t.ClassExpression {
  const code: t.ClassExpression = { ...shellFor(ctx, node), type: 'ClassExpression' };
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
    code.superClass = node.superClass && use(ctx, evaluateInPlace(ctx, node.superClass, env));
    const members = node.body.body.filter(
      (item) => !isTypeOnly(item) && (!isAbstract(item) || decoratorsIn(item).length > 0),
    );
    // Every key is evaluated before any member can run.
    const body = members.map((item) => memberShell(ctx, item, env));
    members.forEach((item, i) => {
      fillMember(ctx, body[i] as t.Node, item, env);
      keepTypes(ctx, body[i] as t.Node, item, node, env);
      keepComments(item, members[i - 1], i === members.length - 1, body.slice(i, i + 1));
    });
    code.body = at(node.body, { type: 'ClassBody', body });
  } finally {
    activation.strict = strict;
  }
  return note(code, { name: node.id ? undefined : nameAt(node, outer), privates });
}

function isAbstract(member: t.Node): boolean {
  return 'abstract' in member && member.abstract === true;
}

const MODIFIERS = ['abstract', 'accessibility', 'definite', 'optional', 'override', 'readonly'];

/** Without TypeScript's modifiers, in a file of another language. */
function shellFor<T extends t.Node>(ctx: Context, node: T): T {
  const code = shell(node);
  if (languageOf(ctx.moment.analysis) !== 'typescript') for (const key of MODIFIERS) Reflect.deleteProperty(code, key);
  return code;
}

/** `x!: T` needs its type, and a decorator may be told the types of what it decorates. */
function keepTypes(ctx: Context, code: t.Node, member: t.Node, owner: t.Class, env: Env): void {
  if (languageOf(env.scope.analysis) !== languageOf(ctx.moment.analysis)) return;
  const copy = (to: t.Node | undefined, from: t.Node, key = 'typeAnnotation'): void => {
    const type = fieldsOf(from)[key] as t.Node | undefined;
    if (to && type) fieldsOf(to)[key] = hostTypes().cloneNode(type);
  };
  if (isField(member)) copy(code, member);
  if (!isFunction(member) || !isFunction(code) || !isDescribed(member, owner)) return;
  copy(code, member, 'returnType');
  const annotated = (param: t.Node): t.Node =>
    withoutDefault(param.type === 'TSParameterProperty' ? param.parameter : param);
  paramsOf(member).forEach((param, i) => copy(code.params[i] && annotated(code.params[i]), annotated(param)));
}

function memberShell<T extends t.ClassBody['body'][number]>(ctx: Context, node: T, env: Env): T {
  const code = shellFor(ctx, node);
  // It is kept for its decorators, and the class may not stay abstract.
  if (isAbstract(node)) Object.assign(code, { abstract: undefined, declare: true });
  if (!('key' in node && 'key' in code)) return code;
  code.decorators = node.decorators?.map((item) => copyChildren(ctx, item, env));
  const { key } = node;
  if (key.type === 'PrivateName') code.key = privateName(ctx, key, env);
  else code.key = 'computed' in node && node.computed ? use(ctx, evaluateInPlace(ctx, key, env)) : shell(key);
  return code;
}

function fillMember(ctx: Context, code: t.Node, node: t.Node, env: Env): void {
  if (isFunction(node) && isFunction(code))
    return fillFunction(ctx, code, functionValue(ctx, node, env), { role: 'own', slots: [] });
  if (!isField(node) && node.type !== 'StaticBlock') throw new Abandon({ code: 'unsupported-syntax', node });
  const frame: Frame = { node: undefined, role: 'own', parent: env.frame };
  ctx.record('functionKept');
  const statements = inActivation(ctx, { parent: ctx.at.activation, strict: true, node: code }, () => {
    const inner = childEnv(ctx, env, scopeOf(node, env), frame);
    note(code, { context: bindContext(ctx, inner) });
    if (node.type === 'StaticBlock') {
      evaluateList(ctx, node.body, hoist(ctx, inner));
      leaveScope(ctx, inner);
    } else if (isField(code)) code.value = node.value && use(ctx, evaluateInPlace(ctx, node.value, inner));
  });
  if (code.type === 'StaticBlock') code.body = statements;
}
