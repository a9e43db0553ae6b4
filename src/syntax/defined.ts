/** The values of global names that a build replaces, as the option `define` gives them. */

export type Json = undefined | null | boolean | number | string | Json[] | { [key: string]: Json };

/** By name or member path: the text of its value. Nothing for one that is replaced by code. */
export type Defines = ReadonlyMap<string, string | undefined>;

export const DEFINABLE = /^[\p{ID_Start}$_][\p{ID_Continue}$]*(\.[\p{ID_Continue}$]+)*$/u;

/** Nothing unless the text is JSON, `undefined` or a plain string in single quotes. */
export function readDefined(text: string | undefined): { value: Json } | undefined {
  if (text === 'undefined') return { value: undefined };
  if (text === undefined || text.includes('__proto__')) return undefined;
  if (/^'[^'\\\r\n]*'$/.test(text)) return { value: text.slice(1, -1) };
  try {
    return { value: JSON.parse(text) as Json };
  } catch {
    return undefined;
  }
}

/** Those that a text may mention. A path is left out only together with every longer one. */
export function definitionsIn(text: string, all: Defines): Defines {
  return new Map([...all].filter(([path]) => path.split('.').every((name) => text.includes(name))));
}

export function isObjectText(text: string | undefined): boolean {
  return /^\s*[[{]/.test(text ?? '');
}

/** A host's key such as `typeof window` or `env["MODE"]` takes the value from the path that it is about. */
export function byPath(defines: Defines): Defines {
  const unusual = [...defines.keys()].filter((key) => !DEFINABLE.test(key));
  const paths = unusual.map((key) => key.replace(/^typeof\s+|["']\s*\]/g, '').replace(/\??\.?\[\s*["']|\?\./g, '.'));
  return new Map([...defines, ...paths.map((path) => [path, undefined] as const)]);
}
