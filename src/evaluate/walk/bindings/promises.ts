/** What the author's word makes of data that could not be proved constant. A write that can be seen still wins. */
import type { types as t } from '@babel/core';
import type { Definition } from '../../../analysis/definitions';
import { earlyUsesOf } from '../../../analysis/early-uses';
import { fillersOf } from '../../../analysis/fillers';
import { memberName } from '../../../analysis/members';
import type { Analysis, Binding } from '../../../analysis/scope';
import { isCall } from '../../../syntax/shapes';
import type { Context } from '../../state/context';
import { capturedBy } from '../../state/environment';
import type { Exposure } from '../../state/journal';
import { markUnchanging } from '../../state/objects';
import { BuiltinShape, RegExpShape } from '../../state/shapes';
import type { Declared } from '../../state/surroundings';
import { isClass, isInstance, isTracked, type ObjectValue, type Value } from '../../state/values';
import type { FileConstants } from './constants';

export class Promises {
  private readonly trusted = new Map<ObjectValue, ObjectValue>();
  private readonly promised = new Map<ObjectValue, ObjectValue>();
  /** The objects that were fully known at the end of their declaration. */
  private readonly whole = new Set<ObjectValue>();
  /** The declarations that were followed to the end, and let no constant out of sight. */
  private readonly harmless = new Set<t.Node>();

  constructor(
    private readonly constants: FileConstants,
    private readonly evaluate: (binding: Binding) => Value,
  ) {}

  noteDeclaration(node: t.Node, known: readonly ObjectValue[], exposures: readonly Exposure[]): void {
    for (const object of known) this.whole.add(object);
    if (exposures.length === 0) this.harmless.add(node);
  }

  /** For `@type {const}`, which covers what a literal holds, and no inner state. */
  trust(value: Value): Value {
    if (
      value.kind !== 'object' ||
      !value.sealed ||
      value.shape instanceof BuiltinShape ||
      isInstance(value) ||
      isClass(value)
    )
      return value;
    return this.viewOf(value, this.trusted, (member) => this.trust(member));
  }

  /** For `specialize.constant`. It speaks only of the future, so what has happened to the value until now must be known. */
  promise(ctx: Context, node: t.Node, analysis: Analysis, root: Value): Value {
    const { proofs, presumptions, surroundings } = this.constants;
    if (root.kind === 'object' && !root.sealed) proofs.findWritesAt(analysis, node, root);
    const untouched = new Map<Declared | undefined, boolean>();
    const results = new Map<Value, Value>();
    const visit = (value: Value): Value => {
      if (results.has(value)) return results.get(value) as Value;
      results.set(value, value);
      if (value.kind === 'function')
        for (const item of [value.home, ...capturedBy(value)])
          if (isClass(item) || isInstance(item)) presumptions.promise(item);
      if (value.kind !== 'object') return value;
      if (isClass(value) || isInstance(value)) presumptions.promise(value);
      // Using a pattern moves its position, whatever was promised.
      if (value.shape.isOpaque || (value.shape instanceof RegExpShape && value.shape.literal.flags.includes('g')))
        return value;
      if (value.sealed) {
        const origin = proofs.originOf(value);
        if (!value.immutable && !untouched.has(origin)) untouched.set(origin, this.isUntouched(ctx, origin));
        if (!value.immutable && !(this.whole.has(value) && untouched.get(origin))) return value;
        if (value.immutable && !value.library && value.shape.values().every((member) => visit(member) === member))
          return value;
        results.delete(value);
        return this.viewOf(value, this.promised, visit);
      }
      if (!isTracked(value)) return value;
      for (const [key, member] of [...value.shape.entries(), ...value.shape.hidden()]) {
        const known = visit(member.value);
        if (known !== member.value) ctx.journal.onRollback(value.shape.set(key, { ...member, value: known }));
      }
      markUnchanging(ctx, value, surroundings.lessons.writes.get(value.site));
      return value;
    };
    return visit(root);
  }

  private isUntouched(ctx: Context, origin: Declared | undefined): boolean {
    const { mentionsOf, apiCall } = this.constants.surroundings;
    if (!origin || ctx.journal.exposures.length > 0) return false;
    return [...origin.keys()].every((binding) => {
      const isHarmless = ({ node, analysis }: Definition): boolean =>
        runsInPlace(node, analysis) && fillersOf(binding).some((item) => analysis.contains(item, node));
      const { users, obstacle } = earlyUsesOf(binding, {
        moment: ctx.moment,
        mentionsOf,
        isApiCall: (node) => !!apiCall(node),
        isHarmless,
      });
      return (
        !obstacle && users.every((user) => (this.evaluate(user), this.harmless.has(user.declarations[0] as t.Node)))
      );
    });
  }

  /** A constant is shared by uses that have no mark, so it stays as it is. */
  private viewOf(
    value: ObjectValue,
    views: Map<ObjectValue, ObjectValue>,
    inner: (member: Value) => Value,
  ): ObjectValue {
    const { proofs, surroundings, labels } = this.constants;
    let view = views.get(value);
    if (!view) {
      proofs.findWritesTo(value);
      const { any, keys: volatile } = surroundings.lessons.writes.get(value.site) ?? {};
      const mark = any ? {} : { immutable: true, marked: true, volatile, library: undefined };
      view = { ...value, id: `marked-${this.constants.lastId++}`, anonymous: true, ...mark };
      views.set(value, view);
      labels.set(view, labels.get(value));
      view.shape = value.shape.map((member) => ({ ...member, value: inner(member.value) }));
    }
    return view;
  }
}

/** At the top level, or in a callback of `forEach` there. */
function runsInPlace(node: t.Node, analysis: Analysis): boolean {
  const { owner } = analysis.scopeAround(node);
  if (owner === analysis.root) return true;
  const { parent } = analysis.usage(owner.node);
  return isCall(parent) && memberName(parent.callee) === 'forEach' && runsInPlace(parent, analysis);
}
