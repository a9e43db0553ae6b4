/** Applies the local rewrites to every statement list, innermost first. */
import type { types as t } from '@babel/core';
import { isFunction, isLoop, statementsOf, targetsOf } from '../../syntax/shapes';
import { forEachChild } from '../../syntax/tree';
import * as b from '../build';
import { asCompound, effectsOf, exits, isPure, negate } from '../effects';
import { addComments, at, noteOf, variableOf, type Comments } from '../notes';
import { isSameList, reshapeSplit } from './cases';
import { asTest, isCovered, withoutCovered } from './guards';
import { dropFinalJumps, jumpsTo, removeBreaks, replaceFinalLabel } from './jumps';
import { collapseChoice, collapseLogical, sinkInto, threadInto } from './results';
import { mergeStores } from './stores';
import { foldInto, propagateCopies, sinkMovable } from './temporaries';
import { asAssignment, bodyOf, isJump, refill, type Usages } from './usage';

/** Where a list stands. */
interface Place {
  inTry: boolean;
  /** In an async generator `return` awaits, so it cannot be moved into a loop that has an iterator to close. */
  mayMoveReturns: boolean;
  /** The function that it is in. */
  fn?: t.Function;
}

const MAX_PASSES = 8;

export class Simplifier {
  constructor(private readonly usages: Usages) {}

  visit(node: t.Node, outer: Place): void {
    let place = outer;
    if (isFunction(node)) place = { inTry: false, mayMoveReturns: !(node.async && node.generator), fn: node };
    else if (node.type === 'TryStatement') place = { ...outer, inTry: true };
    forEachChild(node, (child) => this.visit(child, place));
    const list = statementsOf(node);
    if (list) this.settle(list, place);

    const label = noteOf(node).label;
    if (isLoop(node) && label) {
      const body = bodyOf(node.body);
      const isContinue = (item: t.Statement): boolean => item.type === 'ContinueStatement' && isJump(item, label);
      this.noteChange(
        replaceFinalLabel(body, () => b.jump('ContinueStatement', label)) || dropFinalJumps(body, isContinue),
      );
    } else if (isFunction(node) && node.body.type === 'BlockStatement') {
      const { body } = node.body;
      const isBareReturn = (item: t.Statement): boolean =>
        item.type === 'ReturnStatement' &&
        (!item.argument ||
          (place.mayMoveReturns &&
            !noteOf(item).asWritten &&
            !('expression' in node && node.expression) &&
            isUndefined(item.argument)));
      this.noteChange(replaceFinalLabel(body, () => b.returns(null)) || dropFinalJumps(body, isBareReturn));
    }
  }

  private noteChange(changed: boolean): boolean {
    this.usages.changed ||= changed;
    return changed;
  }

  private settle(list: t.Statement[], place: Place): void {
    const { usages } = this;
    let changed = usages.changed;
    for (let pass = 0; pass < MAX_PASSES; pass++) {
      usages.changed = false;
      this.reshapeAll(list, place);
      if (list.length > 1) {
        const params =
          place.fn && statementsOf(place.fn.body) === list
            ? place.fn.params.flatMap((param) => variableOf(param) ?? [])
            : [];
        mergeStores(list, usages, place.inTry, params);
        propagateCopies(list, usages);
        this.combine(list, place);
        sinkMovable(list, usages);
      }
      if (!usages.changed) break;
      changed = true;
    }
    usages.changed = changed;
  }

  /** Rewrites that join a statement with the one before it. */
  private combine(list: t.Statement[], place: Place): void {
    const out: t.Statement[] = [];
    for (const item of list) {
      let statement = item;
      for (let previous = out.at(-1); previous; previous = out.at(-1)) {
        const isNeedless =
          previous.type === 'IfStatement' &&
          !previous.alternate &&
          (isCovered(previous, statement, this.usages) || isRepeatedBy(previous, statement));
        if (this.noteChange(isNeedless || foldInto(previous, statement, this.usages))) out.pop();
        else if (this.noteChange(collapseLogical(previous, statement, this.usages)))
          statement = out.pop() as t.Statement;
        else if (
          this.noteChange(
            sinkInto(previous, statement, this.usages, place.mayMoveReturns) ||
              threadInto(previous, statement, this.usages),
          )
        ) {
          statement = out.pop() as t.Statement;
          this.visit(statement, place);
        } else break;
      }
      out.push(statement);
    }
    refill(list, out);
  }

  private reshapeAll(list: t.Statement[], place: Place): void {
    const out: t.Statement[] = [];
    let comments: Comments[] = [];
    let isOver = false;
    const add = (statement: t.Statement): void => {
      if (isOver) return void out.push(...this.whatSurvives(statement));
      if (statement.type === 'EmptyStatement') return void comments.push(...(noteOf(statement).comments ?? []));
      const replacement = this.reshape(statement, place);
      if (replacement) {
        this.usages.changed = true;
        for (const item of replacement) {
          if (item !== statement) addComments(item, noteOf(statement).comments);
          add(item);
        }
        return;
      }
      addComments(statement, comments);
      comments = [];
      out.push(statement);
      isOver = exits([statement]);
    };
    list.forEach(add);
    refill(list, out);
  }

