/**
 * What a missed call's wrapper needs to know: which positions are fixed, what the table lists, and whatever can be
 * seen of the template. The arguments stay where they are written, so their code is thrown away here.
 */
import type { types as t } from '@babel/core';
import { factsOf, obstacleAt } from '../analysis/functions';
import { Misuse } from '../diagnostics/catalogue';
import { Context } from '../evaluate/state/context';
import { outerEnv } from '../evaluate/state/environment';
import { keysOf } from '../evaluate/state/objects';
import { Abandon, Plan, untilSettled } from '../evaluate/state/plan';
import { Request } from '../evaluate/state/request';
import type { Constants } from '../evaluate/state/surroundings';
import { blameOf, isArrayValue, UNKNOWN, type FunctionValue, type Value } from '../evaluate/state/values';
import { evaluateItem } from '../evaluate/walk/expressions/literals';
import { functionName } from '../evaluate/walk/functions/closures';
import type { Primitive } from '../residual/build';
import { paramsOf, unwrap, writtenName } from '../syntax/shapes';
import { someNode } from '../syntax/tree';
import type { ApiUses } from './find';
import { checkCount, nameOfVariant, primitivesOf, readFlags, tableOf, type Flag, type Given } from './requests';
import type { Site } from './site';

export interface Missed {
  site: Site;
  templateName: string;
  /** The template is sure to be a function. */
  isFunction: boolean;
  /** Its parameters, if they are all that it can see of its arguments, and decide its `length`. */
  params: t.Function['params'] | undefined;
  /** The arguments that are `__`. */
  gaps: t.Node[];
  wanted: Wanted;
}

export type Wanted =
  /** `fixed` has the source of each position, and nothing for an open one. With `mayGetGaps`, another file may pass in `__`. */
  | { kind: 'specialize'; name: string; fixed: (t.Node | undefined)[]; mayGetGaps: boolean }
  /** `listed` has the values of a list. Those of an object are read at run time. */
  | { kind: 'each'; keys: string[]; listed?: Map<string, Primitive> }
  | { kind: 'select'; flags: Flag[]; choices: number[][] };

/** Nothing if only the run-time implementation can tell what the call asks for. */
export function readMissed(site: Site, uses: ApiUses, constants: Constants): Missed | undefined {
  const { call, analysis } = site;
  const [first] = call.arguments;
  if (!first || first.type === 'SpreadElement') return undefined;
  const plan = new Plan();
  const attempt = (evaluates: boolean): Missed | Abandon =>
    untilSettled(() => {
      const ctx = new Context(constants, plan, { analysis, node: call, deferred: false }, new Request(site.scope));
      const missed = read(ctx, site, uses, (source) => (evaluates ? valuesOf(ctx, site, source) : unseen(source)));
      ctx.checkAssumptions();
      return missed;
    });
  try {
    // Most calls can do without the values of their arguments.
    const seen = someNode(call, (node) => !!obstacleAt(node, analysis)) ? undefined : attempt(true);
    const outcome = !seen || seen instanceof Abandon ? attempt(false) : seen;
    return outcome instanceof Abandon ? undefined : outcome;
  } catch (error) {
    // The run-time implementation throws for a wrong table, and has no limit on variants.
    if (error instanceof Misuse) return undefined;
    throw error;
  }
}

function valuesOf(ctx: Context, site: Site, source: t.Node): Value[] {
  const items = evaluateItem(ctx, source, outerEnv(site.scope), 'held');
  if (items.some(({ spread }) => spread)) throw new Abandon();
  return items.map(({ value }) => value);
}

function unseen(source: t.Node): Value[] {
  if (source.type === 'SpreadElement') throw new Abandon();
  return [UNKNOWN];
}

function read(ctx: Context, site: Site, uses: ApiUses, valuesAt: (source: t.Node) => Value[]): Missed {
  const [first, ...others] = site.call.arguments as [t.Node, ...t.Node[]];
  const [template] = valuesAt(first);
  const gaps = site.kind === 'specialize' ? others.filter((source) => uses.placeholders.has(unwrap(source))) : [];
  const args = others.flatMap((source): (Given | undefined)[] =>
    gaps.includes(source) ? [undefined] : valuesAt(source).map((value) => ({ value, source })),
  );
  while (args.length > 0 && !args.at(-1)) args.pop();

  const fn = template?.kind === 'function' ? template : undefined;
  const params = fn && isPlain(ctx, fn, first) ? paramsOf(fn.node) : undefined;
  const templateName = writtenName(first) ?? (fn ? functionName(fn) : '');
  const wanted = readWanted(ctx, site, uses, templateName, args);
  return { site, templateName, isFunction: !!fn, params, gaps, wanted };
}

function isPlain(ctx: Context, fn: FunctionValue, source: t.Node): boolean {
  const { argumentsUses, obstacle } = factsOf(fn.node, fn.env.scope.analysis);
  if (argumentsUses.length > 0 || obstacle || fn.node.params.at(-1)?.type === 'RestElement') return false;
  // Code that gets hold of it may give it another `length`, or a `call` of its own.
  return unwrap(source) === fn.node || !ctx.constants.proofs.isTampered(fn);
}

function readWanted(ctx: Context, site: Site, uses: ApiUses, template: string, args: (Given | undefined)[]): Wanted {
  const { kind } = site;
  if (kind === 'specialize') {
    if (args.some((item) => item?.value.kind === 'unknown' && !item.value.type) && uses.leaksPlaceholder)
      throw new Abandon();
    const isPassedIn = (node: t.Node): boolean => site.analysis.bindings.get(node)?.kind === 'param';
    const mayGetGaps = args.some(
      (item) =>
        item?.value.kind === 'unknown' &&
        !item.value.type &&
        (blameOf(item.value)?.nature === 'parameter' || someNode(item.source, isPassedIn)),
    );
    return { kind, name: nameOfVariant(site, template, args), fixed: args.map((item) => item?.source), mayGetGaps };
  }
  const table = tableOf(site, args);
  if (kind === 'select') return { kind, ...readFlags(ctx, table) };
  const listed = isArrayValue(table.value)
    ? new Map(primitivesOf(ctx, table, 'a list').map((value) => [String(value), value]))
    : undefined;
  const keys = listed ? [...listed.keys()] : keysOf(ctx, table.value);
  checkCount(ctx, keys.length, table.source);
  return { kind, keys, listed };
}
