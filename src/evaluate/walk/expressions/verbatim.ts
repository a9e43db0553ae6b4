/** Syntax that is kept as written: JSX, tagged templates, and whatever the evaluator has never heard of. */
import type { types as t } from '@babel/core';
import { isStringRaw } from '../../../analysis/functions';
import { isComponentName } from '../../../analysis/jsx';
import * as b from '../../../residual/build';
import { addComments, at, note, noteOf } from '../../../residual/notes';
import { isMember, isTakenApartWrongly, unwrap } from '../../../syntax/shapes';
import { fieldsOf, hostTypes, keysOf, mapChildren, TYPE_FIELDS } from '../../../syntax/tree';
import { asCallee } from '../../state/calls';
import type { Context } from '../../state/context';
import { bindingOf, lookup, type Env } from '../../state/environment';
import { escape, use } from '../../state/escape';
import { perhaps } from '../../state/flow';
import { expressionOnly } from '../../state/operands';
import { Abandon } from '../../state/plan';
import { UNKNOWN } from '../../state/values';
import { readCell, readVariable } from '../bindings/cells';
import { evaluateReference } from './chains';
import { evaluate, evaluateInPlace } from './index';
import { codeOf } from './references';

const NOT_COPIED = new Set([
  'start',
  'end',
  'range',
  'leadingComments',
  'trailingComments',
  'innerComments',
  ...TYPE_FIELDS,
]);

/** A node's own fields, with its children still those of the source. */
export function shell<T extends t.Node>(node: T): T {
  const copy: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(node)) {
    if (!NOT_COPIED.has(key) && !key.startsWith('_')) copy[key] = Array.isArray(value) ? [...value] : value;
  }
  if (node.extra)
    copy.extra = node.extra.raw === undefined ? undefined : { raw: node.extra.raw, rawValue: node.extra.rawValue };
  return copy as T;
}

/** Copies a node. Decorators and, unless `copyChild` says otherwise, all expressions in it are evaluated. */
export function copyChildren<T extends t.Node>(
  ctx: Context,
  node: T,
  env: Env,
  copyChild?: (child: t.Node) => t.Node,
): T {
  const copy = shell(node);
  mapChildren(copy, (child) =>
    copyChild && child.type !== 'Decorator' ? copyChild(child) : copyPart(ctx, child, node, env),
  );
  if (node.innerComments) addComments(copy, [{ leading: [], trailing: [], inner: node.innerComments }]);
  return copy;
}

function copyPart(ctx: Context, node: t.Node, parent: t.Node, env: Env): t.Node {
  if (node.type === 'JSXIdentifier') {
    const isMention =
      env.scope.analysis.parents.has(node) &&
      !/Attribute|Namespaced/.test(parent.type) &&
      isComponentName(node, parent);
    if (!isMention) return shell(node);
    const { variable, movedBy } = noteOf(use(ctx, readVariable(ctx, node, node.name, env)));
    if (!variable) throw new Abandon({ code: 'unsupported-syntax', node });
    // A function expression knows itself by a tag, but its inlined copy has only the name of what holds it.
    if (parent.type !== 'JSXMemberExpression' && variable.binding !== bindingOf(node, env)) {
      if (variable.synthetic) variable.tag = true;
      else if (!isComponentName({ ...node, name: variable.name }, parent))
        throw new Abandon({ code: 'unsupported-syntax', node });
    }
    variable.pinned = true;
    return note(shell(node), { variable, movedBy });
  }
  if (parent.type === 'JSXAttribute' && node.type === 'StringLiteral') return shell(node);
  if (node.type === 'JSXOpeningElement' || node.type === 'JSXOpeningFragment')
    return note(copyChildren(ctx, node, env), { factories: factoriesAt(ctx, node, env) });
  if (node.type.startsWith('JSX') || !hostTypes().isExpression(node)) return copyChildren(ctx, node, env);
  if (parent.type === 'JSXSpreadAttribute' && isTakenApartWrongly(unwrap(node))) {
    const code = ctx.within({ plain: true }, () => perhaps(ctx, () => use(ctx, evaluate(ctx, node, env))));
    return note(code as t.ObjectExpression, { isSpreadAsWritten: true });
  }
  if (parent.type === 'Decorator')
    return perhaps(ctx, () => expressionOnly(ctx, () => ({ value: UNKNOWN, code: keepCallee(ctx, node, env) })).code);
  // Nothing is known of whether, or how often, unknown syntax evaluates its parts.
  return perhaps(ctx, () => use(ctx, evaluateInPlace(ctx, node, env)));
}

/** Compiled JSX will mention its factory, which must mean the same wherever the element ends up. */
function factoriesAt(ctx: Context, node: t.Node, env: Env): t.Identifier[] {
  const { analysis } = env.scope;
  const scope = analysis.scopeAround(node);
  return [...analysis.jsxFactories].flatMap((name) => {
    const binding = scope.lookup(name);
    if (binding && !binding.isJsxFactory && !binding.mayBeJsxFactory) return [];
    const { cell, movedBy } = lookup(binding, env);
    const variable = cell?.variable ?? ctx.request.variableFor(name, binding);
    if (cell) ctx.journal.set(variable, 'exact', true);
    if (cell) use(ctx, readCell(ctx, cell));
    // If the name clashes with another of the same block, the function that brought it must not be inlined.
    return at(node, note(b.name(name), { variable, movedBy: movedBy ?? lookup(undefined, env).movedBy }));
  });
}

export function copyExpression(ctx: Context, node: t.Node, env: Env): t.Expression {
  if (node.type === 'TaggedTemplateExpression') return copyTagged(ctx, node, env);
  const isUnderstood = node.type.startsWith('JSX') || node.type === 'ImportExpression';
  // An operand of unknown syntax may be a reference, which evaluating it would lose.
  if (
    !isUnderstood &&
    keysOf(node).some((key) => [fieldsOf(node)[key]].flat().some((child) => child && isMember(child)))
  ) {
    throw new Abandon({ code: 'unsupported-syntax', node });
  }
  return copyChildren(ctx, node, env) as t.Expression;
}

function copyTagged(ctx: Context, node: t.TaggedTemplateExpression, env: Env): t.Expression {
  // A tag is given the same array each time that one piece of source runs, so the source must not be repeated.
  if (ctx.at.speculating && !isStringRaw(node.tag, env.scope.analysis)) throw new Abandon();
  return at(node, { type: node.type, tag: keepCallee(ctx, node.tag, env), quasi: copyChildren(ctx, node.quasi, env) });
}

/** A tag or a decorator. If it is a member, its object is its `this`. */
function keepCallee(ctx: Context, node: t.Node, env: Env): t.Expression {
  const source = unwrap(node);
  if (!isMember(source)) return asCallee(use(ctx, evaluate(ctx, source, env)));
  const reference = evaluateReference(ctx, source, env);
  if ('result' in reference) return reference.result.code;
  escape(ctx, reference.object.value);
  return codeOf(reference);
}
