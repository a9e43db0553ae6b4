/** Turns a call of `specialize`, `each` or `select` into its variants, and the expression that replaces it. */
import type { types as t } from '@babel/core';
import { factsOf } from '../analysis/functions';
import { Misuse } from '../diagnostics/catalogue';
import { WHY } from '../diagnostics/causes';
import type { Context } from '../evaluate/state/context';
import { keysOf, lengthOf, makeObject, markFixed, mayGainKeys, memberOf, readKnown } from '../evaluate/state/objects';
import { again, hold, known } from '../evaluate/state/operands';
import { Abandon } from '../evaluate/state/plan';
import { isPlain } from '../evaluate/state/questions';
import {
  isArrayValue,
  isTracked,
  isTrackedArray,
  primitive,
  type ObjectValue,
  type Result,
  type Value,
} from '../evaluate/state/values';
import { functionName } from '../evaluate/walk/functions/closures';
import { makeVariant, type Made, type Template } from '../evaluate/walk/functions/variant';
import * as b from '../residual/build';
import { describeFlag, describeValue, show, toBindable, variantName } from '../residual/names';
import { at, note, type Variable } from '../residual/notes';
import { isMember, staticKey, unwrap, writtenName } from '../syntax/shapes';
import { readArguments, readTemplate, type Argument } from './arguments';
import type { ApiUses } from './find';
import type { Site } from './site';

export interface Variant extends Made {
  name: string;
  /** Its fixed arguments, as source or as text. */
  flags: (t.Node | string)[];
}

/** A flag of `select`. The list form has one, with no key. */
export interface Flag {
  key: string | undefined;
  values: b.Primitive[];
}

export interface Combination {
  /** For each flag, the position of its value. */
  choice: number[];
  variable: Variable;
  variant: Variant;
}

export interface Outcome {
  template: Template;
  templateName: string;
  variants: Variant[];
  /** What the call becomes. For `select`, a list that keeps the variants alive until the chooser is built. */
  result: t.Expression;
  /** The result is an array of the variants that the site's declaration takes apart. */
  isSplit?: boolean;
  selection?: { flags: Flag[]; combinations: Combination[] };
}

/** `begin` is called once the template is known, before anything else is evaluated. */
export function evaluateRequest(
  ctx: Context,
  site: Site,
  uses: ApiUses,
  begin: (template: Template, name: string) => void,
): Outcome {
  const template = readTemplate(ctx, site);
  const source = unwrap(site.call.arguments[0] as t.Node);
  const templateName = writtenName(source) ?? functionName(template.fn);
  begin(template, templateName);
  const { scope, dependsOnMode } = factsOf(template.fn.node, template.fn.env.scope.analysis);
  if (ctx.request.homeScope.strict && !scope.strict && dependsOnMode)
    throw new Abandon({ code: 'out-of-reach', node: template.fn.node, name: 'sloppy mode', ...WHY.sloppy });
  const args = readArguments(ctx, site, uses, template);
  ctx.request.sources = args.map((item) => item?.source ?? site.call);
  const base = { template, templateName };
  const outcome =
    site.kind === 'specialize'
      ? one(ctx, site, base, args)
      : (site.kind === 'each' ? each : select)(ctx, site, base, tableOf(site, args));
  checkTags(site, template, source, outcome.variants.length);
  return Object.assign(outcome, base);
}

/** A fixed argument, as far as names and tables go. */
export type Given = Pick<Argument, 'value' | 'source'>;

export function nameOfVariant(site: Site, templateName: string, args: readonly (Given | undefined)[]): string {
  const words = args.flatMap((item) =>
    item ? describe(item.value, site.isCopy && item.value.kind === 'object' ? site.call : item.source) : [],
  );
  return site.name || variantName(templateName, words.slice(0, 4));
}

type Base = Pick<Outcome, 'template' | 'templateName'>;
type Rest = Omit<Outcome, keyof Base>;

function one(ctx: Context, site: Site, { template, templateName }: Base, args: (Argument | undefined)[]): Rest {
  const name = nameOfVariant(site, templateName, args);
  ctx.request.prefix = toBindable(name, 'variant');
  const variant = Object.assign(makeVariant(ctx, template, args, name), { name, flags: site.call.arguments.slice(1) });
  return { variants: [variant], result: variant.node };
}

