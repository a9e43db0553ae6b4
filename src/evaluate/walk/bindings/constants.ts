/**
 * The values of bindings that are declared outside a template: functions, constants, enums and imports.
 *
 * An initializer is evaluated once per file, for its value alone; the code is thrown away, since the declaration
 * stays where it is. The objects in the value are then checked against every use of the binding, and *sealed*.
 */
import type { types as t } from '@babel/core';
import { classOf } from '../../../analysis/classes';
import type { Imported } from '../../../analysis/definitions';
import { fillersOf } from '../../../analysis/fillers';
import { factsOf } from '../../../analysis/functions';
import { hasConstComment } from '../../../analysis/marks';
import { isConstant, type Analysis, type Binding } from '../../../analysis/scope';
import * as b from '../../../residual/build';
import { at, variableOf } from '../../../residual/notes';
import { isFunction, isLoop } from '../../../syntax/shapes';
import { Constancy, intoAll } from '../../proofs/constancy';
import { LibraryWrites, makerOf } from '../../proofs/libraries';
import { Presumptions } from '../../proofs/presumptions';
import type { Context } from '../../state/context';
import { outerEnv } from '../../state/environment';
import type { Constants, Surroundings } from '../../state/surroundings';
import {
  hasIdentity,
  isClass,
  isOpaque,
  isTracked,
  UNKNOWN,
  type FunctionValue,
  type Member,
  type ObjectValue,
  type Value,
} from '../../state/values';
import { evaluate } from '../expressions';
import { inActivation } from '../functions/closures';
import { asDeclared } from '../misses/names';
import { Counters } from './counters';
import { comesToNothing, reachable, runInitializer } from './initializers';
import { trustLibraries } from './libraries';
import { Promises } from './promises';

export class FileConstants implements Constants {
  private readonly values = new Map<Binding, Value>();
  private readonly namespaces = new Map<Analysis, Value>();

  /** For each declaration that was evaluated: the code that it came to. */
  private readonly residues = new Map<t.Node, t.Statement[]>();

  /** The steps that evaluating declarations has taken. */
  steps = 0;
  lastId = 0;
  readonly labels = new WeakMap<ObjectValue, string | undefined>();
  readonly proofs: Constancy;
  readonly presumptions: Presumptions;
  readonly counters: Counters;
  readonly promises: Promises;
  private readonly library: LibraryWrites;
  /** The calls of libraries in the arguments of the API, each as if it initialized a constant. */
  private readonly calls = new Map<t.Node, { value: Value; isInert: boolean } | undefined>();

  constructor(readonly surroundings: Surroundings) {
    this.proofs = new Constancy(surroundings);
    this.library = new LibraryWrites(surroundings);
    this.presumptions = new Presumptions(surroundings);
    this.promises = new Promises(this, (binding) => this.valueOf(binding));
    this.counters = new Counters(surroundings, this.presumptions, (binding) => this.valueOf(binding));
  }

  checkPresumptions(): void {
    this.presumptions.check((declaration) => {
      const values = this.surroundings
        .enclosure()
        .namesOf(declaration)
        .map((name) => this.valueOf(name));
      return this.residues.has(declaration) ? values : undefined;
    });
  }

  read(ctx: Context, binding: Binding): { value: Value; isReady: boolean; isFinal: boolean } {
    const moment = { ...ctx.moment, deferred: ctx.at.activation !== ctx.site && ctx.at.activation.node !== undefined };
    const isReady = this.surroundings.timing.isInitialized(binding, moment);
    const imported = isReady ? this.surroundings.modules.imported(binding) : undefined;
    if (binding.kind === 'import' || imported) {
      const value = this.mayBeUnset(ctx, imported) ? undefined : this.resolve(imported);
      const statement = binding.scope.analysis.parents.get(binding.declarations[0] as t.Node);
      const isFinal =
        binding.kind !== 'import' ||
        value !== undefined ||
        binding.declarations[0]?.type === 'ImportNamespaceSpecifier';
      const isMarked = value && statement && hasConstComment(statement);
      const isLinked = isFinal || !this.surroundings.modules.isCyclic(binding);
      return { value: isMarked ? this.trust(value) : (value ?? UNKNOWN), isReady: isLinked, isFinal };
    }
    const isFinal = keepsValue(binding);
    const count = isReady && !isFinal ? this.counters.read(ctx, binding) : undefined;
    if (count) return { value: count, isReady, isFinal };
    const value =
      !isReady || !isFinal
        ? UNKNOWN
        : this.isPrivate(ctx, binding)
          ? this.privateValue(ctx, binding)
          : this.valueOf(binding);
    const [code] = binding.declarations;
    // What it is at run time may be something that is presumed elsewhere.
    if (value === UNKNOWN && code && (binding.kind === 'self' || !binding.scope.parent))
      ctx.journal.exposures.push({ code, where: ctx.here });
    return { value, isReady, isFinal };
  }

