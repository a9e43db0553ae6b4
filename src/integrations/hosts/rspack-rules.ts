/** Applies `module.rules` to a file. Rspack does that in native code, and shows the result only as it builds the file. */
import path from 'node:path';
import { readText } from '../../modules/libraries';
import { findUp } from '../../modules/resolve';
import type { Use } from './webpack-loaders';

type Condition =
  | string
  | RegExp
  | ((value: string) => boolean)
  | Condition[]
  | { and?: Condition[]; or?: Condition[]; not?: Condition };

type UseItem = string | Use | false | null | undefined;

export interface Rule extends Partial<Use> {
  type?: string;
  enforce?: 'pre' | 'post';
  use?: UseItem | UseItem[] | ((request: object) => UseItem | UseItem[]);
  rules?: Rules;
  oneOf?: Rules;
  exclude?: Condition;
  descriptionData?: Record<string, Condition>;
  with?: Record<string, Condition>;
}

export type Rules = (Rule | string | false | null | undefined)[];

export interface Request {
  resource: string;
  issuer: string;
  issuerLayer: string;
}

function matches(condition: Condition, value: string): boolean {
  if (typeof condition === 'string') return condition === '' ? value === '' : value.startsWith(condition);
  if (typeof condition === 'function') return condition(value);
  if (condition instanceof RegExp) return value.search(condition) >= 0;
  if (Array.isArray(condition)) return condition.some((item) => matches(item, value));
  const { and = [], or, not } = condition;
  return and.every((item) => matches(item, value)) && (!or || matches(or, value)) && !(not && matches(not, value));
}

function manifestField(resource: string, field: string): string {
  const text = readText(findUp('package.json', path.dirname(resource)) ?? '') ?? '{}';
  const member = (value: unknown, key: string): unknown => (value as Record<string, unknown> | undefined)?.[key];
  return String(field.split('.').reduce(member, JSON.parse(text)) ?? '');
}

function applies(rule: Rule, { resource, issuer, issuerLayer }: Request): boolean {
  const values = {
    ...{ test: resource, include: resource, resource, realResource: resource, issuer, issuerLayer, dependency: 'esm' },
    ...{ resourceQuery: '', resourceFragment: '', scheme: '', mimetype: '', phase: 'evaluation' },
  };
  const conditions = rule as Record<string, Condition | undefined>;
  const attribute = (key: string): string => (key === 'type' && resource.endsWith('.json') ? 'json' : '');
  return (
    Object.entries(values).every(([key, value]) => conditions[key] === undefined || matches(conditions[key], value)) &&
    !(rule.exclude && matches(rule.exclude, resource)) &&
    Object.entries(rule.descriptionData ?? {}).every(([key, item]) => matches(item, manifestField(resource, key))) &&
    Object.entries(rule.with ?? {}).every(([key, item]) => matches(item, attribute(key)))
  );
}

function matching(rules: Rules, request: Request, limit = Infinity): Rule[] {
  return rules
    .filter((rule): rule is Rule => typeof rule === 'object' && rule !== null && applies(rule, request))
    .slice(0, limit)
    .flatMap((rule) => [rule, ...matching(rule.rules ?? [], request), ...matching(rule.oneOf ?? [], request, 1)]);
}

function usesOf({ loader, options, use }: Rule, request: Request): Use[] {
  const items =
    typeof use === 'function' ? use({ ...request, realResource: request.resource, resourceQuery: '' }) : use;
  return [loader && { loader, options }, items].flat().flatMap((item) => {
    if (!item) return [];
    const given = typeof item === 'string' ? { loader: item } : item;
    const [name = '', query] = given.loader.split('?');
    return [{ loader: name, options: given.options ?? query }];
  });
}

export function applyRules(rules: Rules, request: Request): { type: string; uses: Use[] } {
  const found = matching(rules, request);
  const stages = ['post', undefined, 'pre'].flatMap((stage) => found.filter(({ enforce }) => enforce === stage));
  const usual = request.resource.endsWith('.json') ? 'json' : 'javascript/auto';
  return {
    type: found.findLast(({ type }) => type)?.type ?? usual,
    uses: stages.flatMap((rule) => usesOf(rule, request)),
  };
}
