/**
 * Modules whose text is not what an importer gets. A framework gives the browser a reference in place of a
 * `'use server'` function, and Svelte compiles `$state` only in the files that it owns.
 */
import fs from 'node:fs';
import path from 'node:path';
import type { types as t } from '@babel/core';
import type { Refusal } from '../host';
import { isTypeOnly } from '../syntax/shapes';
import { findUp } from './resolve';

/** Names that hand a file to another compiler: Svelte, vanilla-extract, StyleX. */
const OWNED = /\.(svelte(\.[^./\\]+)*|css|stylex)\.[cm]?[jt]sx?$/;

/** These wrap or replace a module's exports for every importer, whatever its own directives. */
const WRAPPING = /^use (cache\b|dom$|step$|workflow$)/;

/** Elsewhere `http.client.ts` is a name like any other. */
const SPLITS_BY_NAME = /"(@react-router\/dev|@remix-run\/dev|@sveltejs\/kit|nuxt)"\s*:/;

const MOVE = 'Move what the variant needs to a plain module that both import.';

export function isOwnedByCompiler(filename: string): boolean {
  return OWNED.test(filename);
}

/** The side that a file's path puts it on, in a project whose framework goes by that. */
function sideByName(filename: string): string | undefined {
  const name = /\.(server|client|remote)(?:\.[cm]?[jt]sx?$|[/\\])|[/\\]lib[/\\](server)[/\\]/.exec(filename);
  let manifest = name ? findUp('package.json', path.dirname(filename)) : undefined;
  // In a monorepo the framework may be a dependency of the root.
  while (manifest && !SPLITS_BY_NAME.test(fs.readFileSync(manifest, 'utf8'))) {
    const folder = path.dirname(manifest);
    manifest = folder === path.dirname(folder) ? undefined : findUp('package.json', path.dirname(folder));
  }
  return manifest && `is a ${name?.[1] ?? name?.[2]} module by its path`;
}

/** What ties a file to one side of an application. Each marking completes the words "a module that". */
export function markingsOf(program: t.Program, filename: string | undefined): Set<string> {
  const markings = new Set<string>();
  for (const { value } of program.directives)
    if (/^use (server|client)$/.test(value.value)) markings.add(`has '${value.value}'`);
  for (const node of program.body) {
    const source = 'source' in node && !isTypeOnly(node) ? node.source?.value : undefined;
    if (source === 'server-only' || source === 'client-only') markings.add(`imports '${source}'`);
  }
  const side = filename && sideByName(filename);
  return side ? markings.add(side) : markings;
}

/** Why nothing may be taken from a module, or through it, into a file with the markings `own`. */
export function boundaryOf(program: t.Program, filename: string, own: ReadonlySet<string>): Refusal | undefined {
  if (isOwnedByCompiler(filename)) return { reason: 'belongs to another compiler', remedy: MOVE };
  const wrapping = program.directives.find(({ value }) => WRAPPING.test(value.value));
  if (wrapping) return { reason: `has '${wrapping.value.value}'`, remedy: MOVE };
  const marking = [...markingsOf(program, filename)].find((item) => !own.has(item));
  if (!marking) return undefined;
  return { reason: `${marking}, unlike this file`, remedy: `${MOVE} Or move the call into that module.` };
}
