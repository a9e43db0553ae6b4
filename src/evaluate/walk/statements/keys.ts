/** The cases of a split on a key into a known table or `Map`. */
import type { types as t } from '@babel/core';
import * as b from '../../../residual/build';
import { note } from '../../../residual/notes';
import { isArrayIndex, writtenName } from '../../../syntax/shapes';
import { inheritanceTest, keyConverter } from '../../builtins/hoisting';
import type { Context } from '../../state/context';
import { use } from '../../state/escape';
import { keysOf, rely } from '../../state/objects';
import { again, hold, insist } from '../../state/operands';
import { typeOf } from '../../state/questions';
import { CollectionShape } from '../../state/shapes';
import { isArrayValue, type ObjectValue, type Result } from '../../state/values';
import { branch, type Rest } from './cases';

interface Cases {
  subject: t.Expression;
  /** For each case, the values that lead to it. */
  cases: b.Primitive[][];
  otherwise(): boolean;
}

/** A key like `length` or `toString` is provided for only to keep the law, so what stays in its case is no miss. */
export function quietly(ctx: Context, isOdd: boolean, body: () => boolean): boolean {
  const { length } = ctx.journal.leftovers;
  const completes = body();
  if (isOdd) ctx.journal.leftovers.length = length;
  return completes;
}

export function casesOfEntries(ctx: Context, table: ObjectValue, key: Result, rest: Rest): Cases {
  const { shape } = table;
  insist(shape instanceof CollectionShape);
  rely(ctx, table);
  const cases = shape.rows.map(([slot]) => {
    const value = shape.get(slot)?.value;
    insist(value?.kind === 'primitive' && !Number.isNaN(value.value), 'a key is no primitive');
    return [value.value];
  });
  return {
    subject: again(key).code,
    cases,
    otherwise: () => rest({ value: { kind: 'unknown', lacking: { table, isAbsent: true } }, code: key.code }),
  };
}

/** The key is converted once, as the look-up would. A key that no case has is then none of the table's own. */
export function casesOfKeys(ctx: Context, node: t.Node, table: ObjectValue, given: Result, rest: Rest): Cases {
  insist(table.shape.isOrdinary);
  const keys = [...keysOf(ctx, table), ...(isArrayValue(table) ? ['length'] : [])];
  const type = typeOf(given.value);
  const hasNumbers =
    type !== 'string' &&
    keys.some(isArrayIndex) &&
    keys.every((key) => isArrayIndex(key) || String(Number(key)) !== key);
  const usual = hasNumbers ? 'number' : 'string';
  let key = given;
  if (type !== usual) {
    const code = b.call(keyConverter(ctx, usual), [use(ctx, again(given))]);
    key = hold(ctx, { value: { kind: 'unknown' }, code }, `${writtenName(node) ?? ''} key`);
  }
  const cases = keys.flatMap((name) => {
    const forms = [
      ...(hasNumbers && isArrayIndex(name) ? [Number(name)] : []),
      ...(type === 'number' && hasNumbers ? [] : [name]),
    ];
    return forms.length > 0 ? [forms] : [];
  });
  const lacking = (isAbsent: boolean) => (): boolean =>
    rest({ value: { kind: 'unknown', lacking: { table, isAbsent } }, code: again(key).code });
  const inherits = table.shape.className !== undefined && !(type === 'number' && hasNumbers);
  const isInherited = (): t.Expression =>
    note(
      isArrayValue(table)
        ? b.binary('in', again(key).code, b.array([]))
        : b.call(inheritanceTest(ctx), [again(key).code]),
      { pure: true },
    );
  return {
    subject: again(key).code,
    cases,
    otherwise: inherits
      ? () => branch(ctx, given.code, isInherited(), () => quietly(ctx, true, lacking(false)), lacking(true))
      : lacking(true),
  };
}