/** Words for a fixed argument, for a variant that has no name of its own. */
function describe(value: Value, source: t.Node): string[] {
  if (value.kind === 'primitive') return [describeValue(value.value)];
  const node = unwrap(source);
  if (node.type === 'Identifier' || isMember(node))
    return [describeValue(node.type === 'Identifier' ? node.name : (staticKey(node) ?? ''))];
  if (value.kind !== 'object') return [];
  return value.shape.entries().flatMap(([key, member]) => {
    if (member.value.kind !== 'primitive') return [];
    return isArrayValue(value) ? describeValue(member.value.value) : describeFlag(key, member.value.value);
  });
}

type Table = Argument & { value: ObjectValue };

export function tableOf<T extends Given>(site: Site, [table]: readonly (T | undefined)[]): T & { value: ObjectValue } {
  if (!table || isPlain(table.value) || table.value.kind === 'function')
    throw new Misuse({ code: 'no-list', node: table?.source, name: site.kind });
  return knownList(table, 'an array or object');
}

function knownList<T extends { value: Value; source?: t.Node }>(list: T, detail: string): T & { value: ObjectValue } {
  const { value, source } = list;
  if (isTracked(value) && value.shape.isOrdinary && !mayGainKeys(value)) return { ...list, value };
  throw new Abandon({
    code: 'unknown-list',
    node: source,
    cause: value.kind === 'object' ? value.escaped : undefined,
    detail,
  });
}

export function primitivesOf(ctx: Context, list: { value: Value; source?: t.Node }, detail: string): b.Primitive[] {
  const { value: array, source } = knownList(list, detail);
  if (!isTrackedArray(array) || array.shape.size !== lengthOf(ctx, array))
    throw new Abandon({ code: 'unknown-list', node: source, detail });
  return Array.from({ length: array.shape.length }, (_, i) => {
    const value = memberOf(ctx, array, String(i))?.value;
    if (value?.kind !== 'primitive') throw new Abandon({ code: 'unknown-list', node: source, detail });
    return value.value;
  });
}

export function checkCount(ctx: Context, count: bigint | number, node: t.Node): void {
  if (count > ctx.limits.variants)
    throw new Misuse({ code: 'too-many-variants', node, detail: count.toLocaleString('en-US') });
}

function each(ctx: Context, site: Site, { template }: Base, table: Table): Rest {
  const rows = new Map<string, () => Result & { flag: t.Node | string }>();
  if (isArrayValue(table.value)) {
    for (const value of primitivesOf(ctx, table, 'a list of strings and numbers')) {
      rows.set(String(value), () => ({ ...known(primitive(value, table.source)), flag: show(value) }));
    }
  } else {
    for (const key of keysOf(ctx, table.value)) {
      const flag = table.value.shape.get(key)?.source ?? key;
      rows.set(key, () => ({ ...hold(ctx, readKnown(ctx, again(table), key) as Result, key), flag }));
    }
  }
  checkCount(ctx, rows.size, table.source);
  const taken = site.parts && [...site.parts.names.keys()];
  const isSplit = taken?.every((key) => rows.has(key));
  // Every value is read before any variant is evaluated, as it is at run time.
  const variants = (isSplit && taken ? taken : [...rows.keys()])
    .map((name) => ({ name, row: (rows.get(name) as () => Result & { flag: t.Node | string })() }))
    .map(({ name, row }) => {
      ctx.request.prefix = toBindable(name, 'variant');
      // A helper is named after its variant, and is dropped with it by tree-shaking.
      ctx.request.retireHelpers();
      return { ...makeVariant(ctx, template, [row], name), name, flags: [row.flag] };
    });
  ctx.request.prefix = toBindable(site.name, '');
  const result = isSplit
    ? b.array(variants.map(({ node }) => node))
    : b.object(variants.map(({ name, node }) => b.property(name, node)));
  return { variants, result, isSplit };
}

