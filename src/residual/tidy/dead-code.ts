/**
 * Removes variables, functions and local objects that nothing needs, keeping the effects of their initializers.
 *
 * It marks from the code that has effects, so `i = 1; i = 2` and two dead functions that call each other all go.
 */
import type { types as t } from '@babel/core';
import {
  hasAccessor,
  isArrayIndex,
  isFunction,
  isMember,
  isPrototypeSetter,
  statementsOf,
  staticKey,
} from '../../syntax/shapes';
import { forEachChild, mapChildren } from '../../syntax/tree';
import * as b from '../build';
import { isPure, separableOperands, splitEffects, testAndArms } from '../effects';
import { addComments, at, note, noteOf, variableOf, type Variable } from '../notes';
import { refill } from './usage';

export function removeDeadCode(root: t.BlockStatement, isOurs: (variable: Variable) => boolean): void {
  const liveness = new Liveness(isOurs);
  liveness.mark(root);
  new Sweeper(liveness).sweep(root);
}

/** An effect that matters only if `variable` is live, and the operands that are evaluated either way. */
interface Store {
  variable: Variable;
  operands: t.Expression[];
}

/** Stands for the variable that an instance would have, if anything but one store mentioned it. */
const NOBODY: Variable = { name: '', kind: 'local' };

function isSelfContained(node: t.Node): boolean {
  return (
    node.type === 'NewExpression' &&
    !!noteOf(node).fresh &&
    node.arguments.every(({ type }) => /^(Boolean|Null|Numeric|String)Literal$/.test(type))
  );
}

class Liveness {
  private readonly live = new Set<Variable>();
  private readonly waiting = new Map<Variable, t.Node[]>();
  private readonly queue: t.Node[] = [];
  private readonly visited = new Set<t.Node>();
  /** Constants initialized with a literal: every path to the object starts from them. */
  private readonly allocations = new Set([NOBODY]);
  private readonly literals = new Map<Variable | undefined, t.Node['type']>();
  private readonly selfContained = new Set<Variable>();

  constructor(private readonly isOurs: (variable: Variable) => boolean) {}

  isDead(variable: Variable | undefined): boolean {
    return variable !== undefined && !this.live.has(variable) && this.isOurs(variable);
  }

  mark(root: t.Node): void {
    this.queue.push(root);
    for (let node = this.queue.pop(); node; node = this.queue.pop()) this.value(node);
  }

  storeOf(node: t.Expression): Store | undefined {
    const { quiet } = noteOf(node);
    const store = noteOf(node).store || this.fillsLiteral(node);
    if (node.type === 'AssignmentExpression') {
      const isMemberStore = store && node.left.type === 'MemberExpression';
      const target = isMemberStore ? (node.left as t.MemberExpression).object : node.left;
      const variable =
        node.operator === '=' || quiet ? (isMemberStore ? this.ownerOf(target) : variableOf(target)) : undefined;
      return variable && (!isMemberStore || this.allocations.has(variable))
        ? { variable, operands: [node.right] }
        : undefined;
    }
    if (node.type === 'UpdateExpression' && quiet) {
      const variable = variableOf(node.argument);
      return variable && { variable, operands: [] };
    }
    const owner =
      store && node.type === 'CallExpression' && isMember(node.callee) ? this.ownerOf(node.callee.object) : undefined;
    // `Object.freeze(local)`.
    const frozen = owner?.kind === 'global' ? variableOf((node as t.CallExpression).arguments[0]) : undefined;
    if (frozen) return this.allocations.has(frozen) ? { variable: frozen, operands: [] } : undefined;
    return owner && this.allocations.has(owner)
      ? { variable: owner, operands: (node as t.CallExpression).arguments as t.Expression[] }
      : undefined;
  }

  /** If nothing else ever mentions a plain literal, nothing has given it a setter, or a `push` of its own. */
  private fillsLiteral(node: t.Expression): boolean {
    const member =
      node.type === 'AssignmentExpression' ? node.left : node.type === 'CallExpression' ? node.callee : undefined;
    const type = member?.type === 'MemberExpression' ? this.literals.get(variableOf(member.object)) : undefined;
    const key = type && member?.type === 'MemberExpression' ? staticKey(member) : undefined;
    if (node.type !== 'CallExpression' && type && member?.type === 'MemberExpression' && noteOf(member).hasPlainKey)
      return isPure(member.property);
    if (node.type !== 'CallExpression')
      return key !== undefined && (type === 'ArrayExpression' ? isArrayIndex(key) : key !== '__proto__');
    return (
      type === 'ArrayExpression' && key === 'push' && node.arguments.every((item) => item.type !== 'SpreadElement')
    );
  }

