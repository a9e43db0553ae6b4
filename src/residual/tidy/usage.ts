/** How the variables in a piece of residual code are used. */
import type { types as t } from '@babel/core';
import { isField, isFunction, targetsOf } from '../../syntax/shapes';
import { forEachChild, walk } from '../../syntax/tree';
import { noteOf, variableOf, type Label, type Variable } from '../notes';

export interface Usage {
  reads: number;
  /** Assignments, not counting the declaration. */
  writes: number;
  /** Mentioned in more than one function. */
  captured: boolean;
  owner: t.Node | undefined;
}

export class Usages {
  private readonly table = new Map<Variable, Usage>();
  private readonly copies = new Map<Variable['binding'], number>();
  private readonly declared = new Set<Variable>();
  /** Whether anything has been rewritten since the count. */
  changed = false;

  /** `isWhole`: no code outside `root` mentions its local variables. Otherwise that holds only for those it declares. */
  constructor(
    root: t.Node,
    readonly isWhole: boolean,
  ) {
    this.count(root, root);
  }

  of(variable: Variable): Usage {
    let usage = this.table.get(variable);
    if (!usage) this.table.set(variable, (usage = { reads: 0, writes: 0, captured: false, owner: undefined }));
    return usage;
  }

  /** Whether inlining has made several of one local, so that most of them could not keep its name. */
  isRepeated({ isInlined, binding }: Variable): boolean {
    return !!isInlined && (this.copies.get(binding) ?? 0) > 2;
  }

  /** For a variable that a rewrite has made. */
  declare(variable: Variable): void {
    this.declared.add(variable);
  }

  /** Whether every use of the variable has been counted, and it may be changed or removed. */
  isOurs(variable: Variable): boolean {
    return (
      variable.kind === 'local' &&
      !variable.pinned &&
      (this.isWhole || (this.declared.has(variable) && !variable.hoisted))
    );
  }

  private touch(node: t.Node, owner: t.Node): Usage | undefined {
    const variable = variableOf(node);
    if (!variable) return undefined;
    const usage = this.of(variable);
    if ((usage.owner ??= variable.owner ?? owner) !== owner) usage.captured = true;
    return usage;
  }

  private count(node: t.Node, owner: t.Node): void {
    const visit = (child: t.Node): void => this.count(child, owner);
    const usage = this.touch(node, owner);
    if (usage) return void usage.reads++;
    const defined = node.type === 'VariableDeclarator' || node.type === 'FunctionDeclaration' ? node.id : undefined;
    const assigned = assignedBy(node);
    const target = defined ?? assigned;
    if (target) {
      for (const id of targetsOf(target)) {
        const variable = variableOf(id);
        if (!variable) continue;
        // The walk below counts it as a read.
        const isRead =
          node.type === 'UpdateExpression' || (node.type === 'AssignmentExpression' && node.operator !== '=');
        if (!isRead) this.of(variable).reads--;
        if (defined) this.declared.add(variable);
        if (defined && variable.isInlined)
          this.copies.set(variable.binding, (this.copies.get(variable.binding) ?? 0) + 1);
        if (assigned || variable.hoisted) this.of(variable).writes++;
      }
    }
    if (!isFunction(node) && !isField(node) && node.type !== 'StaticBlock') return forEachChild(node, visit);
    forEachChild(node, (child) =>
      this.count(child, child === defined || ('key' in node && child === node.key) ? owner : node),
    );
  }
}

export function assignedBy(node: t.Node): t.Node | undefined {
  if (node.type === 'AssignmentExpression') return node.left;
  if (node.type === 'UpdateExpression') return node.argument;
  if (node.type !== 'ForInStatement' && node.type !== 'ForOfStatement') return undefined;
  return node.left.type === 'VariableDeclaration' ? undefined : node.left;
}

export function forEachMention(root: t.Node, visit: (variable: Variable, node: t.Node) => void): void {
  walk(root, (node) => {
    const variable = variableOf(node);
    if (variable) visit(variable, node);
  });
}

export function assigns(root: t.Node, variable: Variable): boolean {
  let found = false;
  walk(root, (node) => {
    const target = node.type === 'VariableDeclarator' ? node.id : assignedBy(node);
    if (target) found ||= targetsOf(target).some((id) => variableOf(id) === variable);
    return !found;
  });
  return found;
}

export function isJump(node: t.Node | undefined, label?: Label): node is t.BreakStatement | t.ContinueStatement {
  return (
    (node?.type === 'BreakStatement' || node?.type === 'ContinueStatement') && (!label || noteOf(node).label === label)
  );
}

/** The statement `let x = value` or `const x = value`, for one plain variable. */
export function asDeclaration(
  statement: t.Node | null | undefined,
): { variable: Variable; declarator: t.VariableDeclarator } | undefined {
  if (statement?.type !== 'VariableDeclaration' || statement.declarations.length !== 1) return undefined;
  const [declarator] = statement.declarations;
  const variable = variableOf(declarator?.id);
  return variable && declarator ? { variable, declarator } : undefined;
}

/** The statement `x = value`. */
export function asAssignment(
  statement: t.Node | null | undefined,
): { variable: Variable; assignment: t.AssignmentExpression } | undefined {
  const assignment = statement?.type === 'ExpressionStatement' ? statement.expression : undefined;
  if (assignment?.type !== 'AssignmentExpression' || assignment.operator !== '=') return undefined;
  const variable = variableOf(assignment.left);
  return variable && { variable, assignment };
}

export function bodyOf(node: t.Statement | null | undefined): t.Statement[] {
  return node?.type === 'BlockStatement' ? node.body : [];
}

/** Replaces the items of a list that other nodes may hold on to. */
export function refill<T>(list: T[], items: readonly (T | null)[]): void {
  const kept = items.filter((item) => item !== null);
  list.length = 0;
  for (const item of kept) list.push(item);
}

/** The variables that a statement declares in its own block. */
export function declaredBy(statement: t.Statement): Variable[] {
  if (statement.type === 'FunctionDeclaration') return [variableOf(statement.id)].filter((item) => item !== undefined);
  if (statement.type !== 'VariableDeclaration' || statement.kind === 'var') return [];
  return statement.declarations.flatMap(({ id }) => targetsOf(id).flatMap((name) => variableOf(name) ?? []));
}
