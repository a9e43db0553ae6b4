/** What the wrappers of one file share: a few small functions, each written only if it is needed, and the globals. */
import type { types as t } from '@babel/core';
import type { Scope } from '../analysis/scope';
import { Abandon } from '../evaluate/state/plan';
import { directive } from '../evaluate/walk/functions/closures';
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
  withLength(wrapper: t.Expression, given: Variable, positions: t.Expression | readonly number[]): t.Expression {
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
    return b.call(callee, [
      wrapper,
      b.mention(given),
      'type' in positions ? positions : b.array(positions.map(b.literal)),
    ]);
  }

  /** If one of the held values is `__` after all, returns a wrapper that finds the open positions as it runs. */
  checkGaps(text: string, given: Variable, held: readonly (Variable | undefined)[]): t.Statement[] {
    const [name, template, fixed, gap] = [local('name'), local('template'), local('fixed'), local('gap')];
    const isGap = (code: t.Expression): t.Expression => b.binary('===', code, b.mention(gap));
    const callee = this.declare(
      'withGaps',
      [name, template, fixed, gap],
      () => {
        const [rest, value, item, position] = [local('rest'), local('value'), local('value'), local('position')];
        const call = (owner: Variable, key: string, ...args: t.Expression[]): t.Expression =>
          b.call(b.member(b.mention(owner), key), args);
        const arrow = (params: Variable[], body: t.Expression): t.Expression => ({
          ...b.arrow(params.map(b.id), [b.returns(body)]),
          expression: true,
        });
        const leading = call(
          fixed,
          'map',
          arrow([value], b.conditional(isGap(b.mention(value)), call(rest, 'shift'), b.mention(value))),
        );
        const args = b.array([b.spread(leading), b.spread(b.mention(rest))]);
        const apply = b.call(b.member(this.global('Reflect'), 'apply'), [
          b.mention(template),
          { type: 'ThisExpression' },
          args,
        ]);
        const wrapper = method(name, [{ type: 'RestElement', argument: b.id(rest) }], [b.returns(apply)]);
        const taken = arrow([item, position], b.conditional(isGap(b.mention(item)), b.array([]), b.mention(position)));
        return [
          {
            type: 'WhileStatement',
            test: isGap(call(fixed, 'at', b.literal(-1))),
            body: b.statement(call(fixed, 'pop')),
          },
          b.returns(this.withLength(wrapper, template, call(fixed, 'flatMap', taken))),
        ];
      },
      !this.isStrict,
    );
    const found = local('gap');
    const values = b.array(held.flatMap((item) => (item ? b.mention(item) : [])));
    const all = b.array(held.map((item) => b.mention(item ?? found)));
    return [
      b.declaration('const', b.id(found), b.call(b.member(values, 'find'), [this.isPlaceholder()])),
      b.branch(b.mention(found), [
        b.returns(b.call(callee, [b.literal(text), b.mention(given), all, b.mention(found)])),
      ]),
    ];
  }

  /** It goes by the end of the key, so that a search of a bundle for the package's name finds only real imports. */
  private isPlaceholder(): t.Expression {
    const value = local('value');
    return this.declare('isPlaceholder', [value], () => {
      const isSymbol = b.binary('===', b.unary('typeof', b.mention(value)), b.literal('symbol'));
      const key = b.template([b.call(b.member(this.global('Symbol'), 'keyFor'), [b.mention(value)])]);
      return [b.returns(b.logical('&&', isSymbol, b.call(b.member(key, 'endsWith'), [b.literal('-specialize.__')])))];
    });
  }

  private declare(name: string, params: Variable[], body: () => t.Statement[], needsStrict = false): t.Expression {
    let variable = this.variables.get(name);
    if (!variable) {
      this.variables.set(name, (variable = local(name)));
      const declaration = b.namedFunc(b.id(variable), params.map(b.id), body());
      if (needsStrict) declaration.body.directives.push(directive('use strict'));
      this.declarations.push(declaration);
    }
    return b.mention(variable);
  }
}

/** `{ name() {} }.name` takes any text for a name, hides no variable, and is not a constructor. */
export function method(name: string | Variable, params: t.ObjectMethod['params'], body: t.Statement[]): t.Expression {
  const isText = typeof name === 'string';
  const { key, computed } = isText ? b.property(name, b.literal(0)) : { key: b.mention(name), computed: true };
  const node: t.ObjectMethod = {
    type: 'ObjectMethod',
    kind: 'method',
    key: key as t.Expression,
    computed,
    params,
    body: b.block(body),
    async: false,
    generator: false,
  };
  return b.member(b.object([node]), isText ? name : b.mention(name));
}