  /** All that is in an instance made of primitives is its own, so a store to any of it matters only if the instance does. */
  private ownerOf(object: t.Node): Variable | undefined {
    let root = object;
    while (root.type === 'MemberExpression' && !root.computed && noteOf(root).pure) root = root.object;
    if (isSelfContained(root) && isPure(root)) return NOBODY;
    const variable = variableOf(root);
    return root === object || (variable && this.selfContained.has(variable)) ? variable : undefined;
  }

  private use(variable: Variable): void {
    if (this.live.has(variable)) return;
    this.live.add(variable);
    for (const node of this.waiting.get(variable) ?? []) this.queue.push(node);
  }

  private ifLive(variable: Variable, node: t.Node): void {
    if (!this.isDead(variable)) this.queue.push(node);
    else if (!this.waiting.get(variable)?.push(node)) this.waiting.set(variable, [node]);
  }

  private readonly value = (node: t.Node): void => {
    const { variable, optional } = noteOf(node);
    if (variable) return this.use(variable);
    switch (node.type) {
      case 'ExpressionStatement':
        return this.effects(node.expression);
      case 'VariableDeclaration':
        return node.declarations.forEach((item) => this.declarator(item, node.kind));
      case 'TSEnumDeclaration':
        return;
      case 'SequenceExpression':
        return node.expressions.forEach((item, i) =>
          i < node.expressions.length - 1 ? this.effects(item) : this.value(item),
        );
      case 'ForStatement':
        return forEachChild(node, (child) =>
          child === node.update || (child === node.init && child.type !== 'VariableDeclaration')
            ? this.effects(child as t.Expression)
            : this.value(child),
        );
      case 'ForInStatement':
      case 'ForOfStatement':
        return forEachChild(node, (child) =>
          child.type === 'VariableDeclaration'
            ? child.declarations.forEach(({ id }) => this.value(id))
            : this.value(child),
        );
      case 'CallExpression':
        if (!optional) break;
        this.value(node.callee);
        return node.arguments.forEach((item, i) =>
          optional[i] && isPure(item) ? this.ifLive(optional[i], item) : this.keepArgument(optional[i], item),
        );
    }
    if (!isFunction(node)) return forEachChild(node, this.value);
    const name = node.type === 'FunctionDeclaration' ? variableOf(node.id) : undefined;
    if (name && this.isDead(name)) return this.ifLive(name, node);
    if (this.visited.has(node)) return;
    this.visited.add(node);
    forEachChild(node, (child) =>
      optional?.includes(variableOf(child)) && variableOf(child) ? undefined : this.value(child),
    );
  };

  private keepArgument(param: Variable | undefined, argument: t.Node): void {
    if (param) this.use(param);
    this.value(argument);
  }

  private declarator(node: t.VariableDeclarator, kind: string): void {
    const variable = variableOf(node.id);
    if (!variable) return forEachChild(node, this.value);
    const { init } = node;
    if (!init) return;
    const isFresh = init.type === 'ObjectExpression' || init.type === 'ArrayExpression' || noteOf(init).fresh;
    if (isFresh && (kind === 'const' || (!variable.hoisted && variable.binding?.writes.length === 0)))
      this.allocations.add(variable);
    const isPlain =
      init.type === 'ArrayExpression' ||
      (init.type === 'ObjectExpression' && !hasAccessor(init) && !init.properties.some(isPrototypeSetter)) ||
      (init.type === 'CallExpression' && isFresh && init.arguments[0]?.type === 'NullLiteral');
    if (this.allocations.has(variable) && isPlain && !variable.frozen) this.literals.set(variable, init.type);
    if (this.allocations.has(variable) && isSelfContained(init)) this.selfContained.add(variable);
    if (this.isDead(variable)) this.effects(init);
    this.ifLive(variable, init);
  }

