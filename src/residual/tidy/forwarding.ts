/**
 * Where a variable that stands for a member surely holds one constant, puts that in place of reading it. An object
 * that was only ever filled through the member is then seen to be dead.
 *
 *     let value = input; if (ok(value)) { value = {}; value.id = 1; }    ->    if (ok(input)) { const own = {}; own.id = 1; }
 */
import type { types as t } from '@babel/core';
import { isCall, isFunction, isLoop, isMember, statementsOf, targetsOf } from '../../syntax/shapes';
import { become, forEachChild, walk } from '../../syntax/tree';
import * as b from '../build';
import { exits } from '../effects';
import { at, noteOf, variableOf, type Label, type Variable } from '../notes';
import { isSameCode } from './cases';
import { asAssignment, asDeclaration, assignedBy, declaredBy, isJump, refill, type Usages } from './usage';

/** Nothing where control does not get to. */
type Holds = Map<Variable, t.Expression> | undefined;

export function forwardValues(root: t.Node, variables: ReadonlySet<Variable>, usages: Usages): void {
  const forwarder = new Forwarder(variables, usages);
  walk(
    root,
    (node) =>
      void (isFunction(node) && node.body.type === 'BlockStatement' && forwarder.list(node.body.body, new Map())),
  );
}

function meet(paths: readonly Holds[]): Holds {
  const [first, ...others] = paths.filter((path) => !!path);
  return (
    first &&
    new Map([...first].filter(([variable, code]) => others.every((other) => isSameCode(other.get(variable), code))))
  );
}

class Forwarder {
  private readonly jumps = new Map<Label | undefined, Holds[]>();

  constructor(
    private readonly variables: ReadonlySet<Variable>,
    private readonly usages: Usages,
  ) {}

  list(statements: t.Statement[], start: Holds): Holds {
    let holds = start;
    const out: t.Statement[] = [];
    for (const statement of statements) {
      holds &&= this.statement(statement, holds, out);
      out.push(statement);
    }
    refill(statements, out);
    // What is declared here cannot be named outside.
    const declared = new Set(out.flatMap(declaredBy));
    for (const [variable, code] of declared.size > 0 ? (holds ?? []) : [])
      if (declared.has(variable) || declared.has(variableOf(code) as Variable)) holds?.delete(variable);
    return holds;
  }

  private statement(node: t.Statement, holds: NonNullable<Holds>, before: t.Statement[]): Holds {
    const inner = (body: t.Statement | null | undefined): Holds =>
      body?.type === 'BlockStatement' ? this.list(body.body, new Map(holds)) : holds;
    if (node.type === 'BlockStatement') return this.list(node.body, holds);
    if (
      node.type === 'IfStatement' &&
      [node.consequent, node.alternate].every((arm) => !arm || arm.type === 'BlockStatement')
    ) {
      this.expression(node.test, holds);
      const truthy = truthOf(node.test);
      if (truthy !== undefined) node.test = b.literal(truthy);
      return meet([
        truthy === false ? undefined : inner(node.consequent),
        truthy === true ? undefined : inner(node.alternate),
      ]);
    }
    if (node.type === 'LabeledStatement' && node.body.type === 'BlockStatement') {
      const { label } = noteOf(node);
      const outer = new Map(holds);
      const met = meet([inner(node.body), ...(this.jumps.get(label) ?? [])]);
      // A jump may have left the block that declares what a variable holds.
      return (
        met &&
        new Map([...met].filter(([variable, code]) => !variableOf(code) || isSameCode(outer.get(variable), code)))
      );
    }
    if (isJump(node))
      return void this.jumps.set(noteOf(node).label, [...(this.jumps.get(noteOf(node).label) ?? []), holds]);

    const declaration = asDeclaration(node);
    const { variable, assignment } = { ...declaration, ...asAssignment(node) };
    if (variable && this.variables.has(variable)) {
      let value = assignment?.right ?? declaration?.declarator.init ?? b.literal(undefined);
      this.expression(value, holds);
      if (assignment && /^(Array|Object)Expression$/.test(value.type)) {
        const own: Variable = { name: variable.name, kind: 'local', synthetic: true };
        before.push(at(node, b.declaration('const', b.id(own), value)));
        value = assignment.right = b.mention(own, true);
      }
      if (this.isConstant(value)) holds.set(variable, value);
      else holds.delete(variable);
      return holds;
    }
    if (!isLoop(node) && node.type !== 'TryStatement' && node.type !== 'SwitchStatement') {
      this.expression(node, holds);
      return exits([node]) ? undefined : holds;
    }
    // Any part of these may run after any other, so each starts with only what none of them assigns.
    this.forget(node, holds);
    const part = (child: t.Node): void => {
      const statements = statementsOf(child);
      if (child.type === 'SwitchCase' && child.test) this.expression(child.test, holds);
      if (statements) this.list(statements, new Map(holds));
      else if (child.type === 'CatchClause') forEachChild(child, part);
      else this.expression(child, holds);
    };
    forEachChild(node, part);
    // A jump out of a `try` runs its `finally` on the way.
    for (const paths of node.type === 'TryStatement' ? this.jumps.values() : [])
      for (const path of paths) if (path) this.forget(node, path);
    return holds;
  }

  private isConstant(code: t.Expression): boolean {
    const variable = variableOf(code);
    if (!variable) return !!noteOf(code).constant && /^(Identifier|(Boolean|Null|Numeric)Literal)$/.test(code.type);
    return (
      code.type === 'Identifier' &&
      !!noteOf(code).constant &&
      variable.kind === 'local' &&
      !variable.hoisted &&
      this.usages.of(variable).writes === 0 &&
      !this.variables.has(variable)
    );
  }

  private forget(root: t.Node, holds: NonNullable<Holds>): void {
    walk(root, (node) => {
      const target = assignedBy(node);
      for (const id of target ? targetsOf(target) : []) holds.delete(variableOf(id) as Variable);
    });
  }

  private expression(root: t.Node, holds: NonNullable<Holds>): void {
    this.forget(root, holds);
    walk(root, (node, parent) => {
      const code = holds.get(variableOf(node) as Variable);
      // `undefined.a` is right, but reads like a mistake.
      const isOwner = !!parent && (isMember(parent) || isCall(parent)) && !variableOf(code);
      if (code && !isOwner) become(node, at(node, b.copy(code)));
      return !isFunction(node);
    });
  }
}

function truthOf(test: t.Node): boolean | undefined {
  if (test.type === 'UnaryExpression' && test.operator === '!') {
    const inner = truthOf(test.argument);
    return inner === undefined ? undefined : !inner;
  }
  if (test.type === 'BooleanLiteral') return test.value;
  return test.type === 'NullLiteral' || (test.type === 'Identifier' && test.name === 'undefined' && !variableOf(test))
    ? false
    : undefined;
}
