/** Syntax that looks ordinary, but that another compiler gives a meaning of its own. */
import type { types as t } from '@babel/core';
import { isCall, isMember, unwrap } from '../syntax/shapes';

/** `'use server'`, `'worklet'` and the like. */
export function directivesOf(body: t.Node): string[] {
  const all = body.type === 'BlockStatement' || body.type === 'Program' ? (body.directives ?? []) : [];
  return all.map(({ value }) => value.value).filter((text) => text !== 'use strict');
}

/** Svelte rewrites `$state(0)` together with the declaration around it, and every use of that variable. */
export function isRune(node: t.Node, filename: string | undefined): boolean {
  return (
    node.type === 'Identifier' &&
    /^\$(bindable|derived|effect|host|inspect|props|state)$/.test(node.name) &&
    /\.svelte\b/.test(filename ?? '')
  );
}

export function callsRune(source: t.Node, filename: string | undefined): boolean {
  const node = unwrap(source);
  return isCall(node) && isRune(isMember(node.callee) ? node.callee.object : node.callee, filename);
}

/** Whether an import is of a macro, which is expanded at build time, and knows which file it is in. */
export function importsMacro({ source, attributes }: t.ImportDeclaration): boolean {
  return /[./]macro(\.c?js)?$/.test(source.value) || !!attributes?.some(({ value }) => value.value === 'macro');
}
