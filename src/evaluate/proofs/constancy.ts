/** What following data through the source can tell: whether it changes, and whether a copy would do as well. */
import type { types as t } from '@babel/core';
import { memberName } from '../../analysis/members';
import type { Analysis, Binding } from '../../analysis/scope';
import { isMutator } from '../../analysis/state';
import { isCall, isMember } from '../../syntax/shapes';
import {
  isInLibrary,
  type Declared,
  type Evaluated,
  type Identity,
  type Proofs,
  type Surroundings,
  type Writes,
} from '../state/surroundings';
import { hasIdentity, type FunctionValue, type ObjectValue } from '../state/values';
import type { Traced } from './containers';
import { DataFlow } from './data-flow';
import { mayPatchFunctions } from './libraries';
import { WriteSearch } from './writes';

/** Steps that any proof may take, and the further steps for each object in its data. */
const FREE_STEPS = 2_000;
const STEPS_PER_OBJECT = 50;

export class Constancy implements Proofs {
  /** What the file's traces may still take beyond their free steps. */
  private reserve: number;
  private readonly searched = new Set<object>();
  /** The declaration that made each object and function. */
  private readonly origins = new Map<Traced, Declared>();
  private readonly identities = new Map<Declared, DataFlow>();

  constructor(private readonly surroundings: Surroundings) {
    this.reserve = 5 * this.allowance;
  }

  private get allowance(): number {
    return 20_000 + this.surroundings.limits.effort;
  }

  /** Runs a proof within its budget. If that runs out, `roots` are lost. */
  private run(trace: DataFlow, roots: readonly Traced[], where: t.Node): boolean {
    const size = roots.reduce((sum, root) => sum + trace.contentsOf(root).size, 0);
    const free = trace.steps + FREE_STEPS + STEPS_PER_OBJECT * size;
    const isFinished = trace.run(free + Math.min(this.allowance, this.reserve));
    this.reserve = Math.max(0, this.reserve - Math.max(0, trace.steps - free));
    if (!isFinished) for (const root of roots) trace.lose(root, where);
    return isFinished;
  }

  /** Marks the objects of a declaration that some use may change. Call it before they are sealed. */
  findChanges(declared: Declared, made: Iterable<Traced>, fillers: readonly t.Node[]): void {
    for (const value of made) this.origins.set(value, declared);
    for (const [binding, value] of declared) {
      if (value.kind !== 'object' || value.sealed) continue;
      const where = binding.declarations[0] as t.Node;
      this.markChanges(binding.scope.analysis, value, where, (trace) => {
        trace.evaluated = { binding, code: fillers };
        trace.intoBinding(binding, value, where);
      });
    }
  }

  /** The same for the data in an argument of the API. It marks what may change, so pass a copy. */
  findChangesAt(analysis: Analysis, argument: t.Node, object: ObjectValue): void {
    this.markChanges(analysis, object, argument, (trace) => trace.flow(argument, object));
  }

  private markChanges(analysis: Analysis, root: ObjectValue, where: t.Node, start: (trace: DataFlow) => void): void {
    const trace = new DataFlow(this.surroundings, analysis, ({ kind, sealed }) => kind === 'object' && !sealed);
    start(trace);
    const isFinished = this.run(trace, [root], where);
    for (const [object, keys] of trace.assigned) object.volatile = new Map([...(object.volatile ?? []), ...keys]);
    for (const [thing, place] of trace.lost) {
      if (thing.kind !== 'object' || thing.escaped) continue;
      thing.escaped = place;
      if (!isFinished && place === where) thing.isUntraced = true;
    }
  }

  /** Adds the writes to a marked literal, and to the literals in it, to those that have been seen. */
  findWritesAt(analysis: Analysis, literal: t.Node, object: ObjectValue, evaluated?: Evaluated): void {
    this.findWrites(literal, analysis, [object], literal, (search) => {
      search.evaluated = evaluated;
      search.flow(literal, object);
    });
  }

  /** The same for a constant that is marked where it is used. */
  findWritesTo(object: ObjectValue): void {
    const declared = this.origins.get(object);
    const [first] = declared?.keys() ?? [];
    if (!declared || !first) return;
    const roots = [...declared.values()].filter(hasIdentity);
    this.findWrites(declared, first.scope.analysis, roots, object.site, (search) => intoAll(search, declared));
  }

  private findWrites(
    key: object,
    analysis: Analysis,
    roots: readonly Traced[],
    where: t.Node,
    start: (search: DataFlow) => void,
  ): void {
    if (this.searched.has(key)) return;
    this.searched.add(key);
    const search = new WriteSearch(this.surroundings, analysis, ({ kind }) => kind === 'object');
    start(search);
    this.run(search, roots, where);
    for (const [object, any] of search.reshaped) this.noteWrites(object, { any });
    for (const [object, keys] of search.assigned) this.noteWrites(object, { keys });
  }

  /** If the object has already been trusted, the file's calls have to be compiled again. */
  noteWrites({ site, marked }: ObjectValue, { any, keys = new Map() }: Writes): void {
    const { lessons } = this.surroundings;
    const old = lessons.writes.get(site);
    if (old?.any || (!any && [...keys.keys()].every((key) => old?.keys?.has(key)))) return;
    lessons.writes.set(site, { any, keys: any ? undefined : new Map([...(old?.keys ?? []), ...keys]) });
    if (marked) lessons.isOutdated = true;
  }

  /** Whether a node assigns, updates or deletes a member, or calls a method that changes an array. */
  isMutation(node: t.Node): boolean {
    if (isCall(node)) return isMutator(memberName(node.callee));
    return node.type === 'AssignmentExpression' ? isMember(node.left) : /^(Update|Unary)Expression$/.test(node.type);
  }

  /** Whether a constant function may have been given properties, such as a `call` of its own. */
  isTampered(fn: FunctionValue): boolean {
    // Only a library's own code patches its functions, and it would have to say so by name.
    if (isInLibrary(fn.node, this.surroundings)) return mayPatchFunctions(fn.env.scope.analysis);
    const declared = this.origins.get(fn);
    return !declared || this.traceIdentity(declared).lost.has(fn);
  }

  /** What stands in the way of making the objects and functions of a declaration a second time. */
  identityOf(declared: Declared): Identity {
    const trace = this.traceIdentity(declared);
    const [lost] = trace.lost.values();
    return { shown: lost ?? trace.askedIfFrozen, compared: trace.compared, callees: trace.callees };
  }

  originOf(value: Traced): Declared | undefined {
    return this.origins.get(value);
  }

  private traceIdentity(declared: Declared): DataFlow {
    let trace = this.identities.get(declared);
    if (trace) return trace;
    const isOwn = (value: Traced): boolean => this.origins.get(value) === declared;
    const { scope, declarations } = [...declared.keys()][0] as Binding;
    this.identities.set(declared, (trace = new DataFlow(this.surroundings, scope.analysis, isOwn)));
    intoAll(trace, declared);
    const roots = [...declared.values()].filter(hasIdentity);
    for (const thing of roots.flatMap((root) => [...trace.contentsOf(root)])) {
      if (thing.kind === 'box') continue;
      if (thing.kind === 'object' ? thing.escaped : thing.leaked) trace.lose(thing, declarations[0] as t.Node);
      else if (thing.kind === 'function') trace.fromDefinition(thing);
    }
    this.run(trace, roots, declarations[0] as t.Node);
    return trace;
  }
}

export function intoAll(trace: DataFlow, declared: Declared): void {
  for (const [binding, value] of declared)
    if (hasIdentity(value)) trace.intoBinding(binding, value, binding.declarations[0] as t.Node);
}
