/** Facts about one function, which decide whether and how its code may be moved. */
import type { types as t } from '@babel/core';
import {
  isArrayIndex,
  isCall,
  isFunction,
  isMember,
  isReceiver,
  paramsOf,
  staticKey,
  targetsOf,
  unwrap,
  type Call,
} from '../syntax/shapes';
import { someNode, walk } from '../syntax/tree';
import { directivesOf, isRune } from './compilers';
import type { Definition } from './definitions';
import { memberName } from './members';
import { isConstant, type Analysis, type Binding, type Scope } from './scope';

export interface FunctionFacts {
  scope: Scope;
  /** Nodes in its source. */
  size: number;
  usesThis: boolean;
  /** The mentions of its own `arguments`. */
  argumentsUses: t.Node[];
  /** `arguments[0]` and the first parameter are the same variable. */
  mapsArguments: boolean;
  usesSuper: boolean;
  /** Each `super` is that of a call such as `super.method()`, in the function itself. */
  onlyCallsSuper: boolean;
  /** It uses `new.target` or `using`, or has a directive for another compiler: these tie it to its own frame. */
  needsFrame: boolean;
  /** It would behave differently in the other of strict and sloppy mode. */
  dependsOnMode: boolean;
  /** The same, even if its `this` is an object. */
  writesByMode: boolean;
  /** A tagged template in it, whose array of strings has an identity. */
  tagged?: t.Node;
  /** Syntax that stops it from being specialized at all. */
  obstacle?: { code: 'dynamic-scope' | 'unsupported-syntax'; node: t.Node };
}

const cache = new WeakMap<Scope, FunctionFacts>();

export function factsOf(node: t.Function, analysis: Analysis): FunctionFacts {
  const scope = analysis.scopes.get(node) as Scope;
  let facts = cache.get(scope);
  if (!facts) cache.set(scope, (facts = gather(node, scope)));
  return facts;
}

function gather(fn: t.Function, scope: Scope): FunctionFacts {
  const { analysis } = scope;
  const thisUses = scope.bindings.get('this')?.references ?? [];
  const supers = thisUses.filter(({ type }) => type === 'Super');
  const own = scope.bindings.get('arguments');
  const argumentsUses = own?.kind === 'context' ? own.references : [];
  const facts: FunctionFacts = {
    scope,
    size: 0,
    usesThis: thisUses.length > 0,
    argumentsUses,
    mapsArguments: argumentsUses.length > 0 && !scope.strict && paramsOf(fn).every(({ type }) => type === 'Identifier'),
    needsFrame: directivesOf(fn.body).length > 0 || thisUses.some(({ type }) => type === 'MetaProperty'),
    usesSuper: supers.length > 0,
    onlyCallsSuper: supers.every((node) => {
      const { parent: member } = analysis.usage(node);
      const { child, parent } = analysis.usage(member);
      const isCalled =
        member.type === 'MemberExpression' &&
        !member.computed &&
        parent.type === 'CallExpression' &&
        parent.callee === child;
      return isCalled && analysis.scopeAround(node).owner === scope;
    }),
    writesByMode: false,
    dependsOnMode: thisUses.length > 0 || argumentsUses.length > 0,
    obstacle: scope.isUncertain() ? { code: 'dynamic-scope', node: fn } : undefined,
  };
  const isLocalVariable = (target: t.Node): boolean => {
    const binding = analysis.bindings.get(target);
    return target.type === 'Identifier' && binding !== undefined && binding.kind !== 'self';
  };
  walk(fn, (node) => {
    facts.size++;
    facts.obstacle = obstacleAt(node, analysis) ?? sharedPrototype(node, analysis) ?? facts.obstacle;
    if (node.type === 'VariableDeclaration' && node.kind.endsWith('using')) facts.needsFrame = true;
    if (node.type === 'TaggedTemplateExpression' && !isStringRaw(node.tag, analysis)) facts.tagged ??= node;
    const written = writtenBy(node);
    if (isFunction(node) ? node !== fn : written && !targetsOf(written).every(isLocalVariable))
      facts.dependsOnMode = facts.writesByMode = true;
  });
  return facts;
}

function writtenBy(node: t.Node): t.Node | undefined {
  if (node.type === 'AssignmentExpression') return node.left;
  if (node.type === 'ForInStatement' || node.type === 'ForOfStatement') {
    return node.left.type === 'VariableDeclaration' ? undefined : node.left;
  }
  if (node.type === 'UpdateExpression') return node.argument;
  // No variable can stand here: `delete x` is sloppy-only.
  return node.type === 'UnaryExpression' && node.operator === 'delete' ? node : undefined;
}

/** A copy of a generator has a `prototype` of its own, which what it makes would inherit from instead. */
function sharedPrototype(node: t.Node, analysis: Analysis): FunctionFacts['obstacle'] {
  return isFunction(node) && node.generator && mayUsePrototype(node, analysis)
    ? { code: 'unsupported-syntax', node }
    : undefined;
}

