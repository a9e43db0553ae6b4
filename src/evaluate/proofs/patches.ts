/** Signs in the source that a class is patched. They win over `specialize.constant`, and rule out a method as a template. */
import type { types as t } from '@babel/core';
import { classOf, membersOfClass, type ClassNode } from '../../analysis/classes';
import { functionClassOf, ownerOfPrototype } from '../../analysis/constructors';
import type { Definition } from '../../analysis/definitions';
import { earlyUsesOf } from '../../analysis/early-uses';
import { isIdle } from '../../analysis/fillers';
import { isPromised } from '../../analysis/marks';
import { memberName } from '../../analysis/members';
import { isConstant, type Analysis, type Binding } from '../../analysis/scope';
import { isChangedAt } from '../../analysis/state';
import type { Moment } from '../../analysis/timing';
import { MACRO, RUNTIME } from '../../api-names';
import { originOf } from '../../modules/read';
import { decoratorsIn, isCall, isField, isFunction, isMember, staticKey, unwrap } from '../../syntax/shapes';
import { someNode } from '../../syntax/tree';
import type { Surroundings } from '../state/surroundings';

/** Whether any file that has been read does more with the class than make, extend, test, export and read it. */
export function isPatched(binding: Binding, surroundings: Surroundings): boolean {
  const { analysis } = binding.scope;
  const type = classOf(binding) as ClassNode;
  const own = functionClassOf(binding);
  const inner = [...(analysis.scopes.get(type)?.bindings.values() ?? [])].filter(({ kind }) => kind === 'self');
  const selves = [
    ...membersOfClass(type).filter((item) => 'static' in item && item.static),
    ...(own?.members.flatMap(({ isStatic, value }) => (isStatic ? value : [])) ?? []),
  ].flatMap((item) => analysis.scopes.get(item)?.bindings.get('this') ?? []);
  const uses = [
    ...[binding, ...inner, ...selves].flatMap(({ references }) => references).map((node) => ({ node, analysis })),
    ...(binding.exported ? surroundings.mentionsOf(binding) : []),
  ];
  const names = new Set(
    own
      ? own.members.map(({ name }) => name)
      : membersOfClass(type).flatMap((item) =>
          isFunction(item) || ('static' in item && item.static) ? (memberName(item) ?? []) : [],
        ),
  );
  const isSuspect = (file: Analysis): boolean => {
    const classes = [...file.root.bindings.values()].flatMap((name) => functionClassOf(name)?.statements ?? []);
    const isMaking = (node: t.Node): boolean => classes.some((item) => item === file.statementAround(node));
    const isWriteToPrototype = (node: t.Node): boolean =>
      /^(__proto__|getPrototypeOf|constructor)$/.test(memberName(isCall(node) ? node.callee : node) ?? '') &&
      (isCall(node) || isMember(node)) &&
      isChangedAt(node, file);
    const isWrite = (node: t.Node): boolean => {
      const name = isMember(node) ? memberName(node) : undefined;
      if (name === undefined || isMaking(node)) return false;
      if (name === 'constructor')
        return !isRead(file.usage(node).parent, file) || memberName(file.usage(node).parent) === 'prototype';
      return /^(__proto__|[gs]etPrototypeOf)$/.test(name) || (names.has(name) && file.isTarget(node));
    };
    return (
      uses.some((use) => use.analysis === file && !isMaking(use.node) && !isPlainUse(use, surroundings)) ||
      someNode(file.program, surroundings.modules.libraryOf(file.filename) ? isWriteToPrototype : isWrite)
    );
  };
  const isRelevant = (file: Analysis): boolean =>
    !surroundings.modules.libraryOf(file.filename) || file === analysis || uses.some((use) => use.analysis === file);
  return !!binding.scope.watched || surroundings.analyses().filter(isRelevant).some(isSuspect);
}

function isRead(node: t.Node, analysis: Analysis): boolean {
  return node.type === 'BinaryExpression' || (isMember(node) && !analysis.isTarget(node));
}

function isPlainUse({ node, analysis }: Definition, { apiCall }: Surroundings): boolean {
  const { child, parent } = analysis.usage(node);
  const { child: member, parent: user } = isMember(parent) ? analysis.usage(parent) : { child, parent };
  // `configure(C.defaults)` is there to change them.
  if (
    member !== child &&
    isCall(user) &&
    user.callee !== member &&
    !apiCall(user) &&
    !/^(entries|keys|values)$/.test(memberName(user.callee) ?? '') &&
    analysis.scopeAround(node).owner === analysis.root
  )
    return false;
  if (isMember(parent) && memberName(parent) === 'prototype') return isMember(user) && isRead(user, analysis);
  return (
    isRead(parent, analysis) ||
    isPromised(node) ||
    !!apiCall(parent) ||
    parent.type.startsWith('Export') ||
    (parent.type === 'NewExpression' && parent.callee === child) ||
    ('superClass' in parent && parent.superClass === child)
  );
}

