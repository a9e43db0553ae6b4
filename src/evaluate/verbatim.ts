/** Syntax that is kept as written: JSX, tagged templates, and whatever the evaluator has never heard of. */
import type { types as t } from '@babel/core';
import { isComponentName } from '../analysis/analyse';
import { isStringRaw } from '../analysis/functions';
import { addComments, at, note, noteOf } from '../syntax/residual';
import { isMember, unwrap } from '../syntax/shapes';
import { fieldsOf, hostTypes, keysOf, mapChildren, TYPE_FIELDS } from '../syntax/tree';
import { asCallee } from './calls';
import { readVariable } from './cells';
import { evaluateReference } from './chains';
import { Abandon, type Context } from './context';
import type { Env } from './environment';
import { escape, use } from './escape';
import { evaluate } from './expressions';
import { perhaps } from './flow';
import { expressionOnly } from './operands';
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
    const { variable, blame } = noteOf(use(ctx, readVariable(ctx, node, node.name, env)));
    if (!variable) throw new Abandon({ code: 'unsupported-syntax', node });
    variable.pinned = true;
    return note(shell(node), { variable, blame });
  }
  if (parent.type === 'JSXAttribute' && node.type === 'StringLiteral') return shell(node);
  if (node.type.startsWith('JSX') || !hostTypes().isExpression(node)) return copyChildren(ctx, node, env);
  // Nothing is known of whether, or how often, unknown syntax evaluates its parts.
  return perhaps(ctx, () =>
    use(
      ctx,
      expressionOnly(ctx, () => evaluate(ctx, node, env)),
    ),
  );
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
  insistOnOwnFile(
    ctx,
    node,
    env,
    node.type.startsWith('JSX') ? 'JSX' : node.type === 'ImportExpression' ? 'import()' : node.type,
  );
  return copyChildren(ctx, node, env) as t.Expression;
}

/** JSX and `import()` are compiled and resolved by the rules of their own file. */
export function insistOnOwnFile(ctx: Context, node: t.Node, env: Env, name: string): void {
  if (env.scope.analysis === ctx.moment.analysis) return;
  const remedy = 'Put it in an exported function, which the template calls, or move the call into that module.';
  throw new Abandon({ code: 'out-of-reach', node, name, detail: 'depends on the file that it is in', remedy });
}

function copyTagged(ctx: Context, node: t.TaggedTemplateExpression, env: Env): t.Expression {
  // A tag is given the same array each time that one piece of source runs, so the source must not be repeated.
  if (ctx.at.speculating && !isStringRaw(node.tag, env.scope.analysis)) throw new Abandon();
  const source = unwrap(node.tag);
  let tag: t.Expression;
  const reference = isMember(source) ? evaluateReference(ctx, source, env) : undefined;
  if (!reference) tag = asCallee(use(ctx, evaluate(ctx, source, env)));
  else if ('result' in reference) tag = reference.result.code;
  else {
    escape(ctx, reference.object.value);
    tag = codeOf(reference);
  }
  return at(node, { type: node.type, tag, quasi: copyChildren(ctx, node.quasi, env) });
}