/** `mentionsOf` gives the mentions in other files, if those count. */
export function mayUsePrototype(fn: t.Function, home: Analysis, mentionsOf?: (name: Binding) => Definition[]): boolean {
  const isAsked = ({ node, analysis }: Definition): boolean => {
    const { child, parent } = analysis.usage(node);
    return (
      memberName(parent) === 'prototype' ||
      (parent.type === 'BinaryExpression' && parent.operator === 'instanceof' && parent.right === child)
    );
  };
  const isPassedOn = ({ node, analysis }: Definition): boolean => {
    const { child, parent } = analysis.usage(node);
    const isTemplate =
      isCall(parent) && parent.arguments[0] === child && someNode(parent.callee, (item) => isNamed(item, 'specialize'));
    return !isTemplate && !(isCall(parent) && parent.callee === child) && !parent.type.startsWith('Export');
  };
  const asksOfAnything = ({ program, bindings }: Analysis): boolean =>
    someNode(program, (item) => {
      const owner = isMember(item) && memberName(item) === 'prototype' ? unwrap(item.object) : undefined;
      return (
        !!owner && (owner.type !== 'Identifier' || /^(const|let|param|var)$/.test(bindings.get(owner)?.kind ?? ''))
      );
    });
  const uses = namesOf(fn, home).flatMap((name) => [
    ...name.references.map((node) => ({ node, analysis: home })),
    ...((name.exported && mentionsOf?.(name)) || []),
  ]);
  const files = new Set([home, ...uses.map(({ analysis }) => analysis)]);
  return uses.some(isAsked) || (uses.some(isPassedOn) && [...files].some(asksOfAnything));
}

export function obstacleAt(node: t.Node, analysis: Analysis): FunctionFacts['obstacle'] {
  if (node.type === 'WithStatement' || (node.type === 'CallExpression' && isNamed(node.callee, 'eval'))) {
    return { code: 'dynamic-scope', node };
  }
  const unsupported =
    // These hold statements or scopes inside an expression.
    node.type === 'DoExpression' ||
    node.type === 'ModuleExpression' ||
    (node.type === 'BinaryExpression' && node.operator === '|>') ||
    (isRune(node, analysis.filename) && !analysis.bindings.has(node)) ||
    (isMember(node) && isNamed(node.object, 'arguments') && staticKey(node) === 'callee') ||
    (node.type === 'Identifier' && node.name === 'arguments' && analysis.isTarget(node)) ||
    (node.type === 'VariableDeclarator' && isNamed(node.id, 'arguments')) ||
    (node.type === 'FunctionDeclaration' && /^(If|Labeled)Statement$/.test(analysis.parents.get(node)?.type ?? '')) ||
    (node.type === 'ForInStatement' && node.left.type === 'VariableDeclaration' && !!node.left.declarations[0]?.init);
  return unsupported ? { code: 'unsupported-syntax', node } : undefined;
}

export function isStringRaw(tag: t.Node, analysis: Analysis): boolean {
  return isGlobalMethod(tag, 'String', 'raw', analysis);
}

function isNamed(node: t.Node, name: string): boolean {
  const inner = unwrap(node);
  return inner.type === 'Identifier' && inner.name === name;
}

/** Whether a mention of `arguments` leaves the object, and so the mapped parameters, unchanged. */
export function onlyReadsArguments(use: t.Node, analysis: Analysis): boolean {
  const { child, parent } = analysis.usage(use);
  if (parent.type === 'SpreadElement') return true;
  if (parent.type === 'ForOfStatement') return parent.right === child;
  if (isMember(parent) && parent.object === child) {
    const outer = analysis.usage(parent);
    return !analysis.isTarget(parent) && !isReceiver(parent, outer.parent);
  }
  return false;
}

/** The function that a binding's declaration gives it, if that is written out there. */
export function declaredFunction(binding: Binding): t.Function | undefined {
  const [declaration] = binding.declarations;
  if (!declaration) return undefined;
  const simple = declaration.type === 'VariableDeclarator' && declaration.id.type === 'Identifier';
  const node = simple && declaration.init ? unwrap(declaration.init) : declaration;
  return isFunction(node) ? node : undefined;
}

/** The variables that are given a function where it is written: its own name, and the one that it initializes. */
export function namesOf(fn: t.Function, analysis: Analysis): Binding[] {
  const { parent } = analysis.usage(fn);
  const ids = ['id' in fn ? fn.id : undefined, parent.type === 'VariableDeclarator' ? parent.id : undefined];
  return ids.flatMap((id) => (id && analysis.bindings.get(id)) ?? []);
}

/**
 * The calls of a function in its file, and whether there can be no other. With `isApiCall`, the calls that take it as
 * a template are among them. `given` is a call that is known to do nothing with it but call it.
 */