/** The method that `C.prototype.name` or `C.name` is at a top-level call, if nothing can have got at `C` before. */
export function methodAt(
  source: t.Node,
  moment: Moment,
  surroundings: Surroundings,
): { binding: Binding; method: t.Function; isStatic: boolean } | undefined {
  const { analysis, node: call } = moment;
  if (source.type !== 'MemberExpression' || analysis.scopeAround(call).owner !== analysis.root) return undefined;
  const [owner, name] = [ownerOfPrototype(source.object), staticKey(source)];
  const binding = analysis.bindings.get(owner ?? unwrap(source.object));
  const type = binding && isConstant(binding) && classOf(binding);
  if (
    !binding ||
    !type ||
    name === undefined ||
    name === 'constructor' ||
    !surroundings.timing.isInitialized(binding, moment)
  )
    return undefined;

  const own = functionClassOf(binding);
  const members =
    own?.members ??
    membersOfClass(type).map((item) => ({
      name: memberName(item),
      isStatic: 'static' in item && !!item.static,
      value: item,
    }));
  const method = members.findLast((item) => item.name === name && item.isStatic === !owner)?.value;
  const runsCode = (item: t.Node): boolean =>
    item.type === 'StaticBlock' || (isField(item) && !!item.static && !!item.value && !isIdle(item.value));
  const isPlain =
    type.type === 'FunctionDeclaration'
      ? surroundings.timing.isUsedInOrder(type, analysis)
      : decoratorsIn(type).length === 0 && members.every((item) => item.name !== undefined && !runsCode(item.value));
  if (!isPlain || !method || !isFunction(method) || ('kind' in method && method.kind !== 'method')) return undefined;
  if (!owner && members.some((item) => item.name === name && item.isStatic && item.value !== method)) return undefined;

  // A base class may have a setter.
  const hasBase = !!own?.base || ('superClass' in type && !!type.superClass);
  // `C.prototype.fast = specialize(C.prototype.step, flags)` changes no other method.
  const isHarmless = ({ node }: Definition): boolean => {
    const { parent } = analysis.usage(node);
    const member = memberName(parent) === 'prototype' ? analysis.usage(parent).parent : parent;
    const { child, parent: user } = analysis.usage(member);

    const isAssigned = (target: t.Node): boolean => {
      const name =
        isMember(target) && analysis.bindings.get(ownerOfPrototype(target.object) ?? target.object) === binding
          ? staticKey(target)
          : undefined;
      return (
        name !== undefined &&
        !/^(__proto__|prototype)$/.test(name) &&
        !members.some((item) => item.name === name) &&
        !hasBase
      );
    };
    const { parent: holder } = analysis.usage(user);
    const isTemplate =
      isCall(user) &&
      user.arguments[0] === child &&
      !!surroundings.apiCall(user) &&
      holder.type === 'AssignmentExpression' &&
      isAssigned(holder.left);
    return (
      (user.type === 'AssignmentExpression' && user.left === child && isAssigned(member)) ||
      isTemplate ||
      !!own?.statements.includes(analysis.statementAround(node))
    );
  };
  const { mentionsOf, apiCall } = surroundings;
  const { users, obstacle } = earlyUsesOf(binding, {
    moment,
    mentionsOf,
    isApiCall: (node) => !!apiCall(node),
    isHarmless,
  });
  const isSubclass = (user: Binding): boolean => {
    const other = classOf(user);
    return (
      !!other &&
      (other.type === 'FunctionDeclaration' || other.superClass?.type === 'Identifier') &&
      !membersOfClass(other).some(runsCode) &&
      !someNode(
        other,
        (node) => node.type === 'Decorator' || ('computed' in node && !!node.computed && !isMember(node)),
      )
    );
  };
  return obstacle || !users.every(isSubclass) || (binding.exported && callsImport(binding, call))
    ? undefined
    : { binding, method, isStatic: !owner };
}

/** Through an import cycle, another module could get at an exported class before the call. */
function callsImport({ scope: { analysis }, declarations: [declaration] }: Binding, call: t.Node): boolean {
  const { body } = analysis.program;
  const [from, to] = [declaration as t.Node, call].map((node) =>
    body.findIndex((item) => analysis.contains(item, node)),
  );
  const callsOne = (node: t.Node): boolean =>
    'callee' in node &&
    analysis.scopeAround(node).owner === analysis.root &&
    someNode(node.callee, (name) => {
      const found = analysis.bindings.get(name);
      return found?.kind === 'import' && ![RUNTIME, MACRO].includes(originOf(found).source);
    });
  return body.slice(from, to).some((item) => someNode(item, callsOne));
}
