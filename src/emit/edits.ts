/** Changes to the user's tree. Those to statement lists are gathered and made at once, so that many cost no more than one. */
import type { types as t } from '@babel/core';
import type { Analysis } from '../analysis/scope';
import { refill } from '../residual/tidy/usage';
import { isAnnotation } from '../syntax/comments';
import { statementsOf } from '../syntax/shapes';
import { mapChildren } from '../syntax/tree';

export class Edits {
  private readonly before = new Map<t.Node, t.Statement[]>();
  private readonly after = new Map<t.Node, readonly t.Statement[]>();
  private readonly removed = new Set<t.Node>();
  private readonly replaced = new Map<t.Node, t.Node>();
  private readonly holders = new Set<t.Node>();
  private readonly parents = new Set<t.Node>();

  constructor(private readonly analysis: Analysis) {}

  replace(node: t.Node, replacement: t.Node): void {
    // The author's comments stay where they were.
    for (const side of ['leadingComments', 'trailingComments'] as const) {
      const kept = node[side]?.filter(({ value }) => !/[#@]__PURE__/.test(value));
      if (kept?.length) replacement[side] = [...kept, ...(replacement[side] ?? [])];
    }
    this.replaced.set(node, replacement);
    this.parents.add(this.analysis.parents.get(node) as t.Node);
  }

  insertBefore(statement: t.Statement, added: readonly t.Statement[]): void {
    if (added.length === 0) return;
    this.before.set(statement, [...(this.before.get(statement) ?? []), ...added]);
    this.holders.add(this.analysis.parents.get(statement) as t.Node);
  }

  insertAfter(statement: t.Statement, added: readonly t.Statement[]): void {
    this.after.set(statement, added);
    this.holders.add(this.analysis.parents.get(statement) as t.Node);
  }

  remove(statement: t.Node): void {
    this.removed.add(statement);
    this.holders.add(this.analysis.parents.get(statement) as t.Node);
  }

  apply(): void {
    for (const [node, replacement] of this.replaced)
      if (this.before.has(node)) this.before.set(replacement, this.before.get(node) ?? []);
    for (const parent of this.parents) {
      mapChildren(parent, (child) => this.replaced.get(child) ?? child);
      if (parent.type === 'ObjectProperty') parent.shorthand = false;
    }
    for (const holder of this.holders) this.rebuild(holder, statementsOf(holder) ?? []);
  }

  private rebuild(holder: t.Node, list: t.Statement[]): void {
    const out: t.Statement[] = [];
    let orphans: t.Comment[] = [];
    list.forEach((statement, i) => {
      const added = this.before.get(statement) ?? [];
      const isRemoved = this.removed.has(statement);
      const leading = statement.leadingComments ?? [];
      const previous = list[i - 1];
      // Babel also hangs these comments on the statement before, which would print them too early, or at all.
      const own = leading.filter((comment) => comment.loc?.start.line !== previous?.loc?.end.line);
      if (previous?.trailingComments && (isRemoved || added.length > 0 || this.after.has(previous)))
        previous.trailingComments = previous.trailingComments.filter((item) => !own.includes(item));
      if (previous && this.removed.has(previous) && statement.leadingComments) statement.leadingComments = own;

      const staying =
        isRemoved || (i === 0 && added.length > 0) ? own.filter((comment) => outlives(comment, statement, own)) : [];
      if (staying.length > 0) statement.leadingComments = leading.filter((comment) => !staying.includes(comment));
      orphans.push(...staying);
      for (const item of [...added, ...(isRemoved ? [] : [statement]), ...(this.after.get(statement) ?? [])]) {
        if (orphans.length > 0) item.leadingComments = [...orphans, ...(item.leadingComments ?? [])];
        orphans = [];
        out.push(item);
      }
      if (isRemoved && i === list.length - 1)
        orphans.push(
          ...(statement.trailingComments ?? []).filter((item) => item.loc?.start.line !== statement.loc?.end.line),
        );
    });
    const last = out.at(-1);
    if (last && orphans.length > 0) last.trailingComments = [...(last.trailingComments ?? []), ...orphans];
    else if (orphans.length > 0) holder.innerComments = orphans;
    refill(list, out);
  }
}

/** A comment that is not about the statement below it: a licence, a pragma, or one set off by a blank line. */
function outlives(comment: t.Comment, statement: t.Statement, all: readonly t.Comment[]): boolean {
  if (isAnnotation(comment)) return false;
  if (
    statement.type === 'ImportDeclaration' ||
    comment.loc?.start.line === 1 ||
    /^!|@(license|preserve|flow|jsx|ts-nocheck)|eslint-(dis|en)able\s/.test(comment.value)
  )
    return true;
  const lines = [...all.slice(all.indexOf(comment)), statement].map(({ loc }) => loc);
  return lines.some((loc, i) => i > 0 && (loc?.start.line ?? 0) > (lines[i - 1]?.end.line ?? Infinity) + 1);
}
