/** The modules that one compiled file can see, and what their imports and exports lead to. */
import path from 'node:path';
import type { Imported } from '../analysis/definitions';
import type { Analysis, Binding } from '../analysis/scope';
import { MACRO, RUNTIME } from '../api-names';
import type { Miss } from '../diagnostics/catalogue';
import { IN_PACKAGE } from '../diagnostics/causes';
import type { Modules, Refusal } from '../host';
import { isMember } from '../syntax/shapes';
import { boundaryOf } from './boundaries';
import { requirementOf } from './commonjs';
import { isInstalled, Libraries, readText } from './libraries';
import { WHOLE } from './names';
import { patchedBy, patchedFrom } from './patching';
import { followsNode } from './portable';
import { privateNamesOf } from './private-names';
import { isOrdinary, originOf, READABLE, readModule, type Module, type Reader } from './read';

const OPTION_REMEDY =
  'List the imported file or its folder in the `modules` option, or use a bundler adapter such as "babel-plugin-specialize/vite".';

const CYCLE_REMEDY = 'Break the import cycle, or move what is imported to a module outside it.';

export function isRelative(specifier: string): boolean {
  return /^\.\.?(\/|$)/.test(specifier);
}

const NO_ADAPTER: Refusal = {
  reason: 'only a bundler adapter can give access to',
  remedy: 'Use an adapter such as "babel-plugin-specialize/vite" in place of the Babel plugin.',
};

/** Nothing is done with it but to read its members. */
function isOnlyRead({ references, scope: { analysis } }: Binding): boolean {
  return references.every((use) => {
    const { child, parent } = analysis.usage(use);
    return isMember(parent)
      ? parent.object === child && !analysis.isTarget(parent)
      : parent.type === 'VariableDeclarator' && parent.id.type === 'ObjectPattern';
  });
}

function isProjectCode(specifier: string): boolean {
  return isRelative(specifier) && (/\.[cm]?[jt]sx?$/.test(specifier) || !path.extname(specifier));
}

/** What evaluating a module evaluates first. `isComplete`: every project file among them could be read. */
interface Reach {
  files: Set<string>;
  isComplete: boolean;
}

export class Graph {
  readonly modules = new Map<string, Module | undefined>();
  /** The specifier by which each file was first asked for. */
  readonly specifiers = new Map<string, string>();
  private readonly resolved = new Map<string, string | Refusal | undefined>();
  /** The files that exist, but that nothing may be taken from or through. */
  private readonly refusals = new Map<string, Refusal>();
  /** The first refusal that following an import has met, for `whyNotImported`. */
  private obstacle: (Refusal & { source: string; importer: string | undefined }) | undefined;
  private readonly roots = new Map<string | undefined, string | undefined>();
  private readonly targets = new Map<Binding, Imported>();
  private readonly members = new Map<string, Imported>();
  private patched: Set<string> | undefined;
  private readonly searched = new Set<string>();
  private readonly requests = new Map<string, string[]>();
  private readonly reaches = new Map<string, Reach>();

  constructor(
    private readonly host: Modules | undefined,
    private readonly reader: Reader | undefined,
    readonly filename: string | undefined,
    /** What to tell a user whose host cannot read other files. */
    private readonly remedy = OPTION_REMEDY,
    readonly libraries = new Libraries([]),
    /** The compiled file loads others with `require`. */
    readonly isCommonJs = false,
  ) {}

  /** The folder of the listed library that another file belongs to. */
  libraryOf(filename: string | undefined): string | undefined {
    return this.roots.get(filename);
  }

  /** Whether a library's module can be imported by its path, private names and all. */
  reach(module: Module): true | Refusal {
    if (!this.host?.reach) return NO_ADAPTER;
    return this.host.reach(module.filename);
  }

