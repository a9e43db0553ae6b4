/** What the wrappers of one file share: two small functions, each written only if it is needed, and the globals. */
import type { types as t } from '@babel/core';
import type { Scope } from '../analysis/scope';
import { Abandon } from '../evaluate/state/plan';
import * as b from '../residual/build';
import type { Variable } from '../residual/notes';
import { hasUseStrict, looksLikeModule } from '../syntax/shapes';
import { showValue, sum } from './chooser';

export function local(name: string): Variable {
  return { name, kind: 'local' };
}

export class WrapperSupport {
  readonly declarations: t.FunctionDeclaration[] = [];
  private readonly variables = new Map<string, Variable>();

  /** `scope` is the top level of the file, where all of this code stands. */
  constructor(private readonly scope: Scope) {}

  /** Babel parses CommonJS as a module by default, though it may well be run as sloppy code. */
  get isStrict(): boolean {
    const { program } = this.scope.analysis;
    return hasUseStrict(program) || looksLikeModule(program);
  }

  readonly global = (name: string): t.Expression => {
    if (this.scope.lookup(name)) {
      if (name === 'globalThis') throw new Abandon();
      return b.member(this.global('globalThis'), name);
    }
    if (!this.variables.has(name)) this.variables.set(name, { name, kind: 'global' });
    return b.mention(this.variables.get(name) as Variable);
  };

  /** Throws the `TypeError` of the run-time implementation. */
  checkTemplate(given: Variable): t.Statement {
    const template = local('template');
    const callee = this.declare('checkTemplate', [template], () => {
      const shown = local('shown');
      const message = sum(b.literal('template is '), b.mention(shown), b.literal(', but must be a function'));
      return [
        b.branch(b.binary('===', b.unary('typeof', b.mention(template)), b.literal('function')), [b.returns(null)]),
        b.declaration('const', b.id(shown), showValue(template, this.global)),
        { type: 'ThrowStatement', argument: b.construct(this.global('TypeError'), [message]) },
      ];
    });
    return b.statement(b.call(callee, [b.mention(given)]));
  }

  /** Gives a wrapper the template's `length`, less those of the fixed positions that count towards it. */
  withLength(wrapper: t.Expression, given: Variable, positions: readonly number[]): t.Expression {
    const [variant, template, fixed] = [local('variant'), local('template'), local('fixed')];
    const callee = this.declare('withLength', [variant, template, fixed], () => {
      const [position, count] = [local('position'), local('count')];
      const length = (): t.Expression => b.member(b.mention(template), 'length');
      const counts = b.arrow([b.id(position)], [b.returns(b.binary('<', b.mention(position), length()))]);
      const counted = b.call(b.member(b.mention(fixed), 'filter'), [{ ...counts, expression: true }]);
      const descriptor = b.object([b.property('value', b.binary('-', length(), b.mention(count)))]);
      const define = b.member(this.global('Object'), 'defineProperty');
      return [
        b.declaration('const', b.id(count), b.member(counted, 'length')),
        b.returns(b.call(define, [b.mention(variant), b.literal('length'), descriptor])),
      ];
    });
    return b.call(callee, [wrapper, b.mention(given), b.array(positions.map(b.literal))]);
  }

  private declare(name: string, params: Variable[], body: () => t.Statement[]): t.Expression {
    let variable = this.variables.get(name);
    if (!variable) {
      this.variables.set(name, (variable = local(name)));
      this.declarations.push(b.namedFunc(b.id(variable), params.map(b.id), body()));
    }
    return b.mention(variable);
  }
}
