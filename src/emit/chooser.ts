/**
 * The function that `select` returns: a check of each flag, then a tree of comparisons.
 *
 *     function ({ drag, walls }) {
 *       if (drag !== 'none' && drag !== 'linear') throw notListed('drag', drag, '"none", "linear"');
 *       ...
 *       if (drag === 'none') return walls === true ? advance_dragNone_walls : advance_dragNone_noWalls;
 *       return advance_dragLinear;
 *     }
 */
import type { types as t } from '@babel/core';
import { distinctPositions, type Combination, type Flag } from '../requests/requests';
import * as b from '../residual/build';
import { negate } from '../residual/effects';
import { describeFlag, describeValue, show, toBindable, variantName } from '../residual/names';
import type { Variable } from '../residual/notes';

type Choice = Pick<Combination, 'choice' | 'variable'>;

/** Names each distinct variant after the flags that tell it from the others. */
export function nameVariants(template: string, flags: readonly Flag[], combinations: readonly Choice[]): void {
  const groups = new Map<Variable, number[][]>();
  for (const { variable, choice } of combinations)
    if (!groups.get(variable)?.push(choice)) groups.set(variable, [choice]);
  for (const [variable, choices] of groups) {
    const parts = flags.map(({ key, values }, i) => {
      const used = [...new Set(choices.map((choice) => choice[i] as number))];
      if (used.length === new Set(values).size && (groups.size > 1 || used.length > 1)) return '';
      const words = used
        .slice(0, 3)
        .map((position) => (key === undefined ? describeValue(values[position]) : describeFlag(key, values[position])));
      return words.join('_');
    });
    variable.name = variantName(template, parts.some(Boolean) ? parts : ['any']);
  }
}

/** `reach` gives the code for the variant that was chosen. */
export function buildChooser(
  flags: readonly Flag[],
  combinations: readonly Choice[],
  global: (name: string) => t.Expression,
  reach: (chosen: Choice) => t.Expression = ({ variable }) => b.mention(variable),
): { chooser: t.FunctionExpression; support: t.Statement[] } {
  const inputs = flags.map(({ key }): Variable => ({ name: toBindable(key ?? 'value', 'flag'), kind: 'local' }));
  const is = (i: number, value: b.Primitive): t.Expression => {
    const input = (): t.Expression => b.mention(inputs[i] as Variable);
    return Number.isNaN(value) ? b.binary('!==', input(), input()) : b.binary('===', input(), b.literal(value));
  };
  const anyOf = (i: number, values: b.Primitive[]): t.Expression =>
    values.map((value) => is(i, value)).reduce((all, test) => b.logical('||', all, test));
  const notListed: Variable = { name: 'notListed', kind: 'local', synthetic: true };
  const checks = flags.map(({ key, values }, i) => {
    const error = b.call(b.mention(notListed), [
      b.literal(key ?? 'value'),
      b.mention(inputs[i] as Variable),
      b.literal(values.map(show).join(', ')),
    ]);
    return b.branch(negate(anyOf(i, [...new Set(values)]), true), [{ type: 'ThrowStatement', argument: error }]);
  });

  /** Chooses among combinations that agree on the flags before `i`. */
  const choose = (i: number, left: readonly Choice[]): t.Statement[] => {
    const flag = flags[i];
    if (!flag) return [b.returns(reach(left[0] as Choice))];
    const groups: { values: b.Primitive[]; members: Choice[] }[] = [];
    for (const position of distinctPositions(flag.values)) {
      const members = left.filter(({ choice }) => choice[i] === position);
      const twin = groups.find((group) => group.members.every(({ variable }, n) => variable === members[n]?.variable));
      if (twin) twin.values.push(flag.values[position]);
      else groups.push({ values: [flag.values[position]], members });
    }
    return groups.flatMap(({ values, members }, n) =>
      n < groups.length - 1 ? [b.branch(anyOf(i, values), choose(i + 1, members))] : choose(i + 1, members),
    );
  };
  const ids = inputs.map(b.id);
  const properties = flags.map(({ key }, i) => ({ ...b.property(key ?? '', ids[i] as t.Identifier), computed: false }));
  const param: t.Identifier | t.ObjectPattern =
    flags[0] && flags[0].key === undefined ? (ids[0] as t.Identifier) : { type: 'ObjectPattern', properties };
  const chooser = b.func(flags.length > 0 ? [param] : [b.id({ name: 'flags', kind: 'local' })], [
    ...checks,
    ...choose(0, combinations),
  ]);
  return { chooser, support: flags.length > 0 ? [buildError(notListed, global)] : [] };
}

/** Builds the same message as the run-time implementation. */
function buildError(variable: Variable, global: (name: string) => t.Expression): t.FunctionDeclaration {
  const local = (name: string): Variable => ({ name, kind: 'local' });
  const [flag, value, allowed, shown] = [local('flag'), local('value'), local('allowed'), local('shown')];
  const [name, given, listed] = [b.mention(flag), b.mention(shown), b.mention(allowed)];
  const message = sum(name, b.literal(' is '), given, b.literal(', but must be one of '), listed);
  const body = [
    b.declaration('const', b.id(shown), showValue(value, global)),
    b.returns(b.construct(global('RangeError'), [message])),
  ];
  return b.namedFunc(b.id(variable), [flag, value, allowed].map(b.id), body);
}

/** Code for the text by which the run-time implementation shows a value in its errors. */
export function showValue(value: Variable, global: (name: string) => t.Expression): t.Expression {
  const isA = (type: string): t.Expression => b.binary('===', b.unary('typeof', b.mention(value)), b.literal(type));
  const cases: [t.Expression, t.Expression][] = [
    [isA('string'), b.call(b.member(global('JSON'), 'stringify'), [b.mention(value)])],
    [isA('bigint'), sum(b.mention(value), b.literal('n'))],
    [isA('function'), b.literal('a function')],
    [b.logical('&&', b.mention(value), isA('object')), b.literal('an object')],
  ];
  return cases.reduceRight(
    (rest, [test, result]) => b.conditional(test, result, rest),
    b.call(global('String'), [b.mention(value)]) as t.Expression,
  );
}

export function sum(...parts: t.Expression[]): t.Expression {
  return parts.reduce((all, part) => b.binary('+', all, part));
}
