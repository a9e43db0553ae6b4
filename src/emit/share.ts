/** Lets function declarations with the same code share one, also where they call each other. */
import type { types as t } from '@babel/core';
import { note, noteOf, variableOf, type Variable } from '../residual/notes';
import { declaredBy, forEachMention, refill } from '../residual/tidy/usage';
import { fieldsOf, keysOf, walk } from '../syntax/tree';

const IGNORED = new Set(['loc', 'extra', 'id']);

/** Removes the duplicates among `list`'s generated functions, and says which variable each has become. */
export function shareFunctions(list: t.Statement[], root: t.BlockStatement): Map<Variable, Variable> {
  const functions = new Map<Variable, t.FunctionDeclaration>();
  for (const item of list) {
    const variable = item.type === 'FunctionDeclaration' ? variableOf(item.id) : undefined;
    if (variable?.synthetic) functions.set(variable, item as t.FunctionDeclaration);
  }
  const merged = new Map<Variable, Variable>();
  if (functions.size < 2) return merged;

  const held = new Set([...root.body, ...list].flatMap((item) => declaredBy(item)));
  const shared = new Map<object, number>();
  const prints = [...functions].map(([variable, node]) => ({
    variable,
    ...fingerprint(node, functions, held, shared),
  }));
  // Start from "all are equal", and tell apart those that differ, or that call ones which do.
  let classes = new Map<Variable, number>();
  for (let count = -1; ;) {
    const numbers = new Map<string, number>();
    const previous = classes;
    classes = new Map(
      prints.map(({ variable, text, calls }) => [
        variable,
        numberFor(numbers, `${text}${calls.map((other) => previous.get(other)).join()}`),
      ]),
    );
    if (numbers.size === count) break;
    count = numbers.size;
  }
  const firsts = new Map<number, Variable>();
  for (const [variable, number] of classes) {
    const first = firsts.get(number);
    if (first) merged.set(variable, first);
    else firsts.set(number, variable);
  }
  refill(
    list,
    list.filter((item) => item.type !== 'FunctionDeclaration' || !merged.has(variableOf(item.id) as Variable)),
  );
  forEachMention(
    root,
    (variable, node) => void (merged.has(variable) && note(node, { variable: merged.get(variable) })),
  );
  return merged;
}

function numberFor<K>(numbers: Map<K, number>, key: K): number {
  if (!numbers.has(key)) numbers.set(key, numbers.size);
  return numbers.get(key) as number;
}

function fingerprint(
  fn: t.FunctionDeclaration,
  functions: ReadonlyMap<Variable, unknown>,
  held: ReadonlySet<Variable>,
  shared: Map<object, number>,
): { text: string; calls: Variable[] } {
  const own = new Map<object, number>();
  const parts: unknown[] = [];
  const calls: Variable[] = [];
  const isOutside = (variable: Variable): boolean =>
    variable.kind === 'outer' || variable.kind === 'global' || held.has(variable);
  walk(fn, (node) => {
    if (node === fn.id) return;
    const { variable, label, name } = noteOf(node);
    // `super` and `this` are one variable.
    parts.push(node.type);
    if (variable && functions.has(variable)) parts.push(calls.push(variable));
    else if (variable)
      parts.push(
        isOutside(variable) ? `@${numberFor(shared, variable)}` : [numberFor(own, variable), variable.binding?.name],
      );
    else {
      const children = keysOf(node);
      const fields = Object.entries(node).filter(([key]) => !IGNORED.has(key) && !children.includes(key));
      const shape = children.map((key) =>
        [fieldsOf(node)[key]]
          .flat()
          .map((child) => (child ? 1 : 0))
          .join(''),
      );
      parts.push(
        fields.map(([, value]) => (typeof value === 'bigint' ? `${value}n` : value)),
        shape,
        label && numberFor(own, label),
        name,
      );
    }
  });
  return { text: JSON.stringify(parts), calls };
}
