/** Evaluates an expression. Syntax with no case of its own is unknown, has effects, and is kept. */
import type { types as t } from '@babel/core';
import { hasConstComment, isMarkedConstant, isPromised } from '../../../analysis/marks';
import * as b from '../../../residual/build';
import { addComments, at, note } from '../../../residual/notes';
import { isWrapper } from '../../../syntax/shapes';
import { Receivers } from '../../proofs/receivers';
import { isStatelessRegExp } from '../../proofs/stateless';
import { runsOnce } from '../../state/blame';
import type { Context } from '../../state/context';
import { bindingOf, lookup, type Env } from '../../state/environment';
import { use } from '../../state/escape';
import { newObject } from '../../state/objects';
import { after, again, constant, expressionOnly, Operands, type Want } from '../../state/operands';
import { RegExpShape } from '../../state/shapes';
import { isOpaque, primitive, SOME_OBJECT, UNKNOWN, type Result } from '../../state/values';
import { readVariable } from '../bindings/cells';
import { callLibrary } from '../bindings/libraries';
import { readShiftedList } from '../functions/arguments';
import { evaluateClass } from '../functions/classes';
import { makeClosure } from '../functions/closures';
import { askMemo } from '../functions/memos';
import { derive } from '../misses/derive';
import { moveSyntax } from '../moves';
import { evaluateNew } from '../objects/new';
import { evaluateAssignment, evaluateUpdate } from './assignments';
import { evaluateChain } from './chains';
import { evaluateConditional, evaluateLogical } from './conditionals';
import { evaluateArray, evaluateObject, trustLiteral } from './literals';
import { evaluateBinary, evaluateUnary } from './operators';
import { callTag, evaluateTemplate } from './templates';
import { copyExpression } from './verbatim';

export function evaluate(ctx: Context, node: t.Node, env: Env, want: Want = 'value'): Result {
  ctx.tick();
  const outer = ctx.here;
  ctx.here = node;
  moveSyntax(ctx, node, env);
  const { values, runTimeReads } = ctx.at.inputs;
  const count = values.length;
  const given = env.given?.get(node);
  const result = given ? again(given) : (askMemo(ctx, node, env) ?? dispatch(ctx, node, env, want));
  ctx.at.visited?.add(node);
  result.value = derive(ctx, node, result, { count, runTimeReads }, env.scope.analysis);
  ctx.here = outer;
  if (!result.code.loc) at(node, result.code);
  if (result.value.kind === 'unknown' && result.value.type === 'string') note(result.code, { isText: true });
  if ((result.value.kind === 'unknown' || isOpaque(result.value)) && node.type !== 'Identifier')
    ctx.record('operationKept');
  if (result.value.kind === 'object' && isMarkedConstant(node, env.scope.analysis))
    trustLiteral(ctx, result.value, node, env);
  if (node.type !== 'ObjectExpression' && node.type !== 'ArrayExpression' && hasConstComment(node))
    result.value = ctx.constants.trust(result.value);
  if (isPromised(node) && runsOnce(ctx))
    result.value = ctx.constants.promise(ctx, node, env.scope.analysis, result.value);
  values.length = count;
  values.push(result.value);
  if (node.leadingComments || node.trailingComments) {
    addComments(result.code, [
      { leading: node.leadingComments ?? [], trailing: node.trailingComments ?? [], origin: node },
    ]);
  }
  return result;
}

/** Evaluates where no statement can stand. */
export function evaluateInPlace(ctx: Context, node: t.Node, env: Env, want?: Want): Result {
  return expressionOnly(ctx, () => evaluate(ctx, node, env, want));
}