export function callersOf(
  fn: t.Function,
  analysis: Analysis,
  isApiCall?: (node: t.Node) => unknown,
  given?: t.Node,
): { calls: Call[]; isComplete: boolean } {
  const names = namesOf(fn, analysis);
  const { parent: holder } = analysis.usage(fn);
  const isNamed = fn.type === 'FunctionDeclaration' || holder.type === 'VariableDeclarator';
  const uses = [...(isNamed || holder === given ? [] : [fn]), ...names.flatMap(({ references }) => references)];
  const calls = uses.flatMap((use) => {
    const { child, parent } = analysis.usage(use);
    return isCall(parent) && child === (isApiCall?.(parent) ? parent.arguments[0] : parent.callee) ? [parent] : [];
  });
  const isHidden = (name: Binding): boolean =>
    !name.exported && !name.hoistsTo && !name.scope.watched && isConstant(name);
  const isComplete =
    calls.length === uses.length &&
    (!isNamed || names.length > 0) &&
    names.every(isHidden) &&
    !factsOf(fn, analysis).obstacle;
  return { calls, isComplete };
}

/** Whether a value is only iterated, right where it is made. */
export function isIteratedAtOnce(node: t.Node, analysis: Analysis): boolean {
  const { child, parent } = analysis.usage(node);
  if (parent.type === 'SpreadElement') return analysis.parents.get(parent)?.type !== 'ObjectExpression';
  if (parent.type === 'ForOfStatement') return parent.right === child && !parent.await;
  return isCall(parent) && parent.arguments[0] === child && isGlobalMethod(parent.callee, 'Array', 'from', analysis);
}

/** `f.apply(null, list)`, or `Array.prototype.join.call(list)` with no callback that could see the list. */
function isListedAtOnce(node: t.Node, analysis: Analysis): boolean {
  const { parent: call } = analysis.usage(node);
  if (call.type !== 'CallExpression' || call.callee.type !== 'MemberExpression') return false;
  const [method, [first, second]] = [call.callee.object, call.arguments];
  if (staticKey(call.callee) === 'apply') return second === node;
  if (method.type !== 'MemberExpression') return false;
  const key = staticKey(method) ?? '';
  const isOfArray =
    isGlobalMethod(method.object, 'Array', 'prototype', analysis) ||
    (method.object.type === 'ArrayExpression' && method.object.elements.length === 0);
  const isBlind =
    !!second &&
    isFunction(second) &&
    second.params.length <= 2 &&
    second.params.at(-1)?.type !== 'RestElement' &&
    factsOf(second, analysis).argumentsUses.length === 0;
  return (
    staticKey(call.callee) === 'call' &&
    first === node &&
    isOfArray &&
    (/^(includes|indexOf|join|slice)$/.test(key) || (isBlind && /^(every|filter|forEach|map|reduce|some)$/.test(key)))
  );
}

function isGlobalMethod(node: t.Node, owner: string, key: string, analysis: Analysis): boolean {
  return (
    isMember(node) && isNamed(node.object, owner) && !analysis.bindings.has(node.object) && staticKey(node) === key
  );
}

/** Whether an array of the arguments would do as well as `arguments`, given that each computed key is a number. */
export function needsOnlyArray({ argumentsUses, scope, mapsArguments }: FunctionFacts): boolean {
  const { analysis } = scope;
  const isAssigned = [...scope.bindings.values()].some(
    ({ writes, declarations }) => writes.length > 0 || declarations.length > 1,
  );
  const isPlainUse = (use: t.Node): boolean => {
    const { parent } = analysis.usage(use);
    const alias =
      parent.type === 'VariableDeclarator' && parent.init === use ? analysis.bindings.get(parent.id) : undefined;
    if (alias)
      return isConstant(alias) && alias.scope.owner === scope && !alias.captured && alias.references.every(isPlainUse);
    const key = isMember(parent) ? staticKey(parent) : undefined;
    const reads =
      isMember(parent) &&
      onlyReadsArguments(use, analysis) &&
      (key === undefined || key === 'length' || isArrayIndex(key));
    return (
      use.type === 'Identifier' &&
      analysis.parents.get(use) === parent &&
      analysis.scopeAround(use).owner === scope &&
      (reads || isIteratedAtOnce(use, analysis) || isListedAtOnce(use, analysis))
    );
  };
  return !(mapsArguments && isAssigned) && argumentsUses.every(isPlainUse);
}

/** `(value, pos) => ({ value, pos })`. */
export function makesLiteral({ body }: t.Function): boolean {
  const [only, other] = body.type === 'BlockStatement' ? body.body : [];
  const result = only?.type === 'ReturnStatement' && !other && only.argument ? unwrap(only.argument) : unwrap(body);
  const isSimple = (node: t.Node | null): boolean =>
    !!node && /^Identifier$|Literal$/.test((node.type === 'ObjectProperty' ? node.value : node).type);
  const items =
    result.type === 'ObjectExpression' ? result.properties : result.type === 'ArrayExpression' ? result.elements : [];
  return items.length > 0 && items.every(isSimple);
}
