/**
 * A top-level variable that only the initializers of constants use, so that each can be told what the earlier ones left.
 *
 *     let next = 0;
 *     const define = () => 1 << next++;
 *     const A = define(), B = define();   // 1 and 2
 */
import type { types as t } from '@babel/core';
import type { Binding } from '../../../analysis/scope';
import { unwrap } from '../../../syntax/shapes';
import type { Presumptions } from '../../proofs/presumptions';
import type { Context } from '../../state/context';
import type { Surroundings } from '../../state/surroundings';
import { primitive, type PrimitiveValue, type Value } from '../../state/values';

export class Counters {
  /** What each declaration has left in the variables that it assigned. */
  private readonly left = new Map<t.Node, Context['counts']>();
  /** The declarations that lead to each variable, and how many of them have been evaluated. */
  private readonly users = new Map<Binding, { nodes: t.Node[]; done: number }>();

  constructor(
    private readonly surroundings: Surroundings,
    private readonly presumptions: Presumptions,
    private readonly evaluate: (binding: Binding) => Value,
  ) {}

  record(declaration: t.Node, counts: Context['counts']): void {
    this.left.set(declaration, counts);
  }

  read(ctx: Context, binding: Binding): PrimitiveValue | undefined {
    const first = this.firstValue(ctx, binding);
    if (!first) return undefined;
    const own = ctx.counts.get(binding);
    if (own) return own;

    const enclosure = this.surroundings.enclosure();
    const users = this.users.get(binding) ?? { nodes: enclosure.usersOf(binding.declarations), done: 0 };
    this.users.set(binding, users);
    const now = enclosure.positionOf(ctx.moment.node);
    const isEarlier = (node: t.Node | undefined): node is t.Node => !!node && enclosure.positionOf(node) < now;
    for (let node = users.nodes[users.done]; isEarlier(node); node = users.nodes[users.done]) {
      users.done++;
      for (const name of enclosure.namesOf(node)) this.evaluate(name);
    }
    // One of them has failed, or has led to this one.
    if (users.nodes.some((node) => !this.left.has(node) && isEarlier(node))) return undefined;
    const last = users.nodes.findLast((node) => this.left.get(node)?.has(binding) && isEarlier(node));
    return (last && this.left.get(last)?.get(binding)) ?? first;
  }

  assign(ctx: Context, binding: Binding, value: Value): void {
    const [code] = binding.declarations;
    if (value.kind === 'primitive' && ctx.isCertain(ctx.start) && this.firstValue(ctx, binding)) {
      ctx.journal.set(ctx, 'counts', new Map(ctx.counts).set(binding, value));
      ctx.record('variableChanged');
    } else if (code && !binding.scope.parent) ctx.journal.exposures.push({ code, where: ctx.here });
  }

  /** Nothing unless the variable is followed here. */
  private firstValue(ctx: Context, binding: Binding): PrimitiveValue | undefined {
    const [node] = binding.declarations;
    const init = node?.type === 'VariableDeclarator' && node.id.type === 'Identifier' && node.init && unwrap(node.init);
    const isAtStartUp =
      !ctx.isRequest && ctx.at.activation === ctx.site && ctx.moment.analysis === binding.scope.analysis;
    if (!init || init.type !== 'NumericLiteral' || binding.kind !== 'let' || !isAtStartUp) return undefined;
    const isInOrder = this.surroundings.enclosure().namesOf(ctx.moment.node).length > 0;
    return isInOrder && this.presumptions.presume(binding, node) ? primitive(init.value) : undefined;
  }
}