  /** Within a library import cycles are followed, but a module that is still loading may find a `var` with no value. */
  private mayBeUnset({ moment }: Context, imported: Imported): boolean {
    const { modules } = this.surroundings;
    return (
      imported?.kind === 'binding' &&
      imported.binding.kind === 'var' &&
      !!modules.libraryOf(moment.analysis.filename) &&
      modules.isInCycle(imported.binding.scope.analysis, moment.analysis)
    );
  }

  assignmentIn(filename: string, key: string): t.Node | undefined {
    return this.library.assignmentIn(filename, key);
  }

  madeBy(call: t.Node, analysis: Analysis): { value: Value; isInert: boolean } | undefined {
    if (!this.calls.has(call)) {
      const declarator = at(call, b.declaration('const', b.name(''), call as t.Expression).declarations[0] as t.Node);
      const binding: Binding = {
        name: '',
        kind: 'const',
        scope: analysis.scopeAround(call),
        declarations: [declarator],
        references: [call],
        writes: [],
        exported: false,
        captured: false,
      };
      const value = this.valueOf(binding);
      this.calls.set(
        call,
        value.kind === 'object' && makerOf(value, this.surroundings) && isTracked(value)
          ? { value, isInert: this.isInert(binding) }
          : undefined,
      );
    }
    return this.calls.get(call);
  }

  assign(ctx: Context, binding: Binding, value: Value): void {
    this.counters.assign(ctx, binding, value);
  }

  /** Whether evaluating a binding's declaration has no effect, and cannot throw. */
  isInert(binding: Binding): boolean {
    this.valueOf(binding);
    const statements = this.residues.get(binding.declarations[0] as t.Node);
    return !!statements && comesToNothing(statements);
  }

  isHoped(type: t.Node): boolean {
    return this.presumptions.isHoped(type);
  }

  isKnownClass(binding: Binding): boolean {
    return isClass(this.values.get(binding));
  }

  exported(module: Analysis, name: string): Value | undefined {
    return this.resolve(this.surroundings.modules.exported(module, name));
  }

  /** Nothing unless the import is of a constant. */
  private resolve(imported: Imported): Value | undefined {
    if (!imported) return undefined;
    if (imported.kind === 'binding') {
      const { binding } = imported;
      const statement = binding.declarations[0] && binding.scope.analysis.statementAround(binding.declarations[0]);
      // A `var` in a block may never have been assigned.
      return keepsValue(binding) && (binding.kind !== 'var' || /^(Export|Variable)/.test(statement?.type ?? ''))
        ? this.valueOfExport(binding)
        : undefined;
    }
    const { module } = imported;
    if (!this.namespaces.has(module)) this.namespaces.set(module, { kind: 'namespace', module });
    return this.namespaces.get(module);
  }

  /** What is read from the exports of CommonJS may be assigned again, unless it is known. */
  private valueOfExport(binding: Binding): Value | undefined {
    const value = this.valueOf(binding);
    return value.kind === 'unknown' && binding.scope.analysis.program.sourceType === 'script' ? undefined : value;
  }

  trust(value: Value): Value {
    return this.promises.trust(value);
  }

  promise(ctx: Context, node: t.Node, analysis: Analysis, value: Value): Value {
    return this.promises.promise(ctx, node, analysis, value);
  }

  /**
   * Data that only the call itself mentions is as good as written there. It is evaluated with the call, where its
   * escapes are seen exactly, instead of being judged by its uses.
   */
  private isPrivate(ctx: Context, binding: Binding): boolean {
    const [reference, other] = binding.references;
    const [declaration] = binding.declarations;
    if (!ctx.isRequest || !reference || other || binding.exported || binding.scope.watched) return false;
    if (declaration?.type !== 'VariableDeclarator' || declaration.id.type !== 'Identifier') return false;
    const { analysis } = binding.scope;
    for (
      let node: t.Node | undefined = reference;
      node && !isFunction(node) && !isLoop(node);
      node = analysis.parents.get(node)
    ) {
      const owner = node.type === 'VariableDeclarator' ? analysis.bindings.get(node.id) : undefined;
      if (node === ctx.moment.node || (owner && ctx.request.privateConstants.has(owner))) return true;
    }
    return false;
  }

  private privateValue(ctx: Context, binding: Binding): Value {
    const { init } = binding.declarations[0] as t.VariableDeclarator;
    let value = ctx.request.privateConstants.get(binding);
    if (value || !init) return value ?? UNKNOWN;
    ctx.journal.put(ctx.request.privateConstants, binding, UNKNOWN);
    const shared = this.valueOf(binding);
    if (!isSpoiled(shared)) value = shared;
    else {
      const { moment } = ctx;
      ctx.moment = { ...moment, node: init };
      try {
        inActivation(ctx, { parent: undefined, strict: binding.scope.strict, node: undefined }, () => {
          value = evaluate(ctx, init, outerEnv(binding.scope)).value;
        });
      } finally {
        ctx.moment = moment;
      }
    }
    ctx.request.privateConstants.set(binding, value ?? UNKNOWN);
    return value ?? UNKNOWN;
  }