  /** Whether the compiled file's import is of an installed module that its package says has no effects. */
  isFreeOfEffects(specifier: string): boolean {
    const file = this.resolved.get(`${this.filename}\0${specifier}`);
    const { sideEffects } = (typeof file === 'string' && isInstalled(file) && this.libraries.packageOf(file)) || {};
    const mayMatch = (pattern: unknown): boolean => {
      const [tail = '', ...others] = String(pattern)
        .replace(/^\.\//, '')
        .split(/[*?{}]/)
        .reverse();
      return String(file)
        .replaceAll(path.sep, '/')
        .endsWith(others.length > 0 ? tail : `/${tail}`);
    };
    return sideEffects === false || (Array.isArray(sideEffects) && !sideEffects.some(mayMatch));
  }

  /** A name for the copy that a library's table was given once it had been filled. */
  snapshotOf(table: Binding): Binding | undefined {
    const module = this.modules.get(table.scope.analysis.filename ?? '');
    const snapshot =
      module && this.libraryOf(module.filename) ? privateNamesOf(module).snapshots.get(table) : undefined;
    return module && snapshot && this.reach(module) === true ? snapshot : undefined;
  }

  /** Reads the modules of a file's library whose text passes a test. */
  siblingsOf(filename: string | undefined, test: (text: string, file: string) => boolean): Analysis[] {
    if (!filename || !this.libraryOf(filename)) return [];
    const texts = this.libraries.siblingsOf(filename);
    if (!isInstalled(filename)) for (const file of texts.keys()) this.host?.depend(file);
    const own = texts.has(filename) ? [] : [[filename, this.modules.get(filename)?.text ?? ''] as const];
    return [...texts, ...own].flatMap(([file, text]) => (test(text, file) && this.load(file)?.analysis) || []);
  }

  resolve(specifier: string, importer: string | undefined): string | undefined {
    if (!this.host || !importer || specifier === RUNTIME || specifier === MACRO) return undefined;
    const key = `${importer}\0${specifier}`;
    if (!this.resolved.has(key))
      this.resolved.set(key, this.host.resolve(specifier, importer, this.usesRequire(importer)));
    const file = this.resolved.get(key);
    if (typeof file !== 'string') return undefined;
    if (!this.specifiers.has(file)) this.specifiers.set(file, specifier);
    return file;
  }

  private usesRequire(file: string | undefined): boolean {
    return file === this.filename ? this.isCommonJs : !!this.modules.get(file ?? '')?.commonJs;
  }

  /** A module as the host will load it. Nothing for one behind a boundary, so no new import can go round that. */
  load(file: string | undefined): Module | undefined {
    if (!file || this.modules.has(file) || this.refusals.has(file)) return this.modules.get(file ?? '');
    const onDisk = this.textOf(file);
    if (onDisk === undefined) return undefined;
    const loaded = this.host?.load?.(file, onDisk) ?? onDisk;
    const module = this.parse(file, onDisk, typeof loaded === 'string' ? loaded : onDisk);
    // A framework's plugin may have taken the directive away with the code.
    const forms = [typeof loaded === 'string' && loaded !== onDisk && this.parse(file, onDisk, onDisk), module];
    const markings = this.host?.markings ?? new Set<string>();
    const refusal =
      forms.map((form) => form && boundaryOf(form.analysis.program, file, markings)).find(Boolean) ||
      (typeof loaded === 'string' ? undefined : loaded);
    if (refusal) this.refusals.set(file, refusal);
    else this.modules.set(file, module);
    if (!refusal && module) this.roots.set(file, this.libraries.rootOf(file));
    return this.modules.get(file);
  }

  private textOf(file: string): string | undefined {
    if (!this.reader || file === this.filename || !READABLE.test(file)) return undefined;
    this.host?.depend(file);
    return readText(file);
  }

  private parse(filename: string, onDisk: string, text: string): Module | undefined {
    const syntax = this.host?.syntaxOf?.(filename) ?? [];
    // An adapter reads a library's module too, for its private names, and the two must agree.
    const definitions = this.libraries.rootOf(filename) ? undefined : this.reader?.definitions;
    return this.reader && readModule({ filename, onDisk, text, syntax }, { ...this.reader, definitions });
  }

  /** Asking the host for a module is slow, so a file that nothing is taken from is read from disk. */
  private requestsOf(file: string): string[] {
    let requests = this.modules.get(file)?.requests ?? this.requests.get(file);
    if (!requests) {
      const text = this.textOf(file);
      requests = (text === undefined ? undefined : this.parse(file, text, text))?.requests ?? [];
      this.requests.set(file, requests);
    }
    return requests;
  }

  imported(binding: Binding, seen?: Set<string>): Imported {
    if (binding.kind !== 'import' && !this.isCommonJs) return undefined;
    const found = this.targets.get(binding) ?? this.targetOf(binding, seen ?? new Set());
    if (found && !seen) this.targets.set(binding, found);
    return found;
  }

  private targetOf(binding: Binding, seen: Set<string>): Imported {
    const { filename } = binding.scope.analysis;
    const required = filename === this.filename && this.isCommonJs ? requirementOf(binding) : undefined;
    const origin = required
      ? { source: required.source.value, name: required.name, declaration: {} }
      : binding.kind === 'import' && originOf(binding);
    const found =
      origin && isOrdinary(origin.declaration) ? this.follow(origin.source, origin.name, filename, seen) : undefined;
    // The exports of CommonJS are an object like any other.
    return found?.kind === 'namespace' &&
      this.modules.get(found.module.filename ?? '')?.commonJs &&
      !isOnlyRead(binding)
      ? undefined
      : found;
  }

  exported(analysis: Analysis, name: string): Imported {
    const module = this.modules.get(analysis.filename ?? '');
    const key = `${analysis.filename}\0${name}`;
    if (module && !this.members.has(key)) this.members.set(key, this.find(module, name, new Set()));
    return this.members.get(key);
  }

  private follow(source: string, name: string, importer: string | undefined, seen: Set<string>): Imported {
    const file = this.resolve(source, importer);
    const module = this.load(file);
    const refusal = file ? this.refusals.get(file) : this.resolved.get(`${importer}\0${source}`);
    if (typeof refusal === 'object') this.obstacle ??= { ...refusal, source, importer };
    // In a cycle it may not have been evaluated yet, and `require` then gives what there is so far.
    const isLive = !this.usesRequire(importer) || (name === WHOLE && !module?.commonJs?.isReplaced);
    if (
      !module ||
      (!(isLive && this.isWithinLibrary(module.filename, importer)) && this.isCycle(module.filename, importer))
    )
      return undefined;
    if (
      module.commonJs &&
      !(module.exports.has(WHOLE) && (name === WHOLE || name === 'default')) &&
      this.isPatched(module.filename)
    )
      return undefined;
    const namespace = { kind: 'namespace', module: module.analysis } as const;
    if (module.commonJs && name === 'default' && !this.usesRequire(importer)) {
      if (module.commonJs.isMarked)
        return followsNode({ filename: importer }) ? undefined : this.find(module, name, seen);
    } else if (name !== WHOLE) return name === '*' ? namespace : this.find(module, name, seen);
    return module.exports.has(WHOLE) ? this.find(module, WHOLE, seen) : namespace;
  }

  private isPatched(file: string): boolean {
    this.patched ??= patchedFrom(this.filename ?? '', (other) => this.host?.depend(other));
    if (this.libraryOf(file) && !this.searched.has(file)) {
      const texts = this.libraries.siblingsOf(file);
      this.searched.add(file);
      if (
        [...this.libraries.importersOf(file)].some((other) => patchedBy(other, texts.get(other) ?? '').includes(file))
      )
        this.patched.add(file);
    }
    return this.patched.has(file);
  }

  /** All of a library has been evaluated before any of its functions is called from outside. */
  private isWithinLibrary(file: string, importer: string | undefined): boolean {
    const root = this.libraryOf(importer);
    return !!root && root === this.libraries.rootOf(file) && root !== this.libraries.rootOf(this.filename);
  }

  /** Whether a library's module can be evaluated while another, which it imports, is still waiting for it. */
  isInCycle(module: Analysis, importer: Analysis): boolean {
    return !!module.filename && module !== importer && this.isCycle(module.filename, importer.filename);
  }

  /** A barrel of a library may lead to hundreds of modules, which need not be parsed for a name that they do not have. */
  private mayExport(source: string, name: string, importer: string): boolean {
    const file =
      this.libraryOf(importer) && isInstalled(importer) && isRelative(source) && path.resolve(importer, '..', source);
    const text = file && !this.modules.has(file) ? readText(file) : undefined;
    return (
      text === undefined ||
      /\bexport\s*\*|__exportStar/.test(text) ||
      !/^\w+$/.test(name) ||
      new RegExp(`\\b${name}\\b`).test(text.replace(/^\s*(\*|\/\/).*/gm, ''))
    );
  }

  find(module: Module, name: string, seen = new Set<string>()): Imported {
    const key = `${module.filename}\0${name}`;
    if (seen.has(key)) return undefined;
    seen.add(key);
    const entry = module.exports.get(name);
    if (entry && 'source' in entry)
      return entry.isOrdinary ? this.follow(entry.source, entry.name, module.filename, seen) : undefined;
    if (entry)
      return entry.binding.kind === 'import'
        ? this.imported(entry.binding, seen)
        : { kind: 'binding', binding: entry.binding };
    if (name === 'default') return undefined;
    const found = module.stars
      .filter((source) => this.mayExport(source, name, module.filename))
      .map((source) => this.follow(source, name, module.filename, seen))
      .filter((item) => item !== undefined);
    // Two different answers make the name ambiguous, and it is then no export at all.
    return new Set(found.map((item) => (item.kind === 'binding' ? item.binding : item.module))).size === 1
      ? found[0]
      : undefined;
  }

  /** Whether an import may still be in its dead zone when its importer runs. */
  isCyclic(binding: Binding): boolean {
    const { filename } = binding.scope.analysis;
    const file = this.resolve(originOf(binding).source, filename);
    return !!file && !!this.load(file) && !this.isWithinLibrary(file, filename) && this.isCycle(file, filename);
  }

  private isCycle(file: string, importer: string | undefined): boolean {
    // An installed package does not import the project that uses it.
    if (!importer || (isInstalled(file) && !isInstalled(importer))) return false;
    return this.closureOf(file).files.has(importer);
  }

  isFullyRead(specifier: string, importer: string): boolean {
    const file = this.resolve(specifier, importer);
    return file ? isInstalled(file) || this.closureOf(file).isComplete : !isProjectCode(specifier);
  }

  private closureOf(start: string): Reach {
    let reach = this.reaches.get(start);
    if (reach) return reach;
    reach = { files: new Set([start]), isComplete: true };
    for (const file of reach.files) {
      for (const specifier of this.requestsOf(file)) {
        const next = isInstalled(file) && !isRelative(specifier) ? undefined : this.resolve(specifier, file);
        if (next && (!isInstalled(next) || isInstalled(file))) reach.files.add(next);
        else if (!next && isProjectCode(specifier)) reach.isComplete = false;
      }
    }
    this.reaches.set(start, reach);
    return reach;
  }

  private trace(binding: Binding): { target: Imported; obstacle: Graph['obstacle'] } {
    this.obstacle = undefined;
    return { target: this.imported(binding), obstacle: this.obstacle };
  }

  whyNotImported(binding: Binding): Partial<Miss> {
    const source = requirementOf(binding)?.source.value ?? originOf(binding).source;
    const { target, obstacle } = this.trace(binding);
    if (!target && obstacle) {
      const { reason, remedy, importer } = obstacle;
      const route = importer === this.filename ? '' : `through '${source}' `;
      return {
        detail: `comes ${route}from '${obstacle.source}', which ${reason}`,
        // A miss about a flag shows only the remedy.
        remedy: `Nothing is taken from '${obstacle.source}', which ${reason}. ${remedy}`,
      };
    }
    const file = this.resolve(source, this.filename);
    if (!file) return { detail: `comes from '${source}', which is not read`, remedy: this.remedy };
    if (file.endsWith('.json') && !this.load(file))
      return { detail: `comes from '${source}', which is not valid JSON`, remedy: `Mend the JSON in '${source}'.` };
    if (!this.load(file)) {
      const isBroken = /^\s*(import|export)\b/m.test(readText(file) ?? '');
      const remedy = isBroken
        ? 'Mend its syntax, or configure the parser for it.'
        : 'Assign each of its exports once, at the top level, or move the template here.';
      return {
        detail: `comes from '${source}', which ${isBroken ? 'cannot be parsed' : 'has no exports that can be followed'}`,
        remedy: isInstalled(file) ? IN_PACKAGE : remedy,
      };
    }
    if (this.isCycle(file, this.filename)) return { code: 'import-cycle', detail: `'${source}'`, remedy: CYCLE_REMEDY };
    if (target?.kind === 'binding')
      return target.binding.writes.length > 0 ? { cause: target.binding.writes[0], detail: 'is assigned again' } : {};
    if (this.load(file)?.commonJs) {
      const remedy = 'Assign each export once, at the top level, and let other files only read them by name.';
      return {
        detail: `comes from '${source}', whose exports may change`,
        remedy: isInstalled(file) ? IN_PACKAGE : remedy,
      };
    }
    const unread = this.host?.reach ? '' : ` ${this.remedy}`;
    return {
      detail: `cannot be followed from '${source}' to its declaration`,
      remedy: `Import it from the file that declares it.${unread}`,
    };
  }
}