function dispatch(ctx: Context, node: t.Node, env: Env, want: Want): Result {
  switch (node.type) {
    case 'Identifier':
      return readShiftedList(ctx, node, env) ?? readVariable(ctx, node, node.name, env);
    case 'ThisExpression':
      return readVariable(ctx, node, 'this', env);
    case 'NumericLiteral':
    case 'StringLiteral':
      return asWritten(node);
    case 'BooleanLiteral':
      return constant(node.value);
    case 'NullLiteral':
      return constant(null);
    case 'BigIntLiteral':
      return constant(BigInt(node.value));
    case 'RegExpLiteral': {
      const receivers = new Receivers(env.scope.analysis, ctx.constants.surroundings.apiCall);
      const isKnown = isStatelessRegExp(node, env.scope.analysis, (use) => receivers.isLikelyPattern(use));
      const isFollowed = isKnown || (runsOnce(ctx) && !node.flags.includes('y'));
      return {
        value: isFollowed ? newObject(ctx, node, new RegExpShape(node, isKnown)) : SOME_OBJECT,
        code: { type: 'RegExpLiteral', pattern: node.pattern, flags: node.flags },
      };
    }
    case 'TemplateLiteral':
      return evaluateTemplate(ctx, node, env);
    case 'TaggedTemplateExpression':
      return callTag(ctx, node, env, want) ?? { value: UNKNOWN, code: copyExpression(ctx, node, env) };
    case 'ArrayExpression':
      return evaluateArray(ctx, node, env, want);
    case 'ObjectExpression':
      return evaluateObject(ctx, node, env, want);
    case 'FunctionExpression':
    case 'ArrowFunctionExpression': {
      const { value, code } = makeClosure(ctx, node, env);
      return { value, code: code as t.Expression };
    }
    case 'ClassExpression':
      return { value: SOME_OBJECT, code: evaluateClass(ctx, node, env) };
    case 'UnaryExpression':
      return evaluateUnary(ctx, node, env, want);
    case 'BinaryExpression':
      return evaluateBinary(ctx, node, env);
    case 'LogicalExpression':
      return evaluateLogical(ctx, node, env, want);
    case 'ConditionalExpression':
      return evaluateConditional(ctx, node, env, want);
    case 'AssignmentExpression':
      return evaluateAssignment(ctx, node, env, want);
    case 'UpdateExpression':
      return evaluateUpdate(ctx, node, env);
    case 'MemberExpression':
    case 'OptionalMemberExpression':
    case 'OptionalCallExpression':
      return evaluateChain(ctx, node, env, want);
    case 'CallExpression':
    case 'NewExpression': {
      const run = (): Result =>
        node.type === 'NewExpression' ? evaluateNew(ctx, node, env) : evaluateChain(ctx, node, env, want);
      return callLibrary(ctx, node, env, run) ?? run();
    }
    case 'SequenceExpression':
      return evaluateSequence(ctx, node, env, want);
    case 'AwaitExpression':
      return { value: UNKNOWN, code: { type: node.type, argument: use(ctx, evaluate(ctx, node.argument, env)) } };
    case 'YieldExpression': {
      const argument = node.argument && use(ctx, evaluate(ctx, node.argument, env));
      return { value: UNKNOWN, code: { type: node.type, argument, delegate: node.delegate } };
    }
    case 'MetaProperty':
      return evaluateMetaProperty(ctx, node, env);
    default:
      if (isWrapper(node)) return evaluate(ctx, node.expression, env, want);
      // An element is whatever its factory returns, which may be a string, or nothing.
      return { value: { ...UNKNOWN, stateful: node.type.startsWith('JSX') }, code: copyExpression(ctx, node, env) };
  }
}

/** Keeps `0xff` and the author's quotes, but no octal form: the code may be moving into strict mode. */
function asWritten(node: t.NumericLiteral | t.StringLiteral): Result {
  const code = b.literal(node.value);
  const raw = node.extra?.raw;
  if (code.type === node.type && typeof raw === 'string' && !/^0\d|\\\d/.test(raw))
    code.extra = { raw, rawValue: node.value };
  return { value: primitive(node.value), code };
}

function evaluateSequence(ctx: Context, node: t.SequenceExpression, env: Env, want: Want): Result {
  const operands = new Operands(ctx);
  const last = node.expressions.length - 1;
  node.expressions.forEach((item, i) =>
    operands.add(() => {
      const result = evaluate(ctx, item, env, i === last ? want : 'effect');
      return i === last ? result : after([result], constant(undefined));
    }),
  );
  return after(operands.items.slice(0, -1), operands.items[last] as Result);
}

function evaluateMetaProperty(ctx: Context, node: t.MetaProperty, env: Env): Result {
  const code: t.MetaProperty = { type: node.type, meta: b.name(node.meta.name), property: b.name(node.property.name) };
  const binding = bindingOf(node, env);
  if (!binding) return { value: UNKNOWN, code: note(code, { constant: true }) };
  for (let frame: Env['frame'] | undefined = env.frame; frame; frame = frame.parent) {
    // A variant is not a constructor.
    if (frame.node === binding.scope.node && frame.role === 'variant') return constant(undefined);
  }
  return { value: UNKNOWN, code: withContextOf(ctx, code, node, env) };
}

/** Ties `super` or `new.target` to the function whose `this` it shares. */
export function withContextOf<T extends t.Node>(ctx: Context, code: T, source: t.Node, env: Env): T {
  const binding = bindingOf(source, env);
  const { cell, movedBy } = lookup(binding, env);
  return at(
    source,
    note(code, { variable: cell?.variable ?? ctx.request.variableFor(binding?.name ?? '', binding), movedBy }),
  );
}
