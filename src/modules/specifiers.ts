/** How the compiled file must write an import, for it to mean what it means in another file. */
import { isBuiltin } from 'node:module';
import path from 'node:path';
import type { Analysis } from '../analysis/scope';
import { MACRO, RUNTIME } from '../api-names';
import { isRelative, type Graph } from './graph';
import { followsNode } from './portable';
import { findUp, resolveModule } from './resolve';

export class Specifiers {
  private readonly here: string;

  constructor(
    private readonly graph: Graph,
    private readonly analysis: Analysis,
  ) {
    this.here = graph.filename ?? '';
  }

  /** For `source` as it is written in `from`. */
  rebase(source: string, from: Analysis): string | undefined {
    const { here, graph } = this;
    const importer = from.filename as string;
    if (source === MACRO || source === RUNTIME) return RUNTIME;
    if (isBuiltin(source) || /^(\/|\w+:)/.test(source)) return source;
    const target = graph.resolve(source, importer);
    if (isRelative(source)) {
      if (!this.mayReachInto(importer)) return undefined;
      // `./shapes/` is a folder, and `./shapes` may be a file.
      const slash = /(^|\/)\.{0,2}$/.test(source) ? '/' : '';
      const written = relativeTo(here, path.resolve(path.dirname(importer), source)).replace(/\/?$/, slash);
      return this.choose(written, target, followsNode(this.analysis) && !followsNode(from));
    }
    if (target) return graph.resolve(source, here) === target ? source : this.forFile(target);
    const [theirs, ours] = [resolveModule(source, importer), resolveModule(source, here)];
    if (theirs === ours) return theirs || packageOf(importer) === packageOf(here) ? source : undefined;
    return theirs && this.mayReachInto(theirs) ? relativeTo(here, theirs) : undefined;
  }

  /** For a file that has been resolved, with its extension written as the project writes it. */
  forFile(file: string): string | undefined {
    if (!this.mayReachInto(file)) return undefined;
    const first = this.graph.specifiers.get(file) ?? '';
    const extension = /\.[cm]?[jt]sx?$|\.json$/.exec(first)?.[0];
    const written = file.replace(/\.\w+$/, (actual) => extension ?? (isRelative(first) ? '' : actual));
    return this.choose(relativeTo(this.here, written), file, followsNode(this.analysis));
  }

  /** For a file of a listed library, which may be anywhere. */
  byPath(file: string): string | undefined {
    return this.choose(relativeTo(this.here, file), file, true);
  }

  /** `written`, if the host takes it to mean `target`, and otherwise the file's full name. */
  private choose(written: string, target: string | undefined, needsExtension: boolean): string | undefined {
    // TypeScript is compiled by a tool with rules of its own, and its files may have other names by the time they run.
    const isIncomplete = needsExtension && !/\.\w+(\?|$)/.test(written) && !/\.tsx?$/.test(this.here);
    if (!target) return isIncomplete ? undefined : written;
    const candidates = [...(isIncomplete ? [] : [written]), relativeTo(this.here, target)];
    return candidates.find((specifier) => this.graph.resolve(specifier, this.here) === target);
  }

  /** A path into another package goes past its `exports`, and a bundler may load that file a second time. */
  private mayReachInto(file: string): boolean {
    return packageOf(file) === packageOf(this.here);
  }
}

function packageOf(file: string): string | undefined {
  return findUp('package.json', path.dirname(file));
}

function relativeTo(importer: string, file: string): string {
  const relative = path.relative(path.dirname(importer), file).replaceAll(path.sep, '/');
  return isRelative(relative) ? relative : `./${relative}`;
}