  private effects(node: t.Expression): void {
    const store = this.storeOf(node);
    if (store) {
      if (this.isDead(store.variable)) store.operands.forEach((item) => this.effects(item));
      return this.ifLive(store.variable, node);
    }
    if (node.type === 'LogicalExpression' || node.type === 'ConditionalExpression') {
      const [test, ...arms] = testAndArms(node);
      if (arms.every(isPure)) return this.effects(test);
      this.value(test);
      return arms.forEach((arm) => this.effects(arm));
    }
    const operands = separableOperands(node);
    if (operands) operands.forEach((item) => this.effects(item));
    else this.value(node);
  }
}

class Sweeper {
  constructor(private readonly liveness: Liveness) {}

  readonly sweep = (node: t.Node, parent?: t.Node, key?: string): t.Node => {
    const list = statementsOf(node);
    if (list) {
      if (node.type === 'SwitchCase' && node.test) node.test = this.sweep(node.test) as t.Expression;
      const swept = list.flatMap((item) => this.statement(item));
      refill(list, swept);
      return node;
    }
    if (node.type === 'SequenceExpression')
      return this.sequence(node, key === 'callee' || key === 'tag' || parent?.type === 'UnaryExpression');
    const { optional } = noteOf(node);
    if (optional) {
      const items: t.Node[] = node.type === 'CallExpression' ? node.arguments : (node as t.Function).params;
      const isKept = (_: unknown, i: number): boolean => !this.liveness.isDead(optional[i]);
      refill(items, items.filter(isKept));
      note(node, { optional: Array.from(optional).filter(isKept) });
    }
    if (node.type === 'ForStatement') this.forHead(node);
    else mapChildren(node, this.sweep);
    return node;
  };

  private sequence(node: t.SequenceExpression, isReference: boolean): t.Expression {
    const last = this.sweep(node.expressions.at(-1) as t.Node) as t.Expression;
    const effects = node.expressions.slice(0, -1).flatMap((item) => this.effects(item));
    // `(0, o.m)()` and `typeof (0, missing)` need their comma.
    if (effects.length === 0 && isReference && (isMember(last) || variableOf(last)?.kind === 'global'))
      effects.push(b.literal(0));
    return effects.length === 0 ? last : Object.assign(node, { expressions: [...effects, last] });
  }

  private forHead(node: t.ForStatement): void {
    const { init, test, update } = node;
    const clause = (expression: t.Expression): t.Expression | null => {
      const effects = this.effects(expression);
      return effects.length > 0 ? b.sequence(effects) : null;
    };
    if (init?.type === 'VariableDeclaration') {
      init.declarations = init.declarations.flatMap((item) => {
        if (!this.liveness.isDead(variableOf(item.id))) return [this.sweep(item) as t.VariableDeclarator];
        const effects = item.init ? this.effects(item.init) : [];
        return effects.length > 0 ? [{ ...item, init: b.sequence(effects) }] : [];
      });
      if (init.declarations.length === 0) node.init = null;
    } else if (init) node.init = clause(init);
    node.test = test && (this.sweep(test) as t.Expression);
    node.update = update && clause(update);
    this.sweep(node.body);
  }

  private statement(node: t.Statement): t.Statement[] {
    const statements = (effects: t.Expression[]): t.Statement[] =>
      effects.map((effect) => {
        const statement =
          effects.length === 1 && node.type === 'ExpressionStatement' && node.loc
            ? at(node, b.statement(effect))
            : b.statement(effect);
        addComments(statement, noteOf(node).comments);
        return statement;
      });
    if (node.type === 'ExpressionStatement') {
      const effects = this.effects(node.expression);
      return effects.length === 1 && effects[0] === node.expression ? [node] : statements(effects);
    }
    if (node.type === 'FunctionDeclaration' || node.type === 'TSEnumDeclaration') {
      if (this.liveness.isDead(variableOf(node.id))) return [];
    } else if (node.type === 'VariableDeclaration') {
      const [only] = node.declarations;
      if (only && this.liveness.isDead(variableOf(only.id)))
        return statements(only.init ? this.effects(only.init) : []);
    }
    return [this.sweep(node) as t.Statement];
  }

  private effects(node: t.Expression): t.Expression[] {
    const store = this.liveness.storeOf(node);
    if (store && this.liveness.isDead(store.variable)) return store.operands.flatMap((item) => this.effects(item));
    return splitEffects(node, (item) => this.effects(item), this.sweep);
  }
}
