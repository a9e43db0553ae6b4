/** The `filter` of a hook of Rollup, Rolldown or Vite, which the host tests before it calls the hook. */
import path from 'node:path';

type Pattern = string | RegExp;
type Patterns = Pattern | Pattern[];
type Field = Patterns | { include?: Patterns; exclude?: Patterns };

/** One of Rolldown's composable filters. */
interface Expression {
  kind: string;
  expr?: Expression;
  args?: Expression[];
  pattern?: Pattern | boolean;
}

export type Filter = { id?: Field; code?: Field; moduleType?: Field } | Expression[];

export interface Subject {
  id: string;
  code?: string;
  moduleType?: string;
}

const GLOB = new Map([
  ['**/', '(?:.*/)?'],
  ['**', '.*'],
  ['*', '[^/]*'],
  ['?', '[^/]'],
  ['{', '(?:'],
  ['}', ')'],
  [',', '|'],
]);

function matchesGlob(id: string, glob: string): boolean {
  const base = glob.startsWith('**') || path.isAbsolute(glob) ? '' : `${process.cwd().replaceAll('\\', '/')}/`;
  const source = glob.replace(/^\.\//, '').replace(/\*\*\/?|[*?{},.+^$]/g, (token) => GLOB.get(token) ?? `\\${token}`);
  return id.startsWith(base) && new RegExp(`^${source}$`).test(id.slice(base.length));
}

function matchesPattern(key: keyof Subject, pattern: Pattern, subject: Subject): boolean {
  const value = key === 'id' ? subject.id.replaceAll('\\', '/') : (subject[key] ?? '');
  if (typeof pattern !== 'string') return value.search(pattern) >= 0;
  return key === 'id' ? matchesGlob(value, pattern) : key === 'code' ? value.includes(pattern) : value === pattern;
}

function evaluate({ kind, expr, args = [], pattern }: Expression, subject: Subject): boolean {
  if (kind === 'and') return args.every((item) => evaluate(item, subject));
  if (kind === 'or') return args.some((item) => evaluate(item, subject));
  if (expr) return evaluate(expr, subject) !== (kind === 'not');
  if (kind === 'query') return pattern === false;
  return matchesPattern(kind as keyof Subject, pattern as Pattern, subject);
}

export function passes(filter: Filter | undefined, subject: Subject): boolean {
  if (Array.isArray(filter)) {
    const first = filter.find((item) => evaluate(item, subject));
    return first ? first.kind === 'include' : filter.every(({ kind }) => kind !== 'include');
  }
  return (['id', 'code', 'moduleType'] as const).every((key) => {
    const field = filter?.[key];
    if (!field || subject[key] === undefined) return true;
    const isPlain = typeof field === 'string' || field instanceof RegExp || Array.isArray(field);
    const { include = [], exclude = [] } = isPlain ? { include: field } : field;
    const test = (patterns: Patterns): boolean => [patterns].flat().some((item) => matchesPattern(key, item, subject));
    return !test(exclude) && ([include].flat().length === 0 || test(include));
  });
}