  /** Of a statement that is never reached, only declarations matter. */
  private whatSurvives(statement: t.Statement): t.Statement[] {
    if (statement.type === 'FunctionDeclaration' || statement.type === 'TSEnumDeclaration') return [statement];
    if (statement.type === 'VariableDeclaration' && statement.kind === 'let' && !statement.declarations[0]?.init)
      return [statement];
    this.usages.changed = true;
    if (statement.type !== 'VariableDeclaration') return [];
    const names = statement.declarations.flatMap(({ id }) => targetsOf(id)) as t.Identifier[];
    return names.filter((id) => !variableOf(id)?.hoisted).map((id) => b.declaration('let', id));
  }

  /** What a statement should become, or nothing if it is fine as it is. */
  private reshape(node: t.Statement, place: Place): t.Statement[] | undefined {
    switch (node.type) {
      case 'ExpressionStatement':
        if (this.isSelfAssignment(node)) return [];
        return node.expression.type === 'SequenceExpression' || isPure(node.expression)
          ? effectsOf(node.expression).map(b.statement)
          : undefined;
      case 'ReturnStatement':
      case 'IfStatement': {
        const head = node.type === 'IfStatement' ? node.test : node.argument;
        if (head?.type !== 'SequenceExpression') return node.type === 'IfStatement' ? this.reshapeIf(node) : undefined;
        const last = head.expressions.pop() as t.Expression;
        return [
          ...head.expressions.map(b.statement),
          Object.assign(node, node.type === 'IfStatement' ? { test: last } : { argument: last }),
        ];
      }
      case 'LabeledStatement': {
        const { label } = noteOf(node);
        if (!label) return undefined;
        if (this.noteChange(removeBreaks(node, label, this.usages))) this.visit(node.body, place);
        return jumpsTo(node, label).length === 0 ? bodyOf(node.body) : undefined;
      }
      case 'TryStatement': {
        const finalizer = bodyOf(node.finalizer);
        if (node.finalizer && finalizer.length === 0 && node.handler) node.finalizer = null;
        const isIdle = node.block.body.length === 0 || (!node.handler && finalizer.length === 0);
        const kept = [...node.block.body, ...finalizer];
        return isIdle && !kept.some(isUsing) ? kept : undefined;
      }
      case 'SwitchStatement': {
        const { label } = noteOf(node);
        const doesNothing = (item: t.Statement): boolean =>
          item.type === 'BlockStatement' ? item.body.every(doesNothing) : isJump(item, label);
        const isIdle = node.cases.every(
          ({ test, consequent }) => (!test || isPure(test)) && consequent.every(doesNothing),
        );
        return isIdle ? [b.statement(node.discriminant)] : noteOf(node).isSplit ? reshapeSplit(node) : undefined;
      }
      default:
        return undefined;
    }
  }

  private isSelfAssignment(node: t.ExpressionStatement): boolean {
    const { variable, assignment } = asAssignment(node) ?? {};
    if (variable?.synthetic) node.expression = asCompound(node.expression);
    const isSelf = !!variable && variable === variableOf(assignment?.right) && this.usages.isOurs(variable);
    if (isSelf)
      Object.assign(this.usages.of(variable), {
        reads: this.usages.of(variable).reads - 1,
        writes: this.usages.of(variable).writes - 1,
      });
    return isSelf;
  }

  private reshapeIf(node: t.IfStatement): t.Statement[] | undefined {
    const [yes, no] = [bodyOf(node.consequent), bodyOf(node.alternate)];
    if (node.test.type === 'BooleanLiteral') return node.test.value ? yes : no;
    if (yes.length === 0 && no.length === 0) return [b.statement(node.test)];
    if (isCovered(node, no[0], this.usages)) return no;
    if (!noteOf(node).asWritten && isSameList(yes, no)) return [b.statement(node.test), ...no];
    node.test = asTest(withoutCovered(node.test, this.usages));
    if (no.length === 0) node.alternate = null;
    else if (yes.length === 0 || (isSynthetic(node) && exits(no) && !exits(yes))) {
      return [
        Object.assign(node, {
          test: negate(node.test, true),
          consequent: node.alternate,
          alternate: yes.length > 0 ? node.consequent : null,
        }),
      ];
    } else if (isSynthetic(node) && exits(yes)) {
      return [Object.assign(node, { alternate: null }), ...no];
    }
    const [inner] = yes;
    // The outer `if` only stands for an early exit: `if (!a) break; if (b) f();` reads best as `if (a && b) f();`.
    if (
      !node.alternate &&
      yes.length === 1 &&
      inner?.type === 'IfStatement' &&
      !inner.alternate &&
      !node.consequent.loc &&
      !noteOf(node).operator
    ) {
      addComments(node, noteOf(inner).comments);
      return [
        Object.assign(node, {
          test: at(node.test, b.logical('&&', node.test, inner.test)),
          consequent: inner.consequent,
        }),
      ];
    }
    const choice = collapseChoice(node, this.usages);
    return choice && [choice];
  }
}

/** `if (c) return x; return x;` */
function isRepeatedBy({ test, consequent }: t.IfStatement, next: t.Statement): boolean {
  return exits([next]) && isPure(test) && isSameList(bodyOf(consequent), [next]);
}

/** Whether the `else` is not the author's, or was one statement before it grew. */
function isSynthetic(node: t.IfStatement): boolean {
  return (
    !noteOf(node).asWritten ||
    (!!node.alternate && !noteOf(node.alternate).asWritten && bodyOf(node.alternate).length > 1)
  );
}

function isUsing(statement: t.Statement): boolean {
  return statement.type === 'VariableDeclaration' && statement.kind.endsWith('using');
}

function isUndefined(node: t.Node): boolean {
  return node.type === 'Identifier' && node.name === 'undefined' && !variableOf(node);
}