/** The flags of a table of `select`, and the `choice` of each combination. */
export function readFlags(ctx: Context, table: Given & { value: ObjectValue }): { flags: Flag[]; choices: number[][] } {
  const listOf = (key: string | undefined): Flag => {
    const list =
      key === undefined
        ? table
        : {
            source: table.source,
            ...memberOf(ctx, table.value, key),
            value: memberOf(ctx, table.value, key)?.value as Value,
          };
    if (isPlain(list.value)) throw new Misuse({ code: 'no-list', node: list.source, name: 'select' });
    const all = primitivesOf(ctx, list, 'a list of primitives');
    if (all.length === 0) throw new Misuse({ code: 'empty-list', node: list.source, name: key });
    return { key, values: all };
  };
  const flags = isArrayValue(table.value) ? [listOf(undefined)] : keysOf(ctx, table.value).map(listOf);
  const positions = flags.map(({ values }) => distinctPositions(values));
  checkCount(
    ctx,
    positions.reduce((count, list) => count * BigInt(list.length), 1n),
    table.source,
  );
  const choices = positions.reduce<number[][]>(
    (all, list) => all.flatMap((choice) => list.map((position) => [...choice, position])),
    [[]],
  );
  return { flags, choices };
}

function select(ctx: Context, _: Site, { template, templateName }: Base, table: Table): Rest {
  const { flags, choices } = readFlags(ctx, table);
  ctx.request.prefix = toBindable(templateName, 'variant');
  const combinations = choices.map((choice, index): Combination => {
    const entries = flags.map(({ key, values }, i): [string, Result] => [
      key ?? '',
      known(primitive(values[choice[i] as number], table.source)),
    ]);
    const texts = flags.map(
      ({ key, values }, i) => `${key === undefined ? '' : `${key}: `}${show(values[choice[i] as number])}`,
    );
    const isList = isArrayValue(table.value);
    // Each combination has an object of its own, so each needs a site of its own.
    const fixed = isList
      ? (entries[0]?.[1] as Result)
      : hold(ctx, makeObject(ctx, (ctx.plan.combinations[index] ??= at(table.source, b.object([]))), entries), 'flags');
    if (fixed.value.kind === 'object') {
      for (const [key, member] of fixed.value.shape.entries()) member.source = table.value.shape.get(key)?.source;
      markFixed(ctx, fixed, table.source);
    }
    const variable: Variable = { name: ctx.request.prefix, kind: 'local', synthetic: true };
    const made = makeVariant(ctx, template, [fixed], ctx.request.prefix, variable);
    const id = b.id(variable);
    const node = note(made.node, { name: undefined });
    const declared = made.isLexical
      ? b.declaration('const', id, node)
      : (Object.assign(node, { type: 'FunctionDeclaration', id, expression: undefined }) as t.Node as t.Statement);
    if (made.isLexical) variable.pinned = true;
    ctx.request.home.push(at(node, declared));
    return {
      choice,
      variable,
      variant: { ...made, self: undefined, name: '', flags: [isList ? texts.join() : `{ ${texts.join(', ')} }`] },
    };
  });
  const result = b.array(combinations.map(({ variable }) => b.mention(variable, true)));
  return { variants: combinations.map(({ variant }) => variant), result, selection: { flags, combinations } };
}

/** The first position of each value, as `includes` compares them. */
export function distinctPositions(values: readonly b.Primitive[]): number[] {
  const first = new Map<b.Primitive, number>();
  values.forEach((value, i) => first.has(value) || first.set(value, i));
  return [...first.values()];
}

/** A tag gets one array of strings per piece of source, so two copies of the source would be told apart. */
function checkTags({ analysis }: Site, { fn }: Template, source: t.Node, count: number): void {
  const { tagged } = factsOf(fn.node, fn.env.scope.analysis);
  if (!tagged) return;
  const binding = analysis.bindings.get(source);
  const isOnlyUse =
    source === fn.node ||
    (binding?.references.length === 1 &&
      !binding.exported &&
      binding.kind !== 'import' &&
      analysis.contains(binding.declarations[0] as t.Node, fn.node));
  if (count > 1 || !isOnlyUse)
    throw new Abandon({
      code: 'unsupported-syntax',
      node: tagged,
      detail: 'would give its tag another array of strings in each copy',
    });
}
