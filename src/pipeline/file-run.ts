/** What lasts from one round of a file to the next, and what is said at its end. */
import path from 'node:path';
import type { types as t } from '@babel/core';
import type { Analysis } from '../analysis/scope';
import { MACRO, RUNTIME } from '../api-names';
import type { Miss, Misuse } from '../diagnostics/catalogue';
import { SpecializeError } from '../diagnostics/errors';
import type { Subject } from '../diagnostics/reporter';
import type { Compiled } from '../emit/draft';
import type { Lessons } from '../evaluate/state/surroundings';
import type { Limits } from '../metadata';
import type { Graph } from '../modules/graph';
import { GraphBarrels } from '../requests/barrels';
import type { ApiUses } from '../requests/find';
import type { Site } from '../requests/site';
import { looksLikeModule } from '../syntax/shapes';
import { likelyCalls, mentionsOfPackage, missFor } from './faults';

export interface Listener {
  /** It wants each call's decisions. */
  isTraced?: boolean;
  compiled(site: Site, compiled: Compiled): void;
  missed(miss: Miss, subject: Subject): void;
  /** May throw, to fail the build. */
  misused(misuse: Misuse, subject: Subject): void;
}

export class FileRun {
  /** That of the latest round. */
  analysis: Analysis | undefined;
  /** To name in the message, if the build has to fail. */
  firstCall: t.Node | undefined;
  /** Calls that stay calls, each with the reason. */
  readonly left = new Map<t.Node, Miss>();
  readonly lessons: Lessons = {
    writes: new Map(),
    globals: new Set(),
    distrusted: new Map(),
    failures: 0,
    isOutdated: false,
  };
  /** Whether the loops round calls have been looked at, and the places of the calls in those that were unrolled. */
  isExpanded = false;
  readonly unrolled = new Set<t.Node['loc']>();
  /** The places of all the calls that were copied, some of which may never run. */
  readonly copied = new Set<t.Node['loc']>();
  /** The blocks that those loops became, each with what holds it. */
  readonly loopBodies = new Map<t.BlockStatement, t.Node>();
  /** The number of calls in each round that was committed, and the rounds since the last that were not. */
  readonly history: number[] = [];
  discarded = 0;
  /** The tree is half changed, so a fault cannot be survived. */
  isEditing = false;

  /** `sources` are the module names that mean the API. */
  constructor(
    readonly program: t.Program,
    readonly graph: Graph,
    readonly sources: readonly string[],
    readonly limits: Limits,
    readonly listener: Listener,
    readonly barrels = new GraphBarrels(graph, false),
  ) {}

  /** Runs the steps. After a fault in one, the calls that remain are left to run time. */
  guard(steps: (file: FileRun) => boolean): boolean {
    const { program, sources } = this;
    const wasModule = looksLikeModule(program);
    try {
      if (!steps(this)) return false;
    } catch (error) {
      if (this.isEditing || error instanceof SpecializeError) throw error;
      const calls = likelyCalls(program, sources);
      if (calls.length === 0) return false;
      for (const call of calls) if (!this.left.has(call)) this.listener.missed(missFor(error), bare(call));
    }
    // With no import or export left, a bundler would run the file as a sloppy script.
    if (wasModule && !looksLikeModule(program)) program.body.push({ type: 'ExportNamedDeclaration', specifiers: [] });
    // Whatever is left needs the run-time implementation.
    for (const source of sources.includes(MACRO) ? mentionsOfPackage(program, [MACRO]) : [])
      Object.assign(source, { value: RUNTIME, extra: undefined });
    return true;
  }
}

/** The uses of the API that are not calls. */
export function reportLeftovers({ listener, graph }: FileRun, uses: ApiUses): void {
  for (const node of uses.indirect) listener.missed({ code: 'indirect-use', node }, bare(node));
  for (const node of uses.hidden) listener.missed({ code: 'dynamic-scope', node }, bare(node));
  const { filename = '' } = graph;
  for (const { node, isFindable } of uses.exports) {
    if (isFindable && graph.resolve(`./${path.basename(filename)}`, filename) === filename) continue;
    listener.missed(
      { code: 'indirect-use', node, detail: PASSED_ON, remedy: isFindable ? UNREAD : RENAMED },
      bare(node),
    );
  }
}

const PASSED_ON = 'is passed on to files that cannot see what it is';
const RENAMED = 'Export it under the name `specialize`, or import it from the package wherever it is used.';
const UNREAD =
  'List this file in the `modules` option, or use a bundler adapter, or import the API from the package wherever it is used.';

export function bare(call: t.Node): Subject {
  return { call, template: '', variant: '' };
}