  private valueOf(binding: Binding): Value {
    if (!this.values.has(binding)) {
      // Whatever is met again on the way is not known yet.
      this.values.set(binding, UNKNOWN);
      this.evaluateDeclaration(binding);
    }
    return this.values.get(binding) ?? UNKNOWN;
  }

  private evaluateDeclaration(binding: Binding): void {
    const { analysis } = binding.scope;
    const [node] = binding.declarations;
    const init = node?.type === 'VariableDeclarator' && node.init;
    const type = this.presumptions.presumedClass(binding);
    if (!node || !(isFunction(node) || node.type === 'TSEnumDeclaration' || init || type)) return;
    if (!type && classOf(binding) && !isFunction(node)) return;
    if (
      binding.scope.isUncertain() ||
      analysis.scopeAround(node).isUncertain() ||
      (init && this.surroundings.apiCall(init))
    )
      return;
    const announce = (value: Value): unknown => this.values.set(binding, value);
    const spend = (steps: number): unknown => (this.steps += steps);
    const fillers = binding.name === '' ? [] : fillersOf(binding);
    const whole = fillers.length > 0 ? runInitializer(this, binding, fillers, announce, type, spend) : undefined;
    const found =
      whole ??
      runInitializer(this, binding, [], announce, type, spend) ??
      (type && isFunction(node) ? runInitializer(this, binding, [], announce, undefined, spend) : undefined);
    if (!found) return void this.values.set(binding, UNKNOWN);
    // Statements that were not evaluated are code like any other.
    const isWhole = !!whole || fillers.length === 0;
    if (isWhole) this.residues.set(node, found.residue);
    this.presumptions.expose(found.exposures);
    this.counters.record(node, found.counts);

    const made = reachable(found.values.values());
    // An enum is sealed from the start.
    const own = node.type === 'TSEnumDeclaration' ? [...found.values.values()].filter(hasIdentity) : made;
    const before = [...own].flatMap((value) =>
      value.kind === 'object' && !value.escaped ? [{ value, volatile: value.volatile }] : [],
    );
    const known = new Map(
      [...reachable(found.values.values(), true)].flatMap((value) =>
        value.kind === 'object' && !value.escaped ? [[value, value.volatile] as const] : [],
      ),
    );
    this.proofs.findChanges(found.values, own, whole ? fillers : []);
    // No search of the source can follow `this.constructor.defaults`.
    for (const { value } of type ? before : []) value.escaped = node;
    if (isWhole)
      this.promises.noteDeclaration(
        node,
        before.map(({ value }) => value),
        found.exposures,
      );
    for (const { value, volatile } of isWhole ? before : []) {
      if (
        (value.escaped || value.volatile !== volatile) &&
        !value.marked &&
        this.presumptions.presume(binding, value.site)
      )
        Object.assign(value, { escaped: undefined, isUntraced: false, volatile });
    }
    trustLibraries(this.surroundings, this.library, {
      declared: found.values,
      known,
      captures: found.captures,
      isWhole,
      start(search) {
        search.evaluated = { binding, code: whole ? fillers : [] };
        intoAll(search, found.values);
      },
    });
    for (const value of reachable(found.values.values(), true)) seal(value, !made.has(value));
    for (const [name, value] of found.values)
      if (keepsValue(name)) this.values.set(name, value.kind === 'unknown' ? asDeclared(name, value) : value);
  }
}

function keepsValue(binding: Binding): boolean {
  const { node, analysis } = binding.scope;
  return (
    isConstant(binding) && !(binding.kind === 'param' && isFunction(node) && factsOf(node, analysis).mapsArguments)
  );
}

function isSpoiled(value: Value, seen = new Set<Value>()): boolean {
  if (value.kind !== 'object' || isOpaque(value) || value.library || seen.has(value)) return false;
  seen.add(value);
  return (
    !value.immutable || value.volatile !== undefined || value.shape.values().some((member) => isSpoiled(member, seen))
  );
}

function seal(value: ObjectValue | FunctionValue, isCaptured: boolean): void {
  value.sealed = true;
  if (value.kind === 'function') return void (value.isCaptured = isCaptured);
  value.immutable ||= !value.escaped;
  // There is no way to a captured object, but there may be one to what it holds.
  const isNamed = ({ code }: Member): boolean => isCaptured && variableOf(code)?.kind === 'outer';
  value.shape = value.shape.map((member) =>
    member.code && !isNamed(member) ? { ...member, code: undefined } : member,
  );
}
